"""From a grid, or a matrix whose labels are known, to a Table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.table import Table
from ..errors import SmacofError, warn
from .columns import doubt_columns, kept_columns, names_total, refuse_text_columns, without_dropped
from .grid import TEXT, Grid
from .headings import doubt_similarities
from .labels import check_distinct, is_sequence
from .long import pivoted
from .margins import trim
from .options import PAIRS, TRIANGLES, Options, option
from .pairs import is_pair_list, read_pairs
from .sides import Block, cut, labels_first, rectangular_sides, square_sides
from .square import to_rectangle, to_square
from .values import to_floats, without_codes

_QIIME_CORNERS = ("#OTU ID", "OTU ID", "#OTUID", "OTU_ID", "#Feature ID", "Feature ID")


def grid_table(grid: Grid, options: Options, name: str) -> Table:
    """Find the layout of a grid, and read it."""
    whole, grid = grid, trim(replace(grid, na=options.na))
    margins = np.flatnonzero(~np.isin(whole.rows, grid.rows))
    titles = [" ".join(whole.entries(row)) for row in margins.tolist()]
    doubt_similarities([*titles, grid.cells[0, 0]], options, name)
    grid = without_dropped(grid, options)
    if options.layout in PAIRS or (options.layout is None and is_pair_list(grid, options)):
        return read_pairs(grid, options, name)
    if options.layout == "rectangular":
        if (wide := pivoted(grid, options, name)) is not None:
            return _table(wide, options, name)
        if grid.cells[0, 0] in _QIIME_CORNERS and not options.transpose:
            warn(
                f"{name}: the rows of an OTU table are taxa, and were read as the objects: for "
                f"the samples, give {option('transpose', True)}"
            )
    if not options.labels and not grid.sides:
        grid = labels_first(grid)
    find_sides = rectangular_sides if options.layout == "rectangular" else square_sides
    block = cut(grid, grid.sides or options.labels or find_sides(grid), options)
    return _block_table(block, options, name)


def matrix_table(frame: pd.DataFrame, options: Options, name: str) -> Table:
    """Read a matrix or data frame from a format that keeps labels and values apart."""
    if options.drop:
        frame = frame.loc[:, kept_columns(list(frame.columns), options)]
    numeric = (frame.dtypes == np.float64).all()
    listing = "numbered" in frame.attrs and frame.shape[1] <= 5
    if not numeric or listing or options.layout in PAIRS:
        grid = _frame_grid(frame, name)
        if options.layout in PAIRS or (options.layout is None and is_pair_list(grid, options)):
            return read_pairs(
                grid, options if frame.attrs else replace(options, labels="columns"), name
            )
        if options.layout == "rectangular" and (wide := pivoted(grid, options, name)) is not None:
            return _table(wide, options, name)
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
        raise SmacofError(
            f"{name!r} is {len(rows)} x {len(columns)}, not square: give "
            f"{option('layout', 'rectangular', 'pairs')}"
        )
    values: Floats = without_codes(frame.to_numpy(float, copy=True), options.na)
    everywhere = np.ones(values.shape, bool)
    places = [f"{name!r}, row {index + 1}" for index in range(len(rows))]
    return _block_table(Block(values, everywhere, everywhere, rows, columns, places), options, name)


def _block_table(block: Block, options: Options, name: str) -> Table:
    if options.layout == "rectangular":
        frame = to_rectangle(block)
        doubt_columns(frame, name)
    elif options.directed_table and options.layout is None:
        frame = _unmirrored(block)
    else:
        frame = to_square(block, options.layout)
    return _table(frame, options, name)


def _unmirrored(block: Block) -> pd.DataFrame:
    try:
        return to_square(block, "square")
    except SmacofError:
        to_square(block, None)  # any other fault is better named by this
    raise SmacofError(
        f"{block.places[0]}: this is a triangle, and data with a direction are not mirrored: give "
        f"the full table or, for a symmetric model, {option('layout', *TRIANGLES)}"
    )


def _table(frame: pd.DataFrame, options: Options, name: str) -> Table:
    if names_total(frame.index[-1]):
        role = "a column" if options.transpose else "an object"
        warn(f"{name}: the last row, {frame.index[-1]!r}, was read as {role}: remove any sums")
    return Table({name: frame.T if options.transpose else frame})


def _frame_grid(frame: pd.DataFrame, name: str) -> Grid:
    cells = np.zeros((len(frame) + 1, frame.shape[1]), TEXT)
    typed = np.zeros(cells.shape, bool)
    cells[0] = list(frame.columns)
    for index, (_, column) in enumerate(frame.items()):
        typed[1:, index] = column.dtype == np.float64
        cells[1:, index] = [
            "" if pd.isna(cell) else str(cell).removesuffix(".0" * isinstance(cell, float)).strip()
            for cell in column.tolist()
        ]
    return Grid.of(
        cells, lambda row, column: f"{name!r}, row {row}, column {column + 1}", typed=typed
    )
