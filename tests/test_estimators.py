import inspect

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist

import smacofpy

pytest.importorskip("sklearn", reason="needs the sklearn extra")

from sklearn import manifold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks

from smacofpy.estimators import MDS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

POINTS = np.random.default_rng(0).normal(size=(30, 2)) * 50
FITTED, NEW = POINTS[:24], POINTS[24:]


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
@pytest.mark.parametrize(
    "estimator",
    [MDS(), MDS(metric="precomputed"), MDS(landmarks=8), MDS(metric="nan_euclidean", max_iter=20)],
    ids=repr,
)
@pytest.mark.slow
def test_check_estimator(estimator):
    results = estimator_checks.check_estimator(estimator)
    assert sum(result["status"] == "passed" for result in results) > 40


@pytest.mark.filterwarnings("ignore:X (has|does not have valid) feature names")
def test_set_output_and_feature_names():
    estimator_checks.check_set_output_transform_pandas("MDS", MDS(max_iter=5))
    estimator_checks.check_dataframe_column_names_consistency("MDS", MDS(max_iter=5))
    frame = pd.DataFrame(POINTS, [f"s{k}" for k in range(30)], ["x", "y"])
    mapped = (
        make_pipeline(StandardScaler(), MDS()).set_output(transform="pandas").fit_transform(frame)
    )
    assert list(mapped.columns) == ["mds0", "mds1"]
    assert mapped.index.equals(frame.index)


@pytest.mark.parametrize("options", [{}, {"landmarks": 6}, {"metric": "precomputed"}])
def test_embedding_and_new_samples_are_in_the_datas_units(options):
    precomputed = "metric" in options
    model = MDS(**options).fit(cdist(FITTED, FITTED) if precomputed else FITTED)
    placed = model.transform(cdist(NEW, FITTED) if precomputed else NEW)
    assert_allclose(pdist(np.vstack([model.embedding_, placed])), pdist(POINTS), atol=1e-6)


def test_weights_and_missing_values_reach_the_model():
    delta = smacofpy.datasets.load("wish").frame
    delta.iloc[0, 3] = delta.iloc[3, 0] = np.nan
    weights = 1 / (1 + delta.fillna(0))
    model = MDS(metric="precomputed", type="ordinal")
    shuffled = delta.iloc[:, ::-1]
    embedding = model.fit_transform(shuffled, weightmat=weights.iloc[::-1])
    expected = smacofpy.mds(delta, type="ordinal", weightmat=weights)
    assert_allclose(embedding, expected.coordinates)
    assert (model.stress_, model.n_iter_) == (expected.stress, expected.niter)
    assert_allclose(model.transform(shuffled[:2] + 1), expected.place(delta[:2] + 1))


def test_missing_features_need_their_metric():
    features = np.c_[POINTS, POINTS]
    features[3, 1] = np.nan
    with pytest.raises(ValueError, match=r"row 3.*nan_euclidean"):
        MDS().fit(features)
    assert MDS(metric="nan_euclidean").fit(features).stress_ < 0.05


ROWS = np.random.default_rng(1).normal(size=(20, 4))
START = ROWS[:, :2] + 0.1
newer = pytest.mark.skipif(
    "metric_mds" not in inspect.signature(manifold.MDS).parameters, reason="needs scikit-learn 1.8"
)


@newer
@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::UserWarning")
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"normalized_stress": True, "verbose": 1},
        {"metric": "minkowski", "metric_params": {"p": 3}},
        {"metric": "manhattan"},
        {"metric": lambda u, v: abs(u - v).max()},
        {"metric": "precomputed"},
        {"metric_mds": False},
        {"metric_mds": False, "normalized_stress": False},
    ],
)
@pytest.mark.slow
def test_changing_the_import_gives_scikit_learns_fit(options):
    rows = cdist(ROWS, ROWS) if options.get("metric") == "precomputed" else ROWS
    theirs = manifold.MDS(init="classical_mds", eps=1e-13, max_iter=3000, **options)
    ours = MDS(**theirs.get_params() | {"n_init": 0})
    found, wanted = (pdist(model.fit_transform(rows, init=START)) for model in (ours, theirs))
    if "metric_mds" in options:
        found *= wanted.sum() / found.sum()
    assert_allclose(found, wanted, atol=1e-3)
    assert_allclose(ours.stress_, theirs.stress_, rtol=1e-5)
    assert_allclose(ours.dissimilarity_matrix_, theirs.dissimilarity_matrix_, atol=1e-7)


def test_scikit_learns_older_names():
    model = MDS(metric=False, dissimilarity="precomputed", init="classical_mds")
    assert model.fit(cdist(ROWS, ROWS)).stress_ == smacofpy.mds(pdist(ROWS), type="ordinal").stress
    for clash in ({"metric": "cosine"}, {"type": "interval"}, {"normalized_stress": "yes"}):
        with pytest.raises(ValueError, match=next(iter(clash))):
            MDS(**model.get_params() | clash).fit(cdist(ROWS, ROWS))


def test_new_samples_are_measured_with_the_metrics_parameters():
    model = MDS(metric="minkowski", metric_params={"p": 1}).fit(ROWS[:15])
    assert_allclose(
        model.transform(ROWS[15:]),
        MDS(metric="cityblock").fit(ROWS[:15]).transform(ROWS[15:]),
        atol=1e-6,
    )


def test_haversine_is_scikit_learns():
    from sklearn.metrics.pairwise import haversine_distances

    places = np.radians([[52.4, 4.9], [40.7, -74], [-33.9, 151.2], [35.7, 139.7], [-52.4, -175.1]])
    model = MDS(metric="haversine").fit(places[:4])
    np.testing.assert_allclose(model.dissimilarity_matrix_, haversine_distances(places[:4]))
    wanted = smacofpy.mds(model.dissimilarity_matrix_).place(
        haversine_distances(places[4:], places[:4])
    )
    np.testing.assert_allclose(model.transform(places[4:]), wanted, atol=1e-6)
    with pytest.warns(smacofpy.SmacofWarning, match="52.4 is beyond the pole"):
        MDS(metric="haversine").fit(np.degrees(places))
    with pytest.raises(smacofpy.SmacofError, match="needs two columns"):
        MDS(metric="haversine").fit(np.c_[places, places])


@pytest.mark.parametrize("width", [1, 3])
def test_the_width_of_a_start_overrides_n_components(width):
    from sklearn.manifold import smacof

    rng = np.random.default_rng(0)
    rows, start = rng.random((9, 5)), rng.random((9, width))
    model = MDS(2, eps=1e-14, max_iter=10_000).fit(rows, init=start)
    theirs = smacof(model.dissimilarity_matrix_, init=start, n_init=1, eps=1e-14, max_iter=10_000)
    assert model.transform(rows + 0.1).shape == theirs[0].shape == (9, width)
    assert model.raw_stress_ == pytest.approx(theirs[1])


def test_a_saved_index_among_the_features_is_pointed_out():
    frame = pd.DataFrame(np.random.default_rng(0).random((6, 2)) * 9, columns=["u", "v"])
    with pytest.warns(smacofpy.SmacofWarning, match="Unnamed: 0 seems to be the index"):
        MDS().fit(frame.reset_index(names="Unnamed: 0"))
