"""The iterates of R's ``unfolding``: the penalised stress of Busing, Groenen and Heiser (2005)."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...engine import starts
from ...engine.disparities import rowwise
from ...engine.disparities.transformations import Regression, Transformation
from ...engine.guttman.bipartite import Bipartite, inner_products, on_sphere
from ...engine.solver.driver import Run, Stopping, iterate
from ...engine.solver.step import Step
from ...errors import SmacofError

_RELAXED_AFTER = 100


@dataclass(frozen=True)
class UnfoldingSettings:
    """The validated arguments. ``circle`` and ``fixed`` are 0 for the rows, 1 for the columns."""

    ndim: int
    kind: Transformation
    by_row: bool
    lambda_: float
    omega: float
    circle: int | None
    fixed: int | None
    fixed_coord: Floats | None
    init: tuple[Floats, ...] | None
    relax: bool
    itmax: int
    eps: float


class PenalisedStress:
    """One fit. R's disparities depend on their last values, so this remembers its latest step.

    Tables here have one row for each group of cells that share a transformation.
    """

    def __init__(self, data: Dissimilarities, settings: UnfoldingSettings) -> None:
        self.data, self.settings = data, settings
        groups = data.n if settings.by_row else 1
        self.delta = data.values.reshape(groups, -1)
        self.weights = np.array(data.full_weights).reshape(groups, -1)
        _refuse_constant(data, self.delta, self.weights)
        self._masses = self.weights.sum(axis=1, keepdims=True)
        self.total = float(self._masses.sum())
        self._shape, self._centre = settings.fixed_coord, np.zeros(settings.ndim)
        self.table = Bipartite(self.weights.reshape(data.values.shape))
        if self._shape is not None and settings.circle is None:
            self._centre = self._shape.mean(axis=0)
            self._shape = self._shape - self._centre
            self.table = Bipartite(self.table.weights, settings.fixed, self._shape)
        self._regress: Regression | None = None
        if settings.kind.type == "interval":
            self._regress = rowwise.Lines(data.filled.reshape(groups, -1), self.weights)
        elif settings.kind.type != "ratio":
            self._regress = rowwise.regression(settings.kind, self.delta, self.weights)
        self._complete = starts.fill_missing(self.delta)
        self.dhat = self.target = self._complete
        self._count, self.psi = 0, math.inf
        self.distortion = 1.0
        """How many times as much the start rescaled the rows of ``init`` as its columns."""

    def run(self) -> tuple[float, Run]:
        """The start's penalised stress, and the run, whose losses are penalised stresses too."""
        settings = self.settings
        if settings.by_row:
            squares = np.sum(self.weights * self.dhat**2, axis=1, keepdims=True)
            self.dhat = self.dhat * np.sqrt(self.total / squares)
        points = self._start()
        first = self._step(points, self.table.distances(points))
        before = first.loss
        if settings.by_row and self._regress is None:
            # The scale changes in the first iteration, so the loss may rise there.
            first = first._replace(loss=math.inf)
        # R also stops on a gain of exactly eps.
        stopping = Stopping(settings.itmax, math.nextafter(settings.eps, math.inf))
        run = iterate(self._evaluate, first, stopping)
        if self._shape is None or settings.fixed is None:
            return before, run
        size = _best_factor(self._shape, run.parameters[self.table.side_slices[settings.fixed]])
        return before, run._replace(parameters=run.parameters + size * self._centre)

    def _start(self) -> Floats:
        settings, shape = self.settings, self._shape
        products = inner_products(self.dhat.reshape(self.data.values.shape))
        sides: list[Any]
        if settings.init is not None:
            sides = list(settings.init)
        elif shape is None:
            left = np.linalg.svd(products, full_matrices=False)[0][:, : settings.ndim]
            sides = [left, products.T @ left]
        else:
            free = np.linalg.lstsq(shape, products.T if settings.fixed else products)[0].T
            sides = [free, free]
        if shape is not None and settings.fixed is not None:
            sides[settings.fixed] = shape
        if not (fitted := sides[0] @ sides[1].T).any():
            raise SmacofError(
                "the start has no spread, because "
                + ("of init" if settings.init else "delta's rows all differ by a constant")
                + ": pass another init, or call smacofpy.unfolding"
            )
        size = math.sqrt(abs(_best_factor(fitted, products)) or 1.0)
        if settings.init is not None:
            self.distortion = float(np.linalg.norm(sides[1]) / np.linalg.norm(sides[0]))
        sides = [side * (size / np.linalg.norm(side)) for side in sides]
        if settings.circle is not None:
            sides[settings.circle] = on_sphere(sides[settings.circle])
        return np.vstack(sides)

    def _evaluate(self, points: Floats) -> Step:
        self._count += 1
        distances = self.table.distances(points)
        if self._regress is None:
            self.dhat = self._complete
        else:
            self.target = self._target(distances.reshape(self.delta.shape))
            self.dhat = self._regress(self.target)
        return self._step(points, distances)

    def floors(self) -> Floats:
        """Each group's least disparity, to which the steps of its transformation are tied."""
        least = self.dhat.min(axis=1, where=self.weights > 0, initial=np.inf, keepdims=True)
        return np.maximum(least, self.settings.eps or np.finfo(float).eps)

    def _target(self, distances: Floats) -> Floats:
        """What the disparities are fitted to. The raw stress can be 0, so it is no divisor."""
        settings, dhat, means = self.settings, self.dhat, self._means
        penalty, per_floor = self._penalties.sum(), means / self.floors()
        a = settings.lambda_ * penalty * self._variations
        b = self._raw * (1 + penalty - self._penalties)
        k = self._raw * (settings.omega + penalty)
        above = (dhat > settings.eps) * k * (dhat * (1 + per_floor) - means)
        divisor = a + b + self._raw * settings.omega + k * per_floor
        return (a * distances + b * means + above) / divisor

    def _step(self, points: Floats, distances: Floats) -> Step:
        settings, table = self.settings, self.table
        self._raw, pulls = table.stress(distances, self.dhat.reshape(distances.shape), settings.eps)
        self._means = rowwise.row_means(self.dhat, self.weights)
        self._variations = self._masses * rowwise.row_means(
            (self.dhat - self._means) ** 2, self.weights
        )
        if not self._variations.all():
            whose = f" of row {self.data.labels[self._variations.argmin()]}" * settings.by_row
            raise SmacofError(
                f"the disparities{whose} became all equal in iteration {self._count}: raise omega, "
                f"which is {settings.omega:g}, or call smacofpy.unfolding"
            )
        self._penalties = 1 + settings.omega * self._masses * self._means**2 / self._variations
        before = self.psi
        self.psi = math.sqrt((self._raw / self.total) ** settings.lambda_ * self._penalties.sum())
        gradient = table.gradient(points, pulls)
        # R's test is relative to the mean of two losses.
        mean = (self.psi + (before if before < math.inf else self.psi) + 1e-15) / 2
        return Step(points, self.psi, mean, gradient, self._update(points, gradient))

    def _update(self, points: Floats, gradient: Floats) -> Floats:
        settings, table = self.settings, self.table
        if settings.circle is not None:
            moved = points - gradient / (2 * max(masses.max() for masses in table.masses))
            moved[table.side_slices[settings.circle]] = on_sphere(
                moved[table.side_slices[settings.circle]]
            )
            if self._shape is not None and settings.fixed is not None:
                fixed = moved[table.side_slices[settings.fixed]]
                fixed[:] = self._shape * _best_factor(self._shape, fixed)
            return moved
        moved = table.step(points, gradient)
        if settings.fixed is None:
            moved -= moved[table.side_slices[1]].mean(axis=0)
        return 2 * moved - points if settings.relax and self._count >= _RELAXED_AFTER else moved


def _refuse_constant(data: Dissimilarities, delta: Floats, weights: Floats) -> None:
    constant = ~rowwise.above_least(delta, weights).any(axis=1)
    if constant.any():
        whose = f"row {data.labels[constant.argmax()]} of " * (len(delta) > 1)
        raise SmacofError(
            f"{whose}delta is constant, and R's penalty divides by its variance"
            + ": leave that row out, or call smacofpy.unfolding" * bool(whose)
        )


def _best_factor(shape: Floats, target: Floats) -> float:
    """The factor that takes ``shape`` nearest to ``target``."""
    return float(np.vdot(shape, target) / np.vdot(shape, shape))
