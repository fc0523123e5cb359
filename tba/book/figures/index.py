"""The first figure of the front page."""

from collections.abc import Sequence

from tba import plot
from tba.book.canvas import GREY, canvas
from tba.book.figures.flows import energy_rows, label_kinks
from tba.continuum.flow import Flow
from tba.states import label


def overview(flows: Sequence[Flow]) -> None:
    """Draw the front page's picture."""
    caption = (
        f"The {len(flows)} lowest levels of sector {label(flows[0].state.sector)}. A narrow strip "
        "(left) has the evenly spaced spectrum of a conformal field theory. In a wide one (right) "
        "each level has become a state of $m_1$ kinks."
    )
    alt = (
        "Energy levels start at whole numbers on the left and merge into a few lines on the right."
    )
    with canvas("overview", caption, alt, energy_rows(flows), 3.6) as axes:
        plot.flows(flows, axes).set_title("")
        axes.legend().remove()
        label_kinks(axes, flows)
        axes.set_title("conformal tower", loc="left", color=GREY)
        axes.set_title("massive kinks", loc="right", color=GREY)
