"""Virasoro characters and their finitized forms (section 2.3), in exact integer arithmetic.

A series is the list of its coefficients, from q⁰ up. Characters are given without their prefactor
q^(Δ − c/24).
"""

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import combinations_with_replacement, product, zip_longest

from tba import _inputs
from tba.states import LOWEST, SectorLike, State, strip2_slots, supported_sector

__all__ = [
    "add",
    "bosonic",
    "fermionic",
    "fermionic_limit",
    "from_levels",
    "inverse_factorial",
    "labels",
    "mn_system",
    "multiply",
    "q_binomial",
    "shift",
    "virasoro",
]

Series = list[int]

MAX_N = 100
MAX_ORDER = 500


def add(*terms: Iterable[int]) -> Series:
    """Add series, and drop the zeros at the end."""
    total = [sum(column) for column in zip_longest(*terms, fillvalue=0)]
    while total and total[-1] == 0:
        total.pop()
    return total


def multiply(a: Series, b: Series, order: int | None = None) -> Series:
    """Multiply series, keeping powers up to `order`."""
    size = len(a) + len(b) if order is None else order + 1
    total = [0] * size
    for i, x in enumerate(a[:size]):
        for j, y in enumerate(b[: size - i]):
            total[i + j] += x * y
    return add(total)


def shift(series: Iterable[int], power: int, sign: int = 1) -> Series:
    """Multiply a series by ±q^power."""
    return [0] * power + [sign * term for term in series]


def from_levels(levels: Iterable[int]) -> Series:
    """Return the sum of q^n over a collection of descendant levels n."""
    counts = Counter(levels)
    return [counts[n] for n in range(max(counts, default=-1) + 1)]


def inverse_factorial(m: int, order: int) -> Series:
    """Return 1/(q)_m, which counts partitions into at most m parts, eq. (2.43)."""
    series = [1] + [0] * order
    for part in range(1, m + 1):
        for power in range(part, order + 1):
            series[power] += series[power - part]
    return series


def q_binomial(m: int, n: int) -> Series:
    """Return the Gaussian polynomial [m + n over m], eq. (2.42), by the q-Pascal rule."""
    return list(_pascal(m, n))


@cache
def _pascal(m: int, n: int) -> tuple[int, ...]:
    if m < 0 or n < 0:
        return ()
    return tuple(add(_pascal(m - 1, n), shift(_pascal(m, n - 1), m))) if m and n else (1,)


def mn_system(sector: SectorLike, N: int) -> list[tuple[int, int, int, int]]:
    """Return every solution (m1, m2, n1, n2) ≥ 0 of the (m, n) system (2.46):

    m1 + n1 = (N + m2 + δ_s2 + δ_r3)/2,    m2 + n2 = (m1 + δ_s3 + δ_r2)/2.
    """
    r, s = _inputs.sector(sector)
    N = _size(N, r, s)
    extra1, extra2 = (s == 2) + (r == 3), (s == 3) + (r == 2)
    solutions = []
    for m1 in range(N + 3):
        for m2 in range(m1 // 2 + 2):
            twice_n1 = N + m2 + extra1 - 2 * m1
            twice_n2 = m1 + extra2 - 2 * m2
            if min(twice_n1, twice_n2) >= 0 and twice_n1 % 2 == twice_n2 % 2 == 0:
                solutions.append((m1, m2, twice_n1 // 2, twice_n2 // 2))
    return solutions


def labels(sector: SectorLike, N: int) -> list[State]:
    """Return every state of a lattice of size N, in any of the six sectors.

    For s = 1 they solve (2.46) within the ranges (2.38). For s = 2 they are our infrared labels,
    which solve (A.3): they keep the first row of s = 1, and give strip 2 a slot 0.
    """
    r, s = supported_sector(sector)
    N = _size(N, r, s)
    first1, first2 = LOWEST[r, s]
    states = []
    for m1 in range(first1, N + 3, 2):
        slots = len(strip2_slots((r, s), m1))
        for m2 in range(first2, slots + 1, 2):
            n1, n2 = (N + m2 + (r == 3)) // 2 - m1, slots - m2
            if n1 >= 0:
                choices = product(_quantum_numbers(m1, n1), _quantum_numbers(m2, n2))
                states += [State((r, s), I1, I2) for I1, I2 in choices]
    return states


def _quantum_numbers(m: int, n: int) -> Iterable[tuple[int, ...]]:
    """Yield every n ≥ I_1 ≥ … ≥ I_m ≥ 0, eq. (2.38)."""
    return combinations_with_replacement(range(n, -1, -1), m)


def _size(N: int, r: int, s: int) -> int:
    return _inputs.integer(_inputs.size(N, (r, s)), "N", 1, MAX_N)


def _power(r: int, s: int, m1: int, m2: int) -> int:
    """Return the power of q in (2.45), without Δ − c/24: ¼ mCm − ½ m_(s−1) − ¼ (s−r)(s−r−1)."""
    mCm = 2 * (m1 * m1 - m1 * m2 + m2 * m2)
    linear = {2: m1, 3: m2}.get(s, 0)
    quarters = mCm - 2 * linear - (s - r) * (s - r - 1)
    power, remainder = divmod(quarters, 4)
    assert power >= 0 and remainder == 0, "the (m, n) system allows whole powers only"
    return power


def fermionic(sector: SectorLike, N: int) -> Series:
    """Return the finitized character (2.45), a sum over string contents."""
    r, s = _inputs.sector(sector)
    return add(
        *(
            shift(multiply(q_binomial(m1, n1), q_binomial(m2, n2)), _power(r, s, m1, m2))
            for m1, m2, n1, n2 in mn_system(sector, N)
        )
    )


def fermionic_limit(sector: SectorLike, order: int, only: int | None = None) -> Series:
    """Return the limit N → ∞ of (2.45) up to q^order, as in eq. (2.44), or `only` one m1 of it."""
    r, s = _inputs.sector(sector)
    order = _inputs.integer(order, "order", 0, MAX_ORDER)
    # N drops out, save for its parity. This one admits every m1 that reaches q^MAX_ORDER.
    terms = [
        shift(multiply(inverse_factorial(m1, order), q_binomial(m2, n2), order - power), power)
        for m1, m2, _, n2 in mn_system(sector, MAX_N - (r + s) % 2)
        if only in (None, m1) and (power := _power(r, s, m1, m2)) <= order
    ]
    return add(*terms)


def bosonic(sector: SectorLike, N: int) -> Series:
    """Return the finitized character as the alternating sum of Andrews, Baxter and Forrester.

    This is (L.13). Each term counts the free walks of N steps from r to an image ±s − 10j of s.
    """
    r, s = _inputs.sector(sector)
    N = _size(N, r, s)
    terms = []
    for j in range(-N, N + 1):
        for sign, power in _reflections(r, s, j):
            steps_up = (N + sign * s - r) // 2 - 5 * j
            if 0 <= steps_up <= N:
                terms.append(shift(q_binomial(steps_up, N - steps_up), power, sign))
    return add(*terms)


def virasoro(sector: SectorLike, order: int) -> Series:
    """Return the Virasoro character up to q^order, from the Rocha-Caridi formula (L.12)."""
    r, s = _inputs.sector(sector)
    order = _inputs.integer(order, "order", 0, MAX_ORDER)
    images = (image for j in range(-order - 1, order + 2) for image in _reflections(r, s, j))
    numerator = add(*(shift([sign], power) for sign, power in images if power <= order))
    return multiply(numerator, inverse_factorial(order, order), order)


def _reflections(r: int, s: int, j: int) -> tuple[tuple[int, int], ...]:
    """Return the sign and the power of q of the two Verma modules of winding j."""
    return (1, j * (20 * j + 5 * r - 4 * s)), (-1, (4 * j + r) * (5 * j + s))
