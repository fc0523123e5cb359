"""The one zero of a filled slot 0, eqs. (B.6) and (B.7)."""

from typing import Any

import numpy as np

from tba._types import Array
from tba.continuum.arithmetic import TINY, arccosh, atanc
from tba.continuum.special.form import Special


class Single(Special):
    """One zero b, real or imaginary, with σ = τ(θ; b). The unknown is log cosh b.

    The condition is Z_2(b)/sinh b = 0, which is a function of cosh b and has no trivial root.
    """

    def __init__(self, unknowns: Array) -> None:
        super().__init__(unknowns)
        self.sech = self.xp.exp(-unknowns)  # 1/cosh b
        self.sinh_squared = self.xp.expm1(2 * unknowns)  # negative while b is imaginary

    def factor(self, cosh: Array) -> Array:
        return (1 - self.sech * cosh + TINY) / (1 + self.sech * cosh)

    def log_shifted(self, cosh: Array) -> int:
        return 0  # τ(θ + iπ/2) τ(θ − iπ/2) = 1

    def phase(self, sinh: Array) -> Array:
        return 2 * self.xp.arctan(self.sech * sinh)

    def phases(self, cosh_b: Array) -> Array:
        """Return 2 arctan(sinh b/c)/sinh b, for each c in `cosh_b`."""
        return (2 * atanc(self.sinh_squared / cosh_b**2) / cosh_b)[:, None]

    def weights(self, cosh: Array) -> Array:
        """Return 1/(cosh² b − cosh² θ). Its pole is rounded exactly as the zero of `factor` is."""
        minus, plus = 1 - self.sech * cosh + TINY, 1 + self.sech * cosh
        return (self.sech**2 / (minus * plus))[:, None]

    def mismatch(self, total: Array, a: Any) -> tuple[Array, Array]:
        # (B.6) says that `rest`, all of Z_2/(2 sinh b) but the pole, is arctan(sinh b/a)/sinh b.
        rest = total / 2 + atanc(self.sinh_squared)
        if_real = rest - atanc(abs(self.sinh_squared) / a**2) / a

        # With many kinks an imaginary b comes exponentially close to the logarithmic singularity
        # of that arctangent. So (B.7) takes the tangent of both sides.
        sine = self.xp.sqrt(abs(self.sinh_squared)) + TINY
        tanh = self.xp.tanh(sine * rest)
        if_imaginary = tanh / sine - 1 / a

        is_real = self.sinh_squared > 0
        condition = np.where(is_real, if_real, if_imaginary)
        by_total = np.where(is_real, 1, 1 - tanh**2) / 2
        # The factor cosh² b removes a root at infinity.
        return condition / self.sech**2, by_total / self.sech**2

    def zeros(self) -> tuple[Array, Array]:
        return arccosh(1 / self.sech)
