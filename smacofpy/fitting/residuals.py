"""How a fit's distances depart from its disparities: by pair, by object and over all."""

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.arguments import whole_number
from ..data.dissimilarities import Dissimilarities
from ..engine.stress import dense
from ..runtime.memory import require_bytes

# At its peak, the table takes this many doubles for each pair of the data and each of its rows.
_VECTORS_A_PAIR, _VECTORS_A_ROW = 9, 19


def percentages(values: Floats) -> Floats:
    """Shares of the total along the last axis. A perfect fit has no shares: all are 0."""
    total = values.sum(axis=-1, keepdims=True)
    return 100 * values / np.where(total > 0, total, 1.0)


def squared_residuals(data: Dissimilarities, dhat: Floats, distances: Floats) -> Floats:
    squares = np.nan_to_num(dhat - distances, copy=False)
    squares *= squares
    squares *= data.full_weights
    return squares


def mean_by_object(data: Dissimilarities, values: Floats) -> Floats:
    """(tables, objects): the mean over each object's observed pairs."""

    def sums(table: Floats) -> Floats:
        if not data.directed:
            return dense.Symmetric(np.atleast_2d(table)).row_sums()[..., 0]
        by_row, by_column = table.sum(axis=1), table.sum(axis=0)
        return (np.r_[by_row, by_column] if data.unfolding else by_row + by_column)[None]

    if data.weights is None and not data.directed:
        return sums(values) / (data.n - 1)
    return sums(values) / np.maximum(sums(1.0 - np.isnan(data.values)), 1)


def goodness(data: Dissimilarities, dhat: Floats, distances: Floats) -> pd.Series:
    used = data.full_weights > 0
    weights, distances = data.full_weights[used], distances[used]
    pairs = ((data.values, True), (dhat, False), (dhat, True))
    found = [_squared_cosine(own[used], distances, weights, centred) for own, centred in pairs]
    return pd.Series(found, ["r2", "nonmetric_r2", "linear_r2"], name="goodness")


def rows_to_list(data: Dissimilarities, worst: int | None) -> int:
    """How many rows `pair_table` makes, after checking that memory allows them."""
    pairs = data.values.size
    rows = pairs if worst is None else min(whole_number(worst, "worst", 1), pairs)
    require_bytes(
        8 * (_VECTORS_A_PAIR * pairs + _VECTORS_A_ROW * rows),
        f"a table of {rows:,} residuals, out of {pairs:,}, needs",
        "Ask for the worst pairs alone, as in fit.residuals(worst=100)" * (rows > 100),
    )
    return rows


def pair_table(
    data: Dissimilarities, dhat: Floats, distances: Floats, squares: Floats, rows: int
) -> pd.DataFrame:
    shares, observed = percentages(squares.ravel()), np.flatnonzero(~np.isnan(data.values))
    if rows < len(observed):
        observed = np.sort(observed[np.argpartition(-shares[observed], rows)[:rows]])
    order = observed[np.argsort(-shares[observed], kind="stable")]
    first, second, subject = data.locate(order)
    table: dict[str, Any] = {} if data.subjects is None else {"subject": data.subjects[subject]}
    table["first"] = data.labels[first].to_flat_index()
    others = data.labels if data.columns is None else data.columns
    table["second"] = others[second].to_flat_index()
    table["delta"], table["weight"] = data.values.flat[order], data.full_weights.flat[order]
    table["disparity"], table["distance"] = dhat.flat[order], distances.flat[order]
    table["residual"] = table["disparity"] - table["distance"]
    return pd.DataFrame(table | {"percent": shares[order]})


def _squared_cosine(one: Floats, other: Floats, weights: Floats, centred: bool) -> float:
    """NaN where either does not vary."""
    shares, units = weights / weights.sum(), []
    for values in (one, other):
        rest = values - centred * (shares @ values)
        size = np.sqrt(shares @ rest**2)
        units.append(rest / (size if size > 1e-12 * np.abs(values).max() else np.nan))
    return float(np.minimum((shares @ (units[0] * units[1])) ** 2, 1.0))
