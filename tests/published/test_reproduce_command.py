import base64
import json
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import smacofpy
from smacofpy.errors import warn
from smacofpy.port import inverse, regions
from smacofpy.published import outcomes
from smacofpy.published.computed import Computed
from smacofpy.published.papers import anarchic
from tests.datasets.support import command


@pytest.fixture
def wrong_port(monkeypatch):
    """The regions port, with dissimilarities wrong by one part in a billion."""
    right = regions.smacofRCU
    monkeypatch.setattr(regions, "smacofRCU", lambda w, delta, p: right(w, delta * (1 + 1e-9), p))


def test_summary(capsys):
    status, out, err = command(capsys, "reproduce", "regions")
    assert (status, err) == (0, "")
    assert re.search(r"stress +32\.2208145298 +32\.2208145298 +matches", out)
    assert "Of 42 printed numbers" in out
    assert re.search(r"Of 3 figures:\s+3  matches\n", out)
    assert "--fetch" not in out


def test_an_unexpected_difference_fails(wrong_port, capsys):
    status, out, _ = command(capsys, "reproduce", "regions")
    assert status == 1
    assert re.search(r"stress +32\.2208145298 +32\.220814594\d +DIFFERS", out)


def test_an_unexpected_difference_fails_as_json(wrong_port, capsys):
    status, out, _ = command(capsys, "reproduce", "regions", "--json")
    result = json.loads(out)
    assert (status, result["ok"], result["counts"]["differs unexpectedly"]) == (1, False, 4)


@pytest.mark.slow
def test_a_known_difference_excuses_no_other_value(monkeypatch, capsys):
    right = inverse.second_partials_stress
    monkeypatch.setattr(inverse, "second_partials_stress", lambda x, delta: right(x, 1.2 * delta))
    status, out, _ = command(capsys, "reproduce", "inverse")
    assert status == 1
    assert re.search(r"local minimum to +0 +\S+ +DIFFERS", out)


def test_a_last_digit_that_differs_is_never_a_match(monkeypatch, capsys):
    printed = outcomes.read_printed("anarchic")
    record = printed["examples"]["slide_vector"] | {"figures": []}
    printed["examples"] = {"slide_vector": record | {"printed": {"stress": "2844.4928948188"}}}
    monkeypatch.setattr(outcomes, "read_printed", lambda _: printed)
    monkeypatch.setattr(anarchic, "slide_vector", lambda: Computed({"stress": 2844.49289481886}))
    status, out, _ = command(capsys, "reproduce", "anarchic")
    assert status == 0
    assert re.search(r"2844\.4928948188 +2844\.4928948189 +differs, known", out)
    assert "10^14" in out


@pytest.mark.parametrize(
    ("known", "status"),
    [
        ({"within": 1}, 0),
        ({"within": 0.5}, 1),
        ({"between": [60, 70]}, 0),
        ({"between": [71, 80]}, 1),
    ],
)
@pytest.mark.slow
def test_a_known_range_has_ends(monkeypatch, capsys, known, status):
    printed = outcomes.read_printed("regions")
    printed["notes"]["why"] = "A reason."
    printed["examples"]["ekman"]["printed"]["iterations"] = "71"
    printed["examples"]["ekman"]["known"] = {"iterations": known | {"reason": "why"}}
    monkeypatch.setattr(outcomes, "read_printed", lambda _: printed)
    assert command(capsys, "reproduce", "regions")[0] == status


def test_one_wrong_number_in_a_table_is_named(monkeypatch, capsys):
    printed = outcomes.read_printed("regions")
    table = printed["examples"]["gruijter"]["printed"]
    table["data"] = table["data"].replace("3.20", "3.21")
    monkeypatch.setattr(outcomes, "read_printed", lambda _: printed)
    status, out, _ = command(capsys, "reproduce", "regions")
    assert status == 1
    assert re.search(r"CHU, ARP +3\.21 +3\.20 +DIFFERS", out)


def test_absent_data_are_reported_and_are_no_failure(monkeypatch, tmp_path, capsys):
    monkeypatch.delenv("SMACOFPY_DATA", raising=False)
    monkeypatch.setenv("SMACOFPY_CACHE", str(tmp_path))
    status, out, _ = command(capsys, "reproduce", "individual", "--json", "--out", tmp_path)
    checks = json.loads(out)["checks"]
    assert status == 0
    assert {check["verdict"] for check in checks} == {"needs data"}
    assert json.loads(out)["figure_counts"]["needs data"] == 5
    assert all("smacofpy data fetch" in check["note"] for check in checks)
    assert checks[1]["numbers"] == [
        {"place": "", "published": "0.055245", "computed": None, "agrees": None}
    ]
    assert (tmp_path / "report.html").read_text().count(": needs data</p>") == 5
    assert "reproduce --fetch" in (tmp_path / "report.html").read_text()


def test_report_is_one_file_with_every_figure(tmp_path, capsys):
    folder = tmp_path / "new" / "folder"
    status, out, err = command(capsys, "reproduce", "regions", "--json", "--out", folder)
    assert (status, json.loads(out)["ok"]) == (0, True)
    assert [path.name for path in folder.iterdir()] == ["report.html"]
    assert "report.html" in err
    html = (folder / "report.html").read_text(encoding="utf-8")
    assert all(
        link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="(.*?)"', html)
    )
    images = re.findall(r'base64,(.*?)"', html)
    assert len(set(images)) == 3
    assert all(ElementTree.fromstring(base64.b64decode(i)).tag.endswith("svg") for i in images)


def test_out_that_is_a_file(tmp_path, capsys):
    (tmp_path / "taken").write_text("mine")
    status, out, err = command(capsys, "reproduce", "regions", "--out", tmp_path / "taken")
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert "--out" in err
    assert (tmp_path / "taken").read_text() == "mine"


def test_unknown_paper_lists_the_choices(capsys):
    status, _, err = command(capsys, "reproduce", "anarchy")
    assert status == 2
    assert "anarchic" in err


@pytest.mark.parametrize(
    ("trouble", "status", "line"),
    [
        (smacofpy.SmacofError("two\n  lines"), 1, "error: two lines"),
        (PermissionError(13, "Permission denied", "a.csv"), 1, "error: a.csv: Permission denied"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_failures_are_one_line(monkeypatch, capsys, trouble, status, line):
    def fail(_):
        raise trouble

    monkeypatch.setattr(outcomes, "recompute", fail)
    ended, _, err = command(capsys, "reproduce")
    assert (ended, err.strip()) == (status, line)


@pytest.mark.filterwarnings("always")
def test_warnings_are_one_line(monkeypatch, capsys):
    right = outcomes.recompute
    monkeypatch.setattr(outcomes, "recompute", lambda name: warn("mind\nthis") or right(name))
    status, _, err = command(capsys, "reproduce", "regions")
    assert (status, err) == (0, "warning: mind this\n")


def test_version(capsys):
    assert command(capsys, "--version") == (0, f"smacofpy {smacofpy.__version__}\n", "")


def test_help_loads_no_numerical_library(tmp_path):
    run = [sys.executable, "-X", "importtime", "-m", "smacofpy", "--help"]
    done = subprocess.run(run, capture_output=True, text=True, check=True, cwd=tmp_path)
    assert "reproduce" in done.stdout
    assert "typer" in done.stderr
    assert not re.search(r"\| +(numpy|pandas|scipy|matplotlib|numba)$", done.stderr, re.MULTILINE)
