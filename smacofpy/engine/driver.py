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
    current, losses = first, list[float]()
    status: Status = "itmax"
    blas = serial_blas() if first.parameters.size >= _SERIAL_BLAS_FROM else nullcontext()
    with blas, Progress("Fitting", None, stopping.progress) as display:
        for iteration in range(1, stopping.itmax + 1):
            deciding = accelerator is None or _stalled(losses, stopping.eps * current.total)
            # The start's loss belongs to untransformed data, so the first step is taken as it is.
            if accelerator is None or iteration == 1:
                following = evaluate(current.update)
            else:
                following = accelerator.advance(current, plain=deciding)
            gain = (current.loss - following.loss) / following.total
            stuck, current = following is current, following
            losses.append(current.loss)
            display.update(iteration, math.sqrt(current.loss / current.total))
            if stuck or (deciding and gain < stopping.eps):
                status = "rose" if gain < -max(stopping.eps, _ROUNDING) else "converged"
                break
    return Run(current.parameters, np.array(losses), current.total, status)


def _stalled(losses: list[float], least_gain: float) -> bool:
    """Quasi-Newton steps crawl past saddles and then pick up, so one short step proves little.

    It takes ten that together gain too little, or two that gain next to nothing.
    """
    windows = ((10, least_gain), (2, least_gain / 100))
    return any(len(losses) > k and losses[-1 - k] - losses[-1] < gain for k, gain in windows)
