"""From a sparse matrix or a list of pairs to `SparsePairs`, with nothing square on the way."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...errors import SmacofError
from ...messages import Arg, Either, Use
from ...runtime.memory import require_bytes
from ..labels import listing, positions
from ..pairs import pair_at, row_starts
from ..sparse import SparsePairs, index_type
from .pair_lists import Listed, listed
from .symmetric import ROUNDING, pair_values, symmetric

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
    _check_diagonal(found)
    own = found.weights if weightmat is None else None
    keys, values, weights = _each_once(found._replace(weights=own), "delta")
    if weightmat is not None:
        weights = _weights_of(keys, labels, weightmat)
    if weights is not None and not weights.all():
        keys, values, weights = (array[weights != 0] for array in (keys, values, weights))
    ends = np.array(np.divmod(keys, max(n, 1)), index_type(n))
    return SparsePairs(labels, values, weights, ends=ends)


def _entries(source: Any, name: str) -> Listed | None:
    """None for what is neither sparse nor a list."""
    from scipy.sparse import issparse

    if isinstance(source, Listed):
        return source
    if isinstance(source, SparsePairs):
        return Listed(source.labels, source.ends[0], source.ends[1], source.values, source.weights)
    if not issparse(source):
        return listed(source, name)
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
    return Listed(labels, entries.row, entries.col, np.asarray(entries.data, float), None)


def _observed(table: Any, weighted: bool) -> Listed:
    data = symmetric(table, None if weighted else 1.0)
    kept = np.flatnonzero(~np.isnan(data.values))
    weights = None if data.weights is None else data.weights[kept]
    return Listed(data.labels, *pair_at(kept, data.n), data.values[kept], weights)


def _check_diagonal(found: Listed) -> None:
    own = np.flatnonzero(found.first == found.second)
    if not len(own):
        return
    largest = np.max(found.values, where=np.isfinite(found.values), initial=0)
    for k in own[np.abs(found.values[own]) > ROUNDING * largest][:1]:
        label = found.labels[found.first[k]]
        raise SmacofError(
            Arg("delta"),
            f" is {found.values[k]:g} for ({label}, {label}), but an object's dissimilarity to "
            "itself is 0. If these are similarities, convert them with ",
            Use("sim2diss"),
        )


def _keys(first: Integers, second: Integers, n: int) -> Integers:
    return np.minimum(first, second).astype(np.int64) * n + np.maximum(first, second)


def _each_once(found: Listed, name: str) -> tuple[Integers, Floats, Floats | None]:
    """The sorted keys of the observed pairs, with their values and weights.

    A pair may come again, in either direction, if it agrees to single precision.
    """
    keys = _keys(found.first, found.second, len(found.labels))
    rows = np.flatnonzero((found.first != found.second) & ~np.isnan(found.values))
    rows = rows[np.argsort(keys[rows], kind="stable")]
    keys = keys[rows]
    again = np.flatnonzero(keys[1:] == keys[:-1])

    def merged(numbers: Floats, what: str) -> Floats:
        numbers = numbers[rows]
        if not len(again):
            return numbers
        noise = 1e-7 * np.max(numbers, where=np.isfinite(numbers), initial=0)
        unequal = again[numbers[again] != numbers[again + 1]]
        close = np.isclose(numbers[unequal], numbers[unequal + 1], ROUNDING, noise, equal_nan=True)
        for k in unequal[~close][:1]:
            raise _conflict(found, name, what, rows[k : k + 2], numbers[k : k + 2])
        return np.add.reduceat(numbers, firsts) / np.diff(firsts, append=len(rows))

    firsts = np.delete(np.arange(len(keys)), again + 1)
    weights = None if found.weights is None else merged(found.weights, "weights")
    return keys[firsts], merged(found.values, "values"), weights


def _conflict(found: Listed, name: str, what: str, rows: Integers, numbers: Floats) -> SmacofError:
    said = " and ".join(
        f"{number:g} for ({found.labels[found.first[k]]}, {found.labels[found.second[k]]})"
        for k, number in zip(rows, numbers, strict=True)
    )
    zero = ". A stored zero is data: if it means missing, call eliminate_zeros()"
    padded = not numbers.all() and isinstance(found.labels, pd.RangeIndex)
    return SmacofError(
        Arg(name), f" lists the {what} {said}: keep one, or their mean", Either(zero * padded)
    )


def _weights_of(keys: Integers, labels: pd.Index, weightmat: Any) -> Floats:
    n = len(labels)
    if isinstance(weightmat, Real):
        return np.full(len(keys), float(weightmat))
    found = _entries(weightmat, "weightmat")
    if found is None:
        first, second = np.divmod(keys, n)
        return pair_values(weightmat, labels, "weightmat")[
            row_starts(n)[first] + second - first - 1
        ]
    # As weights, a list's weights beat its values.
    values = found.values if found.weights is None else found.weights
    given, weights, _ = _each_once(found._replace(values=values, weights=None), "weightmat")
    count, places = len(found.labels), positions(found.labels, labels)
    if (places < 0).any():
        raise SmacofError(
            Arg("weightmat"),
            f" lacks the label {listing(labels[places < 0])}; it has {listing(found.labels)}. "
            "Use the same labels on both sides, or give the list a column 'weight'",
        )
    wanted = _keys(places[keys // n], places[keys % n], count)
    at = np.searchsorted(given, wanted)
    for k in np.flatnonzero(np.append(given, -1)[at] != wanted)[:1]:
        raise SmacofError(
            Arg("weightmat"),
            f" has no weight for ({labels[keys[k] // n]}, {labels[keys[k] % n]}): ",
            "give every observed pair one, or 0 to leave it out",
        )
    return weights[at]
