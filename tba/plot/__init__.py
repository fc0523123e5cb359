"""Plots of flows, zeros and pseudo-energies.

Each function draws on the Matplotlib Axes `ax`, or on a new figure, and returns the Axes. They
follow your Matplotlib style, and change none of its settings. In a script, follow one with
``plt.show()`` or ``ax.figure.savefig("name.pdf")``.
"""

from collections.abc import Iterable
from types import UnionType

from matplotlib.axes import Axes

from tba import Flow, Solution
from tba.errors import InputError
from tba.lattice import Eigenvalue, RingEigenvalue
from tba.plot import _curves, _rectangle, _ring_row
from tba.plot._style import drawing

__all__ = ["flows", "pseudo_energies", "zeros"]


def flows(flows: Flow | Iterable[Flow], ax: Axes | None = None) -> Axes:
    """Plot the normalized energies (4.1) against mR, on a logarithmic axis.

    Parameters
    ----------
    flows
        What :func:`tba.flow` or :func:`tba.flows` returns. The legend names up to six levels one
        by one, and groups more by their number of kinks.
    ax
        Where to draw. By default, on a new figure.
    """
    wanted = "plot.flows takes the result of tba.flow(state, mR) or tba.flows(states, mR)"
    several = isinstance(flows, Iterable) and not isinstance(flows, str)
    listed: list[Flow] = list(flows) if several else [flows]  # type: ignore[arg-type, list-item]
    if not listed:
        raise InputError(f"{wanted}, but the list is empty. Raise n_max, or name a level.")
    for flow in listed:
        _require(flow, Flow, wanted)
    with drawing(ax, 4.2) as axes:
        _curves.energies(axes, listed)
    return axes


def zeros(x: Eigenvalue | RingEigenvalue | Flow, ax: Axes | None = None) -> Axes:
    """Plot the zeros of a lattice eigenvalue in the u-plane, or those of a flow against mR.

    Parameters
    ----------
    x
        One eigenvalue from :func:`tba.lattice.spectrum`, with a label or without, or from
        :func:`tba.lattice.ring_spectrum`; or one :class:`tba.Flow`.
        A zero at infinity is not drawn, and a special zero of a flow is drawn
        as its real and imaginary parts.
    ax
        Where to draw. By default, on a new figure.
    """
    wanted = "plot.zeros takes one eigenvalue, such as lattice.spectrum(...)[0], or one tba.flow"
    _require(x, Eigenvalue | RingEigenvalue | Flow, wanted)
    if isinstance(x, Flow):
        with drawing(ax, 3.8) as axes:
            _curves.zeros(axes, x)
    elif isinstance(x, RingEigenvalue):
        kinds = _ring_row.kinds(x)
        with drawing(ax, 4.8) as axes:
            _ring_row.zeros(axes, x, kinds)
    else:
        kinds = _rectangle.kinds(x)
        with drawing(ax, 4.8) as axes:
            _rectangle.zeros(axes, x, kinds)
    return axes


def pseudo_energies(solution: Solution, ax: Axes | None = None) -> Axes:
    """Plot exp(−ε_1) and exp(−ε_2) against the rapidity, and mark their zeros.

    These are real, whereas ε itself gains iπ at each zero. If they vary over many decades between
    their zeros, the vertical scale is logarithmic on both sides of zero.

    Parameters
    ----------
    solution
        What :func:`tba.solve` returns.
    ax
        Where to draw. By default, on a new figure.
    """
    _require(solution, Solution, "plot.pseudo_energies takes the result of tba.solve(state, mR)")
    with drawing(ax, 3.8) as axes:
        _curves.pseudo_energies(axes, solution)
    return axes


def _require(value: object, kind: type | UnionType, wanted: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{wanted}, but got an object of type {type(value).__name__}.")
    if isinstance(value, Flow) and not value.mR.size:
        raise InputError(f"The flow of {value.state} has no values of mR. Give it at least one.")
