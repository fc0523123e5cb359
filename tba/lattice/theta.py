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
    if not abs(p) <= MAX_NOME:
        raise InputError(f"The theta functions need a nome with |p| ≤ {MAX_NOME}, not {p}.")
    z = np.asarray(u)
    terms = int((20 + abs(z.imag).max(initial=0)) / -np.log(abs(p))) + 1 if p else 0
    n = np.arange(1, terms + 1)
    power = p ** (2 * n - odd)
    # This is 1 ± 2 power cos 2u + power², in a form that keeps its digits as p → 1.
    wave = (np.cos(z) if sign > 0 else np.sin(z))[..., None] ** 2
    return np.prod(((1 - power) ** 2 + 4 * power * wave) * (1 - p ** (2 * n)), axis=-1)
