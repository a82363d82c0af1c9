"""The column "Unnamed: 0", which is the index of a table that was saved and read back without it.

pandas gives that name to a first column with a blank heading, and readr calls it "...1".
"""

import re

import numpy as np
import pandas as pd

from ..errors import warn
from .labels import is_numbering, listing

_HEADING = re.compile(r"Unnamed(: |\.\.)0([._]\w+)*|\.\.\.1", re.I)


def names_old_index(heading: object) -> bool:
    return isinstance(heading, str) and bool(_HEADING.fullmatch(heading))


def numbers_rows(column: pd.Series) -> bool:
    """Whether these are row numbers, even after tables were sorted or put under one another."""
    values = pd.to_numeric(column, errors="coerce").to_numpy(float, na_value=np.nan)
    if not np.isfinite(values).all() or (values % 1).any():
        return False
    return bool(column.is_unique or 2 * np.count_nonzero(np.diff(values) == 1) >= len(values))


def old_indexes(frame: pd.DataFrame) -> list[int]:
    """The positions of the columns that only name or number the rows."""
    if frame.columns.dtype.kind != "O" or frame.shape[1] < 2:
        return []
    headed = ((k, frame.iloc[:, k]) for k, name in enumerate(frame) if names_old_index(name))
    return [
        k for k, own in headed if numbers_rows(own) or (own.dtype.kind == "O" and own.is_unique)
    ]


def without_old_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The frame without them. If it has no labels of its own, the oldest gives the labels."""
    if not (found := old_indexes(frame)):
        return frame
    oldest, rest = frame.iloc[:, found[-1]], frame.iloc[:, np.delete(range(frame.shape[1]), found)]
    as_labels = is_numbering(frame.index) and oldest.is_unique
    warn(
        f"the column {listing(frame.columns[found])} is the index of a saved table and no "
        f"measurement, so it was {'taken as the labels' if as_labels else 'left out'}: read the "
        "file with index_col=0, or rename the column if it does hold data"
    )
    return rest.set_axis(pd.Index(oldest).rename(None)) if as_labels else rest
