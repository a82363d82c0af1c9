"""A large table's compiled transformations against their NumPy twins."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import pdist

from smacofpy.engine.disparities import sorted_pairs
from smacofpy.engine.disparities.transformations import Disparities, Transformation
from smacofpy.engine.stress import dense

pytestmark = pytest.mark.slow

RNG = np.random.default_rng
ORDINAL = Transformation("ordinal")
TIES = {
    "none": lambda delta: delta,
    "small blocks": lambda delta: np.floor(1000 * delta),
    "both sizes": lambda delta: np.floor(100 * delta),
    "five levels": lambda delta: np.floor(5 * delta),
    "one level": np.ones_like,
    "a ceiling": lambda delta: np.minimum(delta, np.quantile(delta, 0.6)),
}


@pytest.fixture(autouse=True)
def compiled(monkeypatch):
    monkeypatch.setenv("SMACOFPY_COMPILE", "always")


def in_numpy(call, points):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SMACOFPY_COMPILE", "never")
        return call(points)


def disparities(kind, delta, weighted):
    weights = None
    if weighted:
        weights = RNG(1).lognormal(size=len(delta)) * (RNG(2).random(len(delta)) < 0.9)
        delta = np.where(weights > 0, delta, np.nan)
    return Disparities(kind, delta, weights)


def assert_same(fitter, points):
    assert_allclose(fitter(points), in_numpy(fitter, points), atol=1e-11)
    found, twin = fitter.stress(points), in_numpy(fitter.stress, points)
    assert_allclose(found.losses, twin.losses, rtol=1e-11, atol=1e-20)
    assert_allclose(found.gradients, twin.gradients, atol=1e-9)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("noise", [0, 0.1, 3, 100])
@pytest.mark.parametrize("ties", TIES)
def test_primary_ties(ties, noise, weighted, monkeypatch):
    monkeypatch.setattr(sorted_pairs, "_SEGMENT", 500)
    monkeypatch.setattr(dense, "_PAIRS_A_TASK", 1400)
    rng = RNG(8)
    # Points on a grid tie many distances too, and some coincide.
    points = rng.integers(12, size=(80, 2)).astype(float)
    disturbed = pdist(points) + noise * rng.normal(size=3160)
    delta = TIES[ties]((disturbed - disturbed.min()) / (np.ptp(disturbed) + 1))
    fitter = disparities(ORDINAL, delta, weighted)
    assert fitter._compiles_ordinal()
    for moved in (points, rng.normal(size=(80, 3)), points[:, :1], np.zeros((80, 2))):
        assert_same(fitter, moved)


def test_a_pass_depends_on_no_earlier_one_nor_on_other_threads():
    rng = RNG(3)
    large = disparities(ORDINAL, rng.integers(400, size=3160).astype(float), True)
    maps = rng.integers(4, size=(12, 80, 2)).astype(float)
    alone = [pickle.loads(pickle.dumps(large)).stress(points).gradients for points in maps]
    with ThreadPoolExecutor(3) as pool:
        assert_array_equal([found.gradients for found in pool.map(large.stress, maps)], alone)


@pytest.mark.parametrize(
    ("kind", "ndim", "weighted"),
    [
        (Transformation("interval"), 2, False),
        (Transformation("interval"), 1, False),
        (Transformation("mspline"), 2, False),
        (Transformation("mspline"), 2, True),
        (Transformation("mspline"), 4, False),
    ],
)
def test_curves(kind, ndim, weighted):
    rng = RNG(4)
    points = rng.normal(size=(60, ndim))
    delta = 1000 + pdist(points) ** 2 * rng.lognormal(0, 0.3, 1770)
    fitter = disparities(kind, delta, weighted)
    assert fitter._compiles_curve(ndim)
    for moved in (points, rng.normal(size=points.shape), 0 * points):
        assert_same(fitter, moved)


@pytest.mark.parametrize(("levels", "degree"), [(3, 2), (1000, 7)])
def test_a_spline_that_moments_cannot_fit_well_is_fitted_without(levels, degree):
    delta = 1.0 + RNG(5).integers(levels, size=1770)
    kind = Transformation("mspline", spline_degree=degree)
    assert not disparities(kind, delta, False)._compiles_curve(2)


def test_values_that_differ_in_their_last_bits_are_ranked():
    delta = np.r_[1 + np.finfo(float).eps * RNG(6).permutation(998), 0.0, -0.0]
    order, ranked = sorted_pairs._sorted(delta)
    assert_array_equal(ranked, np.sort(delta))
    assert_array_equal(ranked, delta[order])


def test_pairs_of_negligible_weight_bound_no_others():
    for seed in range(60):
        rng = RNG(seed)
        points = rng.normal(size=(30, 2))
        delta, weights = np.ceil(pdist(points)), np.exp(-700 * rng.random(435) ** 3)
        points += 0.2 * rng.normal(size=(30, 2))
        fitter = Disparities(ORDINAL, delta, weights)
        dhat, twin = fitter(points), in_numpy(fitter, points)
        assert weights @ (dhat - twin) ** 2 < 1e-12
        assert np.diff(dhat[np.lexsort((dhat, delta))]).min() > -1e-12
