"""A loss's pairs, cut into rectangles that fit the cache."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..data.pairs import row_starts
from ..fitting.form import Form, Sheet

# Smaller tiles spend their time in Python, and larger ones outside the cache.
_TILE_PAIRS = 80_000


class Tile(NamedTuple):
    """The pairs of a few rows with a range of columns, as rectangles. Other cells weigh 0."""

    number: int
    rows: slice
    columns: slice
    sheet: Sheet


def tiles(form: Form) -> Iterator[Tile]:
    cut = _table_tiles if form.directed else _triangle_tiles
    for number, sheet in enumerate(form.sheets):
        for rows, columns, part in cut(sheet, len(form.points)):
            yield Tile(number, rows, columns, part)


def _table_tiles(sheet: Sheet, n: int) -> Iterator[tuple[slice, slice, Sheet]]:
    height, width = sheet.dhat.shape
    step = max(1, _TILE_PAIRS // width)
    for first in range(0, height, step):
        rows = slice(first, min(first + step, height))
        dhat = sheet.dhat[rows]
        weights = np.ones(dhat.shape) if sheet.weights is None else sheet.weights[rows]
        yield rows, slice(n - width, n), Sheet(dhat, weights, sheet.transform)


def _triangle_tiles(sheet: Sheet, n: int) -> Iterator[tuple[slice, slice, Sheet]]:
    starts, first = row_starts(n), 0
    weights = np.broadcast_to(1.0, sheet.dhat.shape) if sheet.weights is None else sheet.weights
    while first < n - 1:
        last = min(n - 1, first + max(1, _TILE_PAIRS // (n - first - 1)))
        edges = starts[first : last + 1].tolist()
        dhat, own, offsets, logs = (
            _unpacked(values, edges) for values in (sheet.dhat, weights, sheet.offsets, sheet.logs)
        )
        part = Sheet(dhat, own, sheet.transform, offsets, logs)
        yield slice(first, last), slice(first + 1, n), part
        first = last


def _unpacked(values: Any, edges: list[int]) -> Any:
    """The rows of a condensed vector between these positions, with zeros below the diagonal."""
    if not np.ndim(values):
        return values
    rectangle = np.empty((len(edges) - 1, edges[1] - edges[0]))
    rectangle[:, : len(rectangle)] = 0.0
    for row, (start, stop) in enumerate(pairwise(edges)):
        rectangle[row, row:] = values[start:stop]
    return rectangle
