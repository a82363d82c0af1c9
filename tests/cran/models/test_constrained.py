"""``smacofConstraint``, ``smacofSphere`` and ``uniscale`` on other data, beside plain loops."""

import math
from itertools import permutations

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist

from smacofpy import SmacofError, cran
from smacofpy.engine.starts import line_orders
from tests.cran import plain_loops

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

RANDOM = np.random.default_rng(7)
Z, START = RANDOM.normal(size=(9, 5)), RANDOM.normal(size=(9, 2))
DELTA = pdist(Z[:, :2] + 0.3 * START).round(1) + 0.1
DELTA[3], WEIGHTS = np.nan, RANDOM.uniform(0.5, 3, 36)
W = plain_loops.weights(DELTA, WEIGHTS)
V = plain_loops.laplacian(W)
TYPES = ["ratio", "interval", "ordinal"]


def scaled(x, dhat):
    return x * np.sum(W * pdist(x) * dhat) / np.sum(W * pdist(x) ** 2)


def agrees(fit, x, losses):
    assert fit.niter == len(losses) - 1
    assert_allclose(fit.conf, x, atol=1e-8)
    assert_allclose(fit.stress**2, losses[-1], atol=1e-10)


def projected(project, first, type, eps, itmax=1000):
    dhat = plain_loops.normalise(np.nan_to_num(DELTA), W)
    x = scaled(first, dhat)
    losses = [np.inf, np.mean(W * (dhat - pdist(x)) ** 2)]
    while losses[-2] - losses[-1] >= eps and len(losses) < itmax + 2:
        x = project(np.linalg.pinv(V, 1e-10) @ plain_loops.b_matrix(W, dhat, pdist(x)) @ x)
        dhat = plain_loops.disparities(DELTA, pdist(x), W, type, "primary")
        losses.append(np.mean(W * (dhat - pdist(x)) ** 2))
    return x, losses[1:]


def unrestricted(y, v=V, z=Z - Z.mean(axis=0)):  # noqa: B008
    return z @ np.linalg.solve(z.T @ v @ z, z.T @ v @ y)


@pytest.mark.parametrize("type", TYPES)
def test_constraints(type):
    z, options = (
        Z[:, :2] - Z[:, :2].mean(axis=0),
        {"type": type, "weightmat": WEIGHTS, "init": START},
    )
    for constraint, external, project, start in (
        ("unrestricted", Z, unrestricted, START),
        (unrestricted, Z - Z.mean(axis=0), unrestricted, START),
        ("diagonal", z, lambda y: z * np.diag(z.T @ V @ y) / np.diag(z.T @ V @ z), START),
        (
            "unique",
            None,
            lambda y: np.c_[y[:, :2], np.diag(np.diag(V @ y[:, 2:]) / np.diag(V))],
            np.c_[START, np.eye(9)],
        ),
    ):
        fit = cran.smacofConstraint(DELTA, constraint, external, **options)
        agrees(fit, *projected(project, project(start), type, 1e-6))
        if fit.C is not None:
            assert_allclose(fit.external @ fit.C, fit.conf, atol=1e-12)


def sweeps(y):
    u, z = V @ y, y / np.linalg.norm(y, axis=1, keepdims=True)
    a = np.trace(z.T @ V @ z)
    rho = np.trace(z.T @ u) ** 2 / a
    for i in list(range(9)) * 10:
        b = np.trace(z.T @ u)
        h = (b - u[i] @ z[i]) * u[i] - rho * sum(V[i, j] * z[j] for j in range(9) if j != i)
        tau = u[i] @ u[i]
        along = u[i] * (u[i] @ h) / tau
        low, high = tau, tau + np.linalg.norm(h)
        for _ in range(60):
            z[i] = along / ((theta := (low + high) / 2) - tau) + (h - along) / theta
            low, high = (theta, high) if z[i] @ z[i] > 1 else (low, theta)
    return b / a * z


def test_the_primal_sphere():
    fit = cran.smacofSphere(DELTA, 2, "ordinal", "primal", WEIGHTS, START, itmax=4)
    rays = START / np.linalg.norm(START, axis=1, keepdims=True)
    agrees(fit, *projected(sweeps, rays, "ordinal", 1e-6 / 36, itmax=4))


@pytest.mark.parametrize("type", TYPES)
def test_the_dual_sphere(type):
    w = np.r_[np.full(9, 7.0), W]
    dhat = plain_loops.normalise(np.nan_to_num(DELTA), W)
    x, losses = np.vstack([[0, 0], scaled(START, dhat)]), [np.inf]
    targets = np.r_[np.full(9, np.linalg.norm(START, axis=1).mean()), dhat]
    while len(losses) < 2 or losses[-2] - losses[-1] >= 1e-6 / 36:
        x = (
            np.linalg.pinv(plain_loops.laplacian(w), 1e-10)
            @ plain_loops.b_matrix(w, targets, pdist(x))
            @ x
        )
        dhat = plain_loops.disparities(DELTA, pdist(x[1:]), W, type, "primary") * np.sqrt(45 / 36)
        targets = np.r_[np.full(9, pdist(x)[:9].mean()), dhat]
        losses.append(np.sum(w * (targets - pdist(x)) ** 2) / 36)
    with pytest.warns(cran.OddityWarning, match="spherical_mds"):
        fit = cran.smacofSphere(DELTA, 2, type, weightmat=WEIGHTS, init=START, penalty=7)
    agrees(fit, x[1:] - x[0], losses)


@pytest.mark.parametrize("seed", range(4))
def test_uniscale(seed):
    n = 5 + seed % 2
    delta, w = np.random.default_rng(seed).uniform(0.2, 2, (2, n * (n - 1) // 2))
    dhat, accepted = plain_loops.normalise(delta, w), []
    for k in map(np.array, permutations(range(n))):
        u = np.sum(plain_loops.square(w * dhat) * np.sign(k[:, None] - k), axis=1)
        t = np.linalg.pinv(plain_loops.laplacian(w), 1e-10) @ u
        if (np.diff(t[k.argsort()]) > 0).all():
            accepted.append((round(u @ t, 9), t))
    fit = cran.uniscale(delta, w, verbose=False)
    assert fit.npermscale == len(accepted)
    assert_allclose(fit.conf, max(accepted, key=lambda found: found[0])[1])


@pytest.mark.parametrize(
    "options",
    [
        {"external": ["simplex", 5]},
        {"external": ["simplex", 4], "constraint": "diagonal"},
        {"external": ["circumplex", 6, 2, 2]},
        {"external": Z[:, [0, 0, 1]]},
        {"external": Z[:, :1], "constraint": "diagonal", "ndim": 1},
        {"external": Z, "constraint_type": "ordinal", "eps": 0, "itmax": 5},
        {"external": np.where(Z > 1.2, np.nan, Z.round(1)), "constraint_type": "mspline"},
        {"external": Z[:, :2], "type": "mspline", "init": "torgerson"},
    ],
)
def test_what_stops_r_works(options):
    cran.set_seed(1)
    fit = cran.smacofConstraint(DELTA, **options)
    assert_allclose(fit.external @ fit.C, fit.conf, atol=1e-9)
    assert 0 < fit.stress < 1
    assert fit.niter > 1 or fit.ndim == 1


def test_refusals_warnings_and_methods(capsys):
    with pytest.warns(cran.OddityWarning, match="constrained_mds optimises"):
        fit = cran.smacofConstraint(
            DELTA, external=Z, init=START, constraint_type="ordinal", verbose=True
        )
    for own in (fit, cran.smacofSphere(DELTA, itmax=5), cran.uniscale(DELTA[-10:])):
        cran.summary(own)
        assert cran.residuals(own).shape == (own.nobj, own.nobj)
        assert cran.plot(own, ax=Figure().add_subplot()).has_data()
        assert f"Number of objects: {own.nobj}" in str(own)
    assert f"Iteration: {fit.niter:3d}" in capsys.readouterr().out
    cran.set_seed(3)
    shuffled = fit.call.again(delta=DELTA[plain_loops.Draws(3).permutation(36)])
    assert_allclose(cran.permtest(fit, nrep=1, verbose=False).stressvec, shuffled.stress)
    assert cran.uniscale(pdist(np.c_[[0, 1, 1, 3, 4.5]]), verbose=False).stress < 1e-12
    for options, message in (({"ndim": 1}, "needs 2 dimensions"), ({"penalty": 0}, "penalty is 0")):
        with pytest.raises(SmacofError, match=message):
            cran.smacofSphere(DELTA, **options)


@pytest.mark.parametrize("n", [3, 6, 9])
def test_local_minima_are_counted_by_subsets_as_by_enumeration(n):
    delta = np.random.default_rng(n).integers(1, 6, n * (n - 1) // 2).astype(float)
    counted = line_orders.best_by_enumeration(plain_loops.square(delta), (np.eye(n) - 1 / n) / n)[1]
    assert cran.uniscale(delta, verbose=False).npermscale == counted


def test_every_order_of_equidistant_objects_is_a_local_minimum():
    fit = cran.uniscale(np.ones(91), verbose=False)
    assert fit.npermscale == fit.npermtot == math.factorial(14)


@pytest.mark.parametrize("external", [["simplex", 1], ["circumplex", 4, 3, 1]])
def test_a_pattern_without_a_varying_column_is_named(external):
    with pytest.raises(SmacofError, match="columns are all constant"):
        cran.smacofConstraint(DELTA, external=external)


def test_a_function_gets_a_list_of_rows_as_an_array():
    rows = (Z - Z.mean(axis=0)).tolist()
    fit = cran.smacofConstraint(DELTA, unrestricted, rows, init=START)
    assert_allclose(fit.conf, cran.smacofConstraint(DELTA, external=Z, init=START).conf, atol=1e-8)
