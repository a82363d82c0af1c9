"""The driver, compiled together with the step of `mds`, for jobs of many fits."""

import math

from ...arrays import Floats, Integers
from ...runtime.jit import borrowing_kernel, glue, part, rebound
from ..disparities.fused_compiled import measure, pull
from ..disparities.isotonic_compiled import clip, cut, join, pool_stretch, sort_ties, sums
from ..disparities.sorted_pairs import INTERVAL, PRIMARY, RATIO, TERTIARY, Model
from . import acceleration, driver
from .state import Path, Place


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
    desk, delta, fitted, total = model.desk, model.delta, model.fitted, model.total
    # A fresh start is scaled to the untransformed data, and takes its first step from those.
    rule = RATIO if model.fresh[0] else model.rule
    pairs, weights, ties, stretches = desk.ranking
    distances, n = desk.distances, model.n
    shape = (len(place.parameters) // (2 * n), n, 2)
    planes, gradient = place.parameters.reshape(shape), place.gradient.reshape(shape)
    measure(distances, pairs, planes)
    if model.rule == PRIMARY:
        sort_ties(distances, pairs, weights, ties)
    cross = product(distances, delta, weights) if model.fresh[0] else 0.0
    if cross > 0:
        scale = cross / product(distances, distances, weights)
        put(place.parameters, scale, place.parameters)
        put(distances, scale, distances)
    if rule == RATIO:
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
        if rule != PRIMARY:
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
        count, uncut = join(desk)
        if uncut:
            cut(desk.units[:count], desk.values[0], desk.values[1, : len(weights)], desk.runs)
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
    model: Model,
    path: Path,
    points: Floats,
    states: Integers,
    losses: Floats,
    itmax: int,
    eps: float,
    accelerate: bool,
) -> int:
    """Takes each row of ``points`` from its start to its end. Returns the number of losses set.

    A row of ``states`` is (fresh, iterations, outcome), and iteration -1 moves to the start.
    When ``losses`` is full this returns, and a further call goes on.
    """
    current, count = path.current, 0
    for k in range(len(points)):
        state = states[k]
        while state[1] < itmax and state[2] == driver.GOING:
            if count == len(losses):
                return count
            done = state[1]
            if done < 0:
                put(current.update, 1.0, points[k])
            model.fresh[0] = done < 0 and state[0] > 0
            outcome = advance(fill, model, path, done if done > 0 else 0, eps, accelerate)
            state[1] = done + 1
            if done >= 0:
                losses[count], state[2] = current.sums[0], outcome
                count += 1
                put(points[k], 1.0, current.parameters)
    return count
