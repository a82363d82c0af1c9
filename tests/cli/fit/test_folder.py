import base64
import io
import json
import os
import re
import signal
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import smacofpy
from smacofpy.cli.fit import folder, metadata, report
from smacofpy.cli.fit.request import Request
from smacofpy.cli.fit.side_files import SideFiles

pytestmark = [
    pytest.mark.filterwarnings("default::smacofpy.SmacofWarning"),
    pytest.mark.usefixtures("no_quick_look"),
]


def snapshot():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.mark.slow
def test_everything_is_written_and_labels_stay_text(fit, tables):
    names = ["=1+1", "<script>x</script>", r"$\bad$", "001", "-5", "é\x1b;@x"]
    table = tables["d"].set_axis(names).set_axis(names, axis=1)
    table.to_csv("odd.csv")
    status, out, err = fit("odd.csv --json --ellipses 0.05 --out a/b")
    assert (status, err) == (0, f"Wrote {Path('a/b/report.html')} and 27 files beside it\n")
    saved = smacofpy.load("a/b/fit.smacof")
    assert json.loads(out)["stress"] == saved.stress
    assert list(saved.labels) == names
    coordinates = pd.read_csv("a/b/coordinates.csv", dtype=str).set_index("label").map(float)
    assert list(coordinates.index) == ["'=1+1", *names[1:]]
    assert np.array_equal(coordinates, saved.coordinates)
    assert Path("a/b/coordinates.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    residuals = pd.read_csv("a/b/residuals.csv", dtype=str)
    assert residuals.residual.map(float).tolist() == saved.residuals().residual.tolist()
    assert "=1+1" not in {*residuals["first"], *residuals["second"]}
    assert Path("a/b/ellipses.png").read_bytes().startswith(b"\x89PNG")
    assert Path("a/b/configuration.pdf").read_bytes().startswith(b"%PDF")
    page = Path("a/b/report.html").read_text(encoding="utf-8")
    assert "<script>x" not in page
    assert "<script" not in re.sub('srcdoc="[^"]*"', "", page)
    assert "&lt;script&gt;x" in page
    assert "not a confidence region" in page
    assert all(link.startswith(("data:", "#")) for link in re.findall('(?:src|href)="(.*?)"', page))
    images = re.findall(r'svg\+xml;base64,(.*?)"', page)
    assert [ElementTree.fromstring(base64.b64decode(i)).tag[-3:] for i in images] == ["svg"] * 7


@pytest.mark.parametrize(
    ("words", "files", "plots"),
    [
        ("d.csv --model torgerson --ndim 3", "residuals.csv", "configuration_2_3"),
        ("d.csv e.csv --itmax 5", "subject_weights.csv", "subject_weights stress_per_subject"),
        ("d.csv e.csv --model identity --itmax 5", "stress_per_subject.csv", "shepard"),
        ("d.csv --model power --itmax 2", "fit.smacof", "marginal"),
        ("uphill.csv --model slide-vector --itmax 5", "fit.smacof", "slide_vector"),
        ("rows.csv --model scaled --unfolding --itmax 5", "column_weights.csv", "subject_weights"),
        (
            "d.csv --model piecewise --groups groups.csv --cweights cw.csv --itmax 5",
            "group_weights.csv",
            "",
        ),
        ("xy.csv --model inverse", "origin.csv basis.csv vertices.csv", "configuration"),
    ],
)
@pytest.mark.slow
def test_each_model_has_its_own_outputs(fit, drawn, words, files, plots):
    status, _, err = fit(f"{words} --out out")
    assert status == 0, err
    assert {"report.html", *files.split()} <= set(os.listdir("out"))
    assert set(plots.split()) <= set(drawn)
    assert all(ax.has_data() for ax in drawn.values())


def test_a_large_fit_says_what_is_left_out(fit, drawn, monkeypatch):
    monkeypatch.setattr(report, "MOST_RESIDUALS", 50)
    pd.DataFrame(np.random.default_rng(0).random((600, 2))).add_prefix("v").to_csv(
        "big.csv", index=False
    )
    status, out, err = fit("big.csv --features --landmarks 210 --out out")
    assert status == 0, err
    assert "and 590 more rows" in out
    assert "note: residuals.csv has the worst 50 of 21,945 pairs" in out
    assert "note: no stress_by_dimension plot" in out
    assert len(pd.read_csv("out/coordinates.csv")) == 600
    assert all(ax.has_data() for ax in drawn.values())
    assert "The first 500 of 600 rows" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("most", [1, 7, 29])
def test_worst_pairs_are_the_first_residuals(tables, most, recwarn):
    holed = tables["e"].mask(tables["d"] == tables["d"].loc["A", "B"])
    for fit in smacofpy.indscal([tables["d"], holed]), smacofpy.slide_vector(tables["uphill"]):
        pd.testing.assert_frame_equal(fit.residuals(most), fit.residuals().head(most))


def test_written_coordinates_can_be_read_back(fit, tables, drawn):
    names = ["434", "445", "465", "472", "490", "504"]
    tables["d"].set_axis(names).set_axis(names, axis=1).to_csv("n.csv")
    assert fit("n.csv --eps 1e-14 --out out")[0] == 0
    assert json.loads(fit("n.csv --init out/coordinates.csv --json")[1])["niter"] == 1
    assert json.loads(fit("out/coordinates.csv --model inverse --json")[1])["labels"] == names


def test_the_users_own_files_are_named_and_kept(fit, drawn):
    Path("out").mkdir()
    for name in ("marginal.png", "coordinates.csv", "coordinates.kept-1.csv", "mine.txt"):
        Path("out", name).write_text(name)
    err = fit("d.csv --out out")[2]
    assert "are now coordinates.kept-2.csv\n" in err
    assert err.endswith("left as they were: marginal.png\n")
    for name in ("marginal.png", "coordinates.kept-1.csv", "mine.txt"):
        assert Path("out", name).read_text() == name
    assert Path("out/coordinates.kept-2.csv").read_text() == "coordinates.csv"


def test_an_earlier_runs_files_go_unless_edited_or_read(fit, drawn):
    assert fit("d.csv e.csv --accelerate --ellipses 0.05 --out out")[0] == 0
    Path("out/ellipses.csv").write_text("edited")
    assert fit("d.csv --model torgerson --out fresh")[0] == 0
    status, _, err = fit("d.csv --model torgerson --out out")
    assert (status, err.count("\n"), err.endswith("were: ellipses.csv\n")) == (0, 1, True)
    assert set(os.listdir("out")) == {*os.listdir("fresh"), "ellipses.csv"}
    assert fit("d.csv --out fresh")[2] == ""
    assert "were: fit.smacof" in fit("fresh/fit.smacof --model inverse --out fresh")[2]
    assert not Path("fresh/coordinates.csv").exists()
    assert fit("xy.csv --model inverse --out fresh")[2] == ""
    assert not Path("fresh/fit.smacof").exists()


@pytest.mark.parametrize("record", ["", "[]", '{"sha256": 1}', '{"sha256": {"fit.smacof": null}}'])
def test_a_damaged_record_removes_nothing(fit, drawn, record):
    assert fit("d.csv --out out")[0] == 0
    Path("out/.smacofpy-files.json").write_text(record)
    assert fit("xy.csv --model inverse --out out")[0] == 0
    assert Path("out/fit.smacof").exists()


def test_a_failed_run_removes_no_earlier_file(fit, drawn):
    assert fit("d.csv --ellipses 0.05 --out out")[0] == 0
    before = snapshot()
    status, _, err = fit("d.csv --itmax 1 --ellipses 0.05 --out out")
    assert (status, "nothing was written: add --accelerate" in err) == (1, True)
    assert snapshot() == before


def test_color_by_reaches_the_ellipses(fit, drawn):
    Path("kinds.csv").write_text("A,x\nB,y\nC,x\nD,y\nE,x\nF,y\n")
    assert fit("d.csv --color-by kinds.csv --ellipses 0.05 --out o")[0] == 0
    assert [text.get_text() for text in drawn["ellipses"].get_legend().get_texts()] == ["x", "y"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("residuals.csv --out .", "is an input"),
        ("d.csv --weights residuals.csv --out blocked/..", "is an input"),
        ("d.csv --out blocked", "is a folder"),
        ("d.csv --out d.csv", "it is a file"),
        ("d.csv --out d.csv/inside", "cannot write to"),
        ("sim.csv --out new/deep", "similarities"),
        ("d.csv --color-by absent.csv --out new", "--color-by absent.csv: cannot be opened"),
    ],
)
def test_a_failed_run_changes_nothing(fit, tables, drawn, words, message):
    tables["d"].to_csv("residuals.csv")
    Path("blocked/report.html").mkdir(parents=True)
    before = snapshot()
    status, out, err = fit(words)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert message in err
    assert snapshot() == before


@pytest.mark.parametrize("failure", [PermissionError(13, "in use"), KeyboardInterrupt()])
def test_a_failure_while_moving_files_restores_the_earlier_ones(fit, drawn, monkeypatch, failure):
    assert fit("e.csv --model torgerson --out out")[0] == 0
    before, replace = snapshot(), os.replace

    def failing(source, target):
        if Path(target) == Path("out/residuals.csv"):
            raise failure
        replace(source, target)

    monkeypatch.setattr(os, "replace", failing)
    assert fit("d.csv --out out")[0] != 0
    assert snapshot() == before


def test_no_cell_or_header_starts_a_formula(tmp_path):
    risky = ["=A1", "+cmd", "-2+3", "@SUM(1)", "\tx", "  =1"]
    folder.write_csv(pd.DataFrame({"=h": risky, "value": -1.5}), tmp_path / "t.csv")
    back = pd.read_csv(tmp_path / "t.csv")
    assert back["'=h"].tolist() == [f"'{text}" for text in risky]
    assert (back.value == -1.5).all()


def test_color_by_reaches_the_map(fit, drawn):
    Path("meta.tsv").write_text("#SampleID\tdepth\tsite\n#q2:types\t\t\nB\t1\tgut\nA\t2\tskin\n")
    assert "give --color-column one of depth, site" in fit("d.csv --color-by meta.tsv --out o")[2]
    status, _, err = fit("d.csv --color-by meta.tsv --color-column site --out o")
    assert (status, "no row for C, D, E, F" in err) == (0, True)
    legend = drawn["configuration"].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["skin", "gut", "no group"]


@pytest.mark.parametrize(
    "content",
    [
        b"001,a\nNA,b c\n",
        "id;kind\r\n\r\nNA; b c\r\n001;a\r\n".encode("utf-16"),
        b'"kind"\n"001" "a"\n"NA" "b c"\n',
        b'"kind"\n"001"\t"a"\n"NA"\t"b c"\n',
        b"Our sites\nid,kind\n001,a\nNA,b c\n",
        "xlsx",
    ],
)
def test_group_files(tmp_path, content):
    path = tmp_path / "groups.xlsx"
    if content == "xlsx":
        pd.DataFrame({"id": ["001", "NA"], "kind": ["a", "b c"]}).to_excel(path, index=False)
    else:
        path.write_bytes(content)
    given = {"color_by": path, "out": tmp_path}
    files = SideFiles(Request([], given), [])
    found = metadata.Metadata.of(given, pd.Index(["001", "NA"]), files)
    assert found.groups.tolist() == ["a", "b c"]


def test_numbered_groups_keep_their_spelling_and_are_listed_in_order(fit, drawn):
    Path("age.csv").write_text("A,10\nB,02\nC,NA\nD,3\nE,3\nF,10\n")
    assert fit("d.csv --color-by age.csv --out o")[0] == 0
    legend = drawn["configuration"].get_legend()
    assert [text.get_text() for text in legend.get_texts()] == ["02", "3", "10", "no group"]


def test_marked_labels_are_read_back_as_they_were(fit, tables, drawn):
    names = ["-a", "'-a", "=b", "'c", "-5", "@d"]
    tables["d"].set_axis(names).set_axis(names, axis=1).to_csv("n.csv")
    assert fit("n.csv --eps 1e-14 --out out")[0] == 0
    assert json.loads(fit("n.csv --init out/coordinates.csv --json")[1])["niter"] == 1
    assert json.loads(fit("out/coordinates.csv --model inverse --json")[1])["labels"] == names


def test_an_unfoldings_coordinates_are_a_start(fit, drawn):
    words = "rows.csv --model scaled --unfolding --itmax 3"
    assert fit(f"{words} --out out")[0] == 0
    assert fit(f"{words} --init out/coordinates.csv")[0] == 0


def test_a_folder_whose_name_the_console_cannot_show(fit, drawn, monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    assert fit("d.csv --out 結果")[0] == 0
    assert rb"Wrote \u7d50\u679c" in console.buffer.getvalue()
    assert Path("結果/report.html").exists()


def test_sigterm_leaves_nothing_behind(fit, monkeypatch):
    def terminated(*_, **__):
        assert signal.getsignal(signal.SIGTERM) != signal.SIG_DFL
        signal.raise_signal(signal.SIGTERM)

    before = snapshot()
    monkeypatch.setattr(report, "add_plot", terminated)
    assert fit("d.csv --out new/deep")[0] == 128 + signal.SIGTERM
    assert (snapshot(), signal.getsignal(signal.SIGTERM)) == (before, signal.SIG_DFL)


def test_results_are_made_with_the_folders_usual_permissions(tmp_path):
    with folder.staging(tmp_path / "out", [], report.OUTPUT_NAME) as stage:
        assert stage.stat().st_mode == (tmp_path / "out").stat().st_mode
