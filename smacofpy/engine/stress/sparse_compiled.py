"""The Numba kernels for a list of pairs. `sparse` holds their NumPy twins.

``axes`` has an entry for each dimension: its length is part of its type, so the loops unroll.
"""

import math

import numpy as np

from ...arrays import Floats, Integers
from ...runtime.jit import Kernel


@Kernel
def listed_distances(found: Floats, points: Floats, ends: Integers, axes: tuple[int, ...]) -> None:
    """|x_i - x_j| for each pair, from flattened points."""
    ndim = np.uintp(len(axes))
    for k in range(len(found)):
        i, j, square = np.uintp(ends[0, k]) * ndim, np.uintp(ends[1, k]) * ndim, 0.0
        for s in range(ndim):
            square += (points[i + s] - points[j + s]) ** 2
        found[k] = math.sqrt(square)


@Kernel
def listed_stress(
    gradient: Floats,
    points: Floats,
    ends: Integers,
    dhat: Floats,
    weights: Floats | None,
    axes: tuple[int, ...],
) -> float:
    """sum w (dhat - d)^2. Adds w (1 - dhat / d)(x_i - x_j) to row i, and takes it from row j."""
    ndim, loss = np.uintp(len(axes)), 0.0
    for k in range(len(dhat)):
        i, j, square = np.uintp(ends[0, k]) * ndim, np.uintp(ends[1, k]) * ndim, 0.0
        for s in range(ndim):
            square += (points[i + s] - points[j + s]) ** 2
        distance = math.sqrt(square)
        excess = distance - dhat[k]
        pull = excess if weights is None else weights[k] * excess
        loss += pull * excess
        pull = pull / distance if distance > 0 else 0.0
        for s in range(ndim):
            force = pull * (points[i + s] - points[j + s])
            gradient[i + s] += force
            gradient[j + s] -= force
    return loss
