"""Telling labels from values, which is hard when the labels are numbers."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.old_index import names_old_index, numbers_rows
from ...data.pairs import is_plainly_square
from ...errors import SmacofError
from ...messages import Message, alternatives
from ..floats import rough_floats
from ..grid import Grid
from ..labels import distinct, is_sequence, numbers_like_labels, overlap
from ..options import Options, listed, option
from ..spelling import is_value
from .headings import find_column, header_of, names_identifiers

# The top left corner is enough to judge by, and keeps large files quick.
_SAMPLE = 40
QIIME_CORNERS = ("#OTU ID", "OTU ID", "#OTUID", "OTU_ID", "#Feature ID", "Feature ID")
_INSIDE = slice(1, None)
_MEANINGS = {
    "both": "both are labels",
    "rows": "only the column is labels",
    "columns": "only the row is labels",
    "none": "both are values",
}


def labels_first(grid: Grid) -> Grid:
    """Bring a column of labels to the left, past the values or the row numbers of R and pandas."""
    if min(grid.shape) < 3 or grid.is_word(grid.cells[-1, 0]):
        return grid
    last = grid.cells[1:, -1].tolist()
    if distinct(last) and all(map(grid.is_word, last)) and not grid.wordy(grid.cells[1:, 0]):
        headed = grid.written[0, -1] and grid.filled[0, 0]
        if headed and not grid.wordy(grid.cells[1:, 1]):
            return grid.part(columns=np.roll(np.arange(grid.shape[1]), 1))
    second = grid.cells[1:, 1].tolist()
    repeats_header = grid.shape[1] > len(second) + 1 == overlap(grid.entries(0), second) + 1
    return drop_unnamed_column(grid) if repeats_header or grid.wordy(second) else grid


def without_old_indexes(grid: Grid, options: Options) -> tuple[Grid, tuple[str, ...]]:
    """Treat row numbers headed "Unnamed: 0" as the blank-headed column that they once were.

    Where the table has other labels, or several such columns, the rest are left out and named.
    """
    if options.labels in ("rows", "none") or not any(map(names_old_index, grid.entries(0))):
        return grid, ()
    grid = grid.aligned()
    header = grid.cells[0].tolist()
    named = {find_column(name, header, grid, "label_column") for name in options.named_columns}
    old = [
        k
        for k, heading in enumerate(header)
        if (names_old_index(heading) or not (heading or k)) and k not in named
        if numbers_rows(pd.Series(grid.cells[1:, k].tolist()))
    ]
    if not any(header[k] for k in old):
        return grid, ()
    leading = [k for place, k in enumerate(old) if k == place]
    if leading and not named and options.labels != "columns":
        # Each round of saving puts new numbers in front, so the last are the first labels.
        usable = [k for k in leading if distinct(grid.cells[1:, k].tolist())]
        own = 0 in usable and not header[0] and not is_sequence(grid.cells[1:, 0].tolist())
        for k in usable[:1] if own else usable[-1:]:
            old.remove(k)
            cells = grid.cells.copy()
            cells[0, k] = ""
            grid = replace(grid, cells=cells, filled=cells != "")
    left_out = tuple(header[k] or f"column {grid.columns[k] + 1}" for k in old)
    return grid.part(columns=np.delete(range(len(header)), old)), left_out


def named_labels_first(grid: Grid, options: Options) -> tuple[Grid, str]:
    """Bring the column that the caller named to the left, and say which sides have labels."""
    header, grid = header_of(grid, options, options.label_column)
    column = find_column(options.label_column[0], header, grid, "label_column")
    order = [column, *(i for i in range(grid.shape[1]) if i != column)]
    if header and column and not header[0]:  # the row numbers of R and pandas
        order.remove(0)
    return grid.part(columns=order), "both" if header else "rows"


def drop_unnamed_column(grid: Grid) -> Grid:
    """Drop a first column of whole numbers that the header leaves out."""
    if not np.strings.isdecimal(grid.cells[1:, 0]).all():
        return grid
    if not grid.filled[0, 0]:
        return grid.part(columns=_INSIDE)
    if grid.written[0, -1] or not grid.wordy(grid.entries(0)):
        return grid
    return grid.with_corner().part(columns=_INSIDE)


def _sample(grid: Grid, top: int, left: int) -> Floats:
    return rough_floats(grid.part(slice(top, top + _SAMPLE), slice(left, left + _SAMPLE)))


def _labels_or_values(grid: Grid, what: str, *choices: str) -> SmacofError:
    """For one side, the first choice takes it for labels and the second for values."""
    cells = {"row": grid.cells[0, :5], "column": grid.cells[:5, 0]}
    shown = " and ".join(
        f"the first {side} ({listed([cell for cell in cells[side].tolist() if cell])})"
        for side in what.split(" and ")
    )
    meanings = [_MEANINGS[choice] for choice in choices]
    if what in cells:
        meanings = [f"it names the {'columns' if what == 'row' else 'rows'}", "it holds values"]
    ways = [Message(option("labels", c), " if ", m) for c, m in zip(choices, meanings, strict=True)]
    said = f"{grid.place(0)}: {shown} could hold labels or values: give "
    return SmacofError(said, alternatives(ways, ", or "))


def square_label_sides(grid: Grid) -> str:
    """Where the labels of a square table or triangle are."""
    height, width = grid.shape
    corner, header, first = grid.cells[0, 0], grid.entries(0, 1), grid.cells[1:, 0].tolist()
    if height == 1:
        if grid.wordy(header):
            return "columns"
        return "rows" if grid.is_word(corner) else "none"
    shared = overlap([corner, *header], first)
    matched = distinct(first) and distinct(header) and shared >= max(len(header) - 1, 1)
    short = grid.extents[0] == width - 1 and grid.extents[-1] == width
    if grid.wordy(header) or (matched and any(map(grid.is_word, header))):
        if corner and not any(first) and width > 2 and grid.filled[-1, 1]:
            return "both"
        tall = corner and height == width + 1 and not grid.wordy(first)
        if tall and is_plainly_square(_sample(grid, 1, 0)):
            return "columns"
        counted = height == width and distinct(first) and is_plainly_square(_sample(grid, 1, 1))
        has_rows = grid.wordy(first) or matched or short or counted or not corner
        return "both" if has_rows else "columns"
    if grid.wordy(first) and (not corner or grid.wordy([corner, *first])):
        if not corner or (short and is_sequence(grid.entries(0))):
            return "both"
        counted = height == width == len(header) + 1 and grid.extents[-1] > 1
        return "both" if counted and is_sequence(header) else "rows"
    if header == first and height > 3 and _is_damaged_corner(grid):
        raise SmacofError(
            f"{grid.place(0)}: {corner!r} is either a corner between numeric labels or a mistake "
            f"in a table without labels: give ",
            option("labels", "both"),
            " if the first row and column are labels, or ",
            option("labels", "none"),
            " if they are values",
        )
    if not corner:
        return _sides_by_blank_corner(grid, matched)
    if matched and width > 2:
        whole_header = distinct(grid.entries(0)) and corner in first and shared == len(first) > 2
        if grid.is_word(corner) or whole_header or (short and shared == len(header)):
            return "both"
    return _sides_by_shape(grid)


def _is_damaged_corner(grid: Grid) -> bool:
    """Whether a symmetric table may only seem labelled because its first zero is spoilt."""
    corner, header = grid.cells[0, 0], grid.entries(0, 1)
    if is_value(corner, grid.na) or is_sequence(header) or not distinct(header):
        return False
    if len(corner) == 1 or re.search("[0-9#]", corner):
        return True
    values = _sample(grid, 0, 0)
    edge, inside = values[0, 1:], values[1:, 1:]
    if not np.isfinite(edge).all() or not (edge % 1).any() or not grid.filled[1, 1]:
        return False
    return bool(edge.max() <= 2 * np.nan_to_num(inside).max() <= 8 * edge.max())


def _sides_by_blank_corner(grid: Grid, matched: bool) -> str:
    """The corner is blank above labels, but also where the whole diagonal is."""
    if grid.filled.diagonal().any():
        return "both"
    if not matched:
        is_full = grid.shape[0] == grid.shape[1]
        return "none" if is_full or not grid.filled[1:, 0].all() else "both"
    inside, header = grid.filled[1:, 1:], grid.entries(0)
    if not (np.triu(inside).any() and np.tril(inside).any()) or is_sequence(header):
        return "both"
    raise _labels_or_values(grid, "row and column", "both", "none")


def _sides_by_shape(grid: Grid) -> str:
    """If all cells are numbers, a side holds labels only if the table is square without it."""
    height, width = grid.shape
    header, first = grid.cells[0].tolist(), grid.cells[:, 0].tolist()
    if distinct(header):
        over_triangle = width > 2 and grid.extents[1] == 1 and grid.extents[-1] > 1
        if over_triangle or (height == width + 1 and _looks_square(_sample(grid, 1, 0))):
            if not _are_codes(header):
                raise _labels_or_values(grid, "row", "columns", "none")
            return "columns"
    beside = _sample(grid, 0, 1)
    if width == height + 1 > 2 and distinct(first) and _looks_square(beside):
        if not _are_codes(first):
            raise _labels_or_values(grid, "column", "rows", "none")
        return "rows"
    if height == width:
        values = _sample(grid, 0, 0)
        if grid.filled[0].all() and grid.filled[-1].all():
            if header == first and _is_border(first, values):
                raise _labels_or_values(grid, "row and column", "both", "none")
        elif not _looks_square(values):
            if numbers_like_labels(first, beside):
                raise _labels_or_values(grid, "column", "rows", "none")
            if numbers_like_labels(header, values[1:]):
                raise _labels_or_values(grid, "row", "columns", "none")
    return "none"


def _are_codes(cells: list[str]) -> bool:
    """Whether these whole numbers are labels. A first 0 may instead begin a diagonal."""
    return all(map(str.isdecimal, cells)) and (cells[0] != "0" or is_sequence(cells))


def _looks_square(values: Floats) -> bool:
    """Zeros down the first column are the diagonal of an upper triangle packed to the left."""
    return is_plainly_square(values) or bool((values[:, 0] == 0).all())


def _is_border(first: list[str], values: Floats) -> bool:
    """Whether numbers around a table, with a number in the corner, are more like labels."""
    inside, edge = values[1:, 1:], values[1:, 0]
    if not numbers_like_labels(first[1:], inside):
        return False
    with np.errstate(invalid="ignore"):
        too_near = inside < 0.99 * np.abs(edge[:, None] - edge)
        too_far = inside > 1.01 * (edge[:, None] + edge)
    return bool((too_near | too_far).any())


def rectangular_label_sides(grid: Grid) -> str:
    """Where the labels of a table of rows by columns are."""
    corner, header, first = grid.cells[0, 0], grid.cells[0, 1:].tolist(), grid.cells[1:, 0].tolist()
    top, left = grid.wordy(header or [corner]), grid.wordy(first or [corner])
    short = len(first) and not grid.written[0, -1] and grid.written[1:, -1].all()
    if short and (top or left or distinct(first)):
        return "both"
    if corner in QIIME_CORNERS:
        return "both"
    if not corner:
        if top or left:
            return "both"
        if distinct(header) and distinct(first):
            if is_sequence(header) or is_sequence(first) or header == first:
                return "both"
            raise _labels_or_values(grid, "row and column", "both", "none")
        return "none"
    inside = _sample(grid, 1, 1)
    across = header if left or grid.is_word(corner) else [corner, *header]
    down = first if top or grid.is_word(corner) else [corner, *first]
    top_unclear = not top and _could_label(grid, across, inside)
    named_as_labels = top and names_identifiers(corner) and distinct(first)
    left_unclear = not left and (named_as_labels or _could_label(grid, down, inside))
    if top_unclear and left_unclear:
        raise _labels_or_values(grid, "row and column", "both", "rows", "columns", "none")
    if top_unclear:
        raise _labels_or_values(grid, "row", *(("both", "rows") if left else ("columns", "none")))
    if left_unclear:
        raise _labels_or_values(grid, "column", *(("both", "columns") if top else ("rows", "none")))
    return ("both" if left else "columns") if top else ("rows" if left else "none")


def _could_label(grid: Grid, cells: list[str], others: Floats) -> bool:
    return numbers_like_labels(cells, others) or (
        distinct(cells) and sum(map(grid.is_word, cells)) > 1
    )
