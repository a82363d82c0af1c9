"""``--color-by``: a table of text, with a label and its groups in each row."""

from pathlib import Path

import pandas as pd

from ...data.labels import label_keys, listing
from ...errors import SmacofError, warn
from ...plots.points import MOST_CODES, by_object
from ...readers.metadata import read_metadata

_MISSING = ("", "NA", "N/A", "NaN", "nan")


def object_groups(
    path: Path, column: str | None, encoding: str | None, labels: pd.Index
) -> pd.Series:
    """Each label's group. The first row is a header unless it begins with a label."""
    keys = label_keys(labels)
    try:
        return by_object(_groups(read_metadata(path, keys, encoding), column, keys), labels)
    except SmacofError as error:
        raise SmacofError(f"--color-by {path}: ", error.message) from None


def _groups(table: pd.DataFrame, column: str | None, keys: list[str]) -> pd.Series:
    names = list(table.columns)
    if column not in names and (column is not None or len(names) > 1):
        raise SmacofError(
            f"give --color-column one of {listing(names, 20)}"
            if any(names)
            else "it has no header that names its columns: add one, and pick with --color-column"
        )
    chosen = table.iloc[:, 0 if column is None else names.index(column)]
    groups: dict[str, str] = {}
    for label, group in zip(chosen.index, chosen, strict=True):
        if groups.setdefault(label, group) != group:
            raise SmacofError(f"{label} is in both {groups[label]} and {group}: keep one row")
    if absent := [key for key in keys if key not in groups]:
        warn(f"--color-by has no row for {listing(absent)}, which will be grey")
    text = pd.Series(groups, name=chosen.name or None, dtype=object).reindex(keys)
    text = text.mask(text.isin(_MISSING))
    numbers = pd.to_numeric(text.str.replace(",", "."), errors="coerce")
    if numbers.count() < text.count():
        return text
    if text.nunique() > MOST_CODES:
        return numbers
    # Few numbers are codes: they stay as they were typed, in numerical order.
    order = text.loc[numbers.dropna().sort_values().index].unique()
    return text.astype(pd.CategoricalDtype(order))
