"""Matching a table about the objects to their points."""

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers
from ..data.labels import (
    dimension_names,
    go_by_position,
    is_numbering,
    label_keys,
    listing,
    match,
    positions,
    require_unique,
)
from ..data.old_index import old_indexes
from ..data.table import Table
from ..errors import SmacofError, warn
from ..fitting.fit import Fit, configuration
from ..messages import Arg, Message
from ..readers.layouts.headings import names_identifiers


def map_of(fit: Any) -> pd.DataFrame:
    """The points of a fit, a DataFrame or an array."""
    found = configuration(fit, "fit")
    return pd.DataFrame(found.values, found.row_labels, dimension_names(found.values.shape[1]))


def points_and_rows(fit: Any, table: Any, name: str) -> tuple[Floats, pd.DataFrame]:
    """The points that have a row in the table, and those rows in the same order."""
    places, frame = rows_of(fit, table, name)
    return map_of(fit).to_numpy()[places], frame


def rows_of(fit: Any, table: Any, name: str) -> tuple[Integers, pd.DataFrame]:
    """The same, but the points' positions. In unfolding, a table may be of either side."""
    labels, frame = map_of(fit).index, _frame(table, name)
    places = np.arange(len(labels))
    if isinstance(fit, Fit) and fit.inside.data.unfolding and len(frame) != len(labels):
        data = fit.inside.data
        assert data.columns is not None
        of_columns = len(frame) != data.n and (positions(frame.index, data.columns) >= 0).any()
        side, labels = (
            (slice(data.n, None), data.columns) if of_columns else (slice(data.n), data.labels)
        )
        places = places[side]
    frame = _by_label_column(frame, labels, name)
    if not frame.index.equals(labels) and not go_by_position(frame.index, labels):
        require_unique(frame.index, name)
        absent = positions(frame.index, labels) < 0
        if absent.any() and not absent.all():
            warn(Message(Arg(name), f" has no row for {listing(labels[absent])}: left out"))
            places, labels = places[~absent], labels[~absent]
    return places, frame.iloc[match(frame.index, len(frame), labels, name)]


def _by_label_column(frame: pd.DataFrame, labels: pd.Index, name: str) -> pd.DataFrame:
    """A table that only numbers its rows may keep the labels in a column, in another order."""
    # Sorting or filtering a DataFrame leaves its row numbers out of order.
    numbered = is_numbering(frame.index) or (frame.index.dtype.kind == "i" and not frame.index.name)
    if not numbered or (isinstance(labels, pd.RangeIndex) and labels.start == 0):
        return frame
    numeric = all(key.isdecimal() for key in label_keys(labels))
    found = {}
    for heading, cells in frame.items():
        keys = pd.Index([key.removesuffix(".0" * numeric) for key in label_keys(pd.Index(cells))])
        # Ranks and counts may equal numeric labels by chance, so then the heading must tell.
        possible = keys.is_unique and (not numeric or names_identifiers(str(heading)))
        if possible and 2 * (positions(keys, labels) >= 0).sum() > min(len(labels), len(keys)):
            found[heading] = keys
    in_order = label_keys(labels if is_numbering(frame.index) else frame.index)
    if all(list(keys) == in_order for keys in found.values()):
        return frame
    (heading, keys), *others = found.items()
    if not is_numbering(frame.index) and set(label_keys(labels)) <= set(label_keys(frame.index)):
        said = f" was joined on its index, but its column {heading!r} holds the labels in another "
        warn(Message(Arg(name), said, f"order: drop it or, to join on it, set_index({heading!r})"))
        return frame
    if not all(keys.equals(other) for _, other in others):
        said = f"'s columns {listing(found)} could each hold the labels: choose one with set_index"
        raise SmacofError(Arg(name), said)
    said = f" was joined on its column {heading!r}, not by row: confirm with set_index({heading!r})"
    warn(Message(Arg(name), said))
    return frame.drop(columns=[*found, *frame.columns[old_indexes(frame)]]).set_axis(keys)


def _frame(table: Any, name: str) -> pd.DataFrame:
    if isinstance(table, Table):
        return table.frame
    try:
        frame = pd.DataFrame(table if np.ndim(table) or isinstance(table, dict) else None)
    except ValueError as error:
        raise SmacofError(Arg(name), f" is no table: {error}") from None
    if frame.empty:
        raise SmacofError(Arg(name), " must be a table, with a row an object")
    require_unique(frame.columns, name)
    return frame.infer_objects()
