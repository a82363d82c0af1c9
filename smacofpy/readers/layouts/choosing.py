"""Finding the layout of a grid, or of a matrix whose labels are known."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...data.inputs.column_kinds import role_of
from ...data.pair_lists.pair_list import PairList
from ...data.readings import Read, Reading, amended
from ...data.table import Table, joined
from ...errors import SmacofError, warn
from ...messages import Message
from ..bulk import NeedsFullRead
from ..floats import to_floats, without_codes
from ..grid import Grid
from ..labels import check_distinct, is_sequence
from ..limits import check_cells
from ..options import PAIRS, SQUARES, WITH_TEXT, Options, option
from .block import Block, split_labels
from .bulk_tables import bulk_block, likely_label_sides
from .card_sorts import is_card_sort, read_card_sort
from .edges import read_network
from .finding_labels import (
    QIIME_CORNERS,
    labels_first,
    named_labels_first,
    rectangular_label_sides,
    square_label_sides,
    without_old_indexes,
)
from .headings import (
    column_names,
    find_column,
    header_of,
    kept_columns,
    refuse_text_columns,
    warn_of_total,
    without_dropped,
)
from .long import pivoted
from .lookalikes import better_error
from .mixed import read_mixed
from .pair_columns import has_pair_columns, read_pair_columns
from .pairs import is_pair_list, read_pairs
from .preferences.choosing import read_preferences
from .rectangular import to_rectangle, warn_of_bookkeeping
from .square import to_square
from .subjects.condensed import from_rows
from .subjects.stacked import read_stacked
from .trimming import trim, trim_text

Found = Table | PairList
_QUICK_BYTES = 2**24
_SIDES = {"both": ("header", "first column"), "rows": ("first column",), "columns": ("header",)}


def read_cells(
    cells: Grid | pd.DataFrame | Found, options: Options, name: str
) -> tuple[Found, list[str]]:
    """What the cells hold, and the titles and notes around it."""
    if isinstance(cells, Found):
        return cells, []
    if options.network:
        return read_network(cells, options, name, _read_layout)

    def read_rows(own: Grid | pd.DataFrame, plain: Options) -> tuple[Table, list[str]]:
        rows, titles = _read_layout(own, plain, name)
        return as_table(rows, None), titles

    if options.pair_order:
        rows, titles = read_rows(cells, options)
        return from_rows(rows, options.pair_order), titles
    if options.layout == "rectangular" and (options.weight_column or not options.side_file):
        return read_preferences(cells, options, name, read_rows)
    return _read_layout(cells, options, name)


def _read_layout(
    cells: Grid | pd.DataFrame, options: Options, name: str
) -> tuple[Found, list[str]]:
    if isinstance(cells, pd.DataFrame):
        try:
            return _from_matrix(cells, options, name), []
        except SmacofError as error:
            if len(cells) > cells.shape[1] and (found := _several_subjects(cells, options, name)):
                return found, []
            corner = Grid.of_frame(cells.iloc[:200, :200], name)
            raise better_error(error, corner, options) from error.__cause__
    if cells.bulk:
        # The first lines can mislead, so a small file that fails is read again in full.
        small = cells.bulk.size < _QUICK_BYTES
        with suppress(NeedsFullRead, *[SmacofError] * small):
            return _from_grid(cells, options, name)
    grid = cells.whole()
    try:
        return _from_grid(grid, options, name)
    except SmacofError as error:
        grid = replace(grid, na=options.na)
        if grid.filled.any() and (found := _several_subjects(grid, options, name)):
            return found, []
        raise better_error(error, grid, options) from error.__cause__


def _several_subjects(cells: Grid | pd.DataFrame, options: Options, name: str) -> Table | None:
    """After cells failed as one table: read them as several subjects, if their shape allows."""
    if options.layout not in (None, *SQUARES) or options.named_columns or options.average_repeats:
        return None
    if isinstance(cells, pd.DataFrame):
        cells = replace(Grid.of_frame(cells, name), na=options.na)
        options = replace(options, labels="columns" if cells.typed[1:, 0].all() else "both")
    grid, dropped = without_dropped(trim_text(cells), options) if options.drop else (cells, ())
    table, header = trim_text(grid), trim_text(grid).cells[0].tolist()
    sources = ("source", "sourceid", "matrix")  # These are the words of SPSS and PROXSCAL.
    owners = [cell for cell in header if role_of(cell) == "subject" or cell.lower() in sources]
    if not owners and table.shape[1] > 4 and set(table.cells[1:, 1].tolist()) == set(header[2:]):
        owners = [header[0] or str(table.columns[0] + 1)]  # It stands before the rows' labels.
    if len(owners) == 1 and table.shape[1] > 2 and not is_pair_list(table, options):
        with suppress(SmacofError):
            found = _by_subject_column(table, replace(options, subject_column=owners[0]))
            return _leaving_out(found, dropped)
    if not options.layout and has_pair_columns(turned := table.aligned().transposed()):
        return _leaving_out(read_pair_columns(turned, options), dropped)
    stacked = read_stacked(grid, options, _from_table)
    return stacked and _leaving_out(stacked, dropped)


def _from_grid(whole: Grid, options: Options, name: str) -> tuple[Found, list[str]]:
    whole = replace(whole, na=options.na)
    layout = options.layout or _text_layout(whole, options)
    if layout in (*WITH_TEXT, "pair-columns"):
        if whole.bulk:
            raise NeedsFullRead
        options = replace(options, layout=layout)
    wordy = layout in ("card-sort", "pair-columns")
    grid = trim_text(whole) if wordy else trim(whole, categories=layout == "mixed")
    margins = np.flatnonzero(~np.isin(whole.rows, grid.rows) & whole.filled.any(axis=1))
    if whole.bulk and whole.sep == " " and len(margins):
        raise NeedsFullRead  # a triangle's header looks like prose above its short first lines
    titles = [*(" ".join(whole.entries(row)) for row in margins.tolist()), grid.cells[0, 0]]
    grid, dropped = without_dropped(grid, options)
    grid, numbers = without_old_indexes(grid, options)
    return _leaving_out(_read_trimmed(grid, options, name), (*dropped, *numbers)), titles


def _text_layout(whole: Grid, options: Options) -> str | None:
    """Recognise the layouts that hold much text, which `trim` would take for titles."""
    if whole.label_sides or options.labels or not whole.filled.any():
        return None
    grid = trim_text(replace(whole.part(slice(2000)), bulk=None))
    if not options.named_columns and is_card_sort(grid, options):
        return "card-sort"
    return "pair-columns" if not options.names_a_list and has_pair_columns(grid) else None


def _read_trimmed(grid: Grid, options: Options, name: str) -> Found:
    if options.layout == "pair-columns":
        table = read_pair_columns(grid, options)
        warn_of_total(table.subjects[-1], "a subject", name)
        return table
    if options.layout == "card-sort":
        frame, reading = read_card_sort(grid, options, name)
        warn_of_total(frame.index[-1], "a card", name)
        return Table({name: frame}, readings=(reading,))
    if options.layout == "mixed":
        numbers = replace(options, layout="rectangular")
        return read_mixed(grid, options, name) or _read_trimmed(grid, numbers, name)
    if options.layout in PAIRS or (options.layout is None and is_pair_list(grid, options)):
        options.check_apply("pairs")
        return read_pairs(grid, options, name)
    if options.subject_column:
        return _by_subject_column(grid, options)
    if options.layout == "rectangular" and (long := pivoted(grid, options, name)):
        return _table(*long, options, name)
    if len(options.label_column) > 1:
        raise SmacofError("a table has one column of labels: name it with ", option("label_column"))
    return _from_table(grid, options, name)


def _from_table(grid: Grid, options: Options, name: str) -> Table:
    rectangular, before = options.layout == "rectangular", grid
    if rectangular and grid.cells[0, 0] in QIIME_CORNERS and not options.transpose:
        said = f"{name}: the rows of an OTU table are taxa, and were read as the objects"
        warn(Message(said, ": for the samples, give ", option("transpose", True)))
    sides = grid.label_sides or options.labels
    if options.label_column:
        grid, sides = named_labels_first(grid, options)
    elif not sides:
        grid = labels_first(grid)
    if grid.bulk:
        block = bulk_block(grid, sides := sides or likely_label_sides(grid, options), options)
    else:
        sides = sides or (rectangular_label_sides if rectangular else square_label_sides)(grid)
        block = split_labels(grid, sides, options)
    labels = _SIDES.get(sides, ())
    if block.rows and (rectangular or options.label_column):
        corner = grid.cells[0, 0] if sides == "both" and grid.written[0, -1] else ""
        labels = (corner or f"column {grid.columns[0] + 1}",)
    unused = tuple(f"column {k + 1}" for k in np.setdiff1d(before.columns, grid.columns))
    return _from_block(block, Reading("", labels, left_out=unused), options, name)


def _by_subject_column(grid: Grid, options: Options) -> Table:
    """Tables under one header, with a column that says whose each line is."""
    if grid.bulk:
        raise NeedsFullRead
    header, grid = header_of(grid, options, options.named_columns)
    column = find_column(options.subject_column or "", header, grid, "subject_column")
    top, owners = len(header[:1]), grid.cells[:, column]
    if len(owners) == top:
        raise SmacofError("holds a header and no values: the file is cut short")
    starts = np.flatnonzero(grid.filled[top:, column])
    size = (len(owners) - top) // max(len(starts), 1)
    if size > 2 and np.array_equal(starts, range(0, len(owners) - top, size)):
        # Merged cells, as pandas writes them, name each subject on its first row alone.
        owners = np.concatenate([owners[:top], owners[top:][starts].repeat(size)])
    for row in np.flatnonzero(owners[top:] == "")[:1]:
        raise SmacofError(f"{grid.place(top + row, column)}: the subject is blank: fill it in")
    others, single = np.arange(grid.shape[1]) != column, replace(options, subject_column=None)
    tables = []
    for owner in dict.fromkeys(owners[top:].tolist()):
        rows = (owners == owner) | (np.arange(len(owners)) < top)
        found = _read_trimmed(grid.part(rows, others), single, owner)
        tables.append((owner, as_table(found, options.blank)))
    reading = replace(tables[0][1].readings[0], subjects=column_names(header, grid)[column])
    return replace(joined(tables), readings=(reading,))


def _from_matrix(frame: pd.DataFrame, options: Options, name: str) -> Found:
    """From a format that keeps labels and values apart."""
    header, dropped = list(frame.columns), ()
    if options.named_columns:
        options = _by_headings(header, Grid.of_frame(frame.iloc[:0], name), options)
    if options.drop:
        kept = kept_columns(header, Grid.of_frame(frame.iloc[:0], name), options)
        frame, dropped = frame.loc[:, kept], tuple(frame.columns[~kept])
    numeric = (frame.dtypes == np.float64).all()
    data_frame = "numbered" in frame.attrs
    mostly_text = options.layout in (*WITH_TEXT, "pair-columns") or (
        data_frame and _text_layout(Grid.of_frame(frame.iloc[:50], name), options)
    )
    if mostly_text or (options.label_column and not options.names_a_list):
        own = not options.label_column and not is_sequence(list(frame.index))
        grid = Grid.of_frame(frame, name, labelled=own)
        grid = replace(grid, label_sides="both") if own and options.layout == "mixed" else grid
        found, _ = _from_grid(grid, replace(options, drop=()), name)
        return _leaving_out(found, dropped)
    listing = options.layout in PAIRS or options.named_columns
    if not numeric or listing or (data_frame and frame.shape[1] <= 5):
        grid = Grid.of_frame(frame, name)
        headed = replace(options, labels="columns") if listing else options
        pairs = options.layout in PAIRS or (options.layout is None and is_pair_list(grid, headed))
        if pairs or options.named_columns:
            headed = replace(
                headed, labels=headed.labels if pairs or options.names_a_list else None
            )
            return _leaving_out(_read_trimmed(grid, headed, name), dropped)
        if options.layout == "rectangular" and (long := pivoted(grid, options, name)):
            return _leaving_out(_table(*long, options, name), dropped)
        if frame.attrs.get("numbered") and frame.dtypes.iloc[0] != np.float64:
            return _leaving_out(_from_table(grid, replace(options, labels="both"), name), dropped)
        body, labelled = grid.part(slice(1, None)), not frame.attrs.get("numbered")
        refuse_text_columns(body, list(frame.columns), options, labelled)
        frame = pd.DataFrame(to_floats(body, "."), frame.index, frame.columns)
    block = _matrix_block(frame, options, name)
    labels = () if is_sequence(list(frame.index)) else (str(frame.index.name or "row names"),)
    return _from_block(block, Reading("", labels, left_out=dropped), options, name)


def _by_headings(header: list[str], grid: Grid, options: Options) -> Options:
    """A frame's columns change their numbers when others are dropped."""

    def heading(name: str, keyword: str) -> str:
        return header[find_column(name, header, grid, keyword)]

    keywords = filter(options.says, ("value_column", "weight_column", "subject_column"))
    named: dict[str, Any] = {k: heading(getattr(options, k), k) for k in keywords}
    labels = tuple(heading(name, "label_column") for name in options.label_column)
    return replace(options, label_column=labels, **named)


def _matrix_block(frame: pd.DataFrame, options: Options, name: str) -> Block:
    rows, columns = list(frame.index), list(frame.columns)
    check_distinct(rows, lambda index: f"{name!r}, row {index + 1}", "row")
    check_distinct(columns, lambda index: f"{name!r}, column {index + 1}", "column")
    if not frame.size:
        raise SmacofError(f"{name!r} holds no table: it is empty")
    if options.layout != "rectangular" and len(rows) != len(columns) and is_sequence(rows):
        said = f"{name!r} is {len(rows)} x {len(columns)}, not square: give "
        raise SmacofError(said, option("layout", "rectangular", "pairs"))
    values = frame.to_numpy(float, copy=True)
    written = np.ones(values.shape, bool)
    filled = written if options.blank is None else ~np.isnan(values)  # NA is their only blank
    places = [f"{name!r}, row {index + 1}" for index in range(len(rows))]
    return Block(without_codes(values, options.na), filled, written, rows, columns, places)


def _from_block(block: Block, reading: Reading, options: Options, name: str) -> Table:
    if options.layout != "rectangular":
        frame, layout = to_square(block, options)
        return _table(frame, replace(reading, layout=layout), options, name)
    frame = to_rectangle(block, options.blank)
    warn_of_bookkeeping(frame, options, name, labelled=bool(reading.labels) and bool(block.rows))
    labels = reading.labels if block.rows else ()
    reading = replace(reading, layout="rectangular", labels=labels, values=tuple(frame.columns))
    return _table(frame, reading, options, name)


def _table(frame: pd.DataFrame, reading: Reading, options: Options, name: str) -> Table:
    warn_of_total(frame.index[-1], "a column" if options.transpose else "an object", name)
    return Table({name: frame.T if options.transpose else frame}, readings=(reading,))


def _leaving_out(found: Read, names: tuple[str, ...]) -> Read:
    return amended(found, left_out=(*names, *found.readings[0].left_out))


def as_table(found: Found, blank: float | None) -> Table:
    if isinstance(found, Table):
        return found
    check_cells(*found.shape)
    return found.table(blank)
