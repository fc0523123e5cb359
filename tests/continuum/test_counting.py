"""The counting functions, which are computed on other grids than the solver's."""

import numpy as np
import pytest

import tba
from tba.continuum.counting import counting

CASES = [
    ("1,1", "1,0,0,0,0,0|1,0", 1),
    ("2,1", "2,1,0,0,0|1", 0.01),
    ("3,2", "1,0,0|0,0", 0.7),
    *(("1,2", "1,0,0|1", mR) for mR in (0.3, 1e-2, 4e-3, 2e-3, 1e-3, 1e-5)),
    *(("2,2", "|", mR) for mR in (0.05, 0.025, 1e-3)),
]


@pytest.mark.parametrize(("sector", "label", "mR"), CASES)
def test_each_zero_is_in_its_slot(sector, label, mR):
    state = tba.State.parse(label, sector)
    solution = tba.solve(state, mR)
    for strip, beta, slots in (1, solution.beta1, state.k1), (2, solution.beta2, state.k2):
        real = np.isfinite(beta) & (beta != 0)
        Z = counting(solution, strip, -beta[real])
        np.testing.assert_allclose(Z / (2 * np.pi), np.array(slots)[real], atol=1e-10)


@pytest.mark.parametrize(("sector", "label", "mR"), CASES)
def test_between_the_zeros_it_is_the_phase_of_the_other_strip(sector, label, mR):
    solution = tba.solve(tba.State.parse(label, sector), mR)
    theta = np.linspace(0.013, 5, 300)
    others = (1, solution.epsilon2, solution.state.m2), (2, solution.epsilon1, solution.state.m1)
    for strip, epsilon, m in others:
        Z = counting(solution, strip, theta)
        y = (-1) ** m * np.exp(-epsilon(theta - 0.5j * np.pi))
        assert abs(np.sin(Z - np.angle(y))).max() < 1e-7
        assert abs(np.diff(Z, 2)).max() < 1  # no step of 2π
        assert counting(solution, strip, -1.3) == -counting(solution, strip, 1.3)
