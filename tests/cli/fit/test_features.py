"""Feature rows on the command line: metrics, standardizations and maps that mean nothing."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import smacofpy as s

pytestmark = [
    pytest.mark.filterwarnings("default::smacofpy.SmacofWarning"),
    pytest.mark.usefixtures("no_quick_look"),
]

COUNTS = "site,a,b,c,d\nash,9,1,0,2\nbay,5,4,1,0\ncob,0,3,8,1\ndun,2,7,2,6\nelm,6,0,5,3\n"
NEGATIVE = "site,a,b,c\nash,4.6,-2,-3.2\nbay,0.6,1,-2.2\ncob,-4.4,0,4.8\ndun,-2.4,4,-1.2\n"
UNITS = (
    "land,area,growth,jobless\nash,83000,0.1,4.2\nbay,30500,2.9,17.2\ncob,110800,-0.8,9.6\n"
    "dun,56500,1.5,3.1\nelm,9200,0.4,12.5\n"
)
TWINS = ",p,q,r,s\np,0,3,3,4\nq,3,0,1e-15,5\nr,3,1e-15,0,5\ns,4,5,5,0\n"
MIXED = (
    "sample,kind,size,wet\nash,sand,3.1,yes\nbay,clay,1.0,no\ncob,sand,7.2,no\ndun,peat,4.4,yes\n"
)
GOWER = [0.7795699, 0.5537634, 0.4032258, 0.6666667, 0.8494624, 0.8172043]
BRAY = "--features --metric braycurtis"


@pytest.fixture
def run(fit, drawn):
    def on(text, words):
        Path("t.csv").write_text(text)
        return fit(f"t.csv {words}")

    return on


@pytest.mark.parametrize(
    ("text", "words", "said", "remedy"),
    [
        (NEGATIVE, BRAY, "error: the cell (ash, b) is -2", "--metric euclidean"),
        (UNITS, "--features", "warning: column area outweighs", "--metric seuclidean"),
        (COUNTS, f"{BRAY} --type ordinal", "warning: 5 objects with 10 diss", "--type ratio"),
        (COUNTS, "--features --standardize clr", "error: the cell (ash, c)", "--pseudocount 1"),
        (MIXED, "--features", "error: t.csv: line 2", "--features --metric gower"),
        *(
            (COUNTS, "--features --standardize max --metric jaccard", "warning: jaccard", remedy)
            for remedy in ("--metric braycurtis", "--metric ruzicka", "--standardize presence")
        ),
    ],
)
def test_a_map_that_means_nothing_has_a_remedy_that_works(run, text, words, said, remedy):
    err = run(text, words)[2]
    assert (err.startswith(said), remedy in err) == (True, True), err
    replaced = re.sub(rf"{remedy.split()[0]} \S+", "", words)
    assert run(text, f"{replaced} {remedy}")[::2] == (0, "")


def test_an_empty_row_is_named(run):
    assert "row fir is empty" in run(COUNTS + "fir,0,0,0,0\n", BRAY)[2]
    assert "stress 0.101662" in run(COUNTS, BRAY)[1]


def test_columns_in_their_own_units(run):
    assert "stress 0.072319" in run(UNITS, "--features --metric seuclidean")[1]
    assert "stress 0.072319" in run(UNITS, "--features --standardize zscore")[1]


def test_twins_have_not_collapsed(run):
    assert run(TWINS, "--type ordinal")[::2] == (0, "")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MIXED, ""),
        (MIXED.replace(",", ";").replace(".", ","), ""),
        (MIXED.replace(",", " ").removeprefix("sample "), ""),
        (MIXED.partition("\n")[2], ""),
        ("Our soils\n\n" + MIXED.replace(",no", ",none"), ""),
        (MIXED.replace("\n", ",x\n"), "--drop x"),
    ],
    ids=["plain", "decimal comma", "write.table", "no header", "title and none", "drop"],
)
def test_gower_from_a_file(run, text, words):
    status, _, err = run(text, f"--features --metric gower {words} --out o")
    assert (status, err) == (0, "")
    saved = s.load("o/fit.smacof")
    assert_allclose(saved.delta, GOWER, atol=5e-8)
    assert list(saved.labels) == ["ash", "bay", "cob", "dun"]
    assert_allclose(saved.place(["sand", 3.1, "yes"]), saved.coordinates[:1], atol=0.01)


def test_gower_from_a_workbook_with_gaps_and_no_labels(fit):
    table = pd.DataFrame(
        {"kind": list("ppqqr"), "size": [1, 5, np.nan, 2.5, 3], "wet": [*"yny", None, "n"]}
    )
    table.to_excel("t.xlsx", index=False)
    found = json.loads(fit("t.xlsx --features --metric gower --json")[1])
    assert found["stress"] == pytest.approx(s.mds(table, metric="gower").stress)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MIXED.replace("7.2", "7.2x"), "line 4, column 3: '7.2x' is not a number"),
        (MIXED.replace("3.1", "#DIV/0!"), "line 2, column 3: '#DIV/0!' is not a number"),
        (MIXED.removesuffix(",yes\n"), "line 5, column 4: the line ends"),
        (MIXED + "elm,clay,2,no\nash,clay,3,no\n", "'ash'"),
    ],
)
def test_a_mistake_among_mixed_columns_is_named(run, text, message):
    status, _, err = run(text, "--features --metric gower")
    assert (status, message in err) == (1, True), err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (MIXED.replace("cob,sand", "cob,Sand"), "'sand' and 'Sand' were read as two"),
        (MIXED + "Total,,15.7,\n", "the last row, 'Total'"),
        ("x,id\n1,ash\n5,bay\n2,cob\n4,dun\n", "--drop id, or --label-column id"),
    ],
)
def test_doubtful_categories_are_warned_of(run, text, message):
    assert message in run(text, "--features --metric gower")[2]


@pytest.mark.parametrize("more", ["", "--landmarks 5"])
@pytest.mark.parametrize("method", ["wisconsin", "zscore", "log"])
def test_a_saved_fit_standardizes_new_rows_as_it_did_its_own(run, method, more):
    assert run(COUNTS, f"--features --standardize {method} {more} --out o")[0] == 0
    raw = pd.read_csv("t.csv", index_col=0)
    table = s.standardize(raw, method)
    expected, saved = s.mds(table, metric="euclidean"), s.load("o/fit.smacof")
    assert_allclose(saved.delta, expected.delta)
    assert_allclose(saved.place(raw[1:3]), expected.place(table[1:3]), atol=1e-9)


def test_standardize_needs_features(run):
    assert "--standardize has no effect without --features" in run(TWINS, "--standardize log")[2]
