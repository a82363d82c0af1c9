"""Inputs that no recorded case has, against a plain transcription of the methods."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

from smacofpy import cran
from smacofpy.cran.inference.raw_data import all_pairs
from tests.cran import plain_loops
from tests.cran.samples import N, asymmetric, frame, pairs, ratings, weights

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")

KINDS = [
    *({"type": name} for name in ("ratio", "interval", "ordinal", "mspline")),
    *({"type": "ordinal", "ties": ties} for ties in ("secondary", "tertiary")),
]
METHODS = [
    "pearson",
    "spearman",
    "kendall",
    "euclidean",
    "maximum",
    "manhattan",
    "canberra",
    "binary",
]


def close(ours, theirs):
    assert_allclose(np.asarray(ours), theirs, rtol=0, atol=1e-8)


def assert_fields(result, expected):
    for name, value in expected.items():
        close(result[name], value)


@pytest.mark.parametrize("relax", [False, True])
@pytest.mark.parametrize("ndim", [1, 3])
@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_mds_from_a_random_start_has_rs_signs_and_centre(kind, ndim, relax):
    delta, options = pairs(ndim, missing=2), {"weightmat": weights(1), "itmax": 40, **kind}
    cran.set_seed(ndim)
    fit = cran.mds(frame(delta), ndim, init="random", relax=relax, **options)
    start = plain_loops.Draws(ndim).start(N, ndim)
    assert_fields(
        fit, plain_loops.mds(delta, ndim, init=start, relax=relax, **options) | {"init": start}
    )


@pytest.mark.parametrize("type", ["ratio", "interval", "ordinal", "mspline"])
@pytest.mark.parametrize("constraint", ["indscal", "idioscal", "identity"])
def test_three_way(constraint, type):
    deltas = [(k + 1) * (pairs(1) + pairs(k, missing=k)) for k in range(3)]
    ws = [weights(k) * (k + 1) for k in range(3)]
    cran.set_seed(3)
    fit = cran.smacofIndDiff(deltas, 2, type, constraint, ws, "random", itmax=25)
    start = plain_loops.Draws(3).start(N, 2)
    assert_fields(fit, plain_loops.three_way(deltas, ws, start, constraint, type, 25))
    assert np.isnan(cran.residuals(fit)[2].to_numpy()).sum() == 4


@pytest.mark.parametrize("init", ["torgerson", "random", "given"])
@pytest.mark.parametrize("kind", [KINDS[0], KINDS[4], {"relax": True}], ids=str)
def test_permtest_moves_gaps_and_not_weights(kind, init):
    delta, options = pairs(4, missing=2), {"weightmat": weights(4), "itmax": 30, **kind}
    given = plain_loops.Draws(0).start(N, 2) if init == "given" else None
    fit = cran.mds(delta, init=init if given is None else given, **options)
    cran.set_seed(5)
    test, draws, expected = cran.permtest(fit, nrep=4, verbose=False), plain_loops.Draws(5), []
    for _ in range(4):
        shuffled = delta[draws.permutation(len(delta))]
        start = draws.start(N, 2) if init == "random" else given
        expected.append(plain_loops.mds(shuffled, init=start, **options)["stress"])
    close(test.stressvec, expected)
    assert cran.runif(1) == draws.uniform()


@pytest.mark.parametrize("method", METHODS)
def test_permtest_and_bootmds_on_raw_data_with_gaps(method):
    data, rounding = ratings(6, missing=6), method in METHODS[::2]
    fit = cran.mds(plain_loops.table(data, method), itmax=20)
    cran.set_seed(7, "Rounding" if rounding else "Rejection")
    test = cran.permtest(fit, data, method, 2, False)
    boot, draws = cran.bootmds(fit, data, method, 3), plain_loops.Draws(7, rounding)
    tables = [plain_loops.permuted_table(data, method, draws) for _ in range(2)]
    close(test.stressvec, [plain_loops.mds(table, itmax=20)["stress"] for table in tables])
    resamples = [data[[draws.index(len(data)) for _ in data]] for _ in range(3)]
    refits = [plain_loops.mds(plain_loops.table(rows, method), itmax=20) for rows in resamples]
    maps = np.array([plain_loops.matched(fit.conf.to_numpy(), refit["conf"]) for refit in refits])
    gaps = maps - maps.mean(axis=0)
    expected = {
        "bootconf": maps,
        "cov": [np.cov(maps[:, i].T) for i in range(N)],
        "stab": 1 - sum(map(plain_loops.size, gaps)) / sum(map(plain_loops.size, maps)),
        "stab_frobenius": 1 - np.sum(gaps**2) / np.sum(maps**2),
    }
    assert_fields(boot, expected)


def test_kendall_on_many_rows():
    data = ratings(8, rows=260, missing=30)
    close(np.sqrt(1 - all_pairs(data, "kendall")), plain_loops.table(data, "kendall"))


@pytest.mark.parametrize(("ndim", "kind"), [(1, KINDS[0]), (2, KINDS[4]), (3, KINDS[1])], ids=str)
def test_jackmds_keeps_the_fits_settings(ndim, kind):
    delta, options = pairs(9, missing=1), {"itmax": 30, "eps": 1e-5, **kind}
    fit = cran.mds(delta, ndim, weightmat=weights(9), **options)
    expected = plain_loops.jackknife(delta, fit.conf.to_numpy(), weights(9), **options)
    assert_fields(cran.jackmds(fit), expected)


@pytest.mark.parametrize("options", [{}, {"returnfit": True}, {"relax": True}], ids=str)
def test_icexplore(options):
    delta, draws, relax = pairs(10), plain_loops.Draws(11), "relax" in options
    cran.set_seed(11)
    found = cran.icExplore(delta, 6, itmax=15, **options)
    fits = [
        plain_loops.mds(delta, init=draws.start(N, 2, 0), itmax=15, relax=relax) for _ in range(6)
    ]
    maps = combinations([fit["conf"] for fit in fits], 2)
    r = np.array([np.corrcoef(x.ravel(), plain_loops.matched(x, y).ravel())[0, 1] for x, y in maps])
    close(found.stressvec, [fit["stress"] for fit in fits])
    close(abs(found.conf), abs(plain_loops.mds(np.sqrt(1 - r), type="interval", itmax=15)["conf"]))
    if "returnfit" in options:
        close(found.mdsfit[5].conf, fits[5]["conf"])


@pytest.mark.parametrize("constraint", ["indscal", "idioscal", "identity", None])
def test_confellipse_with_weights_gaps_and_unequal_sizes(constraint):
    deltas = [(k + 1) * (pairs(1) + pairs(k + 2, missing=1)) for k in range(3 if constraint else 1)]
    ws = [plain_loops.weights(delta, weights(k)) for k, delta in enumerate(deltas)]
    if constraint:
        fit = cran.smacofIndDiff(deltas, constraint=constraint, weightmat=ws, itmax=10)
    else:
        fit = cran.mds(deltas[0], weightmat=ws[0])
    transforms = np.array(fit.get("cweights", [np.eye(2)]))
    expected = plain_loops.ellipse(
        deltas, ws, fit.map.to_numpy(), transforms, constraint or "identity"
    )
    assert_fields(cran.confEllipse(fit), expected)


@pytest.mark.parametrize("type", ["ratio", "interval", "ordinal", "mspline"])
def test_stress0(type):
    delta, init = pairs(12, missing=3), 5 + plain_loops.Draws(1).start(N, 3)
    fit = cran.stress0(delta, init, type, weights(12))
    close(fit.stress, plain_loops.stress0(delta, init, type, weights(12)))
    close(fit.conf / init, fit.conf.iloc[0, 0] / init[0, 0])


def test_drift_vectors_average_over_the_present_pairs():
    table = asymmetric(13).to_numpy() + 0.2 * np.eye(N)
    table[1, 4] = np.nan
    found = cran.driftVectors(table)
    conf, scale = found.fitsym.conf.to_numpy(), np.sqrt(N) / np.nanmean((table + table.T) / 2)
    close(found.driftcoor, conf + scale * plain_loops.drift(table, conf))
