"""The style of the figures, and how one is shown."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from tba.book import records

#: Okabe and Ito's palette. Colour is always backed by a dash pattern, a marker or a label.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", (0, (5, 1.5)), (0, (6, 1.5, 1, 1.5)), (0, (1, 1)), (0, (9, 2)), (0, (3, 1, 1, 1)))
MARKERS = "os^Dv<"
GREY = "#666666"

STYLE: Any = {
    "font.size": 10.5,
    "axes.titlesize": 10.5,
    "legend.fontsize": 9.5,
    "legend.frameon": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 5,
    "svg.hashsalt": "tba",  # with no date in the metadata, two builds give the same bytes
    "pdf.fonttype": 42,
}


def line(index: int) -> dict[str, Any]:
    """Return the colour and dash pattern of the index-th kind of curve."""
    return {"color": COLOURS[index % 6], "linestyle": DASHES[index % 6]}


def by_kinks(m1: int) -> dict[str, Any]:
    """Return the style of the levels with m1 kinks. The vacuum is black."""
    return line((m1 - 1) // 2) if m1 else {"color": "#000000", "linestyle": "-"}


@contextmanager
def canvas(
    name: str, caption: str, alt: str, data: records.Rows, height: float = 3.8, **layout: Any
) -> Iterator[Any]:
    """Yield axes to draw on, then show the figure with its caption and its data."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(STYLE)
        figure = Figure(figsize=(6.4, height), layout="constrained")
        yield figure.subplots(**layout)
        png = _save(figure, "png", dpi=110)
        figure.set_layout_engine("none")
        files = records.pack(
            svg=_save(figure, "svg", transparent=True, metadata={"Date": None}),
            pdf=_save(figure, "pdf", metadata={"CreationDate": None}),
            csv=records.to_csv(data),
        )
    record = {"kind": "figure", "name": name, "caption": caption, "alt": alt, "files": files}
    records.show(record, {"image/png": records.pack(png=png)["png"], "text/plain": alt})
    records.show({"kind": "caption"}, records.markdown(caption))


def _save(figure: Figure, suffix: str, **options: Any) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=suffix, **options)
    return buffer.getvalue()
