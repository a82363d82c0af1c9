"""Passes over all pairs for any metric and penalty: in NumPy when small, compiled when large."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...data.pairs import pair_count
from ...runtime.compiling import Kernels, worth_compiling
from ...runtime.threads import run_on_threads
from ..stress import dense
from ..stress.dense import _tasks, kernel_input
from ..stress.dense_numpy import _indices
from .metrics import Metric
from .penalties import Penalty

_LOSSES = Kernels("other losses than stress", 3.0, 25e-9)
_NOTHING = np.empty(0)


class Loss(NamedTuple):
    value: float
    gradient: Floats
    """Half the gradient in the points."""
    slope: float
    """Half the derivative in the metric's exponent, if that is free."""


def loss(
    points: Floats,
    dhat: Floats,
    scale: float,
    weights: Floats | None,
    metric: Metric,
    penalty: Penalty,
) -> Loss:
    """sum w rho(D - scale dhat) over all pairs."""
    if metric.euclidean and penalty == Penalty():
        stack = None if weights is None else weights[None]
        found = dense.stress(points[None], dhat[None], np.array([scale]), stack)
        return Loss(float(found.losses[0]), found.gradients[0], 0.0)
    if worth_compiling(_LOSSES, len(dhat)):
        return _compiled(points, dhat, scale, weights, metric, penalty, _NOTHING)
    n, (first, second, _) = len(points), _indices(len(points))
    fitted, slopes, rates = metric.measure(_differences(points))
    losses, pulls = penalty.measure(fitted - scale * dhat)
    if weights is not None:
        losses, pulls = losses * weights, pulls * weights
    gradient = np.empty(points.shape)
    for column, terms in zip(gradient.T, slopes * pulls, strict=True):
        np.subtract(np.bincount(first, terms, n), np.bincount(second, terms, n), out=column)
    return Loss(float(losses.sum()), gradient, 0.0 if rates is None else float(pulls @ rates))


def distances(points: Floats, metric: Metric) -> Floats:
    """D for every pair, for points in units near 1."""
    count, metric = pair_count(len(points)), metric._replace(free="")
    if metric.euclidean:
        return dense.distances(points[None])[0]
    if not worth_compiling(_LOSSES, count):
        return metric.measure(_differences(points)).distances
    result = np.empty(count)
    _compiled(points, _NOTHING, 1.0, None, metric, Penalty(), result)
    return result


def _differences(points: Floats) -> Floats:
    first, second, _ = _indices(len(points))
    return points.T.take(first, axis=1) - points.T.take(second, axis=1)


def _compiled(
    points: Floats,
    dhat: Floats,
    scale: float,
    weights: Floats | None,
    metric: Metric,
    penalty: Penalty,
    fitted: Floats,
) -> Loss:
    from .elementary_compiled import root_series
    from .pairs_compiled import CHUNK, SLOPES, pair_loss

    (n, ndim), tasks = points.shape, _tasks(1, len(points))
    gradients, sums = np.zeros((len(tasks), ndim, n)), np.zeros((len(tasks), 2))
    arrays = [
        kernel_input(one) for one in (points.T, dhat, _NOTHING if weights is None else weights)
    ]
    numbers = map(float, (scale, metric.power, metric.p, metric.smoothing, penalty.cutoff))
    choices = metric.minkowski, bool(metric.free), penalty.tukey
    # An estimate of p changes at every step, and makes no use of the series.
    inputs = (fitted, *arrays, root_series(2.0 if metric.free else metric.p), *numbers, *choices)

    def work(own: slice) -> None:
        buffers = np.zeros((SLOPES + 2 * ndim) * CHUNK)
        pair_loss(tasks[own], gradients[own], sums[own], buffers, *inputs)

    run_on_threads(work, len(tasks))
    value, slope = sums.sum(axis=0).tolist()
    return Loss(value, np.ascontiguousarray(gradients.sum(axis=0).T), slope)
