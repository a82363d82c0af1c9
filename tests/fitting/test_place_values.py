"""Where weights, and dissimilarities outside the fitted range, put a new object."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import least_squares
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy.engine.disparities.transformations import DisparityCurve, Transformation
from tests.models.problems import GROUPS, MODELS, each

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

RANDOM = np.random.default_rng(0)
POINTS = RANDOM.normal(size=(9, 2)) * [2, 1]
NEW = np.array([[0.4, -0.3]])
ROW = cdist(NEW, POINTS)[0] * RANDOM.lognormal(0, 0.2, 9)
WEIGHTS = RANDOM.lognormal(0, 1, 9)


def least(residuals, start):
    return least_squares(residuals, start, xtol=1e-14, ftol=1e-14, gtol=1e-14).x


def disparities(fit, stretch=((1, 0), (0, 1))):
    """In the units of the coordinates, where ``dhat`` is on CRAN's scale."""
    return fit.dhat * pdist(fit.coordinates.to_numpy() @ stretch)[0] / fit.confdist.flat[0]


@pytest.mark.parametrize("name", MODELS)
def test_a_cell_of_tiny_weight_is_as_good_as_missing(name):
    model = MODELS[name]
    data = model.data(8, noise=0.03)
    fit = model.fit(data, init=model.start(8), itmax=10)
    extra = {"groups": GROUPS.loc[["C"]]} if name.startswith("piecewise") else {}
    if name == "given-constant":
        extra = {"constant": 0.2 * data.loc[["C"]]}

    def rows(value, others=lambda row: row.replace(0.0, np.nan)):
        def change(frame):
            row = others(frame.loc[["C"]].copy())
            row.iloc[0, 4] = value(frame.loc["C", frame.columns[4]])
            return row

        return each(data, change)

    # Each observed rank has a step of its own, however small its weight.
    tiny = 0 if name == "ranks-by-row" else 1e-10
    wrong, weights = rows(lambda own: own / 2), rows(lambda own: tiny, lambda row: 1 + 0 * row)
    expected = fit.place(rows(lambda own: np.nan), **extra)
    assert_allclose(fit.place(wrong, weights, **extra), expected, atol=1e-4)
    assert abs(fit.place(wrong, **extra) - expected).max(axis=None) > 1e-3


def test_subjects_weights_count_as_they_are():
    model = MODELS["indscal"]
    fit = model.fit(model.data(1), itmax=20)
    rows = {name: frame.loc["C"].to_numpy() + 0.3 for name, frame in model.data(1).items()}
    weights = {name: np.roll(WEIGHTS, k) for k, name in enumerate(rows)}
    # Each subject's dissimilarities are put on the scale of that subject's disparities.
    scales = np.mean(disparities(fit, fit.cweights[0]) / fit.delta, axis=1)

    def residuals(y):
        parts = zip(rows.values(), weights.values(), scales, fit.cweights, strict=True)
        gaps = y - fit.coordinates.to_numpy()
        return np.concatenate(
            [np.sqrt(w) * (s * row - np.linalg.norm(gaps @ c, axis=1)) for row, w, s, c in parts]
        )

    expected = least(residuals, fit.coordinates.loc["C"])
    assert_allclose(fit.place(rows, weights), [expected], atol=1e-6)


def test_a_unique_dimension_is_weighted_too():
    model = MODELS["unique"]
    fit = model.fit(model.data(8, noise=0), init=model.start(8), accelerate=True, eps=1e-12)
    anchors = fit.coordinates.to_numpy()
    squares = np.linspace(0.3, 0.9, 9) ** 2

    def residuals(y):
        return np.sqrt(WEIGHTS) * (row - np.sqrt(cdist([y[:2]], anchors)[0] ** 2 + squares + y[2]))

    row = np.sqrt(cdist(NEW, anchors)[0] ** 2 + squares + 1) * np.linspace(0.95, 1.05, 9)
    assert_allclose(fit.place(row, WEIGHTS), [least(residuals, [*NEW[0], 1])[:2]], atol=1e-3)


def test_classical_scaling_weights_the_inner_products():
    fit = smacofpy.classical_mds(pdist(POINTS))
    x = fit.coordinates.to_numpy()

    def residuals(y):
        return np.sqrt(WEIGHTS) * (np.sum(x**2, axis=1) - 2 * x @ y[:2] + y[2] - ROW**2)

    assert_allclose(fit.place(ROW, WEIGHTS), [least(residuals, np.zeros(3))[:2]], atol=1e-7)


def test_a_vector_is_a_weighted_regression():
    fit = smacofpy.vector_model(20 - RANDOM.normal(size=(12, 2)) @ POINTS.T)
    y = fit.column_coordinates.to_numpy()

    def slopes(w):
        return least(lambda b: np.sqrt(w) * (b[2] - y @ b[:2] - ROW), np.zeros(3))[:2]

    unit = fit.place(ROW).to_numpy()[0] / slopes(1.0)
    assert_allclose(fit.place(ROW, WEIGHTS), [unit * slopes(WEIGHTS)], atol=1e-7)


def test_landmarks_take_weights():
    rows = pd.DataFrame(np.c_[POINTS, RANDOM.normal(size=9)])
    fit, new = smacofpy.mds(rows, landmarks=list(range(7))), np.array([[0.4, -0.3, 1.0]])
    anchors, delta = fit.coordinates.to_numpy()[:7], cdist(new, rows[:7])[0]
    found = fit.place(new, WEIGHTS[None, :7]).to_numpy()[0]
    expected = least(lambda y: np.sqrt(WEIGHTS[:7]) * (delta - cdist([y], anchors)[0]), found)
    assert_allclose(found, expected, atol=1e-6)


@pytest.mark.parametrize(("type", "below"), [("interval", 1.5), ("ordinal", 1), ("mspline", 1)])
def test_a_curve_joins_weighted_means_and_goes_on_with_its_overall_slope(type, below):
    delta, dhat = np.array([2.0, 2, 3, 6, 9]), np.array([1.0, 5, 3.5, 4, 99])
    curve = DisparityCurve(Transformation(type), delta, dhat, np.array([3.0, 1, 1, 1, 0]))
    assert_allclose(curve(np.array([1, 2, 2.5, 6, 10])), [below, 2, 2.75, 4, 6])


def test_a_curve_through_one_level_is_proportional():
    curve = DisparityCurve(Transformation("ordinal"), np.full(3, 2.0), np.full(3, 3.0), np.ones(3))
    assert_allclose(curve(np.array([1.0, 6])), [1.5, 9])


@pytest.mark.parametrize("function", [smacofpy.mds, smacofpy.sparse_mds])
@pytest.mark.parametrize("type", ["interval", "ordinal"])
def test_a_far_object_is_placed_by_the_overall_slope(function, type):
    delta = pdist(POINTS) ** 1.3 + 1
    fit = function(squareform(delta), type=type)
    low, high, dhat = delta.argmin(), delta.argmax(), disparities(fit)
    slope = (dhat[high] - dhat[low]) / (delta[high] - delta[low])
    far = np.array([[30.0, 40.0]])
    row = delta[high] + (cdist(far, fit.coordinates) - dhat[high]) / slope
    assert_allclose(fit.place(row), far, atol=1e-5)


def test_a_power_goes_on_as_a_power():
    delta = pdist(POINTS) ** 0.5
    fit, far = smacofpy.power_mds(delta, scale="max"), np.array([[3.0, 4.0]])
    row = delta.max() * cdist(far, fit.coordinates) ** (1 / fit.power)
    assert_allclose(fit.place(row), far, atol=1e-6)


@pytest.mark.parametrize("new", [[0.05, 0.02], [30, 40]], ids=["nearer", "farther"])
def test_unfolding_keeps_to_its_line_outside_the_fitted_range(new):
    rows = POINTS[::-1] * 0.7 + 0.5
    rows = rows[cdist(rows, POINTS).min(axis=1) > 0.2]
    fit = smacofpy.unfolding(3 + cdist(rows, POINTS), type="interval", penalty=0, eps=1e-18)
    expected = cdist([POINTS[0] + new], POINTS)
    found = cdist(fit.place(3 + expected), fit.column_coordinates)
    unit = pdist(fit.column_coordinates)[0] / pdist(POINTS)[0]
    assert_allclose(found / unit, expected, atol=1e-4)
