"""The compiled twin of `pairs.loss`, `Metric.measure` and `Penalty.measure`.

One kernel serves every loss. It sweeps each run of pairs several times through buffers, so each
loop is short and vectorises, and the choice among losses is made outside the loops.
"""

import math

from ...arrays import Floats, Integers
from ...runtime.jit import Kernel, inlined
from ..stress.dense_numpy import COINCIDENT
from .elementary_compiled import exp2, log2, sixteen_terms
from .metrics import LARGEST_P, TINY

_LN2 = math.log(2)
# So many pairs at a time keep the buffers in the fastest cache. And at constant offsets in one
# array, the compiler can see that they do not overlap, without which it would not vectorise.
CHUNK = 256
# A distance's slope in dimension s is the factor times buffer SLOPES + 2s. After it is a spare.
DISTANCE, FACTOR, RATE, TOTAL, LOGS, SLOPES = range(6)


@inlined
def within(value: float, limit: float) -> float:
    value = value if value < limit else limit
    return value if value > -limit else -limit


@inlined
def powered(
    buffers: Floats, points: Floats, i: int, first: int, length: int, power: float, free: bool
) -> None:
    distance, factor = buffers[DISTANCE * CHUNK :], buffers[FACTOR * CHUNK :]
    rate = buffers[RATE * CHUNK :]
    for s in range(len(points)):
        xi, x, slope = points[s, i], points[s, first:], buffers[(SLOPES + 2 * s) * CHUNK :]
        for j in range(length):
            slope[j] = gap = xi - x[j]
            factor[j] = gap * gap + (factor[j] if s else TINY)
    if power == 1.0 and not free:
        for j in range(length):
            d = math.sqrt(factor[j])
            distance[j], factor[j] = d, 1.0 / d if d >= COINCIDENT else 0.0
        return
    for j in range(length):
        rate[j] = log2(factor[j]) / 2
    for j in range(length):
        ratio = exp2((power - 2.0) * rate[j])
        ratio = ratio if factor[j] >= COINCIDENT * COINCIDENT else 0.0
        d = ratio * factor[j]
        distance[j], factor[j], rate[j] = d, power * ratio, _LN2 * d * rate[j]


@inlined
def minkowski(
    buffers: Floats,
    points: Floats,
    i: int,
    first: int,
    length: int,
    p: float,
    smoothing: float,
    free: bool,
) -> None:
    """D is the largest gap times (1 + sum (gap / largest)^p)^(1/p), over the other gaps.

    Each dimension's gap meets the largest so far, and the smaller one is kept as a loser: with a
    minus sign if it came from an earlier dimension. So the largest needs no power of its own.
    """
    distance, factor = buffers[DISTANCE * CHUNK :], buffers[FACTOR * CHUNK :]
    rate, total, logs = buffers[RATE * CHUNK :], buffers[TOTAL * CHUNK :], buffers[LOGS * CHUNK :]
    city_block, dominance = p == 1.0 and not free, p >= LARGEST_P and not free
    steepness, p = 1.0 / (smoothing + TINY), min(p, LARGEST_P)
    xi, x, slope = points[0, i], points[0, first:], buffers[SLOPES * CHUNK :]
    for j in range(length):
        slope[j] = sign = within((xi - x[j]) * steepness, 1.0)
        distance[j] = sign * (xi - x[j] - sign * (smoothing / 2)) + (smoothing / 2 + TINY)
        factor[j], total[j], rate[j] = 1.0, 1.0, 0.0
    for s in range(1, len(points)):
        xi, x, slope = points[s, i], points[s, first:], buffers[(SLOPES + 2 * s) * CHUNK :]
        for j in range(length):
            slope[j] = sign = within((xi - x[j]) * steepness, 1.0)
            own = sign * (xi - x[j] - sign * (smoothing / 2)) + (smoothing / 2 + TINY)
            so_far = distance[j]
            slope[CHUNK + j] = -so_far if own > so_far else own
            distance[j] = own + so_far if city_block else own if own > so_far else so_far
    if city_block:
        return
    # Going back through the dimensions, the factor holds the largest's (gap / largest)^(p - 1).
    for s in range(len(points) - 1, 0, -1):
        slope = buffers[(SLOPES + 2 * s) * CHUNK :]
        if dominance:
            for j in range(length):
                won = factor[j] * (1.0 if slope[CHUNK + j] < 0 else 0.0)
                slope[j] *= won
                factor[j] -= won
            continue
        for j in range(length):
            slope[CHUNK + j] /= distance[j]
            logs[j] = log2(abs(slope[CHUNK + j]))
        for j in range(length):
            share, lower, carried = slope[CHUNK + j], exp2((p - 1.0) * logs[j]), factor[j]
            swap = (carried - lower) * (1.0 if share < 0 else 0.0)
            slope[j] *= lower + swap
            factor[j] = carried - swap
            total[j] += lower * abs(share)
            rate[j] += lower * abs(share) * logs[j]
    slope = buffers[SLOPES * CHUNK :]
    for j in range(length):
        slope[j] *= factor[j]
        factor[j] = 1.0
    if dominance:
        return
    for j in range(length):
        logs[j] = log2(total[j])
    for j in range(length):
        factor[j] = ratio = exp2((1.0 / p - 1.0) * logs[j])
        ratio *= distance[j]
        distance[j] = ratio * total[j]
        rate[j] = _LN2 * ratio * (total[j] * logs[j] - p * rate[j])


@inlined
def minkowski_in_plane(
    buffers: Floats,
    points: Floats,
    i: int,
    first: int,
    length: int,
    p: float,
    smoothing: float,
    root: tuple[float, ...],
) -> None:
    """`minkowski` for two dimensions and a given p, with the series ``root`` for its last power."""
    distance, factor = buffers[DISTANCE * CHUNK :], buffers[FACTOR * CHUNK :]
    shares, lower = buffers[TOTAL * CHUNK :], buffers[LOGS * CHUNK :]
    by_x, by_y = buffers[SLOPES * CHUNK :], buffers[(SLOPES + 2) * CHUNK :]
    xi, yi, x, y = points[0, i], points[1, i], points[0, first:], points[1, first:]
    steepness = 1.0 / (smoothing + TINY)
    for j in range(length):
        by_x[j] = sign = within((xi - x[j]) * steepness, 1.0)
        across = sign * (xi - x[j] - sign * (smoothing / 2)) + (smoothing / 2 + TINY)
        by_y[j] = sign = within((yi - y[j]) * steepness, 1.0)
        up = sign * (yi - y[j] - sign * (smoothing / 2)) + (smoothing / 2 + TINY)
        distance[j] = larger = up if up > across else across
        shares[j] = (-across if up > across else up) / larger
    for j in range(length):
        lower[j] = (p - 1.0) * log2(abs(shares[j]))
    for j in range(length):
        lower[j] = exp2(lower[j])
    for j in range(length):
        power = lower[j] * abs(shares[j])
        factor[j] = ratio = sixteen_terms(root, 2 * power - 1.0)
        distance[j] *= ratio * (1.0 + power)
        upright = 1.0 if shares[j] < 0 else 0.0
        by_x[j] *= 1.0 + upright * (lower[j] - 1.0)
        by_y[j] *= lower[j] - upright * (lower[j] - 1.0)


@Kernel
def pair_loss(
    tasks: Integers,
    gradients: Floats,
    sums: Floats,
    buffers: Floats,
    fitted: Floats,
    points: Floats,
    dhat: Floats,
    weights: Floats,
    root: tuple[float, ...],
    scale: float,
    power: float,
    p: float,
    smoothing: float,
    cutoff: float,
    is_minkowski: bool,
    free: bool,
    tukey: bool,
) -> None:
    """With pull = w rho'(D - scale dhat) / 2, over the pairs of each task:

    sums = (sum w rho, sum pull dD/dexponent), gradient_i = sum_j pull dD/dx_i.

    Empty weights are all 1. If ``fitted`` is not empty, it gets D, and nothing else is done.
    """
    (ndim, n), weighted = points.shape, len(weights) > 0
    distance, factor = buffers[DISTANCE * CHUNK :], buffers[FACTOR * CHUNK :]
    rate = buffers[RATE * CHUNK :]
    for task in range(len(tasks)):
        loss = exponent_slope = 0.0
        for i in range(tasks[task, 1], tasks[task, 2]):
            for first in range(i + 1, n, CHUNK):
                start, length = i * (2 * n - i - 3) // 2 + first - 1, min(CHUNK, n - first)
                if is_minkowski and ndim == 2 and 1.0 < p < LARGEST_P and not free:
                    minkowski_in_plane(buffers, points, i, first, length, p, smoothing, root)
                elif is_minkowski:
                    minkowski(buffers, points, i, first, length, p, smoothing, free)
                else:
                    powered(buffers, points, i, first, length, power, free)
                if len(fitted):
                    row = fitted[start:]
                    for j in range(length):
                        row[j] = distance[j]
                    continue
                target, weight = dhat[start:], weights[start:]
                for j in range(length):
                    residual = distance[j] - scale * target[j]
                    clipped = within(residual, cutoff)
                    cost, pull = clipped * (2 * residual - clipped), clipped
                    if tukey:
                        rest = 1.0 - (clipped / cutoff) * (clipped / cutoff)
                        cost = clipped * clipped * (1 + rest + rest * rest) / 3
                        pull *= rest * rest
                    if weighted:
                        cost, pull = cost * weight[j], pull * weight[j]
                    loss += cost
                    exponent_slope += pull * rate[j]
                    factor[j] *= pull
                for s in range(ndim):
                    slope, total = buffers[(SLOPES + 2 * s) * CHUNK :], 0.0
                    gradient = gradients[task, s, first:]
                    for j in range(length):
                        total += factor[j] * slope[j]
                        gradient[j] -= factor[j] * slope[j]
                    gradients[task, s, i] += total
        sums[task, 0], sums[task, 1] = loss, exponent_slope if free else 0.0
