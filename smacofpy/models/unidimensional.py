"""The proven optimum in one dimension: CRAN's ``uniscale``."""

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.symmetric import symmetric
from ..data.pairs import to_square
from ..engine.guttman.laplacian import InverseLaplacian
from ..engine.orientation import column_signs
from ..engine.starts import line_orders
from ..errors import SmacofError
from ..fitting.fit import Fit
from ..fitting.registry import model
from ..fitting.search import direct_result
from ..messages import Use

# At these sizes a search takes ten seconds. One more object would take 2 and 12 times as long.
MOST_WITH_EQUAL_WEIGHTS, MOST_ENUMERATED = 24, 11
# 21! orders would overflow the count.
MOST_COUNTED = 20


class UnidimensionalFit(Fit):
    """The result of `unidimensional_scaling`: the best places on a line.

    See Also
    --------
    Fit : The members that every fit has.
    unidimensional_scaling : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.unidimensional_scaling([4, 1, 3]).coordinates["D1"].round(2).tolist()
    [-1.67, 2.33, -0.67]
    """

    _fields = ("order",)

    @property
    def niter(self) -> int:
        """The number of iterations, which is 0: the search covers every order instead."""
        return 0

    @property
    def order(self) -> pd.Index:
        """The labels from left to right."""
        return self.labels[np.argsort(self._points[:, 0], kind="stable")]

    def _outcome(self) -> str:
        return "the least that any order has"

    def _refusal(self, task: str) -> str | None:
        if task in ("convergence", "stress_by_dimension"):
            return f"the search is exhaustive and in one dimension: for {task}, fit mds"
        return None


def best_line(data: Dissimilarities, count: bool = False) -> tuple[Floats, int | None]:
    """The points; and the number of local minima, if ``count`` asks for it or it comes free."""
    weights, n = data.relative_weights, data.n
    if n > (most := MOST_WITH_EQUAL_WEIGHTS if weights is None else MOST_ENUMERATED):
        limit = f"{n} objects are too many to prove an optimum: the limit is {most}"
        if weights is not None:
            limit += f" with weights or missing pairs, and else {MOST_WITH_EQUAL_WEIGHTS}"
        instead = Use("mds", ndim=1, best=True)
        raise SmacofError(limit, ". Search without proof instead: ", instead)
    products = to_square(data.filled / data.unit * (1.0 if weights is None else weights[0]))
    inverse = InverseLaplacian(n, None if weights is None else weights[0]) @ (np.eye(n) - 1 / n)
    if weights is None:
        order = line_orders.best_by_subsets(products)
        minima = line_orders.count_by_subsets(products) if count and n <= MOST_COUNTED else None
    else:
        order, minima = line_orders.best_by_enumeration(products, inverse)
    return (inverse @ line_orders.pulls(products, order) * data.unit)[:, None], minima


@model(UnidimensionalFit, names={"unidimensional": {}})
def unidimensional_scaling(delta: Any, *, weightmat: Any = None) -> UnidimensionalFit:
    """Put objects on a line, in the order that is proven to have the least stress (seriation).

    It finds the global minimum of sum w (delta_ij - |x_i - x_j|)^2, as CRAN's ``uniscale`` does.

    With equal weights, dynamic programming over subsets takes up to 24 objects. With weights or
    missing pairs all orders are tried, for up to 11. Past that, use ``mds(ndim=1, best=True)``.

    Parameters
    ----------
    $delta $weightmat

    Returns
    -------
    UnidimensionalFit
        The positions on the line. Its ``order`` lists the objects from left to right.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.unidimensional_scaling([4, 1, 3]).order.tolist()
    [0, 2, 1]
    """
    data = symmetric(delta, weightmat)
    points = best_line(data)[0]
    points *= column_signs(points)
    found = {"points": points}, {"ndim": 1, "init": "exact"}
    return direct_result(UnidimensionalFit, "unidimensional_scaling", data, data.values, *found)
