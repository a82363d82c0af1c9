"""Scaled dimensions: each column of an asymmetric or rectangular table weights the axes."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.inputs.directed import directed
from ..data.labels import listing
from ..data.pairs import upper_triangle
from ..engine import starts
from ..engine.placement.anchors import Anchors, place_points
from ..engine.solver.step import Step
from ..errors import DegenerateWarning, warn
from ..fitting.asymmetric import Asymmetric, squared_lengths
from ..fitting.fit import Fit
from ..fitting.loss import LossForm, diagonal_entries
from ..fitting.refitting import Refitting
from ..fitting.registry import Flag, model
from ..fitting.search import Search
from ..fitting.showing import Showing, point_frame
from ..messages import Arg, Message

# This keeps the step solvable where weights have fallen to zero, and the loss still falls.
_RIDGE = 1e-12
# A point has drifted off if all its partners are this many largest dissimilarities away.
_ADRIFT = 2


class ScaledDimensionsFit(Fit):
    """The result of `scaled_dimensions`: a map, and dimension weights for each column.

    In unfolding, ``coordinates`` holds the rows' points and then the columns'. If the two sides
    share a label, the labels there become "row ..." and "column ...". ``place`` takes new rows.

    See Also
    --------
    Fit : The members that every fit has.
    scaled_dimensions : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> tea = smacofpy.sim2diss(smacofpy.datasets.load("tea"), "switching")
    >>> smacofpy.scaled_dimensions(tea, accelerate=True).column_weights.shape
    (16, 2)
    """

    _needs = ("scales",)
    _fields = ("column_weights",)
    _plots = ("subject_weights",)

    @property
    def row_coordinates(self) -> pd.DataFrame:
        """The points of the table's rows."""
        return point_frame(self._points[: self._data.n], self._data.labels)

    @property
    def column_coordinates(self) -> pd.DataFrame:
        """The points of the table's columns. Except in unfolding, they are those of its rows."""
        return point_frame(self._column_points, self._data.columns)

    @property
    def column_weights(self) -> pd.DataFrame:
        """Each column's weight for each dimension. A dimension's have a root mean square of 1."""
        return point_frame(self._parameters["scales"], self._data.columns)

    @property
    def _column_points(self) -> Floats:
        return self._points[-len(self._parameters["scales"]) :]

    def _distances(self) -> Floats:
        rows, scales = self._points[: self._data.n], self._parameters["scales"]
        return np.sqrt(squared_lengths(rows, self._column_points, scales))

    def _anchors(self) -> Anchors:
        scales = self._parameters["scales"]
        return Anchors(self._column_points, scales[:, :, None] * np.eye(self.ndim))

    def _showing(self) -> Showing:
        return replace(super()._showing(), weights=("column", self.column_weights))

    def _refitting(self) -> Refitting:
        return Refitting(self, "signs", rows_of={"scales": "columns"})

    def _loss(self) -> LossForm:
        form, entries = super()._loss(), diagonal_entries(self.ndim)
        own = form.terms[0]._replace(
            transform=self._parameters["scales"][:, :, None] * np.eye(self.ndim)
        )
        return replace(
            form, terms=[own], others="weight", groups=self._data.columns, entries=entries
        )

    def _details(self) -> list[str]:
        rows, columns = self.delta.shape
        return [f"unfolding {rows:,} rows and {columns:,} columns"] if self._data.unfolding else []


class _ScaledDimensions(Asymmetric):
    """Parameters are the points above lambda."""

    def classical(self, ndim: int) -> Floats:
        if not self.data.unfolding:
            return super().classical(ndim)
        return _unfolding_start(starts.fill_missing(self.data.values.ravel()), self, ndim)

    def start(self, points: Floats) -> Step:
        ones = np.ones((self.delta.shape[1], points.shape[1]))
        return self.evaluate(np.vstack([starts.standardised(points), ones]))

    def resume(self, fit: Fit) -> Floats:
        return np.vstack([fit._points / fit._data.unit, fit._parameters["scales"]])

    def evaluate(self, parameters: Floats) -> Step:
        points, scales = parameters[: self.n], parameters[self.n :]
        differences = self._differences(points)
        stretched = differences * scales.T[:, None, :]
        distances = np.sqrt(np.einsum("sij,sij->ij", stretched, stretched))
        loss, pulls = self.loss_and_pulls(distances)
        slopes = pulls * stretched
        forces = slopes * scales.T[:, None, :]
        as_row, as_column = forces.sum(axis=2), -forces.sum(axis=1)
        stiffness = self.table_weights * (scales.T**2)[:, None, :]
        if self.data.unfolding:
            by_points = np.hstack([as_row, as_column]).T
            move = -_solve_bipartite(stiffness, as_row, as_column).T
        else:
            by_points = (as_row + as_column).T
            move = -_solve_laplacian(stiffness + stiffness.swapaxes(1, 2), by_points.T).T
        by_scales = np.einsum("sij,sij->js", slopes, differences)
        # lambda then minimises the same majorizer, at the new points.
        shift = self._differences(move)
        moved = differences + shift
        slopes += self.table_weights * shift * scales.T[:, None, :]
        slope = np.einsum("sij,sij->js", slopes, moved)
        curvature = np.einsum("ij,sij,sij->js", self.table_weights, moved, moved)
        change = -slope / np.where(curvature > 1e-24, curvature, np.inf)
        gradient = np.concatenate([by_points, by_scales])
        update = parameters + np.concatenate([move, change])
        return Step(parameters, loss, self.total, gradient, update)

    def _differences(self, points: Floats) -> Floats:
        """(ndim, rows, columns)."""
        rows, columns = self.delta.shape
        return points.T[:, :rows, None] - points.T[:, None, -columns:]


def _solve_laplacian(links: Floats, slopes: Floats) -> Floats:
    """For each dimension, solve with the Laplacian of these symmetric links."""
    count, degrees = links.shape[1], links.sum(axis=2)
    level = np.maximum(degrees.mean(axis=1), _RIDGE)[:, None]
    matrices = level[:, :, None] / count - links
    diagonal = np.arange(count)
    matrices[:, diagonal, diagonal] += degrees + _RIDGE * level
    return np.linalg.solve(matrices, slopes[:, :, None])[:, :, 0]


def _solve_bipartite(stiffness: Floats, by_row: Floats, by_column: Floats) -> Floats:
    """Rows link only to columns, so the longer side drops out and leaves a small system."""
    if stiffness.shape[1] < stiffness.shape[2]:
        swapped = _solve_bipartite(stiffness.swapaxes(1, 2), by_column, by_row)
        return np.roll(swapped, by_row.shape[1], axis=1)
    degrees = stiffness.sum(axis=2)
    degrees = np.where(degrees > _RIDGE * degrees.max(), degrees, np.inf)
    shares = stiffness / degrees[:, :, None]
    links = stiffness.swapaxes(1, 2) @ shares
    columns = _solve_laplacian(links, by_column + np.einsum("sij,si->sj", shares, by_row))
    return np.hstack([by_row / degrees + np.einsum("sij,sj->si", shares, columns), columns])


def _unfolding_start(complete: Floats, problem: Asymmetric, ndim: int) -> Floats:
    """Scale the shorter side classically, and place the other against it.

    Distances within a side are taken midway between their triangle-inequality bounds.
    """
    table = complete.reshape(problem.delta.shape) / problem.unit
    tall = table if table.shape[0] >= table.shape[1] else table.T
    others = [tall[:, [j]] for j in range(tall.shape[1])]
    between = [(np.abs(tall - one).max(axis=0) + (tall + one).min(axis=0)) / 2 for one in others]
    short = np.zeros((len(others), ndim))
    spanned = min(ndim, len(others) - 1)
    short[:, :spanned] = starts.classical(upper_triangle(np.array(between)), spanned)
    long = place_points(Anchors(short), tall)
    return np.vstack([long, short] if tall is table else [short, long])


def _warn_of_drift(problem: Asymmetric, points: Floats) -> None:
    """As lambda_js falls to 0 and y_js recedes, their product stays: a constant in column j's d^2.

    Where such a constant helps, the loss has no minimum, only a limit at infinity.
    """
    data, observed = problem.data, problem.table_weights > 0
    rows, columns = observed.shape
    gaps = np.sqrt(squared_lengths(points[:rows], points[-columns:]))
    gaps /= problem.delta[observed].max() * problem.unit
    by_row, by_column = (gaps.min(axis, where=observed, initial=np.inf) for axis in (1, 0))
    nearest = np.concatenate([by_row, by_column]) if data.unfolding else np.fmin(by_row, by_column)
    if (adrift := nearest > _ADRIFT).any():
        message = Message(
            f"{listing(data.point_labels[adrift])} drifted off the map, to {nearest.max():,.1f} "
            "times the largest dissimilarity. A column's point can recede without end as its "
            "weight on a dimension falls to 0, so more iterations seldom help. The fitted "
            "distances hold, but do not read that place: leave the column out, or lower ",
            Arg("ndim"),
        )
        warn(message, DegenerateWarning)


@model(
    ScaledDimensionsFit,
    Flag("unfolding", None, "columns are other objects.", takes="rectangular"),
    takes="directed",
)
def scaled_dimensions(
    delta: Any,
    ndim: int = 2,
    *,
    unfolding: bool | None = None,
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
) -> ScaledDimensionsFit:
    """Map an asymmetric or rectangular table in which each column weights the dimensions.

    It minimises sum w (delta_ij - d_ij)^2, with d_ij^2 = sum_s lambda_js^2 (x_is - y_js)^2. Here
    x_i is the point of row i, y_j is that of column j, and lambda_js is that column's weight for
    dimension s.

    For a square table y is x, and this is the listing ``zsmacof``. In unfolding, rows and columns
    are different objects; put the judges in the columns, since those carry the weights.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (n, n) or (rows, columns)
        The dissimilarity from the row's object to the column's. NaN is missing, and the opposite
        cell does not stand in for it.
    $ndim
    unfolding : bool, optional
        Whether rows and columns are different objects. By default they are if the table is not
        square.
    $weightmat $init
        In unfolding, a start holds the rows' points and then the columns'.
    $itmax $eps $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    ScaledDimensionsFit
        The map, with lambda as its ``column_weights``.

    Warns
    -----
    DegenerateWarning
        If a point drifts off the map: further from all its partners than twice the largest
        dissimilarity. In unfolding the loss often has no minimum, only such a limit.

    See Also
    --------
    slide_vector : One direction of asymmetry for all objects.
    drift_vectors : A direction of asymmetry for each object.
    unfolding : An ideal point for each respondent.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import smacofpy
    >>> tea = smacofpy.sim2diss(smacofpy.datasets.load("tea"), "switching")
    >>> round(smacofpy.scaled_dimensions(tea).raw_stress, 1)
    2396.1
    """
    search = Search.of(locals())
    data = directed(delta, weightmat, unfolding)
    problem = _ScaledDimensions(data)
    solution = search.solve(problem, "scaled_dimensions")
    points, _, scales = solution.oriented()
    size = np.sqrt(np.mean(scales**2, axis=0))
    size[size == 0] = 1.0
    parameters = {"points": points * size, "scales": np.abs(scales) / size}
    _warn_of_drift(problem, parameters["points"])
    return solution.result(ScaledDimensionsFit, parameters, {"unfolding": data.unfolding})
