"""The step of models whose configuration must lie in a set: Guttman's, and then a projection."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.pairs import require_memory
from ..engine import starts
from ..engine.disparities.transformations import Disparities, Transformation
from ..engine.guttman.laplacian import Laplacians
from ..engine.solver.batch import Start
from ..engine.solver.driver import Run, Stopping, iterate
from ..engine.solver.step import Step
from .fit import Fit
from .problem import Problem, least_squares_scale

_HALVINGS = 12


class MetricV:
    """V, in which a projection finds the nearest configuration."""

    def __init__(self, n: int, weights: Floats | None) -> None:
        self.n, self._laplacian = n, Laplacians(weights)
        # No eigenvalue of V is larger.
        self.bound = float(n if weights is None else n * weights.max())
        if weights is not None:
            self.bound = min(self.bound, 2 * self.diagonal.max())

    def __matmul__(self, points: Floats) -> Floats:
        return (self._laplacian @ points).reshape(points.shape)

    @cached_property
    def square(self) -> Floats:
        require_memory(self.n, 6)
        return self @ np.eye(self.n)

    @property
    def diagonal(self) -> Floats:
        return self.square.diagonal()


class Constraint(ABC):
    """Its parameters are the points, unless `points` says otherwise. Lengths are working units."""

    def __init__(self, metric: MetricV) -> None:
        self.metric = metric

    @abstractmethod
    def project(self, parameters: Floats) -> Floats:
        """The nearest that are permitted."""

    def points(self, parameters: Floats) -> Floats:
        return parameters

    def turned(self, parameters: Floats, rotation: Floats) -> Floats:
        return parameters @ rotation

    def start(self, points: Floats) -> Floats:
        return self.project(points)

    def resume(self, fit: Fit, unit: float) -> Floats:
        return fit._points / unit

    def step(self, parameters: Floats, free: Step) -> tuple[Floats, Floats]:
        """The part of the gradient that the set allows, and the next parameters."""
        update = self.project(free.update)
        return self.metric @ (parameters - update), update


class Projected(Problem):
    """Set `constraint` before the first step. ``intercept`` is as in `Disparities`."""

    constraint: Any

    def __init__(self, data: Dissimilarities, kind: Transformation, intercept: bool = True) -> None:
        super().__init__(data)
        self.metric = MetricV(self.n, self.weights)
        self.regressions = []
        if kind.type != "ratio":
            self.regressions = [Disparities(kind, data.values, self.pair_weights, intercept)]

    def free_step(self, points: Floats) -> Step:
        """That of `mds`."""
        if self.regressions:
            return self._step_from(points, self.regressions[0].stress(points))
        return self.guttman(points, self.delta, self.scales)

    def sized(self, points: Floats) -> Floats:
        """Scaled to fit the untransformed data best."""
        return points * least_squares_scale(self.guttman(points, self.delta, self.scales), points)

    def start(self, points: Floats) -> Step:
        return self.evaluate(self.constraint.start(self.sized(starts.standardised(points))))

    def resume(self, fit: Fit) -> Floats:
        return self.constraint.resume(fit, fit._data.unit)

    def points(self, parameters: Floats) -> Floats:
        return self.constraint.points(parameters)

    def with_points(self, parameters: Floats, points: Floats) -> Start:
        return Start(self.constraint.start(points - points.mean(axis=0)), fresh=False)

    @property
    def step_cost(self) -> float:
        """Projecting is slow, and steps that leave the set must often be tried again."""
        return 3 * super().step_cost

    def turned(self, parameters: Floats, rotation: Floats) -> Floats:
        return self.constraint.turned(parameters, rotation)

    def evaluate(self, parameters: Floats) -> Step:
        # A quasi-Newton step can leave the set.
        parameters = self.constraint.project(parameters)
        free = self.free_step(self.constraint.points(parameters))
        return Step(parameters, free.loss, free.total, *self.constraint.step(parameters, free))

    def run(self, first: Step, stopping: Stopping) -> Run:
        """Negative disparities or a rough projection could raise the loss: such steps shrink."""
        last = first

        def descending(parameters: Floats) -> Step:
            nonlocal last
            for _ in range(_HALVINGS):
                if (step := self.evaluate(parameters)).loss <= last.loss * (1 + 1e-14):
                    last = step
                    break
                parameters = (parameters + last.parameters) / 2
            return last

        def downhill(parameters: Floats) -> Step:
            """A long step on a curved set may begin uphill, and a line search would end there."""
            step = self.evaluate(parameters)
            if np.vdot(step.gradient, step.update - step.parameters) <= 0:
                return step
            return step._replace(update=step.parameters - step.gradient / self.metric.bound)

        return iterate(downhill if stopping.accelerate else descending, first, stopping)
