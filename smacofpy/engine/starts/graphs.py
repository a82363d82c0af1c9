"""Classical scaling of a graph, with three ways to stand in for the pairs that it lacks.

Graphs are symmetric CSR arrays of dissimilarities.
"""

import warnings
from typing import Any

import numpy as np

from ...arrays import Floats, Integers
from ..procrustes import best_motion

_SPARE_PIVOTS, _PATCHES, _LEAST_PATCH = 6, 40, 30
# A patch's radius, over the longest path to a nearest pivot.
_REACH = 1.6
# Patches that cover each object more often than this are not local, and cost too much.
_MOST_COVER = 12
_DENSE_UP_TO, _MOST_STEPS = 50, 30


class Pivots:
    """The shortest paths from objects that lie far apart. Each next one is the farthest of all."""

    def __init__(self, graph: Any, ndim: int) -> None:
        self._graph, self._ndim = graph, ndim
        self._nearest = np.full(graph.shape[0], np.inf)
        self._pivots: list[int] = []
        count = min(ndim + _SPARE_PIVOTS, graph.shape[0])
        self._paths = np.array([self._next_paths(np.inf) for _ in range(count)])

    def _next_paths(self, limit: float) -> Floats:
        from scipy.sparse.csgraph import dijkstra

        self._pivots.append(pivot := int(self._nearest.argmax()))
        lengths = dijkstra(self._graph, indices=pivot, limit=limit)
        np.minimum(self._nearest, lengths, out=self._nearest)
        return lengths

    def scaled(self) -> Floats:
        """Scale the pivots, and place all else by its paths to them (landmark MDS).

        Paths through near neighbours are nearly straight, unless they must go round a gap.
        """
        squares = self._paths**2
        squares -= squares[:, self._pivots[: len(squares)]].mean(axis=1, keepdims=True)
        squares -= squares.mean(axis=0)
        values, vectors = np.linalg.eigh(-squares[:, self._pivots[: len(squares)]] / 2)
        values, vectors = values[::-1][: self._ndim], vectors[:, ::-1][:, : self._ndim]
        # An axis that the pivots hardly span would magnify the paths' zigzag.
        return squares.T @ (vectors / np.sqrt(np.maximum(values, 1e-3 * values[0]))) / -2

    def stitched(self) -> Floats:
        """Scale overlapping patches, too small to reach round a gap, and turn each into place."""

        n, patches = len(self._nearest), self._patches()
        if n <= _LEAST_PATCH or sum(len(members) for members, _ in patches) > _MOST_COVER * n:
            return self.scaled()
        sums, mass = np.zeros((n, self._ndim)), np.zeros(n)
        while patches:
            overlaps = [np.count_nonzero(mass[members]) for members, _ in patches]
            members, shares = patches.pop(int(np.argmax(overlaps)))
            rows, own = self._graph[members], np.zeros((len(members), self._ndim))
            if len(members) > self._ndim:
                own = Pivots(rows[:, members], self._ndim).scaled()
            if (shared := mass[members] > 0).any():
                placed = sums[members[shared]] / mass[members[shared], None]
                own = best_motion(placed, own[shared], scale=False)(own)
            elif len(near := rows.indices[mass[rows.indices] > 0]):  # No object is shared.
                own += np.mean(sums[near] / mass[near, None], axis=0)
            sums[members] += shares[:, None] * own
            mass[members] += shares
        return sums / mass[:, None]

    def _patches(self) -> list[tuple[Integers, Floats]]:
        """The objects near each of many pivots, with shares that fade towards the rim."""
        reached = [(np.arange(len(lengths)), lengths) for lengths in self._paths]
        while len(reached) < min(_PATCHES, len(self._nearest) // _LEAST_PATCH):
            lengths = self._next_paths(_REACH * self._nearest.max())
            members = np.flatnonzero(np.isfinite(lengths))
            reached.append((members, lengths[members]))
        radius = _REACH * self._nearest.max() or 1.0
        return [(own[far < radius], 1 - far[far < radius] / radius) for own, far in reached]


def from_mean(graph: Any, ndim: int) -> Floats:
    """Scale the table whose other pairs are all average.

    Random pairs are a fair sample of the table, though their paths zigzag. Objects count alike
    however many pairs they have, or else the leading vectors would sit on a few of them.
    """
    from scipy.sparse.linalg import lobpcg

    n, counts = graph.shape[0], np.diff(graph.indptr)
    products = type(graph)((graph.data**2, graph.indices, graph.indptr), graph.shape)
    own = products.sum(axis=1) / counts
    products.data -= np.repeat(own, counts)
    products.data -= own.take(graph.indices) - own.mean()
    scale = 1 / np.sqrt(counts)
    products.data *= -np.repeat(scale, counts) * scale.take(graph.indices)
    vectors = np.random.default_rng(0).normal(size=(n, ndim))
    if n <= _DENSE_UP_TO * ndim:
        vectors = np.linalg.eigh(products.toarray())[1][:, : -ndim - 1 : -1]
    elif products.data.any():
        with warnings.catch_warnings(action="ignore"):  # A start need not have converged.
            vectors = lobpcg(products, vectors, tol=1e-4, maxiter=_MOST_STEPS)[1]
    return vectors * scale[:, None]
