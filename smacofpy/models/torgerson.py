"""Classical scaling."""

from typing import Any

import pandas as pd

from ..data.arguments import whole_number
from ..data.inputs.symmetric import symmetric
from ..data.labels import dimension_names
from ..docstrings import filled
from ..engine import starts
from ..fitting.search import check_ndim


@filled
def torgerson(delta: Any, ndim: int = 2, *, p: int | None = None) -> pd.DataFrame:
    """Compute the coordinates of classical scaling (PCoA), the usual start of an MDS fit.

    They are the eigenvectors of -J delta^2 J / 2 that have the largest eigenvalues, where J centres
    the rows and columns. A negative eigenvalue gives a column of zeros. This is CRAN's
    ``torgerson``.

    Parameters
    ----------
    $delta
        Here a missing pair counts as the mean of the others.
    $ndim
    p : int, optional
        CRAN's name for ``ndim``.

    Returns
    -------
    DataFrame of shape (n, ndim)
        A row for each object, in the data's units.

    See Also
    --------
    classical_mds : The same map as a whole fit, with its eigenvalues and plots.

    References
    ----------
    $torgerson1952

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.torgerson([1, 4, 3], ndim=1).round(3)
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
