"""Powers of distances, dissimilarities and weights; and Sammon's mapping."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy import DegenerateWarning, SmacofError, power_stress, sammon
from smacofpy.datasets import load
from tests.datasets.support import cran_or_skip

EKMAN = load("ekman").frame
DELTA = squareform(EKMAN)
POINTS = np.random.default_rng(0).normal(size=(15, 2))


@pytest.mark.parametrize(
    ("name", "stresses"),
    [
        ("ekman", (0.14909, 0.15990, 0.30506, 0.04371)),
        ("smacof::morse", (0.31259, 0.31992, 0.48026, 0.13955)),
        ("smacof::kinshipdelta", (0.28949, 0.28628, 0.40433, 0.18213)),
    ],
)
def test_the_default_call_reaches_what_lbfgs_did(name, stresses):
    if name.startswith("smacof::"):
        cran_or_skip()
    powers = ((1, -1), (1, -2), (2, 0), (0.5, 0))
    for (q, weight_power), wanted in zip(powers, stresses, strict=True):
        fit = power_stress(load(name), q, weight_power=weight_power)
        w, residuals = fit.delta**weight_power, fit.delta - pdist(fit.coordinates) ** q
        assert_allclose(fit.stress, np.sqrt(w @ residuals**2 / (w @ fit.delta**2)))
        assert round(fit.stress, 5) <= wanted


@pytest.mark.parametrize("powers", [(2, 2, 0), (0.5, 1, 1), (1.5, 0.7, -2)])
def test_scipy_finds_no_lower_loss_nearby(powers):
    q, delta_power, weight_power = powers
    delta, w = 7 * DELTA, np.random.default_rng(1).uniform(0.5, 2, len(DELTA))

    def loss(x):
        return w * delta**weight_power @ (delta**delta_power - pdist(x.reshape(-1, 2)) ** q) ** 2

    fit = power_stress(delta, *powers, weightmat=w)
    assert_allclose(loss(fit.coordinates.to_numpy()), fit.raw_stress)
    assert minimize(loss, fit.coordinates.to_numpy().ravel()).fun > fit.raw_stress * (1 - 1e-7)


@pytest.mark.parametrize("kind", ["ratio", "interval", "ordinal", "mspline"])
def test_powers_of_one_are_mds_and_sammon_is_mds_with_weights(kind):
    table, tight = load("wish"), {"type": kind, "accelerate": True, "eps": 1e-13}
    plain = smacofpy.mds(table, **tight).residuals().sort_values(["first", "second"])
    own = power_stress(table, **tight).residuals().sort_values(["first", "second"])
    assert_allclose(own.disparity, plain.disparity, atol=1e-4)
    fit = sammon(table, **tight)
    weighted = smacofpy.mds(table, weightmat=1 / fit.delta, init=fit.coordinates, **tight)
    assert_allclose(fit.stress, weighted.stress, rtol=1e-7)
    assert_allclose(fit.spp, weighted.spp, atol=1e-2)


def test_sammons_error_and_regions():
    fit = sammon(EKMAN, eps=1e-14)
    error = np.sum((DELTA - pdist(fit.coordinates)) ** 2 / DELTA) / DELTA.sum()
    assert_allclose(fit.sammon_error, error)
    assert f"Sammon's error {error:.6g}" in str(fit)
    weighted = smacofpy.mds(EKMAN, weightmat=1 / DELTA, init=fit.coordinates, eps=1e-14)
    assert_allclose(smacofpy.ellipses(fit).radii, smacofpy.ellipses(weighted).radii, rtol=1e-4)


@pytest.mark.parametrize("gap", [0, 1e-9, 1e-4])
@pytest.mark.parametrize("weight_power", [-1, -2])
def test_identical_objects_share_a_place(weight_power, gap):
    order = [*range(14), 3]
    table = EKMAN.to_numpy()[np.ix_(order, order)]
    table[3, 14] = table[14, 3] = gap
    for init in ("torgerson", "random"):
        fit = power_stress(table, weight_power=weight_power, init=init)
        assert fit.converged
        assert np.linalg.norm(fit.coordinates.loc[3] - fit.coordinates.loc[14]) < 2 * gap + 1e-4
    assert ("1 pair of identical objects" in str(fit)) == (gap < 1e-6)
    assert fit.weightmat.max() == pytest.approx(
        (gap if gap > 1e-6 else DELTA.min()) ** weight_power
    )


@pytest.mark.parametrize("q", [0.4, 1, 2.5])
def test_the_power_of_exact_data_is_estimated(q):
    fit = power_stress(50 * pdist(POINTS) ** q, "estimate")
    assert_allclose(fit.distance_power, q, rtol=1e-4)
    assert_allclose(pdist(fit.coordinates) ** fit.distance_power, fit.delta, rtol=1e-4)


def test_the_estimate_is_the_lowest_of_the_marginal_function():
    fit = power_stress(EKMAN, "estimate", init="random", random_state=1)
    assert fit.distance_power == pytest.approx(0.557, abs=1e-3)
    near = fit.marginal(fit.distance_power * np.array([0.98, 1, 1.02])).stress
    assert near.idxmin() == fit.distance_power
    assert_allclose(near.min(), fit.stress, rtol=1e-7)


def test_a_power_at_the_end_of_its_range_is_reported():
    with pytest.warns(DegenerateWarning, match="ran to 0.1"):
        power_stress(pdist(POINTS) ** 0.03, "estimate")


@pytest.mark.parametrize("model", [sammon, smacofpy.robust_mds])
def test_near_pairs_alone_do_not_fold_the_map(model):
    delta = pdist(np.random.default_rng(0).uniform(size=(60, 2)) * [3, 1])
    fit = model(np.where(delta < 0.8, delta, np.nan))
    assert_allclose(pdist(fit.coordinates), delta, atol=1e-3)


def test_a_large_table_needs_no_inverse():
    delta = pdist(np.random.default_rng(0).normal(size=(401, 2)))
    fit = sammon(delta * np.random.default_rng(1).lognormal(0, 0.05, len(delta)))
    again = smacofpy.mds(fit.delta, weightmat=fit.weightmat, init=fit.coordinates, eps=1e-12)
    assert_allclose(fit.stress, again.stress, rtol=1e-6)


def test_a_new_object_is_placed_under_the_same_loss():
    fit, new = power_stress(EKMAN, 0.5, 1.5, -2), np.random.default_rng(0).uniform(0.3, 1, (4, 14))
    grid = np.stack(np.meshgrid(*[np.linspace(-1, 1, 150)] * 2), axis=-1).reshape(-1, 2)

    def losses(places, row):
        return (row**1.5 - cdist(places, fit.coordinates) ** 0.5) ** 2 @ row**-2

    for row, place in zip(new, fit.place(new).to_numpy(), strict=True):
        assert losses([place], row)[0] <= losses(grid, row).min()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: power_stress(EKMAN, 0), "distance_power is 0, .* 0.1 to 10, or 'estimate'"),
        (lambda: power_stress(EKMAN, "guess"), "distance_power is 'guess'"),
        (lambda: power_stress(EKMAN, 1, -1), "delta_power is -1"),
        (lambda: power_stress(EKMAN, weight_power=np.nan), "weight_power is nan"),
        (lambda: power_stress(EKMAN, "estimate", type="ordinal"), "cannot be estimated"),
        (lambda: power_stress(1e30 * EKMAN, 0.2), "out of range at power 5"),
        (lambda: smacofpy.ellipses(power_stress(EKMAN, 2)), "to the power 2: use jackknife"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(SmacofError, match=message):
        call()
