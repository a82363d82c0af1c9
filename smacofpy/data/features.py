"""Dissimilarities computed from feature rows."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..errors import SmacofError, warn
from ..messages import Arg, Name, Use, named
from .coerce import Labelled, finite_rows
from .dissimilarities import Dissimilarities
from .labels import match, require_unique
from .memory import require_memory
from .pairs import pair_at
from .symmetric import pair_values


@dataclass(frozen=True, eq=False)
class Features:
    """The rows that a fit was made from, kept to measure new rows against."""

    rows: Floats
    names: pd.Index
    metric: str

    def within(self) -> Floats:
        return self._measure("pdist", self.rows)

    def to(self, new_rows: Floats) -> Floats:
        """Dissimilarities from each new row to each of these."""
        return self._measure("cdist", new_rows, self.rows)

    def aligned(self, found: Labelled, name: Name) -> Floats:
        """New rows with their columns in the fitted order."""
        count = found.values.shape[1]
        if count < len(self.names) or (found.columns is None and count > len(self.names)):
            raise SmacofError(
                named(name),
                f" has {count} columns, but the fit was made from {len(self.names)} features",
            )
        return found.values[:, match(found.columns, count, self.names, name)]

    @cached_property
    def _spread(self) -> dict[str, Floats]:
        """SciPy would estimate these anew from every batch, moving the fitted distances."""
        if self.metric in ("seuclidean", "se", "s"):
            return {"V": self.rows.var(axis=0, ddof=1)}
        if self.metric in ("mahalanobis", "mahal", "mah"):
            return {"VI": np.linalg.pinv(np.atleast_2d(np.cov(self.rows.T)), hermitian=True)}
        return {}

    def _measure(self, function: str, *rows: Floats) -> Floats:
        from scipy.spatial import distance

        metric = {"manhattan": "cityblock"}.get(self.metric, self.metric)
        try:
            return getattr(distance, function)(*rows, metric, **self._spread)
        except ValueError as error:
            raise SmacofError(
                Use(metric=self.metric),
                f" failed: {error}. Use a name that SciPy's pdist knows, "
                "such as euclidean, cityblock, cosine, correlation, braycurtis or jaccard",
            ) from None


def feature_rows(source: Any) -> Labelled:
    found = finite_rows(source, "features")
    require_unique(found.row_labels, "features")
    rows = found.values
    hollow = rows.shape[0] == rows.shape[1] and not rows.diagonal().any()
    if hollow and np.allclose(rows, rows.T):
        warn(
            "the features are a symmetric table with a zero diagonal. If they are dissimilarities "
            "already, fit them as they are, not as feature rows"
        )
    return found


def from_features(found: Labelled, metric: str, weightmat: Any = None) -> Dissimilarities:
    """All pairs of validated feature rows."""
    if not isinstance(metric, str):
        raise SmacofError(
            Arg("metric"), f" is {metric!r}, not a name: compute the dissimilarities first"
        )
    labels = found.row_labels
    require_memory(len(labels), 1 if weightmat is None else 3)
    features = Features(read_only(found.values), found.column_labels, metric.lower())
    values = features.within()
    if len(values) and np.isnan(values.min()):
        first, second = pair_at(np.isnan(values).argmax(), len(labels))
        raise SmacofError(
            f"the {metric} distance of rows {labels[first]} and {labels[second]} is undefined: "
            "drop rows or columns that are constant or all zero, or choose another metric"
        )
    if len(values) and values.min() < -1e-12:
        raise SmacofError(
            f"the {metric} distance is negative for these features: it expects presence and "
            "absence (0 and 1). Convert them, or choose another metric"
        )
    weights = None if weightmat is None else pair_values(weightmat, labels, "weightmat")
    return Dissimilarities(labels, values, weights, features=features)
