"""A slider that moves the zeros of one eigenvalue as p grows. It needs no library or network."""

import json
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np
from IPython.display import HTML, display

from tba import lattice
from tba.constants import LAMBDA
from tba.lattice.zeros import half_height
from tba.states import State, label

LEVEL, WIDTH = State((3, 1), (1, 1, 0, 0), (0,)), 8
NOMES = np.linspace(0, 0.4, 21)


def frames() -> list[dict[str, Any]]:
    """Follow the level from p = 0 by its eigenvector, and read its label afresh at each step."""
    spectra = [lattice.spectrum(LEVEL.sector, WIDTH, p) for p in NOMES]
    followed = [next(D for D in spectra[0] if D.state == LEVEL)]
    for spectrum in spectra[1:]:
        followed.append(max(spectrum, key=lambda D: abs(D.vector @ followed[-1].vector)))
    return [_frame(p, D.pattern) for p, D in zip(NOMES, followed, strict=True)]


def _frame(p: float, pattern: lattice.Pattern) -> dict[str, Any]:
    ones: list[Any] = []
    twos: list[Any] = []
    for centre, v, u in zip((0.5, 3), pattern.one_strings, pattern.two_strings, strict=True):
        ones += [(centre, height) for height in v]
        right = u.real / LAMBDA
        twos += zip(np.append(right, 2 * centre - right), np.tile(u.imag, 2), strict=True)
    return {
        "p": f"{p:.2f}",
        "label": str(pattern.state),
        "top": round(min(half_height(p), 9), 4),
        "ones": np.round(ones, 4).tolist(),
        "twos": np.round(twos, 4).tolist(),
    }


def show() -> None:
    """Show the slider."""
    page = Template((files("tba.book") / "data" / "slider.html").read_text(encoding="utf-8"))
    data = json.dumps(frames(), separators=(",", ":"))
    display(HTML(page.substitute(frames=data, sector=label(LEVEL.sector), width=WIDTH)))
