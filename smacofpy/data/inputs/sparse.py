"""From a sparse matrix or a list of pairs to `SparsePairs`, with nothing square on the way."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError
from ...messages import Arg, Use
from ...runtime.memory import require_bytes
from ..labels import listing, positions
from ..networks.network import network_behind
from ..pair_lists.pair_list import ConflictingPair, PairList
from ..pairs import pair_at, row_starts
from ..readings import warn_of_similarities
from ..sparse import SparsePairs, index_type
from .pair_lists import as_pair_list
from .symmetric import check_diagonal, pair_values, symmetric

_BYTES_AN_ENTRY = 80


def sparse_pairs(delta: Any, weightmat: Any = None) -> SparsePairs:
    """Validate a SciPy sparse matrix, a list of pairs, or any table that `symmetric` takes."""
    if isinstance(delta, SparsePairs) and weightmat is None:
        return delta
    found = _entries(delta, "delta")
    if found is None:
        found = _observed(delta, weightmat is None)
    labels, n = found.labels, len(found.labels)
    require_bytes(_BYTES_AN_ENTRY * (len(found.values) + n), f"{len(found.values):,} pairs need")
    warn_of_similarities(found.readings)
    own = found.first == found.second
    check_diagonal(found.values[own], labels[found.first[own]], found.values, "delta")
    found = _each_once(found if weightmat is None else replace(found, weights=None), "delta")
    if weightmat is not None:
        found = replace(found, weights=_weights_of(found, weightmat))
    if found.weights is not None and not found.weights.all():
        found = found.take(found.weights != 0)
    ends = np.array(np.divmod(found.keys(), max(n, 1)), index_type(n))
    return SparsePairs(
        labels, found.values, found.weights, network=network_behind(delta, labels), ends=ends
    )


def _entries(source: Any, name: str) -> PairList | None:
    """None for what is neither sparse nor a list."""
    from scipy.sparse import issparse

    if isinstance(source, SparsePairs):
        return PairList(
            source.labels, source.ends[0], source.ends[1], source.values, source.weights
        )
    if not issparse(source):
        found = source if isinstance(source, PairList) else as_pair_list(source, name, "sparse")
        if found is not None and len(found.subjects) > 1:
            raise SmacofError(
                Arg(name),
                f" lists several subjects ({listing(found.subjects)}): keep the rows of one, "
                "which in a file takes ",
                Use(select=found.subjects[0]),
                ", or fit them together with ",
                Use("indscal"),
            )
        return found
    if source.ndim != 2 or source.shape[0] != source.shape[1]:
        raise SmacofError(
            Arg(name), f" has shape {source.shape}, and must have a row and a column an object"
        )
    if source.dtype.kind not in "biuf":
        raise SmacofError(Arg(name), f" holds {source.dtype}, and must hold real numbers")
    if source.format in ("bsr", "dia"):
        raise SmacofError(
            Arg(name),
            f" is in the {source.format} format, which pads with zeros, and a stored zero is data: "
            "convert it with tocsr(), and then call eliminate_zeros()",
        )
    entries = source.tocoo(copy=False)
    labels = pd.RangeIndex(source.shape[0])
    return PairList(labels, entries.row, entries.col, np.asarray(entries.data, float))


def _observed(table: Any, weighted: bool) -> PairList:
    data = symmetric(table, None if weighted else 1.0)
    kept = np.flatnonzero(~np.isnan(data.values))
    weights = None if data.weights is None else data.weights[kept]
    return PairList(data.labels, *pair_at(kept, data.n), data.values[kept], weights)


def _each_once(found: PairList, name: str) -> PairList:
    """The observed pairs of different objects, in the order of ``pdist``."""
    if not (observed := (found.first != found.second) & ~np.isnan(found.values)).all():
        found = found.take(observed)
    try:
        return replace(found, directed=False).each_once(name, sort=True)
    except ConflictingPair as conflict:
        if found.readings or found.values[list(conflict.rows)].all():
            raise
        zero = ". A stored zero is data: if it means missing, call eliminate_zeros()"
        raise SmacofError(conflict.message, zero) from None


def _weights_of(pairs: PairList, weightmat: Any) -> Floats:
    labels, n = pairs.labels, len(pairs.labels)
    if isinstance(weightmat, Real):
        return np.full(len(pairs.values), float(weightmat))
    found = _entries(weightmat, "weightmat")
    if found is None:
        first, second = np.divmod(pairs.keys(), n)
        condensed = pair_values(weightmat, labels, "weightmat")
        return condensed[row_starts(n)[first] + second - first - 1]
    # If the list has a column of weights beside its values, that column is the one meant.
    values = found.values if found.weights is None else found.weights
    found = _each_once(replace(found, values=values, weights=None), "weightmat")
    places = positions(found.labels, labels)
    if (places < 0).any():
        raise SmacofError(
            Arg("weightmat"),
            f" lacks the label {listing(labels[places < 0])}; it has {listing(found.labels)}. "
            "Use the same labels on both sides, or give the list a column 'weight'",
        )
    given = found.keys()
    wanted = PairList(found.labels, places[pairs.first], places[pairs.second], pairs.values).keys()
    at = np.searchsorted(given, wanted)
    for k in np.flatnonzero(np.append(given, -1)[at] != wanted)[:1]:
        raise SmacofError(
            Arg("weightmat"),
            f" has no weight for ({pairs.name(k)}): ",
            "give every observed pair one, or 0 to leave it out",
        )
    return found.values[at]
