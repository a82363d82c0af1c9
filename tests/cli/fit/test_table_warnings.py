"""What the flags make of a table, and the doubts that they voice."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import smacofpy as s

pytestmark = [
    pytest.mark.filterwarnings("default::smacofpy.SmacofWarning"),
    pytest.mark.usefixtures("no_quick_look"),
]


def assert_fits(result, expected):
    status, out, err = result
    assert status == 0, err
    assert json.loads(out)["raw_stress"] == pytest.approx(expected.raw_stress, rel=1e-7)


def listed(table):
    return table.rename_axis(index="from", columns="to").stack().dropna().rename("value")


@pytest.mark.parametrize("save", [lambda table: table, listed])
def test_blank_counts_are_not_mirrored(fit, save):
    counts = s.datasets.load("tea").frame.replace(0, np.nan)
    save(counts).to_csv("tea.csv")
    delta = s.sim2diss(counts, "switching")
    result = fit("tea.csv --similarities switching --model slide-vector --eps 1e-4 --json")
    assert_fits(result, s.slide_vector(delta, eps=1e-4))
    assert "157 counts are blank" in result[2]
    assert_fits(fit("tea.csv --similarities switching --json"), s.mds(delta))


def test_a_blank_half_is_not_mirrored_for_an_asymmetric_model(fit, tables):
    half = tables["d"].where(np.tri(6, dtype=bool))
    half.to_csv("half.csv")
    result = fit("half.csv --model slide-vector --eps 1e-3 --json")
    assert_fits(result, s.slide_vector(half, eps=1e-3))
    assert "no pair has a value in both directions" in result[2]


@pytest.mark.parametrize("method", ["ranks", "gravity", "reverse"])
@pytest.mark.parametrize("more", ["", "--symmetrize"])
def test_one_sided_blanks_in_symmetric_data_change_nothing(fit, tables, method, more):
    holed = tables["sim"].copy()
    holed.loc["A", "C"] = holed.loc["E", "B"] = np.nan
    holed.to_csv("holed.csv")
    expected = s.mds(s.sim2diss(tables["sim"], method))
    assert_fits(fit(f"holed.csv --similarities {method} {more} --json"), expected)


def test_symmetrize_averages_a_list_and_keeps_its_weights(fit, tables):
    pairs = listed(tables["uphill"]).to_frame().assign(weight=2.0).drop(("A", "B"))
    pairs.loc[("C", "D"), "weight"] = 0
    pairs.to_csv("both.csv")
    assert "give --symmetrize" in fit("both.csv")[2]
    mean = (tables["uphill"] + tables["uphill"].T) / 2
    for a, b in ("AB", "CD"):
        mean.loc[a, b] = mean.loc[b, a] = tables["d"].loc[a, b]
    assert_fits(fit("both.csv --symmetrize --json"), s.mds(mean, weightmat=np.full((6, 6), 2.0)))


@pytest.mark.parametrize(
    ("title", "warned"),
    [
        ("Mean similarity ratings (N = 18)", True),
        ("# Correlations", True),
        ("Dissimilarity ratings", False),
        ("1 - similarity", False),
        ("Correlation distance", False),
    ],
)
def test_a_title_that_says_similarity(fit, tables, title, warned):
    Path("t.csv").write_text(f"{title}\n" + tables["sim"].where(np.tri(6, k=-1) > 0).to_csv())
    status, _, err = fit("t.csv")
    assert (status, "add --similarities" in err) == (0, warned)
    assert fit("t.csv --similarities reverse")[2] == ""


def test_a_value_heading_that_says_similarity(fit, tables):
    listed(tables["sim"].where(np.tri(6, k=-1) > 0)).rename("similarity").to_csv("p.csv")
    assert "p.csv: it says 'similarity'" in fit("p.csv")[2]


def test_doubtful_flags(fit):
    assert "diagonal is all 0" in fit("d.csv --similarities reverse")[2]
    status, _, err = fit("d.csv --ellipses 0.95 --json")
    assert (status, "no confidence level" in err) == (0, True)


@pytest.mark.parametrize("words", ["-99", "99", "-99 --similarities 9"])
def test_a_code_for_missing_is_pointed_out(fit, tables, words):
    code, _, more = words.partition(" ")
    coded = tables["d"].copy()
    coded.loc["A", "B"] = coded.loc["B", "A"] = float(code)
    coded.to_csv("coded.csv")
    assert f"give --na {code}" in fit(f"coded.csv {more}")[2]


def test_features_are_counted_dropped_and_transposed(fit, tables):
    tables["rows"].T.assign(kind=list("ppq")).to_csv("t.csv")
    words = "t.csv --features --drop kind --transpose"
    assert "\n3 feature columns: x, y, z\n" in fit(words)[1]
    assert_fits(fit(f"{words} --json"), s.mds(tables["d"]))


@pytest.mark.parametrize("index", [True, False])
def test_an_empty_feature_column_is_named(fit, tables, index):
    tables["rows"].reindex(columns=["plot", *"xyz"]).to_csv("t.csv", index=index)
    assert fit("t.csv --features")[2].startswith("error: there are no values in column 'plot'")
    assert_fits(fit("t.csv --features --drop plot --json"), s.mds(tables["d"]))


def test_a_sheet_of_other_things_suggests_select(fit, tables):
    with pd.ExcelWriter("book.xlsx") as book:
        tables["d"].to_excel(book, sheet_name="P 1")
        tables["e"].to_excel(book, sheet_name="P2")
        tables["rows"].to_excel(book, sheet_name="info")
    assert "with --select 'P 1' --select P2." in fit("book.xlsx")[2]
