"""Isotonic regression of the distances of `SortedPairs`. `isotonic` holds the NumPy twin.

The fit is the slope of the lower hull of the running sum. Each segment is pooled alone, on any
thread. Then `join_pools` pools across them, and `fit_tie_blocks` fits any large blocks of ties.
"""

import math

from ...arrays import Floats, Integers
from ...runtime.jit import kernel_helper, subroutine
from .sorted_pairs import STRIDE, Pools, Workspace


@subroutine
def sort_ties(distances: Floats, pairs: Integers, weights: Floats, ties: Integers) -> None:
    """Sort each block of ties by distance.

    Insertion is quick, because the last pass left them nearly in order. Equal distances go by
    their pairs, so that the result does not depend on that last order.
    """
    weighted = len(weights) > 0
    for block in range(len(ties)):
        start = ties[block, 0]
        for k in range(start + 1, ties[block, 1]):
            d = distances[k]
            if d > distances[k - 1]:
                continue
            pair, weight, j = pairs[k], weights[k] if weighted else 1.0, k
            while j > start and (
                distances[j - 1] > d or (distances[j - 1] == d and pairs[j - 1] > pair)
            ):
                distances[j], pairs[j] = distances[j - 1], pairs[j - 1]
                if weighted:
                    weights[j] = weights[j - 1]
                j -= 1
            distances[j], pairs[j] = d, pair
            if weighted:
                weights[j] = weight


@kernel_helper
def push_pool(pools: Pools, floor: int, top: int, end: int, total: float, mass: float) -> int:
    """Push a pool, merged with those above ``floor`` whose mean is no less. Return the new top."""
    while top > floor and pools[top - 1]["sum"] * mass >= total * pools[top - 1]["mass"]:
        top -= 1
        total += pools[top]["sum"]
        mass += pools[top]["mass"]
    pool = pools[top]
    pool["end"], pool["sum"], pool["mass"], pool["shortfall"] = end, total, mass, -1.0
    return top + 1


@subroutine
def sum_and_mass(values: Floats, weights: Floats) -> tuple[float, float]:
    """sum w v and sum w."""
    total = mass = 0.0
    if len(weights):
        for k in range(len(values)):
            total += weights[k] * values[k]
            mass += weights[k]
        return total, mass
    for k in range(len(values)):
        total += values[k]
    return total, len(values) * 1.0


@subroutine
def shortfall(values: Floats, weights: Floats, level: float) -> float:
    """sum w max(0, level - v)."""
    total, weighted = 0.0, len(weights) > 0
    for k in range(len(values)):
        gap = level - values[k]
        total += (weights[k] if weighted else 1.0) * (gap + abs(gap))
    return total / 2


@subroutine
def pool_violators(pools: Pools, coarse_pools: Pools, values: Floats, weights: Floats) -> int:
    """Pools adjacent violators, and returns the number of pools.

    The stack of pools is slow, because the processor cannot predict its branches. So groups of
    `STRIDE` values are pooled first. A pool can then only end where the running sum lies under
    the hull of those groups, and all other values are summed without touching the stack.
    """
    count, weighted = len(values), len(weights) > 0
    corners = top = start = 0
    for first in range(0, count, STRIDE):
        end = first + STRIDE
        if end <= count and not weighted:
            group, total, mass = values[first:], 0.0, STRIDE * 1.0
            for k in range(STRIDE):
                total += group[k]
        else:
            end = end if end < count else count
            total, mass = sum_and_mass(values[first:end], weights[first:end])
        corners = push_pool(coarse_pools, 0, corners, end, total, mass)
    for corner in range(corners):
        stop, slope = (
            coarse_pools[corner]["end"],
            coarse_pools[corner]["sum"] / coarse_pools[corner]["mass"],
        )
        run, run_weights = values[start:stop], weights[start:stop]
        height = total = mass = 0.0
        for k in range(len(run)):
            weight = run_weights[k] if weighted else 1.0
            height += weight * (run[k] - slope)
            total += weight * run[k]
            mass += weight
            if k + 1 == len(run) or (height < 0 and run[k] < run[k + 1]):
                top = push_pool(pools, 0, top, start + k + 1, total, mass)
                total = mass = 0.0
        start = stop
    return top


@subroutine
def pool_segment(workspace: Workspace, values: Floats, segment: int) -> None:
    """Leaves a segment's pools at its own place in ``workspace.pools``."""
    row = workspace.sorted_pairs.segments[segment]
    own = slice(row[0], row[1])
    values, weights, pools = values[own], workspace.sorted_pairs.weights[own], workspace.pools[own]
    if row[2] >= 0:
        workspace.counts[segment] = pool_violators(
            pools, workspace.coarse_pools[row[0] // STRIDE + segment :], values, weights
        )
    else:
        total, mass = sum_and_mass(values, weights)
        pool, workspace.counts[segment] = pools[0], 1
        pool["end"], pool["sum"], pool["mass"] = len(values), total, mass
        pool["shortfall"] = shortfall(values, weights, total / mass)
        copied, copied_weights = workspace.values[0, own], workspace.values[1, own]
        for k in range(len(values)):
            copied[k] = values[k]
        for k in range(len(weights)):
            copied_weights[k] = weights[k]


@subroutine
def join_pools(workspace: Workspace) -> tuple[int, bool]:
    """Gather the pools and set their ranges. Return their number, and if tie blocks need a fit."""
    pools, segments = workspace.pools, workspace.sorted_pairs.segments
    floor = top = 0
    for segment in range(len(segments)):
        start = segments[segment, 0]
        for k in range(start, start + workspace.counts[segment]):
            pool = pools[k]
            depth = pool["shortfall"]
            below = floor if depth < 0 else top
            top = push_pool(pools, below, top, start + pool["end"], pool["sum"], pool["mass"])
            if depth >= 0:
                pools[top - 1]["shortfall"], floor = depth, top
    for k in range(top):
        pool = pools[k]
        if pool["shortfall"] < 0:
            pool["low"] = pool["high"] = pool["sum"] / pool["mass"]
        else:
            pool["low"], pool["high"] = -math.inf, math.inf
    return top, floor > 0 and top > 1


@subroutine
def fit_tie_blocks(pools: Pools, values: Floats, weights: Floats, runs: Floats) -> None:
    """Narrows each pool's range to its least and greatest fit, without sorting any block.

    A run of values is cut where the lower part falls furthest short of the run's mean: whole
    pools, and the values below the mean in the next. No constraint binds across that cut, so both
    parts are fitted alone. A run with no such cut is pooled, and one within a block is free.

    Each part is held to its side of the cut's level. Rounding can cut off pairs of negligible
    weight, and their own mean must not bound the rest of their block.
    """
    runs[0, 0], runs[0, 1], runs[0, 2], runs[0, 3] = 0, pools[-1]["end"], 0, len(pools) - 1
    runs[0, 4], runs[0, 5], waiting = -math.inf, math.inf, 1
    while waiting:
        waiting -= 1
        run = runs[waiting]
        start, stop, first, last = int(run[0]), int(run[1]), int(run[2]), int(run[3])
        floor, ceiling = run[4], run[5]
        if first == last:
            continue
        # The pools at either end may be there in part, and are summed afresh.
        head, tail = slice(start, pools[first]["end"]), slice(pools[last - 1]["end"], stop)
        head_sum, head_mass = pools[first]["sum"], pools[first]["mass"]
        if pools[first]["shortfall"] >= 0:
            head_sum, head_mass = sum_and_mass(values[head], weights[head])
        total, mass = pools[last]["sum"], pools[last]["mass"]
        if pools[last]["shortfall"] >= 0:
            total, mass = sum_and_mass(values[tail], weights[tail])
        total, mass = total + head_sum, mass + head_mass
        for k in range(first + 1, last):
            total, mass = total + pools[k]["sum"], mass + pools[k]["mass"]
        mean = total / mass
        mean = floor if mean < floor else ceiling if mean > ceiling else mean
        # First the cuts between pools, then those within blocks that could go deeper.
        height = head_sum - mean * head_mass
        deepest, chosen, place = 0.0, -1, start
        for k in range(first + 1, last + 1):
            if height < deepest:
                deepest, chosen, place = height, k, pools[k - 1]["end"]
            height += pools[k]["sum"] - mean * pools[k]["mass"]
        height, left, within = 0.0, start, False
        for k in range(first, last + 1):
            pool = pools[k]
            rise, right = pool["sum"] - mean * pool["mass"], stop if k == last else pool["end"]
            if (
                pool["shortfall"] >= 0
                and height - pool["shortfall"] + (rise if rise < 0 else 0.0) < deepest
            ):
                depth = height - shortfall(values[left:right], weights[left:right], mean)
                if depth < deepest:
                    deepest, chosen, place, within = depth, k, left, True
            height += head_sum - mean * head_mass if k == first else rise
            left = right
        below = chosen - 1
        if within:
            right = stop if chosen == last else pools[chosen]["end"]
            lower = partition(values[place:right], weights[place:right], mean)
            place += lower
            below, chosen = below + (lower > 0), chosen + (place == right)
        if not start < place < stop:
            for k in range(first, last + 1):
                if k > first or pools[k]["shortfall"] < 0:
                    pools[k]["low"] = mean
                if k < last or pools[k]["shortfall"] < 0:
                    pools[k]["high"] = mean
            continue
        if below < chosen:
            under, over = pools[below], pools[chosen]
            if under["high"] > mean:
                under["high"], under["low"] = mean, mean if under["shortfall"] < 0 else under["low"]
            if over["low"] < mean:
                over["low"], over["high"] = mean, mean if over["shortfall"] < 0 else over["high"]
        # The shorter part is fitted first, so that the stack never holds more than log2 N runs.
        shorter = int(place - start < stop - place)
        run = runs[waiting + shorter]
        run[0], run[1], run[2], run[3], run[4], run[5] = start, place, first, below, floor, mean
        run = runs[waiting + 1 - shorter]
        run[0], run[1], run[2], run[3], run[4], run[5] = place, stop, chosen, last, mean, ceiling
        waiting += 2


@subroutine
def partition(values: Floats, weights: Floats, level: float) -> int:
    """Moves the values below ``level`` to the front, without a branch, and counts them."""
    lower, weighted = 0, len(weights) > 0
    for k in range(len(values)):
        value = values[k]
        values[k], values[lower] = values[lower], value
        if weighted:
            weights[k], weights[lower] = weights[lower], weights[k]
        lower += value < level
    return lower


@subroutine
def write_fitted(fitted: Floats, distances: Floats, pools: Pools, offset: int) -> None:
    """The fit to the distances that begin at ``offset``, which lies in the first pool."""
    start = k = 0
    while start < len(fitted):
        stop, low, high = pools[k]["end"] - offset, pools[k]["low"], pools[k]["high"]
        own, source = fitted[start:stop], distances[start:stop]
        for j in range(len(own)):
            d = source[j] if source[j] > low else low
            own[j] = d if d < high else high
        start, k = stop, k + 1
