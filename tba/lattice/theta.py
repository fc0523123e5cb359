"""Jacobi's theta functions (2.4) to (2.7), for arrays of complex argument and a nome |p| < 1."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tba.errors import InputError

MAX_NOME = 0.99  # beyond this the products underflow


def theta1(u: ArrayLike, p: complex) -> Any:
    """Return ϑ_1(u, p), eq. (2.4)."""
    return 2 * p**0.25 * sine(u, p)


def theta2(u: ArrayLike, p: complex) -> Any:
    """Return ϑ_2(u, p), eq. (2.5)."""
    return 2 * p**0.25 * np.cos(u) * _product(u, p, sign=1, odd=False)


def theta3(u: ArrayLike, p: complex) -> Any:
    """Return ϑ_3(u, p), eq. (2.6)."""
    return _product(u, p, sign=1, odd=True)


def theta4(u: ArrayLike, p: complex) -> Any:
    """Return ϑ_4(u, p), eq. (2.7)."""
    return _product(u, p, sign=-1, odd=True)


def sine(u: ArrayLike, p: complex) -> Any:
    """Return ϑ_1(u, p)/2p^(1/4). The weights are ratios of these, so they exist at p = 0 too."""
    return np.sin(u) * _product(u, p, sign=-1, odd=False)


def _product(u: ArrayLike, p: complex, sign: int, odd: bool) -> Any:
    """Return ∏_n (1 + sign·2x cos 2u + x²)(1 − p^2n), with x = p^(2n−1) if `odd`, or else p^2n."""
    if not abs(p) <= MAX_NOME:
        raise InputError(f"The theta functions need a nome with |p| ≤ {MAX_NOME}, not {p}.")
    u = np.asarray(u)
    # The first factor that is left out differs from 1 by about |p|^2n exp(2|Im u|) < exp(−40).
    terms = int((20 + abs(u.imag).max(initial=0)) / -np.log(abs(p))) + 1 if p else 0
    n = np.arange(1, terms + 1)
    x = p ** (2 * n - 1) if odd else p ** (2 * n)
    # 1 ± 2x cos 2u + x² = (1 − x)² + 4x (cos² u or sin² u), which keeps its digits as p → 1.
    square = (np.cos(u) if sign > 0 else np.sin(u))[..., None] ** 2  # axes: those of u, then n
    return np.prod(((1 - x) ** 2 + 4 * x * square) * (1 - p ** (2 * n)), axis=-1)
