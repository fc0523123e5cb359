"""Elementary functions that serve both float arrays and arrays of multiple-precision numbers.

gmpy2 and mpmath are slow to import, so they are loaded only when such numbers are asked for.
"""

from contextlib import suppress
from fractions import Fraction
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from tba import _inputs, _pickling
from tba._types import Array
from tba.errors import InputError

#: Added to a difference that is about to divide, this changes it only if it is exactly zero.
TINY = 1e-140


@cache
def _multiple() -> SimpleNamespace:
    import gmpy2

    names = {name: name for name in ("cosh", "exp", "expm1", "log", "log1p", "sin", "sinh", "sqrt")}
    names |= {"tanh": "tanh", "arctan": "atan", "arctanh": "atanh", "widen": "mpfr"}
    return SimpleNamespace(
        const_pi=gmpy2.const_pi,
        arctan2=np.frompyfunc(gmpy2.atan2, 2, 1),
        hypot=np.frompyfunc(gmpy2.hypot, 2, 1),
        **{name: np.frompyfunc(getattr(gmpy2, theirs), 1, 1) for name, theirs in names.items()},
    )


def functions(array: Array) -> Any:
    """Return numpy, or its counterpart for an array of gmpy2 numbers."""
    return _multiple() if array.dtype.hasobject else np


def pi(array: Array) -> Any:
    """Return π to the precision of the array."""
    return _multiple().const_pi() if array.dtype.hasobject else np.pi


def widen(array: Array) -> Array:
    """Convert floats or fractions to gmpy2 numbers at the current precision."""
    return np.asarray(_multiple().widen(array))


def floats(array: Array) -> Array:
    """Round to double precision."""
    return array.astype(float) if array.dtype.hasobject else array


def atanc(u: Array) -> Array:
    """Return arctan(√u)/√u, which is analytic through u = 0 and real for u > −1."""
    xp = functions(u)
    root = xp.sqrt(abs(u)) + TINY
    return np.where(u > 0, xp.arctan(root), xp.arctanh(np.where(u > 0, 0, root))) / root


def atanc_excess(u: Array) -> Array:
    """Return atanc(u) − 1 with all its digits, however small u is."""
    small = abs(u) < 1e-3
    # The series −u/3 + u²/5 − …, by Horner's rule.
    v, series = np.where(small, u, 0 * u), 0 * u
    for odd in range(91 if u.dtype.hasobject else 13, 1, -2):
        series = -v * (1 + odd * series) / odd
    return np.where(small, series, atanc(u) - 1)


def arccosh(c: Array) -> tuple[Array, Array]:
    """Return the real and imaginary parts of arccosh c, for c > 0."""
    xp, zero = functions(c), 0 * c
    root = xp.sqrt(abs((c - 1) * (c + 1)))
    real = np.where(c > 1, xp.log1p(c - 1 + root), zero)
    imaginary = np.where(c > 1, zero, xp.arctan(root / c))
    return real, imaginary


def to_mpmath(*parts: Any) -> Any:
    """Convert a gmpy2 number, or a real and an imaginary part, to mpmath without rounding."""
    pairs = [
        tuple(map(int, part.as_mantissa_exp())) if abs(part) < np.inf else (float(part), 0)
        for part in parts
    ]
    return _pickling.unpacked({"mpmath": pairs})


def exact(value: Any, name: str, digits: int) -> Fraction:
    """Return the number that the user means: the float 0.1 is one tenth, and mpmath.pi is π.

    A constant or a symbolic expression is evaluated to that many digits.
    """
    if isinstance(value, str):
        value = _inputs.plain(value)
    value = getattr(value, "real", value)
    if hasattr(value, "man_exp"):  # mpmath, whose constants can be called
        mantissa, exponent = (value(dps=digits) if callable(value) else value).man_exp
        return int(mantissa) * Fraction(2) ** int(exponent)
    with suppress(ValueError):
        return Fraction(str(value))
    if hasattr(value, "evalf"):  # SymPy
        return Fraction(str(value.evalf(digits)))
    raise InputError(
        f"{name} = {_inputs.shown(value)} cannot be read to all its digits. "
        "Give it as text, as a fraction or as an mpmath number."
    )
