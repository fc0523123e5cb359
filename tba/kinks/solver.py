"""Find the rapidities of a level, and the wave function that every round trip leaves unchanged."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import root

from tba import _inputs
from tba._results import Result
from tba.constants import XI_R
from tba.errors import ConvergenceError, InputError
from tba.kinks import amplitudes, modes, trips
from tba.kinks.amplitudes import Array
from tba.states import State, label

MAX_I = 1000

#: A round trip may change the wave function by this much for each 2π of the largest phase.
TOLERANCE = 1e-13


@dataclass(frozen=True, eq=False)
class KinkSolution(Result):
    """One level at one value of mR, as kinks that bounce between the edges.

    Attributes
    ----------
    state : State
        The level.
    mR : float
        The width of the strip in units of the inverse kink mass.
    RE : float
        2mR Σ cosh b. It lacks the terms of order exp(−2mR) that :func:`tba.solve` includes.
    rapidities : ndarray
        The rapidities b > 0, fastest first. On a wide strip they are ``-tba.solve(...).beta1``.
    amplitudes : dict
        The complex amplitude of each of the :func:`walks`, from vacuum s to vacuum r, when all
        kinks move left and the fastest is next to the right edge. Their squared moduli add up
        to 1, and the largest is real and positive.
    residual : float
        The most that any of the :func:`round_trips` changes the vector of amplitudes.
    """

    state: State
    mR: float
    RE: float
    rapidities: Array
    amplitudes: dict[trips.Walk, complex]
    residual: float


def solve(state: State, mR: float, *, xi_R: float = XI_R) -> KinkSolution:
    """Solve the Bethe–Yang equations of one level: every round trip must leave it unchanged.

    Parameters
    ----------
    state
        A level of any sector, with m1 ≤ 14 kinks and no quantum number above 1000. I1 counts the
        turns in each kink's phase, and I2 chooses an eigenvector of the round trips.
    mR
        From 0.01 to 1e6. The equations are solved throughout, but they describe the strip only
        up to terms of order exp(−2mR).
    xi_R
        The right edge's field, from 0.51λ to 0.99λ, with λ = π/5. It matters only if s = 2.

    Raises
    ------
    InputError
        If an argument is out of range.
    ConvergenceError
        If the round trips do not single out one unchanged vector.

    Examples
    --------
    >>> level = solve(State((1, 1), (0, 0, 0, 0)), mR=18)
    >>> print(f"{level.RE:.9f}")
    157.889996994
    >>> {walk: round(abs(a) ** 2, 3) for walk, a in level.amplitudes.items()}
    {(1, 2, 1, 2, 1): 0.943, (1, 2, 3, 2, 1): 0.057}
    """
    state, mR, alpha = _checked_state(state), trips.checked_mR(mR), amplitudes.field_angle(xi_R)
    basis = trips.walks(state.sector, state.m1)
    if not state.m1:
        return KinkSolution(state, mR, 0.0, np.empty(0), {basis[0]: 1 + 0j}, 0.0)

    b = _rapidities(state, mR, alpha if state.sector[1] == 2 else None)
    # The closed form only proposed these rapidities. The matrices have the last word.
    changes = trips.round_trips(state.sector, b, mR, xi_R=xi_R) - np.eye(len(basis))
    _, sizes, vectors = np.linalg.svd(changes.reshape(-1, len(basis)), full_matrices=False)
    vector = vectors[-1].conj()
    residual = float(np.linalg.norm(changes @ vector, axis=1).max())
    if not residual <= TOLERANCE * state.k1[0]:
        raise _failure(state, mR, f"a round trip changes the best vector by {residual:.1e}")
    if len(basis) > 1 and not sizes[-2] > 1e4 * residual:
        raise _failure(state, mR, "the round trips leave more than one vector unchanged")

    largest = vector[abs(vector).argmax()]
    wave = dict(zip(basis, map(complex, vector * largest.conj() / abs(largest)), strict=True))
    return KinkSolution(state, mR, float(2 * mR * np.cosh(b).sum()), b, wave, residual)


def _rapidities(state: State, mR: float, alpha: float | None) -> Array:
    """Give each kink's phase its whole number of turns, starting from kinks that do not scatter."""
    turns = 2 * np.pi * np.array(state.k1)

    def mismatch(log_sinh: Array) -> Array:
        return modes.phases(state, np.arcsinh(np.exp(log_sinh)), mR, alpha) / turns - 1

    free = np.log(turns / (2 * mR))
    found = root(mismatch, free, tol=1e-15, options={"factor": 0.1})
    if not abs(found.fun).max() < 1e-13:
        raise _failure(state, mR, "the search for the rapidities stalled")
    return np.arcsinh(np.exp(found.x))


def _checked_state(state: object) -> State:
    if not isinstance(state, State):
        raise InputError(
            f"kinks.solve needs a tba.State, not {_inputs.shown(state)}. Make one from a label and "
            'its sector: tba.State.parse("1,0|", sector="1,1").'
        )
    if state.m1 > trips.MAX_KINKS or max(state.I1, default=0) > MAX_I:
        raise InputError(
            f"kinks.solve takes up to {trips.MAX_KINKS} kinks, with quantum numbers up to {MAX_I}, "
            f"but this state has m1 = {state.m1} and I = {_inputs.shown(state.I1[0])}. "
            "tba.solve goes further."
        )
    return state


def _failure(state: State, mR: float, reason: str) -> ConvergenceError:
    return ConvergenceError(
        f"No Bethe–Yang solution for {state} of sector {label(state.sector)} at mR = {mR:.17g}: "
        f"{reason}. Try a larger mR, and please report this case."
    )
