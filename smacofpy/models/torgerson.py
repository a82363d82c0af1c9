"""Classical scaling."""

from typing import Any

import pandas as pd

from ..data.arguments import whole_number
from ..data.inputs.symmetric import symmetric
from ..data.labels import dimension_names
from ..engine import starts
from ..fitting.search import check_ndim


def torgerson(delta: Any, ndim: int = 2, *, p: int | None = None) -> pd.DataFrame:
    """Classical scaling: the leading eigenvectors of -J delta^2 J / 2. CRAN's ``torgerson``.

    The eigenvalues are the algebraically largest, and a negative one gives a column of zeros.
    A missing pair counts as the mean of the others.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (n, n), or a condensed vector
    ndim : int
    p : int, optional
        CRAN's name for ``ndim``.

    Returns
    -------
    DataFrame of shape (n, ndim), in the data's units.

    Examples
    --------
    >>> torgerson([1, 4, 3], ndim=1).round(3)
          D1
    0 -1.667
    1 -0.667
    2  2.333
    """
    ndim = whole_number(ndim if p is None else p, "ndim", 1)
    data = symmetric(delta)
    check_ndim(ndim, data.n)
    points = starts.classical(starts.fill_missing(data.values), ndim)
    return pd.DataFrame(points, data.labels, dimension_names(ndim))
