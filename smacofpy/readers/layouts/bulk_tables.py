"""The values of a large square or rectangular table, straight from the compiled parser."""

import numpy as np

from ...errors import SmacofError
from ..bulk import NeedsFullRead
from ..floats import decimal_mark, rough_floats, to_floats, without_codes
from ..grid import Grid, extents
from ..labels import distinct, numbers_like_labels, overlap
from ..options import Options
from ..spelling import MISSING
from .block import Block
from .finding_labels import rectangular_label_sides


def likely_label_sides(grid: Grid, options: Options) -> str:
    """Where the labels are, as far as the first lines tell. `bulk_block` checks it."""
    header, first = grid.entries(0), grid.cells[1:, 0].tolist()
    if options.layout != "rectangular":
        # A symmetric table's first row repeats its first column too, but after a zero.
        heads = grid.is_word(header[0]) or (header[0] in first and header[0].isdecimal())
        matched = heads and distinct(header) and overlap(header, first) == len(first)
        if matched or not grid.filled[0, 0]:
            return "both"
        top, left = grid.wordy(header[1:]), grid.wordy(first)
        corner = rough_floats(grid.part(slice(1, 4), slice(1, 40)))
        if not top and not left and numbers_like_labels(first, corner):
            raise NeedsFullRead  # they may be labels, under a 0 in the corner
        return ("both" if left else "columns") if top else ("rows" if left else "none")
    try:
        return rectangular_label_sides(grid)
    except SmacofError as error:
        raise NeedsFullRead from error


def bulk_block(grid: Grid, sides: str, options: Options) -> Block:
    """What `split_labels` would make of all the lines."""
    top, left = int(sides in ("both", "columns")), int(sides in ("both", "rows"))
    bulk, body = grid.bulk, grid.part(slice(top, None), slice(left, None))
    if bulk is None or not body.filled.any() or options.blank is not None:
        raise NeedsFullRead
    side, wanted = int(grid.columns[0]), body.columns.tolist()
    # A triangle's later lines fill more columns than its first ones.
    onwards = not options.drop and (np.diff(grid.columns) == 1).all()
    try:
        mark, settled = decimal_mark(body, options.decimal)
        start = to_floats(body.part(slice(3)), mark)
    except SmacofError as error:
        raise NeedsFullRead from error
    lines, rows, values, written = bulk.rows(
        int(body.rows[0]),
        side if left else None,
        wanted[0] if onwards else wanted,
        mark,
        [*MISSING, *grid.na, ""],
    )
    filled = ~np.isnan(without_codes(values, grid.na, mark))
    # A trailing separator makes no column.
    count = max(int(extents(filled).max()), body.shape[1])
    if (
        not np.array_equal(values[: len(start), : start.shape[1]], start, equal_nan=True)
        or not filled[1:-1].any(axis=1).all()
        or not (settled or (values == np.floor(values))[filled].all())
        or not distinct(rows)
        or rows[:3] != grid.cells[top : top + 3, 0].tolist() * left
    ):
        raise NeedsFullRead
    columns = _header(grid, left, count) if top else None
    places = [f"line {number}, column {side + 1}" for number in lines]
    cut = values[:, :count], filled[:, :count], written[:, :count]
    block = Block(*cut, rows or None, columns, places)
    if not (filled[-1].any() if options.layout == "rectangular" else _looks_square(block)):
        raise NeedsFullRead
    return block


def _header(grid: Grid, left: int, count: int) -> list[str]:
    cells = grid.cells[0, : grid.extents[0]].tolist()
    short = grid.filled[0, 0] and len(cells) == count  # as R's write.table has it
    columns = cells[int(left and not short) :]
    if not distinct(columns) or len(columns) < count:
        raise NeedsFullRead
    return columns


def _looks_square(block: Block) -> bool:
    """Whether labels on both sides agree, or else the diagonal is all 0 or all 1."""
    if block.rows and block.columns:
        return overlap(block.columns, block.rows) == max(len(block.rows), len(block.columns))
    height, width = block.values.shape
    diagonal, corner = block.values.diagonal(), block.values[:40, :40]
    mirrored = np.array_equal(corner, corner.T, equal_nan=True)
    return height == width and bool(not diagonal.any() or (mirrored and (diagonal == 1).all()))
