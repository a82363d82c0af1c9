"""Finding the form of a table of preferences, and the column that counts its rows."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np
import pandas as pd

from ....data.preferences.signs import count_column, speaks_of_liking
from ....data.readings import amended
from ....data.table import Table
from ....errors import SmacofError
from ....messages import Arg
from ...grid import Grid
from ...options import Options, option
from ..headings import find_column, header_of, without_dropped
from ..trimming import trim, trim_text
from .counts import counted_rows
from .orderings import names_choices, read_orderings
from .qualtrics import questions_in, read_qualtrics

Cells: TypeAlias = Grid | pd.DataFrame
Reader = Callable[[Cells, Options], tuple[Table, list[str]]]
_SAMPLE = 2000


def read_preferences(
    cells: Cells, options: Options, name: str, read_rows: Reader
) -> tuple[Table, list[str]]:
    """The table and its titles. ``read_rows`` reads plain rows by columns, wide or long."""
    table, titles = _read_any_form(cells, options, name, read_rows)
    if not table.weights:
        table = _with_counts(table, cells, options)
    said = [*getattr(cells, "titles", ()), *titles[:-1]]
    remarks = tuple(f"title: {title[:80]}" for title in said if speaks_of_liking(title))
    return amended(table, remarks=(*table.readings[0].remarks, *remarks[:1])), titles


def _read_any_form(
    cells: Cells, options: Options, name: str, read_rows: Reader
) -> tuple[Table, list[str]]:
    plain = replace(options, weight_column=None)
    if options.preferences == "orderings" or (options.preferences and not options.drop):
        table = _from_text(cells, options, name)
        return (table, []) if table else read_rows(cells, plain)
    # A caller who picks the columns, or asks for plain rows, gets them if they can be read.
    try:
        return read_rows(cells, plain)
    except SmacofError as error:
        if table := _from_text(cells, options, name):
            return table, []
        if isinstance(cells, Grid) and cells.filled.any() and names_choices(trim_text(cells)):
            said = "; if the cells name each person's choices in order, give "
            raise SmacofError(error.message, said, option("layout", "orderings")) from None
        raise


def _from_text(cells: Cells, options: Options, name: str) -> Table | None:
    """The forms with so much text that the usual search for titles would cut them up."""
    if isinstance(cells, pd.DataFrame):
        if options.preferences != "orderings" and (cells.dtypes == np.float64).all():
            return None
        cells = Grid.of_frame(cells, name, labelled=True)
    if not cells.filled.any():
        return None
    start = trim_text(replace(cells, na=options.na).part(slice(_SAMPLE)))
    reader = read_qualtrics if questions_in(start) else read_orderings
    if reader is read_orderings:
        if not options.preferences or options.value_column or len(options.label_column) > 1:
            return None
        # A large text of numbers must not be read cell by cell just to rule this out.
        if cells.bulk and not read_orderings(start, options, name):
            return None
    grid, dropped = without_dropped(_without_titles(replace(cells.whole(), na=options.na)), options)
    table = reader(grid, options, name)
    return table and amended(table, left_out=(*dropped, *table.readings[0].left_out))


def _without_titles(whole: Grid) -> Grid:
    """A lone word at the top or bottom is a title or note, unless it is someone's only choice."""
    grid = trim_text(whole)
    outside = np.flatnonzero(~np.isin(whole.rows, grid.rows) & whole.filled.any(axis=1))
    choices = [k for k in outside.tolist() if (grid.cells[:2000] == whole.entries(k)[0]).any()]
    rows = np.isin(whole.rows, [*grid.rows, *whole.rows[choices]])
    return whole.part(rows, np.isin(whole.columns, grid.columns))


def _with_counts(table: Table, cells: Cells, options: Options) -> Table:
    """Weight the rows by the column that the caller named, or that plainly counts people."""
    reading = table.readings[0]
    if options.weight_column and (reading.layout == "long" or options.transpose):
        said = " counts the people who gave each row of a wide table, and this one has no such rows"
        raise SmacofError(Arg("weight_column"), said, ": drop it")
    if options.weight_column:
        column = _named_column(table, cells, options)
    elif len(table.frames) == 1 and reading.layout != "long" and options.preferences == "any":
        place, certain = count_column(table.frame) or (0, False)
        if not certain:
            return table
        column = table.frame.columns[place]
    else:
        return table
    frames, weights = {}, {}
    for key, frame in table.frames.items():
        frames[key], weights[key] = counted_rows(frame.drop(columns=column), frame[column])
    values = tuple(name for name in reading.values if name != column)
    return Table(frames, weights, readings=(replace(reading, weights=column, values=values),))


def _named_column(table: Table, cells: Cells, options: Options) -> str:
    name, columns = options.weight_column or "", next(iter(table.frames.values())).columns
    if isinstance(cells, Grid) and (name not in columns or name.isdecimal()):
        header, grid = header_of(trim(replace(cells, na=options.na)), options, [name])
        grid, _ = without_dropped(grid, options)
        header = grid.cells[0].tolist() if header else []
        place = find_column(name, header, grid, "weight_column")
        name = header[place] if header else str(place + 1 - grid.shape[1] + len(columns))
    if name not in columns:
        said = f"has no column of numbers {options.weight_column!r}: check "
        raise SmacofError(said, option("weight_column"))
    return name
