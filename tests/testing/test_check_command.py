"""``smacofpy check``, and a user's own data through both sides."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import smacofpy
from rref.cases.inputs import Random
from smacofpy import SmacofError, Table, testing
from smacofpy.port import anarchic, inverse, power
from tests.datasets.support import command

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")

RANDOM = Random(7, 6)
DELTA, OTHER, W, X = RANDOM.delta(), RANDOM.delta(), RANDOM.weights(), RANDOM.points(2)
LABELS = list("abcdef")
SUBJECTS = Table({"one": pd.DataFrame(DELTA), "two": pd.DataFrame(OTHER)})


@pytest.fixture
def check(capsys):
    return lambda *args: command(capsys, "check", *args)


@pytest.fixture
def csv(tmp_path):
    def write(values, name="table.csv", order=LABELS):
        pd.DataFrame(values, LABELS, LABELS).loc[order, order].to_csv(tmp_path / name)
        return tmp_path / name

    return write


@pytest.mark.slow
def test_agreement_is_status_0_and_needs_no_r():
    script = (
        "import sys; sys.modules['rpy2'] = sys.modules['rref'] = None; "
        "from smacofpy.cli import main; "
        "main(['check', '--only', 'amat', '--only', 'models.mds:wish-type=ratio'])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.endswith("3 agree, 0 differ\n")


def test_a_wrong_port_is_status_1(check, monkeypatch):
    monkeypatch.setattr(inverse, "nonDiag", lambda n: np.ones((n, n)))
    status, out, _ = check("--only", "nonDiag", "--only", "aijn")
    assert status == 1
    assert "DIFFERS inverse.nonDiag:four: value differs by 1, more than 1e-10" in out
    assert out.endswith("2 agree, 1 differ\n")


def test_a_wrong_model_and_one_that_raises_are_status_1(check, monkeypatch):
    right, name = smacofpy.mds, "models.mds:wish-type=ratio"
    monkeypatch.setattr(smacofpy, "mds", lambda **arguments: right(**arguments, eps=1e-5))
    status, out, _ = check("--only", name, "--json")
    (result,) = json.loads(out)["results"]
    assert (status, result["status"]) == (1, "differs")
    assert result["fields"]["niter"]["size"] > result["fields"]["niter"]["limit"]
    monkeypatch.setattr(smacofpy, "mds", lambda **arguments: 1 / 0)
    status, out, _ = check("--only", name)
    assert status == 1
    assert "ZeroDivisionError" in out


def test_absent_data_are_counted_and_fail_only_if_strict_or_alone(check, without_cran_data):
    status, out, _ = check("--only", "smacofDerivativesX")
    assert status == 0
    assert "smacofpy data fetch" in out
    assert out.endswith("0 differ, 2 skipped\n")
    assert check("--only", "smacofDerivativesX", "--strict")[0] == 2
    assert check("--only", "anarchic.ismacof:helm")[0] == 2


def test_damaged_data_are_no_difference(check, without_cran_data, tmp_path, monkeypatch):
    (tmp_path / "helm.rda").write_text("not R's")
    monkeypatch.setenv("SMACOFPY_DATA", str(tmp_path))
    status, out, _ = check("--only", "smacofDerivativesX")
    assert status == 2
    assert "NOT RUN individual.smacofDerivativesX:helm: cannot load 'helm'" in out


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--only", "asmacoff"], "did you mean 'asmacof'"),
        (["--live", "--only", "mds"], "mds has no listing"),
        (["table.csv"], "add --live"),
        (["--live", "absent.csv"], "absent.csv"),
        (["--set", "p=3"], "name a FILE"),
        (["--live", "table.csv", "--set", "p"], "write NAME=VALUE"),
        (["--live", "table.csv", "--set", "p=three"], "neither JSON nor a file"),
        (["--live", "table.csv", "--set", "ndim=3"], "no argument 'ndim'"),
        (["--live", "table.csv", "--read", "rows=3"], "no option 'rows'"),
        (["--live", "table.csv", "--only", "anarchic"], "is not a function"),
        (["--export", "table.csv"], "cannot make the folder"),
        (["--export", "out", "--live"], "goes only with --only"),
    ],
)
def test_what_cannot_run_is_status_2(check, csv, monkeypatch, args, message):
    monkeypatch.chdir(csv(DELTA).parent)
    status, _, err = check(*args)
    assert status == 2
    assert message in err


def test_export(check, tmp_path):
    assert check("--export", tmp_path, "--only", "power")[:2] == (
        0,
        f"Wrote 1 file to {tmp_path}\n",
    )
    assert [file.name for file in tmp_path.iterdir()] == ["power.smacofPO.json"]


def test_live_without_listings_is_status_2(check, tmp_path, monkeypatch):
    monkeypatch.setenv("SMACOFPY_R_SOURCES", str(tmp_path))
    status, out, err = check("--live", "--only", "power")
    assert status == 2
    assert "lacks smacofPO.R" in out or "rpy2 cannot start R" in err
    with pytest.raises(testing.RUnavailable):
        testing.compare("unit", 1, 2)


def test_live_reports_agreement_and_then_a_wrong_port(live_r, check, monkeypatch):
    assert check("--live", "--only", "power.smacofPO:random")[0] == 0
    monkeypatch.setattr(power, "optimize", lambda f, lower, upper: 1.0)
    status, out, _ = check("--live", "--only", "power.smacofPO:random")
    assert status == 1
    assert "DIFFERS power.smacofPO:random: r differs by" in out


@pytest.mark.parametrize(("delta", "count"), [(DELTA / 4, 5), (RANDOM.delta(False), 4)])
def test_a_table_goes_through_the_fits_that_suit_it(live_r, check, csv, delta, count):
    status, out, _ = check("--live", csv(delta), "--set", "itmax=5")
    assert (status, out.count("agrees with R")) == (0, count)
    assert "\n  stress " in out


def test_subjects_go_through_the_fits_for_subjects(live_r, check, tmp_path):
    np.save(tmp_path / "subjects.npy", [DELTA, OTHER])
    status, out, _ = check("--live", tmp_path / "subjects.npy", "--set", "itmax=5", "--set", "p=3")
    assert (status, out.count("agrees with R")) == (0, 4)


def test_settings_reach_the_function_in_the_tables_order(live_r, check, csv, monkeypatch):
    right, calls = anarchic.asmacof, []

    def wrong(delta, f, w=None, p=2):
        calls.append((f, np.asarray(w), p))
        return dict(right(delta, f, w, p)) | {"stress": 7.0}

    monkeypatch.setattr(anarchic, "asmacof", wrong)
    settings = ["--set", "p=3", "--set", "f=0.1", "--set", f"w={csv(W, 'w.csv', LABELS[::-1])}"]
    status, out, _ = check("--live", csv(DELTA), "--only", "asmacof", *settings)
    np.testing.assert_equal(calls, [(0.1, W, 3)])
    assert status == 1
    assert [line.split()[0] for line in out.splitlines() if "DIFFERS:" in line] == ["stress"]


def test_data_that_the_port_refuses_are_status_2(live_r, check, csv):
    status, out, _ = check("--live", csv(-DELTA), "--only", "bsmacof")
    assert status == 2
    assert "NOT RUN anarchic.bsmacof: delta" in out


@pytest.mark.parametrize(
    ("name", "args", "options"),
    [
        ("asmacof", [DELTA.tolist(), 0.2, None, 3], {"itmax": 5, "verbose": True}),
        ("bsmacof", [pd.DataFrame(DELTA, LABELS, LABELS)], {"itmax": 5, "xold": X}),
        ("ismacof", [SUBJECTS], {"itmax": 5, "lambda_": [[1, 2], [2, 1]]}),
        ("smacofINDSCAL", [np.array([W, W]), SUBJECTS, [np.eye(2)] * 2, X, 5], {}),
        ("smacofEllipseRC", [1, 2, W, DELTA, 2, 0.1], {}),
        ("smacofPO", [DELTA / 4, (0.5, 2)], {"itmax": 5}),
        ("inverseMDS", [X], {}),
        ("inverseMDS", [[1, 2, 4, 8]], {"draws": np.cos(np.arange(8) ** 2)}),
        ("twoPoints", [X, X[:, 0] ** 2], {}),
        ("inverse.torgerson", [inverse.Euclid(X)], {}),
        ("second_partials_numerical", [X, DELTA], {}),
        ("anarchic.direct_sum", [[[[1]], [[2, 3]]]], {}),
        ("mprint", [pd.DataFrame(X, LABELS, ["u", "v"])], {"f": "+"}),
    ],
)
def test_compare_takes_what_the_port_takes(live_r, name, args, options):
    comparison = testing.compare(name, *args, **options)
    assert comparison.fields
    assert comparison.failures == []


def test_compare_refuses_what_it_cannot_run():
    with pytest.raises(SmacofError, match="'mds' has no listing"):
        testing.compare("mds", DELTA)
    with pytest.raises(SmacofError, match=r"missing a required argument: 'f'.*takes delta, f, w"):
        testing.compare("asmacof", DELTA)
