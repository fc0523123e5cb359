"""The integral equations of the ring, (E.1) to (E.4), and one step of Newton's method for them.

To solve another model, change the mass terms in `Problem.masses`, the right-hand side in
`function_of_strip`, and the counting functions in `counting_function`.

The unknowns are the zeros, and U_2 at the nodes where y_2 is not negligible. They determine the
rest, in the order U_2 → y_1 → U_1 → y_2 → U_2. Here U_i is just L_i = log(1 + y_i), unless the
other strip is gaining zeros. Every line that mentions an `event` serves that case, which
`events.py` explains, and can be skipped on a first reading.

Arrays have the axes (variant, node) or (variant, zero, node). Variant 0 is the trial itself. In
each of the others one zero is nudged, which gives a column of the Jacobian.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tba._types import Array
from tba.continuum.numerics import Stalled
from tba.ring.events import Arrival, Event
from tba.ring.grid import Grid

STRIPS = 1, 2
OTHER = {1: 2, 2: 1}  # ī
NEGLIGIBLE = 45  # y_i is set to zero where d_i is this far above its least value
NUDGE = 1e-7
TINY = 1e-300  # keeps log(1 + y) finite where the vacuum (−,−) has 1 + y_1 below any float


@dataclass(frozen=True, eq=False)
class Problem:
    """The equations of one level at one mR. The dictionaries are indexed by the strip, 1 or 2."""

    mR: float
    massless: bool
    signs: dict[int, int]
    slots: dict[int, Array]
    event: Event | None = None

    def masses(self, i: int) -> tuple[float, float]:
        """Return the coefficients of e^θ and e^{−θ} in d_i. Only here do the theories differ."""
        half = self.mR / 2
        if self.massless:
            return (half, 0) if i == 1 else (0, half)
        return (0, 0) if i == 1 else (half, half)

    def d(self, i: int, theta: Array) -> Array:
        """Return the driving term d_i(θ) of (E.4)."""
        right, left = self.masses(i)
        return right * np.exp(theta) + left * np.exp(-theta)

    def d_prime(self, i: int, theta: Array) -> Array:
        """Return the derivative of d_i(θ)."""
        right, left = self.masses(i)
        return right * np.exp(theta) - left * np.exp(-theta)

    def alive(self, i: int, theta: Array) -> Array:
        """Tell where y_i is not negligible."""
        right, left = self.masses(i)
        return self.d(i, theta) < 2 * np.sqrt(right * left) + NEGLIGIBLE

    def removed(self, i: int, special: Array, theta: Array) -> Array | float:
        """Return L_i − U_i, eq. (F.5). It is zero unless the other strip holds an event."""
        return self.event.log_shifted(special, theta) if self.event and self.event.strip != i else 0


class Zeros(NamedTuple):
    """The unknowns other than U_2, with the axes (variant, zero)."""

    z: dict[int, Array]  # the ordinary zeros of each strip
    special: Array  # the event's own: c and X, or w


class Function(NamedTuple):
    """What (E.1) gives for one strip."""

    y: Array  # variant, θ
    log_y: Array  # log|y|, which keeps the digits of 1 + y where y is close to −1
    U: Array  # variant, θ
    response: Array  # ∂U_i(θ)/∂U_ī(θ') for variant 0; axes: θ, node


class Conditions(NamedTuple):
    """Equations that fix some zeros. Each is  constant + Σ_node rows·U_i = 0."""

    strip: int  # i
    constant: Array  # variant, equation
    rows: Array  # variant, equation, node


def function_of_strip(
    problem: Problem, i: int, zeros: Zeros, grid: Grid, U_other: Array, theta: Array, K: Array
) -> Function:
    """Return y_i and U_i at the points `theta`, by (E.1). K is `grid.convolution(theta)`."""
    distance = theta - zeros.z[i][:, :, None]  # variant, zero, θ
    log_tanh = -np.log1p(2 / np.expm1(abs(distance)))  # log|tanh(distance/2)|, to full precision
    log_y = -problem.d(i, theta) + log_tanh.sum(axis=1) + U_other @ K.T
    sign = problem.signs[i] * np.sign(distance).prod(axis=1)

    event = problem.event
    if event and event.strip == i:
        log_f, sign_f = event.factor(zeros.special, theta)
        log_y, sign = log_y + log_f, sign * sign_f
    elif isinstance(event, Arrival):
        log_y, K = event.mend_tail(log_y, K, zeros.special, zeros.z[i], grid, U_other, theta)

    y = np.where(problem.alive(i, theta), sign * np.exp(log_y), 0)
    L = np.where(y > -0.5, np.log1p(y), np.log(TINY - np.expm1(log_y)))
    slope = y[0] * np.exp(-L[0])  # ∂L/∂log y = y/(1 + y)
    return Function(y, log_y, L - problem.removed(i, zeros.special, theta), slope[:, None] * K)


def counting_function(problem: Problem, i: int, zeros: Zeros, grid: Grid) -> Conditions:
    """Return Z_i − 2πk at the ordinary zeros of strip i, by (E.2) and (E.3)."""
    z, z_other = zeros.z[i], zeros.z[OTHER[i]]
    gd = np.arctan(np.sinh(z[:, :, None] - z_other[:, None, :]))  # variant, zero, other zero
    constant = problem.d_prime(OTHER[i], z) + gd.sum(axis=2) - 2 * np.pi * problem.slots[i]
    rows = grid.weights / (2 * np.pi * np.sinh(z[:, :, None] - grid.theta))

    # L_i vanishes at z, so the integral has no pole. But U_i does not: subtracting U_i(z) from it
    # leaves the principal value.
    if (event := problem.event) and event.strip != i:
        U_at_z = -event.log_shifted(zeros.special, z)
        constant = constant - event.phase(zeros.special, z) - U_at_z * rows.sum(axis=2)
    return Conditions(i, constant, rows)


@dataclass(frozen=True, eq=False)
class Trial:
    """Values for all the unknowns, which need not solve the equations yet."""

    problem: Problem
    grid: Grid
    U2: Array  # at every node, though only those where y_2 is alive are read
    x: Array  # the zeros of strip 1, those of strip 2, and then the event's unknowns

    @cached_property
    def zeros(self) -> Zeros:
        """The trial's zeros, as the only variant."""
        return self._split(self.x[None, :])

    @cached_property
    def functions(self) -> dict[int, Function]:
        """The functions of both strips at the nodes, as the only variant."""
        return self._sweep(self.zeros)

    def function(self, i: int, theta: Array) -> Function:
        """Return the function of strip i at any real points, from the other's at the nodes."""
        U_other, K = self.functions[OTHER[i]].U, self.grid.convolution(theta)
        return function_of_strip(self.problem, i, self.zeros, self.grid, U_other, theta, K)

    def removed(self, theta: Array) -> Array:
        """Return L_2 − U_2."""
        return np.ravel(self.problem.removed(2, self.zeros.special, theta))

    def mismatch(self, i: int) -> Array:
        """Return Z_i − 2πk at the ordinary zeros of strip i."""
        _, constant, rows = counting_function(self.problem, i, self.zeros, self.grid)
        return constant[0] + rows[0] @ self.functions[i].U[0]

    @cached_property
    def RE_and_RP(self) -> tuple[float, float]:
        """The energy and the momentum, by (E.4)."""
        problem, event, grid = self.problem, self.problem.event, self.grid
        halves = {+1: 0.0, -1: 0.0}  # R(E ± P)/2
        for i in STRIPS:
            for side, mass in zip((+1, -1), problem.masses(OTHER[i]), strict=True):
                if mass:
                    integrand = np.exp(side * grid.theta) * self.functions[OTHER[i]].U[0]
                    M = np.exp(side * self.zeros.z[i]).sum() - grid.weights @ integrand / (
                        2 * np.pi
                    )
                    if event and event.strip == i:
                        M += event.moment(self.zeros.special[0], side)
                    halves[side] += mass * M
        return float(halves[+1] + halves[-1]), float(halves[+1] - halves[-1])

    def newton_step(self) -> tuple["Trial", float]:
        """Return a better trial, and the size of the change.

        The equations are U_2' − U_2 = 0, where U_2' is what a sweep returns, and the conditions C
        on the zeros. Their Jacobian has four blocks:

                            by U_2                       by x
            U_2' − U_2      response_2·response_1 − 1    nudged variants
            C               rows·∂U_i/∂U_2               nudged variants
        """
        problem, grid, count = self.problem, self.grid, len(self.x)
        alive = problem.alive(2, grid.theta)
        zeros = self._split(self.x + NUDGE * np.eye(count + 1, count, k=-1))
        functions = self._sweep(zeros)
        conditions = [counting_function(problem, i, zeros, grid) for i in STRIPS]
        if event := problem.event:
            other = OTHER[event.strip]
            parts = event.conditions(problem, zeros.special, zeros.z[other], grid)
            conditions.append(Conditions(event.strip, *parts))

        residuals = np.hstack(  # variant, equation
            [(functions[2].U - self.U2)[:, alive]]
            + [c.constant + np.vecdot(c.rows, functions[c.strip].U[:, None]) for c in conditions]
        )
        U1_by_U2 = functions[1].response[:, alive]
        U2_by_U2 = functions[2].response[alive] @ U1_by_U2
        by_U2 = [U2_by_U2 - np.eye(len(U2_by_U2))] + [
            c.rows[0] @ U1_by_U2 if c.strip == 1 else c.rows[0][:, alive] @ U2_by_U2
            for c in conditions
        ]
        by_x = (residuals[1:] - residuals[0]).T / NUDGE
        try:
            change = np.linalg.solve(np.hstack([np.vstack(by_U2), by_x]), -residuals[0])
        except np.linalg.LinAlgError:
            raise Stalled("the Jacobian is singular") from None

        change_U2, change_x = np.split(change, [len(U2_by_U2)])
        U2 = self.U2.copy()
        U2[alive] += change_U2
        # On a wide ring U_2 is tiny, and is still wanted in full: it splits the vacua.
        scale = min(1, abs(U2[alive]).max(initial=0)) + TINY
        size = abs(np.concatenate([change_U2 / scale, change_x])).max(initial=0)
        return replace(self, U2=U2, x=self.x + change_x), float(size)

    def _sweep(self, zeros: Zeros) -> dict[int, Function]:
        """Go once around U_2 → U_1 → U_2'."""
        problem, grid = self.problem, self.grid
        removed = problem.removed(2, zeros.special, grid.theta)
        U2 = np.where(problem.alive(2, grid.theta), self.U2, -removed)  # elsewhere L_2 = 0
        first = function_of_strip(problem, 1, zeros, grid, U2, grid.theta, grid.K)
        second = function_of_strip(problem, 2, zeros, grid, first.U, grid.theta, grid.K)
        return {1: first, 2: second}

    def _split(self, x: Array) -> Zeros:
        m1, m2 = (len(self.problem.slots[i]) for i in STRIPS)
        return Zeros({1: x[:, :m1], 2: x[:, m1 : m1 + m2]}, x[:, m1 + m2 :])
