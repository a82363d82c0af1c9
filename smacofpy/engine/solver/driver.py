"""The one driver of every model: it steps, stops and reports why.

Python runs `advance` for any model. `driver_compiled` compiles that same function for `mds`,
and `driver_numpy` takes its steps for many small fits of `mds` side by side.
"""

import math
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from ...arrays import Floats
from ...runtime.progress import Progress
from ...runtime.threads import serial_blas
from .acceleration import next_step
from .state import RECENT_LOSSES, DriverState, EvaluateInto, Iterate, assign, new_state
from .step import Evaluate, Step

Status = Literal["converged", "itmax", "rose"]
# What `advance` returns, and the status of a run that ends so.
GOING, CONVERGED, ROSE = range(3)
STATUS: tuple[Status, ...] = ("itmax", "converged", "rose")

# With fewer parameters than this, BLAS never starts its threads, so they need no limit.
_SERIAL_BLAS_FROM = 400
ROUNDING = 1e-12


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
    shape, size = first.parameters.shape, first.parameters.size

    def evaluate_into(_: None, target: Iterate) -> None:
        _store(evaluate(target.parameters.reshape(shape).copy()), target)

    state, losses, outcome = new_state(size, stopping.accelerate), list[float](), GOING
    _store(first, state.current)
    with blas_for(size), Progress("Fitting", None, stopping.progress) as display:
        while outcome == GOING and len(losses) < stopping.itmax:
            outcome = advance(
                evaluate_into, None, state, len(losses), stopping.eps, stopping.accelerate
            )
            loss, total = state.current.sums.tolist()
            losses.append(loss)
            display.update(len(losses), math.sqrt(loss / total))
    parameters = state.current.parameters.reshape(shape).copy()
    return Run(parameters, np.array(losses), total, STATUS[outcome])


def blas_for(parameters: int) -> AbstractContextManager[None]:
    return serial_blas() if parameters >= _SERIAL_BLAS_FROM else nullcontext()


def advance(
    evaluate_into: EvaluateInto,
    problem: Any,
    state: DriverState,
    done: int,
    eps: float,
    accelerate: bool,
) -> int:
    """One more iteration of ``state.current``, and whether to go on."""
    current, trial, recent = state.current, state.trial, state.recent
    loss, least_gain = float(current.sums[0]), eps * float(current.sums[1])
    recent[done % RECENT_LOSSES] = loss
    ten_ago, two_ago = recent[(done - 10) % RECENT_LOSSES], recent[(done - 2) % RECENT_LOSSES]
    deciding = not accelerate or stalled(
        done, float(ten_ago) - loss, float(two_ago) - loss, least_gain
    )
    if done == 0:
        state.history.steps[0] = 0
    # The start's loss is that of the untransformed data, so the first step cannot be held to it.
    if not next_step(evaluate_into, problem, state, deciding, accelerate and done > 0):
        return CONVERGED
    gain = (loss - float(trial.sums[0])) / float(trial.sums[1])
    for field in range(len(trial)):
        assign(current[field], 1.0, trial[field])
    if not (deciding and gain < eps):
        return GOING
    return ROSE if gain < -eps and gain < -ROUNDING else CONVERGED


def stalled(done: Any, gain_in_ten: Any, gain_in_two: Any, least_gain: float) -> Any:
    """Whether a plain step is to decide if an accelerated fit has converged.

    Quasi-Newton steps crawl past saddles and then pick up, so one short step proves little. It
    takes ten that together gain too little, or two that gain next to nothing.
    """
    slow = (done > 10) & (gain_in_ten < least_gain)
    return slow | ((done > 2) & (gain_in_two < least_gain / 100))


def _store(step: Step, target: Iterate) -> None:
    target.parameters[:] = step.parameters.ravel()
    target.gradient[:] = step.gradient.ravel()
    target.update[:] = step.update.ravel()
    target.sums[:] = step.loss, step.total
