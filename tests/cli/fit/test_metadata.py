import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import smacofpy
from tests.analysis.community import COUNTS, ENV

pytestmark = [
    pytest.mark.filterwarnings("default::smacofpy.SmacofWarning"),
    pytest.mark.usefixtures("no_quick_look"),
]

COMMUNITY = "counts.csv --features --metric braycurtis --model classical"


@pytest.fixture(autouse=True)
def files(tables):
    COUNTS.to_csv("counts.csv")
    ENV[::-1].assign(block=[1, 2, 10] * 8).to_csv("env.csv", sep=";", decimal=",")


def test_one_call_gives_a_map_with_groups_arrows_and_their_table(fit, drawn):
    flags = "--metadata env.csv --color-column use --group-shape ellipse --scores --seed 3"
    status, out, err = fit(f"{COMMUNITY} {flags} --out out")
    assert (status, err) == (0, "")
    own = smacofpy.classical_mds(COUNTS, metric="braycurtis")
    wanted = smacofpy.covariates(own, ENV, random_state=3)
    table = pd.read_csv("out/covariates.csv", index_col=0).loc[ENV.columns]
    assert_allclose(table[["r2", "pvalue", "D1"]], wanted.table[["r2", "pvalue", "D1"]])
    scores = smacofpy.weighted_averages(own, COUNTS, expand=True)
    assert_allclose(pd.read_csv("out/scores.csv", index_col=0), scores)
    assert f"{wanted.r2['pH']:.4f}" in out
    assert f"squared correlation {own.goodness['r2']:.4f}" in out
    assert "moisture" in [text.get_text() for text in drawn["configuration"].texts]
    assert all(ax.has_data() for ax in drawn.values())
    assert "<td>moisture</td>" in Path("out/report.html").read_text(encoding="utf-8")
    assert smacofpy.load("out/fit.smacof").explained.equals(own.explained.set_axis(["D1", "D2"]))


def test_columns_are_chosen_and_numbers_can_name_categories(fit):
    flags = "--metadata env.csv --covariate block --covariate pH --factor block --permutations 0"
    found = json.loads(fit(f"{COMMUNITY} {flags} --json")[1])
    assert [(row["column"], row["kind"], row["pvalue"]) for row in found["covariates"]] == [
        ("block", "categories", None),
        ("pH", "number", None),
    ]
    assert [row["category"] for row in found["centroids"]] == ["1", "2", "10"]


def test_strata(fit):
    flags = "--metadata env.csv --covariate noise --strata use"
    own = smacofpy.classical_mds(COUNTS, metric="braycurtis")
    assert (
        str(smacofpy.covariates(own, ENV[["noise", "use"]], strata="use"))
        in fit(f"{COMMUNITY} {flags}")[1]
    )


@pytest.mark.parametrize(
    ("axes", "dims", "view"),
    [("", (0, 1, 2), "_2_3"), ("1,2", (0, 1), ""), ("2,4", (1, 3), "_2_4")],
)
def test_the_axes_are_named_and_can_be_chosen(fit, drawn, axes, dims, view):
    flags = f"--ndim 4 --metadata env.csv {axes and '--covariate-axes'} {axes} --out out"
    out = fit(f"{COMMUNITY} {flags}")[1]
    named = ", ".join(f"D{s + 1}" for s in dims)
    assert f"in {named} of the map's 4 axes (for others, give --covariate-axes 1," in out
    wanted = smacofpy.covariates(smacofpy.load("out/fit.smacof"), ENV, dims=dims).r2
    assert_allclose(pd.read_csv("out/covariates.csv", index_col=0).r2[ENV.columns], wanted)
    assert "moisture" in [text.get_text() for text in drawn[f"configuration{view}"].texts]


def test_an_object_without_metadata_is_named_once(fit):
    ENV[1:].to_csv("env.csv")
    status, out, err = fit(f"{COMMUNITY} --metadata env.csv --json")
    assert (status, err.count("\n"), "no row for s1" in err) == (0, 1, True)
    assert json.loads(out)["covariates"][0]["objects"] == 23


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--metadata env.csv --covariate ph", "--covariate is 'ph': give one of moisture, pH"),
        ("--metadata d.csv", "none of the labels"),
        ("--metadata env.csv --group-shape hull --out o", "without --color-by or --color-column"),
        ("--metadata env.csv --color-column use --group-shape x --out o", "--group-shape is 'x'"),
        ("--metadata env.csv --permutations -1", "--permutations is -1"),
        ("--metadata env.csv --strata plot", "--strata is 'plot': give one of moisture"),
        ("--metadata env.csv --covariate-axes 1,3", "different axes from 1 to 2"),
        ("--factor use", "without --metadata"),
        ("--correction gower", "--correction is 'gower'"),
    ],
)
def test_mistakes(fit, flags, message):
    status, _, err = fit(f"{COMMUNITY} {flags}")
    assert (status, message in err) == (1, True), err


def test_metadata_as_people_type_them(fit):
    typed = ENV[["moisture", "use"]].astype(str).replace("^-", "\N{MINUS SIGN}", regex=True)
    typed.loc["s1"] = "n/a", "Hay"
    Path("env.csv").write_text(typed.to_csv(lineterminator="\n").replace("\n", ",\n"), "utf-8")
    _, out, err = fit(f"{COMMUNITY} --metadata env.csv --json")
    own = smacofpy.classical_mds(COUNTS, metric="braycurtis").coordinates[1:]
    assert_allclose(
        json.loads(out)["covariates"][0]["r2"], smacofpy.covariates(own, ENV).r2["moisture"]
    )
    assert "'Hay'" in err
