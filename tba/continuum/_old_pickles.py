"""Let pickles of versions 1.0 and 1.1 find the modules that they name.

Such a pickle holds the solver's working data beside the public fields. Where their classes are
gone, they load as empty shells, and `Result.__setstate__` then drops them.
"""

import cmath
import sys
from importlib import import_module
from types import ModuleType
from typing import Any

from tba.constants import LAMBDA

#: Each former module of `tba.continuum`, with the private classes that a pickle takes from it.
FORMER = {
    "critical": ["_Equations"],
    "periodic": [],
    "periodic.ends": ["End", "Pair"],
    "periodic.equations": ["Equations", "Level"],
    "periodic.newton": ["Point"],
    "periodic.period": ["Period"],
}


class Shell:
    """An object that holds whatever a pickle puts into it."""


class _FormerModule(ModuleType):
    @property
    def ConformalSolution(self) -> type:
        return import_module("tba").ConformalSolution


def register() -> None:
    """Make the former modules importable."""
    for name, classes in FORMER.items():
        module = _FormerModule(f"tba.continuum.{name}")
        vars(module).update(dict.fromkeys(classes, Shell))
        sys.modules[module.__name__] = module


def boundary_fields(saved: dict[str, Any]) -> dict[str, float]:
    """Return the fields of an old `FiniteSolution`, which kept them only in its working data."""
    if "_solved" not in saved:
        return {}
    if not isinstance(saved["_solved"], tuple):  # version 1.1
        given = saved["_solved"].equations.level
        return {"xi_L": given.xi_L, "xi_R": given.xi_R}
    # Version 1.0 has cosh b at the images of the boundary's pole (r = 2) or zero (r = 3).
    r, fixed = saved["state"].sector[0], saved["_solved"][0].fixed
    if r == 1:
        return {}
    images, _ = fixed[r - 2][-1]
    shift = cmath.acosh(images[len(images) // 2]).imag / 5
    return {"xi_L": LAMBDA / 2 + shift if r == 2 else LAMBDA - shift}
