"""`graph_distances`: from a network, in memory or in a file, to its shortest paths."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..data.arguments import one_of, whole_number
from ..data.labels import listing
from ..data.networks.distances import AllPaths, PivotPaths, all_paths, pivot_paths
from ..data.networks.lengths import MEANINGS, network_of
from ..data.networks.network import Network
from ..data.networks.sources import edges_in
from ..data.pair_lists.pair_list import PairList
from ..errors import SmacofError
from ..messages import Arg, Message, Use
from ..runtime.memory import available_bytes, require_bytes
from .lists import check_read_options
from .reading import read_unsquared

_MOST_FOR_ALL_PAIRS = 10_000
# Fitting all pairs takes about this many bytes for each cell of the table, more with weights.
_BYTES_A_CELL, _BYTES_A_WEIGHTED_CELL = 16, 56
_MOST_PIVOT_PAIRS, _FEWEST_PIVOTS, _MOST_PIVOTS = 2_500_000, 20, 200


def graph_distances(
    edges: Any,
    *,
    edge_weights: str | None = None,
    value_column: Any = None,
    pieces: str = "refuse",
    local_weights: bool = False,
    pivots: int | None = None,
    read_options: Mapping[str, Any] | None = None,
) -> AllPaths | PivotPaths:
    """Turn a network into dissimilarities: the lengths of the shortest paths between its nodes.

    A map that is fitted to the result draws the edges. Directions and loops are ignored. Of
    repeated edges the shortest counts, and repeated strengths are added.

    Parameters
    ----------
    edges : list, DataFrame, array, SciPy sparse matrix, NetworkX graph, dict or path
        A list of edges has two nodes a row, and perhaps a weight. In an adjacency table or a
        matrix, a cell that is 0, missing or not stored is no edge. A dict gives each node's
        neighbours. A file may hold a list, a table, a Matrix Market matrix or NetworkX's edge list.
    edge_weights : {"lengths", "strengths", "ignore"}, optional
        What the numbers on the edges mean. A strength s, such as a count of meetings, becomes the
        length 1 / s. "ignore" gives every edge the length 1. If you do not say, they are lengths,
        with a warning unless their heading says so too.
    value_column : str or int, optional
        The column, or the attribute of a graph's edges, that holds the weights. By default it is
        "weight", or the only one that can be.
    pieces : {"refuse", "apart", "largest"}
        For a network that is not connected: raise an error that names the pieces, lay each out by
        itself beside the others, or keep the largest alone.
    local_weights : bool
        Give each pair the weight 1 / d^2, so that near nodes count most. That is the usual loss in
        graph drawing, and Kamada and Kawai's.
    pivots : int, optional
        Keep only the edges and each node's paths to this many pivots, for `sparse_mds`; 0 keeps all
        pairs. By default all pairs are kept up to 10,000 nodes, if the memory holds them, and
        beyond that there are 20 to 200 pivots.
    read_options : dict, optional
        Keywords of `read` for a file, such as ``{"sep": ";"}``.

    Returns
    -------
    Table, or a list of pairs
        The table of all pairs. With pivots it is a list that only `sparse_mds` takes. Either has
        ``edges``, a DataFrame of ``from``, ``to`` and ``length``.

    See Also
    --------
    mds : Fits the table of all pairs.
    sparse_mds : Fits either result.

    References
    ----------
    Gansner, E. R., Koren, Y., and North, S. (2005). Graph drawing by stress majorization. In
    *Graph Drawing 2004*, 239-250.

    Ortmann, M., Klimenta, M., and Brandes, U. (2017). A sparse stress model. *Journal of Graph
    Algorithms and Applications* 21, 791-821.

    Examples
    --------
    >>> import smacofpy
    >>> roads = [("A", "B", 3), ("B", "C", 4), ("C", "D", 3), ("D", "A", 4)]
    >>> paths = smacofpy.graph_distances(roads, edge_weights="lengths")
    >>> float(paths.frame.loc["A", "C"])
    7.0
    >>> smacofpy.mds(paths).nobj
    4
    """
    if edge_weights is not None:
        one_of(edge_weights, "edge_weights", MEANINGS)
    one_of(pieces, "pieces", ("refuse", "apart", "largest"))
    if pivots is not None and 0 < (pivots := whole_number(pivots, "pivots", 0)) < 4:
        raise SmacofError(Arg("pivots"), f" is {pivots}: give 4 or more, or 0 for all pairs")
    given = _given_edges(edges, value_column, edge_weights != "ignore", read_options or {})
    network, how = network_of(given, edge_weights)
    network, piece_count, remarks = _chosen_pieces(network, pieces)
    cell = _BYTES_A_WEIGHTED_CELL if local_weights or piece_count > 1 else _BYTES_A_CELL
    if pivots is None:
        fits = network.n <= _MOST_FOR_ALL_PAIRS and cell * network.n**2 <= available_bytes()
        pivots = (
            0 if fits else np.clip(_MOST_PIVOT_PAIRS // network.n, _FEWEST_PIVOTS, _MOST_PIVOTS)
        )
    pivots = int(min(pivots, network.n))
    remarks = [f"shortest paths along {len(network.lengths):,} edges, with {how}", *remarks]
    remarks += [f"only the edges, and the paths to {pivots} pivots"] * bool(pivots)
    remarks += ["pairs weighted by 1 / d^2"] * bool(local_weights)
    read = given.readings[0]
    reading = replace(read, remarks=(*read.remarks, *remarks), similar=None, conversion=None)
    if not read.file:
        low, high = np.fmin.reduce(given.values), np.fmax.reduce(given.values)
        reading = replace(reading, file="edges", format="network", smallest=low, largest=high)
    if pivots:
        return pivot_paths(network, pivots, bool(local_weights), reading)
    fewer = Message("Keep only some of them, with ", Use(pivots=_FEWEST_PIVOTS))
    require_bytes(cell * network.n**2, f"all pairs of {network.n:,} nodes need", fewer)
    return all_paths(network, bool(local_weights), reading)


def _given_edges(edges: Any, column: Any, weighted: bool, options: Mapping[str, Any]) -> PairList:
    if not isinstance(edges, str | os.PathLike):
        if options:
            raise SmacofError(Arg("read_options"), " has no use, since edges is no file: drop it")
        return edges_in(edges, column, weighted)
    check_read_options(options)
    named = {} if column is None else {"value_column": column}
    found = read_unsquared(edges, **{**options, **named}, network=True, unweighted=not weighted)
    if len(found.subjects) > 1:
        said = (
            f"{os.fspath(edges)} holds several tables ({listing(found.subjects)}): pick one with "
        )
        raise SmacofError(said, Use(select=found.subjects[0]))
    return edges_in(found, None, weighted)


def _chosen_pieces(network: Network, choice: str) -> tuple[Network, int, list[str]]:
    """The network to map, the number of its pieces, and a remark if there were several."""
    piece = network.pieces()
    if (count := int(piece.max()) + 1) == 1:
        return network, 1, []
    if choice == "apart":
        return network, count, [f"{count:,} pieces side by side, whose places mean nothing"]
    if choice == "largest":
        rest = network.labels[piece > 0]
        said = f"the largest of {count:,} pieces alone, without {listing(rest)}"
        return network.among(piece == 0), 1, [said]
    shown = ", ".join(f"{{{listing(network.labels[piece == k])}}}" for k in range(min(count, 4)))
    raise SmacofError(
        f"the network is in {count:,} pieces, which no path connects: {shown}",
        ", ..." * (count > 4),
        ". To lay them out side by side give ",
        Use(pieces="apart"),
        ", or to keep only the largest ",
        Use(pieces="largest"),
    )
