"""Square tables or triangles one under another, as SPSS's PROXSCAL and ALSCAL take them."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ....data.inputs.column_kinds import PEOPLE
from ....data.pairs import is_plainly_square
from ....data.table import Table, joined
from ....errors import SmacofError
from ...grid import Grid
from ...labels import distinct, numbered
from ...options import TRIANGLES, Options
from ...spelling import is_number
from ..trimming import tight

_TITLE = re.compile(rf"\W*({PEOPLE}|matrix|table|source)\W+\w+\W*|\$.+|\[\[\d+\]\]", re.I)
Reader = Callable[[Grid, Options, str], Table]


def read_stacked(whole: Grid, options: Options, read_table: Reader) -> Table | None:
    """One subject a table, or None unless the lines plainly repeat the shape of one table."""
    grid = tight(whole)
    headers, titles, body = _kinds_of_rows(grid, options)
    if len(body) < 4 or grid.shape[1] < 2:
        return None
    faults = []
    for blocks, parted in _ways_to_cut(grid, body):
        try:
            tables = _read_blocks(grid, blocks, headers, parted, options, read_table)
        except SmacofError as fault:
            faults.append(fault)
            continue
        if tables:
            names = _names(grid, blocks, titles, headers)
            reading = replace(tables[0].readings[0], subjects="tables one under another")
            return replace(joined(list(zip(names, tables, strict=True))), readings=(reading,))
    for first_fault in faults:
        raise first_fault
    return None


def _kinds_of_rows(grid: Grid, options: Options) -> tuple[list[int], list[int], list[int]]:
    """The rows that head the columns, those that are titles, and those of the tables."""
    rows = [grid.entries(row) for row in range(len(grid.cells))]
    wordy = [not any(map(is_number, row)) and all(map(grid.is_word, row)) for row in rows]
    titled = [bool(_TITLE.fullmatch(" ".join(row))) for row in rows]
    top = 0
    while top < len(rows) - 1 and (titled[top] or (wordy[top] and len(rows[top]) < 2)):
        top += 1
    while top < len(rows) - 1 and wordy[top] and len(rows[top]) < grid.shape[1] - 1:
        top += 1
    numeric_header = not grid.filled[top, 0] and grid.filled[top + 1 : top + 2, :2].all()
    headed = (wordy[top] or numeric_header) and distinct(rows[top])
    if options.labels:
        headed = options.labels in ("both", "columns")
    names = set(rows[top][-(grid.shape[1] - 1) :]) if headed else set()
    counts = Counter(grid.cells[:, 0].tolist())
    headers, titles, body = [], [], []
    for k, row in enumerate(rows):
        # In a triangle without a diagonal, one row of each table is a label and nothing else.
        bare_label = len(row) == 1 and (row[0] in names or counts[row[0]] > 1)
        if headed and k >= top and names <= set(row) and (wordy[k] or row == rows[top]):
            headers.append(k)
        elif titled[k] or (wordy[k] and not bare_label):
            titles.append(k)
        else:
            body.append(k)
    return headers, titles, body


def _ways_to_cut(grid: Grid, body: list[int]) -> list[tuple[list[list[int]], bool]]:
    """At blank lines, titles and headers if there are any, or else into equal parts."""
    breaks = np.flatnonzero(np.diff(grid.rows[body]) > 1) + 1
    parts = [part.tolist() for part in np.split(np.array(body), breaks)]
    ways = [(parts, True)] if len(parts) > 1 and min(map(len, parts[:2])) > 1 else []
    width = grid.shape[1]
    for size in width, width - 1, width + 1, width - 2:
        if 2 <= size <= len(body) // 2:
            ways.append(([body[k : k + size] for k in range(0, len(body), size)], False))
    return ways


def _read_blocks(
    grid: Grid,
    blocks: list[list[int]],
    headers: list[int],
    parted: bool,
    options: Options,
    read_table: Reader,
) -> list[Table] | None:
    """None if this is the wrong cut. A fault is raised once the cut is known to be right."""
    first, second = (grid.part(rows) for rows in blocks[:2])
    labels, again = (part.cells[:, 0].tolist() for part in (first, second))
    labelled = grid.wordy(labels) and distinct(labels) and set(labels) == set(again)
    lengths = first.filled.sum(axis=1)
    stepped = len(lengths) > 2 and set(np.diff(lengths)) in ({1}, {-1})
    asked = options.several_subjects and all(len(rows) == grid.shape[1] for rows in blocks)
    hollow = np.array_equal(first.filled, ~np.eye(grid.shape[1], dtype=bool))
    certain = (
        asked or labelled or ((stepped or hollow) and np.array_equal(first.filled, second.filled))
    )
    tables: list[Table] = []
    for rows in blocks:
        header = [k for k in headers if k < rows[0]][-1:]
        try:
            table = read_table(tight(grid.part(header + rows)), options, "")
        except SmacofError:
            if certain or len(tables) > (not parted):
                raise
            return None
        triangle = table.readings[0].layout in TRIANGLES
        if not (tables or certain or parted or triangle or _looks_square(table)):
            return None
        if tables and set(table.labels) != set(tables[0].labels):
            if not (certain or parted or len(tables) > 1):
                return None
            raise SmacofError(
                f"{grid.place(rows[0])}: the table that starts here has other objects than the "
                f"first ({len(table.labels)}, and the first {len(tables[0].labels)}): give every "
                "subject the same objects, with NA for what is missing. The file may be cut short"
            )
        if len(tables) == 1 and not (certain or parted or triangle or _looks_square(table)):
            return None
        tables.append(table)
    return tables


def _looks_square(table: Table) -> bool:
    """Rows of features can be cut into squares too, but those have no diagonal or symmetry."""
    values = np.nan_to_num(table.frame.to_numpy())
    peak = values.diagonal() == values.max()  # as in similarities
    return len(values) > 2 and (is_plainly_square(values) or (peak.all() and values.max() > 1))


def _names(grid: Grid, blocks: list[list[int]], titles: list[int], headers: list[int]) -> list[str]:
    """The title above each table, or the corner of its header, if each has one of its own."""
    names = []
    for rows in blocks:
        title, header = ([k for k in kind if k < rows[0]][-1:] for kind in (titles, headers))
        corner = [grid.cells[k, 0] for k in header if grid.wordy(grid.cells[rows, 0].tolist())]
        words = grid.entries(title[0]) if title else corner
        names.append(" ".join(words).strip("#$: "))
    return names if distinct(names) else numbered(len(blocks))
