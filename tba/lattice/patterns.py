"""Read an eigenvalue's quantum numbers off the pattern of its zeros (section 2.3)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tba.constants import LAMBDA
from tba.errors import InputError
from tba.lattice.transfer import Model
from tba.lattice.zeros import HORIZON, half_height
from tba.states import State, supported_sector

CENTRES = (0.5 * LAMBDA, 3 * LAMBDA)
ON_LINE = 1e-6  # symmetry holds 1-strings exactly on the centre line
NEAR_EDGE = 0.25 * LAMBDA  # half way to the edge of the other strip
NEAR_BOUNDARY_ZERO = 1e-2


class PatternError(ValueError):
    """The zeros of an eigenvalue do not form strings, so it has no quantum numbers."""


@dataclass(frozen=True, eq=False)
class Pattern:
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
    """

    boundary: NDArray[np.complex128]
    one_strings: tuple[NDArray[np.float64], ...]
    two_strings: tuple[NDArray[np.complex128], ...]
    state: State


def classify(model: Model, zeros: NDArray[np.complex128]) -> Pattern:
    """Sort zeros by position alone, and count the 2-strings above each 1-string."""
    try:
        sector = supported_sector(model.sector)
    except InputError as error:
        raise PatternError(str(error)) from None
    boundary, rest = _split_boundary(model, zeros[zeros.imag > -ON_LINE])
    if (stray := rest[rest.imag < ON_LINE]).size:
        raise PatternError(
            f"The zero at {_place(stray[0])} lies on the real axis, so it belongs to neither "
            "half-plane. Move xi_L towards λ or raise N, and the string leaves the axis."
        )
    offsets = [rest.real - centre for centre in CENTRES]
    single = [abs(offset) < ON_LINE for offset in offsets]
    double = [abs(abs(offset) - LAMBDA) < NEAR_EDGE for offset in offsets]
    inside = rest.imag < half_height(model.p) - ON_LINE
    if (stray := rest[~(np.any(single + double, axis=0) & inside)]).size:
        raise PatternError(
            f"The zero at {_place(stray[0])} is on neither the centre nor the edge of a strip. "
            "Move xi_L towards λ, or lower p or N if rounding has displaced it."
        )
    ones = tuple(rest[mask].imag for mask in single)
    twos = tuple(rest[mask & (offset > 0)] for mask, offset in zip(double, offsets, strict=True))
    I1, I2 = ((w.imag > v[:, None]).sum(axis=1) for v, w in zip(ones, twos, strict=True))
    m1, m2, n1, n2 = map(len, ones + twos)
    r = sector[0]
    if (2 * (m1 + n1), 2 * (m2 + n2)) != (model.N + m2 + (r == 3), m1 + (r == 2)):
        raise PatternError(
            f"The strings m = ({m1},{m2}), n = ({n1},{n2}) do not solve the (m,n) system (2.46). "
            "Move xi_L towards λ, or lower p or N if rounding has displaced a zero."
        )
    return Pattern(boundary, ones, twos, State(sector, I1, I2))


def _split_boundary(model: Model, zeros: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Set aside the zeros of a boundary at height 1, whose one weight is a factor of D(u)."""
    top = half_height(model.p)
    expected: list[complex] = [LAMBDA + model.xi_L, -model.xi_L] if model.sector[0] == 1 else []
    if top < HORIZON - 1:
        expected += [LAMBDA + model.xi_R + 1j * top, -model.xi_R + 1j * top]
    found = zeros.imag > HORIZON - 2 if top >= HORIZON - 1 else np.zeros(len(zeros), dtype=bool)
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
