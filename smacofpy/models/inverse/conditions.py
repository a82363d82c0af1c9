"""What a condensed vector of dissimilarities may satisfy. Tolerances are relative."""

from itertools import combinations

import numpy as np

from ...arrays import Floats
from ...data.pairs import to_square
from ...engine.starts.eigenvalues import eigenvalues
from .equations import NEGLIGIBLE, Geometry


def is_stationary(geometry: Geometry, delta: Floats, weights: Floats, tol: float) -> bool:
    """Whether the forces on each object cancel, to within ``tol`` of their total size."""
    distances = geometry.distances
    # Between coincident points stress has a derivative only if delta is zero.
    if (np.abs(delta[(distances == 0) & (weights > 0)]) > tol * distances.max()).any():
        return False
    pulls = (weights * (distances - delta))[:, None] * geometry.directions
    net = np.zeros(geometry.points.shape)
    np.add.at(net, geometry.first, pulls)
    np.subtract.at(net, geometry.second, pulls)
    total = to_square(weights * (distances + np.abs(delta))).sum(axis=1)
    return bool((np.linalg.norm(net, axis=1) <= tol * total).all())


def least_curvature(geometry: Geometry, delta: Floats, weights: Floats) -> float:
    """The least eigenvalue of the Hessian of stress across the rigid motions, over mean(w) n.

    A pair adds w ((1 - delta / d) I + (delta / d) e e') to half the Hessian.
    """
    from scipy.linalg import null_space

    points, first, second, distances, directions = geometry
    n, ndim = points.shape
    ratios = (delta / np.where(distances > 0, distances, np.inf))[:, None, None]
    blocks = (1 - ratios) * np.eye(ndim) + ratios * directions[:, :, None] * directions[:, None, :]
    blocks *= (weights / weights.mean() / n)[:, None, None]
    hessian = np.zeros((n, n, ndim, ndim))
    hessian[first, second] = hessian[second, first] = -blocks
    hessian[np.arange(n), np.arange(n)] = -hessian.sum(axis=1)
    across = null_space(_rigid_motions(points), rcond=NEGLIGIBLE)
    reduced = across.T @ hessian.swapaxes(1, 2).reshape(n * ndim, n * ndim) @ across
    return float(np.linalg.eigvalsh(reduced)[0])


def _rigid_motions(points: Floats) -> Floats:
    centred = points - points.mean(axis=0)
    centred /= np.abs(centred).max()
    axes = np.eye(points.shape[1])
    shifts = [np.tile(axis, len(points)) for axis in axes]
    turns = [
        (centred @ (np.outer(a, b) - np.outer(b, a))).ravel() for a, b in combinations(axes, 2)
    ]
    return np.array(shifts + turns)


def is_metric(delta: Floats, tol: float) -> bool:
    """Whether no detour is shorter than a pair's own value. Detours avoid missing pairs."""
    from scipy.sparse.csgraph import csgraph_from_dense, floyd_warshall

    slack = tol * np.nanmax(np.abs(delta))
    if np.nanmin(delta) < -slack:
        return False
    lengths = to_square(np.where(np.isnan(delta), np.inf, np.maximum(delta, 0.0)))
    shortest = floyd_warshall(csgraph_from_dense(lengths, null_value=np.inf))
    return bool((lengths <= shortest + slack)[np.isfinite(lengths)].all())


def is_euclidean(delta: Floats, tol: float) -> bool:
    """Whether delta is not negative and -J delta^2 J / 2 is positive semi-definite."""
    values = eigenvalues(delta)
    return bool(delta.min() >= -tol * delta.max() and values[-1] >= -tol * values[0])
