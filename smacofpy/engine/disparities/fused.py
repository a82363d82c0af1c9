"""The disparities and stress of one large table together, with each pass shared among the cores.

Disparities have sum w dhat^2 = N. Where every distance is zero there are none, and None says so.
"""

import math
import threading
from typing import Any

import numpy as np

from ...arrays import Floats, Integers
from ...data.pairs import pair_count
from ...runtime.threads import spread
from ..stress import dense
from .curves import Line, Spline
from .sorted_pairs import Desk, from_planes, new_desk, rank, to_planes

# This many pairs' values stay in the first cache.
_BUFFER = 1024
_NOTHING = np.empty(0)


class LargeCurve:
    """One pass sums the moments that fit the curve, and the pass for the stress evaluates it."""

    def __init__(self, curve: Line | Spline, delta: Floats, weights: Floats | None) -> None:
        self._curve, self._weights = curve, weights
        self._delta = delta if weights is None else np.where(weights[0] > 0, delta, curve.breaks[0])
        lows, widths = curve.breaks[:-1], np.diff(curve.breaks)
        self._lines = tuple(np.c_[-lows / widths, 1 / widths].ravel().tolist())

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

    desk: Desk | None = None

    def __reduce__(self) -> Any:
        return _PerThread, ()


class LargeOrdinal:
    """Primary ties. The pairs stay in sorted order, so no pass jumps through their values."""

    def __init__(
        self, delta: Floats, weights: Floats | None, n: int, used: Integers | None
    ) -> None:
        self._ranking, self._own = rank(delta, weights, n, used)[0], _PerThread()
        self._edges = np.linspace(0, len(delta), dense.task_count(len(delta)) + 1).astype(np.int64)

    def stress(self, points: Floats) -> dense.Stress | None:
        return self._pass(points, _NOTHING)

    def disparities(self, points: Floats) -> Floats | None:
        dhat = np.zeros(pair_count(len(points)))
        return dhat if self._pass(points, dhat) else None

    def _pass(self, points: Floats, dhat: Floats) -> dense.Stress | None:
        from . import fused_compiled as compiled

        desk = self._own.desk = self._own.desk or new_desk(self._ranking)
        planes, starts = to_planes(points), desk.ranking.stretches[:, 0]

        def pool(own: slice) -> None:
            first, end = starts.searchsorted((own.start, own.stop)).tolist()
            compiled.pool_stretches(desk, planes, first, end)

        spread(pool, len(desk.distances))
        count, uncut = compiled.join_stretches(desk)
        units, weights = desk.units[:count], desk.ranking.weights
        if uncut:
            compiled.cut_blocks(units, desk.values[0], desk.values[1, : len(weights)], desk.runs)
        squares = compiled.fitted_squares(units, desk.distances, weights)
        if squares == 0:
            return None
        scale, edges = math.sqrt(pair_count(len(points)) / squares), self._edges
        firsts = units["end"].searchsorted(edges[:-1], side="right")
        tasks = np.stack([edges[:-1], edges[1:], firsts], axis=1)
        gradients, losses = np.zeros((len(tasks), *planes.shape)), np.zeros(len(tasks))

        def finish(own: slice) -> None:
            inputs = desk, planes, scale, np.empty(_BUFFER), dhat
            compiled.finish_stretches(tasks[own], gradients[own], losses[own], *inputs)

        spread(finish, len(tasks))
        gradient = from_planes(gradients.sum(axis=0), points.shape[1])
        return dense.Stress(losses.sum(keepdims=True), gradient[None], np.zeros(1))
