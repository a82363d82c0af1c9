import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import SmacofError, classical_mds
from smacofpy.engine.starts import eigenvalues
from smacofpy.plots.kinds import kinds_for

ROWS = np.random.default_rng(0).normal(size=(15, 4))
BLOCKS = pdist(ROWS, "cityblock")
CORRECTIONS = [None, "lingoes", "cailliez"]


def test_its_coordinates_are_torgersons():
    assert classical_mds(BLOCKS, 3).coordinates.equals(smacofpy.torgerson(BLOCKS, 3))


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_euclidean_data_give_principal_components_and_need_no_correction(correction):
    fit = classical_mds(ROWS, metric="euclidean", correction=correction)
    variances = np.linalg.eigvalsh(np.cov(ROWS.T))[::-1]
    assert_allclose(fit.explained, variances[:2] / variances.sum())
    assert (fit.constant, "negative" in str(fit)) == (0, False)


@pytest.mark.parametrize("unit", [1e-20, 1e20])
@pytest.mark.parametrize("correction", CORRECTIONS[1:])
def test_a_correction_makes_the_data_just_euclidean(correction, unit):
    assert "negative eigenvalues reach" in str(classical_mds(unit * BLOCKS))
    fit = classical_mds(unit * BLOCKS, 13, correction=correction)
    assert_allclose(fit.eigenvalues[-2:] / unit**2, 0, atol=1e-9)
    assert fit.stress < 1e-7


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_large_tables_give_what_a_full_decomposition_does(correction, monkeypatch):
    delta = pdist(np.random.default_rng(1).random((70, 5)), "cityblock")
    dense = classical_mds(delta, correction=correction)
    summary = str(dense)
    monkeypatch.setattr(eigenvalues, "_DENSE_UP_TO", 0)
    fit = classical_mds(delta, correction=correction)
    assert (fit.constant, str(fit)) == (pytest.approx(dense.constant, rel=1e-9), summary)


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_a_saved_fit_places_its_own_objects_where_they_are(correction, tmp_path):
    classical_mds(ROWS, metric="cityblock", correction=correction).save(tmp_path / "fit.smacof")
    fit = smacofpy.load(tmp_path / "fit.smacof")
    assert str(fit) == str(classical_mds(BLOCKS, correction=correction))
    assert_allclose(fit.place(ROWS), fit.coordinates, atol=1e-10)


def test_a_new_object_needs_only_some_dissimilarities_and_a_flat_axis_stays_flat():
    table = squareform(pdist(ROWS[:, :2]))
    fit = classical_mds(table, 3)
    placed = fit.place(np.where(np.arange(15) % 2, np.nan, table[1]))
    assert_allclose(placed, fit.coordinates.iloc[[1]], atol=1e-6)


def test_missing_pairs_are_declared_and_weights_refused():
    fit = classical_mds(np.r_[np.nan, BLOCKS[1:]])
    assert "counts as the mean" in str(fit)
    assert_allclose(fit.raw_stress, np.sum(fit.residuals().residual ** 2))
    frame = pd.DataFrame(squareform(BLOCKS))
    with pytest.raises(SmacofError, match="weights, which classical scaling cannot use"):
        classical_mds(smacofpy.Table({"a": frame}, {"a": frame}))


def test_it_plots_and_resamples_but_has_no_ellipses():
    fit = classical_mds(BLOCKS, correction="lingoes")
    for kind in set(kinds_for(fit)) - {"convergence", "procrustes"}:
        assert fit.plot(kind, Figure().add_subplot()).has_data()
    without = classical_mds(squareform(BLOCKS)[1:, 1:], correction="lingoes")
    assert_allclose(smacofpy.jackknife(fit).replicate_stress[0], without.stress)
    assert smacofpy.permutation_test(classical_mds(BLOCKS), n_resamples=9).pvalue == 0.1
    with pytest.raises(SmacofError, match="for ellipses, fit mds"):
        smacofpy.ellipses(fit)


def test_goodness_counts_weights_and_is_undefined_for_equal_data():
    weights = np.arange(len(BLOCKS)) % 3
    fit = smacofpy.mds(BLOCKS, weightmat=weights, eps=1e-12)
    repeated = np.repeat([BLOCKS, fit.confdist], weights, axis=1)
    assert_allclose(fit.goodness[["r2", "linear_r2"]], np.corrcoef(repeated)[0, 1] ** 2)
    assert_allclose(fit.goodness["nonmetric_r2"], 1 - fit.stress**2)
    assert np.isnan(classical_mds(np.ones(10)).goodness["r2"])
