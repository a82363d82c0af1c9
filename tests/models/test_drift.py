"""Drift vectors: which way they point, and what weights and gaps do to them."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

import smacofpy
from smacofpy import cran, drift_vectors
from tests.cran import plain_loops
from tests.cran.samples import N, asymmetric, frame, pairs
from tests.plots.reading import notes

TABLE = asymmetric(1)


def test_arrows_point_with_the_wind():
    angles, wind = np.linspace(0, 2 * np.pi, 12, endpoint=False), np.array([0.06, -0.08])
    x = np.c_[np.cos(angles), np.sin(angles)] * [1.2, 1]
    fit = drift_vectors(cdist(x, x) - (x - x[:, None]) @ wind, eps=1e-14)
    arrows = fit.drift.to_numpy() @ smacofpy.procrustes(x, fit).rotation
    assert (arrows @ wind > 0.85 * np.linalg.norm(arrows, axis=1) * np.linalg.norm(wind)).all()


@pytest.mark.parametrize("type", ["ratio", "ordinal"])
def test_the_map_is_that_of_the_symmetric_part_and_of_cran(type):
    table = TABLE + 0.1 * np.eye(N)
    fit, in_r = drift_vectors(table, type=type), cran.driftVectors(table, type)
    assert_allclose(fit.coordinates, smacofpy.mds((TABLE + TABLE.T) / 2, type=type).coordinates)
    assert_allclose(fit.drift, plain_loops.drift(table.to_numpy(), fit.coordinates.to_numpy()))
    assert_allclose(abs(fit.conf), abs(in_r.fitsym.conf), atol=1e-10)


def test_one_direction_places_a_pair_and_gives_no_drift():
    table = TABLE.copy()
    table.loc["A"] = np.nan
    fit = drift_vectors(table)
    assert_allclose(fit.symmetric.delta[: N - 1], TABLE["A"][1:])
    assert not fit.drift.loc["A"].any()
    assert_allclose(
        fit.drift[1:], plain_loops.drift(TABLE.to_numpy()[1:, 1:], fit.coordinates[1:].to_numpy())
    )


def test_weights_split_the_loss_into_the_maps_and_the_asymmetrys():
    w = np.random.default_rng(1).uniform(0.2, 3, (N, N))
    fit = drift_vectors(TABLE, weightmat=w)
    whole = np.nansum(w * (TABLE - cdist(fit.coordinates, fit.coordinates)) ** 2)
    assert_allclose(whole, fit.raw_stress + np.nansum(2 * w * w.T / (w + w.T) * fit.skew**2))


def test_similarities_and_symmetric_data():
    with pytest.raises(smacofpy.SmacofError, match="similarities"):
        drift_vectors(10 - TABLE)
    with pytest.warns(smacofpy.DegenerateWarning, match="every drift is zero"):
        fit = drift_vectors(frame(pairs(1)))
    assert not fit.drift.any(axis=None)


def test_the_plot_says_how_much_it_magnifies():
    fit = drift_vectors(TABLE, 3)
    ax = fit.plot("drift", dims=(2, 0))
    factor = float(notes(ax).partition("drift, ")[2].split()[0])
    arrows = ax.collections[-1]
    assert_allclose(np.c_[arrows.U, arrows.V], factor * fit.drift[["D3", "D1"]])
    plt.close("all")


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
def test_resampling():
    fit, rows = drift_vectors(TABLE), np.random.default_rng(2).uniform(0.9, 1.1, (20, N * N))
    assert_allclose(smacofpy.jackknife(fit).stability, smacofpy.jackknife(fit.symmetric).stability)
    rows /= rows.mean(axis=0)
    boot = smacofpy.bootstrap(
        fit, rows, metric=lambda r: TABLE * r.mean().to_numpy().reshape(N, N), n_resamples=10
    )
    assert 0 < np.ptp(boot.outlines(), axis=1).max() < 0.1 * np.ptp(fit.coordinates.to_numpy())
    with pytest.raises(smacofpy.SmacofError, match=r"fit\.symmetric"):
        smacofpy.permutation_test(fit)
    assert len(smacofpy.stress_by_dimension(fit)) > 1


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
def test_ellipses_are_those_of_the_symmetric_part():
    fit = drift_vectors(TABLE, eps=1e-14, accelerate=True)
    ours, theirs = (smacofpy.ellipses(f).outlines for f in (fit, fit.symmetric))
    assert_allclose(np.ptp(ours, axis=1), np.ptp(theirs, axis=1), atol=1e-5)
