"""Where `cran` meets the top level: its objects go in, and the top level's habits stay out."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy import SmacofError, cran
from tests.cran.samples import LABELS, frame, pairs, ratings, weights

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.ConvergenceWarning")

FIT = cran.mds(frame(pairs(1)))
ORDER, ITMAX = list("CAHBGDFE"), 60


def shuffled(values):
    return cran.as_dist(frame(values).loc[ORDER, ORDER])


@pytest.mark.parametrize("model", [smacofpy.mds, smacofpy.classical_mds, smacofpy.slide_vector])
def test_a_model_keeps_the_labels_of_a_dist(model):
    assert list(model(shuffled(pairs(1))).coordinates.index) == ORDER


def test_dist_objects_are_matched_by_label():
    first, tables = cran.as_dist(frame(pairs(1))), [frame(pairs(1)), frame(pairs(2))]
    found, expected = (smacofpy.indscal(t, eps=1e-3) for t in ([first, shuffled(pairs(2))], tables))
    pd.testing.assert_frame_equal(found.coordinates, expected.coordinates)
    assert_allclose(smacofpy.mds(first, weightmat=shuffled(weights(1))).weightmat, weights(1))


def test_sim2diss_keeps_them_too():
    converted = smacofpy.sim2diss(shuffled(pairs(1)), 9)
    assert list(converted.labels) == ORDER
    assert_allclose(converted, 9 - shuffled(pairs(1)))


def test_a_dist_without_names_goes_by_position():
    assert list(smacofpy.mds(cran.as_dist(pairs(1))).coordinates.index) == list(range(8))


def test_a_fit_stands_for_its_map():
    traits, each = pd.DataFrame(ratings(1)[:2].T, LABELS), cran.indscal([pairs(1), pairs(2)], eps=1)
    assert repr(smacofpy.covariates(FIT, traits, random_state=0)) == repr(
        smacofpy.covariates(FIT.conf, traits, random_state=0)
    )
    assert repr(smacofpy.procrustes(FIT, each)) == repr(smacofpy.procrustes(FIT.conf, each.gspace))
    assert smacofpy.mds(FIT.delta, init=FIT).niter < 3


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: smacofpy.ellipses(FIT), "call smacofpy.cran.confEllipse, or fit .* smacofpy.mds"),
        (lambda: smacofpy.jackknife(FIT), "call smacofpy.cran.jackmds"),
        (lambda: smacofpy.permutation_test(FIT), "call smacofpy.cran.permtest"),
        (lambda: smacofpy.jackknife(cran.vmu(ratings(1))), ": fit the data with smacofpy.vector_m"),
        (lambda: smacofpy.stress_by_dimension(FIT), "such as fit.delta"),
        (lambda: smacofpy.procrustes(cran.vmu(ratings(1)), FIT), "fit.conf_row or fit.conf_col"),
        (lambda: smacofpy.mds(cran.gravity(ratings(1))), "which are gravdiss"),
    ],
)
def test_elsewhere_the_error_says_what_to_do(call, advice):
    with pytest.raises(SmacofError, match=advice):
        call()


def plain_mds(delta, start=None):
    """R's ratio fit of a vector with gaps, written out: its stress, and its map."""
    w, d = squareform(1.0 * ~np.isnan(delta)), squareform(np.nan_to_num(delta))
    n, count = len(d), len(delta)
    if start is None:
        centre, filled = np.eye(n) - 1 / n, squareform(np.nan_to_num(delta, nan=np.nanmean(delta)))
        values, vectors = np.linalg.eigh(-centre @ filled**2 @ centre / 2)
        start = vectors[:, :-3:-1] * np.sqrt(values[:-3:-1])
    d *= np.sqrt(2 * count / np.sum(d**2))
    inverse, apart = np.linalg.pinv(np.diag(w.sum(axis=1)) - w, 1e-10), squareform(pdist(start))
    x, losses = start * np.sum(d * apart) / np.sum(w * apart**2), [np.inf]
    while True:
        apart = squareform(pdist(x))
        losses.append(np.sum(w * (d - apart) ** 2) / (2 * count))
        if losses[-2] - losses[-1] < 1e-6 or len(losses) > ITMAX + 1:
            return np.sqrt(losses[-1]), x
        pulls = d / (apart + np.eye(n))
        x = inverse @ (np.diag(pulls.sum(axis=1)) - pulls) @ x


@pytest.fixture(scope="module")
def neighbours():
    """A strip of points, of which only near pairs are known. R's start folds it."""
    rng = np.random.default_rng(0)
    delta = pdist(np.c_[np.arange(24) // 2, np.arange(24) % 2] + rng.normal(0, 0.1, (24, 2)))
    return np.where(delta < 2.6, delta, np.nan)


def test_with_most_pairs_missing_rs_start_is_kept_with_a_warning(neighbours):
    with pytest.warns(
        cran.OddityWarning, match=r"% of the pairs are missing.*folded.*smacofpy\.mds"
    ):
        fit = cran.mds(neighbours, itmax=ITMAX)
    stress, points = plain_mds(neighbours)
    assert fit.stress == pytest.approx(stress, abs=1e-8)
    assert_allclose(abs(fit.conf), abs(points), atol=1e-6)
    assert stress > 0.01


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
def test_refits_keep_rs_start_too(neighbours):
    fit = cran.mds(neighbours, itmax=ITMAX)
    cran.set_seed(1)
    found = cran.permtest(fit, nrep=3, verbose=False).stressvec
    cran.set_seed(1)
    assert_allclose(found, [plain_mds(cran.sample(neighbours))[0] for _ in range(3)], atol=1e-8)
    last = squareform(squareform(neighbours, checks=False)[:-1, :-1], checks=False)
    assert_allclose(pdist(cran.jackmds(fit).jackknife_conf[:-1, :, -1]), pdist(plain_mds(last)[1]))


@pytest.mark.filterwarnings("error::smacofpy.cran.OddityWarning")
def test_a_map_from_a_random_start_is_not_turned(neighbours):
    cran.set_seed(2)
    fit = cran.mds(neighbours, init="random", itmax=ITMAX)
    assert_allclose(fit.conf, plain_mds(neighbours, fit.init.to_numpy())[1], atol=1e-6)
