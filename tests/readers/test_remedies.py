"""Files that trip a reader. Each remedy that a message offers is followed, in both spellings."""

import json
import re
import shlex
import warnings
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import smacofpy
from smacofpy import SmacofError
from smacofpy.messages import Either, Message, Use
from tests.datasets.support import command

TOWNS = ["ash", "bay", "cob", "dun", "elm"]
VALUES = [0.03, 0.05, 0.04, 0.0608, 0.04, 0.05, 0.0316, 0.03, 0.0424, 0.0671]
PAIRS = pd.DataFrame(combinations(TOWNS, 2), columns=["from", "to"])
D = pd.DataFrame(0.0, TOWNS, TOWNS)
for (one, other), value in zip(combinations(TOWNS, 2), VALUES, strict=True):
    D.loc[one, other] = D.loc[other, one] = value
C = pd.DataFrame(
    [[9, 1, 0, 2], [5, 4, 1, 0], [0, 3, 8, 1], [2, 7, 2, 6], [6, 0, 5, 3]], TOWNS, list("abcd")
).rename_axis("site")
LONG = C.reset_index().melt("site", var_name="species", value_name="count")
LOWER = np.tri(5, k=-1, dtype=bool)
STRESS = {"D": 0.000235, "C": 0.101662}
COUNTS = "--features --metric braycurtis"
P_VALUES = [0.001, 0.9, 0.04, 0.3, 0.002, 0.01, 0.5, 0.2, 0.7, 0.03]
SHUFFLED = [3, 9, 0, 4, 1, 8, 2, 7, 5, 6]


def pairs(header=True, sep=",", **columns):
    return PAIRS.assign(**columns).to_csv(index=False, header=header, sep=sep)


class Case(NamedTuple):
    """A file, what is said of it, and the offered remedies that lead to D or C, in turn."""

    text: str
    says: str
    remedies: list[dict]
    gives: str = "D"


def value(column):
    return {"value_column": column}


CASES = {
    "a counter": Case(pairs(Id=range(1, 11), Weight=VALUES), "", []),
    "a constant": Case(pairs(weight=VALUES, year=2020), "", []),
    "a counter with no heading that tells": Case(pairs(k=range(40, 50), km=VALUES), "", []),
    "Gephi": Case(pairs(Type="Undirected", Id=range(10), Label="", Weight=VALUES), "", []),
    "years": Case(pairs(weight=VALUES, y=[2019, 2021] * 5), "unclear", [value("weight")]),
    "shuffled row numbers": Case(pairs(k=SHUFFLED, weight=VALUES), "unclear", [value("weight")]),
    "a weight beside counts": Case(
        pairs(weight=VALUES, n=[4, 9, 30, 2, 2, 7, 1, 8, 3, 5]),
        "as their weights",
        [value("weight")],
    ),
    "p-values": Case(pairs(False, "\t", d=VALUES, p=P_VALUES), "p-values", [value(3)]),
    "three numbers": Case(
        pairs(False, "\t", d=VALUES, p=P_VALUES, n=SHUFFLED), "columns 3, 4, 5", [value(3)]
    ),
    "a constant with no header": Case(pairs(False, y=2020, d=VALUES), "column 3 is not used", []),
    "two headings for values": Case(pairs(score=P_VALUES, dist=VALUES), "unclear", [value("dist")]),
    "spaces and text": Case(
        pairs(sep=" ", RT="UN", EZ="NA", Z0=P_VALUES, DST=VALUES, PHE=-1), "unclear", [value("DST")]
    ),
    "standard errors": Case(D.where(LOWER, D / 7).to_csv(), "not symmetric", [{"half": "lower"}]),
    "a triangle over zeros": Case(D.where(LOWER, 0).to_csv(), "zeros", [{"layout": "triangle"}]),
    "blank labels": Case(
        D.set_axis([""] * 5).to_csv(index_label="town"),
        "line 2, column 1 to line 6, column 1: the row labels are all blank",
        [{"drop": "town"}],
    ),
    "plot numbers": Case(
        C.set_axis([118, 15, 224, 27, 63]).to_csv(index_label="Bestand"),
        "'Bestand' seems to hold identifiers",
        [{"label_column": "Bestand"}],
        "C",
    ),
    "plot numbers beside names": Case(
        C.assign(k=[118, 15, 224, 27, 63])[["k", *C]].to_csv(), "identifiers", [{"drop": "k"}], "C"
    ),
    "a column of years": Case(
        C.assign(Jahr=[2019, 2019, 2020, 2020, 2021]).to_csv(), "years", [{"drop": "Jahr"}], "C"
    ),
    "names after a level, and a constant": Case(
        C.reset_index().assign(level="x", n=4)[["level", "site", "n", *C]].to_csv(index=False),
        "",
        [{"label_column": "site", "drop": ["level"]}, {"drop": "n"}],
        "C",
    ),
    "blank counts": Case(C.mask(C == 0).to_csv(), "is missing|is nan", [{"blank": 0}], "C"),
    "absent counts": Case(
        LONG[LONG["count"] > 0].sort_values("site").to_csv(index=False),
        "could be 0 or missing",
        [{"blank": 0}],
        "C",
    ),
    "a long table with remarks": Case(
        LONG.assign(remarks="seen").to_csv(index=False),
        "long table",
        [{"label_column": ["site", "species"]}],
        "C",
    ),
    "a Markdown fence": Case(f"```csv\n{D.to_csv()}```\n", "", []),
    "numbered taxa": Case(
        C.T.set_axis([40512, 7731, 99120, 315]).to_csv(sep="\t", index_label="#OTU ID"),
        "are taxa",
        [{"transpose": True}],
        "C",
    ),
}
# What is said of these is no fault, and needs no remedy.
HARMLESS = {"a constant with no header"}


def offered(message):
    found = []
    for part in Message(message).parts:
        found += offered(part.python) if isinstance(part, Either) else [part]
    return found


def in_python(path, gives, options):
    """The stress, or None, and all that was said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            if gives == "C":
                fit = smacofpy.mds(
                    smacofpy.read(path, layout="rectangular", **options), metric="braycurtis"
                )
            else:
                fit = smacofpy.mds(smacofpy.read(path, **options))
        except SmacofError as error:
            return None, [error.message]
    return fit.stress, [warning.message.message for warning in caught]


def as_flags(remedy):
    words = []
    for name, value in remedy.items():
        for item in value if isinstance(value, list) else [value]:
            words += ["--" + name.replace("_", "-"), *[str(item)] * (item is not True)]
    return shlex.join(words)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, words="", verb="fit"):
        if text is not None:
            Path("data.txt").write_text(text)
        return command(capsys, verb, *["data.txt"] * (text is not None), *shlex.split(words))

    return run


def stress(result):
    status, out, err = result
    assert status == 0, err
    return json.loads(out)["stress"]


@pytest.mark.parametrize("name", CASES)
def test_in_python(tmp_path, name):
    case, path, options = CASES[name], tmp_path / "data.txt", {}
    path.write_text(case.text)
    found, said = in_python(path, case.gives, options)
    assert re.search(case.says, " ".join(said))
    for remedy in case.remedies:
        assert remedy in [p.settings for m in said for p in offered(m) if isinstance(p, Use)]
        dropped = [*np.atleast_1d(options.get("drop", [])), *np.atleast_1d(remedy.get("drop", []))]
        options |= remedy | {"drop": dropped}
        found, said = in_python(path, case.gives, options)
    assert found == pytest.approx(STRESS[case.gives], abs=1e-6)
    assert not said or name in HARMLESS


@pytest.mark.parametrize("name", CASES)
@pytest.mark.slow
def test_on_the_command_line(run, name):
    case = CASES[name]
    words = "--json " + COUNTS * (case.gives == "C")
    result = run(case.text, words)
    assert re.search(case.says, result[2])
    for remedy in map(as_flags, case.remedies):
        assert remedy in result[2]
        result = run(case.text, words := f"{words} {remedy}")
    assert stress(result) == pytest.approx(STRESS[case.gives], abs=1e-6)
    assert not result[2] or name in HARMLESS


def test_p_values_can_be_weights_or_be_left_out(run):
    values = [0.03, 0.08, *VALUES[2:]]
    text = pairs(False, "\t", d=values, p=P_VALUES)
    _, out, err = run(text, "--json")
    assert "--value-column 3 --weight-column 4" in err
    confirmed = run(text, "--json --value-column 3 --weight-column 4")
    assert (stress(confirmed), confirmed[2]) == (json.loads(out)["stress"], "")
    for words in "--value-column 3", "--drop 4":
        assert stress(run(text, f"--json {words}")) == pytest.approx(0.112033, abs=1e-6)


def test_repeats_are_told_apart_by_subject_or_direction(run):
    twice = [PAIRS.assign(visit=k, value=np.multiply(VALUES, k)) for k in (1, 2)]
    text = pd.concat(twice).to_csv(index=False)
    assert "different subjects, give --subject-column visit" in run(text)[2]
    assert json.loads(run(text, "--subject-column visit --json")[1])["subjects"] == ["1", "2"]
    twice[1] = twice[1].rename(columns={"from": "to", "to": "from"})
    text = pd.concat(twice).drop(columns="visit").to_csv(index=False)
    assert re.search("--symmetrize.*--model slide-vector", run(text)[2])
    assert stress(run(text, "--symmetrize --json")) == pytest.approx(STRESS["D"], abs=1e-6)
    assert run(text, "--model slide-vector")[0] == 0


def test_an_unused_column_can_be_the_weights(run):
    text = pairs(distance=VALUES, n=SHUFFLED[::-1] + np.float64(1.5))
    assert "If it holds weights, give --weight-column n" in run(text)[2]
    assert "; weights: n" in run(text, "--weight-column n")[1]


def test_an_estimate_just_under_zero(run):
    table = D.copy()
    table.loc["ash", "bay"] = table.loc["bay", "ash"] = -0.002
    assert re.search(r"\(ash, bay\): -0.002.*just under 0.*--negative 0", run(table.to_csv())[2])
    found = stress(run(table.to_csv(), "--negative 0 --json"))
    assert found == pytest.approx(smacofpy.mds(table.clip(0)).stress)
    assert "just under" not in run((table * 500).replace(-1, -9).to_csv())[2]


ANI = 100 - 100 * D
PHYLIP = "5\n" + ANI.where(LOWER).to_csv(sep="\t", header=False)


@pytest.mark.parametrize("text", [PHYLIP, pairs(sep="\t", ANI=100 - 100 * np.array(VALUES))])
def test_identities_without_a_diagonal(run, text):
    assert re.search("bunched under 100.*--similarities 100", run(text)[2])
    converted = run(text, "--similarities 100 --json")
    assert (stress(converted), converted[2]) == (pytest.approx(STRESS["D"], abs=1e-6), "")
    table = smacofpy.read("data.txt")
    with pytest.warns(smacofpy.SmacofWarning, match=r"sim2diss\(method=100\)"):
        smacofpy.mds(table)
    with warnings.catch_warnings(action="error"):
        assert smacofpy.mds(smacofpy.sim2diss(table, method=100)).stress < 0.001


def test_correlations_without_a_diagonal(run):
    text = (1 - 12 * D).round(2).where(LOWER).to_csv()
    assert re.search("as correlations do.*--similarities corr", run(text)[2])
    assert run(text, "--similarities corr")[::2] == (0, "")


@pytest.mark.parametrize("metric", ["braycurtis", "jaccard", "euclidean"])
def test_distances_without_a_diagonal_are_not_doubted(tmp_path, metric):
    from scipy.spatial.distance import pdist

    rng = np.random.default_rng(1)
    groups = rng.random((4, 400)) < 0.15
    rows = (groups[np.arange(30) % 4] & (rng.random((30, 400)) < 0.3)).astype(float)
    distances = pdist(rows, metric)
    np.save(tmp_path / "x.npy", distances / distances.max())
    assert smacofpy.read(tmp_path / "x.npy").readings[0].similar is None


def test_sheets_of_different_things(run):
    soil = pd.DataFrame({"pH": [5.1, 6.3, 7.7, 4.4, 6], "depth": [30, 12, 55, 41, 8]}, C.index)
    with pd.ExcelWriter("book.xlsx") as book:
        C.to_excel(book, sheet_name="species")
        soil.to_excel(book, sheet_name="soil")
    status, _, err = run(None, f"book.xlsx {COUNTS}")
    assert status == 1
    assert re.search("--select species or .* --select species --select soil for all", err)
    chosen = run(None, f"book.xlsx {COUNTS} --select species --json")
    assert stress(chosen) == pytest.approx(STRESS["C"], abs=1e-6)
    both = run(None, f"book.xlsx {COUNTS} --select species --select soil --json")
    assert json.loads(both[1])["subjects"] == ["species", "soil"]


def test_a_file_of_labels(run):
    Path("names").write_text("\n".join(TOWNS))
    text = D.to_csv(index=False, header=False)
    found = json.loads(run(text, "--label-file names --json")[1])
    assert (found["labels"], round(found["stress"], 6)) == (TOWNS, STRESS["D"])


TRIPLETS = [(0, 1, 2), (0, 2, 4), (1, 4, 3), (2, 3, 1), (3, 0, 4), (4, 0, 1), (1, 3, 4)]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (D.to_csv().replace("\nash", "\n,-,-,-,-,-\nash"), "line 2, column 1: .*row of units"),
        ("a,near,far\n" + "".join(f"o{a},o{b},o{c}\n" for a, b, c in TRIPLETS), "triplets are not"),
        ("".join(f"{a} {b} {c}\n" for a, b, c in TRIPLETS * 2), "triplets are not"),
        (pairs(False, " "), "no values, so they are not dissimilarities"),
        (pairs(Type="Undirected"), "no values"),
        (pairs(Id=range(10)), "'Id' is a counter.*no values.*--value-column Id"),
        ("0 1\n1 2\n2 3\n3 0\n1 4\n", "no values"),
    ],
)
def test_what_is_no_table_of_dissimilarities_is_named(run, text, says):
    status, _, err = run(text)
    assert status == 1
    assert re.search(says, err)


def test_numbered_triplets_are_doubted(run):
    text = "".join(f"{a} {b} {c}\n" for a, b, c in TRIPLETS)
    assert re.search("every value is also a label.*--value-column 3", run(text)[2])
    status, _, err = run(text, "--value-column 3")
    assert (status, "also a label" in err) == (0, False)


def test_what_was_read_is_in_the_summary_the_json_and_the_report(run, drawn):
    text = pairs(Id=range(10), distance=VALUES, w=P_VALUES)
    lines = (
        "read data.txt: text, list of pairs\n"
        "  labels: from, to; values: distance (0.03 to 0.0671); weights: w; left out: Id\n"
    )
    assert lines in run(text)[1]
    (read,) = json.loads(run(text, "--json --out results")[1])["read"]
    assert lines.strip() in Path("results/report.html").read_text()
    roles = [read[key] for key in ("layout", "labels", "values", "weights", "left_out", "largest")]
    assert roles == ["pairs", ["from", "to"], ["distance"], "w", ["Id"], 0.0671]
    assert lines in repr(smacofpy.read("data.txt"))


def test_inspect(run):
    wide = pd.DataFrame(np.random.default_rng(0).random((8, 9)).round(2)).add_prefix("x")
    wide = wide.add_prefix("site\x1b", axis=0).mask(wide.to_numpy() == 0.64)
    status, out, err = run(wide.to_csv(), "--features --drop x1", "inspect")
    assert (status, err) == (0, "")
    assert out.splitlines()[0] == "read data.txt: text, rows by columns"
    assert "left out: x1\n8 rows by 8 columns; missing cells: 1\n" in out
    assert out.splitlines()[5].split() == [
        "site",
        "0",
        "NA",
        "0.04",
        "0.02",
        "0.81",
        "0.91",
        "0.61",
        "...",
    ]
    found = json.loads(run(D.where(LOWER).to_csv(), "--json", "inspect")[1])
    assert (found["shape"], found["labels"], found["missing"]) == ([5, 5], TOWNS, 0)
    assert found["read"][0]["layout"] == "triangle-no-diagonal"
    assert "--value-column km" in run(pairs(km=VALUES, p=P_VALUES), "", "inspect")[2]
    assert "see smacofpy inspect --help" in run(D.to_csv(), "--out x", "inspect")[2]
