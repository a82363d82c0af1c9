"""Exact distances among random points in a square, for some of their pairs."""

from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.spatial import KDTree, procrustes

from smacofpy.arrays import Floats


def planar(n: int, kind: str, seed: int = 0) -> tuple[Floats, Any]:
    """The points, and each one's distances to its 12 nearest "neighbours" or 10 at "random"."""
    rng = np.random.default_rng(seed)
    points = rng.random((n, 2))
    if kind == "neighbours":
        others = KDTree(points).query(points, 13)[1][:, 1:]
    else:
        others = (np.arange(n)[:, None] + rng.integers(1, n, (n, 10))) % n
    first = np.repeat(np.arange(n, dtype=np.int32), others.shape[1])
    second = others.ravel().astype(np.int32)
    lengths = np.hypot(*(column[first] - column[second] for column in points.T))
    return points, coo_array((lengths, (first, second)), (n, n))


def error(points: Floats, found: Any) -> float:
    """The root mean square distance from the true points, over their own radius."""
    return float(np.sqrt(procrustes(points, np.asarray(found))[2]))
