"""The driver for many small fits side by side: the NumPy twin of `driver_compiled`.

On a small table NumPy's time goes into its calls, so each call here serves all the fits. Every
round evaluates one trial of each fit, whether that opens an iteration or retries a shorter step.
No fit's arithmetic depends on the others.
"""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ...arrays import Floats, Integers
from ..disparities.stacked import Stack
from .acceleration import LEAST_SHARE, NEGLIGIBLE, PLAIN_TRIES, QUASI_NEWTON_TRIES
from .driver import CONVERGED, GOING, ROSE, ROUNDING, STATUS, Run, Stopping, stalled
from .state import HISTORY_LENGTH, RECENT_LOSSES

_RING = HISTORY_LENGTH + 1


@dataclass
class _Fits:
    """The fields of `DriverState` and the locals of `next_step`, with a row for each fit."""

    numbers: Integers
    iterate: Floats
    """(fits, 3, size): the parameters, the gradient and the update."""
    loss: Floats
    done: Integers
    recent: Floats
    tries: Integers
    length: Floats
    changes: Floats
    """(fits, 3, ring, size): the moves, gradient changes and step changes of `History`."""
    inverse: Floats
    curvatures: Floats
    scale: Floats
    steps: Integers

    def keep(self, going: Any) -> None:
        for field in fields(self):
            setattr(self, field.name, getattr(self, field.name)[going])


def run_starts(stack: Stack, points: Floats, fresh: Any, stopping: Stopping) -> list[Run]:
    """Take each of the (fits, n, ndim) points from its start to its end."""
    (count, n, ndim), total = points.shape, stack.total
    iterate, loss = stack.start(points.swapaxes(1, 2).reshape(count, -1), fresh)
    ring = _RING if stopping.accelerate else 0
    fits = _Fits(
        np.arange(count),
        iterate,
        loss,
        done=np.zeros(count, int),
        recent=np.zeros((count, RECENT_LOSSES)),
        tries=np.zeros(count, int),
        length=np.ones(count),
        changes=np.zeros((count, 3, ring, n * ndim)),
        inverse=np.zeros((count, ring, ring)),
        curvatures=np.zeros((count, ring)),
        scale=np.zeros(count),
        steps=np.zeros(count, int),
    )
    ends, outcomes = np.empty((count, n * ndim)), np.empty(count, int)
    numbers, losses = list[Integers](), list[Floats]()
    while len(fits.numbers):
        before = fits.loss
        # As in `advance`, the first step is a plain one, and is not held to the start's loss.
        if stopping.accelerate and numbers:
            deciding, moved, stuck = _guarded_round(stack, fits, stopping.eps * total)
        else:
            fits.iterate, fits.loss = stack.evaluate(fits.iterate[:, 2])
            fits.recent[:, 0], moved = before, np.ones(len(before), bool)
            deciding, stuck = moved & (not stopping.accelerate), ~moved
        gain, counted = (before - fits.loss) / total, moved | stuck
        fits.done += counted
        numbers.append(fits.numbers[counted])
        losses.append(fits.loss[counted])
        settled = stuck | (moved & deciding & (gain < stopping.eps))
        if (ended := settled | (fits.done >= stopping.itmax)).any():
            rose = (gain < -stopping.eps) & (gain < -ROUNDING)
            outcomes[fits.numbers] = np.where(settled, np.where(rose, ROSE, CONVERGED), GOING)
            ends[fits.numbers] = fits.iterate[:, 0]
            fits.keep(~ended)
            stack.keep(~ended)
    owners = np.concatenate(numbers)
    in_order = np.concatenate(losses)[np.argsort(owners, kind="stable")]
    histories = np.split(in_order, np.bincount(owners).cumsum()[:-1])
    return [
        Run(end.reshape(ndim, n).T.copy(), history, total, STATUS[outcome])
        for end, history, outcome in zip(ends, histories, outcomes, strict=True)
    ]


def _guarded_round(stack: Stack, fits: _Fits, least_gain: float) -> tuple[Any, Any, Any]:
    """One try of `next_step`. Which fits tried a deciding step, which moved, and which cannot."""
    rows, done, loss, length = np.arange(len(fits.loss)), fits.done, fits.loss, fits.length
    fits.recent[rows, done % RECENT_LOSSES] = loss
    ten_ago, two_ago = (fits.recent[rows, (done - age) % RECENT_LOSSES] for age in (10, 2))
    deciding = stalled(done, ten_ago - loss, two_ago - loss, least_gain)
    quasi_newton = ~deciding & (fits.steps > 0)
    parameters, gradient, update = fits.iterate.swapaxes(0, 1)
    plain = update - parameters
    direction = np.where(quasi_newton[:, None], _improved(fits, plain, gradient), plain)
    promised = 2 * length * np.vecdot(gradient, direction)
    trial, trial_loss = stack.evaluate(parameters + length[:, None] * direction)
    change = trial_loss - loss
    moved = (promised < 0) & (change <= LEAST_SHARE * promised)
    _remember(fits, trial, moved)
    if moved.all():
        fits.iterate, fits.loss, fits.tries[:], fits.length[:] = trial, trial_loss, 0, 1.0
        return deciding, moved, ~moved
    fits.iterate[moved], fits.loss = trial[moved], np.where(moved, trial_loss, loss)
    tries_left = fits.tries + 1 < np.where(quasi_newton, QUASI_NEWTON_TRIES, PLAIN_TRIES)
    again = ~moved & tries_left & (promised < 0) & (-promised >= NEGLIGIBLE * loss)
    shrink = -promised / np.where(again, 2 * (change - promised), 1.0)
    fits.length = np.where(again, length * np.fmin(np.fmax(shrink, 0.1), 0.5), 1.0)
    fits.tries = np.where(again, fits.tries + 1, 0)
    failed = ~(moved | again)
    fits.steps[failed] = 0
    return deciding, moved, failed & ~quasi_newton


def _improved(fits: _Fits, plain: Floats, gradient: Floats) -> Floats:
    """`improve_direction`."""
    moves, gradient_changes, step_changes = fits.changes.swapaxes(0, 1)
    coefficients = np.vecmat(np.matvec(moves, gradient), fits.inverse)
    direction = fits.scale[:, None] * (plain + np.vecmat(coefficients, step_changes))
    products = np.matvec(gradient_changes, direction) + fits.curvatures * coefficients
    return direction - np.vecmat(np.matvec(fits.inverse, products), moves)


def _remember(fits: _Fits, trial: Floats, moved: Any) -> None:
    """`remember`, for the fits that moved."""
    changes = trial - fits.iterate
    np.subtract(changes[:, 0], changes[:, 2], out=changes[:, 2])
    curvature, stiffness = np.vecdot(changes[:, ::2], changes[:, 1:2]).T
    rows = np.flatnonzero(moved & (curvature > 0) & (stiffness > 0))
    fits.inverse[fits.steps == 0] = 0.0
    column = np.vecmat(np.matvec(fits.changes[:, 0], changes[:, 1]), fits.inverse)[rows]
    curvature, steps = curvature[rows], fits.steps[rows]
    newest, oldest = steps % _RING, (steps + 1) % _RING
    fits.changes[rows, :, newest] = changes[rows]
    fits.inverse[rows, newest] = column / -curvature[:, None]
    fits.inverse[rows, newest, newest] = 1 / curvature
    fits.inverse[rows, oldest] = fits.inverse[rows, :, oldest] = 0.0
    fits.curvatures[rows, newest], fits.scale[rows] = curvature, curvature / stiffness[rows]
    fits.steps[rows] = steps + 1
