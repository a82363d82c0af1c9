"""Dissimilarities that hold the observed pairs alone."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers
from ..errors import SmacofError
from ..messages import Arg
from .dissimilarities import Dissimilarities
from .labels import listing
from .pairs import pair_count


@dataclass(frozen=True, eq=False)
class SparsePairs(Dissimilarities):
    """``values[k]`` belongs to the objects ``ends[:, k]``, of which the first is the lower.

    The pairs come once each, in the order of ``pdist``. None is missing or without weight.
    """

    ends: Integers = field(kw_only=True)

    def __post_init__(self) -> None:
        self.ends.flags.writeable = False
        if not self.values.size:
            raise SmacofError(Arg("delta"), " has no observed pair with a positive weight")
        super().__post_init__()
        if self.weights is None:
            self._check_connected()

    def locate(self, positions: Any) -> tuple[Any, Any, Any]:
        return self.ends[0, positions], self.ends[1, positions], np.zeros_like(positions)

    @property
    def complete(self) -> bool:
        return self.values.size == pair_count(self.n)

    def partners(self) -> Integers:
        return np.add(*(np.bincount(side, minlength=self.n) for side in self.ends))

    def sums(self, values: Floats) -> Floats:
        """Over each object's pairs."""
        return np.add(*(np.bincount(side, values, self.n) for side in self.ends))

    def upper(self, values: Floats) -> Any:
        """Pair values as the upper triangle of a CSR array."""
        from scipy.sparse import csr_array

        starts = np.searchsorted(self.ends[0], np.arange(self.n + 1, dtype=self.ends.dtype))
        kind = index_type(max(self.n, 2 * len(values)))
        return csr_array((values, self.ends[1].astype(kind), starts.astype(kind)), (self.n,) * 2)

    def joined(self, chosen: Any) -> list[Integers]:
        count, group = self._components(chosen)
        sizes = np.bincount(group, minlength=count)
        members = np.flatnonzero(sizes[group] > 1)
        members = members[np.argsort(group[members], kind="stable")]
        return np.split(members, np.cumsum(sizes[sizes > 1])[:-1])

    def _components(self, chosen: Any) -> tuple[int, Integers]:
        from scipy.sparse.csgraph import connected_components

        graph = self.upper(np.array(chosen, dtype=float).ravel())
        graph.eliminate_zeros()
        return connected_components(graph, directed=False)

    def _check_connected(self) -> None:
        count, group = self._components(np.ones(self.values.size, bool))
        if count > 1:
            sizes = np.bincount(group)
            apart = np.flatnonzero(group != sizes.argmax())
            raise SmacofError(
                f"no observed pair with a positive weight connects these objects to the other "
                f"{sizes.max():,}: {listing(self.labels[apart])}. There are {count:,} "
                "groups: add a dissimilarity between them, or fit each group alone"
            )


def index_type(largest: int) -> Any:
    return np.int32 if largest < 2**31 else np.int64


def restored(labels: pd.Index, ends: Floats, values: Floats, weights: Floats | None) -> SparsePairs:
    """From saved arrays, which may be damaged. The kernels check no index."""
    if values.ndim != 1 or ends.shape != (2, len(values)) or len(labels) > len(values) + 1:
        raise ValueError("its pairs do not match its labels")
    first, second = ends
    if not ((first >= 0) & (first < second) & (second < len(labels))).all() or (ends % 1).any():
        raise ValueError("its pairs are not pairs of its objects")
    if (np.diff(first.astype(np.int64) * len(labels) + second.astype(np.int64)) <= 0).any():
        raise ValueError("its pairs are out of order")
    weighted = weights is None or (weights.shape == values.shape and weights.all())
    if np.isnan(values).any() or not weighted:
        raise ValueError("a pair lacks its value or weight")
    return SparsePairs(labels, values, weights, ends=ends.astype(index_type(len(labels)), "C"))
