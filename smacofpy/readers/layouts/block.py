"""A table's values, parted from its labels."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats
from ...errors import SmacofError
from ..floats import to_floats
from ..grid import Grid, Mask
from ..labels import check_distinct, distinct, overlap
from ..options import Options, option
from ..spelling import is_number
from .headings import dropping, refuse_text_columns


@dataclass(frozen=True, eq=False)
class Block:
    """The values of a table as they stand, and its labels where it has them."""

    values: Floats
    filled: Mask
    written: Mask
    rows: list[str] | None
    columns: list[str] | None
    places: list[str]  # where each row starts


def split_labels(grid: Grid, sides: str, options: Options) -> Block:
    """Split a grid into labels and values."""
    top, left = int(sides in ("both", "columns")), int(sides in ("both", "rows"))
    body = grid.part(slice(top, None), slice(left, None))
    if not body.filled.any():
        raise SmacofError(
            f"holds no numbers, from {grid.place(0)} on: if the cells are not split rightly, give ",
            option("sep"),
        )
    rows = columns = None
    if left:
        rows = grid.cells[top:, 0].tolist()
        _refuse_unlabelled_rows(grid, rows, top)
        # Groups may stand before the labels, as sites do before their samples.
        grouped = top and grid.filled[0].all() and not options.label_column and not distinct(rows)
        if grouped and any(grid.wordy(c) and distinct(c) for c in grid.cells[1:, 1:9].T.tolist()):
            refuse_text_columns(grid.part(slice(1, None)), grid.entries(0), options, False)
        if grouped and options.layout == "rectangular":
            _refuse_long_table(grid)
        check_distinct(rows, lambda index: grid.place(top + index), "row")
    if top:
        start = int(left and not lacks_corner(grid, options))
        columns = grid.cells[0, start : grid.extents[0]].tolist()
        check_distinct(columns, lambda index: grid.place(0, start + index), "column")
    try:
        values = to_floats(body, options.decimal)
    except SmacofError:
        refuse_text_columns(body, columns or [], options, bool(left))
        raise
    if columns is not None and body.extents.max() > len(columns):
        row = int((body.extents > len(columns)).argmax())
        raise SmacofError(
            f"{body.place(row, body.extents[row] - 1)}: this row has {body.extents[row]} values, "
            f"but the header at {grid.place(0)} names {len(columns)} columns: correct one of "
            f"them or, if that is no header, give ",
            option("skip"),
            " or ",
            option("labels"),
        )
    places = [grid.place(row) for row in range(top, len(grid.cells))]
    return Block(values, body.filled, body.written, rows, columns, places)


def _refuse_long_table(grid: Grid) -> None:
    pairs = grid.cells[1:, :2].tolist()
    if grid.wordy(grid.cells[1:, 1].tolist()) and len(set(map(tuple, pairs))) == len(pairs):
        names = grid.cells[0, :2].tolist()
        raise SmacofError(
            f"{grid.place(0)}: the labels under {names[0]!r} repeat: give each row its own or, if "
            f"this is a long table with a line for each {names[0]!r} and {names[1]!r}, give ",
            option("label_column", names),
        )


def _refuse_unlabelled_rows(grid: Grid, rows: list[str], top: int) -> None:
    if top and not any(rows):
        column = grid.cells[0, 0] or int(grid.columns[0]) + 1
        raise SmacofError(
            f"{grid.place(top)} to {grid.place(len(grid.cells) - 1)}: the row labels are all "
            "blank: fill them in or, if the rows need none, give ",
            dropping([column]),
        )
    if top and not rows[0] and all(rows[1:]) and not any(map(is_number, grid.entries(top))):
        raise SmacofError(
            f"{grid.place(top)}: this row has no label and no numbers, like a row of units or a "
            "second header: remove it"
        )


def lacks_corner(grid: Grid, options: Options) -> bool:
    """Whether the header starts with the first column's label, as R's write.table has it."""
    if not grid.filled[0, 0]:
        return False
    if options.layout == "rectangular":
        return not grid.written[0, -1]
    header, first = grid.entries(0), grid.cells[1:, 0].tolist()
    return grid.extents[0] < grid.shape[1] or overlap(header, first) == len(header)


def placed(block: Block, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> Block:
    """Move row i to rows[i] and column j to columns[j], in a table of the given shape."""
    same = np.array_equal(rows, range(shape[0])) and np.array_equal(columns, range(shape[1]))
    if same and block.values.shape == shape:
        return block
    width = min(len(columns), block.values.shape[1])
    target = np.ix_(rows, columns[:width])
    values, filled, written = np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape, bool)
    values[target], filled[target] = block.values[:, :width], block.filled[:, :width]
    written[target] = block.written[:, :width]
    places = [block.places[0]] * shape[0]
    for row, place in zip(rows, block.places, strict=True):
        places[row] = place
    return replace(block, values=values, filled=filled, written=written, places=places)


def check_complete(block: Block, absent: np.ndarray, diagonal: bool) -> None:
    """Refuse a line that ends early: its values may have slid into the wrong columns."""
    if not diagonal:
        np.fill_diagonal(absent, False)
    if absent.any():
        row = int(absent.any(axis=1).argmax())
        count = int(absent[row].sum())
        raise SmacofError(
            f"{block.places[row]}: this row is {count} value{'s' * (count > 1)} short, or another "
            "is too long. The file may be cut short; write NA where a value is missing"
        )
