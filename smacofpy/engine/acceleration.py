"""Safeguarded L-BFGS, preconditioned by the model's own majorization step.

That step is minus a positive definite map of the gradient (V+ in plain MDS), so it serves as the
first inverse Hessian. Its differences are remembered beside the gradient's, and so no model has
to apply that map to any other vector.
"""

from collections import deque

import numpy as np

from ..arrays import Floats
from .step import Evaluate, Step

_MEMORY = 10
_QUASI_NEWTON_TRIES = 3
_PLAIN_TRIES = 12


class Accelerator:
    def __init__(self, evaluate: Evaluate) -> None:
        self._evaluate = evaluate
        self._memory: deque[tuple[Floats, Floats, Floats, float]] = deque(maxlen=_MEMORY)

    def advance(self, current: Step, plain: bool) -> Step:
        """The next step, whose loss is never higher. ``plain`` asks for majorization."""
        following = None
        if self._memory and not plain:
            following = self._search(current, self._direction(current), _QUASI_NEWTON_TRIES)
            if following is None:
                self._memory.clear()
        if following is None:
            # Negative disparities can make even this step too long.
            following = self._search(current, current.update - current.parameters, _PLAIN_TRIES)
        if following is None:
            return current
        self._remember(current, following)
        return following

    def _search(self, current: Step, direction: Floats, tries: int) -> Step | None:
        slope = 2 * float(np.vdot(current.gradient, direction))
        length = 1.0
        for _ in range(tries if slope < 0 else 0):
            trial = self._evaluate(current.parameters + length * direction)
            change = trial.loss - current.loss
            if change <= 1e-4 * length * slope:
                return trial
            if -slope * length < 1e-15 * current.loss:
                break
            # The minimum of the parabola through both losses, kept within reason.
            shrink = -slope * length / (2 * (change - slope * length))
            length *= min(0.5, shrink) if shrink > 0.1 else 0.1
        return None

    def _direction(self, current: Step) -> Floats:
        gradient = current.gradient.copy()
        direction = current.parameters - current.update
        shares = []
        for moved, turned, preconditioned, curvature in reversed(self._memory):
            share = np.vdot(moved, gradient) / curvature
            gradient -= share * turned
            direction -= share * preconditioned
            shares.append(share)
        _, turned, preconditioned, curvature = self._memory[-1]
        direction *= curvature / np.vdot(turned, preconditioned)
        for (moved, turned, _, curvature), share in zip(self._memory, shares[::-1], strict=True):
            direction += (share - np.vdot(turned, direction) / curvature) * moved
        return -direction

    def _remember(self, old: Step, new: Step) -> None:
        moved = new.parameters - old.parameters
        turned = new.gradient - old.gradient
        preconditioned = moved - (new.update - old.update)
        curvature = float(np.vdot(moved, turned))
        if curvature > 0 and np.vdot(turned, preconditioned) > 0:
            self._memory.append((moved, turned, preconditioned, curvature))
