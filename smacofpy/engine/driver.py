"""The one loop of every model: it counts, stops and reports why."""

import math
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from ..arrays import Floats
from .acceleration import Accelerator
from .progress import Progress
from .step import Evaluate, Step
from .threads import serial_blas

Status = Literal["converged", "itmax", "rose"]

# Arrays of fewer parameters never make BLAS start its threads.
_SERIAL_BLAS_FROM = 400
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Stopping:
    itmax: int
    eps: float
    """The least fall of loss / total that is worth another iteration."""
    accelerate: bool = False
    progress: bool | None = False


class Run(NamedTuple):
    parameters: Floats
    losses: Floats
    """After each iteration."""
    total: float
    status: Status

    @property
    def stress(self) -> float:
        return math.sqrt(self.losses[-1] / self.total)


def iterate(evaluate: Evaluate, first: Step, stopping: Stopping) -> Run:
    """Iterate until a majorization step gains less than ``eps``."""
    accelerator = Accelerator(evaluate) if stopping.accelerate else None
    current, losses, stalled = first, list[float](), 0
    status: Status = "itmax"
    blas = serial_blas() if first.parameters.size >= _SERIAL_BLAS_FROM else nullcontext()
    with blas, Progress("Fitting", None, stopping.progress) as display:
        for iteration in range(1, stopping.itmax + 1):
            # The start's loss belongs to untransformed data, so the first step is taken as it is.
            if accelerator is None or iteration == 1:
                following = evaluate(current.update)
            else:
                following = accelerator.advance(current, plain=stalled == 2)
            gain = (current.loss - following.loss) / following.total
            stuck, current = following is current, following
            losses.append(current.loss)
            display.update(iteration, math.sqrt(current.loss / current.total))
            stalled = stalled + 1 if gain < stopping.eps else 0
            # One short quasi-Newton step proves little: it takes two, and then a plain one.
            if stuck or stalled == (1 if accelerator is None else 3):
                status = "rose" if gain < -max(stopping.eps, _ROUNDING) else "converged"
                break
    return Run(current.parameters, np.array(losses), current.total, status)
