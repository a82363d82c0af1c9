"""The sign that a table of "dissimilarities" is an adjacency table."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import warn
from ...messages import AS_NETWORK, Message

_JUDGED_ROWS = 40


def warn_of_adjacency(table: NDArray[Any]) -> None:
    """Objects at distance 0 are alike towards all others. Nodes without an edge are not."""
    if table.ndim != 2 or len(table) < 4:
        return
    top = table[:_JUDGED_ROWS]
    zero, linked = top == 0, top > 0
    binary = bool((top[linked] == 1).all())
    if zero.sum() - len(top) <= (0.2 if binary else 0.5) * top.size or not linked.any():
        return
    rows = np.flatnonzero(linked.any(axis=1))
    neighbours = linked[rows].argmax(axis=1)
    if (zero[rows] & (table[neighbours] == 0)).any(axis=1).mean() > 0.5:
        said = "the table looks like a network, with 0 for no edge, but is fitted as distances, "
        warn(Message(said, "so nodes without an edge are drawn together: ", AS_NETWORK))
