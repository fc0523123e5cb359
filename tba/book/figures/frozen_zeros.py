"""Figures of the chapter on frozen zeros."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.ticker import MultipleLocator

from tba._types import Array
from tba.book.canvas import GREY, canvas, line, logarithmic
from tba.constants import LAMBDA
from tba.lattice import Eigenvalue
from tba.lattice.zeros import half_height
from tba.states import label


def slot_zero(levels: Mapping[str, Mapping[float, Eigenvalue]]) -> None:
    """Draw the zeros of slot 0 against the nome, given a title and an eigenvalue at each p."""
    tracks = {title: _track(found) for title, found in levels.items()}
    data = [
        {"slot": title, "p": p, "zero": i + 1, "distance_from_centre": b.imag, "depth": b.real}
        for title, track in tracks.items()
        for p, zeros in zip(levels[title], track, strict=True)
        for i, b in enumerate(zeros)
    ]
    caption = (
        "The zeros of slot 0 as the nome falls, from left to right. Above is their distance from "
        "the centre line of strip 2, whose edge is the grey line. Below is their depth under the "
        "top edge of the rectangle. A filled slot has one zero, which slides along the top edge "
        "and then turns down the centre line. An empty slot has two, drawn solid and dashed. They "
        "meet on the top edge, leave it as a 2-string, meet again on the centre line, and part."
    )
    alt = (
        "For a filled slot, the distance from the centre falls to zero and then the depth grows. "
        "For an empty slot, two distances merge and fall to zero, and then the depth splits in two."
    )
    layout: Any = {"nrows": 2, "ncols": len(levels), "sharex": True, "sharey": "row"}
    with canvas("slot-zero", caption, alt, data, 4.2, **layout) as grid:
        for (upper, lower), (title, track) in zip(grid.T, tracks.items(), strict=True):
            nomes, state = list(levels[title]), next(iter(levels[title].values())).state
            upper.axhline(1, color=GREY, lw=0.5)
            for i, b in enumerate(track.T):
                upper.plot(nomes, b.imag, **line(i))
                lower.plot(nomes, b.real, **line(i))
            upper.set_title(f"{title}: {state} of {label(state.sector)}")
            logarithmic(lower.xaxis)
            lower.set(xlabel="nome $p$", xlim=(max(nomes), min(nomes)))
        grid[0, 0].yaxis.set_major_locator(MultipleLocator(0.5))
        grid[0, 0].set_ylabel(r"$\mathrm{Re}\,u/\lambda - 3$")
        grid[1, 0].set_ylabel(r"$\pi\varepsilon/2 - \mathrm{Im}\,u$")
        grid[1, 0].invert_yaxis()


def _track(found: Mapping[float, Eigenvalue]) -> Array:
    """Return depth + i·distance for each zero of the slot, with a row for each nome."""
    rows = []
    for p, D in found.items():
        u = D.pattern.special[0]
        right = u[u.real > 3 * LAMBDA - 1e-6]
        places = half_height(p) - right.imag + 1j * abs(right.real / LAMBDA - 3)
        rows.append(np.resize(places, 1 if D.state.end_slots[0] else 2))
    return np.array(rows)
