"""Elementary functions that serve both float arrays and arrays of multiple-precision numbers."""

from fractions import Fraction
from types import SimpleNamespace
from typing import Any

import gmpy2
import mpmath
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_MULTIPLE = SimpleNamespace(
    arctan=np.frompyfunc(gmpy2.atan, 1, 1),
    **{
        name: np.frompyfunc(getattr(gmpy2, name), 1, 1)
        for name in ("cosh", "exp", "expm1", "log", "log1p", "sinh", "sqrt")
    },
)


def functions(array: Array) -> Any:
    """Return numpy, or its counterpart for an array of gmpy2 numbers."""
    return _MULTIPLE if array.dtype == object else np


def pi(array: Array) -> Any:
    """Return π to the precision of the array."""
    return gmpy2.const_pi() if array.dtype == object else np.pi


def widen(array: Array) -> Array:
    """Convert floats or fractions to gmpy2 numbers at the current precision."""
    return np.asarray(np.frompyfunc(gmpy2.mpfr, 1, 1)(array))


def to_mpmath(number: Any) -> Any:
    """Convert a gmpy2 number to mpmath without rounding it."""
    if gmpy2.is_infinite(number):
        return mpmath.mpf(float(number))
    with mpmath.workprec(number.precision):
        return mpmath.mpf(tuple(map(int, number.as_mantissa_exp())))


def exact(value: Any) -> Fraction:
    """Return the number that the user means: the float 0.1 is one tenth."""
    value = getattr(value, "real", value)
    if hasattr(value, "man_exp"):
        mantissa, exponent = value.man_exp
        return int(mantissa) * Fraction(2) ** int(exponent)
    return Fraction(str(value))
