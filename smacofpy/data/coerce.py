"""From whatever a caller passes to plain numbers and their labels."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import SmacofError
from ..messages import NAN, Either, Name, Part, named
from .labels import (
    go_by_position,
    is_numbering,
    label_keys,
    listing,
    match,
    positions,
    require_unique,
)
from .table import Table


class Labelled(NamedTuple):
    """Real numbers, possibly a view of the caller's, with the labels that they came with."""

    values: NDArray[Any]
    rows: pd.Index | None = None
    columns: pd.Index | None = None

    @property
    def row_labels(self) -> pd.Index:
        return pd.RangeIndex(len(self.values)) if self.rows is None else self.rows

    @property
    def column_labels(self) -> pd.Index:
        return pd.RangeIndex(self.values.shape[1]) if self.columns is None else self.columns


def labelled(source: Any, name: Name) -> Labelled:
    if isinstance(source, Table):
        source = source.frame
    if isinstance(source, str | bytes) or hasattr(source, "__fspath__"):
        raise SmacofError(
            named(name), f" is {source!r}, not numbers: open a file with smacofpy.read"
        )
    if hasattr(source, "tocsr"):
        raise SmacofError(
            named(name),
            " is sparse, so its zeros may be data or missing: pass a dense table, "
            "with NaN where a value is missing",
        )
    if isinstance(source, pd.DataFrame):
        found = Labelled(source.to_numpy(), source.index, source.columns)
    elif isinstance(source, pd.Series):
        if source.index.nlevels > 1:
            raise SmacofError(named(name), " is a Series of pairs: make it a table with .unstack()")
        found = Labelled(source.to_numpy(), source.index)
    elif isinstance(source, np.ma.MaskedArray):
        found = Labelled(np.ma.filled(source.astype(float), np.nan))
    else:
        try:
            found = Labelled(np.asarray(source))
        except ValueError:
            raise SmacofError(
                named(name), " has rows of unequal length: fill them with ", NAN
            ) from None
    if found.values.dtype.kind in "fiub":
        return found
    return found._replace(values=_parse_cells(found, name))


def _parse_cells(found: Labelled, name: Name) -> Floats:
    values = found.values
    if values.dtype.kind not in "OUS":
        raise SmacofError(named(name), f" holds {values.dtype} values, and real numbers are needed")
    numbers = np.full(values.shape, np.nan)
    for place, cell in np.ndenumerate(values):
        try:
            if cell is not None and cell is not pd.NA:
                numbers[place] = float(cell)
        except (TypeError, ValueError):
            sides = zip(place, (found.rows, found.columns), strict=False)
            where = ", ".join(str(k if side is None else side[k]) for k, side in sides)
            raise SmacofError(
                named(name, where),
                f" is {str(cell)[:40]!r}, not a number. Labels belong in the "
                "index, and a missing value is NaN",
            ) from None
    return numbers


def square(found: Labelled, name: Name, other_shapes: Part = "") -> Labelled:
    """A square table with its columns in its rows' order."""
    values, rows, columns = found
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        raise SmacofError(
            named(name), f" has shape {values.shape}, and must be square", other_shapes
        )
    if rows is None or columns is None:
        return found
    require_unique(rows, name, "rows")
    require_unique(columns, name, "columns")
    if (positions(columns, rows) >= 0).all():
        return Labelled(values[:, match(columns, len(columns), rows, name)], rows, rows)
    if go_by_position(rows, columns):
        labels = columns if is_numbering(rows) and not is_numbering(columns) else rows
        return Labelled(values, labels, labels)
    row_keys, column_keys = set(label_keys(rows)), set(label_keys(columns))
    raise SmacofError(
        named(name),
        "'s rows and columns must have the same labels",
        other_shapes,
        ". Only in rows: "
        f"{listing(sorted(row_keys - column_keys))}; only in columns: "
        f"{listing(sorted(column_keys - row_keys))}",
    )


def finite_rows(source: Any, name: Name) -> Labelled:
    """A new table of finite numbers, one row an object; a vector is one column."""
    found = labelled(source, name)
    values = np.array(found.values, dtype=float, order="C")
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or values.size == 0:
        raise SmacofError(
            named(name), f" has shape {found.values.shape}, and needs one row an object"
        )
    found = found._replace(values=values)
    if not np.isfinite(values).all():
        row, column = np.argwhere(~np.isfinite(values))[0]
        raise SmacofError(
            named(name, f"{found.row_labels[row]}, {found.column_labels[column]}"),
            " is ",
            Either("nan", "missing") if np.isnan(values[row, column]) else f"{values[row, column]}",
            ": fill it in, or drop that row",
        )
    return found
