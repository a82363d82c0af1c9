"""A network in a file: a list of edges, or an adjacency table."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd

from ...data.networks.edge_lists import listed_edges
from ...data.networks.headings import names_nodes
from ...data.pair_lists.columns import SAMPLE
from ...data.pair_lists.pair_list import PairList
from ...data.pairs import is_plainly_square
from ...data.readings import amended
from ...data.table import Table
from ...errors import SmacofError
from ...messages import ROWS_BY_COLUMNS, Message
from ..bulk import NeedsFullRead
from ..floats import rough_floats
from ..grid import Grid
from ..labels import is_automatic, overlap
from ..options import PAIRS, Options, listed, option
from ..spelling import is_number
from .columns import FileColumns, split_header
from .finding_labels import without_old_indexes
from .headings import without_dropped
from .trimming import tight, trim_text

Read = tuple[Table | PairList, list[str]]
_WIDEST_LIST_OF_NUMBERS = 5
_COMMENT = re.compile(r"[%#]")
_LINKED, _UNLINKED = ("true", "yes", "x"), ("false", "no", "")


def read_network(
    cells: Grid | pd.DataFrame,
    options: Options,
    name: str,
    read_table: Callable[[Grid | pd.DataFrame, Options, str], Read],
) -> Read:
    """The edges as a list, or the table that ``read_table`` makes of them."""
    for unused in filter(
        options.says, ("subject_column", "average_repeats", "pair_order", "blank")
    ):
        raise SmacofError(option(unused), " does not apply to a network: drop it")
    if isinstance(cells, Grid):
        cells = _with_marks_as_numbers(cells)
    if isinstance(cells, pd.DataFrame):
        numbers = (cells.dtypes == np.float64).all()
        tall = cells.shape[1] <= _WIDEST_LIST_OF_NUMBERS and len(cells) != cells.shape[1]
        if options.layout in PAIRS or (not options.layout and (tall or not numbers)):
            return _read_frame(cells, options, name)
    elif not cells.label_sides and _lists_edges(
        _body(grid := replace(cells, na=options.na)), options
    ):
        with suppress(NeedsFullRead):
            return _read_list(grid, options, name)
        return _read_list(replace(grid.whole(), na=options.na), options, name)
    try:
        return read_table(cells, options, name)
    except SmacofError as error:
        if options.layout:
            raise
        # Edges that all point one way leave a half of zeros, which needs no question here.
        with suppress(SmacofError):
            return read_table(cells, replace(options, layout="square"), name)
        # The reader of tables ends with advice on feature rows, which does not apply here.
        cause = Message(*takewhile(lambda part: part != ROWS_BY_COLUMNS, error.message.parts))
        raise SmacofError(
            cause if cause.endswith(" ") else Message(cause, "; "),
            "if the lines are edges, give ",
            option("layout", "pairs"),
            ", and for a table of one kind of node by another ",
            option("layout", "rectangular"),
        ) from None


def _with_marks_as_numbers(grid: Grid) -> Grid:
    """An adjacency table may hold TRUE and FALSE, or an x for each edge."""
    inside = np.strings.lower(grid.cells[1:50, 1:50])
    if grid.shape[1] < 4 or not (inside != "").any():
        return grid
    if not set(inside.ravel().tolist()) <= {*_LINKED, *_UNLINKED}:
        return grid
    grid = grid.whole()
    cells, words = grid.cells.copy(), np.strings.lower(grid.cells)
    for number, marks in ("1", _LINKED), ("0", _UNLINKED[:-1]):
        marked = np.any([words == mark for mark in marks], axis=0)
        # A node may be called X, so the first row and column change only if they hold no names.
        top, left = (
            set(side.tolist()) <= {*_LINKED, *_UNLINKED} for side in (words[0], words[:, 0])
        )
        marked[0] &= top
        marked[:, 0] &= left
        cells[marked] = number
    return replace(grid, cells=cells)


def _read_frame(frame: pd.DataFrame, options: Options, name: str) -> Read:
    """R's and NumPy's files name their columns, if only by number."""
    grid = replace(Grid.of_frame(frame, name), na=options.na)
    if is_automatic(list(frame.columns)):
        return _read_list(grid.part(slice(1, None)), replace(options, labels="none"), name)
    return _read_list(grid, replace(options, labels="columns"), name)


def _body(whole: Grid) -> Grid:
    """Without the comments and titles above the rows, and the notes below them."""
    grid, whole = trim_text(whole), tight(whole)
    # A lone node beside the rows is no title or note, but an edge that has lost its other end.
    nodes = set(grid.cells[:20_000, :2].ravel().tolist())
    for row in np.flatnonzero(np.isin(whole.rows, grid.rows[[0, -1]] + [-1, 1])).tolist():
        if len(lone := whole.entries(row)) == 1 and (lone[0] in nodes or is_number(lone[0])):
            grid = whole.part((whole.rows == whole.rows[row]) | np.isin(whole.rows, grid.rows))
    counts = grid.filled.sum(axis=1)
    top = 0
    while top < len(counts) - 1:
        entries = grid.entries(top)
        commented = _COMMENT.match(entries[0]) and not _COMMENT.match(grid.cells[-1, 0])
        header = len(entries) == counts[top + 1] and not _COMMENT.match(grid.cells[top + 1, 0])
        prose = grid.sep == " " and counts[top] > counts[top + 1 :].max() + 1
        title = len(entries) < 2 and not (entries[0] in nodes or is_number(entries[0]))
        if not (title or prose or (commented and (grid.sep == " " or not header))):
            break
        top += 1
    return tight(grid.part(slice(top, None)))


def _lists_edges(grid: Grid, options: Options) -> bool:
    if options.layout or options.names_a_list:
        return options.layout in PAIRS or options.names_a_list
    if options.labels in ("both", "rows") or options.label_column or options.half:
        return False
    height, width = grid.shape
    top, columns = grid.entries(0), grid.cells[1:SAMPLE, :20].T.tolist()
    if sum(map(names_nodes, top)) == 2 and overlap(top, columns[0]) < 2:
        return True
    wordy = sum(grid.wordy(column) for column in columns)
    # Cytoscape's SIF names the kind of each tie between its nodes, which may be numbers.
    if width <= 2 or wordy > 1 or (width == 3 and grid.wordy(columns[1])):
        return True
    if wordy or width > _WIDEST_LIST_OF_NUMBERS or not grid.written[:, 1].all():
        return False
    if abs(height - width) > 1 or grid.bulk:
        return True
    values = rough_floats(grid)
    if any(map(is_plainly_square, (values, values[1:], values[:, 1:], values[1:, 1:]))):
        return False
    if not grid.filled[0, 0] or np.isin(values[1:], (0, 1)).all():
        return False
    raise SmacofError(
        f"{grid.place(0)}: this could be an adjacency table or a list of edges: give ",
        option("layout", "square", "pairs"),
    )


def _read_list(whole: Grid, options: Options, name: str) -> Read:
    grid = _body(whole)
    above = range(np.searchsorted(whole.rows, grid.rows[0]))
    titles = [" ".join(whole.entries(row)) for row in above]
    if whole.bulk and whole.sep == " " and any(titles):
        raise NeedsFullRead
    options = replace(options, labels=options.labels or _label_sides(grid, options))
    grid, dropped = without_dropped(grid, options)
    grid, numbers = without_old_indexes(grid, options)
    columns = FileColumns(grid, options, name)
    pair, value, weight, _ = columns.named_roles()
    if value is not None and weight is not None:
        raise SmacofError("an edge has one weight: drop ", option("weight_column"))
    edges = listed_edges(columns, pair, weight if value is None else value, not options.unweighted)
    reading = edges.readings[0]
    columns.body.require_cells([columns.names.index(k) for k in (*reading.labels, *reading.values)])
    return amended(edges, left_out=(*dropped, *numbers, *reading.left_out)), titles


def _label_sides(grid: Grid, options: Options) -> str:
    """Whether the first row is a header. Without a number in it, it could also be an edge."""
    top, below = grid.entries(0), grid.cells[1:20_000]
    named = any(grid.is_word(cell) and cell in options.named_columns for cell in top)
    if named or (not grid.filled[0, 0] and len(top) > 1):
        return "columns"
    again = set(top[:2]) & set(below.ravel().tolist())
    # pandas heads unnamed columns by their numbers.
    if top == ["0", "1", "2"] and grid.sep == ",":
        raise _header_or_edge(grid, "an edge of weight 2")
    if top == ["0", "1"] and not any(map(is_number, below[:SAMPLE].ravel().tolist())):
        return "columns"
    _ask_if_sizes(grid)
    if any(map(is_number, top)) or len(top) < 2:
        return "none"
    if len(top) > 2 and len(below) and any(map(is_number, grid.entries(1))):
        return "columns" if split_header(grid, options)[0] else "none"
    if again:
        return "none"
    if sum(map(names_nodes, top)) == 2 or not grid.wordy(below[:SAMPLE, :2].ravel().tolist()):
        return "columns"
    shapes = {re.sub(r"\d+", "0", cell) for cell in below[:SAMPLE].ravel().tolist()}
    if all(re.sub(r"\d+", "0", cell) in shapes for cell in top):
        return "none"
    raise _header_or_edge(grid, "an edge that no other touches")


def _ask_if_sizes(grid: Grid) -> None:
    """Many programs start with the numbers of nodes and of edges, which look like one more edge."""
    top, edges = grid.entries(0), grid.cells[1:, :2]
    if len(edges) < 5 or top[-1] != str(len(edges)) or len(top) < 2:
        return
    if set(top[:-1]) == {str(len(set(edges.ravel().tolist())))}:
        raise SmacofError(
            f"{grid.place(0)}: {listed(top)} could count the nodes and edges, or be an edge: give ",
            option("skip", int(grid.rows[0]) + 1),
            " if they are counts, or ",
            option("labels", "none"),
        )


def _header_or_edge(grid: Grid, edge: str) -> SmacofError:
    return SmacofError(
        f"{grid.place(0)}: {listed(grid.entries(0))} could be headings, or {edge}: give ",
        option("labels", "columns"),
        " for headings, or ",
        option("labels", "none"),
    )
