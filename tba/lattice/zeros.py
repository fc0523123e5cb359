"""Find all the zeros of eigenvalues of D(u).

By crossing and quasi-periodicity, an eigenvalue is ϑ_4(w)^(2N+4) times a polynomial of degree N + 2
in X = (ϑ_1(w)/ϑ_4(w))², where w = u − λ/2. The polynomial's size varies by tens of decades over the
period rectangle. It is therefore fitted to samples along the lines where the zeros lie, each
weighted by its own size, in a basis that is orthonormal for those weights.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import eigvals
from scipy.special import elliprf

from tba.constants import LAMBDA
from tba.lattice.theta import sine, theta3, theta4
from tba.lattice.transfer import Model

HORIZON = 9.0  # a zero beyond this |Im u| cannot be told from one at infinity


def half_height(p: float) -> float:
    """Return πε/2, the height of the top edge of the period rectangle (2.24)."""
    return -np.log(p) / 2 if p else np.inf


def find_zeros(model: Model, vectors: NDArray[Any]) -> list[tuple[NDArray[np.complex128], float]]:
    """Return each eigenvector's zeros in the period rectangle, and an estimate of their error.

    The estimate is how far they move when the fit is disturbed by as much as it misses the samples.
    """
    w, degree = _sample_points(model), model.N + 2
    values, sizes = [], []
    for point in w:
        image = model.apply(LAMBDA / 2 + point, vectors)
        values.append((vectors * image).sum(axis=0))
        sizes.append(abs(image).max(axis=0))
    noise = np.array(sizes)
    X, log_theta = (sine(w, model.p) / theta4(w, model.p)) ** 2, np.log(theta4(w, model.p))
    disturbance = np.random.default_rng(0).normal(size=degree + 1)
    found = []
    for samples, scale in zip((values / noise).T, noise.T, strict=True):
        log_weight = 2 * degree * log_theta - np.log(scale)
        basis, recurrence = _arnoldi(X, np.exp(log_weight - log_weight.real.max()), degree)
        fit = (basis.conj().T @ samples).real
        misfit = np.std(basis @ fit - samples)
        zeros, moved = (
            _unfold(_roots(recurrence, c), model.p) for c in (fit, fit + misfit * disturbance)
        )
        near = zeros[(zeros.imag >= 0) & (zeros.imag < HORIZON - 2), None]
        shifts = abs(np.sin(near - np.append(moved, moved.conj()))).min(axis=1, initial=np.inf)
        found.append((zeros, shifts.max(initial=0)))
    return found


def _sample_points(model: Model) -> NDArray[np.complex128]:
    """Return w up the centre and one edge of each strip, crowded low down as the strings are."""
    top, count = half_height(model.p), model.N // 2 + 6
    heights = min(0.97 * top, 1.3) * ((np.arange(count) + 0.5) / count) ** 1.5
    w = (LAMBDA * np.array([0, 1, 1.5, 2.5])[:, None] + 1j * heights).ravel()
    return np.append(w, LAMBDA + 1j * np.arange(1.8, min(top, HORIZON), 1.0))


def _arnoldi(X: NDArray[Any], weight: NDArray[Any], degree: int) -> tuple[Any, Any]:
    """Return orthonormal real polynomials times the weight, and their recurrence under X."""
    basis = np.zeros((len(X), degree + 1), dtype=complex)
    recurrence = np.zeros((degree + 1, degree))
    basis[:, 0] = weight / np.linalg.norm(weight)
    for k in range(degree):
        column = X * basis[:, k]
        for _ in range(3):
            overlap = (basis.conj().T @ column).real
            column -= basis @ overlap
            recurrence[:, k] += overlap
        recurrence[k + 1, k] = np.linalg.norm(column)
        basis[:, k + 1] = column / recurrence[k + 1, k]
    return basis, recurrence


def _roots(recurrence: NDArray[Any], coefficients: NDArray[Any]) -> NDArray[np.complex128]:
    """Solve the comrade pencil, which tolerates a vanishing leading coefficient."""
    c = coefficients / abs(coefficients).max()
    A, B = recurrence[:-1].copy(), np.eye(len(c) - 1)
    A[:, -1] = c[-1] * A[:, -1] - recurrence[-1, -1] * c[:-1]
    B[-1, -1] = c[-1]
    X = eigvals(A, B)
    return X[abs(X) < np.exp(2 * HORIZON) / 4]


def _unfold(X: NDArray[np.complex128], p: float) -> NDArray[np.complex128]:
    """Return both solutions u of X(u) = X, by inverting the elliptic function sn."""
    edge = sine(np.pi / 2, p) / theta4(np.pi / 2, p)
    modulus = 4 * p**0.5 * edge**2
    sn2 = X / edge**2 + 1e-30j * (X.imag == 0)  # a real root lies on a branch cut
    w = np.sqrt(sn2) * elliprf(1 - sn2, 1 - modulus**2 * sn2, 1) / theta3(0.0, p) ** 2
    w = np.append(w, -w)
    top = half_height(p)
    w.imag[np.isclose(w.imag, -top, rtol=1e-9, atol=0)] = top
    # Strings on the left edge stray to either side of it. They are kept together there.
    left = np.where((abs(w.imag) > 1e-9) & (w.imag != top), -0.75 * LAMBDA, -0.5 * LAMBDA)
    u = (w.real + LAMBDA / 2 - left) % np.pi + left + 1j * w.imag
    return u[np.lexsort((u.real, u.imag.round(9)))]
