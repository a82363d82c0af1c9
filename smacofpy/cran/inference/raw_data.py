"""From raw data, one column an object, to dissimilarities."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import non_negative
from ...data.pairs import upper_triangle
from ...errors import SmacofError
from ..docstrings import filled
from ..inputs import match_arg, warn_if_reordered
from ..rbase.containers import Dist, as_matrix, table_of
from ..tools.conversions import to_dissimilarities

CORRELATIONS = ("pearson", "spearman", "kendall")
DISTANCES = ("euclidean", "maximum", "manhattan", "canberra", "binary")
# With more rows than this, Kendall's tau by sorting beats comparing all pairs of rows at once.
_KENDALL_AT_ONCE = 200


@dataclass(frozen=True)
class RawData:
    """``data``, ``method_dat`` and the ``method`` of `sim2diss`, validated."""

    values: Floats
    labels: pd.Index
    method_dat: str
    method: Any

    @classmethod
    def of(cls, data: Any, method_dat: str, method: Any, labels: pd.Index) -> Self:
        method_dat = match_arg(method_dat, "method_dat", CORRELATIONS + DISTANCES)
        table = _finite_table(data, "data")
        if table.shape[1] != len(labels):
            raise SmacofError(
                f"data has {table.shape[1]} columns, and needs one for each of the fit's "
                f"{len(labels)} objects"
            )
        warn_if_reordered(table.columns, labels, "data")
        return cls(table.to_numpy(), labels, method_dat, method)

    def dissimilarities(self, pairs: Floats) -> Floats:
        """Correlations go through `sim2diss` as a full matrix."""
        if self.method_dat in DISTANCES:
            return pairs
        table = table_of(Dist(pairs, self.labels), "data") + np.eye(len(self.labels))
        return upper_triangle(to_dissimilarities(table, self.method))

    def refuse_constant(self, values: Floats, replicate: int) -> None:
        constant = ~(np.fmax.reduce(values) > np.fmin.reduce(values))
        if self.method_dat in CORRELATIONS and constant.any():
            raise SmacofError(
                f"in replicate {replicate}, column {self.labels[constant.argmax()]} of data is "
                "constant, and so has no correlation: drop it, or pass a distance as method_dat"
            )


@filled
def dist(
    x: Any, method: str = "euclidean", diag: bool = False, upper: bool = False, p: float = 2
) -> Dist:
    """Compute the distances between the rows of a table, as R's ``dist`` does.

    If cells are missing, a distance is scaled up to make up for them.

    Parameters
    ----------
    x : table, vector or ``dist`` object
        A vector is one column. A ``dist`` object stands for its full (n, n) table.
    method : {"euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski"}
        How two rows are compared. The name may be cut short, or spelt "euclidian".
    $diag $upper
    p : float
        The power of "minkowski".

    Returns
    -------
    ``dist`` object
        A NumPy vector with one value for each pair, which keeps the rows' ``labels``.

    See Also
    --------
    as_dist : Make a ``dist`` object from a square table.
    as_matrix : Make a square table from a ``dist`` object.

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.dist([[0, 0], [3, 0], [3, 4]]).tolist()
    [3.0, 5.0, 4.0]
    """
    table = _finite_table(as_matrix(x), "x")
    method = "euclidean" if method in ("euclidi", "euclidia", "euclidian") else method
    method = match_arg(method, "method", (*DISTANCES, "minkowski"))
    if method == "minkowski" and not 0 < non_negative(p, "p") < np.inf:
        raise SmacofError(f"p is {p!r}, and must be a positive power")
    labels = None if isinstance(table.index, pd.RangeIndex) else table.index
    return Dist(all_pairs(table.to_numpy().T, method, p), labels, diag, upper)


def _finite_table(source: Any, name: str) -> pd.DataFrame:
    table = table_of(source, name)
    if np.isinf(table.to_numpy()).any():
        raise SmacofError(f"{name} holds an infinite value: use NaN for one that is missing")
    return table


def all_pairs(values: Floats, method: str, p: float = 2) -> Floats:
    """Every two columns compared, in pair order."""
    n = values.shape[1]
    if method in ("pearson", "spearman") and not np.isnan(values).any():
        scores = _ranks(values) if method == "spearman" else values
        return upper_triangle(np.atleast_2d(np.corrcoef(scores.T)))
    rows = (compare_columns(values[:, i], values[:, i + 1 :], method, p) for i in range(n - 1))
    return np.concatenate([np.empty(0), *rows])


def compare_columns(column: Floats, others: Floats, method: str, p: float = 2) -> Floats:
    """One column against each of the others, on the rows where both are present; else NaN."""
    absent = np.isnan(column[:, None] + others)
    x, y = np.where(absent, np.nan, column[:, None]), np.where(absent, np.nan, others)
    with np.errstate(invalid="ignore", divide="ignore"):
        if method == "kendall":
            return _kendall(x, y)
        if method in CORRELATIONS:
            return _pearson(*map(_ranks, (x, y))) if method == "spearman" else _pearson(x, y)
        gaps = np.abs(x - y)
        if method == "maximum":
            return np.fmax.reduce(gaps)
        if method == "binary":
            either, both = ~absent & ((x != 0) | (y != 0)), ~absent & (x != 0) & (y != 0)
            share = (either & ~both).sum(axis=0) / np.maximum(either.sum(axis=0), 1)
            return np.where(absent.all(axis=0), np.nan, share)
        if method == "euclidean":
            return np.sqrt(len(x) * _mean(gaps**2))
        if method == "minkowski":
            return (len(x) * _mean(gaps**p)) ** (1 / p)
        return len(x) * _mean(gaps / (abs(x) + abs(y)) if method == "canberra" else gaps)


def _mean(values: Floats) -> Floats:
    return np.nansum(values, axis=0) / np.sum(~np.isnan(values), axis=0)


def _ranks(values: Floats) -> Floats:
    return pd.DataFrame(values).rank().to_numpy()


def _pearson(x: Floats, y: Floats) -> Floats:
    # Taking off the least value first makes a constant column exactly zero.
    x, y = (v - np.fmin.reduce(v, initial=np.nan) for v in (x, y))
    return _cosines(x - _mean(x), y - _mean(y))


def _cosines(x: Floats, y: Floats) -> Floats:
    sizes = np.sqrt(np.nansum(x * x, axis=0) * np.nansum(y * y, axis=0))
    return np.clip(np.nansum(x * y, axis=0) / sizes, -1, 1)


def _kendall(x: Floats, y: Floats) -> Floats:
    if len(x) <= _KENDALL_AT_ONCE:
        first, second = np.triu_indices(len(x), 1)
        return _cosines(np.sign(x[first] - x[second]), np.sign(y[first] - y[second]))
    from scipy.stats import kendalltau

    present = ((a[~np.isnan(a)], b[~np.isnan(a)]) for a, b in zip(x.T, y.T, strict=True))
    return np.array([kendalltau(a, b).statistic if len(a) > 1 else np.nan for a, b in present])
