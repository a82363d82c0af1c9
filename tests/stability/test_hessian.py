import dataclasses

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy.stability import tiles
from tests.stability import losses


def assert_derivatives_match(case):
    found, at, step = smacofpy.hessian(case.fit), case.parameters, 1e-4
    matrix, size = found.matrix.to_numpy(), np.abs(found.matrix).max(axis=None)
    assert matrix.shape == (len(at), len(at))
    np.testing.assert_allclose(found.gradient, losses.gradient(case.at, at), atol=1e-8 * size)
    np.testing.assert_allclose(matrix, matrix.T, atol=1e-13 * size)
    # A wrong cell would show in the product with any random direction.
    for direction in np.random.default_rng(0).normal(size=(2, len(at))):
        ahead, behind = (losses.gradient(case.at, at + h * direction) for h in (step, -step))
        np.testing.assert_allclose(
            matrix @ direction, (ahead - behind) / (2 * step), atol=1e-5 * size
        )


@pytest.mark.parametrize("name", [name for name in losses.NAMES if name != "nested"])
def test_the_independent_loss_is_the_raw_stress(name):
    case = losses.case_of(losses.fitted(name))
    assert case.at(case.parameters) == pytest.approx(case.fit.raw_stress, rel=1e-9)


@pytest.mark.parametrize("name", losses.NAMES)
def test_derivatives_match_finite_differences_away_from_the_minimum(name):
    # At a minimum some terms sum to zero, and their absence would go unseen.
    fit = losses.cut_short(name)
    assert_derivatives_match(losses.case_of(fit))


@pytest.mark.parametrize("name", ["idioscal", "power", "nested", "slide", "scaled", "unfolding"])
def test_tiles_do_not_change_the_result(name, monkeypatch):
    whole = smacofpy.hessian(losses.fitted(name)).matrix
    monkeypatch.setattr(tiles, "_TILE_PAIRS", 18)
    np.testing.assert_allclose(smacofpy.hessian(losses.fitted(name)).matrix, whole, atol=1e-10)


def test_it_is_twice_the_listings_matrix():
    fit = smacofpy.mds(losses.DELTA, weightmat=losses.WEIGHTS)
    w, delta = squareform(losses.WEIGHTS), squareform(losses.DELTA)
    listed = smacofpy.smacofDerivativesX([w], [delta], [np.eye(2)], fit.coordinates.to_numpy()).h
    by_point = np.arange(2 * losses.N).reshape(2, -1).T.ravel()
    expected = 2 * listed[np.ix_(by_point, by_point)]
    np.testing.assert_allclose(smacofpy.hessian(fit).matrix, expected, atol=1e-10)


def test_labels_find_a_block():
    fit = smacofpy.mds(smacofpy.datasets.load("gruijter"), **losses.TIGHT)
    block = smacofpy.hessian(fit).matrix.loc[("point", "VVD"), ("point", "VVD")]
    assert list(block.index) == list(block.columns) == ["D1", "D2"]
    expected = smacofpy.ellipses(fit).blocks[fit.labels.get_loc("VVD")]
    np.testing.assert_allclose(block, expected, rtol=1e-5)


@pytest.mark.parametrize(
    ("name", "last"),
    [
        ("indscal", [("weight", "D1"), ("weight", "D2")]),
        ("idioscal", [("weight", "D2:D1"), ("weight", "D2:D2")]),
        ("slide", [("slide", "D1"), ("slide", "D2")]),
        ("estimated constant", [("point", "D2"), ("constant", "")]),
        ("power", [("point", "D2"), ("power", "")]),
    ],
)
def test_other_parameters_are_labelled(name, last):
    index = smacofpy.hessian(losses.fitted(name)).matrix.index
    assert index.is_unique
    assert list(index.droplevel("label")[-2:]) == last


def test_a_power_at_the_end_of_its_interval_is_no_parameter():
    with pytest.warns(smacofpy.DegenerateWarning):
        fit = smacofpy.power_mds(smacofpy.datasets.load("ekman"), interval=(1, 1.5))
    found = smacofpy.hessian(fit)
    assert (found.matrix.shape, found.verdict) == ((28, 28), "local minimum")


def test_duplicates_have_derivatives():
    x = np.random.default_rng(1).normal(size=(6, 3))
    table = pd.DataFrame(squareform(pdist(x[[0, 1, 2, 3, 4, 5, 0]])), *[list("ABCDEFG")] * 2)
    fit = smacofpy.mds(table)
    assert_derivatives_match(losses.case_of(fit))
    assert "A and G coincide" in repr(smacofpy.hessian(fit))


def test_the_result_is_frozen():
    found = smacofpy.hessian(losses.fitted("ratio"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.verdict = "saddle"
    taken = found.matrix
    taken.iloc[0, 0] = -1
    assert found.matrix.iloc[0, 0] > 0
    assert not found.eigenvalues.flags.writeable


def test_too_many_parameters_are_refused():
    x = np.random.default_rng(0).normal(size=(401, 10))
    with pytest.raises(smacofpy.SmacofError, match=r"4,010 parameters.*at most 4,000.*ellipses"):
        smacofpy.hessian(smacofpy.mds(pdist(x), 10))


def test_only_a_fit_is_taken():
    with pytest.raises(smacofpy.SmacofError, match="fit is a ndarray"):
        smacofpy.hessian(losses.DELTA)
