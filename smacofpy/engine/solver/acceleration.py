"""Safeguarded L-BFGS, preconditioned by the model's own majorization step.

That step is minus a positive definite map of the gradient (V+ in plain MDS), so it serves as the
first inverse Hessian. Its differences are remembered beside the gradient's, and so no model has
to apply that map to any other vector.

Numba compiles these functions too, so they make no arrays.
"""

from typing import Any

from ...arrays import Floats
from .state import MEMORY, Fill, Memory, Path, Place, add, dot, put

_QUASI_NEWTON_TRIES = 3
_PLAIN_TRIES = 12


def next_step(fill: Fill, model: Any, path: Path, plain: bool, guarded: bool) -> bool:
    """Whether a step was found, at ``path.trial``. ``plain`` asks for majorization.

    A ``guarded`` step lowers the loss. Any other is the model's own, as it is. Both go through one
    call of ``fill``, because each call would be compiled.
    """
    current, trial, direction, _, memory = path
    while True:
        quasi_newton = guarded and not plain and memory.steps[0] > 0
        loss, slope, length = float(current.sums[0]), -1.0, 1.0
        if guarded:
            put(direction, 1.0, current.update)
            add(direction, -1.0, current.parameters)
            if quasi_newton:
                # The trial's gradient is free until the search.
                put(trial.gradient, -1.0, current.gradient)
                bend(direction, trial.gradient, memory)
            slope = 2 * dot(current.gradient, direction)
        # Negative disparities can make even the plain step too long.
        tries = _QUASI_NEWTON_TRIES if quasi_newton else _PLAIN_TRIES
        for _try in range(tries if slope < 0 else 0):
            put(trial.parameters, 1.0, current.parameters if guarded else current.update)
            if guarded:
                add(trial.parameters, length, direction)
            fill(model, trial)
            if not guarded:
                return True
            change = float(trial.sums[0]) - loss
            if change <= 1e-4 * length * slope:
                remember(current, trial, memory)
                return True
            if -slope * length < 1e-15 * loss:
                break
            # The minimum of the parabola through both losses, kept within reason.
            shrink = -slope * length / (2 * (change - slope * length))
            length *= 0.5 if shrink > 0.5 else shrink if shrink > 0.1 else 0.1
        if not quasi_newton:
            return False
        memory.steps[0] = 0


def bend(direction: Floats, downhill: Floats, memory: Memory) -> None:
    """From the plain step to the quasi-Newton one. Spoils ``downhill``, minus the gradient."""
    moved, turned, preconditioned, curvatures, shares, steps = memory
    newest = steps[0] - 1
    remembered = steps[0] if steps[0] < MEMORY else MEMORY
    for age in range(remembered):
        k = (newest - age) % (MEMORY + 1)
        shares[k] = dot(moved[k], downhill) / curvatures[k]
        add(downhill, -shares[k], turned[k])
        add(direction, -shares[k], preconditioned[k])
    k = newest % (MEMORY + 1)
    put(direction, curvatures[k] / dot(turned[k], preconditioned[k]), direction)
    for later in range(remembered):
        k = (steps[0] - remembered + later) % (MEMORY + 1)
        add(direction, shares[k] - dot(turned[k], direction) / curvatures[k], moved[k])


def remember(old: Place, new: Place, memory: Memory) -> None:
    k = memory.steps[0] % (MEMORY + 1)
    moved, turned, preconditioned = memory.moved[k], memory.turned[k], memory.preconditioned[k]
    put(moved, 1.0, new.parameters)
    add(moved, -1.0, old.parameters)
    put(turned, 1.0, new.gradient)
    add(turned, -1.0, old.gradient)
    put(preconditioned, 1.0, old.update)
    add(preconditioned, -1.0, new.update)
    add(preconditioned, 1.0, moved)
    memory.curvatures[k] = dot(moved, turned)
    if memory.curvatures[k] > 0 and dot(turned, preconditioned) > 0:
        memory.steps[0] += 1
