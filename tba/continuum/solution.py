"""What the solver returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import mpmath
import numpy as np
from numpy.typing import ArrayLike

from tba import _inputs
from tba.continuum.arithmetic import Array
from tba.continuum.equations import Strip, Trial
from tba.continuum.grid import kernel
from tba.errors import InputError
from tba.states import State


class Profile:
    """The functions y_i(θ) of one solved problem, at any real rapidity, in double precision."""

    def __init__(self, trial: Trial) -> None:
        n, grid = trial.grid.inner, trial.grid.rounded
        self.mR = float(trial.problem.mR[0])
        self.sinh_b = [strip.sinh_b[0].astype(float) for strip in (trial.strip1, trial.strip2)]
        self.nodes = grid.cosh[:n]
        self.weighted_L2 = trial.strip2.L[0].astype(float) * grid.weight[:n]

    @np.errstate(divide="ignore", over="ignore")
    def strip1(self, theta: Array) -> Strip:
        cosh = _cosh(theta)
        return Strip(cosh, self.sinh_b[0], kernel(cosh, self.nodes) @ self.weighted_L2)

    @np.errstate(divide="ignore", over="ignore")
    def strip2(self, theta: Array) -> Strip:
        # The solver's grid is sparse at large θ, so K∗L1 gets an even grid around each point.
        step = 0.2
        offset = step * np.arange(-200, 201)
        weight = step / (2 * np.pi * np.cosh(offset))
        source = np.array([self.strip1(point + offset).L @ weight for point in theta])
        return Strip(_cosh(theta), self.sinh_b[1], source - 2 * self.mR * np.cosh(theta))


def _cosh(theta: Array) -> Array:
    """Return cosh θ, capped where y_1 has long reached its limit, so that its square is finite."""
    return np.cosh(np.minimum(abs(theta), 300))


@dataclass(frozen=True, eq=False)
class Solution:
    """One level at one value of mR.

    The numbers are floats, or mpmath numbers if :func:`solve` was given `digits`.

    Attributes
    ----------
    state : State
        The level.
    mR : float
        The width of the strip in units of the inverse kink mass.
    RE : float
        The scaling energy R·E(R), eq. (3.29).
    normalized : float
        RE / 2(π + mR), eq. (4.1).
    beta1, beta2 : ndarray
        The zeros β of each strip, in the order of the quantum numbers. They are negative, and the
        (2,1) zero at infinity is ``-inf``.
    error : float
        An estimate of the absolute error of RE: its change between two grids, plus rounding.
    """

    state: State
    mR: Any
    RE: Any
    normalized: Any
    beta1: Array
    beta2: Array
    error: Any
    _profile: Profile = field(repr=False)

    def epsilon1(self, theta: ArrayLike) -> Any:
        """Return the pseudo-energy ε_1 at real θ, in double precision.

        The value is complex: exp(−ε) changes sign at each zero, and Im ε = π where it is negative.
        """
        return _pseudo_energy(self._profile.strip1, self.state.m1, theta)

    def epsilon2(self, theta: ArrayLike) -> Any:
        """Return the pseudo-energy ε_2 at real θ, in the same way as :meth:`epsilon1`."""
        return _pseudo_energy(self._profile.strip2, self.state.m2, theta)

    # When mpmath copies or unpickles a number, it rounds it to the global precision.
    def __getstate__(self) -> dict[str, Any]:
        return _convert(vars(self), mpmath.mpf, lambda x: _Digits(x._mpf_))

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update(_convert(fields, _Digits, lambda x: mpmath.mp.make_mpf(x.parts)))


@dataclass
class _Digits:
    parts: tuple[int, ...]


def _convert(value: Any, kind: type, change: Callable[[Any], Any]) -> Any:
    """Change every number of one kind among some fields, in their arrays too."""
    if isinstance(value, dict):
        return {name: _convert(item, kind, change) for name, item in value.items()}
    if isinstance(value, np.ndarray) and value.dtype == object:
        return np.array([_convert(item, kind, change) for item in value])
    return change(value) if isinstance(value, kind) else value


@np.errstate(divide="ignore")
def _pseudo_energy(evaluate: Callable[[Array], Strip], m: int, theta: ArrayLike) -> Any:
    points = _inputs.points(theta, "θ")
    if points.imag.any():
        raise InputError("The pseudo-energies need a real rapidity θ.")
    at = points.real.ravel()
    strip = evaluate(at)
    # cosh θ − 1 loses its digits near θ = 0, so the factor tanh²(θ/2) is taken afresh.
    log_modulus = strip.log_rest + 2 * np.log(np.tanh(abs(at) / 2))
    value = 1j * np.pi * (strip.negative ^ bool(m % 2)) - log_modulus
    return value.reshape(points.shape)[()]
