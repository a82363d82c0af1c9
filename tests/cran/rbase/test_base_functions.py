"""The functions from base R, beside R itself."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from smacofpy import SmacofError, SmacofWarning, cran
from smacofpy.datasets import DataUnavailable
from tests.cran.in_r import answers, needs_r

SETUP = """set.seed(3); x <- matrix(rnorm(40), 8); gaps <- x; gaps[c(2, 11)] <- NA
d <- dist(x, "manhattan"); full <- as.matrix(d) + diag(1:8 / 2)"""


@pytest.fixture
def x():
    cran.set_seed(3)
    return cran.rnorm(40).reshape(8, 5, order="F")


@needs_r
def test_dist_and_as_matrix(x):
    gaps, d = x.copy(), cran.dist(x, "manhattan")
    gaps[[1, 2], [0, 1]] = np.nan
    calls = {
        "dist(d)": cran.dist(d),
        "dist(x[, 1])": cran.dist(x[:, 0]),
        "dist(x, 'euclidian')": cran.dist(x, "euclidian"),
        "dist(x, 'eucl')": cran.dist(x, "eucl"),
        "dist(x, 'man', TRUE, TRUE)": cran.dist(x, "man", True, True),
        "dist(x, 'mink')": cran.dist(x, "mink"),
        "dist(gaps, 'minkowski', p = 3)": cran.dist(gaps, "minkowski", p=3),
        "dist(x, 'minkowski', FALSE, FALSE, 0.5)": cran.dist(x, "minkowski", False, False, 0.5),
        "dim(as.matrix(1:6))": cran.as_matrix(range(6)).shape,
        "dim(as.matrix(d))": cran.as_matrix(d).shape,
    }
    for (call, ours), theirs in zip(calls.items(), answers(calls, SETUP), strict=True):
        assert_allclose(np.asarray(ours), theirs, rtol=1e-12, err_msg=call)


def test_a_series_becomes_a_labelled_column():
    assert cran.as_matrix(pd.Series({"a": 1, "b": 2})).to_dict() == {1: {"a": 1.0, "b": 2.0}}


@pytest.mark.parametrize(
    ("diag", "upper", "rows"),
    [
        (False, False, ["2 3.0", "3 5.0 4.0"]),
        (True, False, ["1 0.0", "2 3.0 0.0", "3 5.0 4.0 0.0"]),
        (False, True, ["1 3.0 5.0", "2 3.0 4.0", "3 5.0 4.0"]),
        (True, True, ["1 0.0 3.0 5.0", "2 3.0 0.0 4.0", "3 5.0 4.0 0.0"]),
    ],
)
def test_diag_and_upper_say_what_is_printed(diag, upper, rows):
    made = cran.dist([[0, 0], [3, 0], [3, 4]], diag=diag, upper=upper)
    for d in (1 * made, cran.as_dist([3, 5, 4], diag, upper), pickle.loads(pickle.dumps(made))):
        assert [" ".join(line.split()) for line in str(d).splitlines()[1:]] == rows
        assert (cran.attr(d, "Diag"), cran.attr(d, "Upper")) == (diag, upper)


@needs_r
def test_sample_with_prob():
    weights = {
        "c(.1, .5, .2, .2)": [0.1, 0.5, 0.2, 0.2],
        "rep(1, 9)": np.ones(9),
        "0:49 %% 7": np.arange(50) % 7,
        "1:200": np.arange(1, 201),
        "1:300 %% 11": np.arange(1, 301) % 11,
        "sqrt(1:500)": np.sqrt(np.arange(1, 501)),
    }
    ours = {}
    for kind in ("Rejection", "Rounding"):
        for text, prob in weights.items():
            for size, replace in ((400, True), (len(prob) // 2, False), (1, False)):
                cran.set_seed(5, kind)
                call = f"sample({len(prob)}, {size}, {str(replace).upper()}, {text})"
                seeded = f"suppressWarnings({{set.seed(5, sample.kind = '{kind}'); {call}}})"
                drawn = cran.sample(len(prob), size, replace, prob)
                ours[f"c({seeded}, floor(1e6 * runif(1)))"] = np.r_[drawn, 1e6 * cran.runif(1) // 1]
    for (call, drawn), theirs in zip(ours.items(), answers(ours), strict=True):
        assert_array_equal(drawn, theirs, err_msg=call)


@needs_r
def test_cmdscale(x):
    d = cran.dist(x, "manhattan")
    full = cran.as_matrix(d) + np.diag(np.arange(1, 9) / 2)
    plain, added = cran.cmdscale(d, 3, eig=True, x_ret=True), cran.cmdscale(d / 2 + d**2, add=True)
    with pytest.warns(SmacofWarning, match="of the first 7 eigenvalues") as said:
        cut = cran.cmdscale(d, 7)
    with pytest.warns(cran.OddityWarning, match="4 on its diagonal"):
        by_torgerson = cran.torgerson(full)
    calls = {
        "abs(cmdscale(d))": abs(cran.cmdscale(d)),
        "abs(cmdscale(full))": abs(cran.cmdscale(full)),
        "abs(cmdscale(full, 2))": abs(by_torgerson),
        "cmdscale(d, 3, eig = TRUE)$eig": plain.eig,
        "cmdscale(d, 3, eig = TRUE)$GOF": plain.GOF,
        "cmdscale(d, 3, x.ret = TRUE)$x": plain.x,
        "cmdscale(d / 2 + d^2, add = TRUE)$ac": added.ac,
        "cmdscale(d / 2 + d^2, add = TRUE)$GOF": added.GOF,
        "abs(cmdscale(d / 2 + d^2, add = TRUE)$points)": abs(added.points),
    }
    for (call, ours), theirs in zip(calls.items(), answers(calls, SETUP), strict=True):
        assert_allclose(np.ravel(ours, order="F"), theirs, atol=1e-9, err_msg=call)
    assert (added.eig, added.x, plain.ac) == (None, None, 0)
    assert cut.any().all()
    assert f"only {cut.shape[1]} of" in str(said[0].message)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cran.dist([1, 2], "m"), "method is 'm'"),
        (lambda: cran.dist([1, 2], "minkowski", p=0), "positive power"),
        (lambda: cran.sample(3, prob=[1, 2]), "2 weights, and x has 3"),
        (lambda: cran.sample(3, prob=[1, np.nan, 1]), "prob holds nan"),
        (lambda: cran.sample(3, 2, prob=[1, 0, 0]), "1 positive weights, and needs 2"),
        (lambda: cran.cmdscale([3, np.nan, 4]), r"lacks the pair \(1, 3\)"),
        (lambda: cran.cmdscale([3, 5, 4], 3), "at most 2"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(SmacofError, match=message):
        call()


def test_data_keeps_levels_and_attributes():
    try:
        people, facets = cran.data("PVQ40"), cran.data("Guttman1991").facets
    except DataUnavailable:
        pytest.skip("needs CRAN's data")
    assert list(facets.cat.categories) == ["Oral", "Manual", "Paper"]
    assert list(cran.data("intelligence").Language.cat.categories) == ["G", "N"]
    for table in (people, cran.data("PVQ40agg"), pickle.loads(pickle.dumps(people))):
        assert cran.attr(table, "Age").index.equals(table.index)
        assert cran.attr(table, "Gender").nunique() == 2
        assert_array_equal(table.attrs["Age"], cran.attr(people, "Age"))
    assert cran.attr(people, "Height") is None
    assert len(pd.concat([people, cran.data("PVQ40")])) == 2 * len(people)
