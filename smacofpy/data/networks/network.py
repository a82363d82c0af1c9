"""A network whose edges have lengths."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Network:
    """Edge k joins the different nodes ``ends[:, k]``. Each pair of nodes has at most one."""

    labels: pd.Index
    ends: Integers
    lengths: Floats

    @property
    def n(self) -> int:
        return len(self.labels)

    def matrix(self) -> Any:
        """The lengths as a symmetric CSR array."""
        from scipy.sparse import csr_array

        places = tuple(np.c_[self.ends, self.ends[::-1]].astype(np.int32))
        return csr_array((np.tile(self.lengths, 2), places), (self.n, self.n))

    def pieces(self) -> Integers:
        """The number of each node's connected piece, from 0 for the largest."""
        from scipy.sparse.csgraph import connected_components

        piece = connected_components(self.matrix(), directed=False)[1]
        return np.argsort(np.argsort(-np.bincount(piece), kind="stable"))[piece]

    def among(self, kept: Any) -> "Network":
        """The nodes of this mask, and the edges between them."""
        inside = kept[self.ends].all(axis=0)
        ends = (np.cumsum(kept) - 1)[self.ends[:, inside]]
        return Network(self.labels[kept], ends, self.lengths[inside])

    def edge_table(self) -> pd.DataFrame:
        first, second = (self.labels[side].to_flat_index() for side in self.ends)
        return pd.DataFrame({"from": first, "to": second, "length": self.lengths})

    def as_array(self) -> Floats:
        return np.vstack([self.ends, self.lengths])

    @classmethod
    def restored(cls, labels: pd.Index, saved: Floats) -> "Network":
        """From `as_array`, which may be damaged."""
        first, second, lengths = saved
        nodes = (first >= 0) & (first < second) & (second < len(labels)) & (saved[:2] % 1 == 0)
        if saved.ndim != 2 or not (nodes & (lengths > 0) & (lengths < np.inf)).all():
            raise ValueError("its edges are not edges between its objects")
        return cls(labels, saved[:2].astype(np.intp), lengths)


def network_behind(source: Any, labels: pd.Index) -> Network | None:
    """The network whose shortest paths these data are, if they remember one."""
    network = vars(source).get("network") if hasattr(source, "__dataclass_fields__") else None
    return network if network is not None and network.labels.equals(labels) else None
