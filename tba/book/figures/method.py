"""The figures of "Solving the equations"."""

from matplotlib.axes import Axes

from tba.book.canvas import publish
from tba.continuum.solution import Solution
from tba.plot._curves import profile


def pseudo_energies(ax: Axes, solution: Solution) -> None:
    """Finish `plot.pseudo_energies`."""
    theta, values, _ = profile(solution)
    caption = (
        f"The solution for {solution.state} at $mR = {float(solution.mR):g}$. Markers are the "
        r"zeros $\pm\beta$, and both functions have a double zero at $\theta = 0$. The mass term "
        "confines the function of strip 2 to a finite range of rapidity."
    )
    if ax.get_yscale() == "symlog":
        caption += " The vertical scale is logarithmic, except near zero."
    alt = "Two even functions of rapidity, each crossing the axis at its marked zeros."
    data = [
        {"theta": t, "exp_minus_epsilon1": a, "exp_minus_epsilon2": b}
        for t, a, b in zip(theta, *values, strict=True)
    ]
    ax.set_title("")
    publish(ax, "pseudo-energies", caption, alt, data)
