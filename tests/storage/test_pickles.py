"""What users pickled with a release loads, and still works. `make_pickles.py` wrote the files."""

import json
import pickle
import subprocess
import sys
import zipfile
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import smacofpy
from smacofpy._moved import MOVED
from smacofpy.estimators import MDS
from tests.storage.make_pickles import facts

ROOT = Path(__file__).parents[2]
RELEASE = zipfile.Path(ROOT / "fixtures" / "pickles" / "be20661.zip")
EXPECTED = json.loads((RELEASE / "expected.json").read_text())
FILES = [name for name in RELEASE.root.namelist() if name.endswith((".pickle", ".joblib"))]
WRITTEN_BY = (RELEASE / "pandas-version").read_text()

pytestmark = [
    pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning"),
    pytest.mark.filterwarnings("ignore:Trying to unpickle estimator"),
    pytest.mark.skipif(
        int(pd.__version__.split(".")[0]) < int(WRITTEN_BY.split(".")[0]),
        reason=f"pandas cannot read the pickles of a later major version, here {WRITTEN_BY}",
    ),
]


def released(name):
    with (RELEASE / name).open("rb") as file:
        return (joblib.load if name.endswith(".joblib") else pickle.load)(file)


def assert_facts(thing, name):
    found = facts(thing)
    for key, value in EXPECTED[name.partition(".")[0]].items():
        if key != "text":
            assert_allclose(found[key], value, rtol=1e-6, atol=1e-6, err_msg=key)
        elif not name.startswith("estimator"):
            assert found[key].splitlines()[:2] == value.splitlines()[:2]


@pytest.mark.parametrize("name", FILES)
def test_a_released_pickle_loads_whole_and_pickles_again(name):
    assert_facts(released(name), name)
    assert_facts(pickle.loads(pickle.dumps(released(name))), name)


@pytest.mark.parametrize("name", [name for name in FILES if name.startswith("fit/")])
def test_a_released_fit_can_be_saved(name, tmp_path):
    released(name).save(tmp_path / "fit.smacof")
    assert_facts(smacofpy.load(tmp_path / "fit.smacof"), name)


def test_released_results_can_be_fitted_again():
    assert smacofpy.jackknife(released("fit/primary.pickle")).stability > 0.5
    fit = released("cran/mds.pickle")
    assert fit.call.again().stress == pytest.approx(fit.stress)
    estimator = released("estimator/estimator-landmarks.joblib")
    assert estimator.set_params(landmarks=None).fit(estimator.embedding_).stress_ < 1e-6


def test_a_pickle_loads_before_the_package_is_imported():
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).nobj)"
    data = (RELEASE / "cran/mds.pickle").read_bytes()
    assert int(subprocess.check_output([sys.executable, "-c", code], input=data, cwd=ROOT)) == 9


def test_every_public_name_is_where_the_release_had_it():
    """A function or a class is pickled as its module and its name, and nothing else."""
    for module, name in json.loads((RELEASE / "names.json").read_text()):
        assert callable(getattr(import_module(module), name))
    assert all(import_module(f"smacofpy.{old}") for old in MOVED)


@pytest.mark.parametrize(
    "options",
    [{}, {"type": "ordinal"}, {"metric": "minkowski", "metric_params": {"p": 3}}],
    ids=str,
)
def test_a_pickled_estimator_holds_no_table_of_pairs(options):
    rows = np.random.default_rng(0).normal(size=(210, 3))
    fitted = MDS(max_iter=3, **options).fit(rows[:200])
    placed, disparities = fitted.transform(rows[200:]), fitted.result_.dhat
    pickled = pickle.dumps(fitted)
    assert len(pickled) < disparities.nbytes / 4
    again = pickle.loads(pickled)
    assert_allclose(again.dissimilarity_matrix_, fitted.dissimilarity_matrix_)
    assert_allclose(again.result_.dhat, disparities)
    assert_allclose(again.transform(rows[200:]), placed)
    assert len(pickle.dumps(again)) < disparities.nbytes / 4


def test_changed_values_are_pickled_and_not_measured_again():
    fit = smacofpy.mds(np.random.default_rng(0).normal(size=(8, 3)), metric="euclidean")
    data = replace(fit.inside.data, values=fit.delta[::-1])
    changed = fit.inside.refitting.refit(data)
    assert_allclose(pickle.loads(pickle.dumps(changed)).delta, fit.delta[::-1])
