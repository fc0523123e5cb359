"""The figures of the chapter on the transfer matrices."""

import numpy as np

from tba.book.figures.faces import face, square, triangle
from tba.book.figures.pen import BLUE, GREEN, dots, sheet, write


def double_row() -> None:
    """Show one entry of the transfer matrix (2.14)."""
    caption = (
        r"One entry $\boldsymbol D(u)_{a,b}$ of the double-row transfer matrix, for $N = 4$. "
        "Multiply the weights of all the faces and both triangles, and sum over the heights $c$ "
        "at the solid dots. A dotted line joins two corners that have the same fixed height."
    )
    alt = (
        "A row of four faces with parameter u under a row with parameter lambda minus u, closed "
        "by a triangle at each end. Heights a run along the bottom, b along the top and c between."
    )
    side, left, middle = 1.6, 1.8, 2.25
    x = left + side * np.arange(5)
    with sheet("double-row", caption, alt, 4.5) as axes:
        for corner in x[:-1]:
            face(axes, square(corner, middle - side, side), "$u$", BLUE)
            face(axes, square(corner, middle, side), r"$\lambda-u$", GREEN)
        triangle(axes, 0.35, x[0], middle, side, r"$\lambda-u$")
        triangle(axes, 9.65, x[-1], middle, side, "$u$")
        dots(axes, [(at, middle) for at in x])
        for j, at in enumerate(x):
            write(axes, at + (0.3 if j < 4 else -0.3), middle - 0.24, f"$c_{j}$")
        for up, row in (-1, "a"), (1, "b"):
            y, names = middle + up * side, ["r", "r", *(f"{row}_{j}" for j in (1, 2, 3)), "s", "s"]
            axes.plot([0.35, x[0], np.nan, x[-1], 9.65], [y] * 5, "k:", lw=1)
            for at, name in zip([0.35, *x, 9.65], names, strict=True):
                write(axes, at, y + 0.3 * up, f"${name}$")
