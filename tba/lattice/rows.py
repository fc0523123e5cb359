"""Rows of heights, and the action of one row of faces on them: the product of weights in (2.14).

A row of faces lies between an old row of heights a and a new row c:

    c_0 ─── c_1 ─ ⋯ ─ new ─ ⋯ ─── c_N
     │   W   │         │       W   │
    a_0 ─── a_1 ─ ⋯ ─ old ─ ⋯ ─── a_N

Cut it at its middle. Once the two heights on the cut are fixed, its weight is the product of a left
and a right half, and each half is a small matrix. A vector is likewise a few small matrices V, one
for each middle height. So the row acts as

    V[new] = Σ_old  left[new, old] · V[old] · right[new, old]ᵀ

and the large matrix is never formed. A *stack* is a first axis that runs over several values of u.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tba._types import Array
from tba.constants import HEIGHTS


class Halves(NamedTuple):
    """Something that a row has on each side of the cut."""

    left: Array
    right: Array


#: Vectors, by middle height. Axes: left half row, vector, right half row.
Parts = dict[int, Array]
#: A row of faces, by new and old middle height. Axes of a half: stack, new half row, old half row.
FaceRow = dict[tuple[int, int], Halves]


def paths(start: int, end: int, steps: int) -> Array:
    """Return every walk on the A4 diagram from `start` to `end`, in lexicographic order."""
    walks = np.array([[start]])  # axes: walk, site
    for remaining in reversed(range(steps)):
        heights = (walks[:, -1:] + [-1, 1]).ravel()  # each walk steps down, and up
        allowed = (heights >= HEIGHTS[0]) & (heights <= HEIGHTS[-1])
        allowed &= abs(heights - end) <= remaining
        walks = np.column_stack([np.repeat(walks, 2, axis=0), heights])[allowed]
    return walks[walks[:, -1] == end]


class Faces:
    """The faces between every two rows of heights that can lie one above the other."""

    def __init__(self, above: Array, below: Array) -> None:
        self.shape = len(above), len(below)
        fit = (abs(above[:, None] - below) == 1).all(axis=-1)  # axes: row above, row below
        self.entries = np.flatnonzero(fit)
        upper, lower = np.unravel_index(self.entries, self.shape)
        c, a = above[upper].T, below[lower].T  # axes: site, entry
        # Face j has the corners a_j, a_(j+1), c_(j+1), c_j. This is its place in a flattened W.
        self.corners = np.ravel_multi_index((a[:-1], a[1:], c[1:], c[:-1]), (6,) * 4)

    def weigh(self, W: Array) -> Array:
        """Return ∏_j W for a stack of face weights. Axes: stack, row above, row below."""
        depth = len(W)
        factors = W.reshape(depth, -1).take(self.corners, axis=1)  # axes: stack, face, entry
        matrix = np.zeros((depth, self.shape[0] * self.shape[1]), dtype=W.dtype)
        matrix[:, self.entries] = factors.prod(axis=1)
        return matrix.reshape(depth, *self.shape)


_Faces = Faces  # its name in the pickles of version 1.1


class Rows:
    """The rows of N steps between two boundaries, and the faces that join them to inner rows.

    An *outer* row runs from r to s, and indexes D(u). An *inner* row is the c of (2.14), between
    the two rows of faces. It runs from r ± 1 to s ± 1.
    """

    def __init__(self, r: int, s: int, N: int) -> None:
        outer, self._inner = _cut([r], [s], N), _cut([r - 1, r + 1], [s - 1, s + 1], N)
        self._faces = {
            (new, old): (Faces(above.left, below.left), Faces(above.right, below.right))
            for new, above in self._inner.items()
            for old, below in outer.items()
            if abs(new - old) == 1
        }
        # In lexicographic order, each left half is followed by all the right halves that fit it.
        left_halves = sorted(row for halves in outer.values() for row in halves.left.tolist())
        middles = np.array([row[-1] for row in left_halves])
        continuations = np.array([len(outer[middle].right) for middle in middles])
        first = np.cumsum(continuations) - continuations
        #: The place of each outer row in that order. Axes: left half row, right half row.
        self._places = {
            middle: first[middles == middle, None] + np.arange(len(halves.right))
            for middle, halves in outer.items()
        }
        self.dimension = int(continuations.sum())

    def split(self, vectors: Array) -> Parts:
        """Cut columns whose entries are in lexicographic order."""
        return {
            middle: vectors[places].swapaxes(1, 2).copy() for middle, places in self._places.items()
        }

    def join(self, parts: Parts) -> Array:
        """Undo :meth:`split`."""
        some = next(iter(parts.values()))
        vectors = np.empty((self.dimension, some.shape[1]), dtype=some.dtype)
        for middle, places in self._places.items():
            vectors[places] = parts[middle].swapaxes(1, 2)
        return vectors

    def face_row(self, W: Array) -> FaceRow:
        """Return the row from outer to inner heights, for a stack of face weights."""
        return {
            cut: Halves(left.weigh(W), right.weigh(W)) for cut, (left, right) in self._faces.items()
        }

    def at_ends(self, middle: int, K_L: Array, K_R: Array) -> Halves:
        """Return K_L(c_0) and K_R(c_N) of inner rows through a height. Axes: stack, half row."""
        left, right = self._inner[middle]
        return Halves(K_L[:, left[:, 0]], K_R[:, right[:, -1]])


def carry(row: FaceRow, parts: Parts) -> Parts:
    """Carry vectors through a stack of rows of faces. The stack becomes their first axis."""
    image: Parts = {}
    for (new, old), (left, right) in row.items():
        depth, new_lefts, old_lefts = left.shape
        *stack, _, vectors, old_rights = parts[old].shape
        # Each product is one multiplication of matrices, with the idle axes merged.
        V = parts[old].reshape(*stack, old_lefts * vectors, old_rights)
        V_right = _product(V, right.mT)  # axes: stack, (old left, vector), new right
        V_right = V_right.reshape(depth, old_lefts, -1)  # stack, old left, (vector, new right)
        term = (left @ V_right).reshape(depth, new_lefts, vectors, -1)
        if new in image:
            image[new] += term
        else:
            image[new] = term
    return image


def _product(a: Array, b: Array) -> Array:
    """Return a @ b. A real a multiplies the real and imaginary parts of b side by side."""
    if a.dtype == float and b.dtype == complex:
        return (a @ b.copy().view(float)).view(complex)
    return a @ b


def _cut(starts: Iterable[int], ends: Iterable[int], N: int) -> dict[int, Halves]:
    """Return the halves of the rows through each middle height. Axes: half row, site."""
    halves = {}
    for middle in HEIGHTS:
        left = np.vstack([paths(a, middle, N // 2) for a in starts if a in HEIGHTS])
        right = np.vstack([paths(middle, a, N - N // 2) for a in ends if a in HEIGHTS])
        if len(left) and len(right):
            halves[middle] = Halves(left.astype(np.int8), right.astype(np.int8))
    return halves
