"""Square tables and triangles."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError
from ...messages import ROWS_BY_COLUMNS, Message
from ..grid import extents
from ..labels import numbered, reconcile
from ..options import TRIANGLES, Options, listed, option
from .block import Block, check_complete, placed


def to_square(block: Block, options: Options) -> tuple[pd.DataFrame, str]:
    """The full table, with its columns in the rows' order, and the layout that it had."""
    if not options.directed_table or options.layout or options.half:
        return _square(block, options.layout, options)
    try:
        return _square(block, "square", options)
    except SmacofError:
        _square(block, None, options)  # any other fault is better named by this
    raise SmacofError(
        f"{block.places[0]}: this is a triangle, and data with a direction are not mirrored: give "
        "the full table or, for a symmetric model, ",
        option("layout", *TRIANGLES),
    )


def _square(block: Block, layout: str | None, options: Options) -> tuple[pd.DataFrame, str]:
    if block.rows is not None and block.columns is not None:
        block = _match_labels(block, block.rows, block.columns, layout)
    else:
        block = _match_positions(block, layout)
        if block.columns and layout is None:
            block = _ordered_by_zeros(block)
    labels = block.rows or block.columns or numbered(len(block.values))
    if len(labels) < 2:
        raise SmacofError(f"{block.places[0]}: the table has one object, and needs at least two")
    if options.half:
        block, layout = _one_half(block, options.half), "triangle"
    values, filled, diagonal = block.values, block.filled, bool(block.filled.diagonal().any())
    if triangle := _is_triangle(block, layout):
        lower_rows = np.tril(block.filled, -1).any()
        absent = ~(block.written | block.written.T)
        check_complete(block, np.tril(absent) if lower_rows else np.triu(absent), diagonal)
        if layout in TRIANGLES and (zeros := _zero_half(values)) is not None:
            values = np.where(zeros, np.nan, values)
        values, filled = np.where(np.isnan(values), values.T, values), filled | filled.T
    else:
        check_complete(block, ~block.written, diagonal)
    if options.blank is not None:
        values = np.where(filled | np.eye(len(labels), dtype=bool), values, options.blank)
    found = TRIANGLES[not diagonal] if triangle else "square"
    return pd.DataFrame(values, labels, labels, copy=False), found


def _one_half(block: Block, half: str) -> Block:
    kept = np.tri(len(block.values), dtype=bool)
    kept = kept if half == "lower" else kept.T
    values = np.where(kept, block.values, np.nan)
    if np.isnan(values[~np.eye(len(values), dtype=bool)]).all():
        other = option("half", "upper" if half == "lower" else "lower")
        raise SmacofError(f"{block.places[0]}: the {half} half has no values: give ", other)
    return replace(block, values=values, filled=block.filled & kept, written=block.written & kept)


def _is_left_packed(block: Block) -> bool:
    """Whether this is an upper triangle whose rows all start in the first column."""
    lengths = extents(block.filled)
    room = lengths.max() - np.arange(len(lengths))
    return bool(room[0] > 1 and (lengths <= room).all() and 2 * (lengths == room).sum() > len(room))


def _shifted_right(block: Block, offset: int, width: int) -> Block:
    """Move row i to the right by i + offset cells."""
    shape = len(block.values), width
    moved = np.full(shape, np.nan), np.zeros(shape, bool), np.zeros(shape, bool)
    for target, source in zip(moved, (block.values, block.filled, block.written), strict=True):
        for start, row in enumerate(source, offset):
            target[start - offset, start : start + len(row)] = row[: max(width - start, 0)]
    return Block(*moved, block.rows, block.columns, block.places)


def _match_labels(block: Block, rows: list[str], columns: list[str], layout: str | None) -> Block:
    rows, columns = reconcile(rows, columns)
    in_order = rows == columns[: len(rows)] or rows[1:] == columns[: len(rows) - 1]
    if in_order and len(rows) > 1 and _is_left_packed(block):
        block = _shifted_right(block, len(columns) - int(extents(block.filled).max()), len(columns))
    in_rows, in_columns = set(rows), set(columns)
    only_rows = [label for label in rows if label not in in_columns]
    only_columns = [label for label in columns if label not in in_rows]
    labels = rows
    if only_rows or only_columns:
        labels = _triangle_labels(block, rows, columns, layout)
    if not labels or (layout == "square" and (only_rows or only_columns)):
        raise _mismatch(block, rows, only_rows, only_columns)
    position = {label: index for index, label in enumerate(labels)}
    down, across = (np.array([position[label] for label in side]) for side in (rows, columns))
    block = placed(block, down, across, (len(labels), len(labels)))
    return replace(block, rows=labels, columns=columns)


def _triangle_labels(
    block: Block, rows: list[str], columns: list[str], layout: str | None
) -> list[str]:
    """The objects of a triangle that leaves out its empty row or column; else none."""
    given = ~np.isnan(block.values)
    lower, upper = not np.triu(given, 1).any(), not np.tril(given, -1).any()
    if rows[:-1] == columns[1:] and lower:  # as R prints a dist object
        return [columns[0], *rows]
    if rows[1:] == columns[:-1] and upper:
        return [*rows, columns[-1]]
    if (rows[:-1] == columns and not np.triu(given).any()) or (rows[1:] == columns and upper):
        return rows
    # The second is also what R's printed dist looks like when its last line is lost.
    if (rows == columns[:-1] and not np.tril(given).any()) or (
        rows == columns[1:] and lower and layout == "triangle-no-diagonal"
    ):
        return columns
    return []


def _mismatch(
    block: Block, rows: list[str], only_rows: list[str], only_columns: list[str]
) -> SmacofError:
    faults = [f"no column is labelled {listed(only_rows)}"] if only_rows else []
    faults += [f"no row is labelled {listed(only_columns)}"] if only_columns else []
    place = block.places[rows.index(only_rows[0]) if only_rows else -1]
    remedy = "make the labels agree" if only_rows else "the file may be cut short"
    if len(only_rows) == len(rows):
        remedy = Message(remedy, ", or pass over a title with ", option("skip"))
    if not only_rows and not np.triu(block.filled, 1).any():
        remedy = Message(remedy, "; if it is whole, give ", option("layout", TRIANGLES[1]))
    return SmacofError(f"{place}: {' and '.join(faults)}: ", remedy, "; ", ROWS_BY_COLUMNS)


def _match_positions(block: Block, layout: str | None) -> Block:
    height, width = len(block.values), int(extents(block.filled).max())
    labels = block.rows or block.columns
    packed = height > 1 and _is_left_packed(block)
    if packed:
        bare_last_row = height == width + 1
        block = _shifted_right(block, bare_last_row, width + bare_last_row)
        width += bare_last_row
    lower, upper = not np.triu(block.filled, 1).any(), not np.tril(block.filled, -1).any()
    size = height if lower else width
    down = across = 0
    if (lower or upper) and layout != "square":
        if upper and not lower and height != width and block.filled.diagonal().any():
            raise _not_square(block, height, width)
        if block.filled.diagonal().any() and not _has_diagonal(block, size, labels, layout):
            size += 1
            down, across = (1, 0) if lower else (0, 1)
        if height > size or height < size - 1:
            raise _not_square(block, height, width)
    elif height != width:
        raise _not_square(block, height, width)
    if labels and len(labels) != size:
        raise SmacofError(
            f"{block.places[-1]}: the values are those of {size} objects, but there are "
            f"{len(labels)} labels: the file may be cut short, or lack a label; ",
            ROWS_BY_COLUMNS,
        )
    return placed(block, np.arange(height) + down, np.arange(size - across) + across, (size, size))


def _ordered_by_zeros(block: Block) -> Block:
    """Under a header in another order than the unlabelled rows, each row's zero names it."""
    zeros = block.values == 0
    if zeros.diagonal().all() or not ((zeros.sum(0) == 1) & (zeros.sum(1) == 1)).all():
        return block
    order = zeros.argmax(axis=1)
    if not np.allclose(block.values[:, order], block.values[:, order].T, equal_nan=True):
        return block
    return placed(block, order, np.arange(len(order)), (len(order), len(order)))


def _not_square(block: Block, height: int, width: int) -> SmacofError:
    lengths = extents(block.written[:, :width])
    usual = np.bincount(lengths).argmax()
    if usual < width and 2 * np.count_nonzero(lengths == usual) > height:
        row = int((lengths != usual).argmax())
        return SmacofError(
            f"{block.places[row]}: this row has {lengths[row]} values, and most have {usual}: "
            "correct it"
        )
    return SmacofError(
        f"{block.places[0]} to {block.places[-1]}: {height} rows of up to {width} values are "
        f"neither a square nor a triangle. The file may be cut short; ",
        ROWS_BY_COLUMNS,
        ", for a list of pairs ",
        option("layout", "pairs"),
        ", and for numeric labels ",
        option("labels"),
    )


def _has_diagonal(block: Block, size: int, labels: list[str] | None, layout: str | None) -> bool:
    """Whether the long edge of a triangle compares each object with itself."""
    if layout in TRIANGLES:
        return layout == "triangle"
    edge = np.diag(block.values)
    inner = block.values[np.eye(len(block.values), block.values.shape[1]) == 0]
    inner = inner[~np.isnan(inner)]
    if np.isnan(edge).all() or (edge[~np.isnan(edge)] == 0).all():
        return True
    peak = (edge == edge[0]).all() and inner.size > 1 and inner.max() <= edge[0] > inner.min()
    if peak and (labels or inner.max() < edge[0] or edge[0] in (1, 100)):
        return True
    if labels and len(labels) != size:
        return False
    if not labels and not _could_be_diagonal(block.values[:size, :size], edge):
        return False
    shown = ", ".join(f"{value:g}" for value in edge[:4]) + ", ..." * (len(edge) > 4)
    said = f"{block.places[0]}: the triangle's long edge ({shown}) may or may not be its diagonal: "
    raise SmacofError(said, "give ", option("layout", *TRIANGLES))


def _could_be_diagonal(half: Floats, edge: Floats) -> bool:
    """Whether an edge is like the diagonal of mistyped distances, confusions or covariances."""
    if len(edge) < 2 or half.shape[0] != half.shape[1]:
        return False
    if 2 * np.count_nonzero(np.abs(edge) < 1e-6 * np.nanmax(np.abs(half))) >= len(edge):
        return True
    with np.errstate(invalid="ignore", over="ignore"):
        return not (half**2 > np.outer(edge, edge)).any() or bool((edge == edge[0]).all())


def _zero_half(values: Floats) -> np.ndarray | None:
    """The half that holds only zeros while the other does not, as numpy.tril leaves it."""
    upper = np.triu(np.ones(values.shape, bool), 1)
    for half in (upper, upper.T):
        start = values[:40, :40][half[:40, :40]]
        if (start == 0).all() and (values[half] == 0).all() and np.nan_to_num(values.T[half]).any():
            return half
    return None


def _is_triangle(block: Block, layout: str | None) -> bool:
    """Whether one half only repeats the other. Scattered blanks may be one-way data."""
    if layout == "square" or (layout is None and min(block.values[[0, 1], [1, 0]] > 0)):
        return False
    given = ~np.isnan(block.values)
    twice = np.triu(given & given.T, 1)
    if not twice.any():
        return layout in TRIANGLES or _has_blank_half(block, given)
    zero_half = _zero_half(block.values) is not None
    if layout in TRIANGLES and not zero_half:
        row, column = np.argwhere(twice)[0]
        said = f"{block.places[row]}: objects {row + 1} and {column + 1} have a value in both "
        raise SmacofError(said, "halves, so this is no triangle: give ", option("layout", "square"))
    if zero_half and layout is None:
        raise SmacofError(
            f"{block.places[0]}: one half of the table is all zeros. If they only fill the "
            f"space, give ",
            option("layout", "triangle"),
            "; if they are data, ",
            option("layout", "square"),
        )
    return zero_half


def _has_blank_half(block: Block, given: np.ndarray) -> bool:
    """In the rows' order or, as sorting the rows of a triangle leaves it, in the columns'."""
    tables = [given]
    if block.rows and block.columns and set(block.rows) == set(block.columns):
        order = pd.Index(block.rows).get_indexer(pd.Index(block.columns))
        tables.append(given[np.ix_(order, order)])
    return any(not np.triu(half, 1).any() for table in tables for half in (table, table.T))
