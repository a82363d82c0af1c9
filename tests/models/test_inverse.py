import dataclasses
import warnings
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq, linprog
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy import SmacofError, inverse_mds
from smacofpy.port import inverse as port

SQUARE = pd.DataFrame([[1.0, 1], [1, -1], [-1, 1], [-1, -1]], list("ABCD"))
LINE = np.arange(-2.0, 3)
PENTAGON = np.roll(port.circular(5), 1, axis=0)
PRINTED_RAYS = [
    [0.0467, 0.0989, 0.0233, 0.0756, 0.0000, 0.1456, 0.0233, 0.0000, 0.0989, 0.0467],
    [0.0989, 0.0467, 0.1223, 0.0700, 0.1456, 0.0000, 0.1223, 0.1456, 0.0467, 0.0989],
]


def normal(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def some_weights(n, zeros=()):
    weights = np.random.default_rng(1).uniform(0.2, 3, n * (n - 1) // 2)
    weights[list(zeros)] = 0
    return weights


def stress(x, delta, weights=1.0):
    return np.nansum(weights * (np.asarray(delta) - pdist(x)) ** 2)


def slope(x, delta, weights=1.0):
    steps = 1e-6 * np.eye(x.size).reshape(-1, *x.shape)
    return (
        max(abs(stress(x + h, delta, weights) - stress(x - h, delta, weights)) for h in steps)
        / 2e-6
    )


def square_at(alpha):
    k = np.array([0.5, -0.5, -0.5, 0.5])
    return pdist(SQUARE) * (1 - alpha * squareform(np.outer(k, k), checks=False))


def assert_same_columns(found, expected):
    gaps = cdist(np.transpose(found), np.transpose(expected))
    assert max(gaps.min(axis=0).max(), gaps.min(axis=1).max()) < 1e-8


@pytest.mark.parametrize(("n", "p"), [(3, 2), (4, 2), (5, 1), (7, 2), (9, 3)])
def test_the_set_is_the_ports(n, p):
    x = normal(n, p)
    space, base = inverse_mds(x), port.inverseMDS(x)
    assert space.dimension == base.shape[1] - 1 == (n - p) * (n - p - 1) // 2
    np.testing.assert_allclose(space.origin, base[:, 0])
    assert all(space.contains(column) for column in base.T)
    members = np.column_stack([space.origin, space.basis.add(space.origin, axis=0)])
    assert np.linalg.matrix_rank(members) == base.shape[1]
    assert port.checkStationary(x, members).eps.max() < 1e-11
    assert inverse_mds(x, up_to_scale=True).dimension == base.shape[1]


@pytest.mark.parametrize("zeros", [(), (0, 7, 12)])
def test_weighted_members_have_no_gradient_and_others_do(zeros):
    x, weights = normal(7, 2), some_weights(7, zeros)
    space = inverse_mds(x, weights)
    assert space.dimension == 10 - len(zeros)
    member = space.origin + space.basis @ normal(space.dimension)
    assert list(np.flatnonzero(member.isna())) == list(zeros)
    assert slope(x, member, weights) < 1e-6
    assert space.contains(member)
    assert space.contains(member.fillna(999))
    member.iloc[1] += 1e-4
    assert slope(x, member, weights) > 1e-5
    assert not space.contains(member)
    assert space.contains(member, tol=1e-3)


@pytest.mark.parametrize("x", [normal(6, 2), port.circular(6)])
def test_the_basis_ignores_position_rotation_and_units(x):
    basis = inverse_mds(x).basis
    np.testing.assert_array_equal(basis.loc[basis.columns], np.eye(6))
    for seed in range(5):
        moved = 1e6 * (x @ np.linalg.qr(normal(2, 2, seed=seed))[0] + 3)
        pd.testing.assert_frame_equal(inverse_mds(moved, 1e-9).basis, basis, atol=1e-10)


def test_a_flat_configuration_counts_the_dimensions_it_spans():
    assert inverse_mds(np.outer(LINE, [0.6, 0.8])).dimension == inverse_mds(LINE).dimension == 6


@pytest.mark.parametrize("x", [normal(5, 1), normal(5, 2), normal(6, 3), PENTAGON, LINE])
def test_vertices_are_the_ports(x):
    space, exact = inverse_mds(x), port.inversePlus(port.inverseMDS(x)).pr
    found, basis = space.vertices(), space.basis.to_numpy()
    # Exact arithmetic on a rounded basis also finds points on the edges of a regular figure's set.
    corners = [np.linalg.matrix_rank(basis[v < 1e-9], 1e-9) == space.dimension for v in exact.T]
    assert all(corners) or x is LINE
    assert_same_columns(found, exact[:, corners])
    assert pdist(found.T).min() > 1e-6


@pytest.mark.parametrize(
    ("x", "weights"),
    [
        (port.circular(6), np.ones(15)),
        (np.indices((2, 3)).reshape(2, 6).T * 1.0, np.ones(15)),
        (normal(6, 2), some_weights(6, [3])),
        (normal(6, 1), some_weights(6)),
    ],
)
def test_vertices_are_extreme_and_hold_every_linear_optimum(x, weights):
    space, used = inverse_mds(x, weights), weights > 0
    vertices, basis = space.vertices().to_numpy()[used], space.basis.to_numpy()[used]
    origin = space.origin.to_numpy()[used]
    assert vertices.min() == 0
    assert all(np.linalg.matrix_rank(basis[v == 0], 1e-9) == space.dimension for v in vertices.T)
    for cost in normal(25, used.sum()):
        best = linprog(cost @ basis, -basis, origin, bounds=(None, None))
        assert (cost @ vertices).min() == pytest.approx(cost @ origin + best.fun, abs=1e-7)


def test_mds_started_at_x_stays_there():
    x = pd.DataFrame(normal(6, 2), list("uvwxyz"))
    space = inverse_mds(x, some_weights(6, [2]))
    vertices = space.vertices()
    for delta in (vertices[0], vertices.iloc[:, -1], vertices.mean(axis=1)):
        fit = smacofpy.mds(space.table(delta), weightmat=space.weightmat, init=x)
        assert fit.stress > 0.05
        np.testing.assert_allclose(pdist(fit.coordinates), pdist(x), atol=1e-10)


def test_a_fit_brings_its_weights():
    colours = smacofpy.datasets.load("ekman").frame
    fit = smacofpy.mds(colours, weightmat=some_weights(14, [5]), eps=1e-15)
    space = inverse_mds(fit)
    assert space.is_local_minimum(colours.iloc[::-1], tol=1e-6)
    assert not inverse_mds(fit.coordinates).contains(colours, tol=1e-6)


def test_coincident_points_are_held_at_zero():
    x = normal(6, 2)
    x[5] = x[0]
    space = inverse_mds(x)
    assert "held at zero: 1" in repr(space)
    member = space.vertices().mean(axis=1)
    assert member[0, 5] == 0
    assert slope(x, member) < 1e-6
    assert space.is_local_minimum(space.origin)
    member[0, 5] = 0.1
    assert not space.contains(member)
    weights = np.where(pdist(x) == 0, 0.0, 1.0)
    assert inverse_mds(x, weights).contains(member)


def test_the_papers_square():
    space = inverse_mds(SQUARE)
    assert_same_columns(space.vertices(), np.c_[square_at(-4), square_at(4)])
    edge = -(12 - 8 * np.sqrt(2))
    for alpha in (-5, -4, edge - 1e-5, edge, -1e-5, 0, 2, 4, 4.001):
        delta = square_at(alpha)
        assert space.contains(delta)
        assert space.is_metric(delta) == (edge <= alpha <= 4)
        assert space.is_euclidean(delta) == (0 <= alpha <= 4)
    assert all(space.is_local_minimum(square_at(alpha)) for alpha in np.linspace(-4, 4, 9))


def test_the_papers_line_and_pentagon():
    line = inverse_mds(LINE, up_to_scale=True)
    both = line.intersect(PENTAGON)
    assert both.dimension == 2
    assert np.linalg.matrix_rank(np.c_[both.basis, port.twoPoints(LINE, PENTAGON).fx], 1e-9) == 2
    rays = both.rays()
    assert all(inverse_mds(LINE).contains(rays[k]) for k in rays)
    f1, f2 = sorted((0.1456 * rays / rays.max()).to_numpy().T, key=lambda ray: ray[0])
    np.testing.assert_allclose([f1, f2], PRINTED_RAYS, atol=1e-4, rtol=0)

    def mixed(share):
        return share * f1 + (1 - share) * f2

    euclidean = [both.is_euclidean(mixed(share)) for share in (0.2282, 0.2283, 0.6022, 0.6023)]
    assert euclidean == [False, True, True, False]
    edge = brentq(lambda share: both.curvature(mixed(share))[2], 0, 0.5)
    assert edge == pytest.approx(0.170478, abs=1e-6)
    assert [both.is_local_minimum(mixed(share)) for share in (0.17, 0.171)] == [False, True]
    assert line.is_local_minimum(mixed(0.17))
    assert not both.contains(-f1)
    assert not both.is_local_minimum(0 * f1)


@pytest.mark.parametrize("up_to_scale", [False, True])
def test_three_local_minima_of_one_table_share_it(up_to_scale):
    parties = smacofpy.datasets.load("gruijter").frame
    # On a line SMACOF reaches a stationary point exactly.
    fits = [smacofpy.mds(parties, 1, init="random", random_state=k, eps=1e-14) for k in range(3)]
    assert len({round(fit.stress, 6) for fit in fits}) == 3
    sizes = (2, 0.1) if up_to_scale else (1, 1)
    others = [size * fit.coordinates[::-1] for size, fit in zip(sizes, fits[1:], strict=True)]
    first = inverse_mds(fits[0], up_to_scale=up_to_scale)
    space = first.intersect(*others)
    assert 0 < space.dimension < first.intersect(others[0]).dimension < first.dimension
    assert space.is_local_minimum(parties)
    gap = pd.Series(squareform(parties), space.pairs) - space.origin
    np.testing.assert_allclose(space.basis @ gap[space.basis.columns], gap, atol=1e-9)
    chained = inverse_mds(others[0], up_to_scale=up_to_scale).intersect(others[1])
    pd.testing.assert_frame_equal(first.intersect(chained).basis, space.basis)


def test_exact_intersections_may_be_empty_or_have_no_non_negative_member():
    empty = inverse_mds(SQUARE).intersect(2 * SQUARE)
    assert empty.dimension == -1
    assert empty.vertices().shape == (6, 0)
    assert "no dissimilarities" in repr(empty)
    with pytest.raises(SmacofError, match="up_to_scale=True"):
        _ = empty.basis
    assert inverse_mds(SQUARE, up_to_scale=True).intersect(2 * SQUARE).dimension == 2
    negative = inverse_mds(normal(7, 2)).intersect(50 * normal(7, 1, seed=1))
    assert negative.contains(negative.origin)
    assert negative.vertices().shape == (21, 0)
    nothing = inverse_mds(normal(4, 2), up_to_scale=True).intersect(normal(4, 2, seed=1))
    assert (nothing.dimension, nothing.rays().shape) == (0, (6, 0))


def test_a_set_with_one_member():
    triangle = inverse_mds([[0, 0], [3, 0], [3, 4]])
    assert triangle.basis.shape == (3, 0)
    np.testing.assert_allclose(triangle.vertices().T, [[3, 5, 4]])


def test_curvature_agrees_with_the_port_and_with_descent():
    x, weights = normal(5, 2), some_weights(5)
    space, verdicts = inverse_mds(x, weights), set()
    for _, vertex in space.vertices().items():
        for delta in (vertex, 0.1 * vertex + 0.9 * space.origin):
            values = port.checkMinima(x, delta.to_numpy(), squareform(weights))[0]
            least = values[np.argsort(abs(values))[3:]].min() / (5 * weights.mean())
            assert space.curvature(delta)[1] == pytest.approx(least)
            nudged = x + 1e-3 * normal(5, 2, seed=2)
            with warnings.catch_warnings(action="ignore", category=smacofpy.ConvergenceWarning):
                fit = smacofpy.mds(space.table(delta), weightmat=weights, init=nudged, eps=1e-14)
            stayed = fit.raw_stress > stress(x, delta, weights) - 1e-7
            assert space.is_local_minimum(delta) == stayed
            verdicts.add(stayed)
    assert verdicts == {True, False}


def test_is_metric_against_every_triangle():
    space, verdicts = inverse_mds(PENTAGON), set()
    for delta in np.random.default_rng(0).uniform(0.3, 1, (40, 10)):
        m = squareform(delta)
        holds = all(m[i, j] <= m[i, k] + m[k, j] for i, j, k in permutations(range(5), 3))
        assert space.is_metric(delta) == holds
        verdicts.add(holds)
    assert verdicts == {True, False}


def test_is_metric_sees_a_ring_that_has_no_triangle():
    ring = [float(j - i != 2) for i, j in combinations(range(4), 2)]
    space = inverse_mds(SQUARE, ring)
    assert space.is_metric([1, np.nan, 2, 1, np.nan, 0])
    assert not space.is_metric([1, np.nan, 2.1, 1, np.nan, 0])
    with pytest.raises(SmacofError, match=r"missing for \(A, C\).*needs every pair"):
        space.is_euclidean(space.origin)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: inverse_mds([0, 1]), "at least 3"),
        (lambda: inverse_mds(np.ones((4, 2))), "every object at one point"),
        (lambda: inverse_mds([0, 1, np.inf]), "is inf"),
        (lambda: inverse_mds(SQUARE.set_axis(list("AABC"))), "repeats the label A"),
        (lambda: inverse_mds(SQUARE, [1, 0, 0, 0, 0, 1]), r"\{A, B\}, \{C, D\}"),
        (lambda: inverse_mds(SQUARE, [1, 1, 1, 1, 1, -1]), r"-1 for \(C, D\)"),
        (lambda: inverse_mds(SQUARE, [1, 1, 1, 1, 1, 1e-12]), r"1e-12 for \(C, D\)"),
        (lambda: inverse_mds(np.arange(1e6)), "GB of memory"),
        (lambda: inverse_mds(normal(8, 2)).vertices(), "37,442,160 ways.*2,000,000"),
        (lambda: inverse_mds(normal(400, 2), up_to_scale=True).rays(), "over a trillion"),
        (lambda: inverse_mds(SQUARE).rays(), "use vertices"),
        (lambda: inverse_mds(SQUARE, up_to_scale=True).vertices(), "use rays"),
        (lambda: inverse_mds(SQUARE).intersect(LINE), "configuration 2 has 5 objects"),
        (lambda: inverse_mds(SQUARE).intersect(SQUARE.set_axis(list("ABCZ"))), "lacks the label D"),
        (lambda: inverse_mds(LINE).intersect(inverse_mds(LINE, some_weights(5))), "weightmat"),
        (lambda: inverse_mds(SQUARE).contains([1, 1, np.nan, 1, 1, 1]), r"nan for \(A, D\)"),
        (lambda: inverse_mds(SQUARE).contains(np.ones((4, 4))), "similarities"),
        (lambda: inverse_mds(SQUARE).contains(np.ones((6, 2))), "one at a time"),
        (lambda: inverse_mds(SQUARE).contains(inverse_mds(LINE).origin), "other pairs"),
        (lambda: inverse_mds(SQUARE).is_metric(np.ones(6), tol=-1), "tol is -1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(SmacofError, match=message):
        call()


def test_the_result_is_labelled_and_frozen():
    x = SQUARE.copy()
    space = inverse_mds(x)
    x.iloc[0] = 9
    assert space.origin["A", "B"] == space.table(space.origin[::-1]).loc["B", "A"] == 2
    with pytest.raises(dataclasses.FrozenInstanceError):
        space.up_to_scale = True
    with pytest.raises(ValueError, match="read-only"):
        space.weightmat[0] = 0
