"""``--color-by``: a table of text, with a label and its groups in each row."""

import csv
import io
from pathlib import Path

import pandas as pd

from ...data.labels import label_keys, listing
from ...errors import SmacofError, warn
from ...plots.points import MOST_CODES, by_object
from ...readers.decoding import decode
from ...readers.source import load_bytes

_MISSING = ("", "NA", "N/A", "NaN", "nan")


def object_groups(
    path: Path, column: str | None, encoding: str | None, labels: pd.Index
) -> pd.Series:
    """Each label's group. The first row is a header unless it begins with a label."""
    try:
        return by_object(_groups(_rows(path, encoding), column, label_keys(labels)), labels)
    except SmacofError as error:
        raise SmacofError(f"--color-by {path}: {error}") from None


def _groups(rows: list[list[str]], column: str | None, keys: list[str]) -> pd.Series:
    width, known = max(map(len, rows), default=0), set(keys)
    if width < 2:
        raise SmacofError("each row needs a label and then its group")
    while len(rows) > 1 and rows[1][0] not in known and sum(map(bool, rows[0])) == 1:
        del rows[0]  # a title
    header = [] if rows[0][0] in known else rows.pop(0)
    # R's write.table puts no name above the row labels.
    names = header if len(header) < width else header[1:]
    if column not in names and (column is not None or width > 2):
        raise SmacofError(
            f"give --color-column one of {listing(names, 20)}"
            if names
            else "it has no header that names its columns: add one, and pick with --color-column"
        )
    place = 1 if column is None else 1 + names.index(column)
    groups: dict[str, str] = {}
    for row in rows:
        group = row[place] if place < len(row) else ""
        if row[0] in known and groups.setdefault(row[0], group) != group:
            raise SmacofError(f"{row[0]} is in both {groups[row[0]]} and {group}: keep one row")
    if not groups:
        raise SmacofError(f"its first column has none of the labels {listing(keys)}")
    if absent := [key for key in keys if key not in groups]:
        warn(f"--color-by has no row for {listing(absent)}, which will be grey")
    name = names[place - 1] if place <= len(names) else None
    text = pd.Series(groups, name=name, dtype=object).reindex(keys)
    text = text.mask(text.isin(_MISSING))
    numbers = pd.to_numeric(text.str.replace(",", "."), errors="coerce")
    if numbers.count() < text.count():
        return text
    if text.nunique() > MOST_CODES:
        return numbers
    # Few numbers are codes: they stay as they were typed, in numerical order.
    order = text.loc[numbers.dropna().sort_values().index].unique()
    return text.astype(pd.CategoricalDtype(order))


def _rows(path: Path, encoding: str | None) -> list[list[str]]:
    content = load_bytes(path.expanduser())
    try:
        if content.startswith(b"PK\x03\x04"):
            sheet = pd.read_excel(io.BytesIO(content), header=None, dtype=str, na_filter=False)
            rows = sheet.to_numpy().tolist()
        else:
            text = decode(content, encoding, path.name)
            lines = [line for line in text.split("\n", 50)[:50] if line.strip()]
            sep = next(
                (m for m in "\t;," if 2 * sum(m in line for line in lines) > len(lines)), " "
            )
            rows = list(csv.reader(io.StringIO(text), delimiter=sep, skipinitialspace=True))
    except SmacofError:
        raise
    except Exception as error:  # damage surfaces from csv, zip, XML and openpyxl alike
        raise SmacofError(f"it cannot be read ({error}): save it as CSV") from error
    return [[cell.strip() for cell in row] for row in rows if "".join(row).strip()]
