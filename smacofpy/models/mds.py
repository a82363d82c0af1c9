"""Scaling one symmetric table: CRAN's ``mds``."""

import math
from dataclasses import asdict
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats, read_only
from ..data.dissimilarities import Dissimilarities
from ..data.features import feature_rows, from_features
from ..data.symmetric import symmetric
from ..engine import kernels, starts
from ..engine.step import Step
from ..engine.transformations import Transformation
from ..errors import SmacofError
from ..fitting.problem import Problem, least_squares_scale
from ..fitting.search import Search
from ..fitting.transformed import TransformedFit, regressions
from .bounds import BoundedDisparities, checked_bounds

_UNSCALED = np.ones(1)


class MDSFit(TransformedFit):
    """The result of `mds`. See `Fit`."""

    def _ratio_disparities(self) -> Floats:
        if "lower" not in self._parameters:
            return self._data.values
        dhat = np.clip(self._distances(), self._parameters["lower"], self._parameters["upper"])
        return read_only(np.where(np.isnan(self._data.values), np.nan, dhat))

    @cached_property
    def _conf_scale(self) -> float:
        if "lower" not in self._parameters:
            return super()._conf_scale
        squares = np.nansum(self.weightmat * self._disparities**2)
        return math.sqrt(self.delta.size / squares)

    def _transform(self, delta: Floats) -> Floats:
        return delta if self._options["type"] == "ratio" else self._curves[0](delta)

    def _arguments(self) -> dict[str, Any]:
        arguments = super()._arguments()
        arguments.pop("metric", None)
        if "lower" in self._parameters:
            arguments["bounds"] = [
                self._data.frame(self._parameters[k]) for k in ("lower", "upper")
            ]
        return arguments


class _MDS(Problem):
    def __init__(
        self, data: Dissimilarities, kind: Transformation, bounds: tuple[Floats, Floats] | None
    ) -> None:
        super().__init__(data)
        weights = None if self.weights is None else self.weights[0]
        self._bounded = bounds and BoundedDisparities(bounds, self.unit, weights)
        self.regressions = regressions(data, kind)

    def start(self, points: Floats) -> Step:
        points = starts.standardised(points)
        step = self.guttman(points, self.delta, self.scales)
        points = points * least_squares_scale(step, points)
        return (
            self.evaluate(points)
            if self._bounded
            else self.guttman(points, self.delta, self.scales)
        )

    def evaluate(self, parameters: Floats) -> Step:
        if self._bounded:
            dhat, total = self._bounded(kernels.distances(parameters[None])[0])
            return self.guttman(parameters, dhat[None], _UNSCALED)._replace(total=total)
        if self.regressions:
            dhat = self.regressions[0](parameters)
            return self.guttman(parameters, dhat[None], _UNSCALED)
        return self.guttman(parameters, self.delta, self.scales)


def mds(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    *,
    principal: bool = False,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    bounds: tuple[Any, Any] | None = None,
    metric: str | None = None,
    landmarks: Any = None,
    accelerate: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> MDSFit:
    """Minimise sum w (dhat - d(X))^2 over X and the disparities dhat of one symmetric table.

    With its defaults it takes the same steps as ``mds`` (``smacofSym``) in CRAN's smacof.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (n, n), or a condensed vector
        Dissimilarities. NaN is missing, and zero is data. One triangle is enough.
    ndim : int
    type : {"ratio", "interval", "ordinal", "mspline"}
        dhat is b delta, a + b delta, monotone in delta, or a monotone spline of it.
    weightmat : like ``delta``, optional
        Matched by label where both have labels.
    init : "torgerson", "random", array or DataFrame of shape (n, ndim), or a fit
        A fit of the same model and objects is carried on from where it stopped.
    ties : {"primary", "secondary", "tertiary"}
        For ordinal fits: tied pairs are free, stay tied, or are ordered only on average.
    principal : bool
        Rotate the result to its principal axes.
    itmax : int
    eps : float
        Stop when an iteration lowers stress^2 by less than this.
    spline_degree, spline_intKnots : int
        The spline's degree and number of interior knots.
    bounds : (lower, upper), optional
        Numbers or tables in the data's units. dhat is then free between them.
    metric : str, optional
        ``delta`` holds feature rows, to be compared by this metric of SciPy's ``pdist``.
    landmarks : int or sequence of row positions, optional
        ``delta`` holds feature rows. Fit this many at random, or these, and place the rest.
    accelerate : bool
        Take safeguarded quasi-Newton steps: far fewer iterations, but not CRAN's iterates.
    n_init : int
        Random starts to try beside ``init``. The best is returned; see ``fit.starts``.
    random_state : int, Generator or None
        Seeds the random starts and landmarks. ``fit.options`` records the seed that was used.
    n_jobs : int, optional
        joblib workers for the starts.
    progress : bool, optional
        By default progress shows on a terminal, once a fit has run for a second.

    Returns
    -------
    MDSFit, or LandmarkFit with ``landmarks``

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.mds(smacofpy.datasets.load("ekman"))
    mds (ratio): 14 objects in 2 dimensions
    stress 0.131201, converged after 11 iterations
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search(ndim, init, itmax, eps, accelerate, n_init, random_state, n_jobs, progress)
    if bounds is not None and type != "ratio":
        raise SmacofError(f"bounds take the place of a transformation: drop type={type!r}")
    if landmarks is not None:
        from .landmarks import fit_landmarks

        if weightmat is not None or bounds is not None:
            raise SmacofError("landmarks works from feature rows alone: drop weightmat and bounds")
        return fit_landmarks(delta, landmarks, metric or "euclidean", kind, search, principal)
    if metric is None or metric == "precomputed":
        data = symmetric(delta, weightmat)
    else:
        data = from_features(feature_rows(delta), metric, weightmat)
    return fit_table(data, kind, search, principal, bounds)


def fit_table(
    data: Dissimilarities, kind: Transformation, search: Search, principal: bool, bounds: Any = None
) -> MDSFit:
    limits = None if bounds is None else checked_bounds(bounds, data)
    problem = _MDS(data, kind, limits)
    solution = search.solve(problem, "mds")
    points = solution.oriented(principal)[0]
    parameters = {"points": points, **dict(zip(("lower", "upper"), limits or (), strict=False))}
    options = {**asdict(kind), "principal": bool(principal)}
    if data.features is not None:
        options["metric"] = data.features.metric
    fit = solution.result(MDSFit, parameters, options)
    fit._finish(problem.regressions)
    return fit


smacofSym = mds
