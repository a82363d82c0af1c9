"""The driver, compiled together with the step of `mds`, for jobs of many fits."""

import math
from typing import Any

from ...arrays import Floats, Integers
from ...runtime.jit import Kernel, subroutine, with_globals
from ..disparities.fused_compiled import add_forces, measure_distances
from ..disparities.isotonic_compiled import (
    fit_tie_blocks,
    join_pools,
    pool_segment,
    sort_ties,
    sum_and_mass,
    write_fitted,
)
from ..disparities.sorted_pairs import INTERVAL, PRIMARY, RATIO, TERTIARY, CompiledProblem
from . import acceleration, driver
from .state import DriverState, Iterate


@subroutine
def dot(x: Floats, y: Floats) -> float:
    total = 0.0
    for k in range(len(x)):
        total += x[k] * y[k]
    return total


@subroutine
def assign(y: Floats, factor: float, x: Floats) -> None:
    for k in range(len(x)):
        y[k] = factor * x[k]


@subroutine
def add_scaled(y: Floats, factor: float, x: Floats) -> None:
    for k in range(len(x)):
        y[k] += factor * x[k]


@subroutine
def add_product(y: Floats, factors: Floats, x: Floats) -> None:
    for k in range(len(x)):
        y[k] += factors[k] * x[k]


@subroutine
def subtract(y: Floats, first: Floats, second: Floats) -> None:
    for k in range(len(y)):
        y[k] = first[k] - second[k]


@subroutine
def dot_rows(y: Floats, rows: Floats, x: Floats) -> None:
    for k in range(len(y)):
        y[k] = dot(rows[k], x)


@subroutine
def add_rows(y: Floats, factors: Floats, rows: Floats) -> None:
    for k in range(len(factors)):
        add_scaled(y, factors[k], rows[k])


# The driver's own source is compiled, with the twins above in place of NumPy's arithmetic.
_twins: dict[str, Any] = {
    twin.__name__: twin
    for twin in (dot, assign, add_scaled, add_product, subtract, dot_rows, add_rows)
}
for _function in (
    driver.stalled,
    acceleration.improve_direction,
    acceleration.remember,
    acceleration.next_step,
):
    _twins[_function.__name__] = subroutine(with_globals(_function, **_twins))
advance = subroutine(with_globals(driver.advance, **_twins))


@subroutine
def product(x: Floats, y: Floats, weights: Floats) -> float:
    total, weighted = 0.0, len(weights) > 0
    for k in range(len(x)):
        total += (weights[k] if weighted else 1.0) * x[k] * y[k]
    return total


@subroutine
def evaluate_into(problem: CompiledProblem, target: Iterate) -> None:
    """`Problem.guttman` on the disparities that `Disparities` would fit."""
    workspace, delta, fitted, total = (
        problem.workspace,
        problem.delta,
        problem.fitted,
        problem.total,
    )
    # A fresh start is scaled to the untransformed data, and takes its first step from those.
    rule = RATIO if problem.fresh[0] else problem.rule
    pairs, weights, ties, segments = workspace.sorted_pairs
    distances, n = workspace.distances, problem.n
    shape = (len(target.parameters) // (2 * n), n, 2)
    planes, gradient = target.parameters.reshape(shape), target.gradient.reshape(shape)
    measure_distances(distances, pairs, planes)
    if problem.rule == PRIMARY:
        sort_ties(distances, pairs, weights, ties)
    cross = product(distances, delta, weights) if problem.fresh[0] else 0.0
    if cross > 0:
        scale = cross / product(distances, distances, weights)
        assign(target.parameters, scale, target.parameters)
        assign(distances, scale, distances)
    if rule == RATIO:
        assign(fitted, 1.0, delta)
    elif rule == INTERVAL:
        (level, mass), mean = sum_and_mass(distances, weights), sum_and_mass(delta, weights)[0]
        for k in range(len(delta)):
            fitted[k] = delta[k] - mean / mass
        slope = product(fitted, distances, weights) / product(fitted, fitted, weights)
        for k in range(len(delta)):
            fitted[k] = level / mass + slope * fitted[k]
    else:
        means = distances
        if rule != PRIMARY:
            # Giving tied pairs their mean makes the regression keep them together.
            means = workspace.values[0]
            assign(means, 1.0, distances)
            for block in range(len(ties)):
                own = slice(ties[block, 0], ties[block, 1])
                level, mass = sum_and_mass(distances[own], weights[own])
                for k in range(own.start, own.stop):
                    means[k] = level / mass
        for segment in range(len(segments)):
            pool_segment(workspace, means, segment)
        count, has_tie_blocks = join_pools(workspace)
        if has_tie_blocks:
            fit_tie_blocks(
                workspace.pools[:count],
                workspace.values[0],
                workspace.values[1, : len(weights)],
                workspace.runs,
            )
        write_fitted(fitted, distances, workspace.pools, 0)
        if rule == TERTIARY:
            add_scaled(fitted, -1.0, workspace.values[0])
            add_scaled(fitted, 1.0, distances)
    squares = product(fitted, fitted, weights)
    for k in range(len(target.gradient)):
        target.gradient[k] = 0.0
    target.sums[0] = target.sums[1] = total
    if squares != 0:  # If every distance is zero, all disparities fit equally badly.
        scale = math.sqrt(total / squares)
        target.sums[0] = add_forces(gradient, planes, pairs, weights, distances, fitted, scale)
    assign(target.update, 1.0, target.parameters)
    if len(problem.inverse) == 0:
        add_scaled(target.update, -1 / n, target.gradient)
        return
    for p in range(len(planes)):
        for i in range(n):
            row, x, y = problem.inverse[i], 0.0, 0.0
            for j in range(n):
                x += row[j] * gradient[p, j, 0]
                y += row[j] * gradient[p, j, 1]
            target.update[2 * (p * n + i)] -= x
            target.update[2 * (p * n + i) + 1] -= y


@Kernel
def run_starts(
    problem: CompiledProblem,
    state: DriverState,
    points: Floats,
    statuses: Integers,
    losses: Floats,
    itmax: int,
    eps: float,
    accelerate: bool,
) -> int:
    """Takes each row of ``points`` from its start to its end. Returns the number of losses set.

    A row of ``statuses`` is (fresh, iterations, outcome), and iteration -1 moves to the start.
    When ``losses`` is full this returns, and a further call goes on.
    """
    current, count = state.current, 0
    for k in range(len(points)):
        status = statuses[k]
        while status[1] < itmax and status[2] == driver.GOING:
            if count == len(losses):
                return count
            done = status[1]
            if done < 0:
                assign(current.update, 1.0, points[k])
            problem.fresh[0] = done < 0 and status[0] > 0
            outcome = advance(
                evaluate_into, problem, state, done if done > 0 else 0, eps, accelerate
            )
            status[1] = done + 1
            if done >= 0:
                losses[count], status[2] = current.sums[0], outcome
                count += 1
                assign(points[k], 1.0, current.parameters)
    return count
