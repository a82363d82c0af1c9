"""Tables made from other tables: ``sim2diss``, ``gravity``, ``dissWeights`` and ``symdecomp``."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import whole_number
from ...data.coerce import labelled
from ...data.inputs.similarities import METHODS, association
from ...data.pairs import to_square, upper_triangle
from ...errors import SmacofError
from ..inputs import CONVERTED, lower_triangle, match_arg
from ..rbase.containers import Dist, pairs_of, table_of
from ..reporting import mended, oddity
from ..results.base import Result

_EPSILON, _ROUNDING = 2.0**-52, 1e-12


def _exp(s: Floats) -> Floats:
    return -np.log((_EPSILON + s) / (_EPSILON + np.nanmax(s))) + 0.0


# Each formula, and the range that it needs. Most are the top level's.
_ANY, _SHARES, _COUNTS = (-math.inf, math.inf), (0, 1), (0, math.inf)
_METHODS: dict[str, tuple[Callable[[Floats], Floats], tuple[float, float]]] = {
    "corr": (lambda s: np.sqrt(1 - s), (-1, 1)),
    "reverse": (METHODS["reverse"][0], _ANY),
    "reciprocal": (METHODS["reciprocal"][0], _ANY),
    "ranks": (METHODS["ranks"][0], _ANY),
    "exp": (_exp, _COUNTS),
    "Gaussian": (lambda s: np.sqrt(_exp(s)), _COUNTS),
    "cooccurrence": (lambda s: 1 / (1 + association(s)), _ANY),
    "gravity": (lambda s: 1 / np.sqrt(np.where(s == 0, np.nan, association(s))), _COUNTS),
    "confusion": (METHODS["confusion"][0], _SHARES),
    "membership": (METHODS["membership"][0], _ANY),
    "transition": (METHODS["transition"][0], _COUNTS),
    "probability": (METHODS["probability"][0], _SHARES),
}


def sim2diss(s: Any, method: str | float = "corr", to_dist: bool = False) -> Any:
    """R's ``sim2diss``: convert every cell of a table, its diagonal too. NaN stays missing.

    ``method`` is a number c, for c - s, or one of corr, reverse, reciprocal, ranks, exp, Gaussian,
    cooccurrence, gravity, confusion, membership, transition and probability, whose formulas
    `smacofpy.sim2diss` lists. A vector of pairs is first made square, with zeros on the diagonal.

    Returns
    -------
    A DataFrame; with ``to_dist``, its lower triangle as a vector of pairs.

    Examples
    --------
    >>> sim2diss([[9, 7, 2], [7, 9, 4], [2, 4, 9]], 10, to_dist=True).tolist()
    [3.0, 8.0, 6.0]
    """
    table = table_of(s, "s")
    result = pd.DataFrame(to_dissimilarities(table, method), table.index, table.columns)
    if isinstance(method, str):
        from_pairs = labelled(s, "s").values.ndim == 1
        _warn_of_harm(table.to_numpy(), match_arg(method, "method", _METHODS), from_pairs)
    result.attrs[CONVERTED] = True
    return pairs_of(result, "s") if to_dist else result


def to_dissimilarities(table: pd.DataFrame, method: Any) -> Floats:
    s = table.to_numpy()
    if np.isnan(s).all():
        raise SmacofError("s holds no similarities: every cell is missing")
    if isinstance(method, Real) and not isinstance(method, bool):
        return float(method) - s
    formula, (low, high) = _METHODS[match_arg(method, "method, if not a number,", _METHODS)]
    wrong = np.isinf(s) | (s < low - _ROUNDING) | (s > high + _ROUNDING)
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        raise SmacofError(
            f"s[{table.index[row]}, {table.columns[column]}] is {s[row, column]:g}, but method "
            f"{method!r} needs finite similarities from {low:g} to {high:g}: choose another"
        )
    with np.errstate(invalid="ignore", divide="ignore"):
        return formula(np.clip(s, low, high))


def _warn_of_harm(s: Floats, method: str, from_pairs: bool) -> None:
    pairs = s[~np.eye(len(s), dtype=bool)] if s.shape[0] == s.shape[1] else s
    gaps = method == "ranks" and np.isnan(s).any()
    mended("sim2diss", {"R gives missing cells the highest ranks": gaps})
    least, harm = np.fmin.reduce(pairs, axis=None, initial=np.inf), None
    if method == "reverse" and least < 0:
        harm = "gives negative dissimilarities, since a similarity is negative"
    elif from_pairs and (method == "ranks" or (method == "reverse" and least > 0)):
        harm = "takes the zeros on a dist object's diagonal for data, and each pair twice"
    elif method in ("exp", "Gaussian") and least == 0:
        harm = "turns a similarity of 0 into a huge dissimilarity, where it should be missing"
    if harm:
        oddity(f"method {method!r} {harm}", "smacofpy.sim2diss does not")


def gravity(X: Any, lambda_: float = 1) -> Result:
    """R's ``gravity``: sqrt(c_i c_j / C_ij)^lambda, from counts with one column an object.

    C_ij is the number of rows where both columns are positive, and c_i its sum over j != i.

    Returns
    -------
    ``gravdiss`` and ``weightmat``, vectors of pairs that are NaN and 0 where C_ij is 0, and
    ``co_occ``, which is C.

    Examples
    --------
    >>> gravity([[1, 1, 0], [0, 2, 1], [3, 1, 0]], lambda_=2).gravdiss.round(3).tolist()
    [3.0, nan, 3.0]
    """
    table = table_of(X, "X")
    if table.isna().any(axis=None):
        raise SmacofError(f"column {table.isna().any().idxmax()} of X has a missing count")
    occurs = (table.to_numpy() > 0).astype(float)
    together = occurs.T @ occurs
    np.fill_diagonal(together, 0)
    sums, pairs = together.sum(axis=1), upper_triangle(together)
    pulls = upper_triangle(np.outer(sums, sums)) / np.where(pairs > 0, pairs, 1.0)
    power = np.power(pulls, _number(lambda_, "lambda_") / 2, out=pulls * np.nan, where=pairs > 0)
    np.fill_diagonal(together, np.nan)
    mended("gravity", {"R gives weight 1 to an object that occurs with no other": not sums.all()})
    return Result(
        gravdiss=Dist(power, table.columns),
        weightmat=Dist(pairs > 0, table.columns),
        co_occ=pd.DataFrame(together, table.columns, table.columns),
    )


def dissWeights(delta: Any, type: str = "unif", k: int | None = None, power: float = 0) -> Dist:
    """R's ``dissWeights``: a vector of pairs, for ``weightmat``.

    "power" is delta^power. "knn" is 1 where either object is among the other's ``k`` nearest (by
    default a quarter of them). "unif" makes the weighted histogram of delta flat, and "unifpower"
    is that times delta^power.

    Examples
    --------
    >>> dissWeights([1, 2, 4], "power", power=-1).tolist()
    [1.0, 0.5, 0.25]
    """
    kind = match_arg(type, "type", ("unif", "knn", "power", "unifpower"))
    pairs = lower_triangle(delta, "delta")
    values = np.asarray(pairs)
    defects = {
        "R weights a value by the gap to the next, so the largest gets 0": "unif" in kind,
        "R picks wrong neighbours beside a missing pair or a 0": kind == "knn"
        and not (values > 0).all(),
    }
    mended("dissWeights", defects)
    if kind == "knn":
        return Dist(_neighbour_weights(values, k), pairs.labels)
    with np.errstate(divide="ignore", invalid="ignore"):
        weights = np.ones(len(values)) if kind == "unif" else values ** _number(power, "power")
    if kind != "power":
        present = ~np.isnan(values)
        weights[present] *= _uniform_weights(values[present])
        weights[~present] = 0
    return Dist(weights, pairs.labels)


def _number(value: Any, name: str) -> float:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise SmacofError(f"{name} is {value!r}, and must be a finite number")
    return float(value)


def _neighbour_weights(values: Floats, k: int | None) -> Floats:
    table = to_square(values)
    np.fill_diagonal(table, np.nan)
    count = math.ceil(len(table) / 4) if k is None else whole_number(k, "k", 1)
    near = (table.argsort(kind="stable").argsort() < count) & ~np.isnan(table)
    return upper_triangle(near | near.T)


def _uniform_weights(values: Floats) -> Floats:
    """Each distinct value shares out the interval between the midpoints to its neighbours."""
    levels, level_of, counts = np.unique(values, return_inverse=True, return_counts=True)
    if len(levels) < 2:
        return np.ones(len(values))
    padded = np.pad(levels, 1, mode="edge")
    return (len(values) * (padded[2:] - padded[:-2]) / (2 * np.ptp(levels) * counts))[level_of]


def symdecomp(P: Any) -> Result:
    """R's ``symdecomp``: the parts ``M`` = (P + P') / 2 and ``N`` = (P - P') / 2 of a square P.

    Examples
    --------
    >>> symdecomp([[0, 1], [3, 0]]).N.to_numpy().tolist()
    [[0.0, -1.0], [1.0, 0.0]]
    """
    table = square_table(P, "P")
    return Result(M=(table + table.to_numpy().T) / 2, N=(table - table.to_numpy().T) / 2)


def square_table(source: Any, name: str) -> pd.DataFrame:
    table = table_of(source, name)
    if table.shape[0] != table.shape[1]:
        raise SmacofError(f"{name} has shape {table.shape}, and must be square")
    return table
