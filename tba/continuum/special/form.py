"""What the equations need to know about a form of the special zeros."""

from typing import Any

from tba._types import Array
from tba.continuum.arithmetic import functions


class Special:
    """The special zeros of a batch of problems. `unknowns` is (problem, condition).

    They enter the other equations through a factor σ(θ) of y_2. By (B.5), L_1 is then replaced by
    L_1 − log S with S(θ) = σ(θ + iπ/2) σ(θ − iπ/2), and Z_1 gains the phase of σ(θ − iπ/2).

    Z_2 at them is linear in the phases of the zeros b1 and in L_2, eq. (B.4). So their own
    conditions, one for each unknown, are

        total = Σ_j phases(cosh b1_j) + ∫₀^∞ dθ weights(cosh θ) L_2(θ) cosh θ/π
        mismatch(total, a) = 0

    where `mismatch` supplies the phases of θ = 0 and of the pole, and a = cos α.
    """

    def __init__(self, unknowns: Array) -> None:
        self.unknowns, self.xp = unknowns, functions(unknowns)

    def factor(self, cosh: Array) -> Array:
        """Return σ(θ), as (problem, node)."""
        raise NotImplementedError

    def log_shifted(self, cosh: Array) -> Array | int:
        """Return log S(θ), as (problem, node)."""
        raise NotImplementedError

    def phase(self, sinh: Array) -> Array:
        """Return the phase of σ(θ − iπ/2) at real θ, continuous for θ > 0."""
        raise NotImplementedError

    def counting(self, sinh_b: Array, cosh: Array, weight: Array) -> Array:
        """Return all that Z_1 gains at the zeros b1, given the nodes and weights of its integral.

        Unless S varies, that is the phase alone.
        """
        return self.phase(sinh_b)

    def phases(self, cosh_b: Array) -> Array:
        """Return the share of each Φ(θ; b) in each condition, as (problem, condition, zero)."""
        raise NotImplementedError

    def weights(self, cosh: Array) -> Array:
        """Return the share of each node in each condition, as (problem, condition, node)."""
        raise NotImplementedError

    def mismatch(self, total: Array, a: Any) -> tuple[Array, Array]:
        """Return the conditions and their derivatives by `total`, as (problem, condition)."""
        raise NotImplementedError

    def zeros(self) -> tuple[Array, Array]:
        """Return the real and imaginary parts of the zeros b, the outermost first."""
        raise NotImplementedError
