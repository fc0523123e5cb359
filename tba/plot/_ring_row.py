"""Draw the zeros of an eigenvalue of the periodic row, against their rapidity."""

import numpy as np
from matplotlib.axes import Axes

from tba._types import Array
from tba.constants import LAMBDA
from tba.lattice import RingEigenvalue
from tba.plot import _rectangle


def kinds(T: RingEigenvalue) -> dict[str, Array]:
    """Sort the zeros for drawing, each as Re u + iθ. A 1-string is on a strip's centre line."""
    u = T.zeros
    points = u.real + 1j * (5 * u.imag - _half_period(T))
    centre = abs(np.sin(2 * u.real - LAMBDA)) < 1e-4
    return {"1-string": points[centre], "2-string": points[~centre]}


def zeros(axes: Axes, T: RingEigenvalue, groups: dict[str, Array]) -> None:
    """Draw one period. Its bottom is the real axis of u, and its top is the same line again."""
    _rectangle.strips(axes)
    _rectangle.mark(axes, groups)
    axes.set(ylabel=r"rapidity $\theta$", ylim=(-_half_period(T), _half_period(T)))
    kind = "Ramond, " * T.ramond
    axes.set_title(f"Gap {T.gap:.3f}, spin {T.spin}, {kind}$N$ = {T.N}, $t$ = {T.t:.3g}", pad=24)


def _half_period(T: RingEigenvalue) -> float:
    """Return log(4N/mR)."""
    return float(-5 / 4 * np.log(T.t))
