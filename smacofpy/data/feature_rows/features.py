"""Dissimilarities computed from feature rows."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers, read_only
from ...errors import SmacofError
from ...messages import Arg, Message, Use
from ..coerce import Labelled, NotNumberError, finite_rows, in_pandas
from ..dissimilarities import Dissimilarities
from ..inputs.symmetric import pair_values, symmetric
from ..labels import listing, match, require_unique
from ..pairs import pair_at, require_memory
from ..table import Table
from . import metrics, suitability
from .mixed import Categories, categories_of, coded
from .standardizing import Standardization, empty_rows, standardized

Metric = str | Callable[[Floats, Floats], float]
_FUNCTION = "function "
_NEW = "the new features"


class FeatureRows(NamedTuple):
    """A checked table as numbers, and how it was made so."""

    values: Floats
    row_labels: pd.Index
    column_labels: pd.Index
    categories: list[Categories | None] | None = None
    standardization: Standardization | None = None

    def take(self, rows: Integers) -> "FeatureRows":
        return self._replace(values=self.values[rows], row_labels=self.row_labels[rows])


@dataclass(frozen=True, eq=False)
class Features:
    """The rows that a fit was made from, kept to measure new rows against.

    For a `function`, `metric` is "function NAME", which is all that a saved fit has of it.
    """

    rows: Floats
    names: pd.Index
    metric: str
    categories: list[Categories | None] | None = None
    standardization: Standardization | None = None
    function: Callable[[Floats, Floats], float] | None = None

    def within(self) -> Floats:
        return self._measure(self.rows)

    def to(self, new_rows: Floats) -> Floats:
        """Dissimilarities from each new row to each of these."""
        return self._measure(new_rows, self.rows)

    def new_rows(self, source: Any) -> Labelled:
        """Further rows, or one, with their columns in the fitted order and treated as these."""
        source = _one_table(source)
        if isinstance(source, pd.Series):
            source = source.to_frame().T.infer_objects()
        elif not isinstance(source, pd.DataFrame) and _is_one_row(source):
            source = source[None] if isinstance(source, np.ndarray) else [source]
        if isinstance(source, pd.DataFrame):
            source = source.iloc[:, self._order(source.columns, source.shape[1])]
            source = source.set_axis(self.names, axis=1)
        if self.categories:
            source = _as_frame(source)
            self._order(None, source.shape[1])
            source = coded(source, self.categories)
        found = finite_rows(source, "features", metrics.main_name(self.metric) in metrics.WITH_GAPS)
        self._order(None, found.values.shape[1])
        if self.standardization:
            found = found._replace(values=self.standardization.checked(found, "features"))
        suitability.refuse_values(found, self.metric)
        return found

    def with_function(self, function: Metric, first_value: float) -> "Features":
        """Give a saved fit its metric back. ``first_value`` is that of the first two rows."""
        if not (self.metric.startswith(_FUNCTION) and callable(function)):
            raise SmacofError(
                Arg("metric"),
                f" takes the function that a fit was made with: this has {self.metric}",
            )
        value = _by_function(function, self.rows[:2])[0]
        if not np.isclose(value, first_value, rtol=1e-6, atol=0):
            raise SmacofError(
                Arg("metric"),
                f" gives {value:g} for the first two rows, but the fit's {self.metric} gave "
                f"{first_value:g}: pass that function",
            )
        return replace(self, function=function)

    def _order(self, columns: pd.Index | None, count: int) -> Integers | slice:
        if count < len(self.names) or (columns is None and count > len(self.names)):
            raise SmacofError(
                f"{_NEW} have {count} columns, but the fit was made from {len(self.names)} features"
            )
        return match(columns, count, self.names, _NEW)

    @cached_property
    def _measure(self) -> metrics.Measure:
        if self.function is not None:
            return partial(_by_function, self.function)
        if self.metric.startswith(_FUNCTION):
            raise SmacofError(
                f"the fit's metric is the {self.metric}, and a saved fit holds no code: "
                "open it with load(path, metric=that_function)"
            )
        kinds = self.categories or [None] * len(self.names)
        unordered = np.array([kind is not None and not kind.ordered for kind in kinds])
        return metrics.measure(self.metric, self.rows, unordered)


def feature_rows(
    source: Any, metric: Metric = "euclidean", standardize: Any = None, pseudocount: Any = 0
) -> FeatureRows:
    """Check a table for this metric, after standardizing it by the methods that are named."""
    if isinstance(source, FeatureRows):
        return source
    name, categories, recipe = metrics.main_name(_name(metric)), None, None
    source = _one_table(source)
    if name == "gower" and standardize is None:
        source = _as_frame(source)
        categories = [categories_of(column) for _, column in source.items()]
        source = coded(source, categories)
    try:
        found = finite_rows(source, "features", name in metrics.WITH_GAPS and standardize is None)
    except NotNumberError as error:
        mixed = Message(". For columns of categories pass ", Use(metric="gower"))
        raise SmacofError(error.message, mixed if name != "gower" else "") from None
    require_unique(found.row_labels, "features")
    if len(blank := found.column_labels[np.isnan(found.values).all(axis=0)]):
        raise SmacofError(f"there are no values in column {listing(blank)}: leave it out")
    if standardize is not None:
        found, recipe = standardized(found, standardize, pseudocount, "features")
    suitability.refuse_values(found, _name(metric))
    suitability.warn_of_unsuitable(found, _name(metric))
    return FeatureRows(found.values, found.row_labels, found.column_labels, categories, recipe)


def from_features(found: FeatureRows, metric: Metric, weightmat: Any = None) -> Dissimilarities:
    """All pairs of checked feature rows."""
    labels, name = found.row_labels, _name(metric)
    own_arrays = name in (*metrics.WITH_GAPS, "vegan.canberra", "vegan.jaccard", "ruzicka")
    require_memory(len(labels), 1 + 2 * (weightmat is not None) + 3 * own_arrays)
    if metrics.main_name(name) == "mahalanobis":
        suitability.check_covariance(found.values)
    features = Features(
        read_only(found.values),
        found.column_labels,
        name,
        found.categories,
        found.standardization,
        metric if callable(metric) else None,
    )
    values = features.within()
    if len(values) and name not in metrics.WITH_GAPS:
        _check_distances(values, found, name)
    weights = None if weightmat is None else pair_values(weightmat, labels, "weightmat")
    data = Dissimilarities(labels, values, weights, features=features)
    # A user's function may be slow, or give other values next time.
    return data if callable(metric) else data.computed_by(features.within)


def _check_distances(values: Floats, found: FeatureRows, name: str) -> None:
    if values.min() >= -1e-12 and values.max() < np.inf:
        return
    finite = np.isfinite(values)
    position = values.argmin() if finite.all() else finite.argmin()
    first, second = (found.row_labels[k] for k in pair_at(position, len(found.values)))
    opening = f"the {name} distance of rows {first} and {second} is "
    if name.startswith(_FUNCTION):
        raise SmacofError(opening, f"{values[position]:g}: it must be finite and not negative")
    if finite.all():
        raise SmacofError(
            opening,
            "negative: it expects presence and absence (0 and 1). Convert them with ",
            suitability.standardized_by("presence"),
            ", or choose another metric",
        )
    empty = empty_rows(Labelled(found.values, found.row_labels))
    raise SmacofError(
        opening,
        f"undefined{f', and {empty}' if empty else ''}: drop rows or columns that are constant "
        "or all zero, or choose another metric",
    )


def _name(metric: Any) -> str:
    if isinstance(metric, str):
        return metric.lower()
    if not callable(metric):
        raise SmacofError(Arg("metric"), f" is {metric!r}, not a name or a function of two rows")
    try:
        with suppress(ValueError):  # A compiled function may have no signature.
            inspect.signature(metric).bind(None, None)
    except TypeError:
        raise SmacofError(
            Arg("metric"), " must take two rows and return their dissimilarity, as in SciPy's pdist"
        ) from None
    return _FUNCTION + getattr(metric, "__name__", type(metric).__name__)


def _by_function(function: Callable[[Floats, Floats], float], *tables: Floats) -> Floats:
    # Only one pair is checked, since checking all would take longer than most metrics do.
    if len(tables[0]):
        value = function(tables[0][0], tables[-1][-1])
        if np.ndim(value) or np.asarray(value).dtype.kind not in "fiub":
            raise SmacofError(Arg("metric"), f" returned {value!r:.60}, and must return one number")
    return metrics.pairwise(function, *tables)


def _one_table(source: Any) -> Any:
    return source.frame if isinstance(source, Table) else in_pandas(source)


def _is_one_row(source: Any) -> bool:
    if isinstance(source, list | tuple):
        return len(source) > 0 and np.ndim(source[0]) == 0
    return getattr(source, "ndim", None) == 1


def _as_frame(source: Any) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame | pd.Series):
        return pd.DataFrame(source)
    if isinstance(source, list | tuple | np.ndarray) and np.array(source, object).ndim == 2:
        return pd.DataFrame(source).infer_objects()
    return pd.DataFrame(finite_rows(source, "features", gaps=True).values)


def given_or_measured(delta: Any, metric: Metric | None, weightmat: Any = None) -> Dissimilarities:
    """``delta`` as it stands or, if there is a metric, the distances between its rows."""
    if metric is None or metric == "precomputed":
        return symmetric(delta, weightmat)
    return from_features(feature_rows(delta, metric), metric, weightmat)
