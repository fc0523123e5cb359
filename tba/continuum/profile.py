"""The functions y_i of a solved problem in the complex plane, and its counting functions Z_i.

For |Im θ| ≤ π/2, y_i is the right-hand side of its own equation (T.1). Further out it follows from

    y_1(θ + iπ/2) y_1(θ − iπ/2) = 1 + y_2(θ),    y_2(θ + iπ/2) y_2(θ − iπ/2) = 1 + y_1(θ).

A value is held as y = ± exp(z), so that neither a huge y nor a tiny 1 + y loses its digits: as z,
and as a mask that tells where the sign is negative. All is in double precision.
"""

import math
from typing import Any

import numpy as np

from tba._types import Array
from tba.continuum.equations import Trial, first_exponent
from tba.continuum.grid import Grid, kernel
from tba.continuum.ladder import DEPTH, crossing
from tba.continuum.strip import Strip

FAR = 300.0  # by this θ, y_1 has long reached its limit, and cosh² θ is still finite
CHUNK = 500_000  # elements of the kernel that are held at once


class Profile:
    """Evaluate y_1 and y_2 of the one problem of a trial, for |Re θ| up to `extent`.

    The solver's grid is sparse at large θ, so the integrals get two even grids of their own. They
    are staggered, and `nodes` holds both in turn. Each θ uses the one that is further from it.
    """

    def __init__(self, trial: Trial, extent: float) -> None:
        self.trial, self.mR, self.a = trial, trial.problem.mR[0], trial.problem.a
        _, sinh_b, self.special = trial.split()
        cosh_b, m1 = np.hypot(1, sinh_b[0]), trial.problem.k1.shape[1]
        self.cosh_b = {1: cosh_b[:m1], 2: cosh_b[m1:]}

        self.step = min(0.125, math.acos(self.a or 0) / 7)  # the pole is at the distance α
        if centre := crossing(trial):  # keep it midway between the two grids
            self.step = 2 * centre / (math.ceil(2 * centre / self.step) + 0.5)
        edge = math.acosh(1 + DEPTH / (2 * self.mR))  # of L_2
        self.nodes = np.arange(0, min(max(extent, edge), FAR) + DEPTH, self.step / 2)
        self.L = {1: self._first_on_nodes()}
        self.L[2] = self._log_Y(2, self.nodes[self.nodes < edge + self.step])

    def y(self, strip: int, theta: Array) -> tuple[Array, Array]:
        """Return z and where the sign is negative, at a flat array of θ. Real θ gives real z."""
        if not np.iscomplexobj(theta):
            return self._from_equations(strip, abs(theta))
        # y is even and real, so the first quadrant is enough.
        conjugated = theta.real * theta.imag < 0
        theta = abs(theta.real) + 1j * abs(theta.imag)
        z, negative = np.empty_like(theta), np.empty(theta.shape, dtype=bool)
        far = theta.imag > np.pi / 2
        z[~far], negative[~far] = self._from_equations(strip, theta[~far])
        if far.any():  # y(θ) = (1 + y of the other strip at θ − iπ/2)/y(θ − iπ)
            below, negative[far] = self.y(strip, theta[far] - 1j * np.pi)
            z[far] = self._log_Y(3 - strip, theta[far] - 0.5j * np.pi) - below
        return np.where(conjugated, z.conj(), z), negative

    def counting(self, strip: int, theta: Array) -> Array:
        """Return Z_i of (T.2) at a flat array of θ > 0."""
        sinh = np.sinh(theta)
        sources = np.append(1, self.cosh_b[3 - strip])
        Z = 2 * np.arctan(sinh[:, None] / sources).sum(axis=1) + self._principal_value(strip, theta)
        if strip == 1:
            Z += 2 * self.mR * sinh
        if strip == 1 and self.special:
            Z += self.special.phase(sinh)[0]
        if strip == 2 and self.a is not None:
            Z -= 2 * np.arctan(sinh / self.a)
        return Z

    def _from_equations(self, strip: int, theta: Array) -> tuple[Array, Array]:
        """Evaluate (T.1) for Re θ ≥ 0 and 0 ≤ Im θ ≤ π/2."""
        z, negative = explicit_factors(theta, self.cosh_b[strip], self.a if strip == 1 else None)
        z = z + self._convolve(3 - strip, _capped(theta))
        if strip == 2:
            z = z - 2 * self.mR * np.cosh(theta)
        if strip == 2 and self.special:
            factor = self.special.factor(np.cosh(_capped(theta)))[0]
            flip = factor.real < 0
            z, negative = z + np.log(np.where(flip, -factor, factor)), negative ^ flip
        return z, negative

    def _first_on_nodes(self) -> Array:
        """Return L_1 − log S on the even grids, from L_2 on the solver's."""
        cosh = np.cosh(self.nodes)
        explicit, outward = first_exponent(self.trial, self.special, Grid(cosh, cosh, 0))
        exponent = (outward @ self.trial.L2[0] + explicit).ravel()
        one = Strip(cosh, self.cosh_b[1], exponent, flip=self.a is not None)
        return one.L - self._log_shifted(cosh)

    def _log_shifted(self, cosh: Array) -> Array:
        return np.ravel(self.special.log_shifted(cosh) if self.special else 0)

    def _log_Y(self, strip: int, theta: Array) -> Array:
        """Return log(1 + y), modulo 2πi. For a large y it is z + log(exp(−z) ± 1)."""
        z, negative = self.y(strip, theta)
        large = z.real > 0
        small = np.where(large, -z, z)
        if_negative = np.where(large, 1, -1) * np.expm1(small)
        return np.log(np.where(negative, if_negative, 1 + np.exp(small))) + np.where(large, z, 0)

    def _integrand(self, strip: int, theta: Array) -> Array:
        """Return what `L` holds on the nodes, at any θ."""
        log_Y = self._log_Y(strip, theta)
        return log_Y - self._log_shifted(np.cosh(theta)) if strip == 1 else log_Y

    def _staggered(self, strip: int, theta: Array, matrix: Any) -> tuple[Array, Array]:
        """Return the trapezoid sum of matrix(θ, θ') L(θ'), and θ in steps from a node."""
        L, position = self.L[strip], theta / self.step
        weighted = self.step * L * np.where(self.nodes[: len(L)] == 0, 0.5, 1)
        odd = abs(position.real % 1 - 0.5) > 0.25  # near a node of the even grid
        total = np.empty_like(theta)
        for parity in 0, 1:
            cosh, points = np.cosh(self.nodes[parity : len(L) : 2]), np.flatnonzero(odd == parity)
            for chunk in np.array_split(points, 1 + len(points) * len(cosh) // CHUNK):
                total[chunk] = matrix(np.cosh(theta[chunk]), cosh) @ weighted[parity::2]
        return total, position - odd / 2

    def _convolve(self, strip: int, theta: Array) -> Array:
        """Return K∗L."""
        total, position = self._staggered(strip, theta, kernel)
        # The kernel's pole at θ − iπ/2 spoils the trapezoid rule by a known share of its residue.
        if (close := theta.imag > np.pi / 2 - 6 * self.step).any():
            L = self._integrand(strip, theta[close] - 0.5j * np.pi)
            residue = L.real + 1j * np.angle(np.exp(1j * L.imag))
            pole = position[close] - 0.5j * np.pi / self.step
            total[close] += residue / (1 - np.exp(2j * np.pi * pole))
        return total

    def _principal_value(self, strip: int, theta: Array) -> Array:
        """Return ∫ dθ' L(θ')/(2π sinh(θ − θ')), folded as in `Strip.hilbert`."""

        def folded(to: Array, source: Array) -> Array:
            return source / (np.pi * (to[:, None] ** 2 - source**2))

        total, position = self._staggered(strip, theta, folded)
        # The sum exceeds the principal value by a share of the pole, which is 0 midway.
        return np.sinh(theta) * total - self._integrand(strip, theta) / np.tan(np.pi * position) / 2


def explicit_factors(theta: Array, cosh_b: Array, a: float | None) -> tuple[Array, Array]:
    """Return tanh²(θ/2) ∏ τ(θ; b) as ± exp(z) for Re θ ≥ 0, over τ(θ; iα) if a = cos α is given."""
    cosh = np.cosh(_capped(theta))
    z = np.where(theta.real < 1, 2 * np.log(np.tanh(theta / 2)), -4 * np.arctanh(np.exp(-theta)))
    negative = np.zeros(theta.shape, dtype=bool)
    for place in cosh_b:
        log_tau, beyond = _tau(cosh, place)
        z, negative = z + log_tau, negative ^ beyond
    if a is not None:
        log_tau, beyond = _tau(cosh, a)
        z, negative = z - log_tau, negative ^ beyond
    return z, negative


def _tau(cosh: Array, cosh_b: Any) -> tuple[Array, Array]:
    """Return τ(θ; b) as ± exp(z). It is negative beyond the zero."""
    beyond = abs(cosh) > cosh_b
    half = np.arctanh(np.where(beyond, cosh_b / cosh, cosh / cosh_b))
    return -(half + half), beyond  # a complex product would turn an infinity into NaN


def _capped(theta: Array) -> Array:
    return np.where(theta.real > FAR, FAR, theta)
