"""Laying out networks, beside NetworkX's Kamada-Kawai and s_gd2 (``pip install s_gd2``).

All three minimise the stress with weights 1 / d^2, and each time includes the shortest paths.
"""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

import smacofpy
from smacofpy.arrays import Floats, Integers

from .measure import PeerUnavailable, Row, in_new_process, show, timed

_JUDGED_NODES = 2000
_LARGE_MESH = 400, 250
_SCRIPT = """
import json, time
from benchmarks import networks
from benchmarks.measure import peak_bytes
lay_out = networks.{function}
lay_out(networks.mesh(150, 100))
edges = networks.mesh(*{shape})
start = time.perf_counter()
points = lay_out(edges)
seconds, peak = time.perf_counter() - start, peak_bytes()
folded = networks.folded(points, *{shape})
print(json.dumps([seconds, peak, networks.stress(edges, points), folded]))
"""


def mesh(height: int, width: int) -> Integers:
    number = np.arange(height * width).reshape(height, width)
    sides = (number[:-1], number[1:]), (number[:, :-1], number[:, 1:])
    return np.vstack([np.c_[one.ravel(), other.ravel()] for one, other in sides])


def folded(points: Floats, height: int, width: int) -> float:
    """The share of a mesh's cells that lie face down."""
    places = points.reshape(height, width, 2)
    down, across = places[1:, :-1] - places[:-1, :-1], places[:-1, 1:] - places[:-1, :-1]
    share = np.mean(down[..., 0] * across[..., 1] > down[..., 1] * across[..., 0])
    return float(min(share, 1 - share))


def stress(edges: Integers, points: Floats) -> float:
    """With weights 1 / d^2 and at the best scale. In a large network, from 100 random nodes."""
    n = len(points)
    nodes = np.arange(n) if n <= _JUDGED_NODES else np.random.default_rng(0).choice(n, 100, False)
    paths = dijkstra(_matrix(edges), directed=False, indices=nodes)
    ratios = cdist(points[nodes], points)[paths > 0] / paths[paths > 0]
    return float(np.sqrt(1 - ratios.mean() ** 2 / np.mean(ratios**2)))


def _matrix(edges: Integers) -> Any:
    return coo_array((np.ones(len(edges)), edges.T.astype(np.int32)), (edges.max() + 1,) * 2)


def by_all_pairs(edges: Integers) -> Floats:
    paths = smacofpy.graph_distances(_matrix(edges), local_weights=True)
    return smacofpy.mds(paths, accelerate=True).coordinates.to_numpy()


def by_pivots(edges: Integers) -> Floats:
    paths = smacofpy.graph_distances(_matrix(edges), local_weights=True)
    return smacofpy.sparse_mds(paths).coordinates.to_numpy()


def by_kamada_kawai(edges: Integers) -> Floats:
    nx = _peer("networkx")
    places = nx.kamada_kawai_layout(nx.Graph(edges.tolist()))
    return np.array([places[node] for node in range(len(places))])


def by_sgd(edges: Integers) -> Floats:
    return _peer("s_gd2").layout(*edges.T.tolist(), random_seed=0)


def by_sparse_sgd(edges: Integers) -> Floats:
    """With as many pivots as `graph_distances` takes for the large mesh."""
    return _peer("s_gd2").layout_sparse(*edges.T.tolist(), 25, random_seed=0)


def _peer(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise PeerUnavailable(f"needs {name}") from error


def compare() -> Iterator[Row]:
    nx = _peer("networkx")
    graphs = {
        "Les Miserables' characters": nx.convert_node_labels_to_integers(nx.les_miserables_graph()),
        "a mesh": nx.Graph(mesh(40, 25).tolist()),
        "a binary tree": nx.balanced_tree(2, 9),
        "a network with hubs": nx.barabasi_albert_graph(1000, 2, seed=0),
    }
    peers: dict[str, Callable[[Integers], Floats]] = {
        "Kamada-Kawai": by_kamada_kawai,
        "s_gd2": by_sgd,
    }
    for peer, lay_out in peers.items():
        for name, graph in graphs.items():
            edges = np.array(graph.edges)
            ours, points = timed(partial(by_all_pairs, edges), 3)
            theirs, other = timed(partial(lay_out, edges), 1 if peer != "s_gd2" else 3, warm=False)
            yield Row(
                f"{name}, {len(graph):,} nodes",
                f"{show(ours)}, stress {stress(edges, points):.4f}",
                f"{peer} {show(theirs)}, stress {stress(edges, other):.4f}",
                f"{theirs / ours:.2g} times as fast",
            )


def _large(function: str) -> tuple[list[float], str]:
    code = _SCRIPT.format(function=function, shape=_LARGE_MESH)
    seconds, peak, loss, flipped = found = in_new_process(
        code, PYTHONPATH=str(Path(__file__).parents[1])
    )
    return (
        found,
        f"{show(seconds)}, {peak / 1e9:.2f} GB, stress {loss:.4f}, {flipped:.2%} of cells folded",
    )


def large_mesh() -> Iterator[Row]:
    """Each layout has a process of its own, to read its peak memory."""
    work = "a mesh, 100,000 nodes, 25 pivots"
    (seconds, peak, _, flipped), ours = _large("by_pivots")
    yield Row(work, ours, "", "", "1 GB, under 0.1% folded", peak < 1e9 and flipped < 1e-3)
    _peer("s_gd2")
    (theirs, *_), peer = _large("by_sparse_sgd")
    yield Row("the same", show(seconds), f"s_gd2 {peer}", f"{theirs / seconds:.2g} times as fast")
