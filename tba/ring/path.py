"""Follow a level from the infrared, where its slots are read, down to any mR.

The equations have many solutions, and a level is the one that is joined to its infrared form. On
the way the level may gain zeros, and the form of the equations then changes twice: the event is
taken in while it is still harmless, and let go once its zeros are ordinary ones.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from tba._types import Array
from tba.continuum.numerics import Stalled, newton, refine, walk
from tba.ring.equations import OTHER, STRIPS, Problem, Trial
from tba.ring.events import Arrival, Event, Pair
from tba.ring.grid import Grid
from tba.ring.states import State

STEPS = 0.2, 0.165, 0.135, 0.11, 0.09, 0.07, 0.05  # of the grids; the walk uses the first
MARGIN = 2.5  # in θ, from the last feature to where the grid thins out
AGREEMENT = 3e-13  # between two grids, relative to max(1, |RE|)
LAST_CHANGE = 3e-8  # Newton's method squares it, which leaves only rounding
PATIENCE = 8  # steps of Newton's method; a guess that needs more is too far off to be trusted

# A pair is held from when −X, which is about its distance from the edge of the strip, enters the
# first range. It must not jump over that range. An arrival is held while |w| is small.
PAIR_SEEN, PAIR_HELD = (0.4, 0.72), (-0.8, 1.5)
ARRIVAL_SEEN, ARRIVAL_HELD = 1 / 120, 1 / 100


def follow(state: State, stops: Array) -> Iterator[tuple[Trial, float]]:
    """Yield the solution and the error of RE at each of `stops`, values of mR that descend."""
    wide = _infrared(state)
    for mR in stops[stops >= wide]:
        yield _refined(state, _infrared_solution(state, mR))

    def advance(last: _Footprints, mR: float) -> tuple[_Footprints, float]:
        trial = _continued(state, last, mR)
        reformed = _reformed(state, trial)
        return _Footprints(reformed, last.now if reformed is trial else None), 1.5

    if len(narrow := stops[stops < wide]):
        start, wanted = _Footprints(_infrared_solution(state, wide), None), set(narrow)
        for mR, last in walk(advance, start, wide, narrow, first_step=0.2, longest_step=0.7):
            if mR in wanted:
                yield _refined(state, last.now)


def special_zeros(state: State, trial: Trial) -> Array:
    """Return the zeros that the level gains, or NaN for each while they are not yet near."""
    if event := trial.problem.event:
        return event.zeros(trial.zeros.special[0])
    gained = np.concatenate([trial.zeros.z[1][0, state.m1 :], trial.zeros.z[2][0, state.m2 :]])
    return gained + 0j if len(gained) else np.full(sum(state.gained), complex(np.nan, np.nan))


def _infrared(state: State) -> float:
    """Return an mR from which on the infrared form is a good enough guess."""
    fastest = float(max(map(abs, state.k1 + state.k2), default=0))
    return 3 + (30 if state.massless else 10) * (fastest + (state.m1 + state.m2) / 4)


def _infrared_solution(state: State, mR: float) -> Trial:
    """Solve on a wide ring. The guess drops the integrals, and the phases that strip 1 feels."""
    k1, k2 = np.array(state.k1, dtype=float), np.array(state.k2, dtype=float)
    if state.massless:
        z1 = np.log(mR / (4 * np.pi * (state.m2 / 4 - k1)))
        z2 = -np.log(mR / (4 * np.pi * (state.m1 / 4 + k2)))
    else:
        z1 = np.arcsinh(2 * np.pi * k1 / mR)
        z2 = np.arcsinh(np.tan(2 * np.pi * k2 / max(1, state.m1)))
    problem = Problem(
        mR, state.massless, dict(zip(STRIPS, state.signs, strict=True)), {1: k1, 2: k2}
    )

    def U2(theta: Array) -> Array:
        tanh = np.tanh((theta - z2[:, None]) / 2).prod(axis=0)
        y2 = state.signs[1] * np.exp(-problem.d(2, theta)) * tanh
        if state.massless:
            return np.log1p(np.maximum(y2, -1 + 1e-15))
        # In the Ramond vacuum 1 + y_1 is itself tiny, and so is the factor exp(K∗L_1).
        return y2 * np.exp(-mR) if state.ramond and not state.m1 else y2

    return _solved(problem, np.concatenate([z1, z2]), U2, STEPS[0])


@dataclass(frozen=True)
class _Footprints:
    """The last solution of a walk, and the one before if it has the same unknowns."""

    now: Trial
    before: Trial | None


def _continued(state: State, last: _Footprints, mR: float) -> Trial:
    """Solve at the next mR, from a guess that is linear in log mR."""
    now, before = last.now, last.before or last.now
    behind, ahead = math.log(before.problem.mR / now.problem.mR), math.log(now.problem.mR / mR)
    ratio = ahead / behind if ahead < 10 * behind else 0

    def U2(theta: Array) -> Array:
        U_now = now.function(2, theta).U[0]
        return U_now + ratio * (U_now - before.function(2, theta).U[0]) if ratio else U_now

    problem = replace(now.problem, mR=mR)
    trial = _solved(problem, now.x + ratio * (now.x - before.x), U2, STEPS[0])

    for i in STRIPS:
        if (trial.zeros.z[i].argsort() != now.zeros.z[i].argsort()).any():
            raise Stalled("two zeros changed places")
    _check_momentum(state, trial, 1e-6)
    return trial


def _reformed(state: State, trial: Trial) -> Trial:
    """Take an event in, or let it go, if the time has come."""
    event, special = trial.problem.event, trial.zeros.special[0]
    if isinstance(event, Pair) and not PAIR_HELD[0] < special[1] < PAIR_HELD[1]:
        return _let_go(trial, event, arrived=special[1] > 0)
    if isinstance(event, Arrival) and abs(special[0]) > ARRIVAL_HELD:
        return _let_go(trial, event, arrived=special[0] > 0)
    if not any(state.gained) or len(trial.x) > state.m1 + state.m2:
        return trial

    strip = 1 if state.gained[0] else 2
    look = _approaching_pair if max(state.gained) == 2 else _approaching_arrival
    if not (seen := look(trial, strip)):
        return trial
    event, special = seen
    return _in_new_form(trial, replace(trial.problem, event=event), np.append(trial.x, special))


def _approaching_pair(trial: Trial, strip: int) -> tuple[Event, Array] | None:
    """Look for a place where y_ī dips almost to −1, so that 1 + y_ī has zeros at c ± iη nearby."""
    other, theta = trial.functions[OTHER[strip]], trial.grid.theta
    y, log_y = other.y[0], other.log_y[0]
    dips = 1 + np.flatnonzero((y[1:-1] < -0.6) & (log_y[1:-1] > np.maximum(log_y[:-2], log_y[2:])))
    for node in dips:
        near = slice(node - 1, node + 2)
        curvature, slope, value = np.polyfit(theta[near] - theta[node], log_y[near], 2)
        offset = -slope / (2 * curvature)
        eta_squared = (value + slope * offset / 2) / curvature
        if eta_squared < math.asin(PAIR_SEEN[0]) ** 2:
            raise Stalled("a pair came in too fast")
        if eta_squared < math.asin(PAIR_SEEN[1]) ** 2:
            c, X = theta[node] + offset, -math.sin(math.sqrt(eta_squared))
            return Pair(strip, np.sign(trial.zeros.z[OTHER[strip]][0] - c)), np.array([c, X])
    return None


def _approaching_arrival(trial: Trial, strip: int) -> tuple[Event, Array] | None:
    """Look for an end where g(v²) = −log|y_ī|/v vanishes at a small v² = −w²."""
    problem, other = trial.problem, OTHER[strip]
    for end in (+1, -1):
        if problem.masses(other)[end < 0]:  # then y_ī → 0 at this end
            continue
        v = np.array([1e-12, ARRIVAL_SEEN])
        g = -trial.function(other, -end * np.log(problem.mR * v)).log_y[0] / v
        if g[1] > 2 * g[0]:
            w = -v[1] * np.sqrt(g[0] / (g[1] - g[0]))
            return Arrival(strip, end, problem.mR), np.array([w])
    return None


def _let_go(trial: Trial, event: Event, arrived: bool) -> Trial:
    """Return to the ordinary equations, with the event's zeros as 1-strings if they have arrived."""
    problem, signs = trial.problem, dict(trial.problem.signs)
    z = {i: trial.zeros.z[i][0] for i in STRIPS}
    if arrived:
        z[event.strip] = np.append(z[event.strip], event.zeros(trial.zeros.special[0]).real)
        if isinstance(event, Arrival) and event.end > 0:
            signs[event.strip] *= -1
    x = np.concatenate([z[1], z[2]])

    # The new zeros shift the other strip's slots. Read all of them off the counting functions.
    plain = Problem(problem.mR, problem.massless, signs, {i: 0 * z[i] for i in STRIPS})
    same = _guess(plain, x, _U2_in_new_form(trial, plain, x), STEPS[0])
    slots = {i: np.round(4 * same.mismatch(i) / (2 * np.pi)) / 4 for i in STRIPS}
    return _in_new_form(trial, replace(plain, slots=slots), x)


def _in_new_form(trial: Trial, problem: Problem, x: Array) -> Trial:
    """Solve another form of the same equations."""
    return _solved(problem, x, _U2_in_new_form(trial, problem, x), STEPS[0])


def _U2_in_new_form(trial: Trial, problem: Problem, x: Array) -> Callable[[Array], Array]:
    """Return the function U_2 for another form of the same equations. L_2 is the same in both."""
    new = replace(trial, problem=problem, x=x)
    return lambda theta: trial.function(2, theta).U[0] + trial.removed(theta) - new.removed(theta)


def _refined(state: State, trial: Trial) -> tuple[Trial, float]:
    """Solve on finer grids until the energy has settled. Return the solution and its error."""

    def solve_on(step: float, coarse: Trial) -> Trial:
        if step == STEPS[0]:
            return coarse
        return _solved(coarse.problem, coarse.x, lambda theta: coarse.function(2, theta).U[0], step)

    trial, change = refine(solve_on, STEPS, trial, lambda trial: trial.RE_and_RP[0], AGREEMENT)
    _check_momentum(state, trial, 1e-11)
    return trial, float(change) + 2e-14 * max(1, abs(trial.RE_and_RP[0]))


def _check_momentum(state: State, trial: Trial, tolerance: float) -> None:
    """Refuse a solution that breaks (E.5). No equation imposes it, so it shows a wrong branch."""
    RE, RP = trial.RE_and_RP
    if not abs(RP - 2 * np.pi * state.spin) <= tolerance * max(1, abs(RE)):
        raise Stalled(f"its momentum is RP/2π = {RP / (2 * np.pi):.12g}, not {state.spin}")


def _solved(problem: Problem, x: Array, U2: Callable[[Array], Array], step: float) -> Trial:
    """Run Newton's method from a guess for the zeros and for the function U_2."""
    return newton(Trial.newton_step, _guess(problem, x, U2, step), LAST_CHANGE, PATIENCE)


def _guess(problem: Problem, x: Array, U2: Callable[[Array], Array], step: float) -> Trial:
    """Lay a grid that holds the zeros and the places where d_i sets in, and put a guess on it."""
    zeros, centre = x[: sum(map(len, problem.slots.values()))], 0.0
    if isinstance(problem.event, Pair):
        centre = x[-2]
    reach = max(math.log(100 / problem.mR), math.log(problem.mR) + 1, abs(zeros).max(initial=0))
    grid = Grid.lay(step, reach + MARGIN, centre, zeros)
    return Trial(problem, grid, U2(grid.theta), x)
