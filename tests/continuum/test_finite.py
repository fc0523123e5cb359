import numpy as np
import pytest

import tba
from tba import InputError, State, lattice
from tba.continuum.finite import nome
from tba.lattice import LAMBDA


@pytest.mark.parametrize(
    ("sector", "N", "mR", "xi"),
    [((1, 1), 12, 1.0, 0.7), ((3, 1), 12, 1.0, 0.7), ((2, 1), 9, 0.6, 0.96)],
)
def test_every_eigenvalue_and_its_zeros(sector, N, mR, xi):
    spectrum = lattice.spectrum(sector, N, nome(N, mR), xi_L=xi * LAMBDA)
    solved = [tba.solve_finite(D.state, N, mR, xi_L=xi * LAMBDA) for D in spectrum]
    for rank, (D, solution) in enumerate(zip(spectrum, solved, strict=True)):
        gap = -N * np.log(D(LAMBDA / 2) / spectrum[0](LAMBDA / 2))
        assert abs(solution.RE - solved[0].RE - gap) < (1e-11 if rank < 20 else 1e-8)
        for ours, theirs in zip((solution.v1, solution.v2), D.pattern.one_strings, strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-8)


def test_reference_gaps(reference):
    for state, row in reference("lattice_gaps.csv"):
        xi_L = float(row["xi_L_over_lambda"]) * LAMBDA
        top, bottom = (
            tba.solve_finite(s, row["N"], row["mR"], xi_L=xi_L).RE
            for s in (state, tba.levels(state.sector, 0)[0])
        )
        assert top - bottom == pytest.approx(float(row["gap"]), abs=2e-10)


@pytest.mark.parametrize(("N", "miss"), [(12, -0.810), (10**3, -0.0206), (10**6, -3.42e-5)])
def test_approach_to_the_continuum(N, miss):
    state = State((1, 1), (0, 0))
    assert tba.solve_finite(state, N, 1).RE - tba.solve(state, 1).RE == pytest.approx(
        miss, rel=2e-3
    )


def test_a_string_on_the_real_axis_gives_an_error():
    with pytest.raises(tba.ConvergenceError, match="real axis"):
        tba.solve_finite(State.parse("0|0", "2,1"), 5, 0.1, xi_L=0.55 * LAMBDA)


@pytest.mark.parametrize(
    ("N", "mR", "xi_L", "rule"),
    [
        (13, 1, 0.5, "parity"),
        (8, 1, 0.5, "needs N ≥ 10"),
        (10**9, 1, 0.5, "between"),
        (12, 100, 0.5, "nome"),
        (12, 1, 0.7, "LAMBDA"),
    ],
)
def test_refusals(N, mR, xi_L, rule):
    with pytest.raises(InputError, match=rule):
        tba.solve_finite(State((1, 1), (3, 0)), N, mR, xi_L=xi_L)


def test_a_full_lattice_near_criticality():
    state = State((2, 1), [0] * 15, [3, 1, 0, 0, 0])
    nearer, near = (tba.solve_finite(state, 29, mR).RE for mR in (1e-12, 1e-11))
    assert nearer == pytest.approx(near, rel=1e-9)


def test_poles_that_pinch_the_contour_are_named():
    with pytest.raises(tba.ConvergenceError, match="pinch"):
        tba.solve_finite(State.parse("0,0,0|0", "2,1"), 101, 1, xi_L=0.51 * LAMBDA)


def test_the_correction_is_periodic():
    solution = tba.solve_finite(State((1, 1), (1, 0)), 12, 1)
    x = 0.3 + 0.2j + 2 * np.log(48) * np.array([-9, 0, 100])
    np.testing.assert_allclose(solution.log_l1(x), solution.log_l1("0.3+0.2j"), atol=1e-11)
