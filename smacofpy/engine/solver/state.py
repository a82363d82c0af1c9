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
    inverse: Floats
    """Of the triangle of gradient_changes[i] . moves[j], for steps j that are no later than i.

    The rows and columns of steps that are not remembered are zero.
    """
    curvatures: Floats
    """The diagonal of that triangle."""
    scratch: Floats
    scale: Floats
    """One number: how far the newest step suggests to stretch the plain one."""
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
    vectors, sums, rows = np.empty((7, size)), np.empty((2, 2)), (HISTORY_LENGTH + 1) * accelerate
    current = Iterate(vectors[0], vectors[1], vectors[2], sums[0])
    trial = Iterate(vectors[3], vectors[4], vectors[5], sums[1])
    shapes = (*[(rows, size)] * 3, (rows, rows), (rows,), (2, rows), (1,))
    history = History._make([*(np.zeros(shape) for shape in shapes), np.zeros(1, np.int64)])
    return DriverState(current, trial, vectors[6], np.zeros(RECENT_LOSSES), history)


# All the arithmetic on vectors that the driver does. `driver_compiled` has their compiled twins.


def dot(x: Floats, y: Floats) -> float:
    return float(x.dot(y))


def assign(y: Floats, factor: float, x: Floats) -> None:
    np.multiply(x, factor, out=y)


def add_scaled(y: Floats, factor: float, x: Floats) -> None:
    y += factor * x


def add_product(y: Floats, factors: Floats, x: Floats) -> None:
    y += factors * x


def subtract(y: Floats, first: Floats, second: Floats) -> None:
    np.subtract(first, second, out=y)


def dot_rows(y: Floats, rows: Floats, x: Floats) -> None:
    rows.dot(x, out=y)


def add_rows(y: Floats, factors: Floats, rows: Floats) -> None:
    y += factors.dot(rows)
