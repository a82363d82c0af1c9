"""NumPy twins of the compiled kernels. Small problems use them, and wait for no compiler."""

from functools import lru_cache

import numpy as np

from ...arrays import Floats, Integers
from ...data.pairs import object_count

# CRAN's threshold: pairs closer than this contribute nothing to B(X).
COINCIDENT = 1e-12

Numbers = tuple[float, ...]
Curve = tuple[float, Numbers, Numbers]
"""(height, lines, factors): height + sum factor u^r, over pieces and then powers r from 1.

A piece's u is its line (intercept, slope) at delta, clipped to [0, 1].
"""


@lru_cache(maxsize=4)
def _indices(n: int) -> tuple[Integers, Integers, Integers]:
    first, second = np.triu_indices(n, 1)
    positions = np.zeros((n, n), dtype=np.intp)
    positions[first, second] = positions[second, first] = np.arange(len(first))
    return first, second, positions


def squares(condensed: Floats) -> Floats:
    """(m, N) to (m, n, n), with zero diagonals."""
    n = object_count(condensed.shape[1])
    tables = condensed.take(_indices(n)[2], axis=1, mode="wrap")
    tables.reshape(len(tables), -1)[:, :: n + 1] = 0.0
    return tables


def squared_distances(points: Floats) -> Floats:
    """(m, n, p) to (m, N)."""
    first, second, _ = _indices(points.shape[1])
    total = np.zeros((len(points), len(first)))
    for column in points.transpose(2, 0, 1):
        # The mode spares NumPy a check of every index.
        difference = column.take(first, axis=1, mode="wrap")
        difference -= column.take(second, axis=1, mode="wrap")
        difference *= difference
        total += difference
    return total


def pull(residuals: Floats, distances: Floats) -> Floats:
    """1 - dhat / d from d - dhat, and 1 where points coincide."""
    if distances.min() >= COINCIDENT:
        return residuals / distances
    apart = distances >= COINCIDENT
    return np.divide(residuals, distances, out=np.ones_like(residuals), where=apart)


def stress(
    points: Floats, dhat: Floats, scales: Floats, weights: Floats | None, offsets: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """Each subject's loss, half gradient (V - B) X, and sum of pulls."""
    distances = squared_distances(points)
    if offsets is not None:
        distances += offsets
    return stress_at(points, np.sqrt(distances, out=distances), scales[:, None] * dhat, weights)


def stress_at(
    points: Floats, distances: Floats, dhat: Floats, weights: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """`stress`, for a caller that has the distances already."""
    residuals = distances - dhat
    pulls = pull(residuals, distances)
    weighted = residuals
    if weights is not None:
        pulls *= weights
        weighted = weights * residuals
    tables = squares(pulls)
    totals = tables @ np.ones((points.shape[1], 1))
    gradients = totals * points - tables @ points
    return np.vecdot(weighted, residuals), gradients, totals.sum(axis=(1, 2)) / 2


def anchor_stress(points: Floats, anchors: Floats, dhat: Floats) -> tuple[Floats, Floats]:
    """Each point's loss against fixed anchors, and half its gradient."""
    differences = points[:, None, :] - anchors
    distances = np.sqrt(np.einsum("bjs,bjs->bj", differences, differences))
    residuals = distances - dhat
    gradients = np.einsum("bj,bjs->bs", pull(residuals, distances), differences)
    return np.einsum("bj,bj->b", residuals, residuals), gradients
