"""Finding the table among titles, notes and blank rows."""

import re

import numpy as np

from ...errors import SmacofError
from ..floats import rough_floats
from ..grid import Grid
from ..labels import is_sequence, overlap
from ..spelling import is_number

_MOST_TITLES = 40
_SLIP = re.compile(r"[\d.,]+\S")  # a mistyped number, which must not pass for a title


def trim(grid: Grid, categories: bool = False) -> Grid:
    """The table alone. A row is dropped only if it cannot be part of the table."""
    grid = tight(grid)
    if grid.label_sides is None:
        top, counts = _count_titles(grid), grid.filled.sum(axis=1)
        # Among categories, a row of words under another may be the first object, not the header.
        while categories and top and max(counts[top] - 1, 2) <= counts[top - 1] <= counts.max():
            top -= 1
        grid = tight(grid.part(slice(top, None)))
        end = len(grid.cells)
        while end > 1 and _is_note(grid, end - 1):
            end -= 1
        grid = tight(grid.part(slice(end)))
    return _without_spare_columns(grid)


def trim_text(grid: Grid) -> Grid:
    """For cells that are mostly words, of which only a lone one can be a title or a note."""
    grid = tight(grid)
    rows = np.flatnonzero(grid.filled.sum(axis=1) > 1)
    if not len(rows):
        return grid
    return _without_spare_columns(tight(grid.part(slice(rows[0], rows[-1] + 1))))


def tight(grid: Grid) -> Grid:
    """Without blank rows, or blank columns at the edges."""
    rows, columns = grid.filled.any(axis=1), np.flatnonzero(grid.filled.any(axis=0))
    if not rows.any():
        raise SmacofError("holds no table: it is empty")
    first = 0 if grid.label_sides else columns[0]
    return grid.part(slice(None) if rows.all() else rows, slice(first, columns[-1] + 1))


def _count_titles(grid: Grid) -> int:
    counts = grid.filled.sum(axis=1)
    top = range(min(_MOST_TITLES, len(counts) - 1))
    widest_with_numbers = 0
    for row in top:
        if counts[row] > widest_with_numbers and _is_header(grid, row, int(counts[row:].max())):
            return row
        if any(map(is_number, grid.entries(row))):
            widest_with_numbers = max(widest_with_numbers, counts[row])
    for row in top:
        if counts[row] > 2 or not all(map(grid.is_word, grid.entries(row))):
            return row
        if counts[row] == 2 and (
            counts.max() <= 4 or overlap(grid.entries(row), _below(grid, row))
        ):
            return row
        if counts[row] == 1 and (
            _SLIP.fullmatch(grid.cells[row, 0]) or _is_bare_label(grid, row, row + 1)
        ):
            return row
    return len(top)


def _below(grid: Grid, row: int) -> list[str]:
    """The first filled column under a row, where its labels would be."""
    below = grid.part(slice(row + 1, row + 20_000))
    return below.cells[:, below.filled.any(axis=0).argmax()].tolist()


def _is_header(grid: Grid, row: int, width: int) -> bool:
    """Whether a row surely names the columns, so that all above it is a title."""
    entries = grid.entries(row)
    if len(entries) < max(2, width - 1):
        return False
    if all(map(grid.is_word, entries)):
        following = grid.entries(row + 1)
        is_title = len(following) >= len(entries) and (
            (all(map(grid.is_word, following)) and not _is_mistyped_pair(grid, row + 1))
            or (not grid.filled[row + 1, 0] and _names_rows(grid, row + 1))
        )
        return not is_title
    return _names_rows(grid, row)


def _is_mistyped_pair(grid: Grid, row: int) -> bool:
    """Whether a row of words starts with two labels of the list below it, and so is no header."""
    below = grid.cells[row + 1 : row + 20_000, :2]
    again = set(below.ravel().tolist()) - {""}
    return again >= set(grid.cells[row, :2].tolist()) and grid.wordy(below[:50, 1].tolist())


def _names_rows(grid: Grid, row: int) -> bool:
    """Whether a row with numbers in it repeats the labels below, or counts them."""
    entries, below = grid.entries(row), _below(grid, row)
    if len(below) < 2 or len(set(entries)) < len(entries) or len(set(below)) < len(below):
        return False
    if grid.wordy(below) and len(entries) == len(below) and is_sequence(entries):
        return True
    shared = overlap(entries, below)
    if is_number(grid.cells[row, 0]):  # a symmetric table's first row repeats its first column
        return shared == len(below) == len(entries)
    return shared == len(below) or shared == len(below) - 1 == len(entries) - 1 > 1


def _is_bare_label(grid: Grid, row: int, neighbour: int) -> bool:
    """Whether a lone word is the empty row at the tip of a triangle with no diagonal."""
    step = neighbour - row
    rows = [r for r in range(neighbour, neighbour + 3 * step, step) if 0 <= r < len(grid.cells)]
    column = int(grid.filled[row].argmax())
    tip = grid.part(rows, slice(column, None))
    counts = tip.filled.sum(axis=1)
    if not tip.filled[:, 0].all() or not grid.wordy(tip.cells[:, 0].tolist()):
        return False
    if (counts > np.arange(2, len(rows) + 2)).any() or (
        counts[0] == 1 and counts[-1] < len(rows) + 1
    ):
        return False
    if counts[0] == 1 and len(rows) > 1 and counts[1] < 3:
        return False
    values = rough_floats(tip.part(columns=slice(1, None)))
    ends = [
        line[filled][-1 if step > 0 else 0]
        for line, filled in zip(values, tip.filled[:, 1:], strict=True)
        if filled.any()
    ]
    edge = [end for end in ends if not np.isnan(end)]
    is_diagonal = 2 * edge.count(0) > len(edge) or (
        set(edge) == {1} and " " in grid.cells[row, column]
    )
    return not is_diagonal


def _is_note(grid: Grid, row: int) -> bool:
    entries = grid.entries(row)
    if not all(map(grid.is_word, entries)):
        return False
    first = entries[0]
    if grid.sep == " " and len(entries) > 1:  # prose that was split into words
        return not (grid.cells[:row, :3, None] == np.array(entries[:2], grid.cells.dtype)).any()
    if len(entries) > 2 or first in grid.entries(0) or (grid.cells[:row, :3] == first).any():
        return False
    set_apart = len(entries) == 1 and grid.rows[row] - grid.rows[row - 1] > 1
    if not (set_apart or " " in first or ":" in first):
        return False
    return grid.wordy(grid.entries(0, 1)) or not _is_bare_label(grid, row, row - 1)


def _without_spare_columns(grid: Grid) -> Grid:
    """Drop spacer columns under a header, and the bookkeeping columns of SPSS matrix files."""
    header = grid.cells[0].tolist()
    if not grid.wordy(header[1:]):
        return grid
    keep = np.count_nonzero(grid.filled, axis=0) > 0
    keep[0] = True
    if "ROWTYPE_" in header and "VARNAME_" in header:
        keep[: header.index("VARNAME_")] = False
    return grid if keep.all() else grid.part(columns=keep)
