"""Signs that a metric does not suit a table, so that the map would mean nothing."""

import numpy as np

from ...arrays import Floats
from ...errors import SmacofError, warn
from ...messages import Either, Message, Use
from ..coerce import Labelled
from . import metrics
from .standardizing import empty_rows

# Above this share of the variance, a column moves a point ten times as far as all the others.
_OVERWHELMING = 0.99


def standardized_by(method: str, **more: int) -> Either:
    flags = Message(Use(standardize=method, **more))
    rest = "".join(f", {key}={value}" for key, value in more.items())
    return Either(f"standardize(table, {method!r}{rest})", flags)


def refuse_values(found: Labelled, metric: str) -> None:
    """Refuse values that the metric cannot take. New rows are checked by this too."""
    name = metrics.main_name(metric)
    if name in metrics.OF_COUNTS:
        why = f"but {metric} compares counts or amounts, which are never negative: use the raw "
        remedy = Message("counts, or ", Use(metric="euclidean"), " for centred or logged values")
        found.refuse_cells(found.values < 0, "features", ", ", why, remedy)
    if name == "haversine" and found.values.shape[1] != 2:
        raise SmacofError(
            "haversine needs two columns, the latitude and then the longitude in radians, and the "
            f"table has {found.values.shape[1]}: leave out the others"
        )
    if name == "aitchison":
        clr = Message(standardized_by("clr", pseudocount=1), " with ", Use(metric="euclidean"))
        remedy = Message("use ", clr, ", or ", Use(metric="robust.aitchison"))
        found.refuse_cells(found.values == 0, "features", ", which has no logarithm: ", remedy)


def warn_of_unsuitable(found: Labelled, metric: str) -> None:
    name, rows = metrics.main_name(metric), found.values
    hollow = rows.shape[0] == rows.shape[1] and not rows.diagonal().any()
    if hollow and np.allclose(rows, rows.T):
        warn(
            "the features are a symmetric table with a zero diagonal. If they are dissimilarities "
            "already, fit them as they are, not as feature rows"
        )
    if name in metrics.OF_PROFILES and (empty := empty_rows(found)):
        warn(f"{empty}, so {metric} has nothing to compare and distorts the map: delete empty rows")
    if name == "haversine" and (largest := np.abs(rows[:, 0]).max()) > np.pi / 2 + 1e-4:
        warn(
            f"haversine takes the first column for latitudes in radians, and {largest:g} is beyond "
            "the pole: put the latitude first, and multiply degrees by pi / 180"
        )
    if name in metrics.IN_COLUMN_UNITS:
        _warn_of_units(found)
    if name in metrics.OF_PRESENCES or name == "hamming":
        _warn_of_presences(rows, name)


def check_covariance(rows: Floats) -> None:
    count, width = rows.shape
    remedy = Message("use fewer columns, or ", Use(metric="seuclidean"))
    if count <= width:
        raise SmacofError(
            f"mahalanobis needs more rows than columns to estimate their covariance, and has "
            f"{count} rows of {width} columns: ",
            remedy,
        )
    if count == width + 1 and metrics.whitening(rows).shape[1] == width:
        said = f"with {count} rows of {width} columns, all mahalanobis distances are equal: "
        warn(Message(said, remedy))


def _warn_of_units(found: Labelled) -> None:
    with np.errstate(over="ignore"):
        variances = found.values.var(axis=0)
    total, largest = variances.sum(), variances.argmax()
    varying = np.count_nonzero(np.ptp(found.values, axis=0))
    if varying > 1 and variances[largest] > _OVERWHELMING * total:
        warn(
            Message(
                f"column {found.column_labels[largest]} outweighs the rest, with over "
                f"{_OVERWHELMING:.0%} of the variance, so the map shows little else. If the "
                "columns are in different units, pass ",
                Use(metric="seuclidean"),
            )
        )


def _warn_of_presences(rows: Floats, name: str) -> None:
    """Jaccard reads any count as a presence and Hamming as a code; the others need 0 and 1."""
    whole = (rows == rows.round()).all()
    sound = {"jaccard": whole and rows.min() == 0, "hamming": whole}
    if not sound.get(name, False) and not ((rows == 0) | (rows == 1)).all():
        warn(
            Message(
                f"{name} is a metric of presence and absence (0 and 1), and the table holds "
                f"{'other numbers' if whole else 'proportions or other fractions'}. To compare "
                "amounts, pass ",
                Use(metric="braycurtis"),
                ", or ",
                Use(metric="ruzicka"),
                ", which vegan calls jaccard; if only presence counts, use ",
                standardized_by("presence"),
            )
        )
