"""One step of Newton's method for :mod:`tba.continuum.equations`. This is the tuned part.

The residuals are L_2(new) − L_2 at the inner nodes, and Z − 2πk at the zeros. With σ = log sinh b,
the blocks of their Jacobian are

                 L_2       σ of strip 1     σ of strip 2     special zeros
    nodes        A − 1     A                B                N
    strip 1      C         C + Φ'           Φ'               N
    strip 2      D         D + Φ'           D                N
    special      E         E + N            E                N

A   the chain rule along  L_2, b1 → L_1 → K∗L_1 → L_2(new)
B   how L_2(new) depends on its own zeros
C   the integral in Z_1, acting on the derivatives of L_1
D   the integral in Z_2, acting on the rows A and B
E   the integral in the special conditions, acting on the rows A and B
Φ'  the derivatives of the phases Φ
N   difference quotients

The derivative of Z(b) by its own b is apart from these, since b also moves the integral's pole.
"""

import numpy as np

from tba._types import Array
from tba.continuum.arithmetic import floats
from tba.continuum.equations import Equations, Trial, apply, first_exponent
from tba.continuum.special import Special
from tba.continuum.strip import Strip

NUDGE = 1e-8  # the step of a difference quotient


def newton_step(at: Equations) -> tuple[Trial, Array, Array]:
    """Return the next trial, which lies on the grid of `at`, the step's size, and the Jacobian.

    The step starts from the L_2 that was just computed. That differs from the trial's, and changes
    K∗L_2 by a *drift*, which every grid can evaluate. So a change of grid costs no extra step.
    The linear algebra is always in double precision.
    """
    trial, grid, start = at.trial, at.grid, at.updated()
    outward = at.outward if grid is trial.grid else first_exponent(start, at.special, grid)[1]
    drift = floats(apply(outward, at.two.L) - at.convolved)
    in_floats = Equations(trial.rounded(), grid.rounded) if at.miss.dtype.hasobject else at
    system = linearised(in_floats, floats(outward), drift, floats(at.miss))
    residuals, jacobian = system[..., :1], system[..., 1:]
    try:
        step = np.linalg.solve(jacobian, residuals)[..., 0]
    except np.linalg.LinAlgError:
        step = np.full(start.unknowns.shape, np.nan)
    size = abs(np.concatenate([step, drift], axis=1)).max(axis=1)
    step /= np.maximum(size, 1)[:, None]  # no unknown moves by more than 1
    return Trial(trial.problem, grid, start.unknowns - step), size, jacobian


def linearised(at: Equations, outward: Array, drift: Array, miss: Array) -> Array:
    """Return the array (problem, equation, 1 + unknown): the residuals, then the Jacobian.

    The drift passes through the same chain rule as a change of the unknowns. So it travels as one
    more column, the first, and ends as the residuals. Products are formed in place, because large
    copies would cost more than they do.
    """
    batch, n = len(miss), at.grid.inner
    end1, end2, size = n + at.m1, n + at.sinh_b.shape[1], n + miss.shape[1]
    nodes, strip1, strip2 = slice(n), slice(n, end1), slice(end1, end2)
    system = np.zeros((batch, size, 1 + size))
    jacobian = system[..., 1:]

    # The derivatives of L_1 by the drift, by L_2 and by b1, as (problem, node, column).
    by_exponent, by_zero, own = _derivatives(at.one, at.sinh_b[:, : at.m1], at.hilbert1)
    columns = slice(1 + end1)
    L1 = np.empty((batch, len(at.grid.cosh), 1 + end1))
    L1[..., 0] = by_exponent * drift
    np.multiply(by_exponent[..., None], outward, out=L1[..., 1 : 1 + n])
    L1[..., 1 + n :] = by_zero.mT

    block_A = system[:, nodes, columns]
    np.matmul(at.grid.inward, L1, out=block_A)
    block_A *= (at.two.y / at.two.Y)[..., None]
    np.matmul(at.hilbert1, L1, out=system[:, strip1, columns])  # block C
    if end2 > end1:
        _, by_zero, own2 = _derivatives(at.two, at.sinh_b[:, at.m1 :], at.hilbert2)
        own = np.concatenate([own, own2], axis=1)
        jacobian[:, nodes, strip2] = by_zero.mT  # block B
        np.matmul(at.hilbert2, system[:, nodes], out=system[:, strip2])  # block D

    # Φ(θ; b) = 2 arctan t with t = sinh θ/cosh b. So ∂Φ/∂ log sinh θ = 2t/(1 + t²), and
    # ∂Φ/∂ log sinh b is −tanh² b times that.
    problem, zeros = at.trial.problem, slice(n, end2)
    slope = problem.coupling * at.tangent / (1 + at.tangent**2)  # (problem, zero, source)
    tanh2 = (at.sinh_b / at.cosh_b) ** 2
    jacobian[:, zeros, zeros] -= slope[..., : end2 - n] * tanh2[:, None]
    diagonal = _diagonal(jacobian)
    diagonal[:, zeros] = own + problem.mass * at.sinh_b + np.add.reduce(slope, axis=-1)

    if at.special:
        _add_special_rows(at, at.special, system)
        _add_special_columns(at, at.special, system)
    diagonal[:, nodes] -= 1
    system[:, n:, 0] += miss
    return system


def _diagonal(matrices: Array) -> Array:
    """Return the diagonal of each matrix of a batch, as a view that can be written to."""
    return np.einsum("pii->pi", matrices)


def _derivatives(strip: Strip, sinh_b: Array, hilbert: Array) -> tuple[Array, Array, Array]:
    """Return ∂L/∂ log y, ∂L/∂σ_j, and the derivative of the integral in Z(b_j) by its own σ_j.

    Their axes are (problem, node), (problem, zero, node) and (problem, zero).
    """
    by_exponent = strip.y / strip.Y
    # ∂ cosh b/∂σ = sinh² b/cosh b. From it follow ∂ log(cosh b + cosh θ)²/∂σ and ∂ log τ/∂σ.
    plus_rate = (2 * sinh_b**2 / strip.cosh_b)[..., None] / strip.plus
    tau_rate = plus_rate * strip.cosh / strip.minus
    # The kernel is sinh b/(τ (cosh b + cosh θ)²) times a function of θ, so its logarithm has the
    # derivative 1 − tau_rate − plus_rate. In the integrand's derivative tau_rate, which is large
    # next to a zero, multiplies y/(1 + y) − L. That is −y²/2 there, and they cancel.
    excess = np.where(abs(strip.y) < 1e-6, -0.5 * strip.y**2, by_exponent - strip.L)
    integrand = excess[:, None] * tau_rate + strip.L[:, None] * (1 - plus_rate)
    return by_exponent, by_exponent[:, None] * tau_rate, np.vecdot(hilbert, integrand)


def _add_special_rows(at: Equations, special: Special, system: Array) -> None:
    """Fill in block E, and add what the special zeros' terms gain when a zero b1 moves."""
    grid, count = at.grid, special.unknowns.shape[1]
    nodes, strip1 = slice(grid.inner), slice(grid.inner, grid.inner + at.m1)
    moved = at.sinh_b[:, : at.m1] * (1 + NUDGE)

    by_unknowns = at.weights @ system[:, nodes]  # of each condition's `total`
    by_unknowns[..., 1:][..., strip1] += (special.phases(np.hypot(1, moved)) - at.phases) / NUDGE
    system[:, -count:] = at.by_total[..., None] * by_unknowns

    gain = special.counting(moved, grid.cosh, grid.weight)
    _diagonal(system[..., 1:])[:, strip1] += (gain - at.gain) / NUDGE


def _add_special_columns(at: Equations, special: Special, system: Array) -> None:
    """Nudge each special unknown. One evaluation serves all, with each problem repeated."""
    trial, (batch, count) = at.trial, special.unknowns.shape
    rows = np.arange(batch).repeat(count)
    unknowns = trial.unknowns[rows]
    unknowns[:, -count:] += NUDGE * np.tile(np.eye(count), (batch, 1))
    nudged = Equations(Trial(trial.problem.take(rows), trial.grid, unknowns), at.grid)

    before = np.concatenate([at.two.L, at.miss], axis=1)  # (problem, equation)
    after = np.concatenate([nudged.two.L, nudged.miss], axis=1).reshape(batch, count, -1)
    system[..., -count:] = (after - before[:, None]).mT / NUDGE
