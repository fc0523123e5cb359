"""The effect of the states above the cut, to second order: eqs. (D.8) and (D.9) of the book.

A state a reaches a high grade n′, and returns to b, with the weight M_ab(n′) = Σ V_ax V_xb over
that grade's states x. The jump ν = n′ − (n_a + n_b)/2 is large, so the two fields act at nearly the
same time, and their operator product applies. Its terms in 1, φ and the stress tensor give

    M(n′) ≈ ρ(ν) + A_φ ν^(−4/5) (V − V_00) + A_T ν^(−8/5) n

where ρ(ν) = M_00(ν) is read off the lowest state. A_φ and A_T are exact: nothing is fitted.
"""

from math import gamma, pi, sqrt

import numpy as np
from scipy.special import zeta

from tba._types import Array
from tba.conformal.coupling import STRUCTURE_CONSTANT, VACUUM_INTEGRAL, C, D


def _line(p: float) -> float:
    """Return J(p) = ∫ ds (1 + s²)^(−p) over the whole line, continued in p."""
    return sqrt(pi) * gamma(p - 1 / 2) / gamma(p)


# A singularity t^(−α) in time is a density ν^(α−1)/Γ(α) in energy, doubled on every other grade.
A_FIELD = 2 * STRUCTURE_CONSTANT * _line(D) / gamma(2 * D - 1) / VACUUM_INTEGRAL
A_STRESS = (
    8 * pi * D / C * (2 * _line(2 * D) - _line(2 * D - 1)) / gamma(4 * D - 3) / VACUUM_INTEGRAL**2
)


def _tail(power: float, first: Array) -> Array:
    """Return the sum of ν^(−power) over ν = first, first + 2, …"""
    return zeta(power, first / 2) / 2**power


def second_order(n: Array, V: Array, cut: int) -> Array:
    """Return −Σ M(n′)/ν over n′ > cut, eq. (D.8), less a divergent constant that gaps do not see.

    `n` is the grade of each state. The three terms are those of (D.9).
    """
    grades = np.arange(cut + 1)
    # V keeps the parity of the grade. This is the first n′ above the cut that each grade reaches.
    first = cut + 1 + (cut + 1 - grades) % 2

    # The sum of ρ(ν)/ν over ν > cut − n is the divergent constant, less the sum up to cut − n.
    rho = np.bincount(n, weights=V[0] ** 2, minlength=cut + 1)
    sum_up_to = np.append(0, np.cumsum(rho[1:] / grades[1:]))
    identity = sum_up_to[cut - n]

    least_jump = first[:, None] - (grades[:, None] + grades) / 2  # axes: grade of a, grade of b
    tails = _tail(3 - 2 * D, least_jump)  # Σ ν^(−4/5)/ν
    field = A_FIELD * tails[np.ix_(n, n)] * (V - V[0, 0] * np.eye(n.size))

    stress = A_STRESS * n * _tail(5 - 4 * D, first[n] - n)  # Σ ν^(−8/5)/ν
    return np.diag(identity - stress) - field
