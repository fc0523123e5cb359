"""What an energy level is: its quantum numbers (2.37), their rules, and their enumeration."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, pairwise, product

from tba import _inputs
from tba.errors import InputError

__all__ = ["State", "levels"]

Sector = tuple[int, int]
SectorLike = Iterable[int] | str

CENTRAL_CHARGE = Fraction(7, 10)
MAX_LEVEL = 50

#: The string content (m1, m2) of each sector's lowest level. It fixes the parities of the rest.
LOWEST: dict[Sector, tuple[int, int]] = {(1, 1): (0, 0), (2, 1): (1, 1), (3, 1): (2, 1)}


def conformal_weight(sector: Sector) -> Fraction:
    """Return the weight Δ of the primary field (r, s) of the minimal model M(4,5)."""
    r, s = sector
    return Fraction((5 * r - 4 * s) ** 2 - 1, 80)


def supported_sector(sector: object) -> Sector:
    """Read a sector, and refuse those for which the paper has no TBA equations."""
    r, s = _inputs.sector(sector)
    if (r, s) not in LOWEST:
        twin = (4 - r, 5 - s)
        remedy = f"It mirrors {label(twin)}: use that." if twin in LOWEST else "Use one of those."
        raise InputError(
            f"Sector {label((r, s))} is not supported: the paper classifies the levels of "
            f"(1,1), (2,1) and (3,1) only. {remedy}"
        )
    return r, s


def label(sector: Sector) -> str:
    """Write a sector as the paper does."""
    return f"({sector[0]},{sector[1]})"


@dataclass(frozen=True, init=False)
class State:
    """An energy level, named by the quantum numbers (I1|I2) of eq. (2.37).

    Parameters
    ----------
    sector
        The boundary condition (r, s): (1,1), (2,1) or (3,1).
    I1, I2
        One non-negative integer for each 1-string of strip 1 and of strip 2, in non-increasing
        order: the number of 2-strings that lie further from the real axis.

    Raises
    ------
    InputError
        If the numbers break the sector's (m, n) system or the ordering (2.38).

    Examples
    --------
    >>> state = State((1, 1), (1, 0, 0, 0, 0, 0), (1, 0))
    >>> str(state), state.m1, state.m2, state.n
    ('(1,0,0,0,0,0|1,0)', 6, 2, 16)
    """

    sector: Sector
    I1: tuple[int, ...]
    I2: tuple[int, ...]

    def __init__(self, sector: SectorLike, I1: Iterable[int] = (), I2: Iterable[int] = ()) -> None:
        object.__setattr__(self, "sector", supported_sector(sector))
        object.__setattr__(self, "I1", _quantum_numbers(I1, "I1"))
        object.__setattr__(self, "I2", _quantum_numbers(I2, "I2"))
        if problem := self._broken_rule():
            lowest = _label(*((0,) * m for m in LOWEST[self.sector]))
            raise InputError(
                f"{problem} The sector's lowest level is {lowest}; "
                f"`tba levels --sector {self.sector[0]},1` lists the others."
            )

    @classmethod
    def parse(cls, text: str, sector: SectorLike) -> "State":
        """Read a label such as ``"(1,0|0)"``. Brackets and spaces are optional; the bar is not."""
        strips = _inputs.plain(str(text)).split("|")
        if len(strips) != 2:
            raise InputError(
                f"A state needs exactly one bar between the quantum numbers of strip 1 and "
                f'strip 2, but got {text!r}. Write "1,0|0", or "1,0|" if strip 2 is empty, '
                "and keep the quotes in a shell."
            )
        return cls(sector, _inputs.items(strips[0], "I1"), _inputs.items(strips[1], "I2"))

    @property
    def m1(self) -> int:
        """The number of 1-strings in strip 1, which is the number of kinks in the infrared."""
        return len(self.I1)

    @property
    def m2(self) -> int:
        """The number of 1-strings in strip 2."""
        return len(self.I2)

    @property
    def n2(self) -> int:
        """The number of 2-strings in strip 2, from the (m, n) system (2.46)."""
        return _slots(self.m1) - self.m2

    @property
    def n(self) -> int:
        """The descendant level. In the ultraviolet RE/2π → Δ + n − c/24, eq. (2.39)."""
        return _base_level(self.sector, self.m1, self.m2) + sum(self.I1) + sum(self.I2)

    def __str__(self) -> str:
        return _label(self.I1, self.I2)

    def _broken_rule(self) -> str | None:
        name = f"Sector {label(self.sector)}"
        for strip, m, least in zip((1, 2), (self.m1, self.m2), LOWEST[self.sector], strict=True):
            if (m - least) % 2:
                return (
                    f"{name} needs an {'odd' if least % 2 else 'even'} number of zeros in strip "
                    f"{strip}, but {self} has m{strip} = {m}, the wrong parity."
                )
        if self.n2 < 0:
            return (
                f"{name} has room for at most {_slots(self.m1)} zeros in strip 2 when "
                f"m1 = {self.m1} (n2 cannot be negative), but {self} has m2 = {self.m2}."
            )
        if self.I2 and self.I2[0] > self.n2:
            return (
                f"I2 cannot exceed n2, the number of 2-strings in strip 2 (eq. 2.38), but "
                f"{self} has I2 = {self.I2[0]} and n2 = {self.n2}."
            )
        return None


def levels(sector: SectorLike, n_max: int) -> list[State]:
    """List every state of a sector up to descendant level `n_max`.

    Parameters
    ----------
    sector
        (1,1), (2,1) or (3,1).
    n_max
        From 0 to 50.

    Returns
    -------
    list of State
        Ordered by n, then by m1 and m2 as in Tables 1 to 3, then by the quantum numbers.

    Examples
    --------
    >>> [str(state) for state in levels((3, 1), n_max=2)]
    ['(0,0|0)', '(1,0|0)', '(1,1|0)', '(2,0|0)']
    """
    sector = supported_sector(sector)
    n_max = _inputs.integer(n_max, "n_max", 0, MAX_LEVEL)
    found: list[tuple[tuple[int, ...], tuple[int, ...]]] = []
    for m1, m2 in _string_contents(sector, n_max):
        room = n_max - _base_level(sector, m1, m2)
        for I2 in _partitions(m2, _slots(m1) - m2, room):
            found += product(_partitions(m1, room, room - sum(I2)), [I2])
    states = [State(sector, I1, I2) for I1, I2 in found]
    return sorted(states, key=lambda s: (s.n, s.m1, s.m2, s.I1, s.I2))


def _label(I1: Iterable[int], I2: Iterable[int]) -> str:
    return f"({','.join(map(str, I1))}|{','.join(map(str, I2))})"


def _quantum_numbers(values: object, name: str) -> tuple[int, ...]:
    numbers = tuple(_inputs.integer(v, f"Each {name}") for v in _inputs.items(values, name))
    if any(number < 0 for number in numbers):
        raise InputError(
            f"Quantum numbers count 2-strings and cannot be negative, but {name} = {numbers}. "
            "Use 0 or more."
        )
    if any(a < b for a, b in pairwise(numbers)):
        raise InputError(
            f"Quantum numbers must be non-increasing (eq. 2.38), but {name} = {numbers}. "
            f"Write {tuple(sorted(numbers, reverse=True))}."
        )
    return numbers


def _slots(m1: int) -> int:
    """Return m2 + n2. The second row of (2.46) reads the same way in all three sectors."""
    return (m1 + 1) // 2


def _base_level(sector: Sector, m1: int, m2: int) -> int:
    """Return ¼ mCm, counted from the sector's lowest level."""
    a, b = LOWEST[sector]
    return (m1 * m1 - m1 * m2 + m2 * m2 - (a * a - a * b + b * b)) // 2


def _string_contents(sector: Sector, n_max: int) -> Iterator[tuple[int, int]]:
    first1, first2 = LOWEST[sector]
    for m1 in count(first1, 2):
        if 3 * m1 * m1 > 8 * (n_max + 2):  # ¼ mCm ≥ 3 m1²/8, whatever m2 is
            return
        for m2 in range(first2, _slots(m1) + 1, 2):
            if _base_level(sector, m1, m2) <= n_max:
                yield m1, m2


def _partitions(length: int, largest: int, total: int) -> Iterator[tuple[int, ...]]:
    """Yield the non-increasing tuples with bounded entries and a bounded sum."""
    if length == 0:
        yield ()
        return
    for first in range(min(largest, total) + 1):
        for rest in _partitions(length - 1, first, total - first):
            yield (first, *rest)
