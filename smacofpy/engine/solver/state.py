"""The driver's state, in flat arrays, so that Python and Numba can run the same driver."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Integers

HISTORY_LENGTH = 10
RECENT_LOSSES = 11


class Iterate(NamedTuple):
    """The fields of a `Step`, in arrays that each iteration reuses."""

    parameters: Floats
    gradient: Floats
    update: Floats
    sums: Floats
    """The loss and the total."""


class History(NamedTuple):
    """What L-BFGS remembers of its last steps, in a ring with one spare row for the next step."""

    moves: Floats
    gradient_changes: Floats
    step_changes: Floats
    curvatures: Floats
    coefficients: Floats
    steps: Integers
    """How many were remembered since the history was cleared."""


class DriverState(NamedTuple):
    current: Iterate
    trial: Iterate
    direction: Floats
    recent: Floats
    """The last losses, in a ring."""
    history: History


EvaluateInto = Callable[[Any, Iterate], None]
"""Called with a problem and an `Iterate`, it computes the other fields from the parameters."""


def new_state(size: int, accelerate: bool) -> DriverState:
    current, trial = (Iterate(*np.empty((3, size)), np.empty(2)) for _ in range(2))  # type: ignore[call-arg]
    moves, gradient_changes, step_changes = np.empty(
        (3, HISTORY_LENGTH + 1 if accelerate else 0, size)
    )
    curvatures, coefficients = np.empty((2, HISTORY_LENGTH + 1))
    history = History(
        moves, gradient_changes, step_changes, curvatures, coefficients, np.zeros(1, np.int64)
    )
    return DriverState(current, trial, np.empty(size), np.empty(RECENT_LOSSES), history)


# All the arithmetic on vectors that the driver does. `driver_compiled` has their compiled twins.


def dot(x: Floats, y: Floats) -> float:
    return float(x.dot(y))


def assign(y: Floats, factor: float, x: Floats) -> None:
    np.multiply(x, factor, out=y)


def add_scaled(y: Floats, factor: float, x: Floats) -> None:
    y += factor * x
