"""The double-row transfer matrix (2.14), applied one face at a time."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tba import _inputs
from tba.constants import HEIGHTS, LAMBDA, XI_L, XI_R
from tba.errors import InputError
from tba.lattice import weights
from tba.states import Sector, SectorLike

MAX_DENSE_N = 18
MAX_N = 26
MAX_P = 0.9
BLOCK = 100_000  # matrix elements carried through the faces at once, to stay in the cache


def paths(start: int, end: int, steps: int) -> NDArray[np.int64]:
    """Return every walk on the A4 diagram from `start` to `end`, in lexicographic order."""
    walks = np.array([[start]])
    for remaining in reversed(range(steps)):
        heights = (walks[:, -1:] + [-1, 1]).ravel()
        allowed = np.isin(heights, HEIGHTS) & (abs(heights - end) <= remaining)
        walks = np.column_stack([np.repeat(walks, 2, axis=0), heights])[allowed]
    return walks


def _codes(walks: NDArray[np.int64]) -> NDArray[np.int64]:
    """Read each walk's steps as binary digits. The codes increase in lexicographic order."""
    return (np.diff(walks) > 0) @ (1 << np.arange(walks.shape[1] - 1))[::-1]


@dataclass(frozen=True)
class Model:
    """A strip of N faces between the boundary heights (r, s)."""

    sector: Sector
    N: int
    p: float
    xi_L: float
    xi_R: float

    @classmethod
    def checked(
        cls, sector: SectorLike, N: int, p: float, xi_L: float, xi_R: float, *, dense: bool
    ) -> "Model":
        """Read the arguments, and refuse bad ones before anything is allocated."""
        sector = _inputs.sector(sector)
        N, p = _inputs.width(N, sector), _inputs.real(p, "The nome p")
        if N > (MAX_DENSE_N if dense else MAX_N):
            raise InputError(
                f"N = {N} is past the limit: N ≤ {MAX_DENSE_N} for a dense matrix or a whole "
                f"spectrum, and N ≤ {MAX_N} for spectrum(..., count=k), the leading eigenvalues."
            )
        if not 0 <= p < 1:
            raise InputError(f"In Regime III the nome satisfies 0 ≤ p < 1, but p = {p:g}.")
        if p > MAX_P:
            raise InputError(
                f"The nome p = {p:g} is past the limit p ≤ {MAX_P}: nearer 1 the weights leave "
                "the range of double precision."
            )
        return cls(sector, N, p, _inputs.real(xi_L, "xi_L"), _inputs.real(xi_R, "xi_R"))

    @cached_property
    def _walks(self) -> NDArray[np.int64]:
        """The walks of N + 2 steps: a row, with a detour through the middle of the double row."""
        return paths(*self.sector, self.N + 2)

    @cached_property
    def _ends(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The walks that reach s after N steps, and the row that each of them starts with."""
        walks = np.flatnonzero(self._walks[:, self.N] == self.sector[1])
        return walks, np.unique(_codes(self._walks[walks, :-2]), return_inverse=True)[1]

    @cached_property
    def _faces(self) -> list[tuple[Any, ...]]:
        """For each site, the faces that change its height, as the entries of a sparse matrix."""
        walks, codes, faces = self._walks, _codes(self._walks), []
        for site in range(1, self.N + 1):
            left, here, right = walks[:, site - 1 : site + 2].T
            flips = np.flatnonzero((left == right) & np.isin(2 * left - here, HEIGHTS))
            partners = np.searchsorted(codes, codes[flips] ^ (3 << (self.N + 1 - site)))
            rows, columns = (np.append(np.arange(len(walks)), more) for more in (flips, partners))
            order = np.argsort(rows, kind="stable")
            rows, columns = rows[order], columns[order]
            corners = left[rows], here[columns], right[rows], here[rows]
            starts = np.searchsorted(rows, np.arange(len(walks) + 1))
            faces.append((np.ravel_multi_index(corners, (6,) * 4), columns, starts))
        return faces

    @property
    def dimension(self) -> int:
        """The number of rows of heights."""
        return int(self._ends[1][-1]) + 1

    @np.errstate(all="ignore")  # `multiply` reports an overflow
    def factors(self, u: complex) -> list[Any]:
        """Return sparse matrices whose product, the first one acting first, is D(u)."""
        (r, s), size = self.sector, len(self._walks)
        ends, rows = self._ends
        # A lower face turns its bottom right height into its top left one. An upper face turns its
        # bottom left height into its top right one, so its weights are read a quarter turn on.
        lower = weights.face(u, self.p).ravel()
        upper = weights.face(LAMBDA - u, self.p).transpose(3, 0, 1, 2).ravel()
        left = weights.left_triangle(LAMBDA - u, r, self.p, self.xi_L)[self._walks[:, 1]]
        right = weights.right_triangle(u, s, self.p, self.xi_R)[self._walks[ends, -2]]
        down, up = (
            [csr_array((W[corners], *where), shape=(size, size)) for corners, *where in self._faces]
            for W in (lower, upper)
        )
        return [
            csr_array((right, (ends, rows)), shape=(size, self.dimension)),
            *reversed(down),
            csr_array((left, np.arange(size), np.arange(size + 1))),
            *up,
            csr_array((np.ones(len(ends)), (rows, ends)), shape=(self.dimension, size)),
        ]

    def apply(self, u: complex, vectors: NDArray[Any]) -> NDArray[Any]:
        """Return D(u) times the columns of `vectors`."""
        factors, width = self.factors(u), max(1, BLOCK // len(self._walks))
        blocks = range(0, vectors.shape[1], width)
        return np.hstack([multiply(factors, vectors[:, i : i + width]) for i in blocks])

    def eigenvalues(self, u: complex, vectors: NDArray[Any]) -> NDArray[Any]:
        """Return the eigenvalue of D(u) for each of these unit eigenvectors."""
        return (vectors * self.apply(u, vectors)).sum(axis=0)

    def matrix(self, u: complex) -> NDArray[Any]:
        """Return D(u) as a dense matrix."""
        return self.apply(u, np.eye(self.dimension))

    def normalization(self, u: Any) -> Any:
        """Return t(u)/D(u), eq. (2.15)."""
        boundary = weights.boundary_factor(u, self.sector, self.p, self.xi_L, self.xi_R)
        return boundary * weights.bulk_factor(u, self.N, self.p)


def multiply(factors: list[Any], vectors: NDArray[Any]) -> NDArray[Any]:
    """Apply the factors of a transfer matrix in turn."""
    for factor in factors:
        vectors = factor @ vectors
    if not np.isfinite(vectors).all():
        raise InputError("D(u) overflows double precision here. Reduce |Im u|, p or N.")
    return vectors


def transfer_matrix(
    u: complex, sector: SectorLike, N: int, p: float, *, xi_L: float = XI_L, xi_R: float = XI_R
) -> NDArray[Any]:
    """Return the double-row transfer matrix D(u) of eq. (2.14), as a dense matrix.

    Its rows and columns are the sequences of heights from r to s, in lexicographic order.

    Parameters
    ----------
    u
        The spectral parameter, real or complex.
    sector
        Any of the twelve (r, s) with 1 ≤ r ≤ 3 and 1 ≤ s ≤ 4.
    N
        The number of faces in a row: at most 18, with the parity of r + s.
    p
        The nome, from 0 to 0.9.
    xi_L, xi_R
        The boundary fields of eq. (2.13), in the units of u. The defaults are 0.99λ and 0.7λ.
    """
    model = Model.checked(sector, N, p, xi_L, xi_R, dense=True)
    if (value := _inputs.points(u, "u")).ndim:
        raise InputError("transfer_matrix takes one value of u. Loop over several.")
    return model.matrix(value.item())
