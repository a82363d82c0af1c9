"""What is particular to constrained, spherical and unidimensional scaling."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy
from smacofpy import SmacofError, constrained_mds, spherical_mds, unidimensional_scaling
from smacofpy.engine.starts import line_orders
from smacofpy.plots.kinds import kinds_for
from tests.datasets.support import command

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.ConvergenceWarning")

RANDOM = np.random.default_rng(0)
LABELS = list("ABCDEFGHIJKL")
Z = pd.DataFrame(RANDOM.normal(size=(12, 3)), LABELS, list("xyz"))
C = RANDOM.normal(size=(3, 2))
NOISE, WEIGHTS = RANDOM.lognormal(0, 0.1, 66), RANDOM.uniform(0.2, 2, 66)
TIGHT = {"eps": 1e-15, "accelerate": True, "itmax": 3000}


def table(pairs):
    return pd.DataFrame(squareform(pairs), LABELS, LABELS)


DELTA = table(pdist(Z @ C) * NOISE)


def test_a_linear_fit_is_the_minimum_over_its_coefficients():
    fit = constrained_mds(DELTA, Z[::-1], weightmat=WEIGHTS, **TIGHT)
    least = minimize(lambda c: WEIGHTS @ (fit.delta - pdist(Z @ c.reshape(3, 2))) ** 2, C.ravel())
    assert_allclose(fit.raw_stress, least.fun, rtol=1e-7)
    assert_allclose(fit.external @ fit.coefficients, fit.coordinates, atol=1e-12)
    assert_allclose(fit.external, (Z - Z.mean()) / Z.std(ddof=0), atol=1e-9)
    rescaled = constrained_mds(
        DELTA, (Z * [1e12, 1, 1e-9]).assign(w=Z.y), weightmat=WEIGHTS, **TIGHT
    )
    assert_allclose(rescaled.stress, fit.stress, rtol=1e-7)


@pytest.mark.parametrize(
    ("kind", "hidden"),
    [
        ("ordinal", np.exp(Z.x)),
        ("mspline", (Z.x + 3) ** 2 / 4),
        ("spline", Z.x**2),
        ("nominal", np.cos(3 * Z.x.round())),
    ],
)
def test_a_variables_transformation_is_found(kind, hidden):
    given = Z[["x", "y"]].round({"x": 0}) if kind == "nominal" else Z[["x", "y"]]
    delta = table(pdist(np.c_[hidden, Z.y]))
    fit = constrained_mds(delta, given, constraint_type={"x": kind}, n_init=2, **TIGHT)
    assert fit.stress < 1e-6
    assert abs(np.corrcoef(fit.external.x, hidden)[0, 1]) > 0.9999


def test_a_missing_entry_is_estimated():
    holed = Z[["x", "y"]].copy()
    holed.loc["C", "x"] = np.nan
    fit = constrained_mds(
        table(pdist(Z[["x", "y"]] * [1, 2])), holed, constraint="diagonal", **TIGHT
    )
    assert_allclose(fit.external.x, (Z.x - Z.x.mean()) / Z.x.std(ddof=0), atol=1e-6)


def test_morse_reaches_what_r_does_not():
    try:
        delta, scales = smacofpy.cran.data("morse"), smacofpy.cran.data("morsescales")
    except smacofpy.datasets.DataUnavailable as error:
        pytest.skip(str(error))
    options = {"type": "ordinal", "constraint_type": "ordinal"}
    assert constrained_mds(delta, scales.iloc[:, 1:].to_numpy(), **options).stress < 0.189


def linear(points, v):
    z = (Z - Z.mean()).to_numpy()
    return z @ np.linalg.solve(z.T @ v @ z, z.T @ v @ points)


def test_a_users_projection_gives_the_fit_of_its_set(tmp_path):
    own = constrained_mds(DELTA, constraint=linear, weightmat=WEIGHTS, **TIGHT)
    assert_allclose(own.stress, constrained_mds(DELTA, Z, weightmat=WEIGHTS, **TIGHT).stress)
    assert smacofpy.permutation_test(own, n_resamples=3).pvalue == 0.25
    own.save(tmp_path / "own.smacof")
    with pytest.raises(SmacofError, match="lacks its projection"):
        smacofpy.permutation_test(smacofpy.load(tmp_path / "own.smacof"))


def test_a_projection_works_in_the_datas_units_and_never_raises_the_loss():
    fit = constrained_mds(100 * DELTA, constraint=lambda y, v: y.clip(-50, 80), weightmat=WEIGHTS)
    assert_allclose([fit.coordinates.min(axis=None), fit.coordinates.max(axis=None)], [-50, 80])
    assert np.diff(fit.history).max() <= 1e-13


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs external"),
        ({"external": Z, "constraint": "unique"}, "no use for external"),
        (
            {"external": Z, "constraint": "diagonal"},
            "exactly one for each of 2 dimensions: pass ndim=3",
        ),
        ({"external": Z.assign(y=1)}, "does not vary in column y"),
        ({"external": Z[1:]}, "lacks the label A"),
        ({"external": Z, "constraint_type": {"w": "ordinal"}}, "names w"),
        ({"external": Z, "constraint_type": ["ordinal"]}, "1 entries for 3"),
        ({"constraint": lambda y, v: y[1:]}, r"must return \(12, 2\)"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises(SmacofError, match=message):
        constrained_mds(DELTA, **options)


def circle(angles):
    return 3 * np.c_[np.cos(angles), np.sin(angles)]


def test_an_arc_is_recovered_and_new_objects_land_on_it():
    arc, new = circle(np.linspace(0, 1.9, 10)), circle(np.array([0.3, 2.5]))
    fit = spherical_mds(pdist(arc))
    assert_allclose([fit.radius, fit.stress], [3, 0], atol=1e-6)
    assert_allclose(cdist(fit.place(cdist(new, arc)), fit.coordinates), cdist(new, arc), atol=1e-6)
    assert_allclose(np.linalg.norm(fit.place(1.3 * cdist(new, arc)), axis=1), fit.radius)


@pytest.mark.parametrize("accelerate", [False, True])
@pytest.mark.parametrize("kind", ["interval", "ordinal"])
def test_points_lie_on_the_sphere_and_the_loss_never_rises(kind, accelerate):
    for seed in range(4):
        delta = np.random.default_rng(seed).random(66) ** 3
        fit = spherical_mds(
            delta, 2 + seed % 2, kind, weightmat=WEIGHTS, itmax=60, accelerate=accelerate
        )
        assert_allclose(np.linalg.norm(fit.coordinates, axis=1), fit.radius, rtol=1e-13)
        assert np.diff(fit.history).max(initial=0) <= 1e-13


def test_a_spherical_fit_is_a_minimum_over_angles_and_radius():
    fit = spherical_mds(DELTA, weightmat=WEIGHTS, **TIGHT)
    x, y = fit.coordinates.to_numpy().T
    start = np.r_[np.arctan2(y, x), fit.radius / 3]
    least = minimize(lambda p: WEIGHTS @ (fit.delta - pdist(p[-1] * circle(p[:-1]))) ** 2, start)
    assert_allclose(fit.raw_stress, least.fun, rtol=1e-8)


def test_a_line_makes_a_flat_circle():
    with pytest.warns(smacofpy.DegenerateWarning, match=r"all but flat: try mds\(ndim=1\)"):
        spherical_mds(pdist(Z[["x"]]), init=Z[["x", "y"]] * [1, 0.1], accelerate=True)


@pytest.mark.parametrize("weighted", [False, True])
def test_no_order_has_a_lower_stress(weighted):
    delta = np.random.default_rng(1).random(15)
    weights = np.r_[0, WEIGHTS[:14]] if weighted else np.ones(15)
    v = np.diag(squareform(weights).sum(axis=1)) - squareform(weights)
    losses = []
    for places in map(np.array, permutations(range(6))):
        u = np.sum(squareform(weights * delta) * np.sign(places[:, None] - places), axis=1)
        losses.append(weights @ (delta - pdist((np.linalg.pinv(v, 1e-9) @ u)[:, None])) ** 2)
    fit = unidimensional_scaling(np.where(weights > 0, delta, np.nan), weightmat=weights)
    assert_allclose(fit.raw_stress, min(losses))


def test_subsets_and_enumeration_agree():
    products = squareform(np.random.default_rng(2).random(36))
    found = line_orders.best_by_subsets(products).tolist()
    assert line_orders.best_by_enumeration(products, np.eye(9))[0].tolist() in (found, found[::-1])


def test_twenty_objects_and_twins():
    line = np.r_[np.random.default_rng(3).normal(size=19), 0]
    line[-1] = line[0]
    assert unidimensional_scaling(pdist(line[:, None])).stress < 1e-12
    for n, weights in ((25, None), (12, WEIGHTS)):
        with pytest.raises(SmacofError, match=rf"limit is {n - 1}.*best=True"):
            unidimensional_scaling(np.ones((n, n)) - np.eye(n), weightmat=weights)


FITS = {
    "--model constrained --external z.csv --constraint-type ordinal --accelerate": lambda: (
        constrained_mds(DELTA, Z, constraint_type="ordinal", accelerate=True)
    ),
    "--model constrained --constraint unique --eps 1e-6": lambda: constrained_mds(
        DELTA, constraint="unique", eps=1e-6
    ),
    "--model spherical": lambda: spherical_mds(DELTA),
    "--model unidimensional": lambda: unidimensional_scaling(DELTA),
}


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("words", FITS)
@pytest.mark.slow
def test_the_command_line_plots_placing_and_resampling(words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    DELTA.to_csv("d.csv"), Z.to_csv("z.csv")
    FITS[words]().save("fit.smacof")
    fit = smacofpy.load("fit.smacof")
    assert f"stress {fit.stress:.6f}" in command(capsys, "fit", "d.csv", *words.split())[1]
    assert '"coordinates"' in command(capsys, "fit", "d.csv", "--json", *words.split())[1]
    for kind in set(kinds_for(fit)) - {"procrustes", "stress_by_dimension"}:
        assert fit.inside.refusal(kind) or fit.plot(kind, Figure().add_subplot()).has_data()
    assert np.median(abs(fit.place(DELTA) - fit.coordinates)) < 0.02 * np.ptp(fit.coordinates)
    assert_allclose(smacofpy.jackknife(fit).replicate_stress.mean(), fit.stress, rtol=0.1)
