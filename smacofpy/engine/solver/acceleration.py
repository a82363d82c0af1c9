"""Safeguarded L-BFGS, preconditioned by the model's own majorization step.

That step is minus a positive definite map of the gradient (V+ in plain MDS), so it serves as the
first inverse Hessian. Its differences are remembered beside the gradient's, and so no model has
to apply that map to any other vector.

The two loops of L-BFGS are written as products with matrices (Byrd, Nocedal and Schnabel 1994),
because NumPy would spend its time on their fifty small calls.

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
    add_product,
    add_rows,
    add_scaled,
    assign,
    dot,
    dot_rows,
    subtract,
)

QUASI_NEWTON_TRIES, PLAIN_TRIES = 3, 12
# A step must gain this share of what its slope promises (Armijo's rule).
LEAST_SHARE = 1e-4
# A gain below this share of the loss is lost in rounding.
NEGLIGIBLE = 1e-15


def next_step(
    evaluate_into: EvaluateInto, problem: Any, state: DriverState, plain: bool, guarded: bool
) -> bool:
    """Whether a step was found, at ``state.trial``. ``plain`` asks for majorization.

    A ``guarded`` step lowers the loss. Any other is the model's own, as it is. Both share one
    call of ``evaluate_into``, because Numba would compile a copy of it for each call.
    """
    current, trial, direction, _, history = state
    while True:
        quasi_newton = guarded and not plain and history.steps[0] > 0
        loss, slope, length = float(current.sums[0]), -1.0, 1.0
        if guarded:
            subtract(direction, current.update, current.parameters)
            if quasi_newton:
                improve_direction(direction, current.gradient, history)
            slope = 2 * dot(current.gradient, direction)
        # Negative disparities can make even the plain step too long.
        tries = QUASI_NEWTON_TRIES if quasi_newton else PLAIN_TRIES
        for _try in range(tries if slope < 0 else 0):
            assign(trial.parameters, 1.0, current.parameters if guarded else current.update)
            if guarded:
                add_scaled(trial.parameters, length, direction)
            evaluate_into(problem, trial)
            if not guarded:
                return True
            change = float(trial.sums[0]) - loss
            if change <= LEAST_SHARE * length * slope:
                remember(current, trial, history)
                return True
            if -slope * length < NEGLIGIBLE * loss:
                break
            # The minimum of the parabola through both losses, kept within reason.
            shrink = -slope * length / (2 * (change - slope * length))
            length *= 0.5 if shrink > 0.5 else shrink if shrink > 0.1 else 0.1
        if not quasi_newton:
            return False
        history.steps[0] = 0


def improve_direction(direction: Floats, gradient: Floats, history: History) -> None:
    """Turn the plain step into that of L-BFGS."""
    moves, gradient_changes, step_changes, inverse, curvatures, scratch, scale, _ = history
    products, coefficients = scratch[0], scratch[1]
    dot_rows(products, moves, gradient)
    coefficients[:] = 0.0
    add_rows(coefficients, products, inverse)
    add_rows(direction, coefficients, step_changes)
    assign(direction, scale[0], direction)
    dot_rows(products, gradient_changes, direction)
    add_product(products, curvatures, coefficients)
    dot_rows(coefficients, inverse, products)
    assign(coefficients, -1.0, coefficients)
    add_rows(direction, coefficients, moves)


def remember(old: Iterate, new: Iterate, history: History) -> None:
    """Add the step to the history in place of the oldest, unless the loss curved down along it."""
    moves, gradient_changes, step_changes, inverse, curvatures, scratch, scale, steps = history
    newest, oldest = steps[0] % (HISTORY_LENGTH + 1), (steps[0] + 1) % (HISTORY_LENGTH + 1)
    move, gradient_change, step_change = (
        moves[newest],
        gradient_changes[newest],
        step_changes[newest],
    )
    subtract(move, new.parameters, old.parameters)
    subtract(gradient_change, new.gradient, old.gradient)
    subtract(step_change, old.update, new.update)
    add_scaled(step_change, 1.0, move)
    products, column = scratch[0], scratch[1]
    dot_rows(products, moves, gradient_change)
    curvature, stiffness = products[newest], dot(gradient_change, step_change)
    if not (curvature > 0 and stiffness > 0):
        return
    if steps[0] == 0:
        inverse[:] = 0.0
    column[:] = 0.0
    add_rows(column, products, inverse)
    column[newest] = -1.0
    assign(inverse[newest], -1 / curvature, column)
    inverse[oldest] = inverse[:, oldest] = 0.0
    curvatures[newest], scale[0] = curvature, curvature / stiffness
    steps[0] += 1
