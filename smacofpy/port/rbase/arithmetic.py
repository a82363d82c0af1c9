"""R's sums and means. They add in extended precision, which stopping rules and ties can tell."""

import numpy as np

from ...arrays import Floats


def total(x: Floats) -> float:
    """R's ``sum``."""
    return float(np.add.reduce(x, None, np.longdouble))


def mean(x: Floats) -> float:
    """R's ``mean``."""
    return float(x.mean(dtype=np.longdouble))


def rowSums(x: Floats) -> Floats:
    """R's ``rowSums`` of a matrix."""
    return np.add.reduce(x, 1, np.longdouble).astype(float)


def colSums(x: Floats, dims: int = 1) -> Floats:
    """R's ``colSums``: the sums over the first ``dims`` axes."""
    return np.add.reduce(x, tuple(range(dims)), np.longdouble).astype(float)


def rowMeans(x: Floats, dims: int = 1) -> Floats:
    """R's ``rowMeans``: the means over all but the first ``dims`` axes."""
    return x.mean(axis=tuple(range(dims, x.ndim)), dtype=np.longdouble).astype(float)


def inf_if_zero(x: Floats) -> Floats:
    """R's ``replace(x, x == 0, Inf)``. As a divisor it lets coincident points add 0 to B."""
    return np.where(x == 0, np.inf, x)
