"""Isotonic regression under Kruskal's and De Leeuw's three rules for ties."""

import numpy as np

from ..arrays import Floats, Integers
from . import kernels
from .threads import spread

# With fewer ties a block than this, on average, sorting them is the quicker way.
_LARGE_BLOCK = 4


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
    """Tied pairs are free among themselves, which is to say ordered by their distances.

    ``positions`` says where these pairs stand among those of all n objects, if some are left out.
    """

    def __init__(
        self, delta: Floats, weights: Floats | None, n: int, positions: Integers | None
    ) -> None:
        order = np.argsort(delta)
        ranked = delta[order]
        self._edges = edges = np.flatnonzero(np.r_[True, ranked[1:] != ranked[:-1], True])
        sizes = np.diff(edges)
        self._weights = None if weights is None else weights[order]
        self.cutting = kernels.is_large(len(delta)) and sizes.mean() >= _LARGE_BLOCK
        if self.cutting:
            self._blocks = np.empty(len(order), np.uint32)
            self._blocks[order] = np.repeat(np.arange(len(sizes), dtype=np.uint32), sizes)
            pairs = np.stack(np.triu_indices(n, 1), axis=1, dtype=np.uint32, casting="unsafe")
            self._pairs = pairs.take(order if positions is None else positions[order], axis=0)
        else:
            self._order = order
            # Blocks of one size make a matrix whose rows sort in one call.
            tied = np.unique(sizes[sizes > 1])
            self._by_size = [edges[:-1][sizes == size, None] + np.arange(size) for size in tied]

    def __call__(self, distances: Floats, points: Floats) -> Floats:
        """Overwrites ``distances``, which are those of ``points``."""
        return self._by_cutting(distances, points) if self.cutting else self._by_sorting(distances)

    def _by_sorting(self, distances: Floats) -> Floats:
        order, ranked, weights = self._order, distances[self._order], self._weights
        if self._by_size:
            within = np.arange(len(order))
            for places in self._by_size:
                within[places] = ranked[places].argsort(axis=1) + places[:, :1]
            order, ranked = order[within], ranked[within]
            weights = None if weights is None else weights[within]
        distances[order] = _isotonic(ranked, weights)
        return distances

    def _by_cutting(self, distances: Floats, points: Floats) -> Floats:
        """Within a block the fit is the distance clipped to a range, and that needs no sort."""
        from .compiled_ties import clip_to_ranges, listed_distances, tie_block_ranges

        ranked, ranges = np.empty_like(distances), np.empty((len(self._edges) - 1, 2))
        points, count = np.array(points, order="C"), len(distances)
        spread(lambda own: listed_distances(ranked[own], self._pairs[own], points), count)
        weights = None if self._weights is None else np.array(self._weights)
        tie_block_ranges(ranges, ranked, weights, self._edges)
        spread(lambda own: clip_to_ranges(distances[own], self._blocks[own], ranges), count)
        return distances
