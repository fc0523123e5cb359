"""The Boltzmann weights of faces (2.1) to (2.3) and boundaries (2.13), and their normalization."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tba.constants import HEIGHTS, LAMBDA
from tba.lattice.theta import sine, theta4


def face(u: Any, p: complex) -> Any:
    """Return the array W[a, b, c, d] of face weights, eqs. (2.1) to (2.3).

    The heights run anticlockwise from the bottom left corner, and index the array directly. An
    entry is zero if two neighbours do not differ by one. The axes of an array u come last.
    """
    psi = sine(LAMBDA * np.arange(6), p)  # ϑ_1(aλ), by height a
    straight, turning = sine(np.array([LAMBDA - u, u]), p) / sine(LAMBDA, p)
    W = np.zeros((6, 6, 6, 6, *np.shape(u)), dtype=np.result_type(straight))
    for a in HEIGHTS:
        for sign in (1, -1):
            b, opposite = a + sign, a - sign  # the a ± 1 and a ∓ 1 of the equations
            if b in HEIGHTS and opposite in HEIGHTS:
                gauge = np.sqrt(psi[a - 1] * psi[a + 1]) / psi[a]
                W[a, opposite, a, b] = straight  # (2.1)
                W[opposite, a, b, a] = gauge * turning  # (2.2)
            if b in HEIGHTS:
                W[b, a, b, a] = sine(a * LAMBDA + sign * u, p) / psi[a]  # (2.3)
    return W


def left_triangle(u: Any, r: int, p: float, xi: float) -> Any:
    """Return the left boundary weights (2.13), indexed by the inner height r ± 1."""
    return _triangle(sine, u, r, p, xi)


def right_triangle(u: Any, s: int, p: float, xi: float) -> Any:
    """Return the right boundary weights (2.13), indexed by the inner height s ± 1."""
    return _triangle(theta4, u, s, p, xi)


def _triangle(theta: Any, u: Any, a: int, p: float, xi: float) -> Any:
    """Return (2.13) at a boundary of height a. Axes: inner height, then those of u."""
    K = np.zeros((6, *np.shape(u)), dtype=np.result_type(u, float))
    for sign in (1, -1):
        if (inner := a + sign) in HEIGHTS:
            gauge = np.sqrt(sine(inner * LAMBDA, p) / sine(a * LAMBDA, p))
            K[inner] = gauge * triangle_numerator(theta, u, a, sign, p, xi)
    return K / theta(LAMBDA, p) ** 2


def triangle_numerator(theta: Any, u: Any, a: int, sign: int, p: float, xi: float) -> Any:
    """Return the two factors of (2.13) that depend on u, for the inner height a + sign."""
    return theta(u + sign * xi, p) * theta(u - sign * (a * LAMBDA + xi), p)


def boundary_factor(u: Any, sector: tuple[int, int], p: float, xi_L: float, xi_R: float) -> Any:
    """Return S_{r,s}(u), eq. (2.17)."""

    def h(theta: Any, r: int, u: ArrayLike) -> Any:
        """Return h_r(u) of (2.18) if `theta` is ϑ_1, and h̄_r(u) of (2.19) if it is ϑ_4."""

        def at(shift: int) -> Any:
            """Return ϑ(u + shift·λ)."""
            return theta(np.add(u, shift * LAMBDA), p)

        return theta(LAMBDA, p) * at(3 - r) * at(1 - r) / (at(0) * at(-1) * at(2))

    r, s = sector
    left = h(sine, r, u - xi_L) * h(sine, -r, u + xi_L)
    return (-1) ** s * left * h(theta4, s, u - xi_R) * h(theta4, -s, u + xi_R)


def bulk_factor(u: Any, N: int, p: float) -> Any:
    """Return S(u) of eq. (2.16) times the 2N-th power in eq. (2.15)."""

    def at(v: Any, shift: int) -> Any:
        """Return ϑ_1(v + shift·λ), less a constant factor that cancels."""
        return sine(v + shift * LAMBDA, p)

    S = at(2 * u, -1) ** 2 / (at(2 * u, -3) * at(2 * u, 1))  # (2.16)
    bracket = at(u, 2) * at(0, 1) / (at(u, 3) * at(u, 1))  # of (2.15), less its i
    return S * (-1) ** N * bracket ** (2 * N)
