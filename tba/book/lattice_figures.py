"""Figures of the lattice model."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.patches import Circle

from tba.book.canvas import COLOURS, GREY, MARKERS, canvas, line
from tba.constants import HEIGHTS, LAMBDA
from tba.continuum.arithmetic import Array
from tba.lattice import Eigenvalue
from tba.lattice.factors import Factors
from tba.lattice.zeros import half_height
from tba.states import Sector, State, label

Curve = tuple[Sequence[float], Sequence[float]]


def graphs(heights: Array, particles: Array) -> None:
    """Draw Figure 1 from two adjacency matrices."""
    panels = (("A4", heights, list(HEIGHTS)), ("T2", particles, [1, 0]))
    data = [
        {"graph": name, "from": nodes[a], "to": nodes[b]}
        for name, matrix, nodes in panels
        for a, b in np.argwhere(np.triu(matrix))
    ]
    caption = (
        "**Figure 1.** Which values may be neighbours: the heights $a$ on the left, and the "
        r"occupation numbers $\mu$ on the right. Filled nodes are the occupied sites."
    )
    alt = "A chain of four nodes, and a graph of two nodes with a loop on the empty one."
    with canvas("figure-1", caption, alt, data, 1.5, ncols=2, width_ratios=(4, 2.7)) as both:
        for axes, (name, matrix, nodes) in zip(both, panels, strict=True):
            for a, b in np.argwhere(np.triu(matrix)):
                if a == b:
                    axes.add_patch(Circle((a + 0.3, 0), 0.3, fill=False, lw=1.3))
                axes.plot([a, b], [0, 0], "k")
            for place, node in enumerate(nodes):
                fill = COLOURS[0] if node in (1, 4) else "white"
                axes.plot(place, 0, "o", ms=13, mfc=fill, mec="k")
                axes.text(place, -0.45, node, ha="center")
            axes.set_title(f"${name[0]}_{name[1]}$")
            axes.set(xlim=(-0.5, 3.5 if name == "A4" else 2.2), ylim=(-0.5, 0.4), aspect=1)
            axes.axis("off")


def phase_diagram(solvable: Mapping[float, tuple[float, float]], ising: Curve) -> None:
    """Draw Figure 2 from (z, L) at each t, and from the L and z of the Ising line."""
    t, (z, L) = np.array(list(solvable)), np.transpose(list(solvable.values()))
    data: list[dict[str, Any]] = [
        {"curve": "solvable", "t": a, "z": b, "L": c} for a, b, c in zip(t, z, L, strict=True)
    ]
    data += [{"curve": "Ising", "z": b, "L": a} for a, b in zip(*ising, strict=True)]
    caption = (
        "**Figure 2.** Above, the phases of hard squares with fugacity $z$ and attraction $L$. The "
        "solvable curve and the tricritical point $T$ come from the face weights, and the Ising "
        "line from transfer matrices on narrow rings. Below, the renormalization group flows out "
        "of $T$, with the central charge of each fixed point."
    )
    alt = (
        "Phase diagram: an Ising line and a first-order line meet tangentially at T and separate "
        "fluid from solid. Beneath it, arrows run from c = 7/10 to c = 1/2 and to c = 0."
    )
    with canvas("figure-2", caption, alt, data, 5.4, nrows=2, height_ratios=(4, 1)) as (axes, rg):
        axes.plot(*ising, color=COLOURS[0], label="Ising line")
        axes.plot(L[t >= 0], z[t >= 0], color=COLOURS[1], lw=3.2, label="first order: Regime III")
        axes.plot(L[t <= 0], z[t <= 0], "--", color=COLOURS[2], label="continuation: Regime IV")
        axes.plot(*solvable[0][::-1], "ko")
        axes.annotate("$T$", solvable[0][::-1], (6, 6), textcoords="offset points")
        axes.text(0.15, 0.25, "fluid", transform=axes.transAxes, color=GREY)
        axes.text(0.62, 0.5, "square-ordered solid", transform=axes.transAxes, color=GREY)
        axes.set(xlabel="attraction $L$", ylabel="fugacity $z$", yscale="log")
        axes.set(xlim=(0, 3), ylim=(2e-3, 20))
        axes.legend(loc="upper right")
        fixed_points = ("critical Ising", "1/2"), ("tricritical", "7/10"), ("trivial", "0")
        for place, (name, c) in enumerate(fixed_points, start=-1):
            rg.plot(place, 0, "ko")
            rg.text(place, -0.25, f"{name}\n$c = {c}$", ha="center", va="top")
        for end, text, colour in ((-1, "massless, $t < 0$", 2), (1, "massive, $t > 0$", 1)):
            arrow = {"arrowstyle": "-|>", "color": COLOURS[colour], "lw": 1.5, "shrinkB": 5}
            rg.annotate("", (end, 0), (0, 0), arrowprops=arrow, zorder=0)
            rg.text(end / 2, 0.2, text, ha="center")
        rg.set(xlim=(-1.3, 1.3), ylim=(-1.1, 0.7))
        rg.axis("off")


def zeros(name: str, caption: str, panels: Mapping[str, Eigenvalue], p: float) -> None:
    """Draw the zeros of eigenvalues in the period rectangle, one panel for each title."""
    kinds = {title: _kinds(D) for title, D in panels.items()}
    data = [
        {"panel": title.replace("$", ""), "kind": kind, "Re_u": u.real, "Im_u": u.imag}
        for title, groups in kinds.items()
        for kind, points in groups.items()
        for u in points
    ]
    top = min(half_height(p), 1.2 * max(abs(row["Im_u"]) for row in data))
    alt = (
        "Zeros in the complex u-plane, mirrored in the real axis. Single zeros lie on the centre "
        "lines of two shaded strips, and pairs lie on their edges."
    )
    layout: Any = {"ncols": len(panels), "sharey": True, "squeeze": False}
    with canvas(name, caption, alt, data, 5.2 if len(panels) == 1 else 4.2, **layout) as (row,):
        for axes, (title, groups) in zip(row, kinds.items(), strict=True):
            for left in (-0.5, 2):
                axes.axvspan(left, left + 2, color=GREY, alpha=0.1, lw=0)
                axes.axvline(left + 1, color=GREY, lw=0.4)
            axes.axhline(0, color=GREY, lw=0.4)
            for (kind, points), style in zip(groups.items(), _ZERO_STYLES, strict=True):
                axes.plot(points.real / LAMBDA, points.imag, label=kind, clip_on=False, **style)
            axes.set(xlabel=r"$\mathrm{Re}\, u / \lambda$", xlim=(-0.75, 4.5), ylim=(-top, top))
            axes.set_xticks([-0.5, 0.5, 1.5, 2, 3, 4], ["−½", "½", "3/2", "2", "3", "4"])
            axes.set_title(title, pad=10)
        row[0].set_ylabel(r"$\mathrm{Im}\, u$")
        row[0].figure.legend(
            *row[0].get_legend_handles_labels(), loc="outside lower center", ncols=3
        )


_ZERO_STYLES: tuple[dict[str, Any], ...] = (
    {"ls": "", "marker": "o", "color": COLOURS[0]},
    {"ls": "", "marker": "s", "color": COLOURS[1], "mfc": "none"},
    {"ls": "", "marker": "x", "color": "k"},
)


def _kinds(D: Eigenvalue) -> dict[str, Array]:
    """Sort the zeros for drawing. This needs no label, so it serves a failed pattern too."""
    u = D.zeros
    edge = np.isclose(u.imag, 0, atol=1e-6) | ~np.isclose(u.imag[:, None], -u.imag).any(axis=1)
    centre = np.isclose(np.cos(2 * u.real - LAMBDA) ** 2, 1, rtol=0, atol=1e-10)
    return {
        "1-string": u[centre & ~edge],
        "2-string": u[~centre & ~edge],
        "boundary or real": u[edge],
    }


def factors(F: Factors) -> None:
    """Draw the moduli of f, g and l along each strip, from the real axis to the top edge."""
    x = F.period * (np.arange(150) + 0.5) / 300
    curves = {(i, name): abs(getattr(F, name)(i, x)) for i in (1, 2) for name in "fgl"}
    data = [
        {"strip": i, "factor": name, "x": at, "modulus": value}
        for (i, name), values in curves.items()
        for at, value in zip(x, values, strict=True)
    ]
    caption = (
        f"The three factors of the eigenvalue {F.D.state}, from the real axis up to the top edge. "
        "Only $l$ depends on the level. Its dips are the 1-strings, marked by grey lines."
    )
    alt = "In each strip f and g are smooth, and l dips to zero once at each 1-string."
    with canvas("factors", caption, alt, data, 3.4, ncols=2, sharey=True) as panels:
        for i, axes in enumerate(panels, start=1):
            for v in F.D.pattern.one_strings[i - 1]:
                axes.axvline(5 * v, color=GREY, lw=0.4)
            for style, name in enumerate("lgf"):
                axes.plot(x, curves[i, name], label=f"$|{name}|$", **line(style))
            axes.set(xlabel="$x$", yscale="log", ylim=(1e-6, 3), title=f"strip {i}")
        panels[0].set_ylabel("modulus")
        panels[1].legend(loc="center left", bbox_to_anchor=(1, 0.5))


def continuum_limit(
    points: Mapping[State, Curve], curves: Mapping[State, Curve], limits: Mapping[State, float]
) -> None:
    """Draw gaps from exact diagonalisation, from eq. (3.15), and in the continuum, against N."""
    sectors: list[Sector] = list(dict.fromkeys(state.sector for state in curves))
    sources = {
        "diagonalisation": points,
        "finite-N equations": curves,
        "continuum": {state: ([np.inf], [gap]) for state, gap in limits.items()},
    }
    data = [
        {"sector": label(state.sector), "state": str(state), "source": source, "N": N, "gap": gap}
        for source, results in sources.items()
        for state, curve in results.items()
        for N, gap in zip(*curve, strict=True)
    ]
    caption = (
        "From the lattice to the field theory, at fixed $mR$. Markers are gaps above each sector's "
        "lowest level from exact diagonalisation, labelled by their zeros. Curves solve (3.15), "
        "and the thin grey lines are the continuum gaps. Nothing is fitted."
    )
    alt = "In each sector, points at small N lie on curves that level off at the continuum gaps."
    with canvas("lattice-to-continuum", caption, alt, data, 7.6, nrows=3, sharex=True) as panels:
        for axes, sector in zip(panels, sectors, strict=True):
            for i, state in enumerate(state for state in curves if state.sector == sector):
                axes.axhline(limits[state], color=GREY, lw=0.5)
                axes.plot(*curves[state], **line(i))
                axes.plot(*points[state], MARKERS[i], color=COLOURS[i], mfc="white", ms=4.5)
                where = {"xycoords": ("axes fraction", "data"), "va": "center", "fontsize": 9.5}
                axes.annotate(str(state), (1.01, limits[state]), **where)
            axes.set(xscale="log", ylabel=r"gap in $RE$")
            axes.margins(x=0.02, y=0.1)
            axes.set_title(f"sector {label(sector)}", loc="left")
        panels[-1].set_xlabel("lattice width $N$")
