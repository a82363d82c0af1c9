"""Each metric and penalty against its formula, its numerical gradient and its compiled twin."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

from smacofpy.engine.guttman.diagonal import InverseDegrees, approximate_inverse
from smacofpy.engine.losses import Metric, Penalty, pairs

METRICS = [
    Metric(),
    Metric(0.5),
    Metric(2.0),
    Metric(1.0, free="power"),
    Metric(0.3, free="power"),
    Metric(p=1.0),
    Metric(p=1.0, smoothing=0.4),
    Metric(p=1.5),
    Metric(p=400.0),
    Metric(p=np.inf),
    Metric(p=1.2, free="p"),
    Metric(p=2.0, free="p"),
    Metric(p=5.0, smoothing=0.2, free="p"),
]
PENALTIES = [Penalty(), Penalty(0.5), Penalty(1.5, tukey=True)]
N = 11
DHAT, WEIGHTS = np.random.default_rng(0).uniform(0.2, 3, (2, N * (N - 1) // 2))


def points(ndim):
    return np.random.default_rng(ndim).normal(size=(N, ndim))


def by_formula(x, metric, penalty):
    gaps = np.array([pdist(column[:, None]) for column in x.T])
    if width := metric.smoothing:
        gaps = np.where(gaps < width, gaps**2 / (2 * width) + width / 2, gaps)
    largest = gaps.max(axis=0)
    fitted = (largest * np.linalg.norm(gaps / largest, metric.p, axis=0)) ** metric.power
    r, c = np.abs(fitted - 1.3 * DHAT), penalty.cutoff
    if penalty.tukey:
        return WEIGHTS @ (c**2 / 3 * (1 - np.maximum(1 - (r / c) ** 2, 0) ** 3))
    return WEIGHTS @ (r**2 - np.maximum(r - c, 0) ** 2)


@pytest.mark.parametrize("ndim", [1, 2, 4])
@pytest.mark.parametrize("metric", METRICS, ids=str)
def test_the_loss_and_its_derivatives_are_the_formulas(metric, ndim):
    x, h = points(ndim), 1e-6
    for penalty in PENALTIES:
        found = pairs.loss(x, DHAT, 1.3, WEIGHTS, metric, penalty)
        assert_allclose(found.value, by_formula(x, metric, penalty), rtol=1e-12)
        moves = h * np.eye(x.size).reshape(-1, N, ndim)
        rises = [
            by_formula(x + e, metric, penalty) - by_formula(x - e, metric, penalty) for e in moves
        ]
        assert_allclose(2 * found.gradient.ravel(), np.divide(rises, 2 * h), 1e-6, 1e-5)
        if metric.free:
            up, down = (
                by_formula(x, metric.with_exponent(metric.exponent + e), penalty) for e in (h, -h)
            )
            assert_allclose(2 * found.slope, (up - down) / (2 * h), 1e-6, 1e-6)


@pytest.mark.parametrize("ndim", [1, 2, 3, 5])
@pytest.mark.slow
def test_the_kernel_agrees_with_numpy(ndim, monkeypatch):
    x = points(ndim)
    x[3], x[5, 0], x[7] = x[4], x[6, 0], 1e-5 * x[7] + x[8]

    def everything(way):
        monkeypatch.setenv("SMACOFPY_COMPILE", way)
        for metric in METRICS[1:]:
            yield pairs.distances(x, metric)
            for penalty, weights in zip(PENALTIES, (WEIGHTS, None, WEIGHTS), strict=True):
                yield from pairs.loss(x, DHAT, 1.3, weights, metric, penalty)
        yield from pairs.loss(x, DHAT, 1.3, None, Metric(), Penalty(0.5))

    for plain, compiled in zip(list(everything("never")), everything("always"), strict=True):
        assert_allclose(compiled, plain, rtol=1e-10, atol=1e-10)


def test_the_kernel_joins_its_chunks_and_tasks(monkeypatch):
    x, dhat = np.random.default_rng(0).normal(size=(420, 2)), pdist(np.arange(420)[:, None]) / 99
    found = []
    for way in ("never", "always"):
        monkeypatch.setenv("SMACOFPY_COMPILE", way)
        found.append(pairs.loss(x, dhat, 1.0, 1 / dhat, Metric(p=1.5, free="p"), Penalty()))
    for plain, compiled in zip(*found, strict=True):
        assert_allclose(compiled, plain, rtol=1e-9, atol=1e-8)
    assert_allclose(pairs.distances(x, Metric(p=3.0)), pdist(x, "minkowski", p=3), rtol=1e-12)


@pytest.mark.parametrize("penalty", PENALTIES[1:], ids=str)
def test_reweighted_squares_majorize_the_penalty(penalty):
    r = np.linspace(-4, 4, 81)
    (costs, pulls), weights = penalty.measure(r), penalty.weights(r)
    assert_allclose(pulls, weights * r, atol=1e-14)
    bounds = costs[:, None] + weights[:, None] * (r**2 - r[:, None] ** 2)
    assert (bounds >= costs - 1e-12).all()


def test_the_diagonal_stands_in_only_where_it_is_close():
    weights = 1 / pdist(np.random.default_rng(0).normal(size=(401, 3)))
    assert isinstance(approximate_inverse(401, weights), InverseDegrees)
    for extreme in (0, 1e9):
        weights[5] = extreme
        assert not isinstance(approximate_inverse(401, weights), InverseDegrees)
