"""Rows by columns, such as features or preferences."""

import numpy as np
import pandas as pd

from ...errors import warn
from ...messages import Message
from ..labels import numbered
from ..options import listed
from .block import Block, check_complete, placed
from .headings import dropping, names_identifiers, names_total

_FEWEST_COUNTED = 5  # fewer measurements may count up by chance


def to_rectangle(block: Block) -> pd.DataFrame:
    """The table as it stands."""
    height = len(block.values)
    width = len(block.columns) if block.columns else block.values.shape[1]
    block = placed(block, np.arange(height), np.arange(width), (height, width))
    check_complete(block, ~block.written, diagonal=True)
    return pd.DataFrame(
        block.values, block.rows or numbered(height), block.columns or numbered(width)
    )


def doubt_columns(frame: pd.DataFrame, name: str) -> None:
    """Warn of identifiers and totals among the columns of a rectangular table."""
    values, names = frame.to_numpy(), list(frame.columns)
    with np.errstate(all="ignore"):
        counting = (np.diff(values, axis=0) == 1).all(axis=0) & (len(values) >= _FEWEST_COUNTED)
        identifiers = counting | [names_identifiers(column) for column in names]
        sums = np.nansum(values[:, ~identifiers], axis=1, keepdims=True)
        totals = np.isclose(2 * values, sums, rtol=1e-6, atol=0).all(axis=0) & sums.any()
    totals &= len(values) > 2 and np.count_nonzero(~identifiers) > 2
    totals |= [names_total(column) for column in names]
    for mask, kind in (identifiers, "identifiers"), (totals & ~identifiers, "totals"):
        if found := list(frame.columns[mask & ~np.isnan(values).all(axis=0)]):
            said = f"{name}: column {listed(found, 6)} seems to hold {kind}, but was read as data"
            warn(Message(said, ": if so, give ", dropping(found)))
