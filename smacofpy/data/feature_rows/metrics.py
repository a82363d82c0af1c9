"""The metrics between feature rows: their names, their formulas and what each is meant for."""

import difflib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats
from ...errors import SmacofError
from ...messages import Either, Use
from .standardizing import Standardization, deviations, ratio

# Given one table, it returns condensed distances; given two, the distances between their rows.
Measure = Callable[..., Floats]

# SciPy's short forms, and the names in vegan, scikit-learn and R's dist.
_OTHER_NAMES = {
    "euclidean": "e eu euclid l2",
    "sqeuclidean": "sqe sqeuclid",
    "seuclidean": "s se",
    "cityblock": "c cb cblock l1 manhattan",
    "chebyshev": "ch cheb cheby chebychev maximum",
    "minkowski": "m mi pnorm",
    "mahalanobis": "mah mahal",
    "braycurtis": "bray bray-curtis bray_curtis",
    "jensenshannon": "js",
    "jaccard": "j ja jacc",
    "hamming": "h ha hamm matching",
    "ruzicka": "vegan.jaccard",
    "robust.aitchison": "robust_aitchison",
}
_ALIASES = {other: name for name, others in _OTHER_NAMES.items() for other in others.split()}
# Euclidean distances after a standardization.
_STANDARDIZED = {
    "hellinger": "hellinger",
    "chord": "normalize",
    "chisq": "chi.square",
    "aitchison": "clr",
    "robust.aitchison": "rclr",
}
OF_COUNTS = {"braycurtis", "jensenshannon", "ruzicka", *_STANDARDIZED} - {"chord"}
OF_PRESENCES = {"jaccard", "dice", "rogerstanimoto", "russellrao", "sokalsneath", "yule"}
OF_PROFILES = {*OF_COUNTS, "chord", "jaccard", "dice", "sokalsneath", "cosine", "vegan.canberra"}
IN_COLUMN_UNITS = {"euclidean", "sqeuclidean", "cityblock", "chebyshev", "minkowski"}
WITH_GAPS = {"gower", "nan_euclidean"}
_NAMES = sorted(
    {*_OTHER_NAMES, *OF_PROFILES, *OF_PRESENCES, *WITH_GAPS}
    | {"canberra", "correlation", "haversine"}
)


def main_name(metric: str) -> str:
    return _ALIASES.get(metric.lower(), metric.lower())


def measure(metric: str, fitted: Floats, unordered: NDArray[np.bool_]) -> Measure:
    """The fitted rows set all scales: SciPy would estimate them anew from every batch."""
    name = main_name(metric)
    if name in _STANDARDIZED:
        return partial(_euclidean_after, Standardization.of(fitted, _STANDARDIZED[name]))
    if name == "mahalanobis":
        return partial(_euclidean_after, partial(_whitened, fitted.mean(axis=0), whitening(fitted)))
    if name == "gower":
        extent = np.fmax.reduce(fitted, axis=0) - np.fmin.reduce(fitted, axis=0)
        return partial(_gower, np.where(unordered, 1.0, extent), unordered)
    if name == "haversine":
        return _haversine
    own = {"ruzicka": _ruzicka, "vegan.canberra": _canberra, "nan_euclidean": _nan_euclidean}
    options = {"V": fitted.var(axis=0, ddof=1)} if name == "seuclidean" else {}
    return own.get(name) or partial(_by_name, name, **options)


def pairwise(metric: Any, *tables: Any, **options: Any) -> Floats:
    from scipy.spatial.distance import cdist, pdist

    return (pdist if len(tables) == 1 else cdist)(*tables, metric, **options)


def _by_name(name: str, *tables: Floats, **options: Any) -> Floats:
    try:
        return pairwise(name, *tables, **options)
    except ValueError as error:
        near = "".join(f"Is it {m}? " for m in difflib.get_close_matches(name, _NAMES, 1, 0.75))
        raise SmacofError(
            Use(metric=name),
            f" failed: {error}. {near}Use one of {', '.join(_NAMES)}",
            Either(", or a function of two rows"),
        ) from None


def _euclidean_after(change: Callable[[Floats], Floats], *tables: Floats) -> Floats:
    return pairwise("euclidean", *map(change, tables))


def whitening(rows: Floats) -> Floats:
    """(p, rank): takes the rows to uncorrelated columns of variance 1.

    The rank is judged on z-scores, so that no column is lost for being small in its units.
    """
    spread = deviations(rows)
    scores = ratio(rows - rows.mean(axis=0), spread)
    _, sizes, axes = np.linalg.svd(scores, full_matrices=False)
    kept = sizes > 1e-7 * sizes[0]
    return ratio(axes[kept].T, spread[:, None]) / sizes[kept] * np.sqrt(len(rows) - 1)


def _whitened(mean: Floats, axes: Floats, rows: Floats) -> Floats:
    return (rows - mean) @ axes


def _haversine(*tables: Floats) -> Floats:
    """The angle between places on a sphere, from the chord between them."""

    def on_sphere(rows: Floats) -> Floats:
        latitude, longitude = rows.T
        radius = np.cos(latitude)
        return np.c_[radius * np.cos(longitude), radius * np.sin(longitude), np.sin(latitude)]

    halves = _euclidean_after(on_sphere, *tables)
    np.minimum(np.divide(halves, 2, out=halves), 1, out=halves)
    return np.multiply(np.arcsin(halves, out=halves), 2, out=halves)


def _ruzicka(*tables: Floats) -> Floats:
    bray = pairwise("braycurtis", *tables)
    return 2 * bray / (1 + bray)


def _canberra(*tables: Floats) -> Floats:
    """The mean, not the sum, over the columns in which either row is not 0."""
    from scipy.spatial.distance import squareform

    absent = [(table == 0).astype(float) for table in tables]
    either = tables[0].shape[1] - absent[0] @ absent[-1].T
    if len(tables) == 1:
        either = squareform(either, checks=False)
    return pairwise("canberra", *tables) / np.where(either > 0, either, np.nan)


def _gower(extent: Floats, unordered: NDArray[np.bool_], *tables: Floats) -> Floats:
    return _mean_difference("cityblock", [ratio(table, extent) for table in tables], unordered)


def _nan_euclidean(*tables: Floats) -> Floats:
    width = tables[0].shape[1]
    return np.sqrt(width * _mean_difference("sqeuclidean", list(tables), np.zeros(width, bool)))


def _mean_difference(metric: str, tables: list[Floats], unordered: NDArray[np.bool_]) -> Floats:
    """Over the columns that both rows have, or NaN. Unordered codes differ by 0 or 1."""
    gaps = np.any([np.isnan(table).any(axis=0) for table in tables], axis=0)

    def over(columns: Any, name: str) -> Floats:
        return pairwise(name, *(np.ascontiguousarray(table[:, columns]) for table in tables))

    total = over(~gaps & ~unordered, metric)
    if (codes := ~gaps & unordered).any():
        total += codes.sum() * over(codes, "hamming")
    count: Any = np.count_nonzero(~gaps)
    for column in np.flatnonzero(gaps):
        difference = over([column], metric)
        if unordered[column]:
            np.minimum(difference, 1.0, out=difference)
        shared = ~np.isnan(difference)
        np.add(total, difference, out=total, where=shared)
        count += shared
    with np.errstate(invalid="ignore"):
        return np.divide(total, count, out=total)
