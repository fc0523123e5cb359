"""The excited TBA equations of all three sectors, as one real system.

With b = −β, y_i = (−1)^m_i exp(−ε_i) and L_i = log(1 + y_i), eqs. (3.18), (4.5) and (4.10) are

    y_1 =                  tanh²(θ/2) ∏_j τ(θ; b1_j) exp(K∗L_2)
    y_2 = exp(−2mR cosh θ) tanh²(θ/2) ∏_k τ(θ; b2_k) exp(K∗L_1)

with τ(θ; b) = (cosh b − cosh θ)/(cosh b + cosh θ). The auxiliary equations (3.27), (4.6) and (4.11)
are Z_i(b_j) = 2π k_j, where, with φ(θ; b) = 2 arctan(sinh θ/cosh b),

    Z_1(θ) = 2mR sinh θ + φ(θ; 0) + Σ_k φ(θ; b2_k) + ∫ dθ' L_1(θ')/(2π sinh(θ − θ'))
    Z_2(θ) =              φ(θ; 0) + Σ_j φ(θ; b1_j) + ∫ dθ' L_2(θ')/(2π sinh(θ − θ'))

The first axis of every array runs over a batch of problems with the same numbers of zeros.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tba.continuum.arithmetic import Array, functions, pi
from tba.continuum.grid import Grid
from tba.states import State


def slots(quantum_numbers: tuple[int, ...]) -> Array:
    """Return the integers k_j = m − j + 1 + I_j, which are (3.23) and (3.24) shifted."""
    return np.arange(len(quantum_numbers), 0, -1) + np.array(quantum_numbers, dtype=int)


def finite_slots(state: State) -> tuple[Array, Array]:
    """Return the k of the zeros that lie at finite rapidity.

    Z_2(∞) = (m1 + 1)π, so for odd m1 the slot k = (m1 + 1)/2 is reached only at b = ∞. That zero
    has τ = 1 and φ = 0, and leaves the system.
    """
    k2 = slots(state.I2)
    return slots(state.I1), k2[2 * k2 <= state.m1]


def phase(sinh: Array, cosh_b: Array) -> Array:
    """Return Σ_b φ(θ; b), given sinh θ and cosh b."""
    return 2 * functions(sinh).arctan(sinh[..., :, None] / cosh_b[..., None, :]).sum(axis=-1)


class Strip:
    """The function y = tanh²(θ/2) ∏ τ(θ; b) exp(source) of one strip, at given values of cosh θ.

    Everything is computed from the one rounded difference cosh b − cosh θ. Its error cancels in
    L/τ, which therefore stays accurate when a zero meets a node.
    """

    def __init__(self, cosh: Array, sinh_b: Array, source: Array) -> None:
        xp = functions(cosh)
        self.cosh, self.sinh_b = cosh, sinh_b
        self.cosh_b = xp.sqrt(1 + sinh_b * sinh_b)
        cosh_b = self.cosh_b[..., None]
        self.plus = cosh_b + cosh
        self.minus = cosh_b - cosh
        self.minus[self.minus == 0] = 1e-140
        log_tau = -xp.log1p(2 * np.minimum(cosh_b, cosh) / abs(self.minus))
        self.log_rest = source + log_tau.sum(axis=-2)
        self.log_modulus = self.log_rest - xp.log1p(2 / (cosh - 1))
        self.negative = np.logical_xor.reduce(self.minus < 0, axis=-2)
        modulus = xp.exp(self.log_modulus)
        self.y = np.where(self.negative, -modulus, modulus)
        # For odd m1, y1 → −1 at large θ, where adding 1 to it would lose every digit.
        self.Y = np.where(self.negative, -xp.expm1(self.log_modulus), 1 + modulus)
        self.L = np.where(self.y < -0.5, xp.log(self.Y), xp.log1p(np.maximum(self.y, -0.5)))

    def hilbert(self, weight: Array) -> Array:
        """Return the matrix that takes L to ∫ dθ L(θ)/(2π sinh(b − θ)) at each zero."""
        numerator = self.sinh_b[..., None] * (weight * self.cosh / pi(weight))
        return numerator / (self.plus * self.minus)

    def derivatives(self, hilbert: Array) -> tuple[Array, Array, Array]:
        """Return ∂L/∂source, ∂L/∂σ and ∂(hilbert·L)/∂σ, where σ = log sinh b."""
        by_source = self.y / self.Y
        cosh_rate = (self.sinh_b**2 / self.cosh_b)[..., None]
        log_tau_rate = 2 * self.cosh / self.plus * cosh_rate / self.minus
        by_zero = by_source[:, None] * log_tau_rate
        integral = hilbert @ by_zero.mT
        # Moving a zero moves the pole of 1/sinh too. The two 1/τ terms cancel, and leave this.
        excess = np.where(abs(self.y) < 1e-6, -(self.y**2) / 2, by_source - self.L)
        own = excess[:, None] * log_tau_rate + self.L[:, None] * (1 - 2 * cosh_rate / self.plus)
        np.einsum("bjj->bj", integral)[:] = (hilbert * own).sum(axis=-1)
        return by_source, by_zero.mT, integral


@dataclass(frozen=True)
class Problem:
    """A batch of mR values, with the slots of the zeros in each strip."""

    mR: Array
    k1: Array
    k2: Array


class Trial:
    """The equations evaluated at one value of the unknowns.

    The unknowns are L2 on the inner nodes, then log sinh b for the zeros of strips 1 and 2.
    """

    def __init__(self, problem: Problem, grid: Grid, unknowns: Array) -> None:
        self.problem, self.grid, self.unknowns = problem, grid, unknowns
        n, m1 = grid.inner, problem.k1.shape[1]
        sinh_b = functions(unknowns).exp(unknowns[:, n:])
        self.strip1 = Strip(grid.cosh, sinh_b[:, :m1], unknowns[:, :n] @ grid.outward.T)
        self.strip2 = second_strip(problem, grid, sinh_b[:, m1:], self.strip1)

    @cached_property
    def hilbert(self) -> tuple[Array, Array]:
        weight = self.grid.weight
        return self.strip1.hilbert(weight), self.strip2.hilbert(weight[: self.grid.inner])

    def energy(self) -> Array:
        """Return RE, eq. (3.29)."""
        n, mR = self.grid.inner, self.problem.mR
        vacuum = self.strip2.L @ (self.grid.weight[:n] * self.grid.cosh[:n])
        return mR * (2 * self.strip1.cosh_b.sum(axis=1) - vacuum / pi(mR))

    def residuals(self) -> tuple[Array, Array, Array]:
        """Return the mismatch in L2, and Z_i(b_j) − 2π k_j for each strip."""
        one, two, problem = self.strip1, self.strip2, self.problem

        def counting(own: Strip, other: Strip, hilbert: Array, k: Array) -> Array:
            boundary = 2 * functions(own.cosh).arctan(own.sinh_b)
            integral = (hilbert * own.L[:, None]).sum(axis=-1)
            return boundary + phase(own.sinh_b, other.cosh_b) + integral - 2 * pi(own.cosh) * k

        return (
            self.unknowns[:, : self.grid.inner] - two.L,
            2 * problem.mR[:, None] * one.sinh_b + counting(one, two, self.hilbert[0], problem.k1),
            counting(two, one, self.hilbert[1], problem.k2),
        )

    def jacobian(self) -> Array:
        """Return the derivative of the residuals by the unknowns, in double precision."""
        one, two, grid = self.strip1, self.strip2, self.grid
        (batch, size), n = self.unknowns.shape, grid.inner
        i1, i2 = slice(n, n + one.sinh_b.shape[1]), slice(n + one.sinh_b.shape[1], size)
        L1_by_source, L1_by_zero, integral1 = one.derivatives(self.hilbert[0])
        L2_by_source, L2_by_zero, integral2 = two.derivatives(self.hilbert[1])

        # The chain rule along (L2, b1) → L1 → K∗L1 → −L2. Large copies would cost more than the
        # products, so those are formed in place.
        matrix = np.zeros((batch, size, size))
        chain = matrix[:, :n, : i1.stop]
        L1_by_L2 = L1_by_source[..., None] * grid.outward
        np.matmul(grid.inward, L1_by_L2, out=chain[..., :n])
        np.matmul(grid.inward, L1_by_zero, out=chain[..., n:])
        chain *= -L2_by_source[..., None]

        matrix[:, :n, i2] = -L2_by_zero
        matrix[:, i1, :n], matrix[:, i1, i1] = self.hilbert[0] @ L1_by_L2, integral1
        matrix[:, i2, : i1.stop], matrix[:, i2, i2] = -self.hilbert[1] @ chain, integral2

        diagonal = np.einsum("bjj->bj", matrix)
        diagonal[:, :n] += 1
        diagonal[:, i1] += 2 * self.problem.mR[:, None] * one.sinh_b
        for own, other, rows, columns in ((one, two, i1, i2), (two, one, i2, i1)):
            slope = phase_slope(own.sinh_b, other.cosh_b)
            diagonal[:, rows] += 2 * own.sinh_b / own.cosh_b**2 + slope.sum(axis=-1)
            matrix[:, rows, columns] -= slope * ((other.sinh_b / other.cosh_b) ** 2)[:, None]
        return matrix


def phase_slope(sinh: Array, cosh_b: Array) -> Array:
    """Return ∂φ(θ; b)/∂ log sinh θ for each pair of θ and b."""
    ratio = sinh[..., :, None] / cosh_b[..., None, :]
    return 2 * ratio / (1 + ratio * ratio)


def second_strip(problem: Problem, grid: Grid, sinh_b2: Array, strip1: Strip) -> Strip:
    """Return y_2 on the inner nodes, given y_1 on all of them."""
    cosh = grid.cosh[: grid.inner]
    return Strip(cosh, sinh_b2, strip1.L @ grid.inward.T - 2 * problem.mR[:, None] * cosh)
