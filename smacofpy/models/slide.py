"""The slide-vector model for asymmetric data."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.directed import directed
from ..data.labels import dimension_names
from ..engine import starts
from ..engine.placement.anchors import Anchors
from ..engine.solver.step import Step
from ..errors import DegenerateWarning, warn
from ..fitting.asymmetric import Asymmetric, squared_lengths
from ..fitting.fit import Fit
from ..fitting.loss import LossForm
from ..fitting.registry import model
from ..fitting.search import Search
from ..fitting.showing import Showing
from ..messages import Arg, Message


class SlideVectorFit(Fit):
    """The result of `slide_vector`: a map, and one direction of asymmetry.

    To ``place`` new objects, give the dissimilarities from them to the fitted ones.

    See Also
    --------
    Fit : The members that every fit has.
    slide_vector : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> tea = smacofpy.sim2diss(smacofpy.datasets.load("tea"), "switching")
    >>> smacofpy.slide_vector(tea, accelerate=True).slide.index.tolist()
    ['D1', 'D2']
    """

    _needs = _fields = ("slide",)
    _plots = ("slide_vector",)

    @property
    def slide(self) -> pd.Series:
        """The slide vector, in the data's units."""
        return pd.Series(
            self._parameters["slide"], dimension_names(self.ndim), name="slide", copy=True
        )

    def _distances(self) -> Floats:
        return np.sqrt(squared_lengths(self._points + self._parameters["slide"], self._points))

    def _anchors(self) -> Anchors:
        return Anchors(self._points - self._parameters["slide"])

    def _loss(self) -> LossForm:
        slide = self._parameters["slide"]
        return replace(super()._loss(), shift=slide, others="shift", others_name="slide")

    def _turned(self, change: Floats) -> dict[str, Floats]:
        return super()._turned(change) | {"slide": self._parameters["slide"] @ change}

    def _showing(self) -> Showing:
        return replace(super()._showing(), shift=("slide vector", self._parameters["slide"]))

    def _details(self) -> list[str]:
        return ["slide vector " + ", ".join(f"{value:.4g}" for value in self.slide)]


class _SlideVector(Asymmetric):
    """Parameters are X above z."""

    rotates = True

    def __init__(self, data: Dissimilarities) -> None:
        super().__init__(data)
        weights, n = self.table_weights, self.n
        self._metric_inverse = None
        if np.count_nonzero(weights == weights.max()) == n * (n - 1):
            self._rates = np.r_[np.full(n, 1 / (2 * n)), 1 / (n * (n - 1))][:, None] / weights[0, 1]
            return
        # The majorizer's metric is sum w u u', for u = (e_i - e_j, 1).
        out, back = weights.sum(axis=1), weights.sum(axis=0)
        net = (out - back)[:, None]
        metric = np.block([[np.diag(out + back) - weights - weights.T, net], [net.T, out.sum()]])
        self._metric_inverse = np.linalg.pinv(metric, rcond=1e-13, hermitian=True)

    def start(self, points: Floats) -> Step:
        return self.evaluate(np.vstack([starts.standardised(points), np.zeros(points.shape[1])]))

    def resume(self, fit: Fit) -> Floats:
        return np.vstack([fit._points, fit._parameters["slide"]]) / fit._data.unit

    def turned(self, parameters: Floats, rotation: Floats) -> Floats:
        return parameters @ rotation

    def evaluate(self, parameters: Floats) -> Step:
        points = parameters[:-1]
        slid = points + parameters[-1]
        loss, pulls = self.loss_and_pulls(np.sqrt(squared_lengths(slid, points)))
        as_row = pulls.sum(axis=1)[:, None] * slid - pulls @ points
        as_column = pulls.sum(axis=0)[:, None] * points - pulls.T @ slid
        gradient = np.concatenate([as_row + as_column, as_row.sum(axis=0, keepdims=True)])
        inverse = self._metric_inverse
        move = self._rates * gradient if inverse is None else inverse @ gradient
        return Step(parameters, loss, self.total, gradient, parameters - move)


@model(SlideVectorFit, takes="directed")
def slide_vector(
    delta: Any,
    ndim: int = 2,
    *,
    weightmat: Any = None,
    init: Any = "torgerson",
    itmax: int = 10_000,
    eps: float = 1e-10,
    accelerate: bool = False,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SlideVectorFit:
    """Map an asymmetric table in which going one way is easier for all objects.

    It minimises the sum over i != j of w (delta_ij - |x_i - x_j + z|)^2, where z is the slide
    vector. Going from i to j is shorter than the way back if j lies further along z. It is the
    model of the listing ``ssmacof``.

    Parameters
    ----------
    delta : DataFrame, array or Table of shape (n, n)
        The dissimilarity from the row's object to the column's. NaN is missing, and the opposite
        cell does not stand in for it.
    $ndim $weightmat
        They may differ between a pair's two directions.
    $init $itmax $eps $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    SlideVectorFit
        The map, with z as its ``slide``.

    See Also
    --------
    drift_vectors : A direction of asymmetry for each object.
    scaled_dimensions : Dimension weights for each column of a table.

    References
    ----------
    $zielman1993 $anarchic_paper

    Examples
    --------
    >>> import smacofpy
    >>> uphill = [[0, 1, 4], [3, 0, 2], [6, 4, 0]]
    >>> smacofpy.slide_vector(uphill, ndim=1).slide.abs().round(3).tolist()
    [1.0]
    """
    search = Search.of(locals())
    data = directed(delta, weightmat)
    if np.array_equal(data.values, data.values.T, equal_nan=True) and weightmat is None:
        said = " is symmetric, so the slide vector is zero: mds fits it as well"
        warn(Message(Arg("delta"), said), DegenerateWarning)
    solution = search.solve(_SlideVector(data), "slide_vector")
    points, signs, rest = solution.oriented()
    return solution.result(SlideVectorFit, {"points": points, "slide": rest[0] * signs * data.unit})
