"""Follow levels along mR. Similar points are solved in batches, and the batches share the cores."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from tba import _inputs
from tba.continuum.arithmetic import Array
from tba.continuum.equations import finite_slots
from tba.continuum.newton import reach
from tba.continuum.solver import checked_mR, checked_state, observables, solve, solve_batch
from tba.errors import InputError
from tba.states import State

MAX_POINTS = 10**7
BATCH_SIZE = 1_600_000  # matrix elements; with fewer, the threads queue for the interpreter


@dataclass(frozen=True, eq=False)
class Flow:
    """One level at many values of mR.

    The fields are those of :class:`Solution`, as arrays whose first axis follows `mR`.
    """

    state: State
    mR: Array
    RE: Array
    normalized: Array
    beta1: Array
    beta2: Array
    error: Array

    def epsilon1(self, theta: ArrayLike) -> Array:
        """Return the pseudo-energy ε_1 at real θ for each mR. Each point is solved again."""
        return np.array([solve(self.state, mR).epsilon1(theta) for mR in self.mR])

    def epsilon2(self, theta: ArrayLike) -> Array:
        """Return the pseudo-energy ε_2 at real θ for each mR. Each point is solved again."""
        return np.array([solve(self.state, mR).epsilon2(theta) for mR in self.mR])


def flow(state: State, mR_values: Any) -> Flow:
    """Solve for one level at each of `mR_values`, in the order given.

    Examples
    --------
    >>> flow(State((1, 1), (0, 0)), [1e-6, 1, 1e6]).normalized.round(3)
    array([1.971, 1.768, 2.   ])
    """
    if isinstance(state, list | tuple) and any(isinstance(item, State) for item in state):
        raise InputError("tba.flow takes one state. For several, use tba.flows.")
    return flows([state], mR_values)[0]


def flows(
    states: Iterable[State],
    mR_values: Any,
    *,
    workers: int | None = None,
    progress: bool | None = None,
) -> list[Flow]:
    """Solve for many levels at each of `mR_values`. This is much faster than a loop over them.

    Parameters
    ----------
    states
        Levels of any sectors.
    mR_values : array_like
        In any order. The limits of :func:`solve` apply, and ten million points in all.
    workers
        The number of threads; by default one for each core. The results do not depend on it.
    progress
        Whether to show a progress bar. By default a job that lasts over a second shows one in a
        terminal.

    Returns
    -------
    list of Flow
        One for each state, in the order given.
    """
    levels = [checked_state(state) for state in _inputs.items(states, "states")]
    mR = np.array([checked_mR(value) for value in _inputs.reals(mR_values, "mR")])
    threads = cores() if workers is None else _inputs.integer(workers, "workers", 1, 1024)
    if (points := len(levels) * len(mR)) > MAX_POINTS:
        raise InputError(f"{points} points are past the limit of {MAX_POINTS}. Split the job.")
    results = [_empty_flow(state, mR) for state in levels]

    def work(batch: Array) -> int:
        level, column = batch.T
        trial, error = solve_batch([levels[i] for i in level], mR[column])
        values = *observables(trial, levels[level[0]].m2), error
        for i in np.unique(level):
            rows, out = level == i, results[i]
            for target, value in zip(
                (out.RE, out.normalized, out.beta1, out.beta2, out.error), values, strict=True
            ):
                target[column[rows]] = value[rows]
        return len(batch)

    hidden = None if progress is None else not progress
    with (
        threadpool_limits(1),
        ThreadPoolExecutor(threads) as pool,
        tqdm(total=points, unit=" points", delay=0 if progress else 1, disable=hidden) as bar,
    ):
        for solved in pool.map(work, _batches(levels, mR)):
            bar.update(solved)
    return results


def cores() -> int:
    """Return the number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _empty_flow(state: State, mR: Array) -> Flow:
    tails = (), (), (state.m1,), (state.m2,), ()
    return Flow(state, mR.copy(), *(np.empty((len(mR), *tail)) for tail in tails))


def _batches(states: list[State], mR: Array) -> Iterator[Array]:
    """Yield arrays of (state index, mR index) whose points share a string content and a grid."""
    groups = defaultdict(list)
    for i, state in enumerate(states):
        k1, k2 = finite_slots(state)
        extent = reach(mR, k1)
        for value in np.unique(extent):
            columns = np.flatnonzero(extent == value)
            pairs = np.column_stack([np.full_like(columns, i), columns])
            groups[state.m1, state.m2, len(k2), value].append(pairs)
    for (m1, m2, _, value), members in groups.items():
        pairs = np.vstack(members)
        pairs = pairs[np.argsort(mR[pairs[:, 1]], kind="stable")]
        size = max(1, int(BATCH_SIZE / (5 * value + m1 + m2 + 5) ** 2))
        yield from np.array_split(pairs, -(-len(pairs) // size))
