"""The exact equations (3.15) of a lattice with finite N, in all six sectors.

Read `period`, which says what cosh θ and sinh θ become, and then `equations`. `ends` has the
special zeros, `path` the Newton step and the way from the infrared, and `solver` the interface.
"""

from tba.continuum._old_pickles import Shell as _Equations  # noqa: F401 (pickles of 1.0 name it)
from tba.continuum.finite.solver import FiniteSolution, check_fit, nome, solve_finite

__all__ = ["FiniteSolution", "check_fit", "nome", "solve_finite"]
