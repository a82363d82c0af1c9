"""The new objects that `Fit.place` is given, checked against the fitted ones."""

from typing import Any

import numpy as np

from ..arrays import Floats
from ..data.coerce import Labelled
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.new_rows import like_rows, new_rows
from ..errors import SmacofError


def new_objects(data: Dissimilarities, source: Any) -> Labelled:
    """Their dissimilarities to the fitted objects, measured from features if those were."""
    if data.features is None:
        fitted = data.labels if data.columns is None else data.columns
        return new_rows(source, fitted, "new_dissimilarities")
    found = data.features.new_rows(source)
    return Labelled(data.features.to(found.values), found.row_labels, data.labels)


def new_weights(rows: Labelled, weightmat: Any, ndim: int) -> Floats:
    """0 where a value is missing. Each object must keep enough values to fix its place."""
    missing = np.isnan(rows.values)
    if weightmat is None and not missing.any():
        return np.broadcast_to(1.0, missing.shape)
    given = 1.0 if weightmat is None else like_rows(weightmat, rows, "weightmat")
    weights = np.where(missing, 0.0, np.nan_to_num(given))
    counts = np.count_nonzero(weights, axis=1)
    if counts.min() <= ndim:
        raise SmacofError(
            f"new object {rows.row_labels[counts.argmin()]} has {counts.min()} usable "
            f"dissimilarities, and a place in {ndim} dimensions needs {ndim + 1}"
        )
    return weights
