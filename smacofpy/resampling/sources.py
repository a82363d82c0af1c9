"""What lies behind a fit's dissimilarities, and can be drawn from or shuffled."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers
from ..data.coerce import finite_rows, labelled
from ..data.dissimilarities import Dissimilarities
from ..data.feature_rows.features import Features
from ..data.inputs.directed import directed
from ..data.inputs.similarities import METHODS, sim2diss
from ..data.inputs.symmetric import pair_values, three_way
from ..data.labels import match
from ..data.pairs import to_square, upper_triangle
from ..data.table import Table
from ..errors import SmacofError
from ..fitting.fit import Fit

_CORRELATIONS = ("pearson", "spearman", "kendall")
# This allows for dissimilarities that were once stored in single precision.
_TOLERANCE = 1e-5


class Source(ABC):
    """Independent units, such as rows or subjects."""

    mapped = slice(None)
    """The points that every replicate has."""

    def __init__(self, fit: Fit, units: str, count: int) -> None:
        self.data, self.units, self.count = fit.inside.data, units, count

    @abstractmethod
    def drawn(self, draw: Integers) -> Dissimilarities:
        """The data of these units, some of them repeated."""

    def positions(self, draw: Integers) -> dict[str, Integers]:
        """Which of the fit's points, columns or subjects the drawn data hold."""
        return {}


class OwnUnits(Source):
    """The fit's own subjects, or the respondents in the rows or columns of an unfolding table."""

    def __init__(self, fit: Fit) -> None:
        data = fit.inside.data
        units = fit.inside.refitting.respondents if data.unfolding else "subjects"
        self._axis = int(units == "columns")
        super().__init__(fit, units, data.values.shape[self._axis])
        # The side that is resampled changes from one replicate to the next, so it has no region.
        if data.unfolding:
            self.mapped = slice(data.n) if self._axis else slice(data.n, None)

    def drawn(self, draw: Integers) -> Dissimilarities:
        data, axis = self.data, self._axis
        weights = None if data.weights is None else data.weights.take(draw, axis)
        names: dict[str, Any] = {"columns" if axis else "labels": pd.RangeIndex(len(draw))}
        if data.subjects is not None:
            names = {"subjects": data.subjects[draw]}
        return replace(data, values=data.values.take(draw, axis), weights=weights, **names)

    def positions(self, draw: Integers) -> dict[str, Integers]:
        n, columns = self.data.values.shape
        if self.units == "subjects":
            return {"subjects": draw}
        if self._axis:
            return {"points": np.r_[:n, n + draw], "columns": draw}
        return {"points": np.r_[draw, n : n + columns]}


class Raw(Source):
    """A table with one row a unit, from which the fit's dissimilarities were computed."""

    def __init__(
        self, fit: Fit, table: pd.DataFrame, measure: Callable[[pd.DataFrame], Floats], units: str
    ) -> None:
        super().__init__(fit, units, len(table))
        self.table, self.measure = table, measure

    def drawn(self, draw: Integers) -> Dissimilarities:
        return self._with_values(self.measure(self.table.iloc[draw].reset_index(drop=True)))

    def shuffled(self, random: np.random.Generator) -> Dissimilarities:
        """With each column in an order of its own."""
        table = self.table.reset_index(drop=True)
        for k in range(table.shape[1]):
            table.isetitem(k, table.iloc[:, k].array[random.permutation(len(table))])
        return self._with_values(self.measure(table))

    def _with_values(self, values: Floats) -> Dissimilarities:
        values = np.where(np.isnan(self.data.values), np.nan, values)
        return replace(self.data, values=values, features=None)


class Correlated(Raw):
    """Pearson's or Spearman's r of complete columns, in NumPy: pandas is slower than the refit."""

    def __init__(self, fit: Fit, table: pd.DataFrame, metric: str) -> None:
        super().__init__(fit, table, partial(_by_name, metric, None), "rows")
        self._columns, self._ranked = np.array(table.to_numpy().T, order="C"), metric == "spearman"

    def drawn(self, draw: Integers) -> Dissimilarities:
        return self._correlated(self._columns.take(draw, axis=1))

    def shuffled(self, random: np.random.Generator) -> Dissimilarities:
        return self._correlated(np.array([random.permutation(own) for own in self._columns]))

    def _correlated(self, columns: Floats) -> Dissimilarities:
        if self._ranked:
            columns = pd.DataFrame(columns).rank(axis=1).to_numpy()
        # A constant column becomes exactly zero, and its pairs missing.
        centred = columns - columns[:, :1]
        centred -= centred.mean(axis=1, keepdims=True)
        with np.errstate(invalid="ignore"):
            centred /= np.linalg.norm(centred, axis=1, keepdims=True)
        return self._with_values(METHODS["corr"][0](upper_triangle(centred @ centred.T)))


def raw_source(fit: Fit, data: Any, metric: Any) -> Raw:
    """Refuses data and a metric that do not give the fit's dissimilarities."""
    own = fit.inside.data
    if own.subjects is not None:
        raise SmacofError("a three-way fit holds its own subjects' tables: drop data and metric")
    if data is None:
        raise SmacofError("metric says how delta is computed from data: pass data too")
    if metric is None and own.features is not None:
        metric = own.features.metric
    if callable(metric):
        source = Raw(fit, _any_rows(data), partial(_by_function, metric, own), "rows")
        recipe = "metric(data)"
    elif own.directed:
        raise SmacofError("an asymmetric fit needs a function as metric, from data to its table")
    elif _holds_tables(data):
        if metric is not None:
            raise SmacofError("data holds subjects' tables, which are averaged: drop metric")
        source, recipe = Raw(fit, _by_subject(data, own), _mean, "subjects"), "the subjects' mean"
    elif metric is None or isinstance(metric, str):
        name = (metric or "pearson").lower()
        table = _numeric_rows(data, own, name)
        if name in ("pearson", "spearman") and np.isfinite(table.to_numpy()).all():
            source = Correlated(fit, table, name)
        else:
            source = Raw(fit, table, partial(_by_name, name, own.features), "rows")
        recipe = f"metric={name!r}"
    else:
        raise SmacofError(f"metric is {metric!r}: give a name, or a function of the rows")
    values = source.measure(source.table.copy())
    differing = (own.full_weights > 0) & ~(np.abs(values - own.values) <= _TOLERANCE * own.unit)
    if differing.any():
        position = differing.argmax()
        raise SmacofError(
            f"{recipe} gives {values.flat[position]:g} for {own.name(position)}, but the fit was "
            f"made from {own.values.flat[position]:g}: pass the data and metric that gave its delta"
        )
    return source


def _holds_tables(data: Any) -> bool:
    if isinstance(data, Table):
        return len(data.frames) > 1
    if isinstance(data, Mapping):
        return True
    if not isinstance(data, list | tuple | np.ndarray) or getattr(data, "ndim", 1) == 0:
        return False
    return len(data) > 0 and labelled(data[0], "data[0]").values.ndim == 2


def _by_subject(data: Any, own: Dissimilarities) -> pd.DataFrame:
    tables = three_way(data)
    order = np.arange(tables.n)[match(tables.labels, tables.n, own.labels, "data")]
    return pd.DataFrame(tables.take(order).values)


def _any_rows(data: Any) -> pd.DataFrame:
    data = data.frame if isinstance(data, Table) else data
    if isinstance(data, Mapping) or np.ndim(data) not in (1, 2):
        raise SmacofError("with a function as metric, data must be one table, with a row a case")
    return pd.DataFrame(data)


def _numeric_rows(data: Any, own: Dissimilarities, metric: str) -> pd.DataFrame:
    found = labelled(data, "data") if metric in _CORRELATIONS else finite_rows(data, "data")
    shape = found.values.shape
    if np.isscalar(data):
        raise SmacofError(
            f"data is {data!r}, not a table of raw data: give a count as n_resamples="
        )
    if len(shape) != 2 or shape[1] < own.n or (found.columns is None and shape[1] > own.n):
        raise SmacofError(
            f"data has shape {shape}, and needs one row a case and one column for each of the "
            f"{own.n} objects. If the objects are its rows, pass data.T"
        )
    values = found.values[:, match(found.columns, shape[1], own.labels, "data")]
    return pd.DataFrame(values, columns=own.labels, dtype=float)


def _by_name(metric: str, fitted: Features | None, table: pd.DataFrame) -> Floats:
    if metric in _CORRELATIONS:
        return upper_triangle(sim2diss(table.corr(metric).to_numpy(), "corr"))
    function = fitted.function if fitted and fitted.metric.lower() == metric else None
    return Features(table.to_numpy().T, table.index, metric, function=function).within()


def _by_function(metric: Callable[[Any], Any], own: Dissimilarities, table: pd.DataFrame) -> Floats:
    name, result = "metric's result", metric(table)
    if own.columns is None:
        return pair_values(result, own.labels, name)
    if labelled(result, name).values.ndim == 1:
        result = to_square(pair_values(result, own.labels, name))
    found = directed(result, unfolding=own.unfolding)
    rows = match(found.labels, found.n, own.labels, name)
    return found.values[rows][:, match(found.columns, found.values.shape[1], own.columns, name)]


def _mean(table: pd.DataFrame) -> Floats:
    return table.mean().to_numpy()
