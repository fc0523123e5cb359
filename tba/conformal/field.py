"""The matrix elements of φ_{1,3} on the strip, and their integral V across it.

By the method of images the bulk field is two chiral fields, at z = e^(iσ) and at 1/z. Between
grades m and n it is (2 sin σ)^(−2d) times a Laurent polynomial in z, whose powers p run in steps of
two from −(m + n + 4) to m + n + 4. A *block* holds those coefficients, with the axes p, bra, ket.
"""

import numpy as np
from scipy.special import gamma, rgamma

from tba._types import Array
from tba.conformal.coupling import C, D
from tba.conformal.virasoro import Module

Blocks = dict[tuple[int, int], Array]


def primary_block(h: float) -> Array:
    """Return ⟨h|φ|h⟩ = 1 + q_1 y + q_2 y², with y = (z − 1/z)², eq. (D.5).

    This is the conformal block of the identity, whose series ends there for r = 1, 2 and 3.
    """
    q1 = 2 * D * h / C
    q2 = 2 * (5 * D**2 + D) * (5 * h**2 + h) / (5 * C * (5 * C + 22)) - q1 / 10
    powers_of_y = [  # the coefficients of z^−4, z^−2, 1, z², z⁴
        [0, 0, 1, 0, 0],
        [0, 1, -2, 1, 0],
        [1, -4, 6, -4, 1],
    ]
    return np.dot([1, q1, q2], powers_of_y).reshape(5, 1, 1)


def _powers(block: Array) -> Array:
    """Return the powers p of z along the first axis."""
    return np.arange(1.0 - len(block), len(block), 2)


def _commutator(k: int, difference: int, block: Array) -> Array:
    """Return the block of [L_−k, φ], given that of φ between grades m and n, and m − n.

    L_−k acts on each chiral field as z^−k (z ∂/∂z − kd). The derivative of the prefactor leaves
    2d cot σ sin kσ, which is d (z^−k + 2 z^(2−k) + … + 2 z^(k−2) + z^k).
    """
    size, p = len(block), _powers(block)
    # Axes: new power, old power. Column i holds z^p, and row i + j holds z^(p − k + 2j).
    matrix = 2 * D * (np.tri(size + k, size) - np.tri(size + k, size, -k - 1))  # 2d for 0 ≤ j ≤ k
    # The two ends of the band are d too large, and take −kd and the derivative of the power of z.
    i = np.arange(size)
    matrix[i, i] += (difference + p) / 2 - (k + 1) * D  # z^(p−k), from the field
    matrix[i + k, i] += (difference - p) / 2 - (k + 1) * D  # z^(p+k), from its image
    return np.tensordot(matrix, block, 1)


def blocks(module: Module) -> Blocks:
    """Return the block of every pair of grades, by moving each L_−k of the ket onto the bra:

    ⟨a|φ L_−k|b⟩ = ⟨L_k a|φ|b⟩ − ⟨a|[L_−k, φ]|b⟩.
    """
    found = {(0, 0): primary_block(module.h)}
    for n in range(1, module.cut + 1):
        for m in range(n + 1):
            block = np.zeros((m + n + 5, module.sizes[m], module.sizes[n]))
            for k in module.steps(n):
                term = -_commutator(k, m - (n - k), found[m, n - k])
                if m >= k:  # this term lacks the k outermost powers at each end
                    term[k:-k] += module.L(-k, m - k) @ found[m - k, n - k]
                block += term @ module.parents[k, n]
            found[n, m] = block.mT
            found[m, n] = block
    return found


def moments(p: Array) -> Array:
    """Return ∫ dσ z^p sin^(−2d) σ for even p, in units of its value at p = 0, eq. (D.6)."""
    return (-1) ** (p // 2) * gamma(1 - D) ** 2 * rgamma(1 - D + p / 2) * rgamma(1 - D - p / 2)


def integrated(module: Module) -> Array:
    """Return V. It vanishes between grades of opposite parity, where φ is odd in σ − π/2."""
    edges = np.cumsum([0, *module.sizes])
    V = np.zeros((edges[-1], edges[-1]))
    for (m, n), block in blocks(module).items():
        if (m - n) % 2 == 0:
            integral = np.tensordot(moments(_powers(block)), block, 1)
            V[edges[m] : edges[m + 1], edges[n] : edges[n + 1]] = integral
    return V
