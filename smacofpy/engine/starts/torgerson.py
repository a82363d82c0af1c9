"""The classical start: Torgerson's scaling."""

from functools import partial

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
_TOLERANCE = 1e-14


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
    """At least ``count`` pairs, among them the leading ones, in any order.

    Lanczos's method sees only one copy of a repeated eigenvalue, which symmetric designs have.
    So it is run again from new starts, with the pairs found set aside, until nothing beats them.
    """
    from scipy.sparse.linalg import LinearOperator, eigsh

    squared, random = Symmetric(delta[None], squared=True), np.random.default_rng(0)
    # ARPACK tests convergence relative to each eigenvalue. Scaling and a shift put them all
    # above 1, so that one near zero (data of lower rank than ndim) converges too.
    size = squared.row_sums().mean() / 2
    values, vectors = np.empty(0), np.empty((n, 0))

    def multiply(vector: Floats) -> Floats:
        column = vector.reshape(n, 1)
        product = (squared @ (column - column.mean()))[0]
        shifted = (product.mean() - product) / (2 * size) + column
        return shifted - vectors @ (values[:, None] * (vectors.T @ column))

    solve = partial(eigsh, LinearOperator((n, n), multiply, dtype=float), which="LA")
    with serial_blas():
        values, vectors = solve(count, v0=random.normal(size=n), tol=_TOLERANCE)
        while len(leads := _leads_over_last(values, count)):
            # A missed eigenvalue equals a found one, so a rough answer can tell if there is any.
            least, last = leads.min(), np.sort(values)[-count]
            value, vector = solve(1, v0=random.normal(size=n), tol=least / 1000)
            if value[0] < last + least / 2:
                break
            value, vector = solve(1, v0=vector.ravel(), tol=_TOLERANCE)
            values, vectors = np.r_[values, value], np.c_[vectors, vector]
    return (values - 1) * size, vectors


def _leads_over_last(values: Floats, count: int) -> Floats:
    """How far the leading values exceed the last that is wanted, where that is beyond rounding."""
    leads = values - np.sort(values)[-count]
    return leads[leads > 100 * _TOLERANCE]
