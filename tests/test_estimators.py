import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist

import smacofpy

pytest.importorskip("sklearn", reason="needs the sklearn extra")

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
