"""Lists of pairs that ``smacofpy fit`` does not make square."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import smacofpy
from smacofpy.cli.fit import lists
from tests.datasets.support import command
from tests.models.test_sparse import FRAME, POINTS, WEIGHTS, neighbours, square

pytestmark = pytest.mark.usefixtures("no_quick_look")


def document(fit, words):
    status, out, err = fit(f"{words} --json")
    assert status == 0, err
    return json.loads(out)


@pytest.mark.slow
def test_a_list_too_large_for_a_table_is_fitted_as_a_list(fit, capsys):
    graph = neighbours(square(12_000))
    pairs = pd.DataFrame({"from": graph.row, "to": graph.col, "distance": graph.data})
    pairs.to_csv("large.csv", index=False)
    status, out, err = fit("large.csv")
    assert (status, err) == (0, "")
    assert out.startswith("sparse (ratio): 12,000 objects")
    assert "stress 0.0000" in out
    assert "only the listed pairs were fitted, as by --model sparse" in out
    assert "among 12,000 objects, kept as a list" in command(capsys, "inspect", "large.csv")[1]


@pytest.mark.parametrize(
    ("flags", "most", "model"),
    [
        ("", 39, "sparse"),
        ("--type ordinal --accelerate --principal", 39, "sparse"),
        ("", 40, "mds"),
        ("--model mds", 39, "mds"),
        ("--bounds 0.1 3", 39, "mds"),
        ("--blank 1", 39, "mds"),
        ("--model sparse", 40, "sparse"),
    ],
)
def test_the_route_follows_the_size_and_the_flags(fit, monkeypatch, flags, most, model):
    monkeypatch.setattr(lists, "MOST_SQUARED", most)
    monkeypatch.setattr(lists, "MOST_SHARE", 0.5)
    FRAME.to_csv("pairs.csv", index=False)
    assert document(fit, f"pairs.csv {flags}")["model"] == model


@pytest.mark.parametrize(
    "words",
    [
        "pairs.csv --weights weights.csv",
        "weighted.csv",
        "pairs.csv --similarities 5",
        "pairs.csv --similarities ranks",
        "pairs.csv --similarities reverse",
        "both.csv --symmetrize",
    ],
)
def test_flags_mean_what_they_do_for_the_table(fit, words):
    FRAME.to_csv("pairs.csv", index=False)
    weighted = FRAME.assign(weight=WEIGHTS.data)
    weighted.to_csv("weighted.csv", index=False)
    weighted.drop(columns="distance").to_csv("weights.csv", index=False)
    back = weighted[:99].rename(columns={"from": "to", "to": "from"})
    back = back.assign(distance=back["distance"] + 0.3, weight=np.arange(99) % 3)
    pd.concat([weighted, back]).to_csv("both.csv", index=False)
    pd.DataFrame(POINTS, columns=["D1", "D2"]).to_csv("start.csv", index_label="label")
    words += " --init start.csv --itmax 1"
    listed, dense = (document(fit, f"{words} --model {name}") for name in ("sparse", "mds"))
    assert listed.keys() == dense.keys()
    assert listed["labels"] == dense["labels"]
    assert_allclose(listed["coordinates"], dense["coordinates"], atol=1e-9)


def test_bare_numbers_and_square_tables_are_taken(fit):
    FRAME.to_csv("edges.txt", sep=" ", header=False, index=False)
    assert document(fit, "edges.txt --model sparse")["nobj"] == 40
    assert document(fit, "d.csv --model sparse --weights w.csv")["nobj"] == 6


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--ellipses 0.05 --json", "--ellipses does not apply to --model sparse"),
        ("--features", "--features does not apply"),
        ("--blank 0", "--blank fills in every absent pair"),
        ("--similarities gravity", "needs the whole table"),
        ("--similarities 0.5", "at most 0.5"),
    ],
)
def test_what_needs_a_table_is_refused(fit, flags, said):
    FRAME.to_csv("pairs.csv", index=False)
    status, _, err = fit(f"pairs.csv --model sparse {flags}")
    assert status != 0
    assert said in err


def test_out_writes_the_fit(fit, drawn):
    FRAME.to_csv("pairs.csv", index=False)
    found = document(fit, "pairs.csv --model sparse --out result")
    assert_allclose(pd.read_csv("result/coordinates.csv", index_col=0), found["coordinates"])
    assert len(pd.read_csv("result/residuals.csv")) == len(FRAME)
    assert smacofpy.load("result/fit.smacof").stress == found["stress"]
    assert "shepard" in drawn
    assert all(ax.has_data() for ax in drawn.values())
