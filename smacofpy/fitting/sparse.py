"""The problem of `sparse_mds`, which also starts other models if most pairs are missing."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.networks.pivots import sketch
from ..data.pairs import pair_count
from ..data.sparse import SparsePairs, index_type
from ..engine import starts
from ..engine.disparities.transformations import Regression, Transformation, _regression
from ..engine.guttman.multigrid import Multigrid
from ..engine.orientation import principal_axes
from ..engine.placement.relocation import relocated
from ..engine.solver.driver import Run, Stopping, iterate
from ..engine.solver.step import Step
from ..engine.starts import graphs
from ..engine.stress import sparse
from .problem import Problem

_TRIAL = Stopping(itmax=5, eps=0.0)
_LEAST_GAIN_BY_MOVING = 1e-3
# Bending a neighbour graph costs little stress, so the fit that serves as a start must go far.
_AS_A_START = Stopping(itmax=200, eps=1e-8, accelerate=True)


class SparseProblem(Problem):
    data: SparsePairs
    rotates = True

    def __init__(self, data: SparsePairs, kind: Transformation) -> None:
        super().__init__(data)
        self._kind, self._lengths = kind, data.values / self.unit
        self._weights = self.pair_weights

    @cached_property
    def _multigrid(self) -> Multigrid:
        weights = np.ones(len(self._lengths)) if self._weights is None else self._weights
        return Multigrid(self._graph(weights))

    @cached_property
    def _regress(self) -> Regression:
        return _regression(self._kind, self.data.values, self._weights, True)

    def _graph(self, values: Floats) -> Any:
        upper = self.data.upper(values)
        return upper + upper.T

    def classical(self, ndim: int) -> Floats:
        if self.data.network is not None:
            return sketch(self.data.network, ndim) / self.unit
        first = self._best_start(self._lengths, ndim)
        if self._kind.type == "ratio":
            return first
        # Path lengths mean little before the data are transformed, so restart from a first dhat.
        trial = iterate(self.evaluate, self.start(first), _TRIAL)
        second = self._best_start(self.disparities(trial.parameters), ndim)
        other = iterate(self.evaluate, self.evaluate(second), _TRIAL)
        return (trial if trial.stress <= other.stress else other).parameters

    def _best_start(self, dhat: Floats, ndim: int) -> Floats:
        """Whichever is ahead after a few steps."""

        def tried(points: Floats) -> Step:
            step = self._step(self._scaled(points, dhat), dhat)
            for _ in range(_TRIAL.itmax):
                step = self._step(step.update, dhat)
            return step

        # A sum of sparse arrays drops zeros.
        graph = self._graph(np.maximum(dhat, 1e-12))
        pivots = graphs.Pivots(graph, ndim)
        averaged, straight = tried(graphs.from_mean(graph, ndim)), tried(pivots.scaled())
        if averaged.loss < straight.loss:  # Paths say little here, so patches would not help.
            return averaged.update
        return min(straight, tried(pivots.stitched()), key=lambda step: step.loss).update

    def _scaled(self, points: Floats, dhat: Floats) -> Floats:
        points = starts.standardised(points)
        distances = sparse.distances(points, self.data.ends)
        weighted = distances if self._weights is None else self._weights * distances
        cross = weighted @ dhat
        return points * (cross / (weighted @ distances)) if cross > 0 else points

    def start(self, points: Floats) -> Step:
        return self._step(self._scaled(points, self._lengths), self._lengths)

    def evaluate(self, parameters: Floats) -> Step:
        return self._step(parameters, self.disparities(parameters))

    def run(self, first: Step, stopping: Stopping) -> Run:
        """With ``accelerate``, go on for as long as moving stuck objects gains enough."""
        run = super().run(first, stopping)
        # A network's pivots hold many pairs, so they would all seem stuck, at a great cost.
        relocating = stopping.accelerate and self.data.network is None
        while relocating and (left := stopping.itmax - len(run.losses)):
            points, loss = run.parameters, run.losses[-1]
            dhat = self.disparities(points)
            step = self.evaluate(relocated(points, self.data.ends, dhat, self._weights))
            if loss - step.loss <= max(stopping.eps * self.total, _LEAST_GAIN_BY_MOVING * loss):
                break
            later = super().run(step, replace(stopping, itmax=left))
            if later.losses[0] > loss:  # Negative disparities allow the first step to rise.
                break
            run = later._replace(losses=np.r_[run.losses, later.losses])
        return run

    def disparities(self, points: Floats) -> Floats:
        """With sum w dhat^2 = N."""
        if self._kind.type == "ratio":
            return self._lengths
        dhat = self._regress(sparse.distances(points, self.data.ends))
        size = dhat @ (dhat if self._weights is None else self._weights * dhat)
        return dhat * math.sqrt(self.total / size) if size else self._lengths

    def _step(self, points: Floats, dhat: Floats) -> Step:
        loss, gradient = sparse.stress(points, self.data.ends, dhat, self._weights)
        return Step(points, loss, self.total, gradient, points - self._multigrid @ gradient)


def sparse_start(data: Dissimilarities, ndim: int) -> Floats | None:
    """A ratio map of the observed pairs, in working units, if over half of all pairs are missing.

    Classical scaling puts the mean in each gap, which folds the map if the gaps are the long
    distances. Subjects and directions are averaged.
    """
    if data.weights is None or data.unfolding or isinstance(data, SparsePairs):
        return None
    # A 0 of weight 0 is the other common way to write a missing pair.
    observed: Any = (data.weights > 0) | (data.values > 0)
    if data.directed:
        observed = np.triu(observed | observed.T, 1)
    elif data.subjects is not None:
        observed = observed.any(axis=0)
    if 2 * np.count_nonzero(observed) >= pair_count(data.n):
        return None
    used = np.flatnonzero(data.weights)
    low, high = np.sort(data.locate(used)[:2], axis=0)
    pairs, which = np.unique(low * data.n + high, return_inverse=True)
    weights, values = data.weights.flat[used], data.values.flat[used]
    masses = np.bincount(which, weights).astype(float)
    means = np.bincount(which, weights * values) / masses
    ends = np.array(np.divmod(pairs, data.n), index_type(data.n))
    problem = SparseProblem(SparsePairs(data.labels, means, masses, ends=ends), Transformation())
    run = problem.run(problem.start(problem.classical(ndim)), _AS_A_START)
    points = (run.parameters - run.parameters.mean(axis=0)) * (problem.unit / data.unit)
    return points @ principal_axes(points)
