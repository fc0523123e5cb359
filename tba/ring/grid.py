"""The nodes and weights on which the ring's integrals become sums."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from tba._types import Array

TAIL = 3.7  # in s; it takes θ a further 40 units, where e^{−|θ|} is below rounding


@dataclass(frozen=True, eq=False)
class Grid:
    """The trapezoid rule in a variable s, with θ = s + e^{s − edge} − e^{−s − edge}.

    Inside the edges the nodes are almost evenly spaced. Outside they thin out quickly, which is
    safe because nothing happens there: each integrand is a smooth function of e^{−|θ|}.
    """

    theta: Array
    weights: Array

    @classmethod
    def lay(cls, step: float, edge: float, centre: float, zeros: Array) -> Self:
        """Put `centre` about midway between two nodes, and keep the nodes off the `zeros`.

        At all those points some integrand is 0/0, so a node very close by would lose digits.
        """
        first, last = np.ceil((np.array([-1, 1]) * (edge + TAIL) - centre) / step)
        offsets = np.array([0.5, 0.43, 0.57])
        s = centre + step * (offsets[:, None] + np.arange(first - 1, last))  # offset, node
        theta = s + 2 * np.exp(-edge) * np.sinh(s)
        clearance = abs(theta[:, :, None] - zeros).min(axis=(1, 2), initial=step / 20)
        best = clearance.argmax()
        return cls(theta[best], step * (1 + 2 * np.exp(-edge) * np.cosh(s[best])))

    def convolution(self, theta: Array) -> Array:
        """Return the matrix that takes L at the nodes to K∗L at `theta`, for K = 1/(2π cosh θ)."""
        ratio = np.outer(np.exp(theta), np.exp(-self.theta))  # e^{θ − θ'}; axes: θ, node
        return self.weights / np.pi / (ratio + 1 / ratio)

    @cached_property
    def K(self) -> Array:
        """The convolution at the nodes themselves."""
        return self.convolution(self.theta)
