"""The look that all plots share. It is set on each Axes, never globally.

The reader's own style decides the background and the fonts. So black, white and grey come from
`ink`, `paper` and `faint`, Greek letters stand between dollar signs, and a label is `typeset`.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import ScaledTranslation

from tba.errors import InputError

#: Okabe and Ito's palette. Colour is always backed by a dash pattern, a marker or a label.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", (0, (5, 1.5)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1)), (0, (9, 2)), (0, (3, 1, 1, 1)))
MARKERS = "os^Dv<"
GREY = "#666666"

#: In inches. Shown 350 pixels wide on a phone, a point of this figure is about a pixel.
WIDTH = 5.0


def line(index: int) -> dict[str, Any]:
    """Return the colour and dash pattern of the index-th kind of curve."""
    return {"color": COLOURS[index % 6], "linestyle": DASHES[index % 6]}


def by_kinks(m1: int, step: int = 2, *, none: str = "#000000") -> dict[str, Any]:
    """Return the style of the levels with m1 kinks. In one sector m1 goes in steps of two."""
    return line((m1 - 1) // step) if m1 else {"color": none, "linestyle": "-"}


def dots(axes: Axes, strip: int, *, filled: bool) -> dict[str, Any]:
    """Return the style of the markers of strip 1 or 2."""
    colour, marker = COLOURS[strip - 1], MARKERS[strip - 1]
    shape = {"marker": marker, "linestyle": "", "markersize": 4.5, "markeredgewidth": 1}
    face = colour if filled else paper(axes)
    return shape | {"color": colour, "markeredgecolor": colour, "markerfacecolor": face}


def paper(axes: Axes) -> Any:
    """Return the colour behind a plot. If all is transparent, the opposite of its lettering."""
    for colour in axes.get_facecolor(), axes.figure.get_facecolor():
        if to_rgba(colour)[3] > 0.5:
            return colour
    return "#ffffff" if _dark(axes.xaxis.label.get_color()) else "#000000"


def ink(axes: Axes) -> str:
    """Return black, or white on a dark background."""
    return "#ffffff" if _dark(paper(axes)) else "#000000"


def faint(axes: Axes) -> str:
    """Return a grey that can be read on the background."""
    return "#aaaaaa" if _dark(paper(axes)) else GREY


def _dark(colour: Any) -> bool:
    return bool(np.dot(to_rgba(colour)[:3], (0.3, 0.59, 0.11)) < 0.5)


def typeset(label: object) -> str:
    """Write the label of a state. TeX's text fonts have a dash in the place of its bar."""
    in_tex_font = rcParams["text.usetex"] or FontProperties().get_name().startswith("cm")
    return str(label).replace("|", "$|$") if in_tex_font else str(label)


@contextmanager
def drawing(ax: Axes | None, height: float) -> Iterator[Axes]:
    """Yield the Axes to draw on, and then give it a legend."""
    if ax is None:
        from matplotlib import pyplot  # a caller who brings an Axes may want no backend

        scale = _scale()
        axes = pyplot.subplots(figsize=(scale * WIDTH, scale * height), layout="constrained")[1]
        axes.spines[["top", "right"]].set_visible(False)
        yield axes
        legend_below(axes)
    elif isinstance(ax, Axes):
        yield ax
        if ax.get_legend_handles_labels()[0]:
            ax.legend(loc="best", handlelength=2.6)
    else:
        raise InputError(
            f"ax must be one Matplotlib Axes, but it is of type {type(ax).__name__}. Pass the "
            "second result of plt.subplots(), or one entry of it if it is an array."
        )


def legend_below(axes: Axes) -> None:
    """Put the legend under the axis label, where it can hide no curve."""
    handles, labels = axes.get_legend_handles_labels()
    if labels:
        # The widths of the entries, in letters. A row has room for 56 of up to 11 points.
        room = min(56, 56 * 11 / _points("legend.fontsize") * _scale())
        keys = [6 if getattr(handle, "get_linestyle", str)() != "None" else 3 for handle in handles]
        widths = np.add(keys, [len(re.sub(r"\\[a-zA-Z]+|[$_{}^]", "", text)) for text in labels])
        columns = max(
            count
            for count in range(1, len(labels) + 1)
            if count == 1 or sum(part.max() for part in np.array_split(widths, count)) <= room
        )
        rows = -(-len(labels) // columns)
        drop = max(0.45, (_points("xtick.labelsize") + _points("axes.labelsize")) / 48)  # inches
        axes.legend(
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=axes.transAxes
            + ScaledTranslation(0, -drop, axes.figure.dpi_scale_trans),
            ncols=-(-len(labels) // rows),
            frameon=False,
            handlelength=2.4 if max(keys) == 6 else 0.8,
            handletextpad=0.5,
            columnspacing=1.1,
        )


def _scale() -> float:
    """Return how much a new figure grows, to hold the large letters of a style for posters."""
    return max(1, _points("axes.labelsize") / 12)


def _points(setting: Any) -> float:
    return FontProperties(size=rcParams[setting]).get_size_in_points()


def bundle(axes: Axes, curves: Iterable[tuple[Any, Any]], **style: Any) -> None:
    """Draw curves of one style as a single broken line, which is far quicker than many lines."""
    pieces = [np.column_stack(curve)[np.argsort(curve[0])] for curve in curves]
    if pieces:
        points = np.vstack([part for piece in pieces for part in (piece, [[np.nan, np.nan]])])
        lonely = any(np.ptp(piece[:, 0]) == 0 for piece in pieces)
        style.setdefault("marker", "o" if lonely else "")
        axes.plot(*points[:-1].T, **style)


class _Decades(LogLocator):
    """Ticks at a few powers of ten, or at round numbers if the axis spans too few of those."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        if max(vmin, vmax) < 9.99 * min(vmin, vmax):
            return [tick for tick in MaxNLocator(3).tick_values(vmin, vmax) if tick > 0]
        ticks = np.asarray(super().tick_values(vmin, vmax))
        shown = (ticks >= 0.999 * min(vmin, vmax)) & (ticks <= 1.001 * max(vmin, vmax))
        return ticks if shown.sum() > 1 else LogLocator(subs=(1, 3)).tick_values(vmin, vmax)


def _power(value: float, position: object = None) -> str:
    digits, exponent = f"{value:.11e}".split("e")
    digits = digits.rstrip("0").rstrip(".")
    if digits != "1" and -4 < int(exponent) < 6:
        return f"{value:.12g}"
    factor = "" if digits == "1" else digits + r"{\times}"
    return {"10^{0}": "1", "10^{1}": "10"}.get(
        text := f"{factor}10^{{{int(exponent)}}}", f"${text}$"
    )


def logarithmic(axis: Axis) -> None:
    """Make an axis logarithmic, with few enough ticks to stay legible over any range."""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})  # type: ignore[attr-defined]
    axis.set_major_locator(_Decades(numticks=9))
    axis.set_major_formatter(_power)
    axis.set_minor_locator(NullLocator())


def at_least(axes: Axes, span: float) -> None:
    """Widen the vertical range, so that a level which hardly moves looks flat."""
    low, high = axes.dataLim.intervaly
    if high - low < span:
        middle, x = (low + high) / 2, axes.dataLim.x0
        axes.update_datalim([(x, middle - span / 2), (x, middle + span / 2)], updatex=False)
        axes.autoscale_view()


def note(axes: Axes, text: str) -> None:
    """Say in the middle of a plot why it is empty."""
    axes.text(0.5, 0.5, text, ha="center", va="center", color=faint(axes), transform=axes.transAxes)
