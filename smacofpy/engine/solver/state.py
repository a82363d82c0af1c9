"""The driver's state, in flat arrays, so that Python and Numba can run the same driver."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Integers

MEMORY = 10
RECENT = 11


class Place(NamedTuple):
    """A `Step` that is written over."""

    parameters: Floats
    gradient: Floats
    update: Floats
    sums: Floats
    """The loss and the total."""


class Memory(NamedTuple):
    """Changes from step to step, in a ring whose spare row takes the next."""

    moved: Floats
    turned: Floats
    preconditioned: Floats
    curvatures: Floats
    shares: Floats
    steps: Integers
    """How many were remembered since the memory was cleared."""


class Path(NamedTuple):
    current: Place
    trial: Place
    direction: Floats
    recent: Floats
    """The last losses, in a ring."""
    memory: Memory


Fill = Callable[[Any, Place], None]
"""(model, place): sets the rest of a place from its parameters."""


def new_path(size: int, accelerate: bool) -> Path:
    current, trial = (Place(*np.empty((3, size)), np.empty(2)) for _ in range(2))  # type: ignore[call-arg]
    moved, turned, preconditioned = np.empty((3, MEMORY + 1 if accelerate else 0, size))
    curvatures, shares = np.empty((2, MEMORY + 1))
    memory = Memory(moved, turned, preconditioned, curvatures, shares, np.zeros(1, np.int64))
    return Path(current, trial, np.empty(size), np.empty(RECENT), memory)


# All the arithmetic on vectors that the driver does. `compiled_loop` has their compiled twins.


def dot(x: Floats, y: Floats) -> float:
    return float(x.dot(y))


def put(y: Floats, factor: float, x: Floats) -> None:
    np.multiply(x, factor, out=y)


def add(y: Floats, factor: float, x: Floats) -> None:
    y += factor * x
