"""The figures of the derivation."""

import numpy as np

import tba
from tba.book.canvas import GREY, MARKERS, canvas, line, logarithmic
from tba.book.figures.patterns import ONE, eigenvalue
from tba.book.figures.pen import GREEN, dots, write
from tba.constants import LAMBDA
from tba.lattice.factors import Factors
from tba.lattice.zeros import half_height
from tba.plot._rectangle import STYLES
from tba.states import State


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
            logarithmic(axes.yaxis)
            axes.set(xlabel="$x$", ylim=(1e-6, 3), title=f"strip {i}")
        panels[0].set_ylabel("modulus")
        handles = panels[0].get_legend_handles_labels()
        panels[0].figure.legend(*handles, loc="outside lower center", ncols=3)


def scaling_limit() -> None:
    """Show the 1-strings rising with the top edge, and settling at fixed distances below it."""
    state, mR, widths = State((1, 1), (1, 0, 0, 0), (0, 0)), 1, [8, 16, 40, 100, 1000, 10**4]
    solutions = [tba.solve_finite(state, N, mR) for N in widths]
    limit = tba.solve(state, mR)
    caption = (
        f"The scaling limit, for the 1-strings of the level {state} at $mR = {mR}$. On the left, "
        r"the top edge of the rectangle rises like $\frac15\log N$, and carries them with it. On "
        r"the right, the same zeros are measured from that edge, in units of $1/5$. They settle "
        r"at the values $\beta$ of the field theory, which are the thin lines."
    )
    alt = (
        "Left: six zeros climb in parallel with the top edge as N grows. Right: their distances "
        "below that edge level off at constants."
    )
    with canvas("diagram-scaling-limit", caption, alt, None, 3.7, ncols=2) as (fixed, moving):
        top = [half_height(solution.p) for solution in solutions]
        fixed.fill_between(widths, top, color=GREY, alpha=0.1, lw=0)
        moving.fill_between(widths, -3.8, color=GREY, alpha=0.1, lw=0)
        fixed.plot(widths, top, "k", label="top edge")
        moving.plot(widths, np.zeros(len(widths)), "k")
        for i in 0, 1:
            style = line(i) | {"marker": MARKERS[2 * i], "markersize": 3.5, "linewidth": 0.8}
            fixed.plot(widths, [(s.v1, s.v2)[i] for s in solutions], **style)
            fixed.lines[-1].set_label(f"strip {i + 1}")
            moving.plot(widths, [(s.beta1, s.beta2)[i] for s in solutions], **style)
            moving.hlines((limit.beta1, limit.beta2)[i], widths[0], widths[-1], GREY, lw=0.5)
        for axes, title in (fixed, "from the real axis"), (moving, "from the top edge"):
            logarithmic(axes.xaxis)
            axes.set(xlabel="width $N$", title=title)
        fixed.set(ylabel="height $v$", ylim=(0, None))
        moving.set(ylabel=r"$\beta$", ylim=(-3.8, None))
        legend = fixed.get_legend_handles_labels()
        fixed.figure.legend(*legend, loc="outside lower center", ncols=3)


def phase_path() -> None:
    """Show the path along which the phase of t_1 is followed, and that phase."""
    N, p = 12, 0.1
    D = eigenvalue(State((1, 1), (1, 0, 0, 0, 0, 0), (1, 0)), N, p)
    own, ones = (5 * v for v in D.pattern.one_strings)
    twos, top = 5 * D.pattern.two_strings[1].imag, 5 * half_height(p)
    start = min(own[0], ones[0], twos[0]) / 2
    x = np.append(
        start - 0.5j * np.linspace(0, np.pi, 12), np.linspace(start, top, 70) - 0.5j * np.pi
    )
    turns = np.unwrap(np.angle(D.normalized(LAMBDA / 2 + 0.2j * x))) / np.pi
    caption = (
        f"Following the phase of $t_1$, for the level {D.state} at $N = {N}$ and $p = {p}$. The "
        "path starts below the 1-strings of strip 1, where $t_1 > 0$, steps aside to "
        r"$\operatorname{Im} x = -\pi/2$, and climbs to the top edge. Beside each 1-string of the "
        "*other* strip $t_1 = -1$ exactly, and beside each of its 2-strings very nearly. The phase "
        r"gains $2\pi$ from one such point to the next. The top of the path is the last of them, "
        rf"with the phase $(m_1 + 1)\pi = {turns[-1]:.0f}\pi$."
    )
    alt = (
        "Left: a path leaves the centre line of strip 1 sideways and climbs past six 1-strings to "
        "the top edge. Right: the phase along it is an odd multiple of pi at each of the three "
        "strings of strip 2, and seven pi at the top."
    )
    with canvas("diagram-phase-path", caption, alt, None, 4, ncols=2, sharey=True) as panels:
        plane, phase = panels
        plane.axvspan(-np.pi, np.pi, color=GREY, alpha=0.1, lw=0)
        plane.axvline(0, color=GREY, lw=0.4)
        plane.plot(x.imag, x.real, color=GREEN, lw=2)
        phase.plot(turns, x.real, color=GREEN, lw=2)
        for axes, across in (plane, x.imag), (phase, turns):
            dots(axes, [(across[0], start)], color=GREEN, marker="D", markersize=4.5)
            dots(axes, [(across[-1], top)], color=GREEN, marker="^", markersize=7)
            axes.axhline(top, color="black", lw=1.2)
        write(plane, 0.3, start, "start", color=GREEN, ha="right")
        dots(plane, [(0, v) for v in own], **ONE)
        for heights, kind in (ones, "1-string"), (twos, "2-string"):
            for height in heights:
                for axes in panels:
                    axes.axhline(height, color=GREY, lw=0.7, ls=":")
                dots(phase, [(np.interp(height, x.real, turns), height)], **STYLES[kind])
                write(phase, 7.6, height, kind, color=STYLES[kind]["color"], ha="left")
        write(phase, 7.6, max(ones) + 0.5, "strip 2:", ha="left")
        plane.set(xlim=(np.pi, -np.pi), ylim=(0, top), title="the path in strip 1")
        plane.set(xlabel=r"$\mathrm{Im}\,x$", ylabel=r"$\mathrm{Re}\,x$")
        plane.set_xticks(np.pi * np.array([1, 0, -0.5, -1]), ["π", "0", "−π/2", "−π"])
        plane.set_yticks([0, top], ["0", "$P/2$"])
        phase.set(xlabel=r"$\arg t_1\,/\,\pi$", xlim=(-1.2, 7.4), xticks=[0, 1, 3, 5, 7])
        phase.set_title("the phase along it")
        phase.grid(axis="x", color=GREY, lw=0.3)
