"""Weights count as they are, in what is computed from a fit as in the fit itself."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import smacofpy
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
