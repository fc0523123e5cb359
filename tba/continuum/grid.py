"""The quadrature rule for even functions of the rapidity θ.

It is the trapezoid rule in t, where θ = t + 2 e^(−reach) sinh t. Below θ = reach the nodes are
evenly spaced. Beyond it only the smooth tail of L1 is left, and a few nodes cover all of that.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tba.continuum.arithmetic import Array, functions, pi, widen


def kernel(cosh_to: Array, cosh_from: Array) -> Array:
    """Return the matrix K(θ − θ') + K(θ + θ'), where K(θ) = 1/(2π cosh θ)."""
    a, b = cosh_to[..., None], cosh_from
    return a / pi(b) * b / (a * a - 1 + b * b)


@dataclass(frozen=True)
class Grid:
    """Nodes θ > 0 with their weights. L2 is negligible beyond the first `inner` of them."""

    cosh: Array
    weight: Array
    inner: int

    @classmethod
    def covering(cls, mR: Array, reach: float, step: float, depth: float) -> "Grid":
        """Make the grid for these mR, in their arithmetic, dropping terms below e^(−depth)."""
        xp = functions(mR)
        scale = np.array([step, 2 * np.exp(-reach)])
        h, stretch = widen(scale) if mR.dtype == object else scale
        t = (np.arange(np.ceil((reach + np.log(depth)) / step)) + 0.5).astype(mR.dtype) * h
        cosh = xp.cosh(t + stretch * xp.sinh(t))
        inner = np.count_nonzero(2 * mR.min() * (cosh - 1) < depth)
        return cls(cosh, h * (1 + stretch * xp.cosh(t)), max(int(inner), 1))

    @cached_property
    def outward(self) -> Array:
        """The matrix that takes L2 on the inner nodes to K∗L2 on all nodes."""
        return kernel(self.cosh, self.cosh[: self.inner]) * self.weight[: self.inner]

    @cached_property
    def inward(self) -> Array:
        """The matrix that takes L1 on all nodes to K∗L1 on the inner nodes."""
        return self.outward.T * self.weight / self.weight[: self.inner, None]

    @cached_property
    def rounded(self) -> "Grid":
        """The same grid in double precision."""
        return Grid(self.cosh.astype(float), self.weight.astype(float), self.inner)
