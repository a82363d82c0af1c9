"""Matching a table about the objects to their points."""

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers
from ..data.labels import dimension_names, go_by_position, listing, match, positions, require_unique
from ..data.table import Table
from ..errors import SmacofError, warn
from ..fitting.fit import Fit, configuration
from ..messages import Arg, Message


def map_of(fit: Any) -> pd.DataFrame:
    """The points of a fit, a DataFrame or an array."""
    found = configuration(fit, "fit")
    return pd.DataFrame(found.values, found.row_labels, dimension_names(found.values.shape[1]))


def beside(fit: Any, table: Any, name: str) -> tuple[Floats, pd.DataFrame]:
    """The points that have a row in the table, and those rows in the same order."""
    places, frame = rows_of(fit, table, name)
    return map_of(fit).to_numpy()[places], frame


def rows_of(fit: Any, table: Any, name: str) -> tuple[Integers, pd.DataFrame]:
    """As `beside`, with the points' positions. In unfolding, a table may be of either side."""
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
    if not frame.index.equals(labels) and not go_by_position(frame.index, labels):
        require_unique(frame.index, name)
        absent = positions(frame.index, labels) < 0
        if absent.any() and not absent.all():
            warn(Message(Arg(name), f" has no row for {listing(labels[absent])}: left out"))
            places, labels = places[~absent], labels[~absent]
    return places, frame.iloc[match(frame.index, len(frame), labels, name)]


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
