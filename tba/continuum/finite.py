"""The exact equations (3.15) of a lattice N faces wide.

In θ = P/2 − x everything is even, with period P = 2 log(4N/mR). A quotient of theta functions is
the product of the continuum factor τ(θ; b) over the images b + nP, so these are the equations of
:mod:`tba.continuum.equations` with more zeros. Some of them are fixed:

====================  =================================  ============
factor                pairs of zeros                     in
====================  =================================  ============
g_1 of (3.6)          one at θ = 0, one at x = 0         both strips
f_2 of (3.3)          N at x = 0                         strip 2
boundary of (3,1)     one at x = 5i(λ − ξ_L)             strip 2
boundary of (2,1)     minus one at x = 5i(ξ_L − λ/2)     strip 1
====================  =================================  ============
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tba import _inputs
from tba.constants import LAMBDA, XI_L
from tba.continuum.arithmetic import Array
from tba.continuum.equations import Strip, phase, slots
from tba.continuum.grid import kernel
from tba.continuum.solver import checked_mR, checked_state
from tba.errors import ConvergenceError, InputError
from tba.states import State

MAX_N = 10**8
MAX_P = 0.6
STEPS = (0.25, 0.2, 0.14, 0.1, 0.05, 0.025)
TOLERANCE = 1e-12


def nome(N: int, mR: float) -> float:
    """Return the nome p at which a lattice of width N has this mR, eq. (2.34)."""
    return (mR / (4 * N)) ** 0.4


class _Equations:
    """Eq. (3.15) and its auxiliary conditions on an even grid. The unknowns are L2, b1 and b2."""

    def __init__(self, state: State, N: int, mR: float, xi_L: float, step: float) -> None:
        self.k = slots(state.I1), slots(state.I2)
        self.half = np.log(4 * N / mR)
        self.size = int(np.ceil(max(self.half, 3) / step))
        self.theta = (np.arange(self.size) + 0.5) * self.half / self.size
        self.weight = np.full(self.size, self.half / self.size)
        count = int(20 / self.half) + 2
        self.images = 2 * self.half * np.arange(-count, count + 1)

        fixed: list[list[tuple[complex, int]]] = [[(self.half, 1)], [(self.half, 1 + N)]]
        if state.sector == (2, 1):
            fixed[0].append((self.half + 5j * (xi_L - LAMBDA / 2), -1))
        if state.sector == (3, 1):
            fixed[1].append((self.half + 5j * (LAMBDA - xi_L), 1))
        origin = np.cosh(self.images[self.images != 0]), 1  # Strip supplies θ = 0 itself
        self.fixed = [[origin, *((np.cosh(b + self.images), n) for b, n in f)] for f in fixed]
        self.cosh = np.cosh(self.theta)
        self.sources = [
            sum(-2 * n * np.arctanh(self.cosh[:, None] / c).real.sum(axis=1) for c, n in factors)
            for factors in self.fixed
        ]
        self.convolution = self.convolve(self.cosh)

    def convolve(self, cosh: Array) -> Array:
        """Return the matrix that takes L on the grid to ε∗L at these points, eq. (3.11)."""
        return sum(kernel(cosh, np.cosh(self.theta + shift)) for shift in self.images) * self.weight

    def mirrored(self, b: Array) -> Array:
        """Return sinh of the zeros and their images."""
        return np.sinh(b[..., None] + self.images).reshape(*b.shape[:-1], -1)

    def split(self, unknowns: Array) -> list[Array]:
        return np.split(unknowns, [self.size, self.size + len(self.k[0])], axis=-1)

    def counting(self, strip: int, b: Array, others: Array) -> Array:
        """Return the counting function Z of a strip, without its integral."""
        sinh = np.sinh(b)
        total = 2 * np.arctan(sinh) + phase(sinh, np.hypot(1, self.mirrored(others)))
        return total + sum(n * phase(sinh, c).real for c, n in self.fixed[1 - strip])

    def residuals(self, unknowns: Array) -> Array:
        L2, *b = self.split(unknowns)
        L, mismatches = L2, []
        for i in (0, 1):
            strip = Strip(self.cosh, self.mirrored(b[i]), self.sources[i] + L @ self.convolution.T)
            L = strip.L
            integrals = strip.hilbert(self.weight) @ L[..., None]
            integral = integrals.reshape(*b[i].shape, len(self.images)).sum(axis=-1)
            mismatches.append(self.counting(i, b[i], b[1 - i]) + integral - 2 * np.pi * self.k[i])
        return np.hstack([L2 - L, *mismatches])

    def guess(self) -> Array:
        """Place the zeros where the counting functions, without integrals, first pass 2πk."""
        theta = self.half * np.sin(np.linspace(0, np.pi / 2, 600)) ** 2
        b = [np.empty(0), np.empty(0)]
        for i in (0, 1, 0, 1):
            Z = np.maximum.accumulate(self.counting(i, theta, b[1 - i]))
            b[i] = np.minimum(np.interp(2 * np.pi * self.k[i], Z, theta), self.half * 0.999)
        return np.hstack([np.zeros(self.size), *b])

    def converge(self, unknowns: Array) -> Array | None:
        """Run Newton's method with a difference Jacobian, keeping the zeros in the rectangle."""
        for _ in range(60):
            b = unknowns[self.size :]
            nudge = 1e-7 * np.append(np.ones(self.size), np.minimum(b, 1))
            values = self.residuals(np.vstack([unknowns, unknowns + np.diag(nudge)]))
            if not np.isfinite(values).all() or (b > self.half - 1e-5).any():
                return None
            step = -np.linalg.solve((values[1:] - values[0]).T / nudge, values[0])
            room = np.where(step[self.size :] > 0, self.half - b, b)
            excess = max(1, abs(step).max(), (2 * abs(step[self.size :]) / room).max(initial=0))
            unknowns = unknowns + step / excess
            if abs(step).max() < 1e-10:
                return unknowns
        return None

    def log_l1(self, unknowns: Array, x: Array) -> Array:
        """Return log l_1(x), eq. (3.14a), with the sign that makes l_1(0) positive."""
        L2, b1, _ = self.split(unknowns)
        cosh = np.cosh(self.half - x)[..., None]
        ratio = np.hypot(1, self.mirrored(b1)) / cosh
        ratio = np.where(abs(ratio) < 1, ratio, 1 / ratio)
        return -2 * np.arctanh(ratio).sum(axis=-1) + self.convolve(cosh[..., 0]) @ L2


@dataclass(frozen=True, eq=False)
class FiniteSolution:
    """One level of a lattice of finite width.

    Attributes
    ----------
    state, N, mR
        As given to :func:`solve_finite`.
    p : float
        The lattice's nome, (mR/4N)^(2/5).
    RE : float
        −N log\\|l_1(0)\\|. Between two levels, its difference is −N log(D_a/D_b) at u = λ/2.
    beta1, beta2 : ndarray
        The scaled zeros β = 5v + (5/4) log t of eq. (2.36).
    v1, v2 : ndarray
        The heights of the 1-strings in the u-plane, from the real axis upwards.
    error : float
        An estimate of the absolute error of RE.
    """

    state: State
    N: int
    mR: float
    p: float
    RE: float
    beta1: Array
    beta2: Array
    v1: Array
    v2: Array
    error: float
    _solved: tuple[_Equations, Array] = field(repr=False)

    def log_l1(self, x: ArrayLike) -> Any:
        """Return the finite-size correction log l_1 at u = λ/2 + ix/5, modulo iπ.

        x may be complex, with \\|Im x\\| ≤ 1. The estimate `error` applies at x = 0 only.
        """
        points = _inputs.points(x, "x")
        if (abs(points.imag) > 1).any():
            raise InputError("log_l1 needs |Im x| ≤ 1, away from the kernel's pole at iπ/2.")
        equations, unknowns = self._solved
        return equations.log_l1(unknowns, points.real % (2 * equations.half) + 1j * points.imag)[()]


def solve_finite(state: State, N: int, mR: float, *, xi_L: float = XI_L) -> FiniteSolution:
    """Solve the finite-lattice equations (3.15) for one level.

    Parameters
    ----------
    state
        A level of any of the three sectors that fits on the lattice.
    N
        The width: up to 10^8, odd in sector (2,1) and even in the others.
    mR
        4N p^(5/2), with the nome p at most 0.6.
    xi_L
        The left boundary field, between λ/2 and λ; by default 0.99λ. Sector (1,1) does not depend
        on it.

    Examples
    --------
    >>> print(f"{solve_finite(State((1, 1), (0, 0)), N=12, mR=1).RE:.3f}")
    13.832
    """
    state, mR, xi_L = checked_state(state), checked_mR(mR), _inputs.real(xi_L, "xi_L")
    N = _inputs.integer(_inputs.width(N, state.sector), "N", 1, MAX_N)
    _check_lattice(state, N, mR, xi_L)
    previous, old, unknowns = np.inf, None, None
    for step in STEPS:
        new = _Equations(state, N, mR, xi_L, step)
        if old is None or unknowns is None:
            start = new.guess()
        else:
            L2, *b = old.split(unknowns)
            start = np.hstack([np.interp(new.theta, old.theta, L2), *b])
        with np.errstate(all="ignore"):  # a stray iterate shows up as NaN, which `converge` refuses
            unknowns = new.converge(start)
        if unknowns is None:
            break
        RE = float(-N * new.log_l1(unknowns, np.zeros(())))
        if (change := abs(RE - previous)) <= TOLERANCE * max(1, abs(RE)):
            b1, b2 = new.split(unknowns)[1:]
            v1, v2 = (new.half - b1) / 5, (new.half - b2) / 5
            error = change + 3e-14 * max(1, abs(RE))
            return FiniteSolution(
                state, N, mR, nome(N, mR), RE, -b1, -b2, v1, v2, error, (new, unknowns)
            )
        previous, old = RE, new
    cause = (
        "A string may have fallen onto the real axis, as the lowest one of sector (2,1) does on a "
        "narrow lattice. Move xi_L towards λ, or raise N."
        if unknowns is None
        else "The finest grids still disagree, as they do in sector (2,1) when xi_L is so near λ/2 "
        "that the boundary's poles pinch the line of integration. Move xi_L towards λ."
    )
    raise ConvergenceError(
        f"No solution for {state} of sector {state.sector} at N = {N}, mR = {mR:g}. {cause}"
    )


def check_fit(state: State, N: int) -> None:
    """Refuse a state that a lattice of this width does not have."""
    least = 2 * (state.m1 + max(state.I1, default=0)) - state.m2 - (state.sector == (3, 1))
    if least > N:
        raise InputError(
            f"{state} does not fit on a lattice with N = {N}: I1 cannot exceed n1 (eq. 2.38). "
            f"It needs N ≥ {least}."
        )


def _check_lattice(state: State, N: int, mR: float, xi_L: float) -> None:
    check_fit(state, N)
    if nome(N, mR) > MAX_P:
        raise InputError(
            f"N = {N} and mR = {mR:g} make the nome p = {nome(N, mR):.3g}, past the limit "
            f"p ≤ {MAX_P}. Raise N or lower mR."
        )
    if not LAMBDA / 2 < xi_L < LAMBDA:
        raise InputError(
            f"xi_L must lie strictly between λ/2 and λ = π/5, but it is {xi_L:g}. "
            "For 0.7λ write 0.7 * LAMBDA, after `from tba.lattice import LAMBDA`."
        )
