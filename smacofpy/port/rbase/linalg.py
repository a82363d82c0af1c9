"""Linear algebra with R's conventions."""

from typing import NamedTuple

import numpy as np
import scipy.linalg
from scipy.spatial.distance import cdist

from ...arrays import Floats
from ...errors import SmacofError
from .ordered import eigh

EPSILON = float(np.finfo(float).eps)


class Eigen(NamedTuple):
    """Eigenvalues in decreasing order, and their vectors as columns."""

    values: Floats
    vectors: Floats


class QR(NamedTuple):
    """R's ``qr.Q`` of a decomposition, and its rank."""

    Q: Floats
    rank: int


def dist(x: Floats) -> Floats:
    """R's ``as.matrix(dist(x))``."""
    return cdist(x, x)


def crossprod(x: Floats) -> Floats:
    """R's ``crossprod`` of one matrix."""
    return x.T @ x


def ginv(x: Floats) -> Floats:
    """``MASS::ginv``, the Moore-Penrose inverse."""
    u, d, vt = np.linalg.svd(x, full_matrices=False)
    kept = d > EPSILON**0.5 * d[0]
    return vt[kept].T @ (1 / d[kept] * u[:, kept]).T


def eigen(x: Floats) -> Eigen:
    """R's ``eigen``, by the same steps. An asymmetric matrix sorts by modulus."""
    if np.abs(x - x.T).max() <= 100 * EPSILON * np.abs(x).max():
        values, vectors = eigh(x)
        return Eigen(values[::-1].copy(), vectors[:, ::-1].copy())
    values, vectors = np.linalg.eig(x)
    if np.abs(values.imag).max() > EPSILON**0.5 * np.abs(values).max():
        raise SmacofError(
            "a matrix that should be symmetric is not, and has complex eigenvalues: "
            "average the input with its transpose"
        )
    order = np.argsort(-np.abs(values), kind="stable")
    return Eigen(values.real[order], vectors.real[:, order])


def qr(x: Floats) -> QR:
    """R's ``qr``, for square x. Dependent columns are passed over."""
    while True:
        q, r = np.linalg.qr(x, mode="complete")
        dependent = np.flatnonzero(np.abs(np.diag(r)) <= 1e-7 * np.linalg.norm(x, axis=0))
        if len(dependent) == 0:
            return QR(q, x.shape[1])
        x = np.delete(x, dependent[0], axis=1)


def slanczos(a: Floats, k: int) -> Eigen:
    """``mgcv::slanczos``: the k eigenvalues largest in magnitude, from the upper triangle of a.

    Lanczos iteration with mgcv's first vector and stopping rule. A dense solver would give other
    signs, and vectors that differ from R's in the eighth digit.
    """
    n = len(a)
    a = np.triu(a) + np.triu(a, 1).T
    q = np.zeros((n, n))
    alpha, beta = np.zeros(n), np.zeros(n)
    q[0] = _first_vector(n)
    check_every = min(max(k // 2, 10), max(n // 10, 1))
    for j in range(n):
        z = a @ q[j]
        alpha[j] = q[j] @ z
        for _ in range(2):
            z -= (q[: j + 1] @ z) @ q[: j + 1]
        beta[j] = np.linalg.norm(z)
        if j == n - 1 or (j >= k and j % check_every == 0):
            tridiagonal = np.diag(alpha[: j + 1]) + np.diag(beta[:j], -1)
            values, vectors = (part[..., ::-1] for part in np.linalg.eigh(tridiagonal))
            chosen = np.sort(np.argsort(-np.abs(values), kind="stable")[:k])
            # mgcv tests the errors of the leading values even where it takes trailing ones.
            positive = int(np.sum(chosen == np.arange(k)))
            errors = np.abs(beta[j] * vectors[j, : max(positive, k - positive)])
            if j == n - 1 or errors.max() <= EPSILON**0.5 * np.abs(values).max():
                break
        q[j + 1] = _next_vector(z, q[: j + 1])
    return Eigen(values[chosen], q[: j + 1].T @ vectors[:, chosen])


def _first_vector(n: int) -> Floats:
    state, entries = 1, np.empty(n)
    for i in range(n):
        state = (106 * state + 1283) % 6075
        entries[i] = state / 6075 - 0.5
    return entries / np.linalg.norm(entries)


def _next_vector(z: Floats, earlier: Floats) -> Floats:
    """The residual at unit length, or any new direction once the Krylov space is exhausted."""
    length = np.linalg.norm(z)
    if length > 0 and np.abs(earlier @ z).max() <= 1e-12 * length:
        return z / length
    return scipy.linalg.null_space(earlier)[:, 0]
