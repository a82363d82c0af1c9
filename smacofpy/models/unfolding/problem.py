"""The step of unfolding."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...engine.guttman.bipartite import (
    Bipartite,
    along_shape,
    along_sphere,
    fitted_sphere,
    on_sphere,
)
from ...engine.procrustes import best_rotation
from ...engine.solver.driver import Stopping
from ...engine.solver.step import Step
from ...fitting.problem import Problem
from . import start
from .disparities import RisingDisparities
from .options import Options, side_number

_SHORT_RUN = Stopping(30, 1e-6, accelerate=True)


class Unfolding(Problem):
    """Lowers (raw + coarseness) (1 + mean d^2)^penalty, in the unit of the disparities' base.

    The tangent of its logarithm is raw + kappa sum w d^2, up to a factor. So the step is the
    Guttman transform divided by 1 + kappa.
    """

    def __init__(self, data: Dissimilarities, options: Options, fixed: Floats | None) -> None:
        super().__init__(data)
        self.options, self.rotates = options, fixed is None
        weights = np.ones(data.values.shape) if self.weights is None else self.weights
        shape = None
        if fixed is not None:
            shape = (fixed - fixed.mean(axis=0)) / np.sqrt(fixed.var(axis=0).sum())
        sides = side_number(options.fixed), side_number(options.circle)
        self.table = Bipartite(weights, sides[0], shape, sides[1])
        self.disparities = RisingDisparities(options, data.values / self.unit, weights)
        self._penalty = options.penalty * options.transformed
        self._coarseness = float(np.sum(self.disparities.coarseness * self.table.masses[0]))
        self._coarseness *= self._penalty > 0

    @property
    def step_cost(self) -> float:
        splines = self.data.n * (self.options.by_row and self.options.type == "mspline")
        return super().step_cost + 1500 * splines

    def evaluate(self, parameters: Floats) -> Step:
        table, points = self.table, parameters.copy()
        if table.fixed is not None and table.shape is not None:
            held = table.side_slices[table.fixed]
            points[held] = along_shape(points[held], table.shape)
        if table.circle is not None:
            # An accelerated step can leave the circle, so the points are put back on it.
            side = table.side_slices[table.circle]
            points[side] = on_sphere(points[side], table.masses[table.circle])
        distances = table.distances(points)
        dhat, surplus = self.disparities(distances)
        loss, pulls = table.stress(distances, dhat)
        loss += float(np.sum(surplus))
        kappa, factor = 0.0, 1.0
        if self._penalty:
            size = self.total + float(np.vdot(table.weighted(distances), distances))
            loss += self._coarseness
            kappa, factor = self._penalty * loss / size, (size / self.total) ** self._penalty
            pulls += table.weighted(kappa)
        gradient = table.gradient(points, pulls)
        update = table.step(points, gradient / (1 + kappa))
        if table.circle is not None:
            gradient[side] = along_sphere(points[side], gradient[side], table.masses[table.circle])
        if table.shape is not None:
            gradient[held] = along_shape(gradient[held], table.shape)
        return Step(points, factor * loss, self.total, factor * gradient, update)

    def classical(self, ndim: int) -> Floats:
        table, guess = self.table, self.disparities.guess
        if table.fixed is not None:
            return start.around_fixed(table, guess)
        tries = [make(table, guess, ndim) for make in (start.classical, start.concentric)]
        return tries[self._most_promising([self.start(points) for points in tries])]

    def start(self, points: Floats) -> Step:
        table, points = self.table, self._with_fixed_points(points / np.abs(points).max())
        distances = table.distances(points)
        weighted = table.weighted(distances)
        size = np.vdot(weighted, self.disparities.guess) / (np.vdot(weighted, distances) or 1.0)
        points = points * (size or 1.0)
        if table.circle is None:
            return self.evaluate(points)
        own = points[table.side_slices[table.circle]]
        centres = [own.mean(axis=0), *(fitted_sphere(own) or ())[:1]]
        tries = [self.evaluate(points - centre) for centre in centres]
        return tries[self._most_promising(tries)]

    def _most_promising(self, tries: list[Step]) -> int:
        """There are many local minima, and a start's own loss says little about its end."""
        losses = np.array([self.run(first, _SHORT_RUN).losses[-1] for first in tries])
        return int(np.argmax(losses <= losses.min() + 1e-5 * self.total))

    def resume(self, fit: Any) -> Floats:
        if Options.of(fit.options) != self.options:
            return self.start(fit._points - fit._points.mean(axis=0)).parameters
        points = (fit._points - fit._parameters["center"]) / fit._parameters["unit"]
        return self._with_fixed_points(points)

    def _with_fixed_points(self, points: Floats) -> Floats:
        """The map turned to face the fixed points, which then take the place of their side."""
        table = self.table
        if table.fixed is None or table.shape is None:
            return points
        own = points[table.side_slices[table.fixed]]
        size = np.sqrt(own.var(axis=0).sum()) or np.abs(points).max()
        points = points @ best_rotation(table.shape, own)
        own = points[table.side_slices[table.fixed]]
        own[:] = own.mean(axis=0) + size * table.shape
        return points
