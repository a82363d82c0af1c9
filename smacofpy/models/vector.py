"""The vector model of preference: a direction for each respondent."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.preferences.table import Coding, preference_table
from ..docstrings import filled
from ..engine.disparities.rowwise import above_least, row_means
from ..engine.orientation import column_signs
from ..engine.procrustes import Freedom
from ..engine.solver.batch import Start
from ..engine.solver.step import Step
from ..fitting.placing import new_weights
from ..fitting.preferences import (
    CODING_FLAGS,
    PreferenceFit,
    check_preferences,
    joined_start,
    warn_of_undecided,
    with_coding,
)
from ..fitting.problem import Problem
from ..fitting.refitting import Refitting
from ..fitting.registry import Flag, model
from ..fitting.search import Search
from ..fitting.showing import Showing, point_frame
from .unfolding.options import fixed_points


class VectorFit(PreferenceFit):
    """The result of `vector_model`: a point for each item, and a vector for each respondent.

    `coordinates` holds `row_coordinates`, the vectors, and then `column_coordinates`. `dhat` is
    the data, centred and scaled, and `confdist` is what the model gives for them.

    See Also
    --------
    Fit : The members that every fit has.
    vector_model : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
    >>> round(smacofpy.vector_model(ranks).vaf, 2)
    0.97
    """

    _needs = ("levels",)
    _fields = ("vaf", "row_correlations", "preferred")

    @property
    def vaf(self) -> float:
        """The share of the variance within rows that is accounted for: 1 - stress^2."""
        return 1 - self.stress**2

    @filled
    def place(self, new_dissimilarities: Any, weightmat: Any = None) -> pd.DataFrame:
        """Find the vectors of new respondents, by regression on the items' points.

        Parameters
        ----------
        new_dissimilarities : DataFrame or array of shape (new, columns), or one row
            The new respondents' values, coded as the fitted ones were and matched by label. NaN is
            missing.
        $new_weightmat

        Returns
        -------
        DataFrame of shape (new, ndim)
            A vector for each new respondent.

        See Also
        --------
        Fit.place : How other models place new objects.

        Examples
        --------
        >>> import smacofpy
        >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
        >>> smacofpy.vector_model(ranks).place([1, 3, 2, 4]).shape
        (1, 2)
        """
        rows = self._new_rows(new_dissimilarities)
        weights = new_weights(rows, weightmat, self.ndim)
        scores = _scores(rows.values, weights, self._unit)
        warn_of_undecided(rows.row_labels[~scores.any(axis=1)])
        vectors, _ = _row_vectors(scores, weights, self._points[self._data.n :])
        return point_frame(vectors, rows.row_labels)

    @property
    def _unit(self) -> float | None:
        return None if self._options["standardize_rows"] else _deviation_within_rows(self._data)

    @property
    def _disparities(self) -> Floats:
        return _scores(self.delta, np.asarray(self.weightmat), self._unit, keep=True)

    def _distances(self) -> Floats:
        vectors, columns = np.split(self._points, [self._data.n])
        return self._parameters["levels"] - vectors @ columns.T

    def _showing(self) -> Showing:
        return replace(
            super()._showing(),
            transformation_name="standardised" if self._options["standardize_rows"] else "centred",
            curve=None,
            fitted_name="Fitted value",
            arrows=True,
        )

    def _details(self) -> list[str]:
        return [*super()._details(), f"variance accounted for {self.vaf:.1%}"]

    def _refusal(self, task: str) -> str | None:
        if task in ("ellipses", "hessian"):
            return f"{task} needs a model of distances, and this one has projections: use bootstrap"
        if task in ("bootstrap", "stress_by_dimension") and self._options["fixed"]:
            return f"{task} would move the columns' points, and fixed_coord holds them"
        return None

    def _refitting(self) -> Refitting:
        freedom: Freedom = "none" if self._options["fixed"] else "rotation"
        return replace(super()._refitting(), freedom=freedom)

    def _arguments(self) -> dict[str, Any]:
        held = {"fixed_coord": self._points[self._data.n :]} if self._options["fixed"] else {}
        return super()._arguments() | held


class _Vectors(Problem):
    """Parameters are the columns' points. The rows follow from them by regression."""

    def __init__(self, data: Dissimilarities, standardize: bool, fixed: Floats | None) -> None:
        super().__init__(data)
        self.table_weights = np.ones(data.values.shape) if self.weights is None else self.weights
        unit = None if standardize else _deviation_within_rows(data)
        self.scores, self._fixed = _scores(data.values, self.table_weights, unit), fixed
        self.total = float(np.sum(self.table_weights * self.scores**2))

    def classical(self, ndim: int) -> Floats:
        columns = np.zeros((self.scores.shape[1], ndim))
        axes = np.linalg.svd(self.scores, full_matrices=False)[2][:ndim].T
        columns[:, : axes.shape[1]] = axes
        return np.vstack([np.zeros((self.data.n, ndim)), columns])

    def start(self, points: Floats) -> Step:
        if self._fixed is not None:
            return self.evaluate(self._fixed)
        return self.evaluate(_whitened(points[self.data.n :]))

    def points(self, parameters: Floats) -> Floats:
        columns = _whitened(parameters) if self._fixed is None else parameters
        return np.vstack([_row_vectors(self.scores, self.table_weights, columns)[0], columns])

    def with_points(self, parameters: Floats, points: Floats) -> Start:
        return Start(points)

    def resume(self, fit: Any) -> Floats:
        return self.start(fit._points).parameters

    def evaluate(self, parameters: Floats) -> Step:
        weights = self.table_weights
        vectors, levels = _row_vectors(self.scores, weights, parameters)
        residuals = self.scores - levels + vectors @ parameters.T
        weighted = weights * residuals
        gradient = weighted.T @ vectors * (self._fixed is None)
        move = _solve_by_row(weights.T, vectors, gradient)
        loss = float(np.vdot(weighted, residuals))
        return Step(parameters, loss, self.total, gradient, parameters - move)


def _deviation_within_rows(data: Dissimilarities) -> float:
    """The standard deviation within rows."""
    weights = np.asarray(data.full_weights)
    return float(np.sqrt(np.average(_scores(data.values, weights, 1.0) ** 2, weights=weights)))


def _scores(delta: Floats, weights: Floats, unit: float | None, keep: bool = False) -> Floats:
    """Centred rows, in this unit or else each in its own. ``keep`` spares cells of no weight."""
    least = delta.min(axis=1, where=weights > 0, initial=np.inf, keepdims=True)
    centred = delta - least - row_means(above_least(delta, weights), weights)
    used = np.where(weights > 0, centred, 0.0)
    sizes = np.sqrt(row_means(used**2, weights)) if unit is None else np.array(unit)
    return (centred if keep else used) / np.where(sizes > 0, sizes, 1.0)


def _solve_by_row(weights: Floats, design: Floats, right: Floats) -> Floats:
    """For each row of weights, the shortest b with (design' diag(w) design) b = its right side."""
    if np.ptp(weights) == 0:
        weights = weights[:1]
    products = (design[:, :, None] * design[:, None]).reshape(len(design), -1)
    grams = (weights @ products).reshape(len(weights), design.shape[1], -1)
    return (np.linalg.pinv(grams, rcond=1e-12, hermitian=True) @ right[:, :, None])[:, :, 0]


def _row_vectors(scores: Floats, weights: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """Each row's x and a, where its scores are nearest to a - x'y."""
    centre, size = columns.mean(axis=0), np.sqrt(columns.var(axis=0).sum()) or 1.0
    design = np.c_[(centre - columns) / size, np.ones(len(columns))]
    found = _solve_by_row(weights, design, (weights * scores) @ design)
    vectors = found[:, :-1] / size
    return vectors, found[:, -1:] + vectors @ centre[:, None]


def _whitened(columns: Floats) -> Floats:
    """The nearest centred points whose dimensions are uncorrelated and have variance 1."""
    left, sizes, right = np.linalg.svd(columns - columns.mean(axis=0), full_matrices=False)
    return np.sqrt(len(columns)) * (left * (sizes > 1e-10 * sizes[0])) @ right


@model(
    VectorFit,
    Flag("standardize_rows", None, "give every row the same variance."),
    Flag("fixed_coord", "FILE", "the same, for the columns.", "rows"),
    *CODING_FLAGS,
    takes="rectangular",
)
def vector_model(
    delta: Any,
    ndim: int = 2,
    *,
    standardize_rows: bool = False,
    fixed_coord: Any = None,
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
    preferred: str | None = None,
    unranked: str | None = None,
) -> VectorFit:
    """Map preferences by giving each respondent a direction in which more is always better.

    It minimises sum w (q_ij - a_i + x_i'y_j)^2, where q is the table with each row centred, x_i is
    the vector of row i, a_i is its level, and y_j is the point of column j. This is the model of
    CRAN's ``vmu``.

    A row's vector x points towards what it prefers: as in `unfolding`, its *small* values. R's
    point towards the large ones. The columns' points y are centred and uncorrelated, with variance
    1, and q has variance 1 too. Dimensions come in order of the variance that they account for.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (rows, columns)
        A row for each respondent, and a column for each item that they judged. NaN is missing.
    $ndim
    standardize_rows : bool
        Give each row variance 1, so that all respondents count alike and their vectors hold
        correlations.
    fixed_coord : table of shape (columns, ndim), optional
        The columns' points, which then stay as they are.
    weightmat : table like ``delta``, or one number for each row, optional
        The weight w of each value or each respondent, which is 1 by default.
    init : "torgerson", "random", a table of points, a pair of such tables, or a fit
        The map to start from: the rows' points and then the columns'. For a complete table without
        weights, the default start is already the optimum.
    $itmax $eps $accelerate $best $n_init $random_state $n_jobs $progress $preferred $unranked

    Returns
    -------
    VectorFit
        The vectors are its ``row_coordinates``, and the items its ``column_coordinates``. ``vaf``
        is the share of variance that they account for.

    See Also
    --------
    unfolding : An ideal point for each respondent.

    References
    ----------
    $borg2005 $mair2022

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.vector_model([[1, 2, 3], [2, 4, 6], [3, 2, 1]], ndim=1)
    >>> round(fit.vaf, 6), fit.row_coordinates["D1"].round(3).tolist()
    (1.0, [0.707, 1.414, -0.707])
    """
    data, coding = preference_table(delta, weightmat, Coding(preferred, unranked))
    init = joined_start(init, data)
    search = Search.of(locals())
    check_preferences(data, by_row=True)
    fixed = None if fixed_coord is None else fixed_points(fixed_coord, data.columns, search.ndim)
    problem = _Vectors(data, bool(standardize_rows), fixed)
    solution = search.solve(problem, "vector_model")
    columns, weights = solution.run.parameters, problem.table_weights
    if fixed is None:
        columns = _whitened(columns)
        vectors, _ = _row_vectors(problem.scores, weights, columns)
        columns = columns @ np.linalg.eigh((vectors.T * weights.sum(axis=1)) @ vectors)[1][:, ::-1]
    vectors, levels = _row_vectors(problem.scores, weights, columns)
    points = np.vstack([vectors, columns])
    if fixed is None:
        points = points * column_signs(points) + 0.0
    options = {"standardize_rows": bool(standardize_rows), "fixed": fixed is not None}
    fit = solution.result(VectorFit, {"points": points, "levels": levels}, options)
    fit = replace(fit, raw_stress=float(solution.run.losses[-1]) * data.mean_weight)
    return with_coding(fit, coding)
