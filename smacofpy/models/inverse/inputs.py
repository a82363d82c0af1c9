"""Checks of what `inverse_mds` and its result are given."""

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.coerce import Labelled, labelled, square
from ...data.dissimilarities import Dissimilarities
from ...data.inputs.symmetric import check_diagonal, pair_values
from ...data.pairs import pair_count
from ...errors import SmacofError
from ...messages import Arg
from ...runtime.memory import require_bytes
from .equations import Geometry

# Dissimilarities are found as u / w, which loses as many digits as the weights span.
_WIDEST_WEIGHTS = 1e8


def geometry(found: Labelled, labels: pd.Index, name: str) -> Geometry:
    if len(found.values) != len(labels):
        raise SmacofError(Arg(name), f" has {len(found.values)} objects, but x has {len(labels)}")
    points = found.in_order_of(labels, name)
    extent = np.ptp(points, axis=0).max()
    if extent == 0:
        raise SmacofError(Arg(name), " has every object at one point: give points that lie apart")
    if not 1e-100 < extent < 1e100:
        raise SmacofError(Arg(name), f" is {extent:g} across: rescale it towards 1")
    return Geometry.of(points)


def weights(weightmat: Any, labels: pd.Index) -> Floats:
    ones = np.ones(pair_count(len(labels)))
    if weightmat is None:
        return ones
    # Weights that no fit would accept are refused here in the same words.
    data = Dissimilarities(labels, ones, pair_values(weightmat, labels, "weightmat"))
    values = data.full_weights
    faint = (values > 0) & (values < values.max() / _WIDEST_WEIGHTS)
    if faint.any():
        raise SmacofError(
            Arg("weightmat"),
            f" is {values[faint.argmax()]:g} for {data.name(faint.argmax())}, under "
            f"{1 / _WIDEST_WEIGHTS:g} of the largest, so rounding would decide: set it to 0",
        )
    return values


def dissimilarities(delta: Any, labels: pd.Index, pairs: pd.MultiIndex) -> Floats:
    """A new condensed vector. Unlike a fit's data, it may be negative."""
    if isinstance(delta, pd.Series) and delta.index.nlevels == 2:
        if len(delta) != len(pairs) or not pairs.isin(delta.index).all():
            raise SmacofError("delta is indexed by other pairs than this set's: pass it as a table")
        delta = delta.reindex(pairs).to_numpy()
    found = labelled(delta, "delta")
    if found.values.ndim == 2:
        found = square(found, "delta", ". Pass the columns of a basis or of vertices one at a time")
        check_diagonal(found.values.diagonal(), found.row_labels, found.values, "delta")
    return pair_values(delta, labels, "delta")


def require_cells(cells: int, n: int, what: str) -> None:
    require_bytes(8 * cells, f"the {what} of {n:,} objects would take", "Use fewer objects")
