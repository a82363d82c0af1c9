"""R's small loops that are no fits, on the driver."""

import math
from collections.abc import Callable

from ...arrays import Floats
from ...engine.solver.driver import Run, Stopping, iterate
from ...engine.solver.step import Step


def sweep(advance: Callable[[Floats], tuple[Floats, float]], state: Floats, until: Stopping) -> Run:
    """Repeat ``advance``, which gives the next state and the loss that R watches on the way.

    It stops when that fell by less than ``eps``, and so never after the first time.
    """

    def step(state: Floats, loss: float) -> Step:
        return Step(state, loss, 1.0, state, state)

    return iterate(lambda state: step(*advance(state)), step(state, math.inf), until)
