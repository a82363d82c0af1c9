"""The result of unfolding."""

import math
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...data.labels import dimension_names
from ...docstrings import filled
from ...engine.disparities import rowwise
from ...engine.disparities.transformations import DisparityCurve
from ...engine.orientation import column_signs
from ...engine.placement.anchors import Anchors, place_points
from ...fitting.asymmetric import squared_lengths
from ...fitting.fit import Fit
from ...fitting.loss import LossForm
from ...fitting.placing import new_weights
from ...fitting.preferences import PreferenceFit, warn_of_undecided
from ...fitting.refitting import Refitting
from ...fitting.search import Solution
from ...fitting.showing import Showing, point_frame, sorted_curve
from .disparities import RisingDisparities, row_sizes
from .options import Options, side_number
from .problem import Unfolding

# One start for a new row is the mean of this many of its favourite columns.
_FAVOURITES = 3


class UnfoldingFit(PreferenceFit):
    """The result of `unfolding`: an ideal point for each respondent, among the items.

    `coordinates` holds `row_coordinates` and then `column_coordinates`. `history` and `starts`
    hold the penalised stress, `pstress`.

    See Also
    --------
    Fit : The members that every fit has.
    unfolding : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
    >>> fit = smacofpy.unfolding(ranks, 1, "ordinal", conditionality="row")
    >>> fit.row_coordinates.shape, fit.column_coordinates.shape
    ((5, 1), (4, 1))
    """

    # The points are ``center + unit * x``, for x in the working unit. They include the factor
    # ``stretch``, which undoes the penalty's shrinking of the whole map.
    _needs = ("disparities", "center", "unit", "stretch")
    _fields = ("pstress", "row_correlations", "center", "radius", "preferred")
    _plots = ("transformations",)

    @property
    def stress(self) -> float:
        """How badly the map fits, without the penalty: sqrt(sum w (dhat - d)^2 / sum w dhat^2)."""
        if not self._checked_options.transformed:
            return self.pstress
        return math.sqrt(self.raw_stress / np.nansum(self.weightmat * self._disparities**2))

    @property
    def pstress(self) -> float:
        """The root of the loss. Unlike `stress`, it is high where the disparities are flat."""
        return float(self.history[-1])

    @property
    def center(self) -> pd.Series | None:
        """The centre of the circle, or None if the fit has no circle."""
        if self._options["circle"] == "none":
            return None
        return pd.Series(self._parameters["center"], dimension_names(self.ndim), copy=True)

    @property
    def radius(self) -> float | None:
        """The radius of the circle, or None if the fit has no circle."""
        if (side := side_number(self._options["circle"])) is None:
            return None
        return float(np.linalg.norm(self._rows_and_columns[side][0] - self._parameters["center"]))

    @filled
    def place(self, new_dissimilarities: Any, weightmat: Any = None) -> pd.DataFrame:
        """Find the ideal points of new respondents. The map stays as it is.

        Parameters
        ----------
        new_dissimilarities : array or DataFrame of shape (new, columns), or one row
            The new respondents' values, matched by label. NaN is missing. In a fit by row, each
            respondent gets a transformation of their own. Otherwise the fitted one is used.
        $new_weightmat

        Returns
        -------
        DataFrame of shape (new, ndim)
            The ideal points, in the units of `coordinates`.

        See Also
        --------
        Fit.place : How other models place new objects.

        Examples
        --------
        >>> import smacofpy
        >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
        >>> smacofpy.unfolding(ranks, 1, "ordinal", conditionality="row").place([4, 3, 1, 2]).shape
        (1, 1)
        """
        rows, options = self._new_rows(new_dissimilarities), self._checked_options
        weights = new_weights(rows, weightmat, self.ndim)
        center, unit, stretch = (self._parameters[name] for name in ("center", "unit", "stretch"))
        disparities = None
        if options.by_row:
            disparities = RisingDisparities(options, rows.values, weights)
            guess = disparities.guess
            warn_of_undecided(rows.row_labels[~rowwise.above_least(rows.values, weights).any(1)])
        else:
            guess = self._transform(np.nan_to_num(rows.values)) * stretch / unit
        radius = float((self.radius or 0.0) / unit) if options.circle == "row" else None
        columns, kappa = (self._rows_and_columns[1] - center) / unit, max(0.0, float(stretch) - 1)
        favourites = np.argsort(np.where(weights > 0, guess, np.inf), axis=1, kind="stable")
        guesses = [
            place_points(Anchors(columns), guess / (1 + kappa), weights),
            columns[favourites[:, :_FAVOURITES]].mean(axis=1),
        ]
        anchors = Anchors(columns, radius=radius, penalty=kappa)
        placed = place_points(anchors, guess, weights, guesses, disparities)
        return point_frame(center + unit * placed, rows.row_labels)

    @property
    def _checked_options(self) -> Options:
        return Options.of(self._options)

    @property
    def _rows_and_columns(self) -> list[Floats]:
        return np.split(self._points, [self._data.n])

    @property
    def _disparities(self) -> Floats:
        return self._parameters["disparities"]

    def _distances(self) -> Floats:
        return np.sqrt(squared_lengths(*self._rows_and_columns))

    def _transform(self, delta: Floats) -> Floats:
        options, weights = self._checked_options, self.weightmat.ravel()
        # Only a ratio scale has a zero, so the others' curve goes on straight below its start.
        kind = options if options.type == "ratio" else replace(options, type="interval")
        curve = DisparityCurve(kind, self.delta.ravel(), self._disparities.ravel(), weights)
        return np.maximum(curve(delta), 0.0)

    def _showing(self) -> Showing:
        options, radius = self._checked_options, self.radius
        return replace(
            super()._showing(),
            transformation_name=options.type + ", by row" * options.by_row,
            curve=None if options.by_row else sorted_curve,
            loss_name="Penalised stress" if options.transformed else "Stress",
            circle=None if radius is None else (self._parameters["center"], radius),
        )

    def _details(self) -> list[str]:
        options, parts = self._checked_options, []
        if options.transformed:
            whose = "each row" if options.by_row else "the table"
            parts.append(f"penalised stress {self.pstress:.6f}, one transformation for {whose}")
        if options.fixed != "none":
            parts.append(f"{options.fixed}s fixed")
        if options.circle != "none":
            parts.append(f"{options.circle}s on a circle of radius {self.radius:.4g}")
        return [*super()._details(), *parts]

    def _refusal(self, task: str) -> str | None:
        options = self._checked_options
        if task in ("ellipses", "hessian") and not options.circle == options.fixed == "none":
            return (
                f"{task} lets every point move, and this fit holds one side on a circle or fixed: "
                "fit without that, or use jackknife"
            )
        if task == "stress_by_dimension" and options.fixed != "none":
            return "fixed_coord sets the number of dimensions, so there are no others to try"
        if task == "bootstrap" and options.fixed == "column":
            return (
                "bootstrap draws the rows to show how the columns vary, and here those are fixed: "
                "fit without fixed"
            )
        return None

    def _refitting(self) -> Refitting:
        fixed = self._options["fixed"]
        kind = _WithFixedRows if fixed == "row" else Refitting
        return kind(self, "rotation" if fixed == "none" else "none", respondents="rows")

    def _loss(self) -> LossForm:
        return replace(super()._loss(), held=self._checked_options.transformed)

    def _arguments(self) -> dict[str, Any]:
        if (side := side_number(self._options["fixed"])) is None:
            return super()._arguments()
        return super()._arguments() | {"fixed_coord": self._rows_and_columns[side]}


class _WithFixedRows(Refitting):
    def refit(self, data: Dissimilarities | None = None, **changes: Any) -> Fit:
        """A start made for some of the rows knows which of the fixed ones remain."""
        if isinstance(start := changes.get("init"), UnfoldingFit):
            changes = {"fixed_coord": start._rows_and_columns[0], **changes}
        return super().refit(data, **changes)


def result_of(solution: Solution, problem: Unfolding, fixed: Floats | None) -> UnfoldingFit:
    """The map in the units of the fixed points if there are any, and else in the data's."""
    data, table, options = problem.data, problem.table, problem.options
    points = solution.run.parameters
    distances = table.distances(points)
    dhat, weighted = problem.disparities(distances)[0], table.weighted(distances)
    stretch = 1.0
    if options.transformed and weighted.any():
        stretch = float(np.vdot(weighted, dhat) / np.vdot(weighted, distances)) or 1.0
    groups = (data.n if options.by_row else 1, -1)
    weights = table.weights.reshape(groups)
    center = np.zeros(points.shape[1])
    if fixed is None or table.fixed is None:
        theirs, ours = (
            weights.sum(axis=1) @ row_sizes(each.reshape(groups), weights, options.type) ** 2
            for each in (data.filled, dhat)
        )
        unit = stretch * math.sqrt(theirs.item() / ours.item())
        points = unit * (points - points.mean(axis=0) * (table.circle is None))
        # Adding zero turns -0.0 into 0.0.
        points = points * column_signs(points) + 0.0
    else:
        own, shape = points[table.side_slices[table.fixed]], fixed - fixed.mean(axis=0)
        # A negative size turns the map about its centre.
        unit = float(np.vdot(shape, shape) / np.vdot(shape, own))
        center = fixed.mean(axis=0) - unit * own.mean(axis=0)
        points, unit = center + unit * points, abs(unit)
        points[table.side_slices[table.fixed]] = fixed
    raw_stress = float(np.sum(data.full_weights * (unit / stretch * dhat - unit * distances) ** 2))
    dhat = rowwise.for_all_cells(
        options, data.values.reshape(groups), dhat.reshape(groups) * (unit / stretch), weights
    )
    parameters = {"points": points, "disparities": dhat.reshape(distances.shape)}
    scales = {"center": center, "unit": unit, "stretch": stretch}
    fit = solution.result(UnfoldingFit, parameters | scales, asdict(options))
    return replace(fit, raw_stress=raw_stress)
