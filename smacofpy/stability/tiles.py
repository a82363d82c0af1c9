"""A loss's pairs, cut into rectangles that fit the cache."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..data.pairs import row_starts
from ..fitting.loss import LossForm, Term

# Smaller tiles spend their time in Python, and larger ones outside the cache.
_TILE_PAIRS = 80_000


class Tile(NamedTuple):
    """The pairs of a few rows with a range of columns, as rectangles. Other cells weigh 0."""

    number: int
    rows: slice
    columns: slice
    term: Term


def tiles(form: LossForm) -> Iterator[Tile]:
    cut = _table_tiles if form.directed else _triangle_tiles
    for number, term in enumerate(form.terms):
        for rows, columns, part in cut(term, len(form.points)):
            yield Tile(number, rows, columns, part)


def _table_tiles(term: Term, n: int) -> Iterator[tuple[slice, slice, Term]]:
    height, width = term.dhat.shape
    step = max(1, _TILE_PAIRS // width)
    for first in range(0, height, step):
        rows = slice(first, min(first + step, height))
        dhat = term.dhat[rows]
        weights = np.ones(dhat.shape) if term.weights is None else term.weights[rows]
        yield rows, slice(n - width, n), Term(dhat, weights, term.transform)


def _triangle_tiles(term: Term, n: int) -> Iterator[tuple[slice, slice, Term]]:
    starts, first = row_starts(n), 0
    weights = np.broadcast_to(1.0, term.dhat.shape) if term.weights is None else term.weights
    while first < n - 1:
        last = min(n - 1, first + max(1, _TILE_PAIRS // (n - first - 1)))
        edges = starts[first : last + 1].tolist()
        dhat, own, offsets, logs = (
            _as_rectangle(values, edges) for values in (term.dhat, weights, term.offsets, term.logs)
        )
        part = Term(dhat, own, term.transform, offsets, logs)
        yield slice(first, last), slice(first + 1, n), part
        first = last


def _as_rectangle(values: Any, edges: list[int]) -> Any:
    """The rows of a condensed vector between these positions, with zeros below the diagonal."""
    if not np.ndim(values):
        return values
    rectangle = np.empty((len(edges) - 1, edges[1] - edges[0]))
    rectangle[:, : len(rectangle)] = 0.0
    for row, (start, stop) in enumerate(pairwise(edges)):
        rectangle[row, row:] = values[start:stop]
    return rectangle
