"""Arguments as R takes them: by position whatever their labels, and with choices cut short."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.arguments import one_of
from ..data.coerce import Labelled, finite_rows, labelled
from ..data.dissimilarities import Dissimilarities
from ..data.labels import is_numbering, label_keys
from ..data.pairs import pair_at, upper_triangle
from ..data.table import weights_for
from ..engine.disparities.transformations import TIES, TYPES, Transformation
from ..errors import SmacofError
from .rbase.containers import Dist, pairs_of
from .reporting import oddity

CONVERTED = "dissimilarities"


def match_arg(value: Any, name: str, choices: Collection[str]) -> str:
    """R's ``match.arg``: the choice that equals ``value``, or the only one that begins with it."""
    begun = [c for c in choices if isinstance(value, str) and value and c.startswith(value)]
    return begun[0] if len(begun) == 1 else one_of(value, name, choices)


def transformation(type: str, ties: str, degree: int, knots: int) -> Transformation:
    """From ``type``, ``ties``, ``spline_degree`` and ``spline_intKnots``."""
    return Transformation(
        match_arg(type, "type", TYPES), match_arg(ties, "ties", TIES), degree, knots
    )


def lower_triangle(source: Any, name: str) -> Dist:
    """The pairs that R reads from a table, with a warning if the rest of it says otherwise."""
    pairs, table = pairs_of(source, name), labelled(source, name).values
    if table.ndim == 1:
        return pairs
    lower, upper = np.asarray(pairs), upper_triangle(table)
    if np.isnan(lower).all():  # R would fail here, so the upper triangle is taken.
        return Dist(upper, pairs.labels)
    differing = ~(np.isclose(lower, upper, rtol=1e-5, atol=0) | np.isnan(upper))
    if differing.any() and np.nan_to_num(upper).any():
        first, second = (pairs.labels[k] for k in pair_at(differing.argmax(), len(table)))
        oddity(
            f"{name} is not symmetric, as at ({first}, {second}), and R reads its lower triangle "
            "alone",
            "smacofpy.slide_vector and smacofpy.drift_vectors use both halves",
        )
    return pairs


def diagonal_of(source: Any, name: str) -> Floats | None:
    """A square table's diagonal, with NaN as 0. None if it has none, or only zeros."""
    table = labelled(source, name).values
    diagonal = table.diagonal().astype(float) if table.ndim == 2 else np.zeros(1)
    if np.isinf(diagonal).any():
        raise SmacofError(f"{name} has an infinite value on its diagonal: pass as_dist({name})")
    return np.nan_to_num(diagonal) if np.nan_to_num(diagonal).any() else None


def warn_if_reordered(given: pd.Index | None, labels: pd.Index, name: str) -> None:
    """R goes by position. Warn if the labels show that this pairs the wrong objects."""
    if given is None or is_numbering(given) or is_numbering(labels):
        return
    one, other = label_keys(given), label_keys(labels)
    if one != other and set(one) == set(other):
        oddity(
            f"{name} has the objects in another order, and R matches them by position",
            "The functions at smacofpy's top level match by label",
        )


def pairs_like(weightmat: Any, labels: pd.Index, name: str = "weightmat") -> Floats:
    """A new vector of pairs, for these objects."""
    weights = lower_triangle(weightmat, name)
    if len(weights.labels) != len(labels):
        raise SmacofError(f"{name} covers {len(weights.labels)} objects, not {len(labels)}")
    warn_if_reordered(weights.labels, labels, name)
    return np.asarray(weights)


def checked_table(delta: Any, weightmat: Any = None) -> Dissimilarities:
    """R's ``delta`` and ``weightmat``, validated. A missing pair gets weight 0."""
    weightmat = weights_for(delta, weightmat)
    pairs = lower_triangle(delta, "delta")
    # sim2diss leaves a large diagonal, as in R, so it marks its results to spare them this warning.
    if not getattr(delta, "attrs", {}).get(CONVERTED):
        _warn_of_similarities(labelled(delta, "delta").values, pairs)
    weights = None if weightmat is None else pairs_like(weightmat, pairs.labels)
    return Dissimilarities(pairs.labels, np.asarray(pairs), weights)


def weighted_gaps(data: Dissimilarities, weightmat: Any) -> dict[str, Any]:
    """For `mended`: whether the caller's ``weightmat`` gives weight to a missing pair."""
    missing = np.isnan(data.values)
    met = weightmat is not None and missing.any()
    return {
        "R fits a missing pair as a 0 if weightmat gives it weight": met
        and np.nan_to_num(np.asarray(pairs_of(weightmat, "weightmat"))[missing]).any()
    }


def _warn_of_similarities(table: Any, pairs: Dist) -> None:
    if table.ndim == 2 and len(pairs) and table.diagonal().min() >= np.fmax.reduce(pairs) > 0:
        oddity(
            "delta is largest on its diagonal, which R ignores, so it seems to hold similarities",
            "Convert it with sim2diss; smacofpy.mds refuses such a table",
        )


def coordinates(source: Any, name: str) -> Labelled:
    """A map's points, as a new array with their labels."""
    if hasattr(source, "stress") and not isinstance(source, pd.DataFrame | pd.Series):
        raise SmacofError(f"{name} is a fit: pass its coordinates, such as fit.conf")
    found = finite_rows(source, name)
    if not np.ptp(found.values, axis=0).any():
        raise SmacofError(f"{name} puts every object at one point: spread them")
    return found


def given_start(init: Any, labels: pd.Index, ndim: int | None, name: str = "init") -> Floats:
    """A new (n, ndim) array. With ``ndim`` None, any number of columns will do."""
    points, rows, _ = coordinates(init, name)
    if points.shape != (wanted := (len(labels), ndim or points.shape[1])):
        raise SmacofError(
            f"{name} has shape {points.shape}, and needs {wanted}: "
            "one row an object, and one column a dimension"
        )
    warn_if_reordered(rows, labels, name)
    return points
