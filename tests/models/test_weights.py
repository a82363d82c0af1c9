"""Weights count as they are, in what is computed from a fit as in the fit itself."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import smacofpy
from smacofpy.data.inputs.symmetric import symmetric
from smacofpy.models.power import _Power
from tests.models.problems import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

LAST_TWICE = np.array([1, 1, 1, 1, 1, 2])
WITHOUT_THE_COPY = np.triu_indices(16, 1)[1] < 15


def test_the_marginal_function_and_its_slope():
    model = MODELS["power"]
    data, options = model.data(1), {"weightmat": model.weights(1), "eps": 1e-14, "scale": "max"}
    curve = smacofpy.power_mds(data, **options).marginal([1 - 1e-4, 1, 1 + 1e-4])
    at_one = smacofpy.power_mds(data, interval=(1, 1), accelerate=True, **options)
    assert_allclose(curve.loc[1, ["raw_stress", "stress"]], [at_one.raw_stress, at_one.stress])
    assert_allclose(curve.derivative[1], np.diff(curve.raw_stress.iloc[::2]) / 2e-4, rtol=1e-4)


@pytest.mark.parametrize(
    "options",
    [{}, {"type": "interval"}, {"type": "interval", "conditionality": "row"}],
    ids=["ratio", "interval", "interval by row"],
)
def test_in_unfolding_a_column_of_weight_two_is_that_column_twice(options):
    model, fixed = MODELS["ideal-points"], {"accelerate": False, "itmax": 10, "eps": 0, **options}
    data, start = model.data(1).to_numpy(), model.start(1).to_numpy()
    weighted = smacofpy.unfolding(data, weightmat=LAST_TWICE + 0 * data, init=start, **fixed)
    twice = smacofpy.unfolding(np.c_[data, data[:, -1]], init=np.r_[start, start[-1:]], **fixed)
    assert_allclose([weighted.stress, weighted.pstress], [twice.stress, twice.pstress])
    assert_allclose(pdist(weighted.coordinates), pdist(twice.coordinates)[WITHOUT_THE_COPY])


@pytest.mark.parametrize("standardize", [False, True])
def test_in_the_vector_model_a_column_of_weight_two_is_that_column_twice(standardize):
    data = MODELS["vectors"].data(1, noise=0.02).to_numpy()
    options = {"standardize_rows": standardize, "eps": 1e-16}
    weighted = smacofpy.vector_model(data, weightmat=LAST_TWICE + 0 * data, **options)
    twice = smacofpy.vector_model(np.c_[data, data[:, -1]], **options)
    assert_allclose(weighted.stress, twice.stress)
    products = [fit.row_coordinates @ fit.column_coordinates.T for fit in (weighted, twice)]
    assert_allclose(np.diff(products[0]), np.diff(products[1])[:, :-1], atol=1e-5)


@pytest.mark.parametrize("factor", [1e-90, 1e90])
def test_the_inverse_depends_only_on_the_ratios_of_the_weights(factor):
    points, weights = MODELS["ratio"].points(1)[:5], np.linspace(0.5, 2, 10)
    expected = smacofpy.inverse_mds(points, weights).origin
    assert_allclose(smacofpy.inverse_mds(points, factor * weights).origin, expected)


@pytest.mark.parametrize(
    ("interval", "power", "held"),
    [((0.5, 4), 0.5, False), ((3, 4), 3, True), ((0, 3), 3, False), ((0, 0.5), 0.5, True)],
)
def test_an_end_of_the_interval_holds_only_a_power_that_would_leave_it(interval, power, held):
    model = MODELS["power"]
    data = symmetric(model.data(1), model.weights(1))
    fit = smacofpy.power_mds(model.data(1), weightmat=model.weights(1), scale="max", eps=1e-6)
    parameters = np.r_[fit.coordinates, [[power, 0]]]
    own, free = (
        _Power(data, ends, "max", None).evaluate(parameters) for ends in (interval, (0, 9))
    )
    assert abs(free.gradient[-1, 0]) > 0.01
    assert_allclose(own.gradient[-1, 0], 0 if held else free.gradient[-1, 0])


def test_the_vector_models_axes_are_those_of_the_weighted_vectors():
    model = MODELS["vectors"]
    weights = model.weights(1).to_numpy()
    vectors = smacofpy.vector_model(model.data(1), weightmat=weights).row_coordinates.to_numpy()
    spread = (vectors.T * weights.sum(axis=1)) @ vectors
    assert abs(spread[0, 1]) < 1e-9 * spread[1, 1] < 1e-9 * spread[0, 0]


def test_the_origin_for_two_maps_is_nearest_in_the_weighted_sense():
    maps, weights = [MODELS["ratio"].points(seed) for seed in (1, 2)], np.linspace(0.2, 3, 36)
    one, other = (smacofpy.inverse_mds(points, weights) for points in maps)
    space = one.intersect(other)
    assert space.dimension > 0
    assert one.contains(space.origin)
    assert other.contains(space.origin)
    gaps = weights * (space.origin.to_numpy() - pdist(maps[0]))
    assert_allclose(gaps @ space.basis.to_numpy(), 0, atol=1e-8)
