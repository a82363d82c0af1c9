"""Metadata and other side files, as people keep them. Each must give what the clean file gives."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import smacofpy
from smacofpy.readers.label_matching import locate_labels
from smacofpy.readers.metadata import metadata_columns
from smacofpy.readers.reading import options_of
from tests.readers.samples import damaged

pytestmark = [
    pytest.mark.filterwarnings("default::smacofpy.SmacofWarning"),
    pytest.mark.usefixtures("no_quick_look"),
]

rng = np.random.default_rng(0)
SITES = [f"P{k:02}" for k in range(1, 11)]
PH = np.linspace(5, 7.25, 10).round(2)
ROWS = pd.DataFrame(np.c_[3 * PH, rng.normal(size=(10, 2))].round(3), SITES, list("uvw"))
ENV = pd.DataFrame({"site": SITES, "ph": PH, "block": np.arange(10) % 3 + 1})
ENV["soil"] = ["peat"] * 4 + ["clay"] * 6
MIXED = ENV.iloc[[4, 9, 0, 7, 2, 1, 8, 3, 6, 5]].reset_index(drop=True)
NUMBERED = MIXED.assign(site=MIXED["site"].str[1:].astype(int))
NUMBERED.index += 1
FIT = smacofpy.classical_mds(ROWS, metric="euclidean")
R2 = smacofpy.covariates(FIT, ENV.set_index("site"), n_resamples=0).r2.to_dict()
MAP = "--features --model classical --permutations 0 --metadata"
NAMED, BY_NUMBER = f"sites.csv {MAP}", f"numbered.csv --labels both {MAP}"


@pytest.fixture(autouse=True)
def files(tables):
    ROWS.to_csv("sites.csv", index_label="site")
    ROWS.set_axis(range(1, 11)).to_csv("numbered.csv", index_label="site")


def r2(result, warned=False):
    status, out, err = result
    assert (status, bool(err)) == (0, warned), err
    return pytest.approx({row["column"]: row["r2"] for row in json.loads(out)["covariates"]})


def offered(err):
    return re.findall(r"--side-option (?:'[^']*'|[^\s,;]+)", err)


def workbook(**sheets):
    with pd.ExcelWriter("book.xlsx") as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name, index=False)


FORMS = {
    "labels in the third column": (
        NAMED,
        MIXED[["soil", "ph", "site", "block"]].to_csv(index=False),
    ),
    "row numbers beside names": (NAMED, MIXED.to_csv()),
    "R's row numbers": (BY_NUMBER, NUMBERED.to_csv()),
    "write.table": (BY_NUMBER, NUMBERED.to_csv(sep=" ", index_label=False)),
    "saved twice": (BY_NUMBER, NUMBERED.reset_index(names="Unnamed: 0").to_csv()),
    "numbers as row names": (BY_NUMBER, NUMBERED.set_index("site").to_csv(index_label="")),
    "floats as labels": (BY_NUMBER, NUMBERED.astype({"site": float}).to_csv(index=False)),
    "another case": (NAMED, MIXED.assign(site=MIXED["site"].str.lower()).to_csv(index=False)),
    "titles": (NAMED, "Survey,2020\nSoils\n\n" + MIXED.to_csv(index=False) + "Source: us\n"),
    "transposed": (NAMED, MIXED.set_index("site").T.to_csv(index_label="site")),
    "another dialect": (f"--sep , --decimal . {NAMED}", MIXED.to_csv(sep=";", decimal=",")),
}


@pytest.mark.parametrize("name", FORMS)
def test_the_labels_are_found(fit, name):
    words, text = FORMS[name]
    Path("env.csv").write_text(text)
    assert r2(fit(f"{words} env.csv --json")) == R2


def test_the_output_names_the_sheet_the_column_and_the_unmatched(fit):
    extra = pd.DataFrame([["Q7", 6.0, 1, "sand"]], columns=ENV.columns)
    about = pd.DataFrame({"column": ["ph", "soil"], "meaning": ["acidity", "type"]})
    workbook(about=about, sites=pd.concat([ENV[1:], extra]).iloc[:, ::-1])
    _, out, err = fit(f"{NAMED} book.xlsx")
    assert "read book.xlsx (sites): Excel, metadata\n  labels: site; values: soil, block, ph" in out
    assert "rows that match no object: Q7; objects without rows: P01" in out
    assert "no row for P01" in err
    (read,) = json.loads(fit(f"{NAMED} book.xlsx --json")[1])["side_files"]
    assert (read["part"], read["labels"]) == ("sites", ["site"])


def test_the_sheet_of_the_data_is_not_its_own_metadata(fit):
    workbook(species=ROWS.reset_index(names="site"), sites=MIXED)
    assert r2(fit(f"book.xlsx --select species {MAP} book.xlsx --json")) == R2


def test_two_sheets_with_the_labels_are_asked_about(fit):
    workbook(
        notes=pd.DataFrame({"a": ["x"], "b": ["y"]}), old=ENV.assign(ph=PH[::-1] ** 9), new=MIXED
    )
    status, _, err = fit(f"{NAMED} book.xlsx")
    assert status == 1
    assert r2(fit(f"{NAMED} book.xlsx --json {offered(err)[1]}")) == R2


def test_two_columns_that_could_be_the_labels_are_asked_about(fit):
    NUMBERED.to_csv("env.csv", index_label="plot")
    status, _, err = fit(f"{BY_NUMBER} env.csv")
    assert (status, "'plot' and 'site' could each hold the labels" in err) == (1, True)
    flags = f"{offered(err)[1]} --side-option metadata.drop=plot"
    assert r2(fit(f"{BY_NUMBER} env.csv --json {flags}")) == R2


def test_row_numbers_lose_even_where_they_match_more(fit):
    NUMBERED.assign(site=NUMBERED["site"].replace({1: 41, 2: 42, 3: 43})).to_csv("env.csv")
    wanted = smacofpy.covariates(FIT.coordinates[3:], ENV.set_index("site"), n_resamples=0).r2
    assert r2(fit(f"{BY_NUMBER} env.csv --json"), warned=True) == wanted.to_dict()


@pytest.mark.parametrize("numbered", [False, True])
def test_a_dataframe_is_not_joined_on_its_row_numbers_either(numbered):
    points = FIT.coordinates.set_axis(list(range(1, 11))) if numbered else FIT
    with pytest.warns(smacofpy.SmacofWarning, match="joined on its column 'site'"):
        found = smacofpy.covariates(points, NUMBERED if numbered else MIXED, n_resamples=0)
    assert found.r2.to_dict() == pytest.approx(R2)


def test_a_code_for_missing(fit):
    ENV.assign(ph=[-99.0, *PH[1:]]).to_csv("env.csv", index=False)
    (remedy,) = offered(fit(f"{NAMED} env.csv")[2])
    for flags in remedy, "--na -99":
        status, out, err = fit(f"{NAMED} env.csv --json {flags}")
        assert (status, err) == (0, "")
        assert [row["objects"] for row in json.loads(out)["covariates"]] == [9, 10, 10]


def test_an_unclear_decimal_mark_and_an_encoding(fit):
    frame = MIXED.assign(ph=MIXED["ph"].map("{:.3f}".format).str.replace(".", ","))
    frame.rename(columns={"soil": "почва"}).to_csv("env.csv", sep=";", encoding="cp1251")
    flags = "--side-option metadata.encoding=cp1251"
    assert "metadata.decimal=," in fit(f"{NAMED} env.csv {flags}")[2]
    found = r2(fit(f"{NAMED} env.csv --json {flags} --side-option metadata.decimal=,"))
    assert found == {"ph": R2["ph"], "block": R2["block"], "почва": R2["soil"]}


def test_qiime_says_which_numbers_are_categories(fit):
    header, body = (
        ENV.assign(ph=["not collected", *PH[1:]]).to_csv(sep="\t", index=False).split("\n", 1)
    )
    types, missing = "#q2:types\tnumeric\tcategorical\tcategorical", "#q2:missing\tINSDC:missing"
    Path("env.tsv").write_text(
        "\n".join([header.replace("site", "#SampleID"), types, missing, body])
    )
    found = json.loads(fit(f"{NAMED} env.tsv --json")[1])
    assert [(row["kind"], row["objects"]) for row in found["covariates"]] == [
        ("number", 9),
        ("categories", 10),
        ("categories", 10),
    ]
    assert found["side_files"][0]["remarks"] == []


def stress(result):
    assert (result[0], result[2]) == (0, "")
    return json.loads(result[1])["stress"]


@pytest.mark.parametrize("flags", ["--model constrained --external", "--eps 1e-2 --init"])
def test_tables_of_numbers_are_matched_too(fit, flags):
    numbers = NUMBERED.assign(y=NUMBERED["site"] ** 2 % 7 + 0.5)[["ph", "site", "y"]]
    numbers.set_index("site").sort_index().to_csv("clean.csv", index_label="")
    numbers.to_csv("r.csv")
    workbook(notes=pd.DataFrame({"version": [2], "year": [2020]}), values=numbers)
    words = f"numbered.csv --labels both --features --json {flags}"
    wanted = stress(fit(f"{words} clean.csv"))
    assert [stress(fit(f"{words} {name}")) for name in ("r.csv", "book.xlsx")] == [wanted] * 2


def test_weights_have_options_of_their_own(fit, tables):
    wanted, weights = stress(fit("d.csv --weights w.csv --json")), tables["w"]
    weights.to_csv("own.csv", sep=";", decimal=",", encoding="utf-16")
    assert stress(fit("d.csv --sep , --decimal . --weights own.csv --json")) == wanted
    workbook(flat=(0 * weights + 1).reset_index(), w=weights.reset_index())
    (_, remedy) = offered(fit("d.csv --weights book.xlsx")[2])
    assert stress(fit(f"d.csv --weights book.xlsx --json {remedy}")) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("na=-99", "must be FLAG.OPTION=VALUE"),
        ("init.na=-99", "those are: weights"),
        ("weights.colour=red", "must be one of layout"),
        ("weights.skip=two", "needs a number"),
        ("weights.sep", "needs =VALUE"),
        ("weights.sep=, --side-option weights.sep=,", "given twice"),
    ],
)
def test_a_mistyped_side_option(fit, text, message):
    status, _, err = fit(f"d.csv --weights w.csv --side-option {text}")
    assert (status, message in err) == (1, True), err


def test_damage_gives_columns_or_a_clear_error():
    rng, options, refused = np.random.default_rng(0), options_of({"layout": "mixed"}), 0
    labels = [str(k) for k in range(1, 11)]
    for _ in range(100):
        Path("env.csv").write_text(damaged(NUMBERED.to_csv(), rng))
        try:
            found = locate_labels(Path("env.csv"), labels, options)
            columns, _ = metadata_columns(found, labels, options, "env.csv")
        except smacofpy.SmacofError:
            refused += 1
        else:
            assert set(columns[0].text.index) <= set(labels)
    assert 0 < refused < 100


def test_the_sheet_of_the_data_is_not_its_own_weights(fit):
    delta = pd.DataFrame(np.abs(PH[:, None] - PH) ** 0.5, SITES, SITES)
    weights = pd.DataFrame(np.add.outer(range(10), range(10)) % 4 + 1, SITES, SITES)
    with pd.ExcelWriter("book.xlsx") as book:
        delta.to_excel(book, sheet_name="distances")
        weights.to_excel(book, sheet_name="trust")
    status, out, err = fit("book.xlsx --select distances --weights book.xlsx --json")
    assert (status, err) == (0, "")
    assert json.loads(out)["stress"] == pytest.approx(smacofpy.mds(delta, weightmat=weights).stress)
