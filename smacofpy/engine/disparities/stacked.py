"""The step of `mds` for many small fits at once, in NumPy: the twin of `evaluate_into`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from ..stress.dense_numpy import pull
from .sorted_pairs import INTERVAL, PRIMARY, RATIO, TERTIARY, SortedTable

# One isotonic regression serves all rows, each 4 times as large as the last. More would overflow.
MOST_ROWS = 128


class _Arrays(NamedTuple):
    """Of one table, or with a row for each fit."""

    first: Integers
    second: Integers
    places: Integers
    """(n, n): the position of each pair, or N where there is none."""
    blocks: Integers
    """The number of each pair's block of ties."""
    delta: Floats
    weights: Floats
    inverse: Floats


def _arrays(table: SortedTable) -> _Arrays:
    pairs, weights, ties, segments = table.sorted_pairs
    (first, second), count = np.divmod(pairs.astype(np.intp), 1 << 16), len(pairs)
    places = np.full((table.n, table.n), count)
    places[first, second] = places[second, first] = np.arange(count)
    starts, stops = np.concatenate([ties, segments[segments[:, 2] < 0, :2]]).T
    follows_a_tie = np.zeros(count + 1, np.intp)
    follows_a_tie[starts + 1], follows_a_tie[stops] = 1, -1
    blocks = np.cumsum(1 - follows_a_tie[:-1].cumsum()) - 1
    return _Arrays(first, second, places, blocks, table.delta, weights, table.inverse)


class Stack:
    """One table for each fit, all with the same rule and the same numbers of objects and pairs.

    Parameters are rows of length ndim n, with all of one dimension together. An iterate is
    (fits, 3, ndim n): the parameters, the gradient and the update.
    """

    _rows: _Arrays

    def __init__(self, tables: Sequence[SortedTable]) -> None:
        self._rule, self._n, self.total = tables[0].rule, tables[0].n, tables[0].total
        distinct = {id(table): table for table in tables}
        self._which = np.array([list(distinct).index(id(table)) for table in tables])
        self._tables = _Arrays(*map(np.array, zip(*map(_arrays, distinct.values()), strict=True)))
        self._weighted = self._tables.weights.size > 0
        same = (np.diff(self._tables.blocks) == 0).any(axis=0)
        self._tied = np.flatnonzero(np.r_[same, False] | np.r_[False, same])
        self._lay_out()

    def keep(self, going: Any) -> None:
        self._which = self._which[going]
        if len(self._tables.delta) > 1:
            self._lay_out()
        else:
            self._rows = _Arrays._make(array[: len(self._which)] for array in self._rows)

    def _lay_out(self) -> None:
        """Give each fit its table, with positions that count from the first fit's."""
        self._rows = rows = _Arrays._make(array[self._which] for array in self._tables)
        numbers, count = np.arange(len(self._which))[:, None], rows.delta.shape[1]
        rows.first[:] += numbers * self._n
        rows.second[:] += numbers * self._n
        rows.places[:] += numbers[:, None] * (count + 1)
        self._offsets, self._levels = numbers * count, 4.0**numbers
        self._tie_keys = 2.0 * rows.blocks[:, self._tied]

    def start(self, parameters: Floats, fresh: Any) -> tuple[Floats, Floats]:
        """A fresh start is scaled to the untransformed data, and takes its first step from them."""
        distances = self._distances(parameters)
        cross, squares = (self._product(distances, x) for x in (self._rows.delta, distances))
        scale = np.divide(cross, squares, out=np.ones_like(cross), where=fresh & (cross > 0))
        distances *= scale[:, None]
        fitted = self._rows.delta
        if not fresh.all():
            fitted = np.where(fresh[:, None], fitted, self._fitted(distances))
        return self._step(scale[:, None] * parameters, distances, fitted)

    def evaluate(self, parameters: Floats) -> tuple[Floats, Floats]:
        """The iterates, and their losses."""
        distances = self._distances(parameters)
        return self._step(parameters, distances, self._fitted(distances))

    def _distances(self, parameters: Floats) -> Floats:
        by_dimension = parameters.reshape(len(parameters), -1, self._n).swapaxes(0, 1)
        columns = by_dimension.reshape(len(by_dimension), -1)
        gaps = columns.take(self._rows.first, axis=1, mode="wrap")
        gaps -= columns.take(self._rows.second, axis=1, mode="wrap")
        gaps *= gaps
        for further in gaps[1:]:
            gaps[0] += further
        return np.sqrt(gaps[0])

    def _product(self, x: Floats, y: Floats) -> Floats:
        return np.vecdot(x, self._rows.weights * y if self._weighted else y)

    def _step(self, parameters: Floats, distances: Floats, fitted: Floats) -> tuple[Floats, Floats]:
        (count, pairs), rows = distances.shape, self._rows
        squares = self._product(fitted, fitted)
        # If every distance is zero, all disparities fit equally badly.
        scale = np.sqrt(self.total / np.where(squares > 0, squares, np.inf))
        residuals = distances - scale[:, None] * fitted
        losses = np.where(squares == 0, self.total, self._product(residuals, residuals))
        pulls = np.zeros((count, pairs + 1))
        pulls[:, :-1] = pull(residuals, distances)
        if self._weighted:
            pulls[:, :-1] *= rows.weights
        square, points = (
            pulls.take(rows.places, mode="wrap"),
            parameters.reshape(count, -1, self._n),
        )
        gradient = points * (np.ones((1, self._n)) @ square) - points @ square
        move = gradient @ rows.inverse if self._weighted else gradient / self._n
        iterates = np.concatenate([points, gradient, points - move], axis=1)
        return iterates.reshape(count, 3, -1), losses

    def _fitted(self, distances: Floats) -> Floats:
        rows = self._rows
        if self._rule == RATIO:
            return rows.delta
        if self._rule == INTERVAL:
            ones = np.ones_like(distances)
            level, mean = (self._product(ones, x) / self.total for x in (distances, rows.delta))
            centred = rows.delta - mean[:, None]
            slope = self._product(centred, distances) / self._product(centred, centred)
            return level[:, None] + slope[:, None] * centred
        if self._rule == PRIMARY:
            return self._isotonic(distances, self._tied)
        # Giving tied pairs their mean makes the regression keep them together.
        blocks = (rows.blocks + self._offsets[: len(distances)]).ravel()
        weights = rows.weights.ravel() if self._weighted else np.ones(distances.size)
        sums, masses = (
            np.bincount(blocks, x)[blocks] for x in (weights * distances.ravel(), weights)
        )
        means = (sums / masses).reshape(distances.shape)
        fitted = self._isotonic(means, self._tied[:0])
        return fitted + (distances - means) if self._rule == TERTIARY else fitted

    def _isotonic(self, values: Floats, free: Integers) -> Floats:
        """Of each row. In the ``free`` columns, tied pairs take the order of their values."""
        from scipy.optimize import isotonic_regression

        count = len(values)
        top, levels = values.max(axis=1, keepdims=True), self._levels[:count]
        # Each row is moved into [1, 2], and then clear of the last by a factor that loses no bit.
        lifted = values / np.where(top > 0, top, 1.0)
        flat, weights = lifted.ravel(), self._rows.weights.flatten() if self._weighted else None
        if len(free):
            keys = self._tie_keys[:count] + lifted.take(free, axis=1)
            own = free + self._offsets[:count]
            ranked = free.take(keys.argsort(axis=1)) + self._offsets[:count]
            flat[own] = flat[ranked]
            if weights is not None:
                weights[own] = weights[ranked]
        lifted += 1.0
        lifted *= levels
        fitted = isotonic_regression(flat, weights=weights).x
        if len(free):
            fitted[ranked] = fitted[own]
        fitted = fitted.reshape(values.shape)
        fitted -= levels
        fitted *= top / levels
        return fitted
