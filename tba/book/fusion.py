"""The steps of fusion, (L.4) to (L.8), built from the face weights alone.

Nothing here uses the normalization (2.15) or the functional equation (2.20), to which they lead.
Heights index the arrays directly, and are named as in the chapter's picture of a column:

    d ─── c
    │  u  │
    e ─── f
    │ u+λ │
    a ─── b
"""

from itertools import product

import numpy as np

from tba._types import Array
from tba.constants import HEIGHTS, LAMBDA
from tba.lattice.identities import mismatch
from tba.lattice.theta import sine
from tba.lattice.transfer import Model
from tba.lattice.weights import face

#: The adjacency matrix A of the graph A_4, with an empty row and column for heights 0 and 5.
ADJACENT = np.pad(np.eye(4, k=1) + np.eye(4, k=-1), 1)


def rho(u: complex, p: float) -> complex:
    """Return ρ(u) of eq. (L.2)."""
    return sine(LAMBDA - u, p) * sine(LAMBDA + u, p) / sine(LAMBDA, p) ** 2


def _column(u: complex, p: float) -> Array:
    """Return the weight of a column of two faces, with the axes a, e, d, b, f, c."""
    return np.einsum("abfe,efcd->aedbfc", face(u + LAMBDA, p), face(u, p))


def _singlet(p: float) -> Array:
    """Return the singlet's amplitude for each two-step path, with the axes a, e, d."""
    psi = np.pad(sine(LAMBDA * np.array(HEIGHTS), p), 1, constant_values=1)
    return np.einsum("ae,ad->aed", ADJACENT * np.sqrt(psi / psi[:, None]), np.eye(6))


def _fused(p: float) -> Array:
    """Return the unit vectors that are orthogonal to the singlet, with the axes a, e, d."""
    singlet, fused = _singlet(p), np.zeros((6, 6, 6))
    for a in 1, 2:
        fused[a, a + 1, a + 2] = fused[a + 2, a + 1, a] = 1
    for a in 2, 3:
        down, up = singlet[a, [a - 1, a + 1], a]
        fused[a, [a - 1, a + 1], a] = np.array([up, -down]) / np.hypot(up, down)
    return fused


def singlet_miss(u: complex, p: float) -> float:
    """Test (L.4): the singlet passes through a column, and gains a factor ρ(u)."""
    singlet = _singlet(p)
    left = np.einsum("aed,aedbfc->abfc", singlet, _column(u, p))
    right = np.einsum("ab,bfc->abfc", ADJACENT, singlet)
    return mismatch(left, rho(u, p) * right)


def _ring_rows(N: int) -> Array:
    """Return every row of heights on a ring of N sites."""
    rows = np.array(list(product(HEIGHTS, repeat=N)))
    return rows[ADJACENT[rows, np.roll(rows, -1, axis=1)].all(axis=1)]


def _ring_matrix(weights: Array, rows: Array) -> Array:
    """Multiply the faces between each row below and each row above."""
    below, above = rows[:, None], rows[None, :]
    corners = below, np.roll(below, -1, axis=-1), np.roll(above, -1, axis=-1), above
    return weights[corners].prod(axis=-1)


def _fused_row(u: complex, rows: Array, p: float) -> Array:
    """Return the fused transfer matrix, whose faces are columns between fused combinations."""
    fused = _fused(p)
    return _ring_matrix(np.einsum("aed,aedbfc,bfc->abcd", fused, _column(u, p), fused), rows)


def split_miss(u: complex, N: int, p: float) -> float:
    """Test (L.5): two rows on a ring of even size are the singlets' term plus the fused row."""
    rows = _ring_rows(N)
    lower, upper = (_ring_matrix(face(at, p), rows) for at in (u + LAMBDA, u))
    return mismatch(lower @ upper, rho(u, p) ** N * np.eye(len(rows)) + _fused_row(u, rows, p))


def closure_miss(u: complex, N: int, p: float) -> float:
    """Test (L.7): the fused row is an ordinary one, flipped."""
    rows = _ring_rows(N)
    shifted = _ring_matrix(face(u + 3 * LAMBDA, p), rows)
    flip = (rows[:, None] == 5 - rows).all(axis=-1)
    return mismatch(_fused_row(u, rows, p), (sine(u, p) / sine(LAMBDA, p)) ** N * shifted @ flip)


def _double_row_terms(model: Model, u: complex) -> tuple[Array, Array]:
    """Return the entries of the left side of (L.8), and the columns that κ_0 and κ_2 multiply."""
    N, p = model.N, model.p
    left = model.matrix(u) @ model.matrix(u + LAMBDA)
    singlets = rho(u, p) ** (2 * N) * np.eye(model.dimension)
    fused = (1j * sine(u, p) / sine(LAMBDA, p)) ** (2 * N) * model.matrix(u + 3 * LAMBDA)
    return left.ravel(), np.column_stack([singlets.ravel(), fused.ravel()])


def edge_factors(model: Model, u: complex) -> Array:
    """Fit κ_0 and κ_2 of (L.8) to the matrices of one lattice."""
    left, terms = _double_row_terms(model, u)
    return np.linalg.lstsq(terms, left)[0]


def double_row_miss(model: Model, u: complex, kappa: Array) -> float:
    """Test (L.8) with these edge factors."""
    left, terms = _double_row_terms(model, u)
    return mismatch(left, terms @ kappa)
