"""Read an eigenvalue's quantum numbers off the pattern of its zeros (section 2.3).

The zeros are symmetric about the real axis and about the centre of each strip, so the quarter
λ/2 ≤ Re u ≤ 3λ, Im u ≥ 0 of the period rectangle shows them all. Inside it lies one zero of each
2-string. On its left side lie the 1-strings of strip 1, and on its right side those of strip 2.

A boundary height of 2 gives strip 2 an end slot (see :mod:`tba.states`), whose zeros may turn the
corner onto the top edge (s = 2) or the real axis (r = 2). It is filled if it has one zero on the
rim of the quarter. It is empty if it has two there, or a 2-string.
"""

from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tba._results import Result
from tba.constants import LAMBDA
from tba.errors import InputError
from tba.lattice.transfer import Model
from tba.lattice.zeros import HORIZON, half_height
from tba.states import Sector, State, strip2_slots, supported_sector

Zeros = NDArray[np.complex128]

CENTRES = (0.5 * LAMBDA, 3 * LAMBDA)
ON_LINE = 1e-6  # symmetry holds 1-strings exactly on the centre line
NEAR_EDGE = 0.25 * LAMBDA  # half way to the edge of the other strip
NEAR_BOUNDARY_ZERO = 1e-2
REMEDY = "Keep xi_L and xi_R between λ/2 and λ, or lower p or N if rounding has displaced a zero."


class PatternError(ValueError):
    """The zeros of an eigenvalue do not form strings, so it has no quantum numbers."""


@dataclass(frozen=True, eq=False)
class Pattern(Result):
    """The zeros of an eigenvalue in the upper half of the period rectangle, sorted into kinds.

    Attributes
    ----------
    boundary : ndarray
        The zeros that come from the boundary weights.
    one_strings : tuple of two ndarrays
        For each strip, the heights v of eq. (2.31), from the real axis upwards.
    two_strings : tuple of two ndarrays
        For each strip, the right-hand zero of each 2-string. Its imaginary part is the height w.
    state : State
        The quantum numbers (2.37).
    special : tuple of two ndarrays
        All the zeros of slot 0 (s = 2) and of the top slot (r = 2) of strip 2. Where they form one
        1-string or one 2-string, that is listed among the strings as well. In the (2,2) levels
        without kinks the two are the same slot.
    """

    boundary: Zeros
    one_strings: tuple[NDArray[np.float64], ...]
    two_strings: tuple[Zeros, ...]
    state: State
    special: tuple[Zeros, ...] = (np.empty(0, complex), np.empty(0, complex))


def classify(model: Model, zeros: Zeros) -> Pattern:
    """Sort zeros into slots, and count the empty slots above each filled one."""
    try:
        r, s = sector = supported_sector(model.sector)
    except InputError as error:
        raise PatternError(str(error)) from None
    boundary, upper = _split_boundary(model, zeros[zeros.imag > -ON_LINE])
    quarter = [u for u in upper.tolist() if CENTRES[0] - ON_LINE < u.real < CENTRES[1] + ON_LINE]
    if s == 2:  # as p → 0, a zero of slot 0 rises beyond the horizon
        quarter += [complex(CENTRES[1], np.inf)] * (model.N + 2 - len(zeros) // 2)
    ones, rim, pairs = _sort_quarter(model, quarter)
    slots = strip2_slots(sector, len(ones))
    strip2 = _group_rim(model, ones, rim, slots)

    # The other slots of strip 2 hold the 2-strings that are nearest to it.
    n1 = len(pairs) - (len(slots) - len(strip2))
    m2 = sum(len(slot) == 1 for _, slot in strip2)
    if not (0 <= n1 <= len(pairs) and 2 * (len(ones) + n1) == model.N + m2 + (r == 3)):
        raise PatternError(
            f"The 1-strings m = ({len(ones)},{m2}) and the {len(pairs)} 2-strings do not solve the "
            f"(m,n) system (2.46). {REMEDY}"
        )
    pairs.sort(key=lambda u: u.real)
    strip1 = [(u.imag, [u]) for u in ones] + [(u.imag, [u, _mirror(u, 0)]) for u in pairs[:n1]]
    strip2 += [(u.imag, [u, _mirror(u, 1)]) for u in pairs[n1:]]
    strips = [[slot for _, slot in sorted(strip, key=itemgetter(0))] for strip in (strip1, strip2)]
    _check_two_strings(sector, strips)

    ends = (strips[1][-1] if s == 2 else [], strips[1][0] if r == 2 else [])
    v, w, numbers = zip(*(_strings(strip, i) for i, strip in enumerate(strips)), strict=True)
    try:
        state = State(sector, *numbers)
    except InputError as error:
        raise PatternError(f"The zeros give no valid label. {error}") from None
    return Pattern(boundary, v, w, state, tuple(_unfolded(slot, upper) for slot in ends))


def _sort_quarter(model: Model, quarter: list[complex]) -> tuple[list[complex], ...]:
    """Return the zeros on the quarter's left side, on the rest of its rim, and inside it."""
    (r, s), top = model.sector, half_height(model.p) - ON_LINE
    ones: list[complex] = []
    rim: list[complex] = []
    pairs: list[complex] = []
    for u in quarter:
        low, high = u.imag < ON_LINE, u.imag > min(top, HORIZON - 2)
        if low or high:
            if (r if low else s) != 2 or u.real < 1.5 * LAMBDA:
                raise PatternError(
                    f"The zero at {_place(u)} lies on the {'real axis' if low else 'top edge'}, "
                    f"where no end slot of strip 2 can hold it. {REMEDY}"
                )
            rim.append(u)
        elif abs(u.real - CENTRES[0]) < ON_LINE:
            ones.append(u)
        else:
            (rim if _centred(u, 1) else pairs).append(u)
    return ones, rim, pairs


def _group_rim(
    model: Model, ones: list[complex], rim: list[complex], slots: range
) -> list[tuple[float, list[complex]]]:
    """Return the height and the zeros of each slot of strip 2 that has zeros on the rim.

    An end slot counts as infinitely high or low. Two zeros on the centre line can be two filled
    slots or one empty end slot, and the phase of strip 1 tells which.
    """
    (r, s), ends = model.sector, {}
    for height, xi, k, place in (
        (r, model.xi_L, slots.stop - 1, -np.inf),
        (s, model.xi_R, 0, np.inf),
    ):
        if height == 2 and LAMBDA / 2 < xi < 1.5 * LAMBDA:
            ends[k] = place
        elif height == s == 2:
            raise PatternError(
                "With a field outside λ/2 < ξ < 3λ/2, the poles of a boundary at height 2 have "
                f"left strip 1, so the labels do not apply. {REMEDY}"
            )
    if not ends:
        return [(u.imag, [u]) for u in rim]
    groups: dict[float, list[complex]] = {}
    heights = np.array([u.imag for u in rim])
    for u, k in zip(rim, _slot_numbers(model, np.imag(ones), heights).tolist(), strict=True):
        groups.setdefault(ends.get(k, u.imag), []).append(u)
    if any(len(group) > 2 for group in groups.values()):
        raise PatternError(f"An end slot of strip 2 has more than two zeros. {REMEDY}")
    return list(groups.items())


def _slot_numbers(
    model: Model, v1: NDArray[np.float64], v: NDArray[np.float64]
) -> NDArray[np.intp]:
    """Return the nearest whole number of turns of t_1 between the top edge and each height v.

    Along Re u = λ, the phase steps by π on passing a zero of strip 1 and by −π on passing a pole.
    What is left of t_1 adds much less than half a turn.
    """
    top = min(half_height(model.p), HORIZON)
    steps = [(height, 1.0, 1) for height in (0, top, *v1)]
    for height, xi, place in zip(model.sector, (model.xi_L, model.xi_R), (0, top), strict=True):
        steps += [(place, np.sin(5 * xi), -1)] * (height == 2)
    places, widths, signs = np.array(steps).T
    count = int(1 / top) + 2
    b = 5 * (top - places[:, None] + 2 * top * np.arange(-count, count + 1))
    theta = 5 * (top - np.clip(v, ON_LINE, top - ON_LINE))[:, None, None]
    phase = sum(np.arctan2(np.sinh(theta + c), widths[:, None]) for c in (b, -b))
    return np.rint(np.sum(phase, axis=-1) @ signs / (2 * np.pi)).astype(int)


def _check_two_strings(sector: Sector, strips: list[list[list[complex]]]) -> None:
    """Refuse a 2-string that is far from its strip's edges, unless it belongs to an end slot."""
    r, s = sector
    # A frozen zero on the top edge draws the highest 2-string of strip 1 outwards.
    reach = (NEAR_EDGE * s, NEAR_EDGE)
    ordinary = (strips[0], strips[1][r == 2 : len(strips[1]) - (s == 2)])
    for centre, slots, outwards in zip(CENTRES, ordinary, reach, strict=True):
        for u, *partner in slots:
            if partner and not -NEAR_EDGE < abs(u.real - centre) - LAMBDA < outwards:
                raise PatternError(
                    f"The zero at {_place(u)} is on neither the centre nor the edge of its strip. "
                    + REMEDY
                )


def _strings(slots: list[list[complex]], strip: int) -> tuple[Any, Zeros, list[int]]:
    """Return a strip's 1-strings, 2-strings and quantum numbers, from its slots in rising order."""
    v, w, numbers = [], [], []
    empty = sum(len(slot) == 2 for slot in slots)
    for u, *partner in slots:
        if not partner:
            numbers.append(empty)
            v += [u.imag] * (_centred(u, strip) and u.imag < np.inf)
            continue
        empty -= 1
        if partner[0] == _mirror(u, strip):
            w.append(u if strip == 0 else partner[0])
    return np.array(v), np.array(w, dtype=complex), numbers


def _unfolded(slot: list[complex], upper: Zeros) -> Zeros:
    """Return the zeros of the upper half-plane that are those of a slot, or their mirror images."""
    if not slot:
        return upper[:0]
    images = np.array([image for u in slot if u.imag < np.inf for image in (u, _mirror(u, 1))])
    return upper[(abs(np.sin(upper[:, None] - images)) < ON_LINE).any(axis=1)]


def _centred(u: complex, strip: int) -> bool:
    return abs(u.real - CENTRES[strip]) < ON_LINE


def _mirror(u: complex, strip: int) -> complex:
    return 2 * CENTRES[strip] - u.conjugate()


def _split_boundary(model: Model, zeros: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Set aside the zeros of a boundary at height 1, whose one weight is a factor of D(u)."""
    top = half_height(model.p)
    expected: list[complex] = [LAMBDA + model.xi_L, -model.xi_L] if model.sector[0] == 1 else []
    frozen = model.sector[1] == 2  # its zeros near the top edge belong to slot 0
    if top < HORIZON - 1 and not frozen:
        expected += [LAMBDA + model.xi_R + 1j * top, -model.xi_R + 1j * top]
    found = (zeros.imag > HORIZON - 2) & (top >= HORIZON - 1 and not frozen)
    for place in expected:
        distance = np.where(found, np.inf, abs(np.sin(zeros - place)))
        if distance.min() > NEAR_BOUNDARY_ZERO:
            raise PatternError(
                f"The boundary zero at {_place(place)} is missing, so rounding has swamped this "
                "eigenvalue. Lower p or N."
            )
        found[distance.argmin()] = True
    return zeros[found], zeros[~found]


def _place(u: complex) -> str:
    return f"u = {u.real / LAMBDA:.3f}λ + {abs(u.imag):.3f}i"
