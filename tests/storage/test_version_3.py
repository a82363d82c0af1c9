"""Files that need the third version of the format say so, and those that were kept still open."""

import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import smacofpy
from smacofpy.data.feature_rows.features import feature_rows
from tests.storage.make_pickles import facts

KEPT = Path(__file__).parents[2] / "fixtures" / "saved" / "version-3"
PARTIES = smacofpy.datasets.load("gruijter")
COUNTS = np.random.default_rng(0).integers(1, 20, (9, 5))
EDGES = pd.DataFrame({"from": list("abcdeb"), "to": list("bcdeae")})
FITS = {
    "best": lambda: smacofpy.mds(PARTIES, best=True),
    "preferred": lambda: smacofpy.unfolding(COUNTS, preferred="large"),
    "network": lambda: smacofpy.mds(smacofpy.graph_distances(EDGES)),
    "chained": lambda: smacofpy.mds(
        feature_rows(COUNTS, "bray", ["sqrt", "wisconsin"]), metric="bray"
    ),
    "sammon": lambda: smacofpy.sammon(PARTIES),
    "power-stress": lambda: smacofpy.power_stress(PARTIES, "estimate"),
    "minkowski": lambda: smacofpy.minkowski_mds(PARTIES, 1.5),
    "robust": lambda: smacofpy.robust_mds(PARTIES),
}

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")


def version(fit, path):
    fit.save(path)
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("fit.json"))["version"]


@pytest.mark.parametrize("name", FITS)
def test_a_kept_file_opens_whole_and_still_needs_this_version(name, tmp_path):
    fit = smacofpy.load(KEPT / f"{name}.smacof")
    found = facts(fit)
    for key, value in json.loads((KEPT / "expected.json").read_text())[name].items():
        assert_allclose(found[key], value, rtol=1e-6, atol=1e-6, err_msg=key)
    assert version(fit, tmp_path / "again.smacof") == 3
    assert version(FITS[name](), tmp_path / "new.smacof") == 3


def test_other_fits_keep_the_earlier_versions(tmp_path):
    assert version(smacofpy.mds(PARTIES, n_init=2), tmp_path / "a.smacof") == 1
    assert version(smacofpy.sparse_mds(PARTIES), tmp_path / "b.smacof") == 2
