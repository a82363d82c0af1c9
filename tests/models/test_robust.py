"""Maps that survive wrong dissimilarities."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from matplotlib.text import Text
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy import SmacofError, robust_mds
from smacofpy.datasets import load
from smacofpy.models.robust import LOSSES
from tests.datasets.support import command

POINTS = np.random.default_rng(0).normal(size=(40, 2))
NOISE = 0.03
CLEAN = np.abs(pdist(POINTS) + NOISE * np.random.default_rng(1).normal(size=780))


def spoiled(share=0.1, values=None):
    rng = np.random.default_rng(2)
    wrong = rng.random(len(CLEAN)) < share
    values = rng.uniform(0, 2 * CLEAN.max(), len(CLEAN)) if values is None else values
    return np.where(wrong, values, CLEAN)


def m2(fit, target=POINTS):
    return smacofpy.procrustes(target, fit).misfit ** 2


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize("delta", [spoiled(), spoiled(0.25), spoiled(0.1, 999.0)], ids=range(3))
@pytest.mark.slow
def test_the_map_survives_and_the_wrong_pairs_are_listed(delta, loss):
    fit = robust_mds(delta, loss)
    assert fit.converged
    assert m2(fit) < 1e-3 < 0.1 < m2(smacofpy.mds(delta, accelerate=True))
    listed, errors = fit.outliers, squareform(np.abs(delta - CLEAN))
    own = errors[listed["first"], listed["second"]]
    assert np.count_nonzero(own > 0.3) == np.count_nonzero(errors > 0.3) / 2
    assert np.count_nonzero(own == 0) <= 8
    assert listed.residual.abs().is_monotonic_decreasing
    assert_allclose(
        listed.robust_weight, squareform(fit.robust_weights)[listed["first"], listed["second"]]
    )


@pytest.mark.parametrize("loss", LOSSES)
def test_the_size_of_an_absurd_value_does_not_move_the_map(loss):
    delta = spoiled(0.1, 1e15)
    fit, mild = robust_mds(delta, loss), robust_mds(spoiled(0.1, 50.0), loss)
    assert m2(fit, mild) < 1e-5
    assert fit.outliers.delta.max() == 1e15
    assert_allclose(fit.raw_stress, np.sum((delta - pdist(fit.coordinates)) ** 2))
    assert m2(robust_mds(delta, loss, cutoff=0.2)) < 1e-3


def test_an_object_that_is_truly_far_stays_far():
    delta = pdist(np.r_[POINTS[:12], [[3e3, 0]]])
    assert_allclose(pdist(robust_mds(delta).coordinates).max(), delta.max(), rtol=1e-3)


@pytest.mark.parametrize(
    ("loss", "rho"),
    [
        ("huber", lambda r: np.where(r < 0.2, r**2, 0.4 * r - 0.04)),
        ("tukey", lambda r: 1 - np.maximum(1 - (r / 0.2) ** 2, 0) ** 3),
        ("absolute", lambda r: r),
    ],
)
@pytest.mark.filterwarnings("ignore::smacofpy.ConvergenceWarning")
def test_the_loss_is_the_stated_one_and_never_rises(loss, rho):
    delta, w = spoiled(), np.random.default_rng(3).uniform(0.5, 2, len(CLEAN))
    for accelerate in (False, True):
        fit = robust_mds(delta, loss, cutoff=0.2, weightmat=w, accelerate=accelerate, itmax=50)
        sizes = np.abs(delta - pdist(fit.coordinates))
        assert np.diff(fit.history).max() <= 0
        assert_allclose(fit.robust_stress**2, w @ rho(sizes) / (w @ rho(delta)), rtol=1e-3)
        assert_allclose(fit.stress**2, w @ sizes**2 / (w @ delta**2))
        assert fit.cutoff == 0.2


@pytest.mark.parametrize("loss", ["huber", "tukey"])
def test_the_map_is_that_of_mds_with_its_own_weights(loss):
    fit = robust_mds(spoiled(), loss)
    again = smacofpy.mds(fit.delta, weightmat=fit.robust_weights, init=fit.coordinates, eps=1e-14)
    assert m2(again, fit) < 1e-9


@pytest.mark.parametrize(("loss", "scales"), [("huber", 1.345), ("tukey", 4.685)])
def test_on_clean_data_it_is_nearly_mds(loss, scales):
    fit = robust_mds(CLEAN, loss)
    assert_allclose(fit.cutoff, scales * NOISE, rtol=0.15)
    assert m2(fit, smacofpy.mds(CLEAN)) < 1e-5
    for name in ("ekman", "wish"):
        fit = robust_mds(load(name), loss)
        assert m2(fit, smacofpy.mds(load(name), eps=1e-10)) < 0.005
        assert fit.outliers.empty


@pytest.mark.parametrize("loss", LOSSES)
def test_exact_data_with_one_slip_and_a_missing_pair(loss):
    delta = 1e6 * pdist(POINTS[:12])
    delta[2], delta[7] = 10 * delta[2], np.nan
    fit = robust_mds(delta, loss)
    assert m2(fit, POINTS[:12]) < 1e-7
    assert fit.outliers[["first", "second"]].to_numpy().tolist() == [[0, 3]]
    assert fit.robust_weights[7] == 0
    # Without the slip the working unit is another, and a start must allow for that.
    without = fit.inside.data.take(rest := np.arange(1, 12))
    start = fit.inside.refitting.restart(without, points=rest)
    assert m2(robust_mds(without, loss, cutoff=1e3, init=start), POINTS[1:12]) < 1e-7


@pytest.mark.parametrize("loss", LOSSES)
def test_placing_survives_wrong_values(loss):
    fit, new = robust_mds(spoiled(), loss), np.random.default_rng(4).normal(size=(5, 2))
    rows = cdist(new, fit.coordinates)
    rows[:, :4] = [0, 9, 20, 500]
    assert_allclose(fit.place(rows), new, atol=0.02)


def test_the_command_line_points_here_and_lists_the_outliers(capsys, tmp_path, drawn):
    def run(delta, *words):
        labels = [f"p{k}" for k in range(40)]
        pd.DataFrame(squareform(delta), labels, labels).to_csv(tmp_path / "d.csv")
        status, out, err = command(capsys, "fit", str(tmp_path / "d.csv"), *words)
        assert status == 0, err
        return out

    assert "may be wrong" not in run(CLEAN)
    assert "may be wrong, try --model robust\n" in run(spoiled())
    found = robust_mds(spoiled()).outliers
    out = run(spoiled(), "--model", "robust", "--out", str(tmp_path / "out"))
    assert f"outliers: {len(found)} of 780 pairs" in out
    assert "may be wrong" not in out
    assert_allclose(pd.read_csv(tmp_path / "out" / "outliers.csv").delta, found.delta)
    listed = json.loads(run(spoiled(), "--model", "robust", "--json"))["outliers"]
    assert [row["first"] for row in listed] == [f"p{k}" for k in found["first"]]


@pytest.mark.parametrize("name", ["ekman", "wish", "gruijter", "morse"])
def test_ordinary_misfit_gets_no_advice(name):
    assert smacofpy.mds(load(name)).inside.showing.advice() == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"loss": "cauchy"}, "must be one of huber, tukey, absolute"),
        ({"cutoff": 0}, "cutoff is 0"),
        ({"type": "ordinal"}, r"can only be ratio.*weightmat=fit.robust_weights"),
        ({"ndim": 40}, "span at most 39"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(SmacofError, match=message):
        robust_mds(CLEAN, **options)


def test_the_convergence_plot_names_its_own_loss_and_hides_rounding():
    fit = robust_mds(spoiled(), init=robust_mds(spoiled()))
    ax = fit.plot("convergence", ax=Figure().add_subplot())
    notes = [text.get_text() for text in ax.findobj(Text)]
    assert f"converged, robust stress {fit.robust_stress:.6f}" in notes
    assert np.ptp(ax.get_ylim()) > 1e-4
