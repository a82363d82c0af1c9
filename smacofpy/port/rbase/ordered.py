"""Products and eigenvectors, rounded as by the reference BLAS and LAPACK that come with R.

NumPy's BLAS reorders sums and fuses operations, differently on each processor. On very symmetric
data those last bits choose the start, so here every sum runs from its first term to its last.
"""

import math

import numpy as np
import scipy.linalg

from ...arrays import Floats

# Above this order LAPACK works in blocks, which round in another way.
_UNBLOCKED = 32


def matmul(a: Floats, b: Floats) -> Floats:
    """R's ``a %*% b``, for a matrix b with few columns."""
    return _in_order(a.T[:, :, None] * b[:, None, :])


def eigh(x: Floats) -> tuple[Floats, Floats]:
    """Increasing eigenvalues, and their vectors, from the lower triangle of x."""
    n = len(x)
    if n > _UNBLOCKED:
        return scipy.linalg.eigh(x, driver="evr")
    # Scaling by a power of 2 changes no digit, and keeps the squares below in range.
    exponent = math.frexp(np.abs(x).max())[1]
    a = np.ldexp(np.tril(x) + np.tril(x, -1).T, -exponent)
    reflections = [_reflect(a, k) for k in range(1, n - 1)]
    tridiagonal = np.ldexp(np.triu(np.tril(a), -1), exponent)
    values, vectors = scipy.linalg.eigh(tridiagonal, driver="evr")
    for v, tau in reversed(reflections):
        rows = vectors[-len(v) :]
        rows -= np.outer(v, tau * _in_order(rows * v[:, None]))
    return values, vectors


def _reflect(a: Floats, k: int) -> tuple[Floats, float]:
    """Householder's I - tau v v', applied to a[k:, k:], that clears column k - 1 below row k."""
    column, rest = a[k:, k - 1], a[k:, k:]
    head, tail = column[0], math.sqrt(_in_order(column[1:] ** 2))
    if tail == 0:
        return np.zeros(len(column)), 0.0
    small, large = sorted((abs(head), tail))
    beta = -math.copysign(large * math.sqrt(1 + (small / large) * (small / large)), head)
    tau = (beta - head) / beta
    v = np.r_[1, column[1:] * (1 / (head - beta))]
    column[0] = beta
    # Only the lower triangle is kept up, so each entry of tau * rest @ v is a sum in two parts.
    w = _in_order((np.tril(rest) * (tau * v)).T) + tau * _in_order(np.tril(rest, -1) * v[:, None])
    w -= tau / 2 * _in_order(w * v) * v
    rest -= np.outer(v, w)
    rest -= np.outer(w, v)
    return v, tau


def _in_order(terms: Floats) -> Floats:
    """The sum over the first axis. NumPy's ``sum`` may add in pairs."""
    return np.add.accumulate(terms)[-1]
