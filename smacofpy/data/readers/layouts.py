"""From a grid, or a matrix whose labels are known, to a Table."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError, warn
from ..table import Table
from .grid import TEXT, Grid
from .labels import check_distinct, is_sequence
from .margins import trim
from .options import PAIRS, Options, option
from .pairs import is_pair_list, read_pairs
from .sides import Block, cut, labels_first, rectangular_sides, square_sides
from .square import to_rectangle, to_square
from .values import to_floats, without_codes


def grid_table(grid: Grid, options: Options, name: str) -> Table:
    """Find the layout of a grid, and read it."""
    grid = trim(replace(grid, na=options.na))
    if options.layout in PAIRS or (options.layout is None and is_pair_list(grid, options)):
        return read_pairs(grid, options, name)
    if not options.labels and not grid.sides:
        grid = labels_first(grid)
    find_sides = rectangular_sides if options.layout == "rectangular" else square_sides
    block = cut(grid, grid.sides or options.labels or find_sides(grid), options)
    return _block_table(block, options, name)


def matrix_table(frame: pd.DataFrame, options: Options, name: str) -> Table:
    """Read a matrix or data frame from a format that keeps labels and values apart."""
    numeric = (frame.dtypes == np.float64).all()
    listing = "numbered" in frame.attrs and frame.shape[1] <= 5
    if not numeric or listing or options.layout in PAIRS:
        grid = _frame_grid(frame, name)
        if options.layout in PAIRS or (options.layout is None and is_pair_list(grid, options)):
            return read_pairs(
                grid, options if frame.attrs else replace(options, labels="columns"), name
            )
        if frame.attrs.get("numbered") and frame.dtypes.iloc[0] != np.float64:
            return _block_table(cut(grid, "both", options), options, name)
        frame = pd.DataFrame(to_floats(grid.part(slice(1, None)), "."), frame.index, frame.columns)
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
    frame = (
        to_rectangle(block) if options.layout == "rectangular" else to_square(block, options.layout)
    )
    if frame.index[-1].casefold().rstrip("s:") in ("total", "grand total", "sum"):
        warn(f"{name}: the last row, {frame.index[-1]!r}, was read as an object: remove any sums")
    return Table({name: frame})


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
