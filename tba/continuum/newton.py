"""Newton's method on a ladder of finer and finer grids.

Each problem starts from its infrared form on a coarse grid, so no point of a flow depends on its
neighbours. The change in RE between the last two grids is the error estimate.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from tba.continuum.arithmetic import Array, functions, widen
from tba.continuum.equations import Problem, Strip, Trial, second_strip
from tba.continuum.grid import Grid, kernel

TOLERANCE = 1e-12  # on RE, relative to max(1, |RE|)
STEPS = (0.5, 0.26, 0.22, 0.18, 0.14, 0.11)
DEPTH = 40.0
MAX_ITERATIONS = 60
NEGLIGIBLE = 1e-300  # no error is claimed to be less; the vacuum's RE is, from mR = 350


class Stalled(Exception):
    """One problem of a batch did not converge."""

    def __init__(self, index: int, reason: str) -> None:
        super().__init__(reason)
        self.index = index


def reach(mR: Array, k1: Array) -> Array:
    """Return a rapidity safely beyond every zero and the edge of L2, rounded for batching."""
    momentum = (2 * np.pi * k1.sum(axis=-1) + 12) / mR
    return 2 * np.ceil(np.log(momentum + 2 * k1.shape[-1] + 2) / 2 + 0.75)


def infrared_guess(problem: Problem, grid: Grid) -> Trial:
    """Start from (3.35) and (3.37), with the zeros of strip 2 scaled to those of strip 1."""
    m1 = problem.k1.shape[1]
    sinh1 = np.pi * problem.k1 / (problem.mR[:, None] + 0.5)
    sinh1 *= 1 + 0.25 / problem.mR[:, None]
    scale = np.exp(np.log1p(sinh1**2).sum(axis=1, keepdims=True) / max(2 * m1, 1))
    sinh2 = scale * np.tan(np.pi * problem.k2 / (m1 + 1))
    return _with_zeros(problem, grid, np.log(np.hstack([sinh1, sinh2])), np.zeros(1))


def converge(trial: Trial, tolerance: float = 1e-17) -> Trial:
    """Iterate until what is left of the error in the unknowns is below the tolerance.

    The Jacobian is always in double precision. With multiple-precision residuals this is iterative
    refinement, which gains at least ten digits a step.
    """
    problem, grid = trial.problem, trial.grid
    for _ in range(MAX_ITERATIONS):
        rounded = trial
        if trial.unknowns.dtype == object:
            floats = replace(problem, mR=problem.mR.astype(float))
            rounded = Trial(floats, grid.rounded, trial.unknowns.astype(float))
        residual = np.hstack(trial.residuals()).astype(float)
        try:
            step = np.linalg.solve(rounded.jacobian(), residual[..., None])[..., 0]
        except np.linalg.LinAlgError:
            step = np.full_like(residual, np.nan)
        size = abs(step).max(axis=1)
        if not np.isfinite(size).all():
            break
        trial = Trial(problem, grid, trial.unknowns - step / np.maximum(size, 1)[:, None])
        if size.max() * max(size.max(), 1e-10) < tolerance:
            return trial
    raise Stalled(int(size.argmax()), "Newton's method did not settle")


def solve_double(problem: Problem) -> tuple[Trial, Array]:
    """Return the solution and the error of its energy."""
    coarse, *fine = _ladder(problem, STEPS, DEPTH)
    with np.errstate(all="ignore"):  # a stray iterate shows up as NaN, which `converge` refuses
        start = converge(infrared_guess(problem, coarse), 1e-8)
        return _climb(start, problem, fine, TOLERANCE / 4, np.finfo(float).eps)


def solve_precisely(start: Trial, mR: Array, digits: int) -> tuple[Trial, Array]:
    """Refine a double-precision solution. Call it inside a gmpy2 context with guard digits."""
    depth = (digits + 3) * np.log(10)
    problem = replace(start.problem, mR=widen(mR))
    # The trapezoid rule converges like exp(−2πd/h), and the usable strip has half-width d ≈ 1.3.
    steps = (min(8.2 / depth, 0.2) * shrink for shrink in (1, 0.9, 0.75, 0.6))
    grids = _ladder(problem, steps, depth + 5)
    return _climb(start, problem, grids, 10.0**-digits / 4, 10.0 ** -(digits + 3))


def _ladder(problem: Problem, steps: Iterable[float], depth: float) -> Iterator[Grid]:
    mR = problem.mR.astype(float)
    extent = reach(mR, problem.k1).max()
    # The vacuum's RE comes from L2 alone, a peak of width (2mR)^(−1/2), until it is negligible.
    scale = np.sqrt(4 / np.clip(mR.max(), 4, 400)) if problem.k1.size == 0 else 1
    return (Grid.covering(problem.mR, extent, scale * h, depth) for h in steps)


def _climb(
    trial: Trial, problem: Problem, grids: Iterable[Grid], tolerance: float, rounding: float
) -> tuple[Trial, Array]:
    """Solve on each grid in turn, until two in a row agree on RE."""
    previous: Array | float = np.inf
    for grid in grids:
        trial = converge(_move(trial, problem, grid), rounding / 10)
        energy = trial.energy()
        change = abs(energy - previous).astype(float)
        size = abs(energy).astype(float)
        excess = change / np.maximum(size, 1)
        if (excess <= tolerance).all():
            # Rounding the exponent 2mR cosh θ costs the vacuum's RE a further 2mR ulp.
            ulps = 16 + (problem.k1.size == 0) * 8 * problem.mR.astype(float)
            return trial, change + ulps * rounding * size + NEGLIGIBLE
        previous = energy
    raise Stalled(int(excess.argmax()), "the finest grids still disagree")


def _move(trial: Trial, problem: Problem, grid: Grid) -> Trial:
    """Carry a solution to another grid by evaluating the equations there."""
    old, n = trial.grid.rounded, trial.grid.inner
    zeros, L2 = trial.unknowns[:, n:], trial.strip2.L.astype(float)
    source = (L2 * old.weight[:n]) @ kernel(grid.rounded.cosh, old.cosh[:n]).T
    if grid.cosh.dtype == object:
        zeros, source = widen(zeros), widen(source)
    return _with_zeros(problem, grid, zeros, source)


def _with_zeros(problem: Problem, grid: Grid, zeros: Array, source1: Array) -> Trial:
    sinh_b, m1 = functions(zeros).exp(zeros), problem.k1.shape[1]
    strip2 = second_strip(problem, grid, sinh_b[:, m1:], Strip(grid.cosh, sinh_b[:, :m1], source1))
    return Trial(problem, grid, np.hstack([strip2.L, zeros]))
