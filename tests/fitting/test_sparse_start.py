"""With most pairs missing, the default start does not fold the map."""

from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import cran
from smacofpy.data.inputs.symmetric import symmetric
from smacofpy.engine.disparities.transformations import Transformation
from smacofpy.fitting import search
from smacofpy.fitting.sparse import sparse_start
from smacofpy.models.mds.many import fit_many

POINTS = np.random.default_rng(0).random((70, 2)) * [3, 1]
WHOLE = squareform(pdist(POINTS))
NEAR = WHOLE.argsort().argsort() <= 8
NEAR |= NEAR.T
NEIGHBOURS = np.where(NEAR, WHOLE, np.nan)
pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")


@pytest.mark.parametrize(
    "fit",
    [
        partial(smacofpy.mds, NEIGHBOURS),
        partial(smacofpy.mds, NEIGHBOURS, type="ordinal"),
        partial(smacofpy.mds, NEIGHBOURS, n_init=1),
        partial(smacofpy.mds, WHOLE * NEAR, weightmat=NEAR * 1.0),
        partial(smacofpy.indscal, [NEIGHBOURS, NEIGHBOURS], itmax=30),
        partial(smacofpy.slide_vector, NEIGHBOURS, itmax=30),
    ],
    ids=["ratio", "ordinal", "starts", "zeros of no weight", "subjects", "directed"],
)
def test_the_map_of_near_neighbours_is_the_true_one(fit):
    found = fit()
    assert found.stress < 1e-4
    assert np.corrcoef(pdist(found.coordinates), pdist(POINTS))[0, 1] > 0.999


def test_cran_keeps_the_folded_map_of_r():
    folded = smacofpy.mds(NEIGHBOURS, init=smacofpy.torgerson(NEIGHBOURS)).stress
    assert folded > 0.05
    assert_allclose(cran.mds(NEIGHBOURS).stress, folded, rtol=1e-8)
    for refit in fit_many([(symmetric(NEIGHBOURS), None)] * 2, 2, Transformation()):
        assert_allclose(refit.stress, folded, rtol=1e-8)


def test_the_classical_start_stays_if_it_ends_lower(monkeypatch):
    delta = pdist(POINTS)
    delta[np.random.default_rng(1).random(len(delta)) < 0.6] = np.nan
    monkeypatch.setattr(search, "sparse_start", lambda *_: POINTS * [1, 0])
    expected = smacofpy.mds(delta, init=smacofpy.torgerson(delta))
    assert_allclose(smacofpy.mds(delta).history, expected.history, rtol=1e-8)


def test_half_of_the_pairs_or_small_weights_are_not_most_pairs_missing():
    delta = pdist(POINTS[:4])
    assert sparse_start(symmetric(np.r_[delta[:3], [np.nan] * 3]), 2) is None
    assert sparse_start(symmetric(WHOLE, NEAR * 1.0), 2) is None
