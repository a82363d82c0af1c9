"""Shortest paths from a few well-spread nodes, and the rough map that they give."""

from typing import Any

import numpy as np

from ...arrays import Floats, Integers
from .network import Network

_FOR_A_SKETCH, _OUTERMOST = 16, 6
# The room around a piece, as a share of its size. Fitting can make it larger than its sketch.
_MARGIN = 0.15


class Pivots:
    """Each round picks a pivot in every piece, so that many pieces cost no more than one.

    ``nodes[k, piece]`` is a pivot, and ``paths[k, node]`` the path to that of the node's piece.
    A piece with fewer nodes than rounds repeats its first node.
    """

    def __init__(self, network: Network, count: int) -> None:
        from scipy.sparse.csgraph import dijkstra

        self.piece, matrix = network.pieces(), network.matrix()
        order = np.argsort(self.piece, kind="stable")
        starts = np.r_[0, np.cumsum(np.bincount(self.piece))[:-1]]
        self.nodes = np.empty((count, len(starts)), np.intp)
        self.paths = np.empty((count, network.n))
        rng, nearest = np.random.default_rng(0), np.ones(network.n)
        for k in range(count):
            # The first few are the farthest from the earlier ones, since a map is pinched beyond
            # its last pivot. For the rest that distance sets a chance, or all would go to tips.
            chance = 1 if 0 < k <= min(_OUTERMOST, count // 3) else rng.exponential(size=network.n)
            lots = (nearest**2 / chance)[order]
            best = np.flatnonzero(lots == np.maximum.reduceat(lots, starts)[self.piece[order]])
            self.nodes[k] = order[best[np.searchsorted(best, starts)]]
            self.paths[k] = dijkstra(matrix, indices=self.nodes[k], min_only=True)
            nearest = np.minimum(nearest, self.paths[k]) if k else self.paths[k]

    def sums(self, values: Any) -> Any:
        """Over each piece's nodes."""
        return np.bincount(self.piece, values)


def sketch(network: Network, ndim: int) -> Floats:
    """Each piece by pivot MDS (Brandes and Pich 2007), with the pieces side by side."""
    pivots = Pivots(network, max(_FOR_A_SKETCH, ndim + 1))
    piece, sizes = pivots.piece, np.bincount(pivots.piece)
    products = pivots.paths**2
    for row in products:
        row -= (pivots.sums(row) / sizes)[piece]
    products -= products.mean(axis=0)
    inner = np.stack([[pivots.sums(one * other) for one in products] for other in products])
    values, vectors = np.linalg.eigh(inner.transpose(2, 0, 1))
    values = np.maximum(values, 1e-12 * values[:, -1:]) + np.finfo(float).tiny
    axes = (vectors / values[:, None] ** 0.25)[:, :, : -ndim - 1 : -1]
    points = np.zeros((network.n, ndim))
    for k, row in enumerate(products):
        points += row[:, None] * axes[piece, k]
    cross, squares = np.zeros(len(sizes)), np.zeros(len(sizes))
    for nodes, paths in zip(pivots.nodes, pivots.paths, strict=True):
        distances = np.linalg.norm(points - points[nodes[piece]], axis=1)
        cross += pivots.sums(distances * paths)
        squares += pivots.sums(distances**2)
    points *= (cross / np.where(squares > 0, squares, 1))[piece, None]
    step = float(np.median(network.lengths))
    # Nodes with the same paths to all pivots would otherwise never part.
    points += np.random.default_rng(0).normal(0, 0.01 * step, points.shape)
    return _side_by_side(points, piece, step)


def _side_by_side(points: Floats, piece: Integers, step: float) -> Floats:
    """Put the pieces' boxes in rows, the tallest first. In one dimension there is one row."""
    shown = points[:, :2]
    low, high = (np.full((piece.max() + 1, shown.shape[1]), end) for end in (np.inf, -np.inf))
    np.minimum.at(low, piece, shown)
    np.maximum.at(high, piece, shown)
    boxes = high - low + 1.5 * step + 2 * _MARGIN * (high - low).max(axis=1, keepdims=True)
    width = max(boxes[:, 0].max(), 1.3 * np.sqrt(boxes.prod(axis=1).sum()))
    corners, x, y, height = np.zeros((len(boxes), 2)), 0.0, 0.0, 0.0
    for k in np.argsort(-boxes[:, -1], kind="stable").tolist():
        if shown.shape[1] == 2 and x + boxes[k, 0] > width:
            x, y, height = 0.0, y + height, 0.0
        corners[k] = x, y
        x, height = x + boxes[k, 0], max(height, boxes[k, -1])
    shown += (corners[:, : shown.shape[1]] + (boxes - low - high) / 2)[piece]
    return points - points.mean(axis=0)
