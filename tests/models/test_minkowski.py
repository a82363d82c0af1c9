"""Minkowski's distances, and their fixed axes."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist

import smacofpy
from smacofpy import SmacofError, minkowski_mds
from smacofpy.datasets import load
from tests.datasets.support import cran_or_skip

POINTS = np.random.default_rng(0).uniform(size=(20, 2)) * [1.5, 1]
TURN = np.array([[0.8, 0.6], [-0.6, 0.8]])


def distances(x, p):
    return pdist(x, "minkowski", p=p)


@pytest.fixture(scope="module")
def city():
    return minkowski_mds(distances(POINTS, 1))


@pytest.mark.parametrize("seed", range(3))
def test_exact_city_block_distances_are_recovered(seed):
    delta = distances(np.random.default_rng(seed).normal(size=(20, 2)), 1)
    fit = minkowski_mds(delta, best=True, init="random", random_state=seed)
    assert_allclose(distances(fit.coordinates, 1), delta, atol=1e-5)


@pytest.mark.parametrize("accelerate", [False, True])
@pytest.mark.parametrize("p", [1, np.inf, "estimate"])
def test_at_corners_too_the_loss_never_rises_and_is_the_maps(p, accelerate):
    options = {"init": "random", "accelerate": accelerate, "itmax": 30, "eps": 0}
    with pytest.MonkeyPatch.context() as patch, smacofpy.errors.captured_warnings():
        # Without the smoothing, the exact loss has all the work to do.
        patch.setattr("smacofpy.fitting.losses.problem.LossProblem.routes_from", lambda *_: [])
        fit = minkowski_mds(load("wish"), p, ndim=3, **options)
    assert np.diff(fit.history).max() <= 0 < fit.history[0] - fit.history[-1]
    assert_allclose(np.sum((fit.delta - distances(fit.coordinates, fit.p)) ** 2), fit.raw_stress)


@pytest.mark.parametrize(("p", "expected"), [(1, 1), (1.3, 1.3), (2, 2), (4, 4), (np.inf, 1)])
def test_p_is_estimated(p, expected):
    fit = minkowski_mds(30 * distances(POINTS, p), "estimate")
    assert_allclose(fit.p, expected, rtol=1e-3)
    assert_allclose(distances(fit.coordinates, fit.p), fit.delta, atol=1e-2)


def test_an_estimate_of_infinity_in_a_plane_is_given_as_city_block(monkeypatch):
    monkeypatch.setattr("smacofpy.models.minkowski._FIRST_GUESSES", (np.inf,))
    delta = distances(POINTS, np.inf) ** 1.02
    fit = minkowski_mds(delta, "estimate")
    assert fit.p == 1
    assert_allclose(np.sum((delta - distances(fit.coordinates, 1)) ** 2), fit.raw_stress)


def test_the_rectangles_are_judged_by_city_block():
    cran_or_skip()
    fit = minkowski_mds(load("smacof::rectangles"), "estimate", type="ordinal")
    profile = fit.marginal([1, 1.5, 2, np.inf]).stress
    assert fit.p == pytest.approx(1, abs=0.01)
    assert_allclose(profile, [0.0528, 0.0694, 0.0888, 0.0528], atol=1e-4)


def test_the_profile_is_drawn_out_to_infinity(city):
    ax = city.plot("marginal", Figure().add_subplot(), powers=[1, 2, np.inf])
    assert list(ax.lines[0].get_xdata()) == [0, 0.5, 1]
    assert (ax.get_xlabel(), ax.get_xticklabels()[-1].get_text()) == ("p", "∞")


def test_procrustes_and_resampling_do_not_rotate_the_map(city):
    assert city.coordinates.var().is_monotonic_decreasing
    assert smacofpy.procrustes(POINTS[:, ::-1] * [-2, 2], city).misfit < 0.02
    match = smacofpy.procrustes(POINTS @ TURN, city)
    assert sorted(np.abs(match.rotation).ravel()) == [0, 0, 1, 1]
    assert match.misfit > 0.3 > 0.02 > smacofpy.procrustes(POINTS @ TURN, city.coordinates).misfit
    fit = minkowski_mds(load("gruijter"))
    for _, replicate in smacofpy.jackknife(fit).replicates.groupby(level=0):
        kept = replicate.droplevel(0)
        delta = load("gruijter").frame.loc[kept.index, kept.index].to_numpy()
        own = cdist(kept, kept, "cityblock")
        cosine = np.vdot(own, delta) / np.linalg.norm(own) / np.linalg.norm(delta)
        assert np.sqrt(1 - cosine**2) < 1.1 * fit.stress


def test_p_of_two_is_mds():
    fit = minkowski_mds(load("ekman"), 2, principal=True, eps=1e-14)
    plain = smacofpy.mds(load("ekman"), principal=True, eps=1e-14)
    assert_allclose(fit.coordinates, plain.coordinates, atol=1e-5)
    assert_allclose(smacofpy.ellipses(fit).radii, smacofpy.ellipses(plain).radii, rtol=1e-4)


@pytest.mark.parametrize("p", [1, np.inf])
def test_placing_and_saving(p, tmp_path):
    minkowski_mds(distances(POINTS, p), p).save(tmp_path / "fit.smacof")
    fit = smacofpy.load(tmp_path / "fit.smacof")
    assert fit.inside.refitting.refit(init=fit).p == fit.p == p
    inside = np.random.default_rng(1).uniform(-0.15, 0.15, (6, 2))
    placed = fit.place(cdist(inside, fit.coordinates, "minkowski", p=p))
    assert_allclose(placed, inside, atol=1e-6)


def test_refusals(city):
    for call, message in [
        (lambda: minkowski_mds(city.delta, 0.5), "p is 0.5, .* from 1 to inf, or 'estimate'"),
        (lambda: minkowski_mds(city.delta, principal=True), "principal would rotate the map"),
        (lambda: smacofpy.ellipses(city), "p = 1, on fixed axes"),
        (lambda: city.marginal([0]), "powers is 0"),
    ]:
        with pytest.raises(SmacofError, match=message):
            call()
