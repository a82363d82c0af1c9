"""Isotonic regression under Kruskal's and De Leeuw's three rules for ties."""

from collections.abc import Callable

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


def secondary_ties(blocks: TieBlocks) -> Callable[[Floats], Floats]:
    """Tied pairs share one disparity."""
    return lambda distances: _isotonic(blocks.means(distances), blocks.weights)[blocks.of_pair]


def tertiary_ties(blocks: TieBlocks) -> Callable[[Floats], Floats]:
    """Only the means of the blocks are ordered."""

    def regress(distances: Floats) -> Floats:
        means = blocks.means(distances)
        return distances + (_isotonic(means, blocks.weights) - means)[blocks.of_pair]

    return regress


def primary_ties(delta: Floats, weights: Floats | None) -> Callable[[Floats], Floats]:
    """Tied pairs are free among themselves. May overwrite the distances that it is given."""
    order = np.argsort(delta)
    ranked = delta[order]
    edges = np.flatnonzero(np.r_[True, ranked[1:] != ranked[:-1], True])
    many_ties = kernels.is_large(len(delta)) and len(delta) >= _LARGE_BLOCK * len(edges)
    return (_by_cutting if many_ties else _by_sorting)(order, edges, weights)


def _by_sorting(
    order: Integers, edges: Integers, weights: Floats | None
) -> Callable[[Floats], Floats]:
    """Orders each block by its distances, and then pools adjacent violators."""
    sizes = np.diff(edges)
    # Blocks of one size make a matrix whose rows sort in one call.
    by_size = [
        edges[:-1][sizes == size, None] + np.arange(size) for size in np.unique(sizes[sizes > 1])
    ]

    def regress(distances: Floats) -> Floats:
        own, ranked = order.copy() if by_size else order, distances[order]
        for places in by_size:
            moved = ranked[places].argsort(axis=1) + places[:, :1]
            own[places], ranked[places] = own[moved], ranked[moved]
        distances[own] = _isotonic(ranked, None if weights is None else weights[own])
        return distances

    return regress


def _by_cutting(
    order: Integers, edges: Integers, weights: Floats | None
) -> Callable[[Floats], Floats]:
    """Within a block the fit is the distance clipped to a range, and that needs no sort."""
    blocks = np.empty(len(order), np.uint32)
    blocks[order] = np.repeat(np.arange(len(edges) - 1, dtype=np.uint32), np.diff(edges))

    def regress(distances: Floats) -> Floats:
        from .compiled_ties import clip_to_ranges, group_by_block, tie_block_ranges

        def grouped(values: Floats) -> Floats:
            result = np.empty_like(values)
            group_by_block(result, values, blocks, edges)
            return result

        ranges = np.empty((len(edges) - 1, 2))
        tie_block_ranges(
            ranges, grouped(distances), None if weights is None else grouped(weights), edges
        )
        spread(lambda own: clip_to_ranges(distances[own], blocks[own], ranges), len(blocks))
        return distances

    return regress
