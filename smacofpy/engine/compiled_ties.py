"""Numba kernels for isotonic regression with many ties. `monotone` holds their NumPy twin."""

import math

from ..arrays import Floats, Integers
from .jit import Kernel


@Kernel
def listed_distances(distances: Floats, pairs: Integers, points: Floats) -> None:
    """|x_i - x_j| for each row (i, j). The points stay in cache, where all distances would not."""
    for k in range(len(pairs)):
        i, j = pairs[k, 0], pairs[k, 1]
        squared = 0.0
        for s in range(points.shape[1]):
            squared += (points[i, s] - points[j, s]) ** 2
        distances[k] = math.sqrt(squared)


@Kernel
def tie_block_ranges(
    ranges: Floats, values: Floats, weights: Floats | None, edges: Integers
) -> None:
    """The least and greatest isotonic fit in each block of ties, found without sorting any.

    A run of values is cut where the lower part falls furthest short of the run's mean: whole
    blocks, and the values below the mean in the next. No constraint binds across that cut, so
    both parts are fitted alone. A run with no such cut is pooled. Values and weights are permuted.
    """
    runs = [(0, len(values), 0)]
    last_seen = -1
    while runs:
        start, stop, first_block = runs.pop()
        total = mass = 0.0
        run = values[start:stop]
        if weights is not None:
            weight = weights[start:stop]
        for j in range(stop - start):
            w = 1.0 if weights is None else weight[j]
            total += w * run[j]
            mass += w
        mean = total / mass
        block, cut_block = first_block, -1
        before = deepest = 0.0
        while edges[block] < stop:
            left, right = max(edges[block], start), min(edges[block + 1], stop)
            run = values[left:right]
            if weights is not None:
                weight = weights[left:right]
            whole = size = 0.0
            for j in range(right - left):
                excess = run[j] - mean if weights is None else weight[j] * (run[j] - mean)
                whole += excess
                size += abs(excess)
            shortfall = before + (whole - size) / 2
            if shortfall < deepest:
                deepest, cut_block = shortfall, block
            before += whole
            block += 1
        cut = start
        if cut_block >= 0:
            cut = max(edges[cut_block], start)
            for j in range(cut, min(edges[cut_block + 1], stop)):
                if values[j] < mean:
                    values[cut], values[j] = values[j], values[cut]
                    if weights is not None:
                        weights[cut], weights[j] = weights[j], weights[cut]
                    cut += 1
        if start < cut < stop:
            runs.append((cut, stop, cut_block + (cut == edges[cut_block + 1])))
            runs.append((start, cut, first_block))
        else:
            for pooled in range(first_block, block):
                if pooled > last_seen:
                    ranges[pooled, 0] = mean
                ranges[pooled, 1] = mean
            last_seen = block - 1


@Kernel
def clip_to_ranges(values: Floats, blocks: Integers, ranges: Floats) -> None:
    """Moves each value into its block's range."""
    for j in range(len(values)):
        values[j] = min(max(values[j], ranges[blocks[j], 0]), ranges[blocks[j], 1])
