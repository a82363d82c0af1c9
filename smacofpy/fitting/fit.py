"""What every fit offers."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers, read_only
from ..data.arguments import whole_number
from ..data.coerce import Labelled, finite_rows
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.new_rows import like_rows, new_rows
from ..data.labels import dimension_names
from ..display import notebook_html
from ..engine.placement.anchors import Anchors, place_points
from ..engine.solver.batch import Plan
from ..engine.stress import dense
from ..errors import SmacofError
from .form import Form, Sheet
from .inside import Freedom, Inside, Named
from .registry import REGISTERED

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..plots.pages.explorer import Explorer

NAMED_STARTS = ("torgerson", "random")
_SEARCH = ("init", "itmax", "eps", "accelerate", "n_init", "random_state", "n_jobs", "progress")


def percentages(values: Floats) -> Floats:
    """Shares of the total along the last axis. A perfect fit has no shares: all are 0."""
    total = values.sum(axis=-1, keepdims=True)
    return 100 * values / np.where(total > 0, total, 1.0)


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted model: frozen and labelled. Made by the fitting functions and by `load`.

    Pair values (`delta`, `weightmat`, `dhat`, `confdist`) are read-only condensed vectors in the
    order of SciPy's ``pdist``: one row a subject in three-way fits, and whole tables in
    asymmetric ones. In every column of a configuration the largest coordinate is positive.

    Attributes
    ----------
    model : str
        The name of the fitting function.
    history : ndarray of shape (niter,)
        The stress after each iteration. Where sum w dhat^2 varies (a power, or bounds), its last
        value divides them all, so that this follows the loss.
    raw_stress : float
        sum w (dhat - d)^2 in the data's units, over i < j, or i != j in asymmetric models.
    converged : bool
        False if the fit stopped at ``itmax``, or because a step raised the loss.
    """

    model: str
    history: Floats
    raw_stress: float
    converged: bool
    _options: Mapping[str, Any]
    _data: Dissimilarities
    # In the data's units. Everything else derives from these, and they are what is saved.
    _parameters: Mapping[str, Floats]
    _start_stress: Floats
    _axes: Mapping[str, pd.Index] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for array in (self.history, self._start_stress, *self._parameters.values()):
            read_only(array)

    @property
    def options(self) -> Mapping[str, Any]:
        """The options of the call. ``init`` is "given" where a configuration was passed."""
        return MappingProxyType(self._options)

    @property
    def stress(self) -> float:
        """sqrt(sum w (dhat - d)^2 / sum w dhat^2)."""
        return float(self.history[-1])

    @property
    def niter(self) -> int:
        return len(self.history)

    @property
    def ndim(self) -> int:
        return self._points.shape[1]

    @property
    def nobj(self) -> int:
        return len(self.labels)

    @property
    def labels(self) -> pd.Index:
        """The rows of `coordinates`."""
        return self._data.point_labels.copy()

    @property
    def coordinates(self) -> pd.DataFrame:
        """The configuration in the data's units, one row an object."""
        return self._frame(self._points, self.labels)

    @property
    def conf(self) -> Any:
        """The configuration on CRAN's scale, where CRAN has the model; else `coordinates`."""
        return self.coordinates * self._conf_scale

    @property
    def starts(self) -> pd.Series:
        """The stress reached from each start. The fit is the best of them."""
        names = [self._options["init"], *(f"random {k}" for k in range(1, len(self._start_stress)))]
        return pd.Series(
            self._start_stress, pd.Index(names, name="start"), name="stress", copy=True
        )

    @property
    def delta(self) -> Floats:
        """The dissimilarities, with NaN where missing."""
        return read_only(self._data.values)

    @property
    def weightmat(self) -> Floats:
        """The weights, with 0 where a pair is missing."""
        return read_only(self._data.full_weights)

    @cached_property
    def dhat(self) -> Floats:
        """The disparities on the scale of `conf`, with NaN where a pair is missing."""
        return read_only(self._disparities * self._conf_scale)

    @cached_property
    def confdist(self) -> Floats:
        """The model's distances on the scale of `conf`."""
        distances = self._distances()
        distances *= self._conf_scale
        return read_only(distances)

    @property
    def rss(self) -> float:
        """sum w (dhat - d)^2 on the scale of `conf`."""
        return self.raw_stress * self._conf_scale**2

    @property
    def spp(self) -> pd.Series:
        """Stress per point: each object's mean of w (dhat - d)^2, as a percentage."""
        shares = percentages(self._mean_by_object(self._squared_residuals(self._distances())))
        return pd.Series(shares[0], self._data.point_labels, name="spp")

    @property
    def goodness(self) -> pd.Series:
        """Three measures of fit, weighted and over all pairs; 1 is perfect.

        ``r2`` is the squared correlation of the distances with the dissimilarities. vegan's
        ``stressplot`` shows the others: ``nonmetric_r2`` is 1 - S^2, for Kruskal's stress S at the
        best scale, and ``linear_r2`` the squared correlation of distances and disparities.
        """
        used = self._data.full_weights > 0
        weights, distances = self._data.full_weights[used], self._distances()[used]
        pairs = ((self._data.values, True), (self._disparities, False), (self._disparities, True))
        found = [_squared_cosine(own[used], distances, weights, centred) for own, centred in pairs]
        return pd.Series(found, ["r2", "nonmetric_r2", "linear_r2"], name="goodness")

    def residuals(self, worst: int | None = None) -> pd.DataFrame:
        """One row an observed pair, worst first, in the data's units.

        The columns are ``first``, ``second`` (after ``subject`` in a three-way fit), ``delta``,
        ``weight``, ``disparity``, ``distance``, ``residual`` (disparity minus distance) and
        ``percent``, the pair's share of `raw_stress`. ``worst`` keeps only that many rows,
        which is far quicker for a large fit.
        """
        data, distances = self._data, self._distances()
        shares = percentages(self._squared_residuals(distances).ravel())
        observed = np.flatnonzero(~np.isnan(data.values))
        if worst is not None and (worst := whole_number(worst, "worst", 1)) < len(observed):
            observed = np.sort(observed[np.argpartition(-shares[observed], worst)[:worst]])
        order = observed[np.argsort(-shares[observed], kind="stable")]
        first, second, subject = data.locate(order)
        table: dict[str, Any] = {} if data.subjects is None else {"subject": data.subjects[subject]}
        table["first"] = data.labels[first].to_flat_index()
        others = data.labels if data.columns is None else data.columns
        table["second"] = others[second].to_flat_index()
        table["delta"], table["weight"] = data.values.flat[order], data.full_weights.flat[order]
        table["disparity"], table["distance"] = self._disparities.flat[order], distances.flat[order]
        table["residual"] = table["disparity"] - table["distance"]
        return pd.DataFrame(table | {"percent": shares[order]})

    def place(self, new_dissimilarities: Any, weightmat: Any = None) -> pd.DataFrame:
        """Place new objects in the map, which stays as it is. Each is placed on its own.

        Parameters
        ----------
        new_dissimilarities : array or DataFrame of shape (new, n), or one row
            From each new object to the fitted ones, matched by label; NaN is missing. They pass
            through the fitted transformation; beyond its range, a curve runs straight to the
            origin or on with its overall slope. A fit made from features takes feature rows.
        weightmat : like ``new_dissimilarities``, optional

        Returns
        -------
        DataFrame of shape (new, ndim), in the units of `coordinates`.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds([3, 5, 4, 4, 5, 3])  # a 3 by 4 rectangle
        >>> centre = fit.place([2.5, 2.5, 2.5, 2.5])
        >>> bool(abs(centre.to_numpy()).max() < 1e-6)
        True
        """
        return self._place(self._new_rows(new_dissimilarities), weightmat, self._anchors())

    def plot(self, kind: str = "configuration", ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the fit and return the Axes. docs/plots.md lists the kinds and their options."""
        from ..plots import draw

        return draw(self, kind, ax, **options)

    def explore(
        self,
        dims: Any = None,
        *,
        groups: Any = None,
        metadata: Any = None,
        covariates: Any = None,
        scores: Any = None,
    ) -> Explorer:
        """A map to hover over, zoom, search and turn: shown by a notebook, or saved as a page.

        ``dims`` are up to three dimensions, by default the first. ``metadata``, a table matched by
        label, shows on hovering, beside each point's label and share of the stress. ``groups``,
        ``covariates`` and ``scores`` are as in `plot`.

        Examples
        --------
        >>> import smacofpy
        >>> smacofpy.mds(smacofpy.datasets.load("wish"), 3).explore()
        a map of 12 points, to show in a notebook or to save
        """
        from ..plots.pages.explorer import explore

        return explore(self, dims, groups, metadata, covariates, scores)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit, with its data, to one file that `smacofpy.load` opens."""
        from ..storage import save

        save(self, path)

    def summary(self) -> str:
        """The few lines that ``print(fit)`` shows."""
        kind = f" ({self._options['type']})" if "type" in self._options else ""
        lines = [
            f"{self._name}{kind}: {self.nobj:,} objects in {_count(self.ndim, 'dimension')}",
            f"stress {self.stress:.6f}, {self._outcome()}",
            *self._details(),
        ]
        data = self._data
        if data.weights is not None:
            diagonal = data.n * (data.directed and not data.unfolding)
            if missing := np.isnan(data.values).sum() - diagonal:
                lines.append(f"missing: {missing:,} of {data.values.size - diagonal:,} pairs")
        if len(self._start_stress) > 1:
            worst = self._start_stress.max()
            lines.append(
                f"best of {len(self._start_stress)} starts; the worst ended at {worst:.6f}"
            )
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        tables = [own for _, own in self._tables().values() if isinstance(own, pd.DataFrame)]
        return notebook_html(self.summary(), [self.coordinates, *tables])

    @property
    def inside(self) -> Inside:
        """Internal: what the rest of the package may know of this fit."""
        return Inside(self)

    # What a model overrides, in the data's units. `Inside` describes those that others use.

    _needs: ClassVar[tuple[str, ...]] = ()
    _fields: ClassVar[tuple[str, ...]] = ()
    _plots: ClassVar[tuple[str, ...]] = ()
    # The parameters that have a row for each of the data's "columns" or "subjects".
    _rows_of: ClassVar[Mapping[str, str]] = {}
    _respondents: ClassVar[str] = "columns"
    _fitted_name: ClassVar[str] = "Distance in the map"
    _arrows: ClassVar[bool] = False

    def _distances(self) -> Floats:
        return dense.distances(self._points[None])[0]

    @property
    def _disparities(self) -> Floats:
        return self._data.values

    @property
    def _conf_scale(self) -> float:
        return 1.0

    def _outcome(self) -> str:
        return f"{'NOT ' * (not self.converged)}converged after {_count(self.niter, 'iteration')}"

    @property
    def _axis_names(self) -> list[str]:
        return dimension_names(self.ndim)

    def _details(self) -> list[str]:
        return []

    @property
    def _name(self) -> str:
        return self.model

    @property
    def _spaces(self) -> Floats:
        return self._points[None]

    @property
    def _weights(self) -> Named | None:
        return None

    def _tables(self) -> dict[str, Named]:
        return {f"{found[0]}_weights": found} if (found := self._weights) else {}

    @property
    def _transformation_name(self) -> str:
        return self._options.get("type", "ratio")

    @property
    def _loss_name(self) -> str:
        return "Stress"

    @property
    def _circle(self) -> tuple[Floats, float] | None:
        return None

    def _curve(self, table: int, delta: Floats, dhat: Floats) -> tuple[Floats, Floats] | None:
        order = np.lexsort((dhat, delta))
        return delta[order], dhat[order]

    def _refusal(self, task: str) -> str | None:
        return None

    def _form(self) -> Form:
        data, dhat = self._data, self._disparities
        if data.weights is not None:
            dhat = np.where(data.weights > 0, dhat, 0.0)
        sheets, slide = [Sheet(dhat, data.weights, np.eye(self.ndim))], np.zeros(self.ndim)
        size = float(np.sqrt(np.vdot(dhat, dhat) / dhat.size))
        held = self._options.get("type", "ratio") != "ratio"
        return Form(self._points, data.point_labels, sheets, data.directed, slide, size, held=held)

    @property
    def _freedom(self) -> Freedom:
        return "rotation"

    def _turned(self, change: Floats) -> dict[str, Floats]:
        """The parameters with the points multiplied by ``change``, and the same distances."""
        return {**self._parameters, "points": self._points @ change}

    @property
    def _eps_unit(self) -> float:
        return 1

    def _strata(self) -> Any:
        row, column, subject = self._data.locate(np.arange(self._data.values.size))
        if not self._data.unfolding:
            return subject
        return row if self._respondents == "rows" else column

    def _anchors(self) -> Anchors:
        return Anchors(self._points)

    def _transform(self, delta: Floats) -> Floats:
        """The disparities of new dissimilarities."""
        return delta

    def _arguments(self) -> dict[str, Any]:
        """The keywords that repeat the call. Pair values are labelled, so subsets match them."""
        named = self._options["init"] in NAMED_STARTS
        return {**self._options, "init": self._options["init"] if named else self}

    # Shared machinery.

    def _refit(self, data: Dissimilarities | None = None, **changes: Any) -> Fit:
        arguments = {**self._arguments(), "progress": False, **changes}
        own = REGISTERED[self.model]
        # A model in closed form has no search to steer.
        taken = {k: v for k, v in arguments.items() if k in own.keywords or k not in _SEARCH}
        return own.function(self._data if data is None else data, **taken)

    def _batches(self, fits: int) -> bool:
        return False

    def _plan(self, data: Dissimilarities, **changes: Any) -> Plan[Fit]:
        raise NotImplementedError

    def _restart(self, data: Dissimilarities, **taken: Integers) -> Fit:
        rows = {"points": "points", **self._rows_of}.items()
        own = {
            name: self._parameters[name][taken[axis]]
            for name, axis in rows
            if axis in taken and name in self._parameters
        }
        return replace(self, _data=data, _parameters={**self._parameters, **own})

    def _continued(self, later: Fit, change: Floats) -> Fit:
        return replace(
            self,
            history=np.r_[self.history, later.history],
            raw_stress=later.raw_stress,
            converged=later.converged,
            _parameters={**self._parameters, **later._turned(change)},
        )

    @property
    def _points(self) -> Floats:
        return self._parameters["points"]

    def _frame(self, values: Floats, index: pd.Index) -> pd.DataFrame:
        return pd.DataFrame(values, index.copy(), dimension_names(self.ndim), copy=True)

    def _squared_residuals(self, distances: Floats) -> Floats:
        squares = np.nan_to_num(self._disparities - distances, copy=False)
        squares *= squares
        squares *= self._data.full_weights
        return squares

    def _mean_by_object(self, values: Floats) -> Floats:
        """(tables, objects): the mean over each object's observed pairs."""
        data = self._data

        def sums(table: Floats) -> Floats:
            if not data.directed:
                return dense.Symmetric(np.atleast_2d(table)).row_sums()[..., 0]
            by_row, by_column = table.sum(axis=1), table.sum(axis=0)
            return (np.r_[by_row, by_column] if data.unfolding else by_row + by_column)[None]

        if data.weights is None and not data.directed:
            return sums(values) / (data.n - 1)
        return sums(values) / np.maximum(sums(1.0 - np.isnan(data.values)), 1)

    def _new_rows(self, source: Any) -> Labelled:
        data = self._data
        if data.features is None:
            fitted = data.labels if data.columns is None else data.columns
            return new_rows(source, fitted, "new_dissimilarities")
        found = data.features.new_rows(source)
        return Labelled(data.features.to(found.values), found.row_labels, data.labels)

    def _new_weights(self, rows: Labelled, weightmat: Any) -> Floats | None:
        missing = np.isnan(rows.values)
        if weightmat is None and not missing.any():
            return None
        given = 1.0 if weightmat is None else like_rows(weightmat, rows, "weightmat")
        weights = np.where(missing, 0.0, np.nan_to_num(given))
        counts = np.count_nonzero(weights, axis=1)
        if counts.min() <= self.ndim:
            raise SmacofError(
                f"new object {rows.row_labels[counts.argmin()]} has {counts.min()} usable "
                f"dissimilarities, and a place in {self.ndim} dimensions needs {self.ndim + 1}"
            )
        return weights

    def _place(self, rows: Labelled, weightmat: Any, anchors: Anchors) -> pd.DataFrame:
        weights = self._new_weights(rows, weightmat)
        dhat = self._transform(rows.values if weights is None else np.nan_to_num(rows.values))
        return self._frame(place_points(anchors, dhat, weights), rows.row_labels)


def require_fit(fit: Any, function: str) -> None:
    if not isinstance(fit, Fit):
        raise SmacofError(
            f"fit is a {type(fit).__name__}, and {function} needs a fitted model: "
            f"{function}(smacofpy.mds(delta))"
        )
    if reason := fit._refusal(function):
        raise SmacofError(reason)


def configuration(source: Any, name: str) -> Labelled:
    """The points of a fit, a DataFrame or an array, as a new array with their labels."""
    return finite_rows(source.coordinates if isinstance(source, Fit) else source, name)


def _squared_cosine(one: Floats, other: Floats, weights: Floats, centred: bool) -> float:
    """NaN where either does not vary."""
    shares, units = weights / weights.sum(), []
    for values in (one, other):
        rest = values - centred * (shares @ values)
        size = np.sqrt(shares @ rest**2)
        units.append(rest / (size if size > 1e-12 * np.abs(values).max() else np.nan))
    return float(np.minimum((shares @ (units[0] * units[1])) ** 2, 1.0))


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
