"""Columns of categories among columns of numbers, coded for Gower's metric."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError, warn
from ...messages import NAN, Arg, Message
from ..labels import listing


class Categories(NamedTuple):
    """One column's categories, as text. A cell's code is its category's position."""

    names: list[str]
    ordered: bool


def categories_of(column: pd.Series) -> Categories | None:
    """None for numbers, truth values and times."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        names = dict.fromkeys(map(_text, column.dtype.categories))
        return Categories(list(names), bool(column.dtype.ordered))
    if column.dtype.kind != "O":
        return None
    given = column.dropna()
    words = pd.to_numeric(given, errors="coerce").isna()
    if not words.any():
        return None
    if words.mean() < 0.5:
        warn(
            Message(
                f"column {column.name} is taken as categories, though all but "
                f"{listing(given[words].unique())} are numbers: if it is a measurement, "
                "write numbers there, or ",
                NAN,
            )
        )
    return Categories(list(dict.fromkeys(map(_text, given))), False)


def coded(frame: pd.DataFrame, kinds: list[Categories | None]) -> pd.DataFrame:
    """With codes in place of categories, and seconds in place of times."""
    frame = frame.copy()
    for place, kind in enumerate(kinds):
        column = frame.iloc[:, place]
        if kind is not None:
            frame.isetitem(place, _codes(column, kind))
        elif column.dtype.kind in "mM":
            is_span = column.dtype.kind == "m"
            spans = column if is_span else column - pd.Timestamp(0, tz=column.dt.tz)
            frame.isetitem(place, spans.dt.total_seconds())
    return frame


def _codes(column: pd.Series, kind: Categories) -> Floats:
    """A category that the fit never saw differs from all that it did."""
    places, found = pd.factorize(column)
    known = pd.Index(kind.names).get_indexer(pd.Index([_text(cell) for cell in found]))
    codes = np.r_[known, np.nan][places]
    if kind.ordered and (codes < 0).any():
        row = np.argmax(codes < 0)
        raise SmacofError(
            Arg("features", cell=f"{column.index[row]}, {column.name}"),
            f" is {column.iloc[row]}, which has no place in the order {listing(kind.names)}",
        )
    return codes


def _text(cell: Any) -> str:
    """A missing value turns a column's 1 into 1.0, which is still the same category."""
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
