"""From whatever a caller passes to plain numbers and their labels."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import SmacofError
from ..messages import AS_NETWORK, NAN, Arg, Either, Message, Name, Part, Use, named
from .labels import (
    go_by_position,
    is_numbering,
    label_keys,
    listing,
    match,
    positions,
    require_unique,
)
from .old_index import without_old_index
from .pair_lists.pair_list import PairList
from .pairs import pair_count
from .table import Table

_IF_BLANK = Message(
    ". If it is blank for a count of 0, ",
    Either("fill it so, or read the file with ", "give "),
    Use(blank=0),
)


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

    def in_order_of(self, labels: pd.Index, name: Name) -> NDArray[Any]:
        """The rows for these objects: by label, or by position if there are no labels."""
        return self.values[match(self.rows, len(self.values), labels, name)]

    def refuse_cells(self, wrong: Any, name: Name, *why: Part) -> None:
        """Raise an error that gives the place and the value of the first wrong cell, if any."""
        if wrong.any():
            place = np.unravel_index(wrong.argmax(), wrong.shape)
            cell = named(name, self.cell_name(place))
            raise SmacofError(cell, f" is {self.values[place]:g}", *why)

    def cell_name(self, place: Iterable[Any]) -> str:
        """The labels of one cell, for a message."""
        sides = zip(place, (self.rows, self.columns, None), strict=False)
        return ", ".join(str(k if side is None else side[k]) for k, side in sides)


class NotNumberError(SmacofError):
    """A cell holds text."""


def in_pandas(source: Any) -> Any:
    """An xarray or scikit-bio matrix as a DataFrame, or a stack of them as a dict of those.

    A DataFrame loses the column that was once its index, and anything else stays as it is.
    Neither library is imported.
    """
    if isinstance(source, pd.DataFrame):
        return without_old_index(source)
    if hasattr(source, "ids") and hasattr(source, "redundant_form"):
        return pd.DataFrame(source.redundant_form(), list(source.ids), list(source.ids), copy=False)
    if not all(hasattr(source, member) for member in ("dims", "indexes", "values", "ndim")):
        return source
    values, sides = source.values, [source.indexes.get(dim) for dim in source.dims]
    if source.ndim not in (1, 2, 3) or all(side is None for side in sides):
        return values
    if source.ndim < 3:
        return (pd.Series if source.ndim == 1 else pd.DataFrame)(values, *sides, copy=False)
    axis = _subject_axis(values.shape, sides)
    subjects, tables = sides.pop(axis), np.moveaxis(values, axis, 0)
    subjects = pd.RangeIndex(len(tables)) if subjects is None else subjects
    require_unique(subjects, "the subjects' dimension")
    return {k: pd.DataFrame(table, *sides) for k, table in zip(subjects, tables, strict=True)}


def _subject_axis(shape: tuple[int, ...], sides: list[pd.Index | None]) -> int:
    """The one that is left over by two with the same labels, or else of the same length."""
    keys = [None if side is None else set(label_keys(side)) for side in sides]
    others = {0: (1, 2), 2: (0, 1), 1: (0, 2)}.items()
    alike = [axis for axis, (a, b) in others if keys[a] and keys[a] == keys[b]]
    return [*alike, *(axis for axis, (a, b) in others if shape[a] == shape[b]), 0][0]


def pair_labels(source: Any) -> pd.Index | None:
    """The objects of a condensed vector that names them in ``labels``, as cran's Dist does.

    Labels that only count the objects, or that do not tell them apart, are no labels.
    """
    labels = getattr(source, "labels", None) if isinstance(source, np.ndarray) else None
    if labels is None or source.shape != (pair_count(len(labels)),):
        return None
    labels = pd.Index(labels)
    return labels if labels.is_unique and not is_numbering(labels) else None


def refuse_cran_result(source: Any, name: Name, function: str = "") -> None:
    """A result of smacofpy.cran says itself what to pass, or to call, in its place."""
    if hasattr(type(source), "advice_for"):
        raise SmacofError(
            named(name), " is a result of smacofpy.cran: ", source.advice_for(function)
        )


def is_graph(source: Any) -> bool:
    """Whether this is one of NetworkX's graphs. The library is not imported."""
    return all(hasattr(type(source), member) for member in ("nodes", "edges", "is_multigraph"))


def labelled(source: Any, name: Name) -> Labelled:
    refuse_cran_result(source, name)
    source = source.frame if isinstance(source, Table) else in_pandas(source)
    if isinstance(source, dict):
        raise SmacofError(
            named(name),
            f" holds {len(source)} entries, and one table is needed: pick it, or for several "
            "subjects use ",
            Use("indscal"),
        )
    if isinstance(source, str | bytes) or hasattr(source, "__fspath__"):
        raise SmacofError(
            named(name), f" is {source!r}, not numbers: open a file with smacofpy.read"
        )
    if is_graph(source):
        raise SmacofError(named(name), " is a graph, and no table: ", AS_NETWORK)
    if isinstance(source, PairList):
        raise SmacofError(
            named(name),
            " holds only some pairs of the objects: fit it with ",
            Use("sparse_mds"),
            " or, for all pairs of a network, give ",
            Use(pivots=0),
        )
    if hasattr(source, "tocsr"):
        raise SmacofError(
            named(name),
            " is sparse, so its zeros may be data or missing: pass a dense table, "
            "with NaN where a value is missing, or fit the stored entries alone with ",
            Use("sparse_mds"),
            "; ",
            AS_NETWORK,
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
            raise NotNumberError(
                named(name, found.cell_name(place)),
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


def finite_rows(source: Any, name: Name, gaps: bool = False) -> Labelled:
    """A new table of finite numbers, or with ``gaps`` NaN too. A vector is one column."""
    # A fit from smacofpy.cran stands for its map.
    found = labelled(source.as_points() if hasattr(type(source), "as_points") else source, name)
    values = np.array(found.values, dtype=float, order="C")
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or values.size == 0:
        raise SmacofError(
            named(name), f" has shape {found.values.shape}, and needs one row an object"
        )
    found = found._replace(values=values)
    unusable = np.isinf(values) if gaps else ~np.isfinite(values)
    if unusable.any():
        row, column = np.argwhere(unusable)[0]
        raise SmacofError(
            named(name, found.cell_name((row, column))),
            " is ",
            Either("nan", "missing") if np.isnan(values[row, column]) else f"{values[row, column]}",
            ": fill it in, or drop that row",
            _IF_BLANK if name in ("features", "table") and np.isnan(values[row, column]) else "",
        )
    return found


def given_points(source: Any, labels: pd.Index, ndim: int, name: str) -> Floats:
    """A caller's map of these objects, in their order."""
    found = finite_rows(source, name)
    if (width := found.values.shape[1]) != ndim:
        raise SmacofError(Arg(name), f" has {width} columns, but ", Arg("ndim"), f" is {ndim}")
    points = found.in_order_of(labels, name)
    if not np.ptp(points, axis=0).any():
        raise SmacofError(Arg(name), " puts every object at one point: spread them")
    return points
