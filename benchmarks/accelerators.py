"""Why the driver accelerates by L-BFGS: passes over the data, beside Anderson and SQUAREM."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest import mock

import numpy as np

import smacofpy
from smacofpy.engine.solver.driver import Run, Stopping, iterate
from smacofpy.engine.solver.step import Evaluate, Step
from smacofpy.fitting import problem

from .measure import Row, digits


class _Anderson:
    def __init__(self, evaluate: Evaluate) -> None:
        self._evaluate, self._steps = evaluate, list[Step]()

    def advance(self, current: Step, plain: bool) -> Step:
        self._steps = [*self._steps[-10:], current]
        if not plain and len(self._steps) > 1:
            updates = np.array([step.update.ravel() for step in self._steps])
            residuals = updates - [step.parameters.ravel() for step in self._steps]
            mix = np.linalg.lstsq(np.diff(residuals, axis=0).T, residuals[-1], rcond=None)[0]
            mixed = updates[-1] - mix @ np.diff(updates, axis=0)
            trial = self._evaluate(mixed.reshape(current.update.shape))
            if trial.loss < current.loss:
                return trial
            self._steps = [current]
        return self._evaluate(current.update)


class _Squarem:
    def __init__(self, evaluate: Evaluate) -> None:
        self._evaluate, self._longest = evaluate, 1.0

    def advance(self, current: Step, plain: bool) -> Step:
        second = self._evaluate(current.update)
        change = current.update - current.parameters
        bend = second.update - second.parameters - change
        if plain or not bend.any():
            return second
        length = np.clip(np.linalg.norm(change) / np.linalg.norm(bend), 1, self._longest)
        leap = self._evaluate(current.parameters + 2 * length * change + length**2 * bend)
        trial = self._evaluate(leap.update)
        if length == self._longest:
            self._longest = 4 * length if trial.loss < second.loss else max(1, length / 4)
        return trial if trial.loss < second.loss else second


def _iterate(method: Any, evaluate: Evaluate, first: Step, stopping: Stopping) -> Run:
    """A rival's steps under the driver's stopping rule."""
    rival, current = method(evaluate), evaluate(first.update)
    losses, least = [current.loss], stopping.eps * current.total
    while len(losses) < stopping.itmax:
        windows = ((10, least), (2, least / 100))
        plain = any(len(losses) > k and losses[-1 - k] - losses[-1] < gain for k, gain in windows)
        current = rival.advance(current, plain)
        losses.append(current.loss)
        if plain and losses[-2] - losses[-1] < least:
            break
    return Run(current.parameters, np.array(losses), current.total, "converged")


def _passes(method: Any, fit: Callable[..., Any]) -> str:
    counted = mock.Mock()

    def run(evaluate: Evaluate, first: Step, stopping: Stopping) -> Run:
        counted.side_effect = evaluate
        return (partial(_iterate, method) if method else iterate)(counted, first, stopping)

    with mock.patch.object(problem, "iterate", run):
        stress = fit(accelerate=True).stress
    return f"{counted.call_count} ({stress:.5f})"


def compare() -> Iterator[Row]:
    load = smacofpy.datasets.load
    tea = smacofpy.sim2diss(load("tea"), "switching")
    fits: dict[str, Callable[..., Any]] = {
        "digits": partial(smacofpy.mds, digits()),
        "Morse, ordinal": partial(smacofpy.mds, load("morse"), type="ordinal", eps=1e-10),
        "tea, slide vector": partial(smacofpy.slide_vector, tea),
        "tea, scaled dimensions": partial(smacofpy.scaled_dimensions, tea),
    }
    for name, fit in fits.items():
        plain = fit()
        yield Row(
            f"passes (stress): {name}",
            f"L-BFGS {_passes(None, fit)}",
            f"Anderson {_passes(_Anderson, fit)}, SQUAREM {_passes(_Squarem, fit)}",
            f"plain {plain.niter} ({plain.stress:.5f})",
        )
