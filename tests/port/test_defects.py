"""Each defect that is kept warns when it harms, and each that is mended gives the right answer."""

import itertools
import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.spatial.distance import cdist

import rref
from rref.cases import individual as problems
from rref.cases.anarchic import far_from_euclidean
from rref.cases.inputs import NO_EARLY_STOP, Random
from smacofpy import ConvergenceWarning, ListingWarning, datasets
from smacofpy.port import anarchic, individual, inverse, power, regions
from smacofpy.port.rbase import dist, eigen, hessian, matmul

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")

RANDOM = Random(1, 6)
DELTA, SKEW, UNEQUAL, X = RANDOM.delta(), RANDOM.delta(False), RANDOM.weights(), RANDOM.points(2)
W, ONES, EYE = 1 - np.eye(6), np.ones((6, 6)), np.eye(2)
GROUPS = np.dstack([DELTA < 2.5, DELTA >= 2.5])


def listing_warnings(attempt):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        attempt()
    assert all(each.category is ListingWarning and each.filename == __file__ for each in caught)
    return [str(each.message) for each in caught]


def axes():
    return Figure().subplots()


def indscal(p):
    return individual.smacofINDSCAL(**problems.seeded(p, diagonal=True, unit=True))


@pytest.mark.parametrize(
    ("attempt", "defect", "model"),
    [
        (lambda: individual.smacofIDIOSCAL([UNEQUAL], [DELTA], [EYE], X), "omits", "idioscal"),
        (lambda: individual.smacofINDSCAL([2 * W], [DELTA], [EYE], X), "omits", "indscal"),
        (lambda: individual.smacofNODIFF([UNEQUAL], [DELTA], X), "omits", "smacofIndDiff"),
        (lambda: individual.smacofIDIOSCAL([W], [DELTA], [EYE], X, 1), "precedes", "idioscal"),
        (lambda: individual.smacofIDIOSCAL([W], [SKEW], [EYE], X), "not symmetric", "idioscal"),
        (lambda: indscal(2), "no majorization", "indscal"),
        (lambda: indscal(3), "stress rose", "indscal"),
        (lambda: individual.smacofDerivativesX([W], [DELTA], [EYE], X), "g = 0", "hessian"),
        (lambda: individual.smacofDerivativesTKDiag(W, DELTA, EYE, X), "diagonal", "ellipses"),
        (
            lambda: individual.smacofEllipsesX(X, np.eye(12), 1, 0.1, 2, 1, ax=axes()),
            "columns 1 and 2",
            "ellipses",
        ),
        (
            lambda: individual.smacofEllipsesTDiag([[1, 1]], EYE, 1, 0.1, ax=axes()),
            "rise of 0.2",
            "ellipses",
        ),
        (lambda: anarchic.torgerson(far_from_euclidean(), 3), "column of zeros", "torgerson"),
        (lambda: anarchic.asmacof(DELTA, 0, ONES), "diagonal", "additive_mds"),
        (lambda: anarchic.bsmacof(DELTA, ONES), "diagonal", "additive_mds"),
        (lambda: anarchic.psmacof(DELTA, np.dstack([W, W]), itmax=2), "disjoint", "piecewise_mds"),
        (lambda: anarchic.ssmacof(DELTA + 1, w=ONES, itmax=2), "diagonal", "slide_vector"),
        (lambda: power.smacofPO(DELTA, xold=X, itmax=1), "ignores xold", "power_mds"),
        (lambda: power.smacofPO(DELTA, eps=1e-3, itmax=1), "ignores eps", "power_mds"),
        (lambda: power.smacofPO(DELTA, (0, 0), itmax=1), "r = 0", "power_mds"),
        (lambda: power.smacofPO(0.5 - EYE / 2), "fewer than two", "power_mds"),
        (lambda: inverse.inversePlus(EYE, affine=False), "first pair", "inverse_mds"),
        (lambda: inverse.inverseMDS(X[:, [0, 0]]), "dependent", "inverse_mds"),
        (lambda: inverse.twoPoints(1e6 * X, 1e6 * X[::-1]), "scale", "inverse_mds"),
        (lambda: inverse.second_partials_numerical(X, DELTA), "twice", "hessian"),
    ],
)
def test_a_harmful_defect_names_the_right_model(attempt, defect, model):
    found = listing_warnings(attempt)
    assert any(defect in text and f"use smacofpy.{model}" in text for text in found), found


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: individual.smacofIDIOSCAL([W], [DELTA], [EYE], X, 1000),
        lambda: individual.smacofINDSCAL([W], [dist(X)], [EYE], X),
        lambda: indscal(1),
        lambda: individual.smacofNODIFF([W], [DELTA], X),
        lambda: individual.smacofDerivativesX([UNEQUAL], [dist(X)], [EYE], X),
        lambda: individual.smacofDerivativesTKDiag(W, DELTA, [[2]], X[:, 0]),
        lambda: anarchic.torgerson(dist(X), 4),
        lambda: anarchic.asmacof(SKEW, 0.5, UNEQUAL),
        lambda: anarchic.psmacof(DELTA, GROUPS, itmax=5),
        lambda: power.smacofPO(DELTA, itmax=5),
        lambda: inverse.inversePlus(inverse.inverseMDS(X)),
        lambda: inverse.twoPoints(np.arange(5), inverse.circular(5)),
        lambda: regions.smacofEllipseRC(1, 2, UNEQUAL, DELTA, 2, 0.1, ax=axes()),
    ],
)
def test_an_unharmed_call_is_quiet(attempt):
    assert listing_warnings(attempt) == []


def grid(*sides, metric="cityblock"):
    points = list(itertools.product(*map(range, sides)))
    return cdist(points, points, metric)


def one_group(delta):
    return np.ones((*delta.shape, 1))


each_default_start = pytest.mark.parametrize(
    "fit",
    [
        anarchic.torgerson,
        lambda delta: anarchic.asmacof(delta, 0, itmax=1),
        lambda delta: anarchic.bsmacof(delta, itmax=1),
        lambda delta: anarchic.psmacof(delta, one_group(delta), itmax=1),
        lambda delta: anarchic.ismacof(np.dstack([delta, 2 * delta]), itmax=1),
        lambda delta: anarchic.ssmacof(delta, itmax=1),
        lambda delta: anarchic.zsmacof(delta, itmax=1),
        lambda delta: power.smacofPO(delta, itmax=1),
        lambda delta: regions.smacofRCU(delta > 0, delta, 2, itmax=1, eps=NO_EARLY_STOP),
        lambda delta: regions.smacofEllipseRC(1, 2, delta > 0, delta, 2, 0.1, ax=axes()),
    ],
    ids=["torgerson", "a", "b", "p", "i", "s", "z", "PO", "RCU", "EllipseRC"],
)


@each_default_start
@pytest.mark.parametrize("delta", [1 - np.eye(5), dist(inverse.circular(8))], ids=["equal", "ring"])
def test_a_start_with_tied_eigenvalues_is_said_to_be_decided_by_rounding(fit, delta):
    found = listing_warnings(lambda: fit(delta))
    assert any("decided by rounding, because its eigenvalues" in text for text in found), found


@each_default_start
@pytest.mark.parametrize("scale", [1e-3, 1, 1e4])
def test_a_start_from_irregular_data_is_not(fit, scale):
    delta = scale * datasets.load("ekman").to_numpy()
    assert not any("rounding" in text for text in listing_warnings(lambda: fit(delta)))


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: anarchic.torgerson(grid(4, 2, 2)), "eigenvalues 2 and 3 are tied"),
        (lambda: anarchic.torgerson(grid(4, 3, 2, metric="euclidean")), "points 1 and 2 coincide"),
        (lambda: power.smacofPO(grid(4, 2), (0.5, 3), itmax=1), "points 1 and 2 coincide"),
    ],
)
def test_the_warning_about_rounding_names_its_cause(attempt, cause):
    (found,) = listing_warnings(attempt)
    assert cause in found


def test_a_given_start_and_a_repeated_object_leave_nothing_to_rounding():
    assert listing_warnings(lambda: anarchic.asmacof(W, 0, xold=X)) == []
    assert listing_warnings(lambda: anarchic.torgerson(dist(X[[0, 0, 1, 2, 3]]))) == []


@pytest.mark.parametrize("n", [1, 2, 3, 9, 32, 33])
@pytest.mark.parametrize("scale", [0, 1e-200, 1, 1e200])
def test_eigen_decomposes_at_any_order_and_scale(n, scale):
    a = Random(n, n).normal(n, n)
    values, vectors = eigen(scale * (a + a.T))
    np.testing.assert_allclose(vectors.T @ vectors, np.eye(n), atol=1e-12)
    np.testing.assert_allclose(vectors * values @ vectors.T, scale * (a + a.T), atol=1e-12 * scale)


def test_a_product_adds_its_terms_in_the_order_of_r():
    # Added from the left, every 1 but the last is lost beside 2^53.
    row = np.r_[2.0**53, np.ones(30), -(2.0**53), 1]
    assert matmul(np.array([row, row]), np.ones((33, 2))).tolist() == [[1, 1], [1, 1]]


@pytest.mark.parametrize("interval", [(-1, 2), (-3, 4), (-1, 1), (4, -3.9)])
@pytest.mark.slow
def test_a_negative_interval_is_searched_as_r_searches_it(interval, live_r):
    # For r < 0 the diagonal makes stress infinite, unless it is positive.
    for delta in (DELTA / 4, DELTA / 4 + np.eye(6) / 100):
        ours = power.smacofPO(delta, interval, itmax=10, verbose=False)
        theirs = rref.call("power", "smacofPO", delta, interval, itmax=10, verbose=False)
        np.testing.assert_allclose([ours.r, ours.stress], [theirs["r"], theirs["stress"]], 1e-8)


def test_a_negative_interval_finds_the_power():
    squares = dist(X) ** 2
    assert power.smacofPO(squares, (-3, 4), verbose=False).r == pytest.approx(0.5, abs=1e-3)
    assert power.smacofPO(1 / (DELTA + 1), (-1, -1), verbose=False).e == pytest.approx(DELTA + 1)


def stress(x, w=UNEQUAL):
    return np.sum(w * (DELTA - dist(x)) ** 2) / 2


def second_differences(f, at):
    # Centred on 0.01 so that the steps, a tenth of that, are small.
    return hessian(lambda step: f(at + step - 0.01), np.full(len(at), 0.01))


def test_the_hessians_are_those_of_half_the_stress():
    half = second_differences(lambda x: stress(x.reshape(2, 6).T) / 2, X.ravel("F"))
    found = individual.smacofDerivativesX([UNEQUAL], [DELTA], [EYE], X).h
    np.testing.assert_allclose(found, half, atol=1e-5)
    np.testing.assert_allclose(inverse.second_partials_stress(X, DELTA, UNEQUAL), half, atol=1e-5)


def test_the_error_that_tk_diag_reports_is_its_distance_from_the_true_hessian():
    b = np.array([0.7, 1.4])
    true = second_differences(lambda b: stress(X * b) / 2, b)
    with pytest.warns(ListingWarning) as caught:
        found = individual.smacofDerivativesTKDiag(UNEQUAL, DELTA, np.diag(b), X).h
    assert f"off by up to {np.abs(found - true).max():.3g}," in str(caught[0].message)


def test_outlines_mark_eps_in_the_regions_paper_and_twice_eps_in_the_individual_paper():
    eps = 1e-6
    fit = regions.smacofEllipseRC(1, 2, UNEQUAL, DELTA, 2, eps, relative=True, ax=axes())
    found = individual.smacofDerivativesX([UNEQUAL], [DELTA], [EYE], fit.x)
    listed = individual.smacofEllipsesX(fit.x, found.h, found.s, eps, ax=axes())
    for outlines, rise in ((fit.outlines, eps), (listed, 2 * eps)):
        moved = [stress(np.vstack([z, fit.x[1:]])) for z in outlines[0]]
        np.testing.assert_allclose(np.array(moved) / stress(fit.x) - 1, rise, rtol=1e-2)


@pytest.mark.parametrize(
    "fit",
    [
        lambda **options: anarchic.asmacof(DELTA, 0, **options),
        lambda **options: anarchic.psmacof(DELTA, GROUPS, **options),
        lambda **options: anarchic.ismacof(np.dstack([DELTA, SKEW]), **options),
        lambda **options: anarchic.ssmacof(SKEW, **options),
        lambda **options: anarchic.zsmacof(SKEW, **options),
    ],
    ids=["asmacof", "psmacof", "ismacof", "ssmacof", "zsmacof"],
)
@pytest.mark.parametrize(
    "xold",
    [X[:, :1], X[[0, 0, 2, 3, 4, 5]], X * [1, 0]],
    ids=["one-dimension", "coincident-points", "zero-column"],
)
def test_stress_falls_where_the_listing_would_stop(fit, xold):
    path = [fit(p=xold.shape[1], xold=xold, itmax=k, eps=NO_EARLY_STOP).stress for k in range(1, 9)]
    assert np.all(np.diff(path) < 1e-12)


@pytest.mark.parametrize("p", [1, 2, 3, 4, 5])
def test_every_vertex_is_non_negative_and_makes_x_stationary(p):
    x = Random(p, 6).points(p)
    vertices = inverse.inversePlus(inverse.inverseMDS(x)).pr
    assert vertices.min() > -1e-12
    assert inverse.checkStationary(x, vertices).eps.max() < 1e-10


def test_an_empty_polyhedron_has_no_generators_and_a_trivial_cone_has_its_apex():
    assert inverse.inversePlus(-EYE).pr.shape == (2, 0)
    assert inverse.inversePlus([[1, 0], [0, 1], [-1, -1]], False).vrep.tolist() == [[0, 1, 0, 0]]


def test_classical_scaling_survives_an_exhausted_krylov_space():
    assert not anarchic.torgerson(np.zeros((4, 4))).any()
    square = dist(inverse.circular(4))
    np.testing.assert_allclose(dist(anarchic.torgerson(square)), square, atol=1e-12)


def test_the_regions_engine_says_when_it_runs_out_of_iterations():
    with pytest.warns(ConvergenceWarning, match="itmax = 2"):
        assert regions.smacofRCU(W, DELTA, 2, itmax=2).itel == 2
