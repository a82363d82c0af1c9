"""Outlines by brute force: move onto one, refit what is projected out, and measure the rise."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.linalg import null_space
from scipy.optimize import minimize
from scipy.spatial.distance import pdist, squareform

import smacofpy
from tests.stability import losses

EPS = 1e-6
# Opposite spots, whose mean rise has no term of third order.
SPOTS = [(0, 50), (17, 67), (34, 84)]
# In units of the rise, which this finds to about 1e-5.
_LOOSELY = {"tol": 1e-3, "options": {"eps": 1e-4}}
WITH_OTHERS = [
    *("indscal", "indscal in three", "ordinal indscal", "idioscal", "idioscal in three"),
    *("estimated constant", "diagonal pieces", "full pieces", "hidden pieces"),
    *("slide", "scaled", "unfolding", "power"),
]
WITH_WEIGHTS = ["indscal", "idioscal", "idioscal in three", "full pieces", "scaled", "unfolding"]


def dims_of(fit):
    return (2, 0) if fit.ndim == 3 else (0, 1)


def least(function, start, unit):
    found = minimize(lambda v: function(start + 1e-3 * v) / unit, 0 * start, **_LOOSELY)
    return found.fun * unit


def assert_rises(regions, loss_at, base, rows, spots=SPOTS):
    for row in rows:
        for pair in spots:
            rises = [loss_at(row, regions.outlines[row, spot]) - base for spot in pair]
            assert np.mean(rises) == pytest.approx(regions.rise, rel=5e-4)
            assert rises[0] == pytest.approx(regions.rise, rel=0.02)


def moved(case, regions, row, place):
    points = case.points
    points[row, list(regions.dims)] = place
    return points


@pytest.mark.parametrize("name", losses.NAMES)
def test_a_conditional_outline_marks_eps_around_a_default_fit(name):
    fit = losses.fitted(name, tight=False)
    regions = smacofpy.ellipses(fit, EPS, dims=dims_of(fit))
    case = losses.case_of(regions.fit)
    assert regions.rise == pytest.approx(EPS * regions.fit.raw_stress)
    assert_rises(
        regions,
        lambda row, place: case.loss(moved(case, regions, row, place), case.others),
        case.at(case.parameters),
        range(fit.nobj),
    )


@pytest.mark.parametrize("name", WITH_OTHERS)
@pytest.mark.slow
def test_a_projected_outline_marks_eps_after_refitting_the_rest(name):
    fit = losses.fitted(name)
    regions = smacofpy.ellipses(fit, EPS, kind="projected", dims=dims_of(fit))
    case = losses.case_of(regions.fit)

    def loss_at(row, place):
        points = moved(case, regions, row, place)
        return least(lambda others: case.loss(points, others), case.others, regions.rise)

    growth = regions.radii / smacofpy.ellipses(fit, EPS, dims=dims_of(fit)).radii
    assert growth.min(axis=None) >= 1 - 1e-12
    assert growth.max(axis=None) > 1.001
    assert_rises(regions, loss_at, case.fit.raw_stress, [growth.prod(axis=1).argmax()])


def test_projection_frees_bounded_disparities():
    regions = smacofpy.ellipses(losses.fitted("bounds"), 1e-6, kind="projected")
    case = losses.case_of(regions.fit)

    def loss_at(row, place):
        d = pdist(moved(case, regions, row, place))
        return np.sum((d - np.clip(d, losses.LOWER, losses.UPPER)) ** 2)

    assert_rises(regions, loss_at, case.fit.raw_stress, range(losses.N))
    assert (regions.radii > 1.05 * smacofpy.ellipses(case.fit, 1e-6).radii).any(axis=None)


@pytest.mark.parametrize("name", ["ratio", "ordinal", "identity", "nested"])
def test_projection_changes_nothing_without_other_parameters(name):
    both = [smacofpy.ellipses(losses.fitted(name), kind=k) for k in ("conditional", "projected")]
    np.testing.assert_array_equal(both[0].outlines, both[1].outlines)


def with_weights(others, regions, row, place):
    """Give the rows of one T these lengths."""
    cells = others.reshape(len(regions.centers), regions.fit.ndim, -1).copy()
    dims = list(regions.dims)
    lengths = np.linalg.norm(cells[row], axis=1)
    wanted = np.linalg.norm(regions.fit.cweights[row], axis=1) if len(lengths) > 2 else np.zeros(2)
    wanted[dims] = place
    cells[row] *= (wanted / lengths)[:, None]
    return cells.ravel()


@pytest.mark.parametrize("name", WITH_WEIGHTS)
def test_a_conditional_outline_of_weights_marks_eps(name):
    fit = losses.fitted(name, tight=False)
    regions = smacofpy.ellipses(fit, EPS, dims=dims_of(fit), of="weights")
    case = losses.case_of(regions.fit)
    names = ("subject_weights", "group_weights", "column_weights")
    weights = next(getattr(case.fit, name) for name in names if hasattr(fit, name))
    assert regions.centers.equals(weights.iloc[:, list(regions.dims)])
    assert_rises(
        regions,
        lambda row, place: case.loss(case.points, with_weights(case.others, regions, row, place)),
        case.fit.raw_stress,
        range(len(weights)),
    )


@pytest.mark.parametrize("name", ["indscal", "idioscal", "scaled"])
@pytest.mark.slow
def test_a_projected_outline_of_weights_marks_eps_under_the_stated_condition(name):
    regions = smacofpy.ellipses(losses.fitted(name), EPS, kind="projected", of="weights")
    case = losses.case_of(regions.fit)
    x0 = case.points
    held = np.array([(x0.T @ unit.reshape(x0.shape)).ravel() for unit in np.eye(x0.size)]).T
    allowed = null_space(held if name == "idioscal" else held[[0, 3]])
    count = allowed.shape[1]

    def loss_at(row, place):
        def loss(v):
            points = x0 + (allowed @ v[:count]).reshape(x0.shape)
            return case.loss(points, with_weights(v[count:], regions, row, place))

        return least(loss, np.r_[np.zeros(count), case.others], regions.rise)

    assert_rises(regions, loss_at, case.fit.raw_stress, [1], SPOTS[1:2])
    growth = regions.radii / smacofpy.ellipses(case.fit, EPS, of="weights").radii
    assert growth.min(axis=None) > 1


def test_intervals_for_the_weight_that_every_group_has():
    fit = losses.fitted("hidden pieces")
    with pytest.raises(smacofpy.SmacofError, match="keeps a weight of group 0 at zero"):
        smacofpy.ellipses(fit, of="weights")
    held, free = (
        smacofpy.ellipses(fit, kind=kind, dims=(0,), of="weights")
        for kind in ("conditional", "projected")
    )
    assert held.blocks[:, 0, 0] == pytest.approx(np.diag(smacofpy.hessian(fit).matrix)[-3:-1], 1e-5)
    assert (free.radii > held.radii).all(axis=None)


def test_a_fit_in_one_dimension_gets_intervals():
    fit = smacofpy.mds(losses.DELTA, 1)
    regions = smacofpy.ellipses(fit, EPS)
    case = losses.case_of(regions.fit)
    assert (regions.dims, regions.outlines.shape) == ((0,), (losses.N, 2, 1))
    assert "intervals" in repr(regions)
    assert_rises(
        regions,
        lambda row, place: case.loss(moved(case, regions, row, place), None),
        fit.raw_stress,
        range(losses.N),
        [(0, 1)],
    )


def test_the_last_dimension_of_a_nested_fit_is_measured_by_its_raw_stress():
    regions = smacofpy.ellipses(losses.fitted("nested"), EPS, dims=(2,))
    case = losses.case_of(regions.fit)

    def loss_at(row, place):
        d = pdist(moved(case, regions, row, place))
        return np.nansum(losses.WEIGHTS * (losses.HOLES - d) ** 2)

    assert_rises(regions, loss_at, case.fit.raw_stress, range(losses.N), [(0, 1)])


def test_an_absolute_eps_is_in_the_units_of_raw_stress():
    fit = losses.fitted("weights and holes")
    absolute = smacofpy.ellipses(fit, 0.05 * fit.raw_stress, relative=False)
    np.testing.assert_allclose(absolute.outlines, smacofpy.ellipses(fit).outlines, atol=1e-10)


def levels(regions, outlines):
    offsets = outlines - regions.centers.to_numpy()[:, None]
    return np.einsum("nks,nst,nkt->nk", offsets, regions.blocks, offsets) / 2


def test_the_individual_listing_marks_twice_eps():
    tables = [squareform(np.nan_to_num(table, nan=3.0)) for table in losses.TABLES]
    regions = smacofpy.ellipses(smacofpy.indscal(tables, normalize="joint"), 0.05)
    x, w = regions.fit.coordinates.to_numpy(), [1 - np.eye(losses.N)] * len(tables)
    found = smacofpy.smacofDerivativesX(w, tables, list(regions.fit.cweights), x)
    with pytest.warns(smacofpy.ListingWarning):
        listed = smacofpy.smacofEllipsesX(x, found.h, found.s, 0.05, ax=Figure().subplots())
    np.testing.assert_allclose(levels(regions, regions.outlines), regions.rise, rtol=1e-10)
    np.testing.assert_allclose(levels(regions, listed), 2 * regions.rise, rtol=1e-8)


def test_the_regions_listing_has_the_same_blocks_for_half_the_raw_stress():
    delta = squareform(smacofpy.datasets.load("ekman").frame.to_numpy())
    listed = smacofpy.smacofEllipseRC(1, 2, np.ones(91), delta, 2, 0.1, ax=Figure().subplots())
    regions = smacofpy.ellipses(smacofpy.mds(delta), 0.2, relative=False)
    assert regions.fit.raw_stress == pytest.approx(2 * listed.stress, rel=1e-9)
    blocks = [listed.hessian[np.ix_([i, i + 14], [i, i + 14])] for i in range(14)]
    radii = np.sqrt(2 * 0.1 / np.linalg.eigvalsh(blocks))
    np.testing.assert_allclose(regions.radii, radii, rtol=1e-5)
