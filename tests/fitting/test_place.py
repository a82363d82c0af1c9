"""Placing new objects, landmarks, and stress by dimension."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy import SmacofError, mds
from tests.models.problems import GROUPS, MODELS, each

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")


@pytest.mark.parametrize("name", [name for name in MODELS if name != "nested"])
def test_an_objects_own_row_places_it_where_it_is(name):
    model = MODELS[name]
    data = model.data(8, noise=0)
    fit = model.fit(data, eps=1e-20, accelerate=True, init=model.start(8))
    chosen = ["C", "F"]

    def rows(frame):
        # An object's zero to itself is left out, and its columns are shuffled.
        return frame.loc[chosen].replace(0.0, np.nan).iloc[:, ::-1]

    extra = {"groups": GROUPS.loc[chosen]} if name.startswith("piecewise") else {}
    if name == "given-constant":
        extra = {"constant": 0.2 * data.loc[chosen]}
    if name == "drift":
        data = (data + data.T) / 2
    if name == "bounds":  # Disparities are only near the data.
        fit = mds(data, bounds=(data, data))
    placed = fit.place(each(data, rows), **extra)
    assert list(placed.index) == chosen
    assert_allclose(placed, fit.coordinates.loc[chosen], atol=1e-5)


def test_placement_is_the_best_position_on_a_fine_grid():
    fit = mds(smacofpy.datasets.load("wish"))
    rng = np.random.default_rng(0)
    rows, weights = rng.uniform(2, 7, (20, 12)), rng.uniform(0.1, 2, (20, 12))
    grid = np.stack(np.meshgrid(*[np.linspace(-8, 8, 200)] * 2), axis=-1).reshape(-1, 2)
    to_grid, found = cdist(grid, fit.coordinates), cdist(fit.place(rows, weights), fit.coordinates)
    for row, w, distances in zip(rows, weights, found, strict=True):
        assert w @ (row - distances) ** 2 <= ((row - to_grid) ** 2 @ w).min()


def test_absent_labels_are_missing_but_strangers_are_refused():
    data = MODELS["ratio"].data(1, noise=0)
    fit = mds(data)
    row = data.loc["A", ["B", "C", "D", "E"]]
    assert_allclose(fit.place(row), fit.coordinates.loc[["A"]], atol=1e-7)
    with pytest.raises(SmacofError, match="lacks the label"):
        fit.place(row.rename({"B": "typo"}))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([1, 2, 3], "covers 3 objects, but the data have 4"),
        ([1, -2, 3, 4], r"\[0, 1\] is -2"),
        ([1, np.inf, 3, 4], "is inf"),
        ([1, np.nan, np.nan, 4], "has 2 usable"),
    ],
)
def test_unusable_rows_are_refused(row, message):
    with pytest.raises(SmacofError, match=message):
        mds([3, 5, 4, 4, 5, 3]).place(row)


def flat_features(n):
    rng = np.random.default_rng(1)
    rows = rng.normal(size=(n, 2)) @ np.linalg.qr(rng.normal(size=(5, 2)))[0].T
    return pd.DataFrame(rows, [f"r{k}" for k in range(n)], list("abcde"))


@pytest.mark.parametrize("compiled", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_landmarks_recover_every_row(compiled, monkeypatch):
    monkeypatch.setenv("SMACOFPY_COMPILE", "always" if compiled else "never")
    monkeypatch.setattr("smacofpy.engine.placement.anchors._PAIRS_A_BLOCK", 300)
    features = flat_features(333)
    fit = mds(features, landmarks=20)
    assert (fit.nobj, len(fit.landmarks), len(fit.spp)) == (333, 20, 20)
    assert fit.coordinates.index.equals(features.index)
    assert_allclose(pdist(fit.coordinates), pdist(features), atol=1e-7)
    assert_allclose(fit.place(features.iloc[:7, ::-1]), fit.coordinates[:7], atol=1e-7)


def test_landmarks_lose_little_stress_and_are_seeded():
    features = np.random.default_rng(2).normal(size=(350, 6)) * [3, 2, 1, 1, 1, 1]
    delta, fit = pdist(features), mds(features, landmarks=100)
    stress = np.linalg.norm(delta - pdist(fit.coordinates)) / np.linalg.norm(delta)
    assert stress < 1.05 * mds(delta).stress
    assert fit.landmarks.equals(mds(features, landmarks=100).landmarks)
    assert not fit.landmarks.equals(mds(features, landmarks=100, random_state=1).landmarks)
    assert_array_equal(mds(features, landmarks=[5, 1, 9, 7]).landmarks, [5, 1, 9, 7])
    assert_allclose(mds(features, landmarks=1000).coordinates, mds(delta).coordinates)


@pytest.mark.parametrize("metric", ["cityblock", "seuclidean", "mahalanobis"])
def test_new_features_are_measured_as_the_fitted_ones(metric):
    features = np.random.default_rng(3).normal(size=(12, 2)) * [5, 1]
    by_metric, by_table = mds(features, metric=metric), mds(pdist(features, metric))
    assert_allclose(by_metric.delta, by_table.delta)
    rows = squareform(by_table.delta)[:2]
    to_metric = cdist(by_metric.place(features[:2]), by_metric.coordinates)
    assert_allclose(to_metric, cdist(by_table.place(rows), by_table.coordinates), atol=1e-6)


@pytest.mark.parametrize("name", ["ratio", "primary", "indscal", "piecewise", "slide", "unfolding"])
def test_stress_by_dimension_falls_and_agrees_with_the_fit(name):
    fit = MODELS[name].fit(MODELS[name].data(1), accelerate=True, eps=1e-7)
    curve = smacofpy.stress_by_dimension(fit, 4)
    assert list(curve.index) == [1, 2, 3, 4]
    assert (np.diff(curve) < 1e-4).all()
    assert curve[2] <= fit.stress + 1e-12


def test_stress_by_dimension_stops_at_the_objects_span():
    assert list(smacofpy.stress_by_dimension([3, 5, 4, 4, 5, 3], 9).index) == [1, 2, 3]


def test_an_interval_fit_keeps_to_its_line_below_the_fitted_range():
    points, new = np.array([[0, 0], [3, 0], [3, 4], [0, 4], [6, 0]]), [[0.3, 0.4]]
    fit = mds(pdist(points) + 10, type="interval", eps=1e-20, accelerate=True)
    found = cdist(fit.place(cdist(new, points) + 10), fit.coordinates)
    assert_allclose(found * 3 / pdist(fit.coordinates)[0], cdist(new, points), atol=1e-5)


@pytest.mark.parametrize("name", ["interval", "primary", "tertiary", "mspline"])
def test_fits_and_their_work_can_be_pickled(name, monkeypatch):
    def through_pickle(function, count, most, **options):
        return pickle.loads(pickle.dumps(function))(range(count))

    monkeypatch.setattr("smacofpy.fitting.search.run_batches", through_pickle)
    data = MODELS[name].data(0)
    fit = MODELS[name].fit(data, n_init=1)
    placed = fit.place(data[:2])
    assert pickle.loads(pickle.dumps(fit)).place(data[:2]).equals(placed)
