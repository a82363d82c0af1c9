"""The driver, compiled together with the step of `mds`, for jobs of many fits."""

import math

from ..arrays import Floats
from . import acceleration, driver
from .compiled_isotonic import clip, join, pool_stretch, sort_ties, sums
from .compiled_ranked import measure, pull
from .jit import borrowing_kernel, glue, part, rebound
from .path import Path, Place
from .ranking import INTERVAL, PRIMARY, RATIO, START, TERTIARY, Model


@part
def dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for k in range(len(x)):
        total += x[k] * y[k]
    return total


@part
def put(y: Floats, factor: float, x: Floats) -> None:
    for k in range(len(x)):
        y[k] = factor * x[k]


@part
def add(y: Floats, factor: float, x: Floats) -> None:
    for k in range(len(x)):
        y[k] += factor * x[k]


_twins = {"dot": dot, "put": put, "add": add}
_twins["bend"] = part(rebound(acceleration.bend, **_twins))
_twins["remember"] = part(rebound(acceleration.remember, **_twins))
_twins["next_step"] = glue(rebound(acceleration.next_step, **_twins))
advance = glue(rebound(driver.advance, **_twins))


@part
def product(x: Floats, y: Floats, weights: Floats) -> float:
    total, weighted = 0.0, len(weights) > 0
    for k in range(len(x)):
        total += (weights[k] if weighted else 1.0) * x[k] * y[k]
    return total


@part
def fill(model: Model, place: Place) -> None:
    """`Problem.guttman` on the disparities that `Disparities` would fit."""
    desk, delta, fitted, rule, total = (
        model.desk,
        model.delta,
        model.fitted,
        model.rule[0],
        model.total,
    )
    pairs, weights, ties, stretches = desk.ranking
    distances, n = desk.distances, model.n
    shape = (len(place.parameters) // (2 * n), n, 2)
    planes, gradient = place.parameters.reshape(shape), place.gradient.reshape(shape)
    measure(distances, pairs, planes)
    cross = product(distances, delta, weights) if rule == START else 0.0
    if cross > 0:
        scale = cross / product(distances, distances, weights)
        put(place.parameters, scale, place.parameters)
        put(distances, scale, distances)
    if rule <= RATIO:
        put(fitted, 1.0, delta)
    elif rule == INTERVAL:
        (level, mass), mean = sums(distances, weights), sums(delta, weights)[0]
        for k in range(len(delta)):
            fitted[k] = delta[k] - mean / mass
        slope = product(fitted, distances, weights) / product(fitted, fitted, weights)
        for k in range(len(delta)):
            fitted[k] = level / mass + slope * fitted[k]
    else:
        means = distances
        if rule == PRIMARY:
            sort_ties(distances, pairs, weights, ties)
        else:
            # Ties that all hold their mean end in one pool.
            means = desk.values[0]
            put(means, 1.0, distances)
            for block in range(len(ties)):
                own = slice(ties[block, 0], ties[block, 1])
                level, mass = sums(distances[own], weights[own])
                for k in range(own.start, own.stop):
                    means[k] = level / mass
        for stretch in range(len(stretches)):
            pool_stretch(desk, means, stretch)
        join(desk)
        clip(fitted, distances, desk.units, 0)
        if rule == TERTIARY:
            add(fitted, -1.0, desk.values[0])
            add(fitted, 1.0, distances)
    squares = product(fitted, fitted, weights)
    for k in range(len(place.gradient)):
        place.gradient[k] = 0.0
    place.sums[0] = place.sums[1] = total
    if squares != 0:  # Else every distance is zero, and any disparities fit equally badly.
        scale = math.sqrt(total / squares)
        place.sums[0] = pull(gradient, planes, pairs, weights, distances, fitted, scale)
    put(place.update, 1.0, place.parameters)
    if len(model.inverse) == 0:
        add(place.update, -1 / n, place.gradient)
        return
    for p in range(len(planes)):
        for i in range(n):
            row, x, y = model.inverse[i], 0.0, 0.0
            for j in range(n):
                x += row[j] * gradient[p, j, 0]
                y += row[j] * gradient[p, j, 1]
            place.update[2 * (p * n + i)] -= x
            place.update[2 * (p * n + i) + 1] -= y


@borrowing_kernel
def descend(
    model: Model, path: Path, fresh: bool, losses: Floats, done: int, eps: float, accelerate: bool
) -> tuple[int, int]:
    """Iterates until ``losses`` is full. Returns the number that it set, and the outcome.

    With none ``done``, the start is in ``path.current.update``, and step -1 moves there.
    """
    rule = model.rule[0]
    for k in range(0 if done else -1, len(losses)):
        model.rule[0] = START if k < 0 and fresh else rule
        outcome = advance(fill, model, path, done + k if k > 0 else done, eps, accelerate)
        if k >= 0:
            losses[k] = path.current.sums[0]
            if outcome != driver.GOING:
                return k + 1, outcome
    return len(losses), driver.GOING
