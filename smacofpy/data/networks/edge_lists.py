"""Which columns of a list of edges, in a file or a DataFrame, hold the nodes and the weights."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...errors import SmacofError, warn
from ...messages import Use, alternatives
from ..labels import listing
from ..pair_lists.columns import Columns
from ..pair_lists.pair_list import PairList
from ..pair_lists.roles import label_columns
from ..readings import Reading
from .headings import chosen_attribute, describes_edges, names_nodes, suggested_by

_MISSING = ("NA", "N/A", "n/a", "NaN", "nan", "#N/A", "NULL")
_BOOKKEEPING = ("empty", "a counter", "years", "identifiers")


def listed_edges(
    columns: Columns, pair: Sequence[int] = (), value: int | None = None, weighted: bool = True
) -> PairList:
    """The rows as they stand. Without a column of weights, every edge has the weight 1.

    Unless ``weighted``, it does not matter which of several columns holds the weights.
    """
    if columns.width < 2 or not columns.height:
        said = f"has {columns.height} rows of {columns.width} cells"
        raise SmacofError(f"a list of edges needs rows of two nodes, and {columns.name} {said}")
    free = [k for k in range(columns.width) if k != value]
    headed = [k for k in free if columns.header and names_nodes(columns.header[k])]
    pair = pair or (headed if len(headed) == 2 else _node_columns(columns, free))
    others = [k for k in free if k not in pair]
    _refuse_more_nodes(columns, pair, [k for k in others if columns.wordy[k]])
    numeric = [value] if value is not None else [k for k in others if not columns.wordy[k]]
    if columns.header and value is None:
        named = chosen_attribute([columns.header[k] for k in others])
        numeric = [k for k in others if columns.header[k] in named] or numeric
        value = numeric[0] if named and len(numeric) == 1 else None
    columns.load(pair, numeric)
    if value is None:
        value = _weight_column(columns, numeric, weighted)
    (first, second), labels = columns.codes(pair)
    _warn_of_strays(labels, columns.name)
    values = np.ones(len(first)) if value is None else columns.numbers([value])[0]
    reading = Reading(
        "edges",
        tuple(columns.names[k] for k in pair),
        () if value is None else (columns.names[value],),
        left_out=columns.left_out([*pair, value]),
    )
    return PairList(labels, first, second, values, directed=True, readings=(reading,))


def _warn_of_strays(labels: pd.Index, name: str) -> None:
    """Among numbered nodes, a missing value or a number in another spelling would be a new node."""
    if labels.dtype.kind != "O":
        return
    texts = pd.Series(labels.map(str))
    numbers = pd.to_numeric(texts, errors="coerce")
    plain = texts.str.fullmatch("[0-9]+")
    strays = ~plain if plain.mean() > 0.8 else ~plain & numbers.notna() & numbers.duplicated(False)
    if len(found := texts[strays | texts.isin(_MISSING)]):
        shown = listing(map(repr, found))
        warn(f"{name}: {shown} was taken for a node's name: if it is a mistake, correct it")


def _node_columns(columns: Columns, free: list[int]) -> Sequence[int]:
    if len(free) < 2:
        raise SmacofError(
            "no two columns are left for the nodes: name them with ", Use(label_column=...)
        )
    # Numbered nodes look like any other numbers, so rule out the columns that cannot hold nodes.
    rest = [k for k in free if not _is_about_edges(columns, k)]
    stems = {columns.names[k][:-1] for k in rest[:2]}
    # A bare "id" may head the nodes too, unless two others are headed alike, as u and v are.
    if len(rest) > 1 and (len(stems) == 1 or columns.names[free[0]].casefold() != "id"):
        free = rest
    # Nodes may be numbered, and a third column may name the kind of each tie.
    if len(free) == 2 or (not columns.header and columns.labels(free[0]) & columns.labels(free[1])):
        return free[:2]
    return label_columns(columns, free)


def _is_about_edges(columns: Columns, column: int) -> bool:
    """Whether a column holds the edges' numbers, their weights or, between nodes, their kind."""
    if columns.wordy[column]:
        return column == 1 and not columns.wordy[0] and len(columns.labels(column)) == 1
    heading = columns.header[column] if columns.header else ""
    return describes_edges(heading) or (len(heading) > 1 and bool(suggested_by(heading)))


def _refuse_more_nodes(columns: Columns, pair: Sequence[int], texts: list[int]) -> None:
    nodes = columns.labels(pair[0]) | columns.labels(pair[1])
    for k in texts if not columns.header else ():
        if (cells := columns.labels(k) - {""}) and 2 * len(cells & nodes) > len(cells):
            raise SmacofError(
                f"{columns.place(0, k)}: column {columns.shown(k)} names nodes too, as in an "
                "adjacency list: write one edge a line, or open the file with NetworkX's "
                "read_adjlist and pass the graph"
            )


def _weight_column(columns: Columns, numeric: list[int], weighted: bool) -> int | None:
    """Among columns of numbers of which no single heading names the weights."""
    unused = _BOOKKEEPING if columns.header or len(numeric) > 1 else ("empty",)
    numeric = [k for k in numeric if columns.kind(k) not in unused]
    numeric = [k for k in numeric if not (columns.header and describes_edges(columns.header[k]))]
    if len(numeric) < 2 or not weighted:
        return numeric[0] if len(numeric) == 1 else None
    raise SmacofError(
        f"{columns.place(0, numeric[1])}: it is unclear which of the columns "
        f"{', '.join(map(columns.shown, numeric[:12]))} holds the edges' weights: give ",
        alternatives([columns.naming(numeric, value=k) for k in numeric[:12]]),
        "; to count steps alone, give ",
        Use(edge_weights="ignore"),
    )
