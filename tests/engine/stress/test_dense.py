"""The compiled kernels against their NumPy twins and against the definitions."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy.engine.guttman.laplacian import InverseLaplacian
from smacofpy.engine.stress import dense, dense_numpy

pytestmark = pytest.mark.slow

RNG = np.random.default_rng


@pytest.fixture(autouse=True)
def compiled(monkeypatch):
    monkeypatch.setenv("SMACOFPY_COMPILE", "always")


def laplacian(values):
    return np.diag(squareform(values).sum(axis=1)) - squareform(values)


@pytest.mark.parametrize(
    ("ndim", "weighted", "offset"),
    [(p, w, False) for p in (1, 2, 3, 5) for w in (False, True)]
    + [(2, True, True), (5, False, True)],
)
@pytest.mark.parametrize(("m", "n"), [(1, 601), (7, 160)])
def test_stress_pass(m, n, ndim, weighted, offset):
    rng, pairs = RNG(n + ndim), n * (n - 1) // 2
    points = rng.normal(size=(m, n, ndim))
    points[:, 5] = points[:, 2]
    dhat, scales = rng.uniform(0, 3, (m, pairs)), rng.uniform(0.5, 2, m)
    weights = rng.uniform(size=(m, pairs)) * (rng.random(pairs) > 0.3) if weighted else None
    offsets = rng.uniform(size=pairs) if offset else None
    found = dense.stress(points, dhat, scales, weights, offsets)
    losses, gradients, pulls = dense_numpy.stress(points, dhat, scales, weights, offsets)
    assert_allclose(found.losses, losses, rtol=1e-12)
    assert_allclose(found.gradients, gradients, atol=1e-9)
    if offset:
        assert_allclose(found.pulls, pulls, rtol=1e-11)


def test_twin_is_the_definition():
    rng = RNG(0)
    x, dhat, w = rng.normal(size=(6, 2)), rng.uniform(size=15), rng.uniform(size=15)
    losses, gradients, _ = dense_numpy.stress(x[None], dhat[None], np.array([2.0]), w[None], None)
    assert_allclose(losses[0], np.sum(w * (2 * dhat - pdist(x)) ** 2))
    assert_allclose(gradients[0], (laplacian(w) - laplacian(w * 2 * dhat / pdist(x))) @ x)


@pytest.mark.parametrize("squared", [False, True])
@pytest.mark.parametrize(("m", "n"), [(2, 7), (1, 500), (3, 300)])
@pytest.mark.parametrize("compile", ["always", "never"])
def test_symmetric_product(m, n, squared, compile, monkeypatch):
    monkeypatch.setenv("SMACOFPY_COMPILE", compile)
    rng = RNG(1)
    matrices, vectors = rng.normal(size=(m, n * (n - 1) // 2)), rng.normal(size=(m, n, 3))
    squares = np.stack([squareform(row) for row in matrices]) ** (2 if squared else 1)
    assert_allclose(dense.Symmetric(matrices, squared) @ vectors, squares @ vectors, atol=1e-11)


def test_anchor_pass():
    rng = RNG(2)
    anchors, dhat, rows = rng.normal(size=(33, 3)), rng.uniform(size=(9, 33)), np.array([7, 0, 4])
    points = np.vstack([rng.normal(size=(2, 3)), anchors[:1]])
    found = dense.anchor_stress(points, rows, anchors, dhat)
    for value, twin in zip(
        found, dense_numpy.anchor_stress(points, anchors, dhat[rows]), strict=True
    ):
        assert_allclose(value, twin, rtol=1e-12)


@pytest.mark.parametrize("n", [8, 450])
def test_inverse_laplacian(n):
    rng = RNG(3)
    weights, x = rng.uniform(size=n * (n - 1) // 2), rng.normal(size=(n, 2))
    x -= x.mean(axis=0)
    assert_allclose(laplacian(weights) @ (InverseLaplacian(n, weights) @ x), x, atol=1e-11)


def test_results_do_not_depend_on_the_number_of_threads(monkeypatch):
    delta, fits = pdist(RNG(5).normal(size=(700, 4))), []
    for threads in ("1", "2", "5"):
        monkeypatch.setenv("SMACOFPY_THREADS", threads)
        fits.append(smacofpy.mds(delta, eps=1e-4).coordinates)
    assert_array_equal(fits[0], fits[1])
    assert_array_equal(fits[0], fits[2])


def test_a_ratio_fit_allocates_one_copy_of_the_data():
    delta = pdist(RNG(6).normal(size=(2500, 3)))
    smacofpy.mds(delta[: 500 * 499 // 2], eps=1)
    tracemalloc.start()
    try:
        smacofpy.mds(delta, eps=1e-3)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 1.15 * delta.nbytes


def test_pair_distances():
    points = RNG(7).normal(size=(2, 330, 3))
    assert_allclose(dense.distances(points), [pdist(own) for own in points], rtol=1e-14)
