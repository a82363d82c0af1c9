"""Tables made from other tables: ``sim2diss``, ``gravity``, ``dissWeights`` and ``symdecomp``."""

import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import whole_number
from ...data.coerce import Labelled, labelled
from ...data.inputs.similarities import METHODS, association
from ...data.pairs import to_square, upper_triangle
from ...errors import SmacofError
from ..docstrings import filled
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


@filled
def sim2diss(s: Any, method: str | float = "corr", to_dist: bool = False) -> Any:
    """Turn similarities into dissimilarities, as R's ``sim2diss`` does.

    Parameters
    ----------
    s : table, ``dist`` object or vector of pairs
        The similarities. Every cell is converted, the diagonal too, and NaN stays missing. A vector
        of pairs is first made square, with zeros on the diagonal.
    method : str or float
        A number c, which gives c - s. Or one of "corr", "reverse", "reciprocal", "ranks", "exp",
        "Gaussian", "cooccurrence", "gravity", "confusion", "membership", "transition" and
        "probability", whose formulas `smacofpy.sim2diss` lists.
    to_dist : bool
        Return only the lower triangle, as a ``dist`` object.

    Returns
    -------
    DataFrame or ``dist`` object
        The dissimilarities.

    See Also
    --------
    smacofpy.sim2diss : The formulas.
    gravity : Dissimilarities from counts.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.sim2diss([[9, 7, 2], [7, 9, 4], [2, 4, 9]], 10, to_dist=True).tolist()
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
    why = f", but method {method!r} needs finite similarities from {low:g} to {high:g}"
    Labelled(s, *table.axes).refuse_cells(wrong, "s", why, ": choose another")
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


@filled
def gravity(X: Any, lambda_: float = 1) -> Result:
    """Turn counts, such as of words in texts, into dissimilarities. R's ``gravity``.

    The dissimilarity of columns i and j is sqrt(c_i c_j / C_ij)^lambda. Here C_ij is the number of
    rows in which both are positive, and c_i is the sum of C_ij over all other columns j.

    Parameters
    ----------
    X : table
        Counts, with a column for each object. None may be missing.
    lambda_ : float
        R's ``lambda``. A larger one spreads the dissimilarities more.

    Returns
    -------
    Result
        ``gravdiss`` holds each pair's dissimilarity, and ``weightmat`` its weight. For a pair that
        never occurs together they are NaN and 0. ``co_occ`` is the table C.

    See Also
    --------
    sim2diss : Turn similarities into dissimilarities.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.gravity([[1, 1, 0], [0, 2, 1], [3, 1, 0]], lambda_=2).gravdiss.round(3).tolist()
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


@filled
def dissWeights(delta: Any, type: str = "unif", k: int | None = None, power: float = 0) -> Dist:
    """Make weights from the dissimilarities, to pass as ``weightmat``. R's ``dissWeights``.

    Parameters
    ----------
    $delta
    type : {"unif", "knn", "power", "unifpower"}
        "unif" makes the weighted histogram of the dissimilarities flat. "knn" gives 1 where either
        object is among the other's ``k`` nearest, and 0 elsewhere. "power" gives delta^power.
        "unifpower" is "unif" times "power".
    k : int, optional
        The number of neighbours. The default is a quarter of the objects.
    power : float
        The power. A negative one makes small dissimilarities count most.

    Returns
    -------
    ``dist`` object
        A weight for each pair.

    See Also
    --------
    mds : Map one symmetric table.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.dissWeights([1, 2, 4], "power", power=-1).tolist()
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


@filled
def symdecomp(P: Any) -> Result:
    """Split a square table into its symmetric and skew parts, as R's ``symdecomp`` does.

    Parameters
    ----------
    P : (n, n) table
        The table to split.

    Returns
    -------
    Result
        ``M`` is the symmetric part, (P + P') / 2, and ``N`` the skew part, (P - P') / 2.

    See Also
    --------
    driftVectors : Map both parts of an asymmetric table.

    References
    ----------
    $borg2005

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.symdecomp([[0, 1], [3, 0]]).N.to_numpy().tolist()
    [[0.0, -1.0], [1.0, 0.0]]
    """
    table = square_table(P, "P")
    return Result(M=(table + table.to_numpy().T) / 2, N=(table - table.to_numpy().T) / 2)


def square_table(source: Any, name: str) -> pd.DataFrame:
    table = table_of(source, name)
    if table.shape[0] != table.shape[1]:
        raise SmacofError(f"{name} has shape {table.shape}, and must be square")
    return table
