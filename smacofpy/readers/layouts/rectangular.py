"""Rows by columns, such as features or preferences."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.inputs.column_kinds import FEWEST_JUDGED, kind_of
from ...errors import warn
from ...messages import Message, Use
from ..labels import numbered
from ..options import Options, listed
from .block import Block, check_complete, placed
from .headings import dropping, names_identifiers, names_total


def to_rectangle(block: Block, blank: float | None) -> pd.DataFrame:
    """The table as it stands."""
    height = len(block.values)
    width = len(block.columns) if block.columns else block.values.shape[1]
    block = placed(block, np.arange(height), np.arange(width), (height, width))
    check_complete(block, ~block.written, diagonal=True)
    values = block.values if blank is None else np.where(block.filled, block.values, blank)
    rows, columns = block.rows or numbered(height), block.columns or numbered(width)
    return pd.DataFrame(values, rows, columns, copy=False)


def warn_of_bookkeeping(frame: pd.DataFrame, options: Options, name: str, labelled: bool) -> None:
    """Warn of columns that describe the rows, and do not measure them."""
    values, names = frame.to_numpy(), list(frame.columns)
    if not labelled and np.isnan(values[:1]).all() and not np.isnan(values[1:2]).all():
        warn(
            f"{name}: the first row has no numbers, like a row of units, but was read as row 1: "
            "remove it if it holds no data"
        )
    kinds = _kinds(values, labelled) if not options.side_file else [None] * len(names)
    kinds = [
        "identifiers" if names_identifiers(n) else k for n, k in zip(names, kinds, strict=True)
    ]
    counted = np.array([kind is None for kind in kinds])
    with np.errstate(all="ignore"):
        top = values[:2000]
        sums = np.nansum(top[:, counted], axis=1, keepdims=True)
        totals = np.isclose(2 * top, sums, rtol=1e-6, atol=0).all(axis=0) & sums.any()
    totals &= len(values) > 2 and np.count_nonzero(counted) > 2
    found: dict[str, list[str]] = {}
    for column, kind, total, empty in zip(names, kinds, totals, np.isnan(top).all(0), strict=True):
        if not empty and (kind or total or names_total(column)):
            found.setdefault(kind or "totals", []).append(column)
    for kind, columns in found.items():
        remedy = dropping(columns)
        if kind == "identifiers" and not labelled and len(columns) == 1 and columns[0] != "1":
            unique = frame[columns[0]].is_unique
            remedy = Message(Use(label_column=columns[0])) if unique else remedy
        said = f"{name}: column {listed(columns, 6)} seems to hold {kind}, but was read as data"
        warn(Message(said, ": if so, give ", remedy))


def _kinds(values: Floats, labelled: bool) -> list[str | None]:
    found = [kind_of(column) for column in values.T]
    kinds = [{"a counter": "identifiers", "years": "years"}.get(kind or "") for kind in found]
    if 2 * kinds.count("years") > len(kinds):  # then they are measurements of that size
        kinds = [None if kind == "years" else kind for kind in kinds]
    top = values[:2000]
    if len(top) < FEWEST_JUDGED or len(kinds) < 3 or not np.isfinite(top[:, 0]).all():
        return kinds
    whole = np.count_nonzero((top != np.floor(np.abs(top))) & ~np.isnan(top), axis=0) == 0
    distinct = np.count_nonzero(np.diff(np.sort(top, axis=0), axis=0) == 0, axis=0) == 0
    peaks = np.fmax.reduce(top, axis=0)
    # Identifiers and constants can be told from counts, but hardly from measurements.
    for i in range(min(len(kinds), 4)) if whole.all() else range(int(whole[0] and not labelled)):
        rest = np.delete(peaks, [i, *(k for k, kind in enumerate(kinds) if kind)])
        first = i == 0 and not labelled
        typical = np.median(top[:, i]) if first else top[:, i].min()
        alone = first and len(top) >= 10 and distinct[whole].sum() == 1
        above = whole.all() and typical > np.fmax.reduce(rest, initial=0) > 0
        if kinds[i] is None and distinct[i] and (above or alone):
            kinds[i] = "identifiers"
        elif found[i] == "a constant" and whole.all() and peaks[i] > 1 == found.count(found[i]):
            kinds[i] = "a constant"
    return kinds
