"""Passes over a list of pairs: in NumPy when short, compiled when long.

Points are (n, p), and ``ends`` is (2, N).
"""

import numpy as np

from ...arrays import Floats, Integers
from ...runtime.compiling import Kernels, worth_compiling
from .dense import kernel_input

_DISTANCES = Kernels("the distances of listed pairs", 0.2, 6e-9, 0.0)
_STRESS = Kernels("the stress of listed pairs", 0.3, 20e-9, 0.0)


def distances(points: Floats, ends: Integers) -> Floats:
    if not worth_compiling(_DISTANCES, ends.shape[1], (points.shape[1], ends.dtype.str)):
        return np.sqrt(sum(gap**2 for gap in _differences(points, ends)))
    from .sparse_compiled import listed_distances

    found = np.empty(ends.shape[1])
    listed_distances(found, kernel_input(points).ravel(), ends, (0,) * points.shape[1])
    return found


def stress(
    points: Floats, ends: Integers, dhat: Floats, weights: Floats | None
) -> tuple[float, Floats]:
    """sum w (dhat - d)^2, and half its gradient."""
    n, ndim = points.shape
    if worth_compiling(_STRESS, len(dhat), (ndim, weights is None, ends.dtype.str)):
        from .sparse_compiled import listed_stress

        gradient = np.zeros((n, ndim))
        inputs = kernel_input(points).ravel(), ends, kernel_input(dhat), kernel_input(weights)
        return listed_stress(gradient.ravel(), *inputs, (0,) * ndim), gradient
    differences = _differences(points, ends)
    lengths = np.sqrt(sum(gap**2 for gap in differences))
    excess = lengths - dhat
    pulls = excess if weights is None else weights * excess
    shares = pulls / np.where(lengths > 0, lengths, np.inf)
    forces = (shares * gap for gap in differences)
    sums = [np.bincount(ends[0], force, n) - np.bincount(ends[1], force, n) for force in forces]
    return float(pulls @ excess), np.stack(sums, axis=1)


def _differences(points: Floats, ends: Integers) -> list[Floats]:
    return [column.take(ends[0]) - column.take(ends[1]) for column in points.T]
