"""Maps face as R's do. No test here uses a table on which rounding decides R's signs."""

from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

import smacofpy
from smacofpy import cran, testing
from smacofpy.cran.rbase import eigenvectors
from tests.cran.samples import frame, pairs

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

SAVED = Path(__file__).parents[3] / "fixtures" / "cran" / "saved-fits"


def faces_alike(ours, theirs):
    return (np.sum(np.asarray(ours) * np.asarray(theirs), axis=0) > 0).all()


@pytest.mark.parametrize("name", ["ekman", "gruijter", "morse", "wish"])
@pytest.mark.slow
def test_mds_has_the_recorded_signs(name):
    cases = [case for case in testing.cases("models.mds") if case.label.startswith(name)]
    assert cases
    for case in cases:
        assert faces_alike(cran.mds(**case.arguments).conf, case.expected["conf"]), case


@pytest.mark.parametrize(
    ("name", "field"), [("ratio", "conf"), ("indscal", "gspace"), ("unfolding", "conf_col")]
)
def test_a_fit_saved_by_r_comes_out_unmirrored(name, field):
    saved = cran.read_fit(SAVED / f"{name}.rds")
    assert faces_alike(saved.call.again()[field], saved[field])


def test_the_vector_model_has_the_recorded_signs():
    for case in testing.cases("cran.vmu"):
        fit = cran.vmu(**case.arguments)
        assert faces_alike(fit.conf_col, case.expected["conf_col"]), case
        assert fit["ndim"] == fit.conf_col.shape[1]


@pytest.mark.parametrize("metric", ["euclidean", "cityblock"])
def test_a_large_table_gets_lapacks_signs_without_a_whole_reduction(metric, monkeypatch):
    tables = [pdist(np.random.default_rng(k).normal(size=(30, 5)), metric) for k in range(10)]
    whole = [cran.torgerson(table, 4) for table in tables]
    monkeypatch.setattr(eigenvectors, "_WHOLE_UP_TO", 0)
    assert_allclose([cran.torgerson(table, 4) for table in tables], whole, atol=1e-9)


def test_the_top_level_keeps_its_own_rule():
    table = smacofpy.datasets.load("gruijter")
    ours, in_r = np.asarray(smacofpy.torgerson(table)), np.asarray(cran.torgerson(table))
    assert (ours[abs(ours).argmax(axis=0), [0, 1]] > 0).all()
    assert not faces_alike(ours, in_r)


@pytest.mark.parametrize("seed", range(4))
def test_the_jackknife_faces_as_the_map_without_the_last_object(seed):
    table = frame(pairs(seed))
    last = cran.jackmds(cran.mds(table)).jackknife_conf[:-1, :, -1]
    assert_allclose(last - last.mean(axis=0), cran.mds(table.iloc[:-1, :-1]).conf, atol=1e-6)
