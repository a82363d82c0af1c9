"""Directed input: an asymmetric table, or rows against other columns (unfolding)."""

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError
from ...messages import Arg, Message, Use
from ..coerce import Labelled, labelled, pair_labels, square
from ..dissimilarities import Dissimilarities
from ..labels import match, require_unique
from ..pairs import require_memory, to_square
from ..table import weights_for
from .pair_lists import Form, from_pairs, side_table
from .symmetric import check_diagonal, symmetric


def directed(delta: Any, weightmat: Any = None, unfolding: bool | None = False) -> Dissimilarities:
    """Validate a table from rows to columns. ``unfolding=None`` decides by its shape."""
    if isinstance(delta, Dissimilarities):
        if delta.directed and weightmat is None:
            return delta
        delta = delta.frame(delta.values)
    form: Form = "any" if unfolding is None else "rectangular" if unfolding else "directed"
    delta = from_pairs(delta, "delta", form)
    weightmat = weights_for(delta, weightmat)
    found = labelled(delta, "delta")
    if found.values.ndim == 1:
        labels = pair_labels(delta)
        found = Labelled(to_square(symmetric(delta).values), labels, labels)
    if found.values.ndim != 2:
        raise SmacofError(Arg("delta"), f" has shape {found.values.shape}, and must be one table")
    if unfolding is None:
        unfolding = found.values.shape[0] != found.values.shape[1]
    if unfolding:
        require_unique(found.row_labels, "delta", "rows")
        require_unique(found.column_labels, "delta", "columns")
        if found.values.shape[1] < 2:
            raise SmacofError(
                Arg("delta"), " has fewer than 2 columns, and unfolding needs at least 2"
            )
    else:
        unfold = Message(" (or use ", Use("scaled_dimensions", unfolding=True), ")")
        found = square(found, "delta", unfold)
        check_diagonal(found.values.diagonal(), found.row_labels, found.values, "delta")
    require_memory(int(np.sqrt(found.values.size)), 24)
    rows, columns = found.row_labels, found.column_labels
    values = np.array(found.values, dtype=float, order="C")
    if not unfolding:
        np.fill_diagonal(values, np.nan)
    weights = None if weightmat is None else _weights(weightmat, rows, columns)
    return Dissimilarities(rows, values, weights, columns=columns, unfolding=bool(unfolding))


def _weights(weightmat: Any, rows: pd.Index, columns: pd.Index) -> Floats:
    form: Form = "directed" if rows.equals(columns) else "rectangular"
    found = labelled(side_table(weightmat, "weightmat", form), "weightmat")
    shape = (len(rows), len(columns))
    if found.values.ndim == 0:
        return np.full(shape, float(found.values))
    if shape[0] == shape[1] and found.values.shape == (shape[0] * (shape[0] - 1) // 2,):
        found = Labelled(to_square(found.values))
    if found.values.ndim != 2:
        said = f" has shape {found.values.shape}, but "
        raise SmacofError(Arg("weightmat"), said, Arg("delta"), f" has {shape}")
    by_row = match(found.rows, len(found.values), rows, "weightmat")
    by_column = match(found.columns, found.values.shape[1], columns, "weightmat")
    return np.array(found.values[by_row][:, by_column], dtype=float, order="C")
