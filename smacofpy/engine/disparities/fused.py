"""The disparities and stress of one large table together, with each pass shared among the cores.

Disparities have sum w dhat^2 = N. Methods return None if every distance is zero.
"""

import math
import threading
from typing import Any

import numpy as np

from ...arrays import Floats, Integers
from ...data.pairs import pair_count
from ...runtime.threads import run_on_threads
from ..stress import dense
from .curves import Line, Spline
from .sorted_pairs import Workspace, from_planes, new_workspace, sort_pairs, to_planes

# The values of this many pairs fit in the processor's fastest cache.
_BUFFER = 1024
_NO_DISPARITIES = np.empty(0)


class FusedCurve:
    """One pass sums the moments that fit the curve, and the pass for the stress evaluates it."""

    def __init__(self, curve: Line | Spline, delta: Floats, weights: Floats | None) -> None:
        self._curve, self._weights = curve, weights
        self._delta = delta if weights is None else np.where(weights[0] > 0, delta, curve.breaks[0])
        lows, widths = curve.breaks[:-1], np.diff(curve.breaks)
        self._lines = tuple(np.c_[-lows / widths, 1 / widths].ravel().tolist())
        self.shape = curve.degree, len(lows)

    def stress(self, points: Floats) -> dense.Stress | None:
        delta, weights = self._delta, self._weights
        own = None if weights is None else weights[0]
        moments = dense.curve_moments(points, delta, own, self._lines, self._curve.degree)
        terms, squares = self._curve.from_moments(moments)
        if squares == 0:
            return None
        height, *factors = (terms * math.sqrt(len(delta) / squares)).tolist()
        curve = (height, self._lines, tuple(factors))
        return dense.stress(points[None], delta[None], np.ones(1), weights, curve=curve)


class _PerThread(threading.local):
    """joblib may run starts on threads that share one problem, or pickle it."""

    workspace: Workspace | None = None

    def __reduce__(self) -> Any:
        return _PerThread, ()


class FusedOrdinal:
    """For primary ties. The pairs stay in sorted order, so each pass reads memory in sequence."""

    def __init__(
        self, delta: Floats, weights: Floats | None, n: int, used: Integers | None
    ) -> None:
        self._sorted_pairs, self._per_thread = sort_pairs(delta, weights, n, used)[0], _PerThread()
        self._edges = np.linspace(0, len(delta), dense.task_count(len(delta)) + 1).astype(np.int64)

    def stress(self, points: Floats) -> dense.Stress | None:
        return self._pass(points, _NO_DISPARITIES)

    def disparities(self, points: Floats) -> Floats | None:
        dhat = np.zeros(pair_count(len(points)))
        return dhat if self._pass(points, dhat) else None

    def _pass(self, points: Floats, dhat: Floats) -> dense.Stress | None:
        from . import fused_compiled as compiled

        workspace = self._per_thread.workspace = self._per_thread.workspace or new_workspace(
            self._sorted_pairs
        )
        planes, starts = to_planes(points), workspace.sorted_pairs.segments[:, 0]

        def pool(own: slice) -> None:
            first, end = starts.searchsorted((own.start, own.stop)).tolist()
            compiled.pool_segments(workspace, planes, first, end)

        run_on_threads(pool, len(workspace.distances))
        count, has_tie_blocks = compiled.join_segments(workspace)
        pools, weights = workspace.pools[:count], workspace.sorted_pairs.weights
        if has_tie_blocks:
            compiled.fit_tie_blocks_kernel(
                pools, workspace.values[0], workspace.values[1, : len(weights)], workspace.runs
            )
        squares = compiled.fitted_squares(pools, workspace.distances, weights)
        if squares == 0:
            return None
        scale, edges = math.sqrt(pair_count(len(points)) / squares), self._edges
        firsts = pools["end"].searchsorted(edges[:-1], side="right")
        tasks = np.stack([edges[:-1], edges[1:], firsts], axis=1)
        gradients, losses = np.zeros((len(tasks), *planes.shape)), np.zeros(len(tasks))

        def add_up(own: slice) -> None:
            inputs = workspace, planes, scale, np.empty(_BUFFER), dhat
            compiled.stress_or_disparities(tasks[own], gradients[own], losses[own], *inputs)

        run_on_threads(add_up, len(tasks))
        gradient = from_planes(gradients.sum(axis=0), points.shape[1])
        return dense.Stress(losses.sum(keepdims=True), gradient[None], np.zeros(1))
