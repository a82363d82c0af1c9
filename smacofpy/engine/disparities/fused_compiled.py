"""Passes over a `Ranking`'s list of pairs. Points and gradients are planes, (planes, n, 2)."""

import math

from ...arrays import Floats, Integers
from ...runtime.jit import borrowing_kernel, part
from ..stress.dense_numpy import COINCIDENT
from .isotonic_compiled import clip, cut, join, pool_stretch, sort_ties
from .planes_compiled import add_pull, squared_gap
from .sorted_pairs import Desk, Units


@part
def measure(distances: Floats, pairs: Integers, planes: Floats) -> None:
    plane = planes[0]
    for k in range(len(pairs)):
        distances[k] = squared_gap(plane, pairs[k])
    for p in range(1, len(planes)):
        plane = planes[p]
        for k in range(len(pairs)):
            distances[k] += squared_gap(plane, pairs[k])
    for k in range(len(pairs)):
        distances[k] = math.sqrt(distances[k])


@part
def pull(
    gradient: Floats,
    planes: Floats,
    pairs: Integers,
    weights: Floats,
    distances: Floats,
    dhat: Floats,
    scale: float,
) -> float:
    """Adds w (1 - scale dhat / d) (x_i - x_j) to the gradient, and gives the loss. Spoils dhat."""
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


@borrowing_kernel
def pool_stretches(desk: Desk, planes: Floats, first: int, end: int) -> None:
    """Measures and pools these stretches."""
    pairs, weights, ties, stretches = desk.ranking
    for stretch in range(first, end):
        row = stretches[stretch]
        measure(desk.distances[row[0] : row[1]], pairs[row[0] : row[1]], planes)
        sort_ties(desk.distances, pairs, weights, ties[row[2] : row[3]])
        pool_stretch(desk, desk.distances, stretch)


@borrowing_kernel
def join_stretches(desk: Desk) -> tuple[int, bool]:
    return join(desk)


# A kernel of its own, so that only data with large blocks of ties wait for it.
cut_blocks = borrowing_kernel(cut)


@borrowing_kernel
def fitted_squares(units: Units, distances: Floats, weights: Floats) -> float:
    """sum w fit^2."""
    squares, start = 0.0, 0
    for k in range(len(units)):
        stop, low, high = units[k]["end"], units[k]["low"], units[k]["high"]
        if low == high:
            squares += units[k]["mass"] * low * low
        else:
            own, own_weights = distances[start:stop], weights[start:stop]
            for j in range(len(own)):
                d = own[j] if own[j] > low else low
                d = d if d < high else high
                squares += (own_weights[j] if len(weights) else 1.0) * d * d
        start = stop
    return squares


@borrowing_kernel
def finish_stretches(
    tasks: Integers,
    gradients: Floats,
    losses: Floats,
    desk: Desk,
    planes: Floats,
    scale: float,
    buffer: Floats,
    dhat: Floats,
) -> None:
    """For each task (start, stop, first unit), the loss and gradient, or else ``dhat``."""
    n, units = planes.shape[1], desk.units
    for task in range(len(tasks)):
        unit, end = tasks[task, 2], tasks[task, 1]
        for start in range(tasks[task, 0], end, len(buffer)):
            own = slice(start, start + len(buffer) if start + len(buffer) < end else end)
            pairs, distances = desk.ranking.pairs[own], desk.distances[own]
            fitted, weights = buffer[: len(pairs)], desk.ranking.weights[own]
            while units[unit]["end"] <= start:
                unit += 1
            clip(fitted, distances, units[unit:], start)
            if len(dhat) == 0:
                losses[task] += pull(
                    gradients[task], planes, pairs, weights, distances, fitted, scale
                )
            else:
                for k in range(len(pairs)):
                    i, j = pairs[k] >> 16, pairs[k] & 0xFFFF
                    dhat[i * (2 * n - i - 3) // 2 + j - 1] = scale * fitted[k]
