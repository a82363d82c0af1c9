"""R's stream, and its other base functions, against R itself."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from smacofpy import SmacofError, testing
from smacofpy.cran import dist, rnorm, runif, sample, set_seed
from tests.cran import plain_loops

# Each is Python and, but for these spellings, R.
SPELLINGS = {"True": "TRUE", "[": "c(", "]": ")", "gaps()": "matrix(c(0,NA,round(rnorm(28))),5)"}
CALLS = [
    *("sample(1)", "sample(2)", "runif(700)", "sample(1025)", "rnorm(5, [1, 2], [3, 0, 1])"),
    *("sample(65540, 9)", "sample(32769, 5, True)", "sample(1, 3, True)", "sample(5, 0)"),
    *("sample([4, 8, 15, 16])", "sample(20000000, 6)", "runif(4, [0, 1], 1)", "sample(4.5)"),
    *(f"dist(gaps(), '{m}')" for m in ("euclidean", "max", "manhattan", "canberra", "binary")),
    "runif(1)",
]


def gaps():
    return np.r_[0, np.nan, rnorm(28).round()].reshape(6, 5).T


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
@pytest.mark.parametrize("kind", ["Rejection", "Rounding"])
def test_one_stream_runs_through_every_kind_of_draw(kind):
    script = "\n".join(f"cat(sprintf('%.17g', as.double({call})), '\\n')" for call in CALLS)
    for python, r in SPELLINGS.items():
        script = script.replace(python, r)
    script = f"set.seed(-99, sample.kind='{kind}')\n{script}"
    done = subprocess.run(
        ["Rscript", "-"], input=script, capture_output=True, text=True, check=True
    )
    set_seed(-99, kind)
    names = {f.__name__: f for f in (dist, gaps, rnorm, runif, sample)}
    for call, line in zip(CALLS, done.stdout.splitlines(), strict=True):
        assert_allclose(eval(call, names), np.array(line.split(), float), 1e-13, err_msg=call)


def test_permutations_of_every_small_length():
    set_seed(2)
    draws = plain_loops.Draws(2)
    for length in range(1, 70):
        assert (sample(length) - 1).tolist() == draws.permutation(length)


def test_labels_follow_a_sample():
    series = pd.Series([1.0, 2, 3], list("abc"))
    assert sample(series).sort_index().equals(series)
    assert sorted(sample(series.to_frame().T).columns) == list("abc")


def test_checking_a_case_leaves_the_stream_alone():
    set_seed(1)
    expected = runif(3)
    set_seed(1)
    testing.assert_matches_r("cran.rnorm", rnorm)
    assert_array_equal(runif(3), expected)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: set_seed("1"), "seed is '1'"),
        (lambda: set_seed(2**31), "within"),
        (lambda: set_seed(1, "R"), "sample_kind is 'R'"),
        (lambda: sample(3, 4), "replace=True"),
        (lambda: runif(2, 1, 0), "min may not"),
        (lambda: rnorm(2, sd=-1), "sd is -1"),
        (lambda: rnorm(-1), "n is -1"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(SmacofError, match=message):
        call()
