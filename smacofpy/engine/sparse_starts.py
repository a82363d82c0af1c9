"""Classical scaling of a graph, with two ways to stand in for the pairs that it lacks.

Graphs are symmetric CSR arrays of dissimilarities.
"""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..arrays import Floats

_DENSE_UP_TO, _MOST_STEPS = 50, 30


def paths_from_pivots(graph: Any) -> Iterator[Floats]:
    """The squared lengths of the shortest paths from one pivot after another, far apart."""
    from scipy.sparse.csgraph import dijkstra

    nearest, pivot = np.full(graph.shape[0], np.inf), 0
    for _ in range(graph.shape[0]):
        lengths = dijkstra(graph, indices=pivot)
        yield lengths**2
        np.minimum(nearest, lengths, out=nearest)
        nearest[pivot] = -1
        pivot = int(nearest.argmax())


def from_paths(squares: list[Floats], ndim: int) -> Floats:
    """Scale the pivots' columns of the doubly centred table (Brandes and Pich's pivot MDS).

    Paths through near neighbours are nearly straight, so this does not fold their graph.
    """
    products = np.array(squares)
    products -= products.mean(axis=1, keepdims=True)
    products -= products.mean(axis=0)
    values, vectors = np.linalg.eigh(products @ products.T)
    values, vectors = values[::-1][:ndim], vectors[:, ::-1][:, :ndim]
    # A singular value grows as the variance along its axis, and the points need its root.
    return products.T @ (vectors / np.maximum(values, 1e-14 * values[0]) ** 0.25)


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
