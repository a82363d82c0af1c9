"""The classical start: Torgerson's scaling."""

import numpy as np

from ...arrays import Floats
from ...data.pairs import object_count
from ...runtime.threads import serial_blas
from ..orientation import column_signs
from ..stress import dense_numpy
from ..stress.dense import Symmetric

# Up to here a full decomposition takes less time than importing ARPACK.
_DENSE_UP_TO = 300
# It is also quicker for many dimensions, as long as its memory is modest.
_DENSE_FOR_MANY_UP_TO = 4000


def fill_missing(values: Floats) -> Floats:
    """Each missing pair becomes the mean of the others (in its own row, for a stack)."""
    if not np.isnan(values.min()):
        return values
    return np.where(np.isnan(values), np.nanmean(values, axis=-1, keepdims=True), values)


def classical(delta: Floats, ndim: int) -> Floats:
    """Torgerson's scaling of a complete condensed vector, with negative eigenvalues as zero."""
    n = object_count(len(delta))
    if n <= _DENSE_UP_TO or (ndim > n // 10 and n <= _DENSE_FOR_MANY_UP_TO):
        products = -0.5 * dense_numpy.squares(delta[None] ** 2)[0]
        products -= products.mean(axis=0)
        values, vectors = np.linalg.eigh(products - products.mean(axis=1, keepdims=True))
    else:
        values, vectors = _leading_eigenpairs(delta, n, ndim)
    leading = np.argsort(-values, kind="stable")[:ndim]
    points = vectors[:, leading] * np.sqrt(np.maximum(values[leading], 0.0))
    points -= points.mean(axis=0)
    return points * column_signs(points)


def _leading_eigenpairs(delta: Floats, n: int, count: int) -> tuple[Floats, Floats]:
    from scipy.sparse.linalg import LinearOperator, eigsh

    squared = Symmetric(delta[None], squared=True)
    # ARPACK tests convergence relative to each eigenvalue. Scaling and a shift put them all
    # above 1, so that one near zero (data of lower rank than ndim) converges too.
    size = squared.row_sums().mean() / 2

    def multiply(vector: Floats) -> Floats:
        column = vector.reshape(n, 1)
        product = (squared @ (column - column.mean()))[0]
        return (product.mean() - product) / (2 * size) + column

    operator = LinearOperator((n, n), multiply, dtype=float)
    start = np.random.default_rng(0).normal(size=n)
    with serial_blas():
        values, vectors = eigsh(operator, count, which="LA", v0=start, tol=1e-14)
    return (values - 1) * size, vectors
