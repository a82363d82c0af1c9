"""CRAN's algorithm, written out slowly with dense matrices, on data that were never recorded."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import BSpline
from scipy.linalg import block_diag
from scipy.optimize import isotonic_regression, nnls
from scipy.spatial.distance import pdist, squareform

import smacofpy

KINDS = ["ratio", "interval", "primary", "secondary", "tertiary", "mspline"]
STEPS = 12


def laplacian(values):
    table = squareform(values)
    return np.diag(table.sum(axis=1)) - table


def classical(delta, ndim):
    centre = np.eye(len(squareform(delta))) - 1 / len(squareform(delta))
    values, vectors = np.linalg.eigh(-centre @ squareform(delta**2) @ centre / 2)
    return vectors[:, ::-1][:, :ndim] * np.sqrt(values[::-1][:ndim])


def regress(kind, delta, d, w, intercept):
    levels, block = np.unique(delta, return_inverse=True)
    if kind == "ratio":
        return delta
    if kind == "interval":
        return np.polyval(np.polyfit(delta, d, 1, w=np.sqrt(w)), delta)
    if kind == "primary":
        order = np.lexsort((d, delta))
        return isotonic_regression(d[order], weights=w[order]).x[np.argsort(order)]
    if kind == "mspline":
        inner = np.interp(np.array([1, 2]) / 3 * (len(levels) + 1) - 1, range(len(levels)), levels)
        knots = np.r_[[levels[0]] * 3, inner, [levels[-1]] * 3]
        splines = BSpline.design_matrix(delta, knots, 2).toarray()
        basis = np.stack([splines[:, k:].sum(axis=1) for k in range(0 if intercept else 1, 5)], 1)
        return basis @ nnls(np.sqrt(w)[:, None] * basis, np.sqrt(w) * d)[0]
    means = np.bincount(block, w * d) / np.bincount(block, w)
    pooled = isotonic_regression(means, weights=np.bincount(block, w)).x
    return pooled[block] if kind == "secondary" else d + (pooled - means)[block]


def disparities(kind, delta, d, w, intercept=True):
    dhat, used = np.zeros(len(d)), w > 0
    dhat[used] = regress(kind, delta[used], d[used], w[used], intercept)
    return dhat * np.sqrt(len(d) / np.sum(w * dhat**2))


def guttman(x, dhat, w):
    return np.linalg.pinv(laplacian(w), 1e-12) @ laplacian(w * dhat / pdist(x)) @ x


def problem(seed, n=11):
    rng = np.random.default_rng(seed)
    points = np.random.default_rng(0).normal(size=(n, 4)) * rng.uniform(0.6, 1.5, 4)
    delta = np.round(pdist(points) * rng.lognormal(0, 0.1, n * (n - 1) // 2), 1)
    weights = rng.uniform(0.2, 3, len(delta))
    delta[rng.choice(len(delta), 5, replace=False)] = np.nan
    return delta, weights, np.where(np.isnan(delta), 0, weights)


def options(kind):
    chosen = {"type": "ordinal", "ties": kind} if kind.endswith("ary") else {"type": kind}
    return {**chosen, "itmax": STEPS, "eps": 0}


def filled(delta):
    return np.where(np.isnan(delta), np.nanmean(delta), delta)


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("ndim", [2, 4])
@pytest.mark.parametrize("kind", KINDS)
def test_one_table_with_weights_ties_and_missing_pairs(kind, ndim):
    delta, given, w = problem(1)
    x = classical(filled(delta), ndim)
    dhat = disparities("ratio", delta, pdist(x), w)
    for _ in range(STEPS):
        x = guttman(x, dhat, w)
        dhat = disparities(kind, delta, pdist(x), w)
    fit = smacofpy.mds(delta, ndim, weightmat=given, **options(kind))
    assert_allclose(abs(fit.conf), abs(x), atol=1e-9)
    assert_allclose(np.nan_to_num(fit.dhat), dhat, atol=1e-9)


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("ndim", [1, 3])
@pytest.mark.parametrize("constraint", ["indscal", "idioscal", "identity"])
@pytest.mark.parametrize("kind", KINDS)
def test_subjects_with_their_own_weights_and_missing_pairs(kind, constraint, ndim):
    deltas, given, w = map(np.array, zip(*(problem(seed) for seed in (2, 3, 4)), strict=True))
    fit = smacofpy.smacofIndDiff(
        deltas, ndim, constraint=constraint, weightmat=given, **options(kind)
    )
    x = classical(sum(map(filled, deltas)), ndim)
    dhat = np.array([disparities("ratio", deltas[k], pdist(x), w[k]) for k in range(3)])
    x *= np.sum(w * dhat * pdist(x)) / np.sum(w * pdist(x) ** 2)
    t, v = [np.eye(ndim)] * 3, [laplacian(own) for own in w]
    for _ in range(fit.niter):
        pulled = [laplacian(w[k] * dhat[k] / pdist(x @ t[k])) @ x @ t[k] for k in range(3)]
        grams = [(x.T @ v[k] @ x, x.T @ pulled[k]) for k in range(3)]
        if constraint == "indscal":
            t = [np.diag(b.diagonal() / a.diagonal()) for a, b in grams]
        elif constraint == "idioscal":
            t = [np.linalg.solve(a, b) for a, b in grams]
        system = sum(np.kron(t[k] @ t[k].T, v[k]) for k in range(3))
        system += block_diag(*[np.ones_like(v[0])] * ndim)
        target = sum(pulled[k] @ t[k].T for k in range(3))
        x = np.linalg.solve(system, target.ravel("F")).reshape(x.shape, order="F")
        dhat = np.array(
            [disparities(kind, deltas[k], pdist(x @ t[k]), w[k], False) for k in range(3)]
        )
    assert_allclose(abs(fit.gspace), abs(x), atol=1e-9)
    assert_allclose(abs(fit.cweights), np.abs(t), atol=1e-9)
    assert_allclose(np.nan_to_num(fit.dhat), dhat, atol=1e-9)


def test_a_rising_loss_stops_as_on_cran_but_says_so():
    """The three-way spline has no constant, so it can fit worse than the untransformed start."""
    delta = [pdist(np.random.default_rng(0).normal(size=(9, 2)))] * 2
    with pytest.warns(smacofpy.ConvergenceWarning, match="loss rose"):
        stopped = smacofpy.indscal(delta, 2, "mspline")
    assert (stopped.niter, stopped.converged) == (1, False)
    assert smacofpy.indscal(delta, 2, "mspline", accelerate=True).stress < stopped.stress
