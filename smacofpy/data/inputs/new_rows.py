"""Input about objects that took no part in a fit."""

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError
from ...messages import NAN, Name, named
from ..coerce import Labelled, in_pandas, labelled
from ..labels import is_numbering, label_keys, match


def as_rows(source: Any) -> Any:
    """A Series or a vector is one row."""
    if isinstance(source := in_pandas(source), pd.Series):
        return source.to_frame().T
    found = labelled(source, "new_dissimilarities")
    return found.values[None] if found.values.ndim == 1 else source


def new_rows(source: Any, fitted: pd.Index, name: Name) -> Labelled:
    """One row a new object, with a column for each fitted object in order. NaN is missing."""
    found = labelled(as_rows(source), name)
    if found.values.ndim != 2 or found.values.size == 0:
        raise SmacofError(
            named(name), f" has shape {found.values.shape}: give one row a new object"
        )
    columns = found.columns
    if columns is not None and not is_numbering(columns):
        absent = np.isin(label_keys(fitted), label_keys(columns), invert=True)
        # Some of the fitted labels and no stranger: the others are missing, not mistyped.
        if absent.any() and len(columns) + absent.sum() == len(fitted):
            padding = np.full((len(found.values), absent.sum()), np.nan)
            found = Labelled(np.c_[found.values, padding], found.rows)
            columns = columns.append(fitted[absent])
    values = np.array(found.values[:, match(columns, found.values.shape[1], fitted, name)], float)
    rows = Labelled(values, found.row_labels, fitted)
    remedy = ": it must be finite and not negative, or ", NAN, " if missing"
    rows.refuse_cells(np.isinf(values) | (values < 0), name, *remedy)
    return rows


def like_rows(source: Any, rows: Labelled, name: Name) -> Floats:
    """A number or a table that goes with `new_rows`, in their order."""
    if np.isscalar(source):
        source = np.full(rows.values.shape, source)
    return new_rows(source, rows.column_labels, name).in_order_of(rows.row_labels, name)
