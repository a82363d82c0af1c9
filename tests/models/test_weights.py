"""Weights count as they are, in what is computed from a fit as in the fit itself."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import smacofpy
from tests.models.problems import MODELS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")


def test_the_marginal_function_and_its_slope():
    model = MODELS["power"]
    data, options = model.data(1), {"weightmat": model.weights(1), "eps": 1e-14, "scale": "max"}
    curve = smacofpy.power_mds(data, **options).marginal([1 - 1e-4, 1, 1 + 1e-4])
    at_one = smacofpy.power_mds(data, interval=(1, 1), accelerate=True, **options)
    assert_allclose(curve.loc[1, ["raw_stress", "stress"]], [at_one.raw_stress, at_one.stress])
    assert_allclose(curve.derivative[1], np.diff(curve.raw_stress.iloc[::2]) / 2e-4, rtol=1e-4)
