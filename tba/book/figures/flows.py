"""The captions and data of the flows, for the chapters on the sectors."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tba._types import Array
from tba.book import paper
from tba.book.canvas import GREY, legend_below, line, logarithmic, publish
from tba.constants import LAMBDA
from tba.continuum.flow import Flow
from tba.continuum.paper import infrared
from tba.plot._curves import against_mR
from tba.plot._style import bundle
from tba.states import CENTRAL_CHARGE, conformal_weight, label


def energy_rows(flows: Sequence[Flow]) -> list[dict[str, Any]]:
    """Return the data of a figure of flows."""
    rows = []
    for flow in flows:
        s = flow.state
        level = {"sector": label(s.sector), "state": str(s), "m1": s.m1, "n": s.n}
        points = np.column_stack([flow.mR, flow.RE, flow.normalized]).tolist()
        rows += [level | {"mR": mR, "RE": RE, "normalized": value} for mR, RE, value in points]
    return rows


def label_kinks(axes: Axes, flows: Sequence[Flow]) -> bool:
    """Name the infrared ends in the margin, if the flows get that far. Return whether they do."""
    ends = [(flow.state.m1, flow.normalized[flow.mR.argmax()]) for flow in flows]
    arrived = flows[0].mR.max() > 10 and all(abs(energy - m1) < 0.5 for m1, energy in ends)
    for m1 in dict(ends) if arrived else ():
        axes.update_datalim([(1, m1)], updatex=False)
        _note(axes, f"$m_1$ = {m1}", (1, m1), (4, 0), va="center")
    axes.autoscale_view()
    return arrived


def _label_towers(axes: Axes, flows: Sequence[Flow]) -> bool:
    """Name the ultraviolet ends if the curves are flat there, and return whether they are."""
    lowest = float(conformal_weight(flows[0].state.sector) - CENTRAL_CHARGE / 24)
    order = flows[0].mR.argsort()
    x = np.log(flows[0].mR[order])
    under = x[0] + np.ptp(x) * np.array([0, 0.3])
    drifts = [np.interp(under, x, f.normalized[order]) - lowest - f.state.n for f in flows]
    if flows[0].mR.min() > 0.1 or np.abs(drifts).max() > 0.4:
        return False
    towers = Counter(flow.state.n for flow in flows)
    energies = lowest + np.array(list(towers))
    axes.plot(0 * energies + 0.008, energies, "k_", ms=7, transform=axes.get_yaxis_transform())
    axes.update_datalim([(1, energies.min() - 0.1), (1, energies.max() + 0.2)], updatex=False)
    axes.autoscale_view()
    for n, count in towers.items():
        if n % (1 + max(towers) // 26) == 0:
            text = f"n = {n}" + (f",  {count} levels" if count > 1 else "")
            _note(axes, text, (0.02, lowest + n), (0, 3.5), color=GREY, in_layout=False)
    return True


def _note(axes: Axes, text: str, place: Any, offset: Any, **style: Any) -> None:
    where: Any = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
    axes.annotate(text, place, offset, annotation_clip=False, **where, **style)


def sector(ax: Axes, flows: Sequence[Flow]) -> None:
    """Finish `plot.flows` of one sector as Figure 5, 7 or 8, or in their form if it has none."""
    name, top = flows[0].state.sector, max(flow.state.n for flow in flows)
    file, caption = f"flows-{name[0]}{name[1]}", ""
    if name in paper.SECTORS:
        number = paper.printed(name)["figure"]
        file, caption = f"figure-{number}", f"**Figure {number}.** "
    levels = f"The {len(flows)} levels" if len(flows) > 1 else "The one level"
    field = rf", for $\xi_R = {flows[0].xi_R / LAMBDA:.4g}\lambda$" * (name[1] == 2)
    caption += f"{levels} of sector {label(name)} up to $n = {top}${field}."
    if _label_towers(ax, flows):
        caption += (
            r" Each tick on the left is a conformal energy $\Delta + n - c/24$ with "
            rf"$\Delta = {conformal_weight(name)}$, and says how many levels start there if "
            "several do."
        )
    if label_kinks(ax, flows):
        caption += " The labels on the right are the numbers of kinks."
    alt = (
        f"Normalized energies of sector {label(name)} against log mR. Degenerate conformal levels "
        "split near mR = 1 and regroup by their number of kinks."
    )
    ax.set_title("")
    ax.locator_params("y", integer=True)
    publish(ax, file, caption, alt, energy_rows(flows), min(6.4, 3.6 + 0.17 * top))


def _zero_rows(flow: Flow, **more: tuple[Array, Array]) -> list[dict[str, Any]]:
    columns = {"beta": (flow.beta1, flow.beta2), **more}
    return [
        {"state": str(flow.state), "strip": i + 1, "j": j + 1, "mR": mR}
        | {name: values[i][row, j] for name, values in columns.items()}
        for i in (0, 1)
        for j in range(columns["beta"][i].shape[1])
        for row, mR in enumerate(flow.mR)
    ] or [{"state": str(flow.state)}]


def zeros(ax: Axes, flow: Flow) -> None:
    """Finish `plot.zeros` of a flow as Figure 6."""
    state, x = flow.state, flow.mR
    at_rest = np.tile(infrared.limiting_zeros(state), (len(x), 1))
    limits = infrared.kink_zeros(state, flow.mR), at_rest
    caption = f"**Figure 6.** The level {state} has no zeros."
    if state.m1:
        caption = (
            f"**Figure 6.** The zeros of the level {state}. The lower panel shows the same curves "
            "on a logarithmic scale. Thin grey lines are the infrared forms: (3.35) for strip 1 "
            "and (3.37) for strip 2."
        )
    alt = (
        "Zeros against log mR. All move in parallel at small mR; at large mR those of strip 1 "
        "tend to zero like 1/mR and those of strip 2 to constants."
    )
    ax.set_title("")
    if state.m1:
        panels = ax.figure.add_gridspec(2)
        ax.set_subplotspec(panels[0])
        below = ax.figure.add_subplot(panels[1])
        against_mR(below, r"$-\beta$")
        logarithmic(below.yaxis)
        forms = [(x, np.where(form > -6, form, np.nan)) for form in np.hstack(limits).T]
        thin: Any = {"color": GREY, "linewidth": 0.5, "zorder": 1, "marker": ""}
        bundle(ax, forms, **thin)
        for i, beta in enumerate((flow.beta1, flow.beta2)):
            bundle(below, [(x, -zero) for zero in beta.T], label=f"strip {i + 1}", **line(i))
        bundle(below, [(x, -form) for x, form in forms], label="infrared form", **thin)
        ax.legend().remove()
        ax.set_xlabel("")
        legend_below(below)
    publish(ax, "figure-6", caption, alt, _zero_rows(flow, infrared=limits), 5.6 if state.m1 else 3)
