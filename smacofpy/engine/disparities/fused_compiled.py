"""Passes over `SortedPairs`. Points and gradients are stored as `to_planes` gives them."""

import math

from ...arrays import Floats, Integers
from ...runtime.jit import Kernel, subroutine
from ..stress.dense_numpy import COINCIDENT
from .isotonic_compiled import fit_tie_blocks, join_pools, pool_segment, sort_ties, write_fitted
from .planes_compiled import add_pull, squared_gap
from .sorted_pairs import Pools, Workspace


@subroutine
def measure_distances(distances: Floats, pairs: Integers, planes: Floats) -> None:
    plane = planes[0]
    for k in range(len(pairs)):
        distances[k] = squared_gap(plane, pairs[k])
    for p in range(1, len(planes)):
        plane = planes[p]
        for k in range(len(pairs)):
            distances[k] += squared_gap(plane, pairs[k])
    for k in range(len(pairs)):
        distances[k] = math.sqrt(distances[k])


@subroutine
def add_forces(
    gradient: Floats,
    planes: Floats,
    pairs: Integers,
    weights: Floats,
    distances: Floats,
    dhat: Floats,
    scale: float,
) -> float:
    """Adds w (1 - scale dhat / d) (x_i - x_j) to the gradient, and gives the loss.

    It overwrites ``dhat``.
    """
    loss, weighted = 0.0, len(weights) > 0
    for k in range(len(pairs)):
        d, weight = distances[k], weights[k] if weighted else 1.0
        residual = d - scale * dhat[k]
        loss += weight * residual * residual
        dhat[k] = weight * (residual / d if d >= COINCIDENT else 1.0)
    for p in range(len(planes)):
        plane, own = planes[p], gradient[p]
        for k in range(len(pairs)):
            add_pull(own, plane, pairs[k], dhat[k])
    return loss


@Kernel
def pool_segments(workspace: Workspace, planes: Floats, first: int, end: int) -> None:
    """Compute the distances in these segments, and pool each segment on its own."""
    pairs, weights, ties, segments = workspace.sorted_pairs
    for segment in range(first, end):
        row = segments[segment]
        measure_distances(workspace.distances[row[0] : row[1]], pairs[row[0] : row[1]], planes)
        sort_ties(workspace.distances, pairs, weights, ties[row[2] : row[3]])
        pool_segment(workspace, workspace.distances, segment)


@Kernel
def join_segments(workspace: Workspace) -> tuple[int, bool]:
    return join_pools(workspace)


# It is compiled apart, so that only data with large blocks of ties wait for its compile.
fit_tie_blocks_kernel = Kernel(fit_tie_blocks)


@Kernel
def fitted_squares(pools: Pools, distances: Floats, weights: Floats) -> float:
    """sum w fit^2."""
    squares, start = 0.0, 0
    for k in range(len(pools)):
        stop, low, high = pools[k]["end"], pools[k]["low"], pools[k]["high"]
        if low == high:
            squares += pools[k]["mass"] * low * low
        else:
            own, own_weights = distances[start:stop], weights[start:stop]
            for j in range(len(own)):
                d = own[j] if own[j] > low else low
                d = d if d < high else high
                squares += (own_weights[j] if len(weights) else 1.0) * d * d
        start = stop
    return squares


@Kernel
def stress_or_disparities(
    tasks: Integers,
    gradients: Floats,
    losses: Floats,
    workspace: Workspace,
    planes: Floats,
    scale: float,
    buffer: Floats,
    dhat: Floats,
) -> None:
    """For each task (start, stop, first pool), the loss and gradient, or ``dhat`` if given."""
    n, pools = planes.shape[1], workspace.pools
    for task in range(len(tasks)):
        pool, end = tasks[task, 2], tasks[task, 1]
        for start in range(tasks[task, 0], end, len(buffer)):
            own = slice(start, start + len(buffer) if start + len(buffer) < end else end)
            pairs, distances = workspace.sorted_pairs.pairs[own], workspace.distances[own]
            fitted, weights = buffer[: len(pairs)], workspace.sorted_pairs.weights[own]
            while pools[pool]["end"] <= start:
                pool += 1
            write_fitted(fitted, distances, pools[pool:], start)
            if len(dhat) == 0:
                losses[task] += add_forces(
                    gradients[task], planes, pairs, weights, distances, fitted, scale
                )
            else:
                for k in range(len(pairs)):
                    i, j = pairs[k] >> 16, pairs[k] & 0xFFFF
                    dhat[i * (2 * n - i - 3) // 2 + j - 1] = scale * fitted[k]
