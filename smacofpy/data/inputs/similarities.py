"""From similarities to dissimilarities."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...docstrings import filled
from ...errors import SmacofError
from ...messages import Arg, Use
from ..arguments import one_of
from ..coerce import Labelled, in_pandas, labelled, pair_labels, square
from ..labels import is_numbering, label_keys
from ..pair_lists.pair_list import PairList
from ..pairs import to_square, upper_triangle
from ..table import Table
from .pair_lists import from_pairs


def _ranks(s: Floats) -> Floats:
    return pd.Series(-s.ravel()).rank().to_numpy().reshape(s.shape)


def association(s: Floats) -> Floats:
    """Each count over the one that its row's and its column's sums would lead one to expect."""
    return s * np.nansum(s) / np.outer(np.nansum(s, axis=1), np.nansum(s, axis=0))


def _of_whole(s: Floats) -> Floats:
    """`association`, where a triangle or a vector of pairs stands for the whole table."""
    if s.ndim == 1:
        return upper_triangle(association(to_square(s)))
    if s.shape[0] == s.shape[1] and any(
        np.isnan(t[np.triu_indices(len(s), 1)]).all() for t in (s, s.T)
    ):
        s = np.fmax(s, s.T)
    return association(s)


def _reciprocal(s: Floats) -> Floats:
    return 1 / np.where(s == 0, np.nan, s)


def _cooccurrence(s: Floats) -> Floats:
    # An object that never occurs has no association with any other.
    return np.where(s < 0, np.nan, np.where(s == 0, 1.0, 1 / (1 + _of_whole(s))))


def _switching(s: Floats) -> Floats:
    return np.sqrt(s.diagonal()[:, None] + s.diagonal() - 2 * s)


# Each method's formula, and what it needs of s.
METHODS: dict[str, tuple[Callable[[Floats], Floats], str]] = {
    "corr": (lambda s: np.sqrt(np.where(abs(s - 1) < 1e-12, 0, 1 - s)), "at most 1"),
    "reverse": (lambda s: np.nanmin(s) + np.nanmax(s) - s, "on a scale that starts at 0 or above"),
    "reciprocal": (_reciprocal, "not negative"),
    "ranks": (_ranks, "finite"),
    "exp": (lambda s: -np.log(s / np.nanmax(s)), "positive"),
    "gaussian": (lambda s: np.sqrt(-np.log(s / np.nanmax(s))), "positive"),
    "confusion": (lambda s: 1 - s, "at most 1"),
    "membership": (lambda s: 1 - s, "at most 1"),
    "gravity": (lambda s: np.sqrt(_reciprocal(_of_whole(s))), "not negative"),
    "cooccurrence": (_cooccurrence, "not negative"),
    "transition": (lambda s: np.sqrt(_reciprocal(s)), "not negative"),
    "probability": (lambda s: np.sqrt(_reciprocal(np.arcsin(s))), "between 0 and 1"),
    "switching": (_switching, "at most the mean of its two diagonal counts"),
}


# These need sums over whole rows, or the diagonal.
NEED_A_TABLE = ("gravity", "cooccurrence", "switching")


@filled
def sim2diss(s: Any, method: str | float = "corr") -> Any:
    """Turn similarities, such as correlations or ratings of likeness, into dissimilarities.

    The models need dissimilarities, in which a large value means unlike. This is the counterpart of
    CRAN's ``sim2diss``. These are its methods:

    ============  ==========================================================
    corr          sqrt(1 - s)
    reverse       min + max - s
    reciprocal    1 / s; a zero becomes missing
    ranks         the rank of -s; ties share their mean rank
    exp           -log(s / max)
    gaussian      sqrt(-log(s / max))
    confusion     1 - s
    membership    1 - s
    gravity       sqrt(row sum * column sum / (s * total)); a zero becomes missing
    cooccurrence  1 / (1 + s * total / (row sum * column sum))
    transition    1 / sqrt(s); a zero becomes missing
    probability   1 / sqrt(arcsin s); a zero becomes missing
    switching     sqrt(s_ii + s_jj - 2 s_ij), for counts of brand switching
    a number c    c - s
    ============  ==========================================================

    Minima, maxima and ranks are taken over all the given cells, as R does, so a diagonal
    counts unless it is NaN. The diagonal of the result is 0. NaN stays missing.

    Parameters
    ----------
    s : array, DataFrame, Table or condensed vector; or a list or dict of them
        The similarities, in which a large value means alike.
    method : str or float
        One of the names above, or a number c to subtract from, such as the top of a rating scale.
        The default suits correlations.

    Returns
    -------
    array, DataFrame, Table, list or dict
        The dissimilarities, as the same kind of object as ``s`` and with its labels. A labelled
        matrix of xarray or scikit-bio becomes a DataFrame, and a DataFrame of pairs becomes the
        table that it lists.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    standardize : Rescale a table of measurements before comparing its rows.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.sim2diss([[9, 7, 2], [7, 9, 4], [2, 4, 9]], 9)
    array([[0., 2., 7.],
           [2., 0., 5.],
           [7., 5., 0.]])
    """
    if isinstance(s := in_pandas(s), PairList):
        return _listed_sim2diss(s, method)
    if (listed := from_pairs(s, "s", "directed" if method == "switching" else "either")) is not s:
        table = sim2diss(listed, method)
        return table if table.weights or len(table.frames) > 1 else table.frame
    if isinstance(s, Table):
        return replace(s, frames=sim2diss(s.frames, method), readings=())
    if isinstance(s, Mapping):
        return {subject: sim2diss(table, method) for subject, table in s.items()}
    if isinstance(s, list | tuple) and len(s) and isinstance(in_pandas(s[0]), pd.DataFrame | Table):
        return [sim2diss(table, method) for table in s]
    found = labelled(s, "s")
    if found.values.ndim == 3:
        return np.stack([sim2diss(table, method) for table in found.values])
    if found.values.ndim == 0 or np.isnan(found.values.astype(float)).all():
        raise SmacofError(Arg("s"), " holds no similarities: give a table or a condensed vector")
    if same_objects := _same_objects(found):
        found = square(found, "s")
    diagonal = np.diag_indices(len(found.values)) if same_objects else slice(0)
    delta = _converted(found.values.astype(float), method, diagonal, found.cell_name)
    if isinstance(s, pd.DataFrame):
        return pd.DataFrame(delta, found.rows, found.columns)
    if pair_labels(s) is not None:
        (named_pairs := s.astype(float))[:] = delta
        return named_pairs
    return pd.Series(delta, s.index) if isinstance(s, pd.Series) else delta


def _listed_sim2diss(pairs: PairList, method: str | float) -> PairList:
    """`sim2diss` of the symmetric table that a list stands for, without making it."""
    if method in NEED_A_TABLE:
        raise SmacofError(
            f"method {method!r} needs the whole table: convert the values yourself, choose another "
            "method, or fit with ",
            Use("mds"),
        )
    own, s = pairs.first == pairs.second, pairs.values
    if method == "ranks":  # Ranks run over both triangles.
        s, own = np.r_[s, s[~own]], np.r_[own, own[~own]]
    delta = _converted(s, method, own, lambda place: pairs.name(place[0]))
    return replace(pairs, values=delta[: len(pairs.values)])


def _same_objects(found: Labelled) -> bool:
    values, rows, columns = found
    if values.ndim != 2 or values.shape[0] != values.shape[1]:
        return False
    if rows is None or columns is None or is_numbering(rows) or is_numbering(columns):
        return True
    return not set(label_keys(rows)).isdisjoint(label_keys(columns))


def _converted(s: Floats, method: Any, diagonal: Any, name: Callable[[Any], str]) -> Floats:
    """``diagonal`` indexes the cells that pair an object with itself, and ``name`` names a cell."""
    if isinstance(method, Real) and not isinstance(method, bool):
        formula, need = (lambda s: float(method) - s), f"at most {method}"
    else:
        formula, need = METHODS[one_of(str(method).lower(), "method, if not a number,", METHODS)]
    if formula is _switching and not (s[diagonal].size and np.isfinite(s[diagonal]).all()):
        raise SmacofError("method 'switching' needs a square table of counts with its diagonal")
    with np.errstate(all="ignore"):
        delta = np.array(formula(s)) + 0.0
    excused = np.isnan(s)
    if str(method).lower() in ("reciprocal", "gravity", "transition", "probability"):
        excused |= s == 0
    delta[diagonal], excused[diagonal] = 0.0, True
    for place in np.argwhere(~excused & ~(np.isfinite(s) & np.isfinite(delta) & (delta >= 0)))[:1]:
        raise SmacofError(
            Arg("s", cell=name(place)),
            f" is {s[tuple(place)]:g}, but method {method!r} needs each similarity to be "
            f"{need}: choose another method, or mark that pair as missing",
        )
    return delta
