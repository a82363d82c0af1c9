"""A call says once that it mends a defect of R's, and only if it meets one."""

import re
import warnings

import numpy as np
import pytest

from smacofpy import cran
from tests.cran.samples import asymmetric, frame, pairs, ratings, weights

WHOLE, GAPS, W = frame(pairs(1)), frame(pairs(1, missing=2)), weights(1)
RANKS = 1 + ratings(1, 12)
HOLED = np.where(np.eye(*RANKS.shape) > 0, np.nan, RANKS)
UNEVEN = 1 - np.eye(*RANKS.shape)
FIT = cran.mds(WHOLE)
Z = FIT.conf.to_numpy()
ANGLES = np.arange(8) * np.pi / 4
RING = np.c_[np.cos(ANGLES), np.sin(ANGLES)]


def quietly(function, *arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return function(*arguments, **options)


def unfolding(table=RANKS, **options):
    return cran.unfolding(table, itmax=3, **options)


def constrained(*arguments, **options):
    return cran.smacofConstraint(WHOLE, *arguments, Z, init=Z, itmax=3, **options)


def said_by(call):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call()
    return [w for w in caught if w.category is cran.MendedDefectWarning]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: unfolding(HOLED), "missing cells as 0"),
        (lambda: unfolding(type="interval", weightmat=UNEVEN), "weight 0"),
        (lambda: unfolding(fixed="col", fixed_coord=RING + 1), "fixed side"),
        (lambda: unfolding(HOLED, fixed="col", fixed_coord=RING), "first choices; with a fixed"),
        (lambda: unfolding(RANKS.T, fixed="row", fixed_coord=RING), "fixed side"),
        (lambda: unfolding(100 * RANKS, conditionality="row"), "after one iteration"),
        (lambda: cran.residuals(quietly(unfolding)), "raw data"),
        (lambda: cran.permtest(quietly(unfolding, weightmat=1 + UNEVEN), nrep=2), "in place"),
        (lambda: cran.fitCircle(*RING[:3].T), "radius"),
        (lambda: cran.dissWeights(WHOLE), "the largest gets 0"),
        (lambda: cran.dissWeights(WHOLE, "unifpower", power=1), "the largest gets 0"),
        (lambda: cran.dissWeights(GAPS, "knn"), "wrong neighbours"),
        (lambda: cran.sim2diss(GAPS, "ranks"), "highest ranks"),
        (lambda: cran.gravity([[1, 1, 0], [0, 0, 1]]), "no other"),
        (lambda: cran.Procrustes(Z, Z[:, :1]), "unequal dimensions"),
        (lambda: cran.driftVectors(asymmetric(1)), "right angle"),
        (lambda: cran.jackmds(FIT), "mirrored$"),
        (lambda: cran.jackmds(cran.mds(WHOLE, weightmat=W)), "mirrored; R drops"),
        (lambda: cran.mds(GAPS, weightmat=W), "gives it weight"),
        (lambda: cran.stress0(GAPS, Z, weightmat=W), "gives it weight"),
        (lambda: cran.icExplore(GAPS, 3, True, weightmat=W), "gives it weight"),
        (lambda: cran.permtest(quietly(cran.mds, GAPS, weightmat=W), nrep=2), "have moved"),
        (lambda: cran.indscal([WHOLE, GAPS], itmax=2), "as zeros"),
        (lambda: cran.confEllipse(cran.mds(WHOLE, weightmat=W)), "weights out"),
        (lambda: cran.confEllipse(cran.idioscal([WHOLE, 2 * WHOLE])), "each matrix$"),
        (lambda: cran.confEllipse(cran.indscal([WHOLE, WHOLE])), "indscal's weights"),
        (lambda: constrained("linear"), "last iterate but one"),
        (lambda: constrained("diagonal", constraint_type="interval"), "flips the signs"),
        (lambda: constrained("diagonal", constraint_type="mspline"), "sorted order"),
        (lambda: constrained("diagonal", constraint_type="ordinal", eps=0), "eps=0"),
        (lambda: cran.smacofSphere(cran.dist(RING) / 1.5), "after one iteration"),
        (lambda: cran.smacofSphere(GAPS, itmax=2), "in spp"),
        (lambda: cran.uniscale(cran.dist([0, 1, 1, 3, 4.5])), "one place"),
    ],
)
def test_a_mended_defect_is_named_once(call, words):
    (warning,) = said_by(call)
    assert re.search(words, str(warning.message))
    assert warning.filename == __file__


@pytest.mark.parametrize(
    "call",
    [
        lambda: unfolding(type="ordinal"),
        lambda: unfolding(weightmat=UNEVEN),
        lambda: unfolding(fixed="col", fixed_coord=RING),
        lambda: unfolding(fixed="col", fixed_coord=RING + 1, circle="row"),
        lambda: cran.fitCircle(*RING.T),
        lambda: cran.dissWeights(WHOLE, "knn"),
        lambda: cran.mds(GAPS),
        lambda: cran.mds(GAPS, weightmat=W * ~np.isnan(cran.as_dist(GAPS))),
        lambda: cran.indscal([WHOLE, WHOLE**2], itmax=2),
        lambda: cran.confEllipse(FIT),
        lambda: constrained("diagonal"),
        lambda: cran.smacofSphere(WHOLE),
        lambda: cran.uniscale(WHOLE),
    ],
)
def test_a_call_with_rs_numbers_says_nothing(call):
    assert said_by(call) == []


def test_jackmds_prints_its_rounds(capsys):
    found = quietly(cran.jackmds, FIT, 1e-6, 100, True)
    lines = capsys.readouterr().out.splitlines()
    assert (len(lines), lines[-1].split()[-1]) == (found.niter, f"{found.loss:.8f}")
