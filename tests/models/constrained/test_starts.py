"""Starts, restarts and the compact form of the constrained models."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist

from smacofpy import constrained_mds, cran, datasets, spherical_mds

RANDOM = np.random.default_rng(5)
Z = RANDOM.normal(size=(12, 2))
DELTA = pdist(Z**3) + 0.1


def test_a_start_from_a_fit_of_other_variables_keeps_only_its_map():
    options = {"constraint_type": "ordinal", "accelerate": True}
    earlier = constrained_mds(DELTA, Z)
    fit = constrained_mds(DELTA, -Z, init=earlier, **options)
    assert fit.stress < earlier.stress / 2
    from_map = constrained_mds(DELTA, -Z, init=earlier.coordinates, **options)
    assert fit.stress == pytest.approx(from_map.stress, abs=1e-5)


def test_drawing_the_start_to_the_circle_avoids_a_local_minimum(monkeypatch):
    try:
        trading = cran.as_matrix(cran.data("trading"))
    except datasets.DataUnavailable as error:
        pytest.skip(str(error))
    drawn = spherical_mds(trading)
    monkeypatch.setattr("smacofpy.models.spherical._SHARES_TO_SPHERE", ())
    assert drawn.stress < spherical_mds(trading).stress - 0.004


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("type", ["ratio", "ordinal"])
def test_unique_dimensions_reach_the_stress_of_the_written_out_model(type):
    delta, weights = pdist(np.c_[Z, np.diag(np.linspace(0.4, 1, 12))]) ** 1.2, 1 + DELTA % 1
    options = {"constraint": "unique", "type": type, "weightmat": weights}
    fit = constrained_mds(delta, itmax=20, **options)
    written = np.c_[fit.coordinates, np.diag(fit.uniqueness)]
    later = constrained_mds(delta, init=fit, itmax=5, eps=0, **options)
    if type == "ratio":  # R's first step is always a ratio one.
        theirs = cran.smacofConstraint(delta, init=written, itmax=5, eps=0, **options)
        assert_allclose(later.stress, theirs.stress, atol=1e-10)
    assert_allclose(later.stress**2, np.mean(weights * (later.dhat - later.confdist) ** 2))


def test_a_new_object_gets_its_own_uniqueness_among_many_anchors():
    points, own = RANDOM.normal(size=(301, 2)), RANDOM.uniform(0.2, 0.5, 301)
    first, second = np.triu_indices(301, 1)
    delta = np.sqrt(pdist(points) ** 2 + own[first] ** 2 + own[second] ** 2)
    fit = constrained_mds(delta, constraint="unique", accelerate=True)
    new = np.array([[0.5, -1.0]])
    row = np.sqrt(cdist(new, fit.coordinates) ** 2 + fit.uniqueness.to_numpy() ** 2 + 1.5**2)
    assert_allclose(fit.place(row), new, atol=1e-6)
