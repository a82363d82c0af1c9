"""Isotonic regression under Kruskal's and De Leeuw's three rules for ties."""

import numpy as np

from ...arrays import Floats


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


def secondary_ties(blocks: TieBlocks, distances: Floats) -> Floats:
    """Tied pairs share one disparity."""
    return _isotonic(blocks.means(distances), blocks.weights)[blocks.of_pair]


def tertiary_ties(blocks: TieBlocks, distances: Floats) -> Floats:
    """Only the means of the blocks are ordered."""
    means = blocks.means(distances)
    return distances + (_isotonic(means, blocks.weights) - means)[blocks.of_pair]


class PrimaryTies:
    """Tied pairs are free among themselves, which is to say ordered by their distances."""

    def __init__(self, delta: Floats, weights: Floats | None) -> None:
        self._order = order = np.argsort(delta)
        ranked = delta[order]
        edges = np.flatnonzero(np.r_[True, ranked[1:] != ranked[:-1], True])
        sizes = np.diff(edges)
        self._weights = None if weights is None else weights[order]
        # Blocks of one size make a matrix whose rows sort in one call.
        tied = np.unique(sizes[sizes > 1])
        self._by_size = [edges[:-1][sizes == size, None] + np.arange(size) for size in tied]

    def __call__(self, distances: Floats) -> Floats:
        order, ranked, weights = self._order, distances[self._order], self._weights
        if self._by_size:
            within = np.arange(len(order))
            for places in self._by_size:
                within[places] = ranked[places].argsort(axis=1) + places[:, :1]
            order, ranked = order[within], ranked[within]
            weights = None if weights is None else weights[within]
        fitted = np.empty_like(distances)
        fitted[order] = _isotonic(ranked, weights)
        return fitted
