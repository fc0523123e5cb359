"""The sectors with s = 2. Two grids agree on a wrong branch too, so these tests look further."""

import pickle
from functools import lru_cache

import mpmath
import numpy as np
import pytest
from scipy.optimize import brentq

import tba
from tba import ConvergenceError, InputError, State
from tba.constants import LAMBDA
from tba.continuum import path
from tba.states import CENTRAL_CHARGE, conformal_weight

SECTORS = (1, 2), (2, 2), (3, 2)
VACUUM, FILLED, EMPTY = State((2, 2)), State((1, 2), [0], [0]), State((3, 2), [0])


def check_branch(state, xi_R, mR):
    """The flow joins the right conformal level to the right kinks, and `solve` lies on it."""
    flow = tba.flow(state, [1e-12, mR, *np.geomspace(1e-4, 3, 12), 1e6], xi_R=xi_R)
    conformal = conformal_weight(state.sector) + state.n - CENTRAL_CHARGE / 24
    assert flow.RE[0] / (2 * np.pi) == pytest.approx(float(conformal), abs=1e-4)
    kinks = 2e6 * np.hypot(1, np.pi * np.array(state.k1) / 1e6).sum()
    assert flow.RE[-1] == pytest.approx(kinks, rel=1e-7)
    assert (flow.error <= 1e-12 * np.maximum(1, abs(flow.RE))).all()
    assert (np.diff(flow.beta1) > 0).all() and (np.diff(np.exp(flow.beta2)) > 0).all()
    path._path.cache_clear()
    cold = tba.solve(state, mR, xi_R=xi_R)
    assert abs(cold.RE - flow.RE[1]) <= cold.error + flow.error[1]
    np.testing.assert_allclose(cold.special, flow.special[1], atol=1e-7)


def test_reference_energies(reference):
    rows = {}
    for state, row in reference("open_sectors.csv"):
        rows.setdefault((state, float(row["xi_R_over_lambda"])), {})[row["mR"]] = float(row["RE"])
    for (state, ratio), energies in rows.items():
        flow = tba.flow(state, list(energies), xi_R=ratio * LAMBDA)
        assert flow.RE == pytest.approx(list(energies.values()), rel=3e-13, abs=3e-13)


@pytest.mark.parametrize("sector", SECTORS)
def test_the_lowest_levels_are_on_their_branches(sector, rng):
    for i, state in enumerate(tba.levels(sector, 2)):
        check_branch(state, (0.6, 0.9, 0.7)[i % 3] * LAMBDA, 10 ** rng.uniform(-4, 0))


@pytest.mark.corners
@pytest.mark.parametrize("ratio", [0.6, 0.7, 0.9])
@pytest.mark.parametrize("sector", SECTORS)
def test_every_level_to_eight_is_on_its_branch(sector, ratio, rng):
    for state in tba.levels(sector, 8):
        check_branch(state, ratio * LAMBDA, 10 ** rng.uniform(-4, 0))


@pytest.mark.parametrize(("max_m1", "max_I"), [(4, 10_000), (12, 100), (12, 2), (30, 10)])
def test_random_levels_are_on_their_branches(random_state, rng, max_m1, max_I):
    for _ in range(2):
        state = random_state(max_m1, max_I, s=2)
        check_branch(state, rng.uniform(0.6, 0.9) * LAMBDA, 10 ** rng.uniform(-6, 2))


def passage(solution):
    return (solution.special[0] ** 2).real


def crossing(solution):
    return solution.special[0].imag - np.pi / 2


def collision(solution):
    return (np.diff(solution.special)[0] ** 2).real


def arrival(solution):
    """RE + 2mR(1 − a) is a square, whose root changes sign when the zero comes in."""
    square = solution.RE + 2 * solution.mR * (1 - np.sin(5 * solution.xi_R))
    return np.sqrt(abs(square)) * (1 if np.isnan(solution.special[0]) else -1)


@pytest.mark.parametrize(
    ("state", "event", "low", "high"),
    [
        (FILLED, passage, 0.05, 0.3),
        (EMPTY, crossing, 1.5e-3, 3e-3),
        (EMPTY, collision, 5e-4, 1.5e-3),
        (VACUUM, arrival, 0.025, 0.026),
    ],
)
def test_the_energy_is_analytic_through_each_event(state, event, low, high):
    mR = brentq(lambda mR: event(tba.solve(state, mR)), low, high, xtol=1e-30, rtol=1e-9)
    around = 0.3 * np.cos(np.pi * (np.arange(20) + 0.5) / 20)
    close = np.append(0, np.outer([-1, 1], np.geomspace(1e-15, 0.03, 28)))
    flow = tba.flow(state, mR * np.exp(np.append(around, close)))
    curve = np.polynomial.Chebyshev.fit(around, flow.RE[:20], 19)
    assert abs(curve(close) - flow.RE[20:]).max() < 1e-13
    precise = tba.solve(state, mR, digits=20)
    assert abs(precise.RE - flow.RE[20]) <= flow.error[20] and precise.error < 1e-19


@pytest.mark.parametrize("ratio", [0.6, 0.75])
def test_the_error_is_honest_where_the_energy_changes_sign(ratio):
    mR = brentq(lambda mR: tba.solve(VACUUM, mR, xi_R=ratio * LAMBDA).RE, 1e-5, 0.05, rtol=1e-3)
    double, precise = (tba.solve(VACUUM, mR, xi_R=ratio * LAMBDA, digits=d) for d in (None, 18))
    assert abs(double.RE - precise.RE) <= double.error < 1e-13


def test_the_special_zeros():
    for ratio in 0.6, 0.83:
        zero = tba.solve(FILLED, 1e6, xi_R=ratio * LAMBDA)
        alpha = 5 * ratio * LAMBDA - np.pi / 2
        assert np.cosh(zero.special) == pytest.approx([2 * np.sin(alpha / 2)])
        assert zero.beta2.dtype == float and zero.beta2 == zero.special.real == 0
    far, string, real = tba.flow(EMPTY, [1, 3e-3, 1e-12]).special
    assert np.isnan(far).all() and string[0] == string[1].conjugate() and string[0].imag > 0
    # In the ultraviolet all three kinds of level have the same zero next to the boundary.
    for state in FILLED, VACUUM:
        assert tba.solve(state, 1e-12).special == pytest.approx(real[1:], abs=1e-3)


def test_digits_are_kept_and_the_field_is_exact():
    state = State.parse("0,0|0,0", "2,2")
    with mpmath.workdps(50):
        field = mpmath.pi * 17 / 100
    first, second = (
        tba.solve(state, 2, xi_R=xi_R, digits=digits)
        for xi_R, digits in ((0.85 * LAMBDA, 25), (field, 32))
    )
    assert abs(first.RE - second.RE) <= first.error < 1e-25 * first.RE
    assert pickle.loads(pickle.dumps(second)).special[0] == second.special[0]


def test_the_field_matters_for_s_2_only():
    for state in FILLED, State((2, 1), [0], [0]):
        low, high = (tba.flow(state, [0.5], xi_R=ratio * LAMBDA) for ratio in (0.6, 0.9))
        assert (low.RE == high.RE) == (state.sector[1] == 1)
        assert high.epsilon1(1.0) == tba.solve(state, 0.5, xi_R=high.xi_R).epsilon1(1.0)
        assert high.special.shape == (1, state.sector[1] - 1)


@pytest.mark.parametrize("xi_R", [0.7, 0.59 * LAMBDA, 0.91 * LAMBDA, np.nan, "strong"])
def test_bad_fields(xi_R):
    for solve in tba.solve, tba.flow:
        with pytest.raises(InputError, match="xi_R"):
            solve(FILLED, 1, xi_R=xi_R)


def test_without_its_pair_a_level_gives_no_number(monkeypatch):
    monkeypatch.setattr(path, "_lateness", lambda trial: np.array([-1]))
    monkeypatch.setattr(path, "_path", lru_cache(path._path.__wrapped__))
    with pytest.raises(ConvergenceError, match=r"\(0\|\).*mR = 0.0001"):
        tba.solve(EMPTY, 1e-4)


def test_levels_that_walk_together_land_where_each_does_alone():
    states, mR = tba.levels((1, 2), 5), [1e-5, 2e-3, 0.3]
    for flow in tba.flows(states, mR):
        alone = tba.flow(flow.state, mR)
        assert (abs(flow.RE - alone.RE) <= flow.error + alone.error).all()


def test_a_family_that_cannot_keep_in_step_is_split(monkeypatch):
    monkeypatch.setattr(path, "pace", lambda state: 0)
    states = [State.parse(text, "3,2") for text in ("0|", "900|")]
    with pytest.raises(ConvergenceError):
        path._path(path.Family(((1,), (901,)), ((), ()), np.sin(3.5 * LAMBDA), None), -4)
    for flow in tba.flows(states, [1e-4]):
        assert flow.RE[0] == tba.solve(flow.state, 1e-4).RE
