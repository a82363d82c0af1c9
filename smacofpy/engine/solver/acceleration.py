"""Safeguarded L-BFGS, preconditioned by the model's own majorization step.

That step is minus a positive definite map of the gradient (V+ in plain MDS), so it serves as the
first inverse Hessian. Its differences are remembered beside the gradient's, and so no model has
to apply that map to any other vector.

Numba compiles these functions too, so they make no arrays.
"""

from typing import Any

from ...arrays import Floats
from .state import (
    HISTORY_LENGTH,
    DriverState,
    EvaluateInto,
    History,
    Iterate,
    add_scaled,
    assign,
    dot,
)

_QUASI_NEWTON_TRIES = 3
_PLAIN_TRIES = 12


def next_step(
    evaluate_into: EvaluateInto, problem: Any, state: DriverState, plain: bool, guarded: bool
) -> bool:
    """Whether a step was found, at ``state.trial``. ``plain`` asks for majorization.

    A ``guarded`` step lowers the loss. Any other is the model's own, as it is. Both go through one
    call of ``evaluate_into``, because each call would be compiled.
    """
    current, trial, direction, _, history = state
    while True:
        quasi_newton = guarded and not plain and history.steps[0] > 0
        loss, slope, length = float(current.sums[0]), -1.0, 1.0
        if guarded:
            assign(direction, 1.0, current.update)
            add_scaled(direction, -1.0, current.parameters)
            if quasi_newton:
                # The trial's gradient is not needed until the line search, so it is scratch space.
                assign(trial.gradient, -1.0, current.gradient)
                two_loop_recursion(direction, trial.gradient, history)
            slope = 2 * dot(current.gradient, direction)
        # Negative disparities can make even the plain step too long.
        tries = _QUASI_NEWTON_TRIES if quasi_newton else _PLAIN_TRIES
        for _try in range(tries if slope < 0 else 0):
            assign(trial.parameters, 1.0, current.parameters if guarded else current.update)
            if guarded:
                add_scaled(trial.parameters, length, direction)
            evaluate_into(problem, trial)
            if not guarded:
                return True
            change = float(trial.sums[0]) - loss
            if change <= 1e-4 * length * slope:
                remember(current, trial, history)
                return True
            if -slope * length < 1e-15 * loss:
                break
            # The minimum of the parabola through both losses, kept within reason.
            shrink = -slope * length / (2 * (change - slope * length))
            length *= 0.5 if shrink > 0.5 else shrink if shrink > 0.1 else 0.1
        if not quasi_newton:
            return False
        history.steps[0] = 0


def two_loop_recursion(direction: Floats, downhill: Floats, history: History) -> None:
    """Turn the plain step into L-BFGS's. This overwrites ``downhill``, the negated gradient."""
    moves, gradient_changes, step_changes, curvatures, coefficients, steps = history
    newest = steps[0] - 1
    remembered = steps[0] if steps[0] < HISTORY_LENGTH else HISTORY_LENGTH
    for age in range(remembered):
        k = (newest - age) % (HISTORY_LENGTH + 1)
        coefficients[k] = dot(moves[k], downhill) / curvatures[k]
        add_scaled(downhill, -coefficients[k], gradient_changes[k])
        add_scaled(direction, -coefficients[k], step_changes[k])
    k = newest % (HISTORY_LENGTH + 1)
    assign(direction, curvatures[k] / dot(gradient_changes[k], step_changes[k]), direction)
    for later in range(remembered):
        k = (steps[0] - remembered + later) % (HISTORY_LENGTH + 1)
        add_scaled(
            direction,
            coefficients[k] - dot(gradient_changes[k], direction) / curvatures[k],
            moves[k],
        )


def remember(old: Iterate, new: Iterate, history: History) -> None:
    k = history.steps[0] % (HISTORY_LENGTH + 1)
    moves, gradient_changes, step_changes = (
        history.moves[k],
        history.gradient_changes[k],
        history.step_changes[k],
    )
    assign(moves, 1.0, new.parameters)
    add_scaled(moves, -1.0, old.parameters)
    assign(gradient_changes, 1.0, new.gradient)
    add_scaled(gradient_changes, -1.0, old.gradient)
    assign(step_changes, 1.0, old.update)
    add_scaled(step_changes, -1.0, new.update)
    add_scaled(step_changes, 1.0, moves)
    history.curvatures[k] = dot(moves, gradient_changes)
    if history.curvatures[k] > 0 and dot(gradient_changes, step_changes) > 0:
        history.steps[0] += 1
