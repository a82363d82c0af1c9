"""The signs that an unfolding fits well by saying nothing."""

import numpy as np

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...engine.disparities.rowwise import above_least, row_means
from ...errors import DegenerateWarning, warn
from ...messages import Message

# A map is degenerate under these shares of the typical distance between a row and a column.
_LEAST_VARIATION, _LEAST_SPREAD = 0.12, 0.1
_FEW_PLACES = 4


def warn_if_degenerate(
    data: Dissimilarities, points: Floats, distances: Floats, remedy: str
) -> None:
    """Warn if a side has shrunk to a point, or the rows are equally far from nearly all columns."""
    weights = np.array(data.full_weights)
    typical = np.sqrt(np.average(distances**2, weights=weights))
    if distances.shape[1] > 3:
        # One far column, which nobody likes, can carry all the variation.
        others = weights.copy()
        others[:, row_means(distances.T, weights.T).argmax()] = 0
        weights = np.where(np.count_nonzero(others, axis=1)[:, None] > 1, others, weights)
    means = row_means(distances, weights)
    variations = np.sqrt(row_means((distances - means) ** 2, weights)) / np.maximum(means, 1e-300)
    decided = above_least(data.values, weights).any(axis=1)
    spreads = [np.sqrt(side.var(axis=0).sum()) for side in np.split(points, [data.n])]
    places = len(np.unique(np.round(100 * points[: data.n] / (typical or 1.0)), axis=0))
    if min(spreads) <= _LEAST_SPREAD * typical:
        sign = f"the {'rows' if spreads[0] < spreads[1] else 'columns'} lie nearly at one point"
    elif places <= _FEW_PLACES and len(np.unique(data.filled, axis=0)) > 4 * _FEW_PLACES:
        sign = f"the rows lie at only {places} points"
    elif decided.any() and np.median(variations[decided]) < _LEAST_VARIATION:
        sign = "most rows are about equally far from nearly all the columns"
    else:
        return
    warn(
        Message(f"the map is degenerate: {sign}, so a low stress says little. ", remedy),
        DegenerateWarning,
    )
