"""Minimising sum w rho(D - dhat), for any metric D and penalty rho, on the one driver."""

import math
from collections.abc import Sequence
from copy import copy
from itertools import combinations
from typing import Any, Self

import numpy as np

from ...arrays import Floats
from ...data.pairs import require_memory, to_square
from ...engine import starts
from ...engine.disparities.transformations import Disparities, Transformation
from ...engine.guttman.diagonal import approximate_inverse
from ...engine.losses import Metric, Penalty, Stage, pairs
from ...engine.solver.batch import Start
from ...engine.solver.driver import Run, Stopping, iterate
from ...engine.solver.step import Step
from ...engine.starts import graphs
from ..problem import Problem, with_scalar
from .targets import Targets

EXPONENT_RANGES = {"power": (0.1, 10.0), "p": (0.0, 1.0)}
# Half the loss's curvature in an exponent, for each pair, is about this.
_EXPONENT_CURVATURE = 0.25
_HALVINGS = 30
_SAME_LOSS = 1e-5
_STEPS_A_ROUTE = 10
_MANY_OBJECTS, _FEW_ITERATIONS = 1000, 10
_STAGE_ITERATIONS = 200
_ANGLES = np.linspace(0, math.pi / 2, 8, endpoint=False)

Routes = Sequence[Sequence[Stage]]


class LossProblem(Problem):
    """Parameters are the points, above the metric's exponent if that is free.

    The step is X - V+ g, for half the gradient g. For Euclidean distances that is the Guttman
    transform, or with a robust penalty a step of reweighted majorization. Other metrics have no
    such bound, so a step is halved until the loss falls.

    A fresh start is taken along each of the ``routes``, and goes on from the best of their ends.
    """

    def __init__(
        self,
        targets: Targets,
        kind: Transformation,
        metric: Metric,
        routes: Routes = (),
    ) -> None:
        data = targets.data
        targets.check_range(metric.power)
        require_memory(data.n, 3)
        super().__init__(data)
        self.targets, self.kind, self._routes = targets, kind, routes
        self.metric, self.penalty, self._pairs = metric, Penalty(), self.total
        self.rotates = not metric.minkowski
        self._delta, weights = targets.powered(self.delta[0]), targets.weights()
        self.mean_weight = 1.0 if weights is None else float(weights.mean())
        if weights is None or weights.min() == weights.max():
            weights, squares = None, self._delta @ self._delta
        else:
            weights /= self.mean_weight
            squares = np.einsum("k,k,k", weights, self._delta, self._delta)
        self._weights, self.weights = weights, None if weights is None else weights[None]
        # The disparities' unit. That of the points follows from it.
        self.size = math.sqrt(squares / self._pairs)
        self.unit = self.size ** (1 / metric.power)
        self._inverse = approximate_inverse(self.n, weights)
        self.regression = None if kind.type == "ratio" else Disparities(kind, self._delta, weights)

    def classical(self, ndim: int) -> Floats:
        """Plain stress has fewer local minima than the others, so its map is their first start."""
        power = self.targets.delta_power / self.metric.power
        points = self.torgerson(ndim, power)
        if self.metric.euclidean and not self.targets.weight_power:
            return points
        plain = LossProblem(Targets(self.data, power), Transformation(), Metric())
        # Weights alone add few minima among many objects, so there a few steps are enough.
        few = self.metric.euclidean and self.n > _MANY_OBJECTS
        itmax = _FEW_ITERATIONS if few else _STAGE_ITERATIONS
        return plain.run(plain.start(points), Stopping(itmax, 1e-6, accelerate=True)).parameters

    def torgerson(self, ndim: int, power: float = 1.0, ceiling: float = math.inf) -> Floats:
        """Of min(delta, ceiling)^power. Pairs of no weight count as missing."""
        data, delta = self.data, self.data.values
        if not data.complete:
            delta = np.where(data.full_weights > 0, delta, np.nan)
        if power != 1 or ceiling < math.inf:
            delta = np.minimum(delta, ceiling)
            delta /= self.targets.largest
            delta **= power
        tries = [starts.classical(starts.fill_missing(delta), ndim)]
        # Where only near pairs are known, a mean for the others folds the map. Paths do not.
        if not data.complete and np.isnan(delta).mean() > 0.5:
            from scipy.sparse import csr_array

            lengths = np.nan_to_num(np.maximum(delta / np.nanmax(delta), 1e-12))
            tries.append(graphs.Pivots(csr_array(to_square(lengths)), ndim).scaled())
        first, *others = map(starts.standardised, tries)
        return max(first, *others, key=self._congruence) if others else first

    def start(self, points: Floats) -> Step:
        points = starts.standardised(points)
        tries = [self.follow(route, points) for route in self.routes_from(points)]
        tries.append(self._parameters(self._sized(points, self.metric)[0], self.metric))
        steps = [self.evaluate(parameters) for parameters in tries]
        least = min(step.loss for step in steps)
        # Among routes that end at one minimum, or at its mirror image, the first wins.
        return next(step for step in steps if not step.loss > least * (1 + _SAME_LOSS))

    def routes_from(self, points: Floats) -> Routes:
        return self._routes

    def resume(self, fit: Any) -> Floats:
        return self._parameters(fit._points / fit._unit, fit._metric)

    def with_points(self, parameters: Floats, points: Floats) -> Start:
        return Start(points) if self._staged else super().with_points(parameters, points)

    @property
    def step_cost(self) -> float:
        # The steps along the routes are not in a run's count, though they are the majority.
        return super().step_cost * (1 + self._staged * _STEPS_A_ROUTE * max(len(self._routes), 1))

    @property
    def _staged(self) -> bool:
        return self.metric.minkowski or self.penalty != Penalty()

    def split(self, parameters: Floats) -> tuple[Floats, Metric]:
        if not self.metric.free:
            return parameters, self.metric
        return parameters[:-1], self.metric.with_exponent(self._in_range(parameters[-1, 0]))

    def evaluate(self, parameters: Floats) -> Step:
        points, metric = self.split(parameters)
        loss, gradient, slope = self._loss(points, metric)
        update = points - self._inverse @ gradient / metric.power**2
        if metric.free:
            exponent = metric.exponent
            following = self._in_range(exponent - slope / (_EXPONENT_CURVATURE * self._pairs))
            # At an end of its range, the exponent must not seem to offer a gain beyond it.
            gradient = with_scalar(gradient, slope * (following != exponent))
            parameters, update = with_scalar(points, exponent), with_scalar(update, following)
        return Step(parameters, loss, self.total, gradient, update)

    def run(self, first: Step, stopping: Stopping) -> Run:
        first, following = self._shortened(first)
        if stopping.accelerate:
            return super().run(first, stopping)

        def evaluate(update: Floats) -> Step:
            """The driver asks only for the last update, which was evaluated to check it."""
            nonlocal following
            step, following = self._shortened(following)
            return step

        return iterate(evaluate, first, stopping)

    def with_loss(self, metric: Metric, penalty: Penalty) -> Self:
        """The same data, weights and V under another loss."""
        other = copy(self)
        other.metric, other.penalty = metric, penalty
        # The total is the loss of a map that is one point, as sum w dhat^2 is for stress.
        other.total = self._pairs
        if penalty != Penalty():
            other.total = other._loss(np.zeros((self.n, 1)), metric).value
        return other

    def follow(self, route: Sequence[Stage], points: Floats) -> Floats:
        """The parameters after turning and sizing the points, and descending each stage in turn."""
        metric = route[-1].metric
        points = self._sized(self._turned(points, metric), metric)[0]
        for stage in route:
            points, metric = self.descend(stage, points)
        return self._parameters(points, metric)

    def descend(self, stage: Stage, points: Floats) -> tuple[Floats, Metric]:
        easier = self.with_loss(stage.metric, stage.penalty)
        first = easier.evaluate(easier._parameters(points, stage.metric))
        run = easier.run(first, Stopping(_STAGE_ITERATIONS, stage.eps, accelerate=True))
        return easier.split(run.parameters)

    def _loss(self, points: Floats, metric: Metric) -> pairs.Loss:
        if self.regression is None:
            dhat, scale = self._delta, 1 / self.size
        elif metric.euclidean:
            found = self.regression.stress(points)
            return pairs.Loss(float(found.losses[0]), found.gradients[0], 0.0)
        else:
            dhat, scale = self.regression.of_distances(pairs.distances(points, metric)), 1.0
        return pairs.loss(points, dhat, scale, self._weights, metric, self.penalty)

    def _shortened(self, step: Step) -> tuple[Step, Step]:
        """The step with an update that does not raise the loss, and the step at that update."""
        for halvings in range(_HALVINGS):
            trial = self.evaluate(step.parameters + (step.update - step.parameters) / 2**halvings)
            if trial.loss <= step.loss:
                return step._replace(update=trial.parameters), trial
        return step._replace(update=step.parameters), step

    def _sized(self, points: Floats, metric: Metric) -> tuple[Floats, float]:
        """The points at their least-squares scale, and the squared cosine of D and delta."""
        sharp = metric._replace(smoothing=0.0, free="")
        found = pairs.loss(points, self._delta, 1 / self.size, self._weights, sharp, Penalty())
        # D is homogeneous in the points, so their product with the gradient is sum w D (D - delta).
        excess = float(np.vdot(points, found.gradient)) / metric.power
        cross = self._pairs - found.value + excess
        if cross <= 0 or cross + excess <= 0:
            return points, 0.0
        factor = cross / (cross + excess)
        return points * factor ** (1 / metric.power), factor * cross / self._pairs

    def _congruence(self, points: Floats) -> float:
        """The squared cosine of Euclidean distances, to the metric's power, and the data."""
        return LossProblem._sized(self, points, Metric(self.metric.power))[1]

    def _turned(self, points: Floats, metric: Metric) -> Floats:
        """The points, turned in each plane to where the axes suit a Minkowski metric best."""
        for plane in combinations(range(points.shape[1] if metric.minkowski else 0), 2):
            tries = np.repeat(points[None], len(_ANGLES), axis=0)
            turned = np.outer(np.exp(1j * _ANGLES), points[:, plane] @ [1, 1j])
            tries[..., plane] = np.stack([turned.real, turned.imag], axis=-1)
            points = max(tries, key=lambda one: self._sized(one, metric)[1])
        return points

    def _parameters(self, points: Floats, metric: Metric) -> Floats:
        free = self.metric.free
        return with_scalar(points, metric._replace(free=free).exponent) if free else points

    def _in_range(self, exponent: float) -> float:
        low, high = EXPONENT_RANGES[self.metric.free]
        return float(min(max(exponent, low), high))
