"""Plots work in the reader's own Matplotlib style."""

import shutil
import subprocess

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import pyplot as plt
from matplotlib.colors import to_rgb
from matplotlib.text import Text

import tba
from tba import lattice, plot, ring

mpl.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def plots():
    """A call for each kind of plot, with the vacuum, crosses, a field and a bar among them."""
    many = tba.flows(tba.levels((1, 1), 6), [0.5, 2])
    special = tba.State((1, 2), (0,), (0,))
    flow, solution = tba.flow(special, [1, 2]), tba.solve(special, 1)
    D = lattice.spectrum((1, 1), 4, 0.1)[1]
    on_ring = ring.solve(ring.State("++", [-0.5, 0.5]), 5)
    ring_flows = ring.flows(ring.levels(1.1), [20, 30])
    return [
        lambda: plot.flows(many),
        lambda: plot.flows([flow, many[0]]),
        lambda: plot.zeros(many[0]),
        lambda: plot.zeros(D),
        lambda: plot.flows(ring_flows),
        lambda: plot.zeros(ring_flows[3]),
        lambda: plot.zeros(lattice.ring_spectrum(6, 0.05)[3]),
        lambda: plot.counting(on_ring),
        lambda: plot.counting(solution),
        lambda: plot.pseudo_energies(on_ring),
        lambda: plot.pseudo_energies(solution),
    ]


def contrast(a, b):
    """The ratio of the Web Content Accessibility Guidelines, with a gamma of 2.2."""
    a, b = sorted(np.power(to_rgb(c), 2.2) @ (0.2126, 0.7152, 0.0722) + 0.05 for c in (a, b))
    return b / a


def test_every_line_marker_and_word_stands_out_from_a_dark_background(plots):
    """This style also draws no edge round a marker, and a cross or a hollow marker is all edge."""
    with plt.style.context(["dark_background", {"lines.markeredgewidth": 0}]):
        for draw in plots:
            ax = draw()
            for item in *ax.lines, *ax.texts:
                assert contrast(item.get_color(), ax.get_facecolor()) > 3, item
            for line in ax.lines:
                if line.get_linestyle() == "None":
                    assert line.get_markeredgewidth() > 0
                    assert contrast(line.get_markeredgecolor(), ax.get_facecolor()) > 3


def test_large_letters_keep_the_legend_clear_of_the_axis(plots):
    with plt.style.context("seaborn-v0_8-poster"):
        ax = plots[3]()
        ax.figure.draw_without_rendering()
    legend = ax.get_legend().get_window_extent()
    assert legend.y1 <= ax.xaxis.label.get_window_extent().y0
    assert 0 <= legend.x0 < legend.x1 <= ax.figure.bbox.x1


@pytest.mark.parametrize("style", [{"text.usetex": True}, {"font.family": "cmr10"}], ids=str)
def test_in_the_fonts_of_tex_no_letter_is_missing_and_no_bar_turns_into_a_dash(plots, style):
    with mpl.rc_context(style | {"axes.formatter.use_mathtext": True}):
        for draw in plots:
            for text in (item.get_text() for item in draw().findobj(Text)):
                words = "".join(text.split("$")[::2])
                assert text.isascii() and not set(words) & set("|<>_^"), text


def has_matplotlibs_tex():
    if not all(map(shutil.which, ("latex", "dvipng", "kpsewhich"))):
        return False
    return subprocess.run(["kpsewhich", "type1ec.sty"], capture_output=True).returncode == 0


@pytest.mark.skipif(not has_matplotlibs_tex(), reason="needs TeX with dvipng and cm-super")
def test_tex_sets_the_title_of_a_state_with_a_field(plots):
    with mpl.rc_context({"text.usetex": True}):
        title = plots[-1]().title
        assert title.get_window_extent().width > 100
