"""Read values as people type or paste them.

The library, the commands and the notebook parameters all read their input here, so they accept
the same spellings and refuse with the same messages.
"""

import math
import numbers
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tba.errors import InputError

_BRACKETS = ("()", "[]", "{}", "''", '""', "“”", "‘’", "$$")
_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf(inity)?)", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"(?<![\d.])(\d+),(\d+)(?![\d.])")


def plain(text: str) -> str:
    """Replace the typography of pasted text by ASCII, and drop brackets that enclose it all."""
    # Superscripts stay as they are: normalising would turn 10² into 102.
    text = "".join(
        c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c)
        for c in text
        if unicodedata.category(c) != "Cf"
    )
    text = text.translate(str.maketrans("−–∣│", "--||")).strip()
    while len(text) > 1 and text[0] + text[-1] in _BRACKETS:
        text = text[1:-1].strip()
    return text


def items(value: object, name: str) -> list[Any]:
    """Split text at commas or spaces, or list the members of a sequence."""
    if isinstance(value, str):
        text = plain(value).removesuffix(",").strip()
        parts = re.split(r"\s*[,;]\s*|\s+", text) if text else []
        if "" in parts:
            raise InputError(f"{name} has an empty entry in {value!r}. Remove the extra comma.")
        return parts
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0:
        return list(value)
    return [value]


def real(value: Any, name: str) -> float:
    """Read one finite number."""
    if isinstance(value, str):
        text = plain(value)
        _refuse_decimal_comma(text, name)
        if not _NUMBER.fullmatch(text):
            raise InputError(f"{name} must be one number, such as 0.5 or 1e-3, not {value!r}.")
        value = text
    try:
        if isinstance(value, bool | np.bool_) or np.ndim(value) or getattr(value, "imag", 0):
            raise TypeError
        number = float(getattr(value, "real", value))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be one real number, not {value!r}.") from None
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {number}.")
    return number


def reals(value: object, name: str) -> list[float]:
    """Read a list of finite numbers. Brackets tell the list [1,5] from the decimal 1,5."""
    if isinstance(value, str) and not value.strip().startswith(("[", "(")):
        for word in plain(value).replace(";", " ").split():
            if word.rstrip(",").count(",") == 1:
                _refuse_decimal_comma(word, name)
    return [real(item, name) for item in items(value, name)]


def points(value: Any, name: str) -> NDArray[Any]:
    """Read a finite real or complex number, or an array of them, in double precision."""
    try:
        if isinstance(value, str):
            array = np.asarray(complex(plain(value).replace(" ", "").replace("i", "j")))
        else:
            array = np.asarray(value, dtype=complex)
        if not np.isfinite(array).all():
            raise ValueError
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{name} must be a finite real or complex number, such as 0.23+0.11j, not {value!r}."
        ) from None
    return array if np.iscomplexobj(value) or array.imag.any() else array.real


def integer(value: object, name: str, low: float = -math.inf, high: float = math.inf) -> int:
    """Read one whole number in the range low … high."""
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        number = int(value)
    else:
        word = isinstance(value, str) and "," not in value and not _NUMBER.fullmatch(plain(value))
        if word or not (approximate := real(value, name)).is_integer():
            raise InputError(f"{name} must be a whole number, not {value!r}.")
        number = int(approximate)
    if not low <= number <= high:
        raise InputError(f"{name} must lie between {low} and {high}, but it is {number}.")
    return number


def sector(value: object) -> tuple[int, int]:
    """Read any of the twelve Kac labels (r, s)."""
    parts = items(value, "The sector")
    if len(parts) != 2:
        raise InputError(f"A sector is two whole numbers r,s such as 2,1, not {value!r}.")
    return integer(parts[0], "The sector's r", 1, 3), integer(parts[1], "The sector's s", 1, 4)


def width(value: object, sector: tuple[int, int]) -> int:
    """Read the number N of steps in a row of heights that runs from r to s."""
    N, (r, s) = integer(value, "N"), sector
    if (N + r + s) % 2:
        raise InputError(
            f"Heights change by one at each step, so sector ({r},{s}) needs an "
            f"{'odd' if (r + s) % 2 else 'even'} N, but N = {N} has the wrong parity. "
            f"Try N = {abs(N) + 1}."
        )
    if N < (least := abs(r - s) or 2):
        raise InputError(f"Sector ({r},{s}) needs N ≥ {least}, not {N}.")
    return N


def _refuse_decimal_comma(text: str, name: str) -> None:
    if match := _DECIMAL_COMMA.search(text):
        whole, rest = match.groups()
        raise InputError(
            f"{name} = {text!r} is ambiguous: the comma could be a decimal comma, a thousands "
            f"separator or part of a list. Write a decimal with a point ({whole}.{rest}), "
            f"thousands with no separator, and a list with spaces ({whole} {rest})."
        )
