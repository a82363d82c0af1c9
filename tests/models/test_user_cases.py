"""Small inputs that trip the users of other MDS packages."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy import SmacofError, mds

POINTS = pd.DataFrame([[0, 0], [3, 0], [3, 4], [0, 4], [6, 0]], list("ABCDE"), dtype=float)


def table(points=POINTS, **pairs):
    frame = pd.DataFrame(cdist(points, points), points.index, points.index)
    for (one, other), value in pairs.items():
        frame.loc[one, other] = frame.loc[other, one] = value
    return frame


def between(fit, one, other):
    return np.linalg.norm(fit.coordinates.loc[one] - fit.coordinates.loc[other])


def test_stress_is_free_of_scale_and_raw_stress_is_not():
    corners = [[0, 0], [1, 0], [1, 1], [0, 1]]
    small, large = (mds(np.full(6, size), init=corners) for size in (1, 1000))
    assert round(small.stress, 6) == round(large.stress, 6) == 0.169102
    assert_allclose(large.raw_stress, 1e6 * small.raw_stress)


def test_one_iteration_warns_and_reports_its_own_stress():
    with pytest.warns(smacofpy.ConvergenceWarning, match="itmax"):
        fit = mds(table(AC=9), itmax=1)
    delta = squareform(table(AC=9))
    raw = np.sum((delta - pdist(fit.coordinates)) ** 2)
    assert not fit.converged
    assert_allclose([fit.raw_stress, fit.stress], [raw, np.sqrt(raw / np.sum(delta**2))])


def test_missing_pair_is_recovered():
    fit = mds(table(AC=np.nan), eps=1e-15)
    assert_allclose(between(fit, "A", "C"), 5, atol=1e-4)
    assert np.isnan(fit.dhat[1])


def test_pair_of_no_weight_is_recovered():
    weights = table(AC=0).gt(0).astype(float)
    fit = mds(table(AC=999), weightmat=weights, eps=1e-15)
    assert_allclose(between(fit, "A", "C"), 5, atol=1e-4)


@pytest.mark.parametrize("kind", ["ratio", "interval", "ordinal", "mspline"])
def test_identical_objects_coincide(kind):
    fit = mds(table(pd.concat([POINTS, POINTS.loc[["A"]].set_axis(["F"])])), type=kind)
    assert between(fit, "A", "F") < 1e-9
    assert (fit.weightmat == 1).all()


def test_single_precision_asymmetry_is_accepted():
    delta = table().astype(np.float32)
    delta.loc["A", "B"] = np.float32(3.000001)
    assert_allclose(between(mds(delta), "A", "B"), 3, atol=1e-5)


def test_real_asymmetry_is_refused():
    delta = table()
    delta.loc["B", "A"] = 7
    with pytest.raises(
        SmacofError, match=r"\(A, B\) is 3 but \(B, A\) is 7. Average.*slide_vector"
    ):
        mds(delta)


def test_similarities_are_refused():
    with pytest.raises(SmacofError, match=r"look like similarities.*sim2diss"):
        mds(10 - table())


def test_disconnected_groups_are_listed():
    delta = table(AC=np.nan, AD=np.nan, BC=np.nan, BD=np.nan)
    delta.loc["E"] = delta["E"] = np.nan
    with pytest.raises(SmacofError, match=r"\{A, B\}, \{C, D\}, \{E\}"):
        mds(delta)


def test_residuals_name_the_worst_pair():
    worst = mds(table(AC=9)).residuals().iloc[0]
    assert (worst["first"], worst["second"], worst["delta"]) == ("A", "C", 9)


@pytest.mark.parametrize("seed", range(8))
def test_collapsed_groups_are_reported(seed):
    rng = np.random.default_rng(seed)
    within = pdist(np.repeat([0, 1], 5)[:, None]) == 0
    delta = np.where(within, rng.uniform(0.1, 0.5, 45), rng.uniform(0.9, 1, 45))
    message = r"collapsed.*\{0, 1, 2, 3, 4\}, \{5, 6, 7, 8, 9\}.*interval.*mspline"
    with pytest.warns(smacofpy.DegenerateWarning, match=message):
        mds(delta, type="ordinal")


@pytest.mark.parametrize("name", ["ekman", "gruijter", "wish", "morse"])
@pytest.mark.parametrize("ndim", [1, 2, 3])
def test_sound_ordinal_fits_raise_no_alarm(name, ndim):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert mds(smacofpy.datasets.load(name), ndim, "ordinal").converged


def test_a_steep_transformation_is_no_collapse():
    delta = pdist(np.random.default_rng(0).normal(size=(30, 2))) ** 0.1
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert mds(delta, type="ordinal").stress < 0.01


def test_new_object_is_placed_and_nothing_moves():
    fit = mds(table(POINTS[:4]))
    before = fit.coordinates
    rows = [[6, 3, 5, 7.2111], [2.5, 2.5, 2.5, 2.5], [1, 9, 2, 3]]
    batch = fit.place(rows)
    assert_allclose(cdist(batch[:1], before)[0], rows[0], atol=1e-4)
    assert_allclose(np.vstack([fit.place(row) for row in rows]), batch, atol=1e-9)
    assert fit.coordinates.equals(before)


def test_subjects_are_matched_by_label():
    orders = ("ABCDE", "ECADB", "DBECA")
    stretches = ([1, 1], [2, 1], [1, 2])
    tables = [table((POINTS * s).loc[list(o)]) for s, o in zip(stretches, orders, strict=True)]
    fit = smacofpy.indscal(tables)
    assert fit.stress < 0.005
    assert list(fit.gspace.index) == list("ABCDE")


@pytest.mark.parametrize("form", ["features", "square", "condensed"])
def test_too_many_objects_are_refused_before_allocating(form, monkeypatch):
    monkeypatch.setattr("smacofpy.runtime.memory.available_bytes", lambda: 16e9)
    n = 100_000
    shape = {"features": (n, 2), "square": (n, n), "condensed": n * (n - 1) // 2}[form]
    with pytest.raises(SmacofError, match=r"100,000 objects need 40.0 GB.*landmarks"):
        mds(np.broadcast_to(1.0, shape), metric="euclidean" if form == "features" else None)


@pytest.mark.filterwarnings("error")
def test_a_scree_plot_does_not_warn_of_its_spare_dimensions():
    stresses = smacofpy.stress_by_dimension(smacofpy.datasets.load("ekman"), 5, type="ordinal")
    assert stresses[5] < stresses[2] < 0.03


def test_a_slide_vector_of_symmetric_data_is_warned_of():
    with pytest.warns(smacofpy.DegenerateWarning, match="symmetric, so the slide vector is zero"):
        smacofpy.slide_vector(smacofpy.datasets.load("wish"))


def test_torgerson_refuses_more_dimensions_than_the_objects_span():
    with pytest.raises(smacofpy.SmacofError, match="ndim"):
        smacofpy.torgerson([3, 5, 4], 3)
