"""The eigenvalues of B = -J delta^2 J / 2 that the classical start does not need."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats
from ...data.pairs import object_count
from ...runtime.threads import serial_blas
from ..stress import dense_numpy
from ..stress.dense import Symmetric

# Up to here a full decomposition takes less time than importing ARPACK.
_DENSE_UP_TO = 300
# A least eigenvalue within this share of their sum is rounding.
_ROUNDING = 1e-12


def eigenvalues(delta: Floats) -> Floats:
    """All n, in falling order."""
    return np.linalg.eigvalsh(_centred(dense_numpy.squares(delta[None] ** 2)[0]))[::-1].astype(
        float
    )


def least_eigenvalue(delta: Floats, rough: bool = False) -> float:
    """``rough`` settles for an upper bound, since a cluster near zero takes long to resolve."""
    n = object_count(len(delta))
    if n <= _DENSE_UP_TO or not rough:
        return float(eigenvalues(delta)[-1])
    from scipy.sparse.linalg import LinearOperator, eigsh

    # ARPACK tests convergence relative to the eigenvalue, which a shift keeps from zero.
    times_b, total = _multiplier(delta, squared=True), delta @ delta / n
    shifted = LinearOperator((n, n), lambda v: v - times_b(v) / total, dtype=float)
    with serial_blas():
        value = eigsh(shifted, 1, which="LA", v0=_start(n), tol=1e-5)[0][0]
    return float((1 - value) * total)


def least_constant(delta: Floats, correction: str) -> float:
    """The least c that makes sqrt(delta^2 + 2c) ("lingoes"), or delta + c, Euclidean."""
    n, least = object_count(len(delta)), least_eigenvalue(delta)
    if least >= -_ROUNDING * (delta @ delta) / n:
        return 0.0
    if correction == "lingoes":
        return -least
    from scipy.sparse.linalg import LinearOperator, eigs

    # Cailliez (1983): the rightmost eigenvalue of [[0, 2B], [-I, -4C]], with C = -J delta J / 2.
    unit = np.sqrt(np.mean(delta**2))
    times_b, times_c = (_multiplier(delta / unit, squared) for squared in (True, False))

    def times(vector: Floats) -> Floats:
        return np.r_[2 * times_b(vector[n:]), -vector[:n] - 4 * times_c(vector[n:])]

    if n <= _DENSE_UP_TO:
        values = np.linalg.eigvals(np.array([times(column) for column in np.eye(2 * n)]))
    else:
        operator = LinearOperator((2 * n, 2 * n), times, dtype=float)
        with serial_blas():
            values = eigs(operator, 1, which="LR", v0=_start(2 * n), ncv=60)[0]
    return float(values.real.max() * unit)


def _centred(table: Floats) -> Floats:
    table -= table.mean(axis=0)
    table -= table.mean(axis=1, keepdims=True)
    table *= -0.5
    return table


def _multiplier(delta: Floats, squared: bool) -> Callable[[Floats], Floats]:
    table = Symmetric(delta[None], squared)

    def times(vector: Floats) -> Floats:
        product = (table @ (vector - vector.mean())[:, None]).ravel()
        return (product.mean() - product) / 2

    return times


def _start(n: int) -> Floats:
    return np.random.default_rng(0).normal(size=n)
