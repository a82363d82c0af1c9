"""The harness itself: it must load other copies, and fail when it should."""

import dataclasses
import json
import os
import shutil
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest

import rref
from rref import __main__ as command
from rref import recording
from smacofpy import port, testing
from smacofpy.port import anarchic, individual, power
from smacofpy.testing.comparison import compare_fields
from smacofpy.testing.embedded_r import listings, session
from smacofpy.testing.values import decode
from tests.port.support import BY_NAME, RECORDED

ROOT = Path(__file__).parents[2]


def failures(name):
    return RECORDED[name]._check().failures


def failures_of(name, change):
    """Those of a port that gives R's recorded outcome, changed."""
    case = RECORDED[name]
    recorded = case.expected | case.shown
    return compare_fields(name, change(recorded), recorded, case._own_rules).failures


@pytest.mark.parametrize(
    ("module", "attribute", "spoil", "name"),
    [
        (anarchic, "ginv", lambda m: m * (1 + 1e-8), "anarchic.asmacof:random-p2"),
        (anarchic, "torgerson", lambda x: -x, "anarchic.asmacof:ekman"),
        (anarchic, "formatC", lambda text: f" {text}", "anarchic.bsmacof:gruijter"),
        (power, "optimize", lambda r: r + 1e-8, "power.smacofPO:ekman"),
        (individual, "lines", lambda z: z + 1e-8, "individual.smacofEllipsesX:random-p2"),
        (individual, "dist", lambda d: d * np.nan, "individual.smacofDerivativesX:random-p2"),
        (port.inverse, "scdd", lambda vrep: vrep[1:], "inverse.inversePlus:line-vertices"),
    ],
    ids=["step", "sign", "trace", "power", "outline", "nan", "vertex"],
)
def test_a_deliberately_wrong_port_is_caught(monkeypatch, module, attribute, spoil, name):
    assert failures(name) == []
    right = getattr(module, attribute)
    monkeypatch.setattr(module, attribute, lambda *args, **kwargs: spoil(right(*args, **kwargs)))
    assert failures(name) != []


@pytest.mark.parametrize(
    ("change", "caught"),
    [
        (lambda o: o | {"itel": o["itel"] + 1}, True),
        (lambda o: o | {"extra": np.zeros(1)}, True),
        (lambda o: o | {"x": o["x"].ravel()}, True),
        (lambda o: o | {"printed": o["printed"].rsplit("Iteration", 1)[0]}, True),
        (lambda o: o | {"printed": o["printed"].replace("1.40614364", "1.40614366")}, True),
        (lambda o: o | {"printed": o["printed"].replace("1.40614364", "1.40614365")}, False),
    ],
    ids=["count", "key", "shape", "line", "two-in-last-place", "one-in-last-place"],
)
def test_what_counts_as_a_difference(change, caught):
    assert bool(failures_of("anarchic.asmacof:vegetables-f0", change)) == caught


@pytest.mark.parametrize(("later", "caught"), [(0, True), (1, False), (3, True)])
def test_a_late_stop_is_excused_only_when_it_happens(later, caught):
    def change(o):
        return o | {"x": o["x"] * (1 + 1e-8), "itel": o["itel"] + later}

    assert bool(failures_of("anarchic.zsmacof:tea", change)) == caught


def test_rref_check_is_the_strict_live_check(monkeypatch):
    monkeypatch.setattr(command.cli, "main", sys.exit)
    with pytest.raises(SystemExit) as ending:
        command.main(["check", "power"])
    assert ending.value.code == ["check", "--live", "--strict", "--only", "power"]


def absent():
    raise rref.RUnavailable("not here")


def test_recording_keeps_every_bit_and_is_all_or_nothing(live_r, tmp_path):
    case = BY_NAME["power.smacofPO:random"]
    with pytest.raises(rref.RUnavailable):
        recording.record([case, dataclasses.replace(case, arguments=absent)], tmp_path)
    assert list(tmp_path.iterdir()) == []
    recording.record([case], tmp_path)
    file = json.loads((tmp_path / "power.json").read_text())
    (entry,) = file["cases"]
    outcome = {name: decode(value) for name, value in (entry["expected"] | entry["shown"]).items()}
    np.testing.assert_equal(outcome, case.in_r())
    np.testing.assert_equal(decode(entry["arguments"]["delta"]), case.build()["delta"])
    assert file["R"] == session.r_version()
    assert list(file["sha256"]) == ["smacofPO.R"]


@pytest.mark.parametrize("paper", listings.FILES)
def test_the_fixtures_come_from_these_listings(paper, live_r):
    recorded, found = testing.cases(paper)[0].origin["sha256"], recording.origin(paper)["sha256"]
    if recorded != found and os.environ.get("SMACOFPY_R_SOURCES"):
        pytest.skip("SMACOFPY_R_SOURCES names another copy than the one that was recorded")
    assert recorded == found, "run python -m rref record"


def test_a_copy_loads_whatever_else_its_files_do(live_r, tmp_path, monkeypatch):
    (original,) = listings.paths("regions")
    (tmp_path / "regions").mkdir()
    copy = shutil.copyfile(original, tmp_path / "regions" / original.name)
    with copy.open("a") as file:
        file.write(
            '\nrequire("absent")\ndyn.load("absent.so")\nsource("absent.R")\nstop("ran")\n'
            'jacobi = function(a) .C("absent")\nanswer <- function() 42\nn <- stop("ran")\n'
        )
    monkeypatch.setenv("SMACOFPY_R_SOURCES", str(tmp_path))
    name = "regions.smacofEllipseRC:ekman"
    assert failures_of(name, lambda recorded: BY_NAME[name].in_r()) == []
    assert rref.call("regions", "answer") == 42


def test_each_paper_has_its_own_environment(live_r):
    delta = 2 - 2 * np.eye(3)
    assert rref.call("anarchic", "torgerson", delta, p=1).shape == (3, 1)
    assert list(rref.call("inverse", "torgerson", delta)) == ["values", "vectors"]
    with pytest.raises(session.RError, match="torgerson"):
        rref.call("power", "torgerson", delta)


def test_missing_listings_are_named(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SMACOFPY_R_SOURCES", str(tmp_path))
    assert command.main(["record", "power"]) == 2
    assert "lacks smacofPO.R: set SMACOFPY_R_SOURCES" in capsys.readouterr().err


def test_missing_rpy2_is_explained(monkeypatch):
    monkeypatch.setitem(sys.modules, "rpy2", None)
    monkeypatch.setattr(session, "_start", session._start.__wrapped__)
    with pytest.raises(rref.RUnavailable, match="rpy2 cannot start R"):
        session.r_version()


def test_the_wheel_holds_the_package_alone():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert project["tool"]["hatch"]["build"]["targets"]["wheel"] == {"packages": ["smacofpy"]}


def test_the_docs_list_every_patch_and_function():
    harness = (ROOT / "docs/development/harness.md").read_text(encoding="utf-8")
    for patch in {case.patch for case in BY_NAME.values()} - {None}:
        assert f"| `{patch}` |" in harness
    compatibility = (ROOT / "docs" / "r-compatibility.md").read_text(encoding="utf-8")
    for case in BY_NAME.values():
        assert f"`{case.function}(" in compatibility
