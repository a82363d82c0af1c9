"""Long tables: a row's label, a column's label and a value a line, such as site, species, count."""

import numpy as np
import pandas as pd

from ...data.preferences.signs import beside_person, names_preference, person_and_item
from ...data.readings import Reading
from ...errors import SmacofError
from ...messages import Either, Message, Use
from ..grid import Grid
from ..labels import distinct
from ..limits import check_cells
from ..options import Options, option
from .columns import FileColumns


def pivoted(grid: Grid, options: Options, name: str) -> tuple[pd.DataFrame, Reading] | None:
    """The rows by columns that a long table lists, or None if this is no long table."""
    if options.pair_order:
        return None
    headed = not options.label_column and person_and_item(grid.cells[0].tolist())
    certain = options.names_a_list or (bool(headed) and grid.shape[1] > 2 and grid.shape[0] > 1)
    if not certain and (options.label_column or not 3 <= grid.shape[1] <= 4):
        return None
    columns = FileColumns(grid, options, name)
    if (roles := _named(columns) if certain else _guessed(columns)) is None:
        if options.preferences == "any":
            _ask_if_numbered_list(columns)
        return None
    down, across, value = roles
    columns.load([down, across], [value])
    if not certain and not (columns.repeat([down]) and columns.repeat([across])):
        return None
    ((i,), rows), ((j,), names) = columns.codes([down]), columns.codes([across])
    # People and items may both be numbered from 1.
    if not certain and set(rows) & set(names) and (columns.wordy[down] or columns.wordy[across]):
        return None
    if options.preferences:  # A spreadsheet may have saved the item 7 as 7.0.
        rows, names = (_whole_numbers(labels) for labels in (rows, names))
    check_cells(len(rows), len(names))
    cells = i.astype(np.int64) * len(names) + j
    for line in np.flatnonzero(pd.Index(cells).duplicated())[:1]:
        raise SmacofError(
            f"{columns.place(line)}: {rows[i[line]]}, {names[j[line]]} was already listed at "
            f"{columns.place(int((cells == cells[line]).argmax()))}: in a long table, keep one "
            "line for each cell; in any other, leave out text with ",
            option("drop"),
        )
    size = len(rows) * len(names)
    gaps = size - len(cells) if options.blank is None else 0
    if gaps and not options.preferences:
        row, column = divmod(int(np.setdiff1d(np.arange(len(cells) + 1), cells)[0]), len(names))
        raise SmacofError(
            f"this long table lists {len(cells):,} of its {len(rows):,} x {len(names):,} cells, "
            f"and the others, such as {rows[row]}, {names[column]}, could be 0 or missing: add a "
            "line with 0 or NA for each or, if all are 0, give ",
            Use(blank=0),
            Either(Message("; for ratings with gaps, give ", Use(layout="preferences"))),
        )
    values = np.full(size, np.nan if options.blank is None else float(options.blank))
    values[cells] = columns.numbers([value])[0]
    said = [columns.names[k] for k in roles]
    remarks = (f"cells that are not listed, and so missing: {gaps:,}",) * bool(gaps)
    reading = Reading(
        "long", (*said[:2],), (said[2],), None, None, columns.left_out(roles), remarks
    )
    return pd.DataFrame(values.reshape(len(rows), len(names)), rows, names, copy=False), reading


def _whole_numbers(labels: pd.Index) -> pd.Index:
    return labels.str.removesuffix(".0") if labels.str.fullmatch(r"\d+\.0").all() else labels


def _guessed(columns: FileColumns) -> tuple[int, int, int] | None:
    wordy, cells = columns.wordy, columns.sample
    if columns.width != 3 or columns.height < 3:
        return None
    if columns.options.preferences and (pair := beside_person(columns.header, cells)):
        return *pair, 3 - sum(pair)
    if sum(wordy) == 2:
        value = wordy.index(False)
    elif wordy == [False, True, False] and all(map(str.isdecimal, cells[0])):
        value = 2
    else:
        return None
    down, across = (index for index in range(3) if index != value)
    return None if distinct(cells[down]) and distinct(cells[across]) else (down, across, value)


def _ask_if_numbered_list(columns: FileColumns) -> None:
    """Two columns of whole numbers that never pair up alike twice may be people and items."""
    rows = list(zip(*columns.sample[:2], strict=True))
    if len(rows) < 10 or len(set(rows)) < len(rows) or any(map(distinct, columns.sample[:2])):
        return
    if all(cell.isdecimal() for row in rows for cell in row) and columns.width > 2:
        listed = Use(label_column=[columns.key(0), columns.key(1)], value_column=columns.key(2))
        raise SmacofError(
            f"{columns.place(0)}: each line could hold a person, an item and a rating, or one "
            f"person's values for {columns.width} items: give ",
            *(listed, " for the first, or ", Use(layout="rectangular"), " for the second"),
        )


def _named(columns: FileColumns) -> tuple[int, int, int]:
    labels, value, *_ = columns.named_roles()
    labels = labels or list(person_and_item(columns.header) or ())
    others = [i for i in range(columns.width) if i != value and i not in labels]
    labels = labels or (others if len(others) == 2 else [i for i in others if columns.wordy[i]])
    if len(set(labels) - {value}) != 2:
        said = "a long table has one column of row labels and one of column labels: name them, "
        raise SmacofError(said, "in that order, with ", option("label_column"))
    values = [i for i in others if not columns.wordy[i]] if value is None else [value]
    headed = [i for i in values if columns.header and names_preference(columns.header[i])]
    if len(headed) == 1 and (columns.options.preferences or person_and_item(columns.header)):
        values = headed
    if len(values) != 1:
        named = option("value_column", *map(columns.key, values[:6]))
        raise SmacofError("it is unclear which column holds the values: give ", named)
    return labels[0], labels[1], values[0]
