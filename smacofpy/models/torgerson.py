"""Classical scaling."""

from typing import Any

import numpy as np
import pandas as pd

from ..data.arguments import whole_number
from ..data.labels import dimension_names
from ..data.symmetric import symmetric
from ..engine import kernels, starts
from ..fitting.fit import Fit
from ..fitting.registry import model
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


class ClassicalFit(Fit):
    """`torgerson`'s coordinates with their data, so that they can be reported like a fit."""

    @property
    def niter(self) -> int:
        return 0

    def summary(self) -> str:
        return f"{super().summary().splitlines()[0]}\nstress {self.stress:.6f}, without iterating"

    def _refusal(self, task: str) -> str | None:
        lacking = task in ("save", "convergence", "stress_by_dimension")
        return "torgerson gives coordinates alone" if lacking else None


@model(ClassicalFit, name="torgerson")
def _classical(delta: Any, ndim: int = 2) -> Fit:
    points = torgerson(data := symmetric(delta), ndim).to_numpy()
    raw_stress = float(np.nansum((data.values - kernels.distances(points[None])[0]) ** 2))
    stress = np.sqrt([raw_stress / data.row_squares])
    options = {"ndim": ndim, "init": "torgerson"}
    return ClassicalFit(
        "torgerson", stress, raw_stress, True, options, data, {"points": points}, stress
    )
