"""Isotonic regression under Kruskal's and De Leeuw's three rules for ties."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats


def _isotonic(values: Floats, weights: Floats | None) -> Floats:
    from scipy.optimize import isotonic_regression

    return isotonic_regression(values, weights=weights).x


class TieBlocks:
    """Pairs grouped by equal dissimilarity, in rising order."""

    def __init__(self, delta: Floats, weights: Floats | None) -> None:
        self.levels, self.of_pair = np.unique(delta, return_inverse=True)
        self._pair_weights = weights
        self.weights = np.bincount(self.of_pair, weights).astype(float)

    def means(self, values: Floats) -> Floats:
        weighted = values if self._pair_weights is None else self._pair_weights * values
        return np.bincount(self.of_pair, weighted) / self.weights


def secondary_ties(blocks: TieBlocks) -> Callable[[Floats], Floats]:
    """Tied pairs share one disparity."""
    return lambda distances: _isotonic(blocks.means(distances), blocks.weights)[blocks.of_pair]


def tertiary_ties(blocks: TieBlocks) -> Callable[[Floats], Floats]:
    """Only the means of the blocks are ordered."""

    def regress(distances: Floats) -> Floats:
        means = blocks.means(distances)
        return distances + (_isotonic(means, blocks.weights) - means)[blocks.of_pair]

    return regress


class PrimaryTies:
    """Tied pairs are free among themselves, which is to say ordered by their distances."""

    def __init__(self, delta: Floats, weights: Floats | None) -> None:
        self._order = np.argsort(delta)
        ranked = delta[self._order]
        starts = np.flatnonzero(np.r_[True, ranked[1:] != ranked[:-1]])
        sizes = np.diff(starts, append=len(delta))
        self._weights = weights
        # Blocks of one size make a matrix whose rows sort in one call.
        self._by_size = [
            starts[sizes == size][:, None] + np.arange(size) for size in np.unique(sizes[sizes > 1])
        ]

    def __call__(self, distances: Floats) -> Floats:
        order, ranked = self._order.copy(), distances[self._order]
        for places in self._by_size:
            moved = ranked[places].argsort(axis=1) + places[:, :1]
            order[places], ranked[places] = order[moved], ranked[moved]
        fitted = np.empty_like(distances)
        fitted[order] = _isotonic(ranked, None if self._weights is None else self._weights[order])
        return fitted
