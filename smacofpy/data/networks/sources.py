"""The edges in whatever a caller passes: a graph, a matrix, a table or a list."""

from collections.abc import Iterable, Mapping, Set, Sized
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...errors import SmacofError, warn
from ...messages import Arg, Use
from ...runtime.memory import require_bytes
from ..coerce import Labelled, in_pandas, is_graph, labelled, square
from ..inputs.pair_lists import FrameColumns
from ..labels import label_keys, listing, require_unique
from ..pair_lists.pair_list import PairList
from ..readings import Reading
from ..table import Table
from .edge_lists import listed_edges
from .headings import chosen_attribute, names_nodes

_NAME = "edges"
BYTES_A_NODE = 400


def edges_in(source: Any, column: Any, weighted: bool) -> PairList:
    """Each edge as it is given. ``column`` names the weights, where the caller knows them."""
    source = _unpacked(in_pandas(source))
    if isinstance(source, PairList):
        return source
    if is_graph(source):
        return _of_attributes(source.nodes, source.edges(data=True), column, weighted)
    if isinstance(source, Mapping):
        return _of_attributes(source, _of_neighbours(source), column, weighted)
    if not isinstance(source, Table | pd.DataFrame | np.ndarray) and not hasattr(source, "tocoo"):
        if not isinstance(source, Iterable) or not all(map(np.iterable, rows := list(source))):
            raise SmacofError(
                Arg(_NAME),
                f" is a {type(source).__name__}, and must be a list of edges, an adjacency table, "
                "a sparse matrix, a NetworkX graph or the name of a file",
            )
        if rows and all(len(row) == 3 and isinstance(list(row)[2], Mapping) for row in rows):
            return _of_attributes((), rows, column, weighted)
        if rows and all(isinstance(row, tuple) for row in rows):
            return _of_list(pd.DataFrame(rows), column, weighted)
        source = pd.DataFrame(rows)
    if isinstance(source, np.ndarray):
        if source.ndim != 2:
            raise SmacofError(Arg(_NAME), f" has shape {source.shape}, and must have two axes")
        source = pd.DataFrame(source, copy=False)
    if isinstance(source, pd.DataFrame) and _is_list(source):
        return _of_list(source, column, weighted)
    if column is not None:
        raise SmacofError(Arg("value_column"), " has no use for an adjacency table: drop it")
    return _of_sparse(source) if hasattr(source, "tocoo") else of_table(source)


def _unpacked(source: Any) -> Any:
    """A mapping as a list or table of edges, unless it gives each node's neighbours."""
    if not isinstance(source, Mapping | pd.Series):
        return source
    if issubclass(type(source), Set):  # NetworkX's view of a graph's edges.
        return [(*ends[:2], data) for ends, data in source.items()]
    items = list(source.items())
    if all(isinstance(k, tuple) and len(k) == 2 and isinstance(v, Real) for k, v in items):
        heading = str(getattr(source, "name", None) or "weight")
        return pd.DataFrame([(*ends, v) for ends, v in items], columns=["from", "to", heading])
    headed = sum(isinstance(key, str) and names_nodes(key) for key, _ in items) == 2
    columns = headed and len({len(v) if isinstance(v, Sized) else k for k, v in items}) == 1
    # Nodes that happen to have such names are also somebody's neighbours.
    if columns and not any(key in list(v) for _, v in items for key, _ in items):
        return pd.DataFrame(dict(items))
    return dict(items)


def _is_list(frame: pd.DataFrame) -> bool:
    height, width = frame.shape
    headings = label_keys(frame.columns)
    if height == width and set(headings) == set(label_keys(frame.index)):
        if width != 3 or not isinstance(frame.columns, pd.RangeIndex):
            return False
    elif sum(map(names_nodes, headings)) == 2:
        return True
    if any(kind.kind == "O" for kind in frame.infer_objects().dtypes):
        return True
    if height != width:
        # Labels on the rows make a table of one kind of node by another.
        return frame.index.dtype.kind in "iu"
    values = np.nan_to_num(frame.to_numpy(float))
    if width == 3 and values.diagonal().any() and (values != values.T).any():
        raise SmacofError(
            Arg(_NAME),
            " could be three edges with weights, or the adjacency table of three nodes: pass edges "
            "as a list of tuples, or a table as a sparse matrix",
        )
    return False


def _of_list(frame: pd.DataFrame, column: Any, weighted: bool) -> PairList:
    columns = FrameColumns(frame, _NAME)
    if isinstance(frame.columns, pd.RangeIndex):
        # An array with weights has made the nodes' numbers floats.
        whole = [
            k
            for k in frame.columns[:2]
            if frame[k].dtype.kind == "f" and not (frame[k] % 1 != 0).any()
        ]
        columns = FrameColumns(frame.astype(dict.fromkeys(whole, np.int64)), _NAME)
        columns.header = []
        if frame.shape[1] > 3 and column is None and not any(columns.wordy):
            raise SmacofError(
                Arg(_NAME),
                f" has shape {frame.shape}: an adjacency table is square, and a list of edges has "
                "two columns of nodes and at most one of weights. For one kind of node by another, "
                "pass a DataFrame with labels on both sides",
            )
    if column is not None and str(column) not in columns.names:
        raise SmacofError(
            Arg("value_column"), f" is {column!r}, and the columns are {listing(columns.names, 20)}"
        )
    value = None if column is None else columns.names.index(str(column))
    pair = () if columns.header or any(columns.wordy[2:]) else (0, 1)[: frame.shape[1]]
    return listed_edges(columns, pair, value, weighted)


def _of_neighbours(source: Mapping[Any, Any]) -> Iterable[tuple[Any, Any, Mapping[str, Any]]]:
    for node, others in source.items():
        if isinstance(others, str) or not isinstance(others, Iterable):
            raise SmacofError(Arg(_NAME, node), " must list that node's neighbours")
        for other in others:
            data = others[other] if isinstance(others, Mapping) else {}
            yield node, other, data if isinstance(data, Mapping) else {"weight": data}


def _of_attributes(nodes: Iterable[Any], edges: Any, column: Any, weighted: bool) -> PairList:
    """Edges that carry a dict. As in NetworkX, one without a "weight" has the weight 1."""
    number, edges = {node: k for k, node in enumerate(nodes)}, list(edges)
    ends = [[number.setdefault(node, len(number)) for node in edge[:2]] for edge in edges]
    keys = {str(k): k for *_, data in edges for k, v in data.items() if isinstance(v, Real | str)}
    names = chosen_attribute(list(keys)) if column is None else [str(column)]
    if (weighted and len(names) > 1) or not set(names) <= set(keys):
        raise SmacofError(
            f"the edges carry {listing(keys) or 'nothing'}: name their weights with ",
            Arg("value_column"),
            ", or give ",
            Use(edge_weights="ignore"),
        )
    values = np.ones(len(edges))
    if len(names) == 1:
        absent = 1.0 if names == ["weight"] else np.nan
        cells = pd.Series([data.get(keys[names[0]], absent) for *_, data in edges], name=names[0])
        values = np.asarray(labelled(cells.to_frame(), _NAME).values[:, 0], float)
    labels = pd.Index(list(number), tupleize_cols=False)
    require_unique(labels, _NAME)
    reading = Reading("edges", ("nodes",), tuple(names) if len(names) == 1 else ())
    first, second = np.array(ends, np.intp).reshape(-1, 2).T
    return PairList(labels, first, second, values, directed=True, readings=(reading,))


def _of_sparse(matrix: Any) -> PairList:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biuf":
        raise SmacofError(
            Arg(_NAME),
            f" has shape {matrix.shape} and holds {matrix.dtype}: it must be square, and hold real "
            "numbers",
        )
    require_bytes(BYTES_A_NODE * matrix.shape[0], f"{matrix.shape[0]:,} nodes need")
    entries = matrix.tocoo()
    values = np.asarray(entries.data, float)
    found = PairList(
        pd.RangeIndex(matrix.shape[0]),
        entries.row,
        entries.col,
        values,
        directed=True,
        readings=(Reading("square"),),
    )
    return found.take((values != 0) & ~np.isnan(values))


def _lacks_some_nodes(rows: pd.Index, columns: pd.Index) -> bool:
    """In a cross-table of senders by receivers, a node that only receives has no row."""
    both, alone = rows.intersection(columns), rows.symmetric_difference(columns, sort=False)
    # Two kinds of node may both be numbered from 1, so only names show that they are the same.
    if not (len(both) and len(alone)) or any(map(str.isdecimal, label_keys(both))):
        return False
    require_unique(rows, _NAME, "rows")
    require_unique(columns, _NAME, "columns")
    warn(f"only one side of the table has the nodes {listing(alone)}: check their spelling")
    return True


def of_table(table: Table | pd.DataFrame) -> PairList:
    """A cell that is 0 or missing is no edge. Rows and columns may be two kinds of node."""
    found = labelled(table, _NAME)
    rows, columns = found.row_labels, found.column_labels
    readings = getattr(table, "readings", None) if isinstance(table, Table) else None
    if _lacks_some_nodes(rows, columns):
        nodes = rows.append(columns).unique()
        whole = pd.DataFrame(found.values, rows, columns).reindex(index=nodes, columns=nodes)
        found = labelled(whole, _NAME)
    two_kinds = set(label_keys(rows)).isdisjoint(label_keys(columns))
    if two_kinds and not any(isinstance(side, pd.RangeIndex) for side in (rows, columns)):
        labels, shift = rows.append(columns), len(rows)
        require_unique(labels, _NAME)
    else:
        found = square(Labelled(*found), _NAME)
        labels, shift = found.row_labels, 0
    first, second = np.nonzero((found.values != 0) & (found.values == found.values))
    values = found.values[first, second].astype(float)
    readings = readings or (Reading("rectangular" if shift else "square"),)
    return PairList(labels, first, second + shift, values, directed=True, readings=readings)
