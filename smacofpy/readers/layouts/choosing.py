"""From a grid, or a matrix whose labels are known, to a Table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.table import Table
from ...errors import SmacofError, warn
from ...messages import Message
from ..floats import to_floats, without_codes
from ..grid import Grid
from ..labels import check_distinct, is_sequence
from ..options import PAIRS, Options, option
from .block import Block, cut
from .finding_labels import labels_first, rectangular_sides, square_sides
from .headings import (
    doubt_similarities,
    kept_columns,
    names_total,
    refuse_text_columns,
    without_dropped,
)
from .long import pivoted
from .mixed import mixed_table
from .pairs import is_pair_list, read_pairs
from .rectangular import doubt_columns, to_rectangle
from .square import to_square, unmirrored
from .trimming import trim

_QIIME_CORNERS = ("#OTU ID", "OTU ID", "#OTUID", "OTU_ID", "#Feature ID", "Feature ID")


def to_table(cells: Grid | pd.DataFrame, options: Options, name: str) -> Table:
    """Find the layout, and read it."""
    if options.categories and (table := mixed_table(cells, options, name)):
        return table
    return (_grid_table if isinstance(cells, Grid) else _matrix_table)(cells, options, name)


def _listed_table(grid: Grid, options: Options, name: str) -> Table | None:
    """The table, if the grid has a line for each of its values."""
    if options.layout in PAIRS or (options.layout is None and is_pair_list(grid, options)):
        return read_pairs(grid, options, name)
    wide = pivoted(grid, options, name) if options.layout == "rectangular" else None
    return None if wide is None else _table(wide, options, name)


def _grid_table(whole: Grid, options: Options, name: str) -> Table:
    doubt_similarities(whole.titles, options, name)
    grid = trim(replace(whole, na=options.na))
    margins = np.flatnonzero(~np.isin(whole.rows, grid.rows))
    titles = [" ".join(whole.entries(row)) for row in margins.tolist()]
    doubt_similarities([*titles, grid.cells[0, 0]], options, name)
    grid = without_dropped(grid, options)
    if table := _listed_table(grid, options, name):
        return table
    rectangular = options.layout == "rectangular"
    if rectangular and grid.cells[0, 0] in _QIIME_CORNERS and not options.transpose:
        said = f"{name}: the rows of an OTU table are taxa, and were read as the objects"
        warn(Message(said, ": for the samples, give ", option("transpose", True)))
    if not options.labels and not grid.sides:
        grid = labels_first(grid)
    find_sides = rectangular_sides if rectangular else square_sides
    block = cut(grid, grid.sides or options.labels or find_sides(grid), options)
    return _block_table(block, options, name)


def _matrix_table(frame: pd.DataFrame, options: Options, name: str) -> Table:
    if options.drop:
        frame = frame.loc[:, kept_columns(list(frame.columns), options)]
    numeric = (frame.dtypes == np.float64).all()
    listing = "numbered" in frame.attrs and frame.shape[1] <= 5
    if not numeric or listing or options.layout in PAIRS:
        grid = Grid.of_frame(frame, name)
        matrix = options.layout in PAIRS and not frame.attrs
        headed = replace(options, labels="columns") if matrix else options
        if table := _listed_table(grid, headed, name):
            return table
        if frame.attrs.get("numbered") and frame.dtypes.iloc[0] != np.float64:
            return _block_table(cut(grid, "both", options), options, name)
        body = grid.part(slice(1, None))
        refuse_text_columns(body, list(frame.columns), options)
        frame = pd.DataFrame(to_floats(body, "."), frame.index, frame.columns)
    rows, columns = list(frame.index), list(frame.columns)
    check_distinct(rows, lambda index: f"{name!r}, row {index + 1}", "row")
    check_distinct(columns, lambda index: f"{name!r}, column {index + 1}", "column")
    if not frame.size:
        raise SmacofError(f"{name!r} holds no table: it is empty")
    if options.layout != "rectangular" and len(rows) != len(columns) and is_sequence(rows):
        said = f"{name!r} is {len(rows)} x {len(columns)}, not square: give "
        raise SmacofError(said, option("layout", "rectangular", "pairs"))
    values: Floats = without_codes(frame.to_numpy(float, copy=True), options.na)
    everywhere = np.ones(values.shape, bool)
    places = [f"{name!r}, row {index + 1}" for index in range(len(rows))]
    return _block_table(Block(values, everywhere, everywhere, rows, columns, places), options, name)


def _block_table(block: Block, options: Options, name: str) -> Table:
    if options.layout == "rectangular":
        frame = to_rectangle(block)
        doubt_columns(frame, name)
    elif options.directed_table and options.layout is None:
        frame = unmirrored(block)
    else:
        frame = to_square(block, options.layout)
    return _table(frame, options, name)


def _table(frame: pd.DataFrame, options: Options, name: str) -> Table:
    if names_total(frame.index[-1]):
        role = "a column" if options.transpose else "an object"
        warn(f"{name}: the last row, {frame.index[-1]!r}, was read as {role}: remove any sums")
    return Table({name: frame.T if options.transpose else frame})
