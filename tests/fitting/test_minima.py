"""``best=True``: the lowest stress, how sure it is, and the maps' orientation."""

import json

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist, pdist

import smacofpy
from smacofpy import SmacofError, mds
from smacofpy.datasets import load
from smacofpy.engine.solver.global_search import Effort, GlobalSearch
from smacofpy.estimators import MDS
from smacofpy.fitting.minima import keeping_best_on_interrupt
from tests.datasets.support import command, cran_or_skip

WISH = load("wish")


def table(name):
    if name.startswith("smacof::"):
        cran_or_skip()
    data = load(name)
    return np.sqrt((1 - data.frame.corr()).clip(0)) if name == "smacof::PVQ40" else data


@pytest.fixture(scope="module")
def nations():
    return mds(WISH, best=True)


@pytest.mark.parametrize(
    ("name", "ratio", "ordinal"),
    [
        ("wish", 0.240643, 0.185020),
        ("gruijter", 0.210784, 0.089325),
        ("smacof::trading", 0.259056, 0.161390),
        ("smacof::PVQ40", 0.314667, 0.167671),
    ],
)
@pytest.mark.slow
def test_it_reaches_the_lowest_known_stress(name, ratio, ordinal):
    found = [mds(table(name), type=kind, best=True).stress for kind in ("ratio", "ordinal")]
    assert_allclose(found, [ratio, ordinal], atol=1e-6)


@pytest.mark.slow
def test_the_sphere_reaches_its_lowest_known_stress():
    assert smacofpy.spherical_mds(table("smacof::trading"), best=True).stress < 0.28395


def test_it_ends_in_a_minimum_to_full_precision(nations):
    assert nations.converged
    assert smacofpy.hessian(nations).verdict == "local minimum"
    assert mds(WISH, init=nations, eps=0, itmax=50).stress > nations.stress - 1e-11
    assert (np.diff(nations.history) <= 1e-14).all()


def test_the_listed_minima_are_minima_at_those_distances(nations):
    listed = nations.minima
    assert listed.stress.is_monotonic_increasing
    assert len(listed) > 1
    for number, row in listed.iterrows():
        other = mds(WISH, init=nations.minimum(number), eps=1e-12)
        assert other.stress == pytest.approx(row.stress, abs=1e-7)
        assert smacofpy.procrustes(nations, other).misfit == pytest.approx(row.distance, abs=1e-3)
    reached = np.isclose(nations.starts, nations.stress).sum()
    assert listed.reached[0] == reached >= 4
    assert f"reached by {reached} of {len(nations.starts)} independent searches" in str(nations)


@pytest.mark.parametrize("fit", [mds, smacofpy.additive_mds])
def test_workers_change_nothing(fit):
    from joblib import parallel_config

    alone = fit(load("gruijter"), best=True, random_state=3)
    with parallel_config("threading"):
        shared = fit(load("gruijter"), best=True, random_state=3, n_jobs=2)
    assert_array_equal(shared.coordinates, alone.coordinates)
    assert shared.minima.equals(alone.minima)


def test_n_init_sets_the_least_number_of_searches():
    assert len(mds([3, 5, 4, 4, 5, 4], best=True, n_init=60).starts) >= 61


def test_the_plots_show_the_minima(nations):
    dots = nations.plot("minima", Figure().add_subplot()).collections[0].get_offsets()
    assert_allclose(dots, nations.minima[["distance", "stress"]])
    assert nations.plot("minima", Figure().add_subplot(), minimum=1).has_data()


def test_errors_name_the_remedy(nations):
    assert mds(WISH).minima is None
    with pytest.raises(SmacofError, match="fit with best=True"):
        mds(WISH).plot("minima")
    with pytest.raises(SmacofError, match=r"minimum is 9, and fit\.minima ends at"):
        nations.minimum(9)
    with pytest.raises(SmacofError, match="best is 'yes', and must be True or False"):
        mds(WISH, best="yes")


def test_warm_refits_do_not_search_again_but_shuffled_tables_do(nations, monkeypatch):
    searches, rounds = [], GlobalSearch.rounds
    monkeypatch.setattr(GlobalSearch, "rounds", lambda *own: searches.append(1) or rounds(*own))
    smacofpy.jackknife(nations)
    smacofpy.ellipses(nations)
    assert not searches
    smacofpy.permutation_test(nations, n_resamples=2)
    assert len(searches) == 2


def test_the_estimator_searches(nations):
    found = MDS(metric="precomputed", best=True).fit(WISH.frame)
    assert found.stress_ == pytest.approx(nations.stress)


def test_a_map_from_a_random_start_lies_on_its_principal_axes():
    truth = np.random.default_rng(0).normal(size=(12, 3)) * [3, 2, 1]
    tight = {"eps": 1e-14, "accelerate": True, "init": "random", "n_init": 5}
    maps = [mds(pdist(truth), 3, random_state=k, **tight).coordinates for k in (1, 2)]
    assert_allclose(*maps, atol=1e-4)
    assert_allclose(np.triu(maps[0].cov(), 1), 0, atol=1e-8)


def test_a_random_start_that_wins_is_turned_too():
    fit = mds(WISH, n_init=20)
    assert fit.starts.argmin() > 0
    assert abs(fit.coordinates.cov().iloc[0, 1]) < 1e-10


def test_a_new_point_gets_its_best_place_on_the_circle():
    morse = load("morse").frame
    angles = np.linspace(0, 2 * np.pi, 2000)
    fit = smacofpy.spherical_mds(morse.iloc[::2, ::2], accelerate=True)
    new = morse.iloc[1::2, ::2].to_numpy()
    grid = cdist(fit.radius * np.c_[np.cos(angles), np.sin(angles)], fit.coordinates)
    losses = np.sum((cdist(fit.place(new), fit.coordinates) - new) ** 2, axis=1)
    assert (losses <= cdist(new, grid, "sqeuclidean").min(axis=1) + 1e-9).all()


def test_the_command_points_to_best_only_where_it_helps(capsys, tmp_path):
    for name in ("wish", "ekman"):
        load(name).frame.to_csv(tmp_path / f"{name}.csv")
    plain = command(capsys, "fit", tmp_path / "wish.csv")[1]
    assert f"against {mds(WISH).stress:.6f}: add --best" in plain
    assert "--best" not in command(capsys, "fit", tmp_path / "ekman.csv")[1]
    found = json.loads(command(capsys, "fit", tmp_path / "wish.csv", "--best", "--json")[1])
    assert found["stress"] == found["minima"][0]["stress"] == pytest.approx(0.240643, abs=1e-6)


def test_ctrl_c_keeps_the_best_so_far_on_the_command_line_alone(capsys, tmp_path, monkeypatch):
    rounds = GlobalSearch.rounds

    def interrupted(*arguments):
        yield next(rounds(*arguments))
        raise KeyboardInterrupt

    monkeypatch.setattr(GlobalSearch, "rounds", interrupted)
    WISH.frame.to_csv(tmp_path / "wish.csv")
    status, out, err = command(capsys, "fit", tmp_path / "wish.csv", "--best", "--json")
    assert status == 130
    assert "interrupted after 9 fits" in err
    assert json.loads(out)["stress"] <= mds(WISH).stress
    with pytest.raises(KeyboardInterrupt):
        mds(WISH, best=True)


def test_a_minimum_of_a_landmark_fit_starts_another():
    rows = np.random.default_rng(0).uniform(size=(40, 5))
    options = {"metric": "cityblock", "landmarks": 12}
    fit = mds(rows, best=True, **options)
    rival = mds(rows, init=fit.minimum(1), **options)
    assert_allclose(rival.stress, fit.minima.stress[1], atol=1e-5)
    assert len(rival.coordinates) == 40


def test_the_scree_plot_shows_the_best_stress_without_searching_again(nations, monkeypatch):
    monkeypatch.setattr(GlobalSearch, "rounds", None)
    curve = nations.plot("stress_by_dimension", ax=Figure().add_subplot(), max_ndim=3).lines[0]
    assert_allclose(curve.get_ydata(), [mds(WISH, 1).stress, nations.stress, mds(WISH, 3).stress])


def test_ctrl_c_in_the_first_round_of_a_large_search_keeps_the_first_fit(monkeypatch):
    delta = pdist(np.random.default_rng(0).normal(size=(120, 3)))
    plain, step = mds(delta, accelerate=True), GlobalSearch._step

    def interrupted(search, chains):
        if any(chain.number for chain in chains):
            raise KeyboardInterrupt
        step(search, chains)

    monkeypatch.setattr(GlobalSearch, "_step", interrupted)
    with keeping_best_on_interrupt(), pytest.warns(smacofpy.ConvergenceWarning, match="so far"):
        assert_allclose(mds(delta, best=True).stress, plain.stress, atol=1e-4)


def test_the_minima_of_a_model_with_fixed_axes_are_not_rotated():
    fit = smacofpy.nested_mds(WISH, best=Effort(most_fits=20))
    assert len(fit.minima) > 1
    for number, stress in fit.minima.stress.items():
        points = fit.minimum(number)
        assert_allclose(smacofpy.nested_mds(WISH, init=points).stress, stress, atol=1e-4)
        # The first column of a nested map is the best line in its own order.
        gaps = np.subtract.outer(*[points.D1.to_numpy()] * 2)
        assert_allclose(points.D1, (np.sign(gaps) * WISH.frame).mean(axis=1), atol=1e-6)
