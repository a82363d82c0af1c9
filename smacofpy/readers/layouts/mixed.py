"""Rows by columns, where some columns hold categories and not numbers."""

import numpy as np
import pandas as pd

from ...data.labels import warn_of_spellings
from ...data.readings import Reading
from ...data.table import Table
from ...errors import SmacofError, warn
from ...messages import Arg, Message, Use
from ..floats import to_floats
from ..grid import Grid
from ..labels import check_distinct, distinct, numbered
from ..options import Options
from ..spelling import is_number
from .finding_labels import drop_unnamed_column, named_labels_first
from .headings import names_identifiers, warn_of_total
from .rectangular import warn_of_bookkeeping

# A first column of words holds labels, not categories, if more than this share are distinct.
_DISTINCT_SHARE = 0.8


def read_mixed(grid: Grid, options: Options, name: str) -> Table | None:
    """The table with its categories as text, or None if only its labels are text."""
    if len(grid.cells) < 2 or options.names_a_list or options.subject_column:
        return None
    grid = grid.aligned()
    sides = options.labels or grid.label_sides
    if options.label_column:
        grid, sides = named_labels_first(grid, options)
    if not sides and grid.shape[1] > 2 and _names_rows(grid, 1, 1):
        grid = drop_unnamed_column(grid)
    if sides:
        top, left = int(sides in ("both", "columns")), int(sides in ("both", "rows"))
    else:
        top = int(_has_header(grid))
        left = int(not grid.filled[0, 0] or _names_rows(grid, top, 0))
    body = grid.part(slice(top, None), slice(left, None))
    textual = np.array([_holds_categories(body, column) for column in body.cells.T.tolist()])
    if not textual.any():
        return None
    if options.transpose:
        raise SmacofError(Arg("transpose"), " cannot turn columns of categories into objects")
    for unused in filter(options.says, ("blank", "negative")):
        raise SmacofError(Arg(unused), " does not apply to a table with categories: drop it")
    body.require_cells(range(body.shape[1]))
    rows = grid.cells[top:, 0].tolist() if left else numbered(len(body.cells))
    columns = grid.cells[0, left:].tolist() if top else numbered(body.shape[1])
    check_distinct(rows, lambda index: grid.place(top + index), "row")
    check_distinct(columns, lambda index: grid.place(0, left + index), "column")
    numbers = to_floats(body.part(columns=~textual), options.decimal)
    frame = pd.DataFrame(numbers, rows, pd.Index(columns)[~textual])
    if frame.size:
        warn_of_bookkeeping(frame, options, name, labelled=True)
    for place in np.flatnonzero(textual).tolist():
        words = [cell if _is_given(body, cell) else None for cell in body.cells[:, place].tolist()]
        frame.insert(place, columns[place], pd.Categorical(words))
        _warn_of_categories([word for word in words if word], columns[place], name, bool(left))
    warn_of_total(rows[-1], "an object", name)
    labels = (top and grid.cells[0, 0]) or f"column {grid.columns[0] + 1}"
    return Table({name: frame}, readings=(Reading("mixed", (labels,) * left, tuple(columns)),))


def _warn_of_categories(words: list[str], heading: str, name: str, labelled: bool) -> None:
    warn_of_spellings(list(dict.fromkeys(words)), f"{name}, column {heading!r}")
    if len(words) > 3 and distinct(words):
        said = f"{name}: column {heading!r} is different in every row, so as categories it only "
        naming = "" if labelled else Message(", or ", Use(label_column=heading))
        warn(Message(said, "pushes all objects apart: give ", Use(drop=heading), naming))


def _is_given(grid: Grid, cell: str) -> bool:
    """Whether a cell is not missing. "none" can be a category, as among treatments."""
    return cell not in grid.na and (grid.is_word(cell) or is_number(cell) or cell.lower() == "none")


def _holds_categories(grid: Grid, cells: list[str]) -> bool:
    """A few words among numbers are mistakes, which reading the numbers will name."""
    return sum(map(grid.is_word, cells)) > sum(map(is_number, cells))


def _has_header(grid: Grid) -> bool:
    """A word stands over numbers; or, with no numbers to go by, no cell of the row comes again."""
    columns = grid.cells.T.tolist()
    over_numbers = [first for first, *rest in columns if not _holds_categories(grid, rest)]
    if not grid.filled[0, 0] or any(map(grid.is_word, over_numbers)):
        return True
    return not over_numbers and not any(first in rest for first, *rest in columns)


def _names_rows(grid: Grid, top: int, column: int) -> bool:
    cells = grid.cells[top:, column].tolist()
    if top and names_identifiers(grid.cells[0, column]) and distinct(cells):
        return True
    return _holds_categories(grid, cells) and len(set(cells)) > _DISTINCT_SHARE * len(cells)
