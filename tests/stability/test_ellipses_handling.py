"""When `ellipses` polishes, warns and refuses, and what it hands back."""

import dataclasses
import pickle
import tracemalloc
import warnings

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import SmacofError
from smacofpy.stability import minimum, polish
from tests.stability import losses


@pytest.fixture(params=["small", "large"])
def _either_size(request, monkeypatch):
    """Large fits take another route, without the whole Hessian."""
    if request.param == "large":
        monkeypatch.setattr(minimum, "_SMALL_UP_TO", 0)


either_size = pytest.mark.usefixtures("_either_size")


@either_size
@pytest.mark.parametrize("name", losses.NAMES)
@pytest.mark.slow
def test_a_default_fit_works_quietly_and_keeps_its_map(name):
    fit = losses.fitted(name, tight=False)
    before = fit.coordinates
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        regions = smacofpy.ellipses(fit)
    assert fit.coordinates.equals(before)
    assert regions.centers.equals(regions.fit.coordinates[["D1", "D2"]])
    assert regions.fit.raw_stress <= fit.raw_stress * (1 + 1e-12)
    moves = np.linalg.norm(regions.fit.coordinates - before, axis=1)
    assert regions.moved == pytest.approx(moves.max())
    assert regions.moved < 0.1 * np.abs(before).max(axis=None)


@pytest.mark.parametrize("name", [name for name in losses.NAMES if name != "nested"])
def test_polishing_undoes_the_sign_rule(name):
    fit = losses.fitted(name, tight=False)
    signs = np.array([-1.0, 1.0, 1.0])[: fit.ndim]
    parameters = dict(fit._parameters)
    for key in {"points", "slide"} & set(parameters):
        parameters[key] = parameters[key] * signs
    if "transforms" in parameters:
        parameters["transforms"] = signs[:, None] * parameters["transforms"] * signs
    mirrored = smacofpy.ellipses(dataclasses.replace(fit, _parameters=parameters))
    np.testing.assert_allclose(
        mirrored.centers, smacofpy.ellipses(fit).centers * signs[:2], atol=1e-4
    )
    case = losses.case_of(mirrored.fit)
    assert case.at(case.parameters) == pytest.approx(mirrored.fit.raw_stress, rel=1e-8)


@either_size
def test_a_stationary_fit_is_used_as_given_even_if_it_ran_to_itmax():
    with pytest.warns(smacofpy.ConvergenceWarning):
        fit = smacofpy.mds(losses.DELTA, init=losses.fitted("ratio"), itmax=1, accelerate=True)
    regions = smacofpy.ellipses(fit)
    assert regions.moved < 1e-6
    still = smacofpy.ellipses(smacofpy.mds(losses.DELTA, 1))
    assert still.moved == 0
    assert "polished" not in repr(still)


@either_size
def test_a_loose_fit_is_polished_and_says_so():
    regions = smacofpy.ellipses(smacofpy.mds(losses.DELTA, eps=1e-3))
    assert regions.fit.raw_stress == pytest.approx(losses.fitted("ratio").raw_stress, rel=1e-8)
    assert "polished" in repr(regions)


def test_polishing_into_another_map_warns():
    fit = smacofpy.mds(smacofpy.datasets.load("gruijter"), type="interval")
    with pytest.warns(smacofpy.ConvergenceWarning, match="stopped short.*polished fit"):
        regions = smacofpy.ellipses(fit)
    assert regions.fit.stress < 0.8 * fit.stress


@either_size
def test_an_unconverged_fit_is_refused():
    with pytest.warns(smacofpy.ConvergenceWarning):
        fit = smacofpy.mds(losses.DELTA, itmax=2)
    with pytest.raises(SmacofError, match=r"not converged.*2 iterations.*init=fit"):
        smacofpy.ellipses(fit)
    assert smacofpy.ellipses(smacofpy.mds(losses.DELTA, init=fit, accelerate=True)).rise > 0


@either_size
def test_a_fit_that_polishing_does_not_settle_is_refused(monkeypatch):
    monkeypatch.setattr(polish, "_MOST_ITERATIONS", 1)
    with pytest.raises(SmacofError, match="even after polishing"):
        smacofpy.ellipses(smacofpy.mds(losses.DELTA, init="random", eps=0.1))


@either_size
def test_points_that_a_negative_disparity_holds_together_are_named():
    delta = losses.DELTA + 3
    delta[delta.argmin()] = 0
    fit = smacofpy.mds(delta, type="interval", accelerate=True)
    assert fit.dhat.min() < 0
    with pytest.raises(SmacofError, match=r"coincide.*negative disparity"):
        smacofpy.ellipses(fit)


@either_size
def test_a_saddle_is_refused():
    with pytest.raises(SmacofError, match=r"saddle.*best=True"):
        smacofpy.ellipses(losses.saddle())


@either_size
def test_a_saddle_that_no_single_point_shows_is_refused():
    # Twelve equally distant objects on a circle: each is held, but together they can pucker.
    angles = 2 * np.pi * np.arange(12) / 12
    fit = smacofpy.mds(np.ones(66), init=np.c_[np.cos(angles), np.sin(angles)])
    matrix = smacofpy.hessian(fit).matrix.to_numpy()
    assert all(np.linalg.eigvalsh(matrix[i : i + 2, i : i + 2])[0] > 0 for i in range(0, 24, 2))
    with pytest.raises(SmacofError, match="saddle"):
        smacofpy.ellipses(fit)


@pytest.mark.parametrize("function", [smacofpy.ellipses, smacofpy.hessian])
def test_points_that_coincide_against_their_disparity_are_named(function):
    x = np.random.default_rng(1).normal(size=(5, 2))[[0, 1, 2, 3, 4, 1]]
    table = pd.DataFrame(squareform(pdist(x)), *[list("ABCDEF")] * 2)
    table.loc["B", "F"] = table.loc["F", "B"] = 0.5
    with pytest.raises(SmacofError, match=r"points B and F coincide.*disparity is 0\.5.*best=True"):
        function(smacofpy.mds(table, init=x))


def test_points_that_stopped_while_passing_each_other_are_parted():
    fit = smacofpy.mds(losses.DELTA, 1)
    points = fit.coordinates.to_numpy(copy=True)
    first, second = np.argsort(points[:, 0])[3:5]
    points[second] = points[first] + 1e-9
    caught = dataclasses.replace(fit, _parameters={"points": points})
    with pytest.raises(SmacofError, match="coincide"):
        smacofpy.hessian(caught)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", smacofpy.ConvergenceWarning)
        np.testing.assert_allclose(smacofpy.ellipses(caught).centers, fit.coordinates)


@either_size
@pytest.mark.parametrize("between", [0.0, np.nan])
def test_duplicates_share_their_region(between):
    table = squareform(losses.DELTA)[np.ix_(*[[*range(losses.N), 0]] * 2)]
    table[0, -1] = table[-1, 0] = between
    regions = smacofpy.ellipses(smacofpy.mds(table))
    np.testing.assert_allclose(regions.outlines[0], regions.outlines[-1], atol=1e-9)
    assert ("coincide" in repr(regions)) == (between == 0)


@either_size
@pytest.mark.parametrize("init", ["torgerson", "random"])
def test_a_perfect_fit_needs_an_absolute_eps(init):
    fit = smacofpy.mds(pdist(np.random.default_rng(2).normal(size=(8, 2))), init=init)
    with pytest.raises(SmacofError, match=r"perfect.*relative=False"):
        smacofpy.ellipses(fit)
    assert smacofpy.ellipses(fit, 0.01, relative=False).radii.max(axis=None) < 0.2


def test_a_point_that_can_swing_freely_is_named():
    table = pd.DataFrame(squareform(losses.DELTA), *[list("ABCDEFGHI")] * 2)
    table.iloc[2, 1:] = table.iloc[1:, 2] = np.nan
    table.iloc[2, 2] = 0
    with pytest.raises(SmacofError, match="no ellipse bounds C: "):
        smacofpy.ellipses(smacofpy.mds(table))


def test_an_eps_below_the_precision_of_a_fit_is_refused():
    with pytest.raises(SmacofError, match="raise eps"):
        smacofpy.ellipses(losses.fitted("ratio"), 1e-40)


def test_a_landmark_fit_has_regions_for_its_landmarks():
    features = np.random.default_rng(0).normal(size=(80, 3)) * [3, 2, 0.5]
    fit = smacofpy.mds(features, landmarks=[70, 3, *range(10, 30)])
    regions = smacofpy.ellipses(fit)
    assert regions.centers.equals(regions.fit.coordinates.loc[fit.landmarks])
    np.testing.assert_allclose(regions.centers, fit.coordinates.loc[fit.landmarks], atol=0.05)
    assert "landmarks only" in repr(regions)
    assert smacofpy.hessian(fit).matrix.shape == (44, 44)


def test_a_large_fit_needs_no_table_of_all_pairs():
    n, rng = 2000, np.random.default_rng(0)
    delta = pdist(rng.normal(size=(n, 2))) * rng.uniform(0.9, 1.1, n * (n - 1) // 2)
    fit = smacofpy.mds(delta)
    tracemalloc.start()
    regions = smacofpy.ellipses(fit, 1e-7)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * n * n
    points = regions.fit.coordinates.to_numpy(copy=True)
    points[1234] = regions.outlines[1234, 20]
    rise = np.sum((delta - pdist(points)) ** 2) - regions.fit.raw_stress
    assert rise == pytest.approx(regions.rise, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        *(({"eps": eps}, "eps is") for eps in (0, -1, np.nan, np.inf, "0.1", True, None)),
        *(({"dims": d}, "dims is") for d in ((0, 0), (1, 2), (-1, 0), (0.0, 1.0), (), "01", None)),
        ({"relative": "no"}, "relative is 'no'"),
        ({"kind": "marginal"}, "conditional, projected"),
        ({"of": "subjects"}, "points, weights"),
        ({"of": "weights"}, "this mds fit estimates none"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(SmacofError, match=message):
        smacofpy.ellipses(losses.fitted("ratio"), **arguments)


def test_the_result_is_frozen_labelled_and_short():
    fit = smacofpy.mds(smacofpy.datasets.load("wish"), type="ordinal")
    regions = smacofpy.ellipses(fit, dims=(1, 0))
    assert regions.centers.index.equals(fit.labels)
    assert list(regions.centers.columns) == ["D2", "D1"]
    np.testing.assert_array_equal(regions.outlines[:, 0], regions.outlines[:, -1])
    with pytest.raises(dataclasses.FrozenInstanceError):
        regions.eps = 1
    assert not regions.outlines.flags.writeable
    assert not regions.blocks.flags.writeable
    text = repr(pickle.loads(pickle.dumps(regions)))
    assert "not a confidence region" in text
    assert "disparities are held" in text


@pytest.mark.parametrize(
    ("options", "xlabel"),
    [({"dims": (2, 0)}, "Dimension 3"), ({"of": "weights"}, "Weight of dimension 1")],
)
def test_the_plot_shows_every_outline_whole(options, xlabel):
    regions = smacofpy.ellipses(losses.fitted("indscal in three"), 0.5, **options)
    ax = Figure().subplots()
    assert regions.plot(ax) is ax
    ax.figure.draw_without_rendering()
    drawn = [path.vertices[:101] for path in ax.collections[0].get_paths()]
    np.testing.assert_allclose(drawn, regions.outlines)
    np.testing.assert_allclose(ax.collections[1].get_offsets(), regions.centers)
    assert all(ax.viewLim.contains(*spot) for spot in regions.outlines.reshape(-1, 2))
    assert ax.get_xlabel() == xlabel


def test_intervals_are_drawn():
    regions = smacofpy.ellipses(smacofpy.mds(losses.DELTA, 1))
    bars = regions.plot(Figure().subplots()).collections[1].get_segments()
    np.testing.assert_allclose(np.array(bars)[:, :, :1], regions.outlines)
