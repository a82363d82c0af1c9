"""A network's shortest paths as dissimilarities: for all pairs, or for its edges and pivots."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...runtime.memory import require_bytes
from ..pair_lists.pair_list import PairList
from ..readings import Reading, described
from ..table import Table
from .network import Network
from .pivots import Pivots, sketch

# The weight of a pair from two pieces, over that of the longest path. It keeps the pieces apart,
# and is too small to bend them.
_BETWEEN_PIECES = 1e-8
_ANCHORS = 4
_BYTES_A_PAIR = 120


@dataclass(frozen=True, eq=False, repr=False)
class _WithNetwork:
    """Paths remember their network, so that maps can draw it."""

    network: Network = field(kw_only=True)

    @property
    def edges(self) -> pd.DataFrame:
        """One row an edge: ``from``, ``to`` and ``length``."""
        return self.network.edge_table()


@dataclass(frozen=True, eq=False, repr=False)
class AllPaths(_WithNetwork, Table):
    """The table of all shortest paths."""


@dataclass(frozen=True, eq=False, repr=False)
class PivotPaths(_WithNetwork, PairList):
    """The edges, and the paths from every node to a few pivots, weighted for `sparse_mds`."""

    def __repr__(self) -> str:
        size = f"{len(self.values):,} pairs among {len(self.labels):,} nodes, for sparse_mds"
        return "\n".join([size, *described(self.readings)])


def all_paths(network: Network, local: bool, reading: Reading) -> AllPaths:
    from scipy.sparse.csgraph import dijkstra
    from scipy.spatial.distance import cdist

    paths, weights = dijkstra(network.matrix()), None
    # The sums along a path round differently from its two ends.
    for row in range(1, network.n):
        paths[row, :row] = paths[:row, row]
    apart = np.isinf(paths[0]).any()
    if local or apart:
        with np.errstate(divide="ignore"):
            weights = paths**-2.0 if local else np.isfinite(paths).astype(float)
        np.fill_diagonal(weights, 0)
    if weights is not None and apart:
        points, least = sketch(network, 2), np.min(weights, where=weights > 0, initial=np.inf)
        for row, between in enumerate(np.isinf(paths)):
            paths[row, between] = cdist(points[[row]], points[between])[0]
            weights[row, between] = _BETWEEN_PIECES * least

    def named(table: Floats) -> dict[str, pd.DataFrame]:
        return {"paths": pd.DataFrame(table, network.labels, network.labels, copy=False)}

    given = None if weights is None else named(weights)
    return AllPaths(named(paths), given, readings=(reading,), network=network)


def pivot_paths(network: Network, count: int, local: bool, reading: Reading) -> PivotPaths:
    """The sparse stress model of Ortmann, Klimenta and Brandes (2017).

    A pivot stands for its region, the nodes that are nearer to it than to any other.
    """
    pairs = count * network.n + len(network.lengths)
    require_bytes(_BYTES_A_PAIR * pairs, f"{count:,} pivots for {network.n:,} nodes need")
    pivots = Pivots(network, count)
    region, unused = pivots.paths.argmin(axis=0), np.ones(network.n, bool)
    parts: list[tuple[np.ndarray, ...]] = []
    for k, (nodes, paths) in enumerate(zip(pivots.nodes, pivots.paths, strict=True)):
        fresh = unused[nodes]
        unused[nodes] = False
        others = np.flatnonzero(unused & fresh[pivots.piece]).astype(np.int32)
        piece, lengths = pivots.piece[others], paths[others]
        if local:
            near = _count_within(pivots.piece[region == k], paths[region == k], piece, lengths / 2)
            weights = near / lengths**2
        else:
            weights = pivots.sums(region == k)[piece]
        parts.append((others, nodes[piece].astype(np.int32), lengths, weights))
    own = unused[network.ends].all(axis=0)  # An edge at a pivot is among its paths.
    lengths = network.lengths[own]
    weights = lengths ** (-2.0 * local)
    # Unless the edges together weigh as much as the paths, they cannot keep neighbours together.
    if own.any():
        weights *= max(1, sum(part[3].sum() for part in parts) / weights.sum())
    parts.append((*network.ends[:, own].astype(np.int32), lengths, weights))
    if pivots.piece.any():
        least = min(weights.min(initial=np.inf) for *_, weights in parts)
        parts += _between_pieces(network, pivots, _BETWEEN_PIECES * least)
    first, second, values, weights = map(np.concatenate, zip(*parts, strict=True))
    return PivotPaths(
        network.labels, first, second, values, weights, readings=(reading,), network=network
    )


def _count_within(piece: Integers, paths: Floats, asked: Integers, radii: Floats) -> Integers:
    """For each asked piece and radius, how many of that piece's paths are no longer."""
    # Complex numbers sort by their real parts first.
    keys = np.sort(piece + 1j * paths)
    return np.searchsorted(keys, asked + 1j * radii, "right") - np.searchsorted(keys, asked)


def _between_pieces(
    network: Network, pivots: Pivots, weight: float
) -> list[tuple[np.ndarray, ...]]:
    """Tie each node of the smaller pieces to a few of the largest one's pivots."""
    points, others = sketch(network, 2), np.flatnonzero(pivots.piece).astype(np.int32)
    return [
        (
            others,
            np.full(len(others), anchor, np.int32),
            np.linalg.norm(points[others] - points[anchor], axis=1),
            np.full(len(others), weight),
        )
        for anchor in np.unique(pivots.nodes[:_ANCHORS, 0])
    ]
