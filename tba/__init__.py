"""Excited-state TBA equations of the massive tricritical Ising model (hep-th/0012223)."""

from tba.continuum.finite import FiniteSolution, solve_finite
from tba.continuum.flow import Flow, flow, flows
from tba.continuum.solution import Solution
from tba.continuum.solver import solve
from tba.errors import ConvergenceError, InputError
from tba.states import State, levels

__all__ = [
    "ConvergenceError",
    "FiniteSolution",
    "Flow",
    "InputError",
    "Solution",
    "State",
    "flow",
    "flows",
    "levels",
    "solve",
    "solve_finite",
]
