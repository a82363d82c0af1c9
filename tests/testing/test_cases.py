"""A user's regression tests: finding cases, holding code to them, and exporting them."""

import json
import subprocess
import sys
import unittest
from collections import namedtuple
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import smacofpy
from smacofpy import SmacofError, SmacofWarning, datasets, testing
from smacofpy.port import anarchic, individual, inverse, regions
from smacofpy.testing.comparison import TOLERANCES
from smacofpy.testing.values import decode, encode
from smacofpy.testing.views import VIEWS

pytestmark = pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")


def case_named(name):
    (case,) = testing.cases(name)
    return case


def test_names_choose_a_family_a_paper_a_function_or_a_case():
    port, models = testing.cases("port"), testing.cases("models")
    assert [case for case in testing.cases() if case.family in ("port", "models")] == port + models
    assert {case.function for case in testing.cases("power")} == {"smacofPO"}
    assert testing.cases("asmacof") == testing.cases("anarchic.asmacof")
    assert case_named("models.mds:ekman-type=ratio").expected["niter"] == 11


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("asmacoff", "did you mean 'asmacof'"),
        ("SMACOFPO", "did you mean 'smacofPO'"),
        ("torgerson", "'anarchic.torgerson' or 'inverse.torgerson'"),
        (anarchic.asmacof, "must be text"),
    ],
)
def test_a_wrong_name_is_refused(name, message):
    with pytest.raises(SmacofError, match=message):
        testing.cases(name)


def test_a_test_cannot_spoil_a_case_for_the_next():
    case = case_named("anarchic.asmacof:ekman")
    case.arguments["delta"][:] = case.expected["x"][:] = 0
    np.testing.assert_array_equal(case.arguments["delta"], datasets.load("ekman"))
    assert case.expected["x"].all()


def own_asmacof(delta, f, w=None, p=2, xold=None, itmax=1000, eps=1e-10, verbose=False):
    """Shares no code with the port, and starts from a dense eigensolver."""
    n = len(delta)
    w = 1 - np.eye(n) if w is None else w
    centre = np.eye(n) - 1 / n
    values, vectors = np.linalg.eigh(-centre @ delta**2 @ centre / 2, "U")
    largest = sorted(np.argsort(-abs(values))[:p], reverse=True)
    x = vectors[:, largest] * np.sqrt(values[largest].clip(0)) if xold is None else xold

    def laplacian(a):
        return np.diag((a + a.T).sum(axis=1)) - a - a.T

    def distances(x):
        return np.sqrt(((x[:, None] - x) ** 2).sum(axis=2) + f**2)

    inverse, losses = (
        np.linalg.pinv(laplacian(w), 1.5e-8),
        [(w * (delta - distances(x)) ** 2).sum()],
    )
    while len(losses) == 1 or (len(losses) <= itmax and losses[-2] - losses[-1] >= eps):
        e = distances(x)
        x = inverse @ laplacian(w * delta / np.where(e > 0, e, np.inf)) @ x
        losses.append((w * (delta - distances(x)) ** 2).sum())
    return {"x": x, "stress": losses[-1], "itel": len(losses) - 1, "losses": losses}


def test_an_independent_implementation_passes():
    testing.assert_matches_r("asmacof", own_asmacof)


def test_a_failure_names_the_case_the_field_the_size_and_the_place():
    def wrong(**arguments):
        fit = own_asmacof(**arguments)
        fit["x"][2, 1] += 3e-5
        return fit

    name = "anarchic.asmacof:ekman"
    with pytest.raises(
        AssertionError, match=rf"{name}\n  x differs by 3e-05, .* at \[2, 1\] it is"
    ):
        testing.assert_matches_r(name, wrong)
    testing.assert_matches_r(name, wrong, tolerance=1e-4)
    testing.assert_matches_r(name, wrong, fields=["stress", "itel"])


@pytest.mark.parametrize(
    ("name", "flipped", "half_flipped"),
    [
        ("anarchic.ssmacof:random-p2", lambda r, s: {"x": r["x"] * s, "z": r["z"] * s}, "z"),
        (
            "individual.smacofIDIOSCAL:random-p2",
            lambda r, s: {"x": r["x"] * s, "b": r["b"] * np.outer(s, s)},
            "b",
        ),
        (
            "models.smacofIndDiff:simulated-type=ratio-constraint=idioscal",
            lambda r, s: {"gspace": r["gspace"] * s, "cweights": r["cweights"] * np.outer(s, s)},
            "cweights",
        ),
        (
            "regions.smacofEllipseRC:random-p2",
            lambda r, s: {"x": r["x"] * s, "hessian": r["hessian"] * np.outer(*[s.repeat(7)] * 2)},
            "hessian",
        ),
        ("regions.smacofRCU:random-p2", lambda r, s: {"x": r["x"] * s.repeat(7)}, None),
    ],
)
def test_signs_are_allowed_for_jointly(name, flipped, half_flipped):
    case = case_named(name)
    changes = flipped(case.expected, np.array([1, -1]))
    assert case.compare(case.expected | changes).failures == []
    if half_flipped:
        del changes[half_flipped]
        (failure,) = case.compare(case.expected | changes).failures
        assert failure.startswith(f"{half_flipped} differs by")


@pytest.mark.parametrize("case", testing.cases())
def test_every_case_accepts_rs_answer_and_sees_a_change_in_each_field(case):
    expected = {k: v for k, v in case.expected.items() if not k.startswith("norm of")}
    fields = list(expected)
    assert case.compare(expected, fields=fields).failures == []
    for name, value in expected.items():
        if np.size(value) and not (case.function == "inverseMDS" and value.shape[1] > len(value)):
            if isinstance(value, str):
                changed = f" {value}"
            else:
                noise = np.cos(np.arange(np.size(value))).reshape(np.shape(value))
                changed = value + noise * (3 + np.abs(value).max())
            assert not case.compare(expected | {name: changed}, fields=fields), name


def test_other_draws_another_order_and_another_way_round_an_ellipse_pass():
    testing.assert_matches_r("inverse.inverseMDS:pentagon", lambda x, draws: inverse.inverseMDS(x))
    with pytest.raises(AssertionError, match="affine hull of value"):
        testing.assert_matches_r(
            "inverse.inverseMDS:pentagon", lambda x, draws: 2 * inverse.inverseMDS(x)
        )
    case = case_named("inverse.inversePlus:pentagon-vertices")
    assert case.compare(case.expected["pr"][:, ::-1], fields="pr")
    case = case_named("individual.smacofEllipsesX:random-p2")
    assert case.compare(case.expected["lines"][:, ::-1])
    assert not case.compare(case.expected["lines"][::-1])


def test_the_port_itself_is_an_implementation():
    testing.assert_matches_r("mprint", anarchic.mprint)
    testing.assert_matches_r("jacobi", regions.jacobi)
    testing.assert_matches_r("repList", inverse.repList)
    testing.assert_matches_r("models.mds:wish-type=interval", smacofpy.smacofSym)
    testing.assert_matches_r("individual.smacofDerivativesX:helm", individual.smacofDerivativesX)


def test_the_forms_of_a_result():
    case = case_named("anarchic.psmacof:random-p2")
    r = case.expected
    spelled = {"lambda_" if name == "lambda" else name: value for name, value in r.items()}
    backwards = namedtuple("Fit", list(spelled)[::-1])(**spelled)
    for result in (spelled, SimpleNamespace(**spelled), backwards, tuple(r.values())):
        assert case.compare(result).failures == []
    assert case.compare(pd.DataFrame(r["x"]), fields="x")
    assert case.compare((r["stress"], r["lambda"].tolist()), fields=["stress", "lambda_"])


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (None, "it is missing here"),
        (np.zeros((2, 7)), "its shape is (2, 7) here, and (7, 2) in R"),
        (np.full((7, 2), np.nan), "it is nan here"),
        (np.full((7, 2), np.inf), "inf here"),
        (np.zeros((7, 2), complex), "complex"),
        ("text", "only one side gives text"),
        ([[1], [1, 2]], "no array of numbers"),
    ],
)
def test_a_field_of_the_wrong_kind_is_named(x, message):
    case = case_named("anarchic.asmacof:random-p2")
    (failure,) = case.compare(case.expected | {"x": x}).failures
    assert failure.startswith("x differs")
    assert message in failure


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fields": ["conf"]}, "choose from x, stress, itel"),
        ({"fields": []}, "choose from"),
        ({"tolerance": np.inf}, "tolerance is inf"),
        ({"name": []}, "nothing would be compared"),
        ({"function": {}}, "pass the function itself"),
    ],
)
def test_an_assertion_that_could_not_fail_is_refused(options, message):
    with pytest.raises(SmacofError, match=message):
        testing.assert_matches_r(**{"name": "asmacof", "function": own_asmacof} | options)


def test_an_error_in_the_users_code_names_the_case():
    with pytest.raises(ZeroDivisionError) as caught:
        testing.assert_matches_r("unit", lambda i, n: i / 0)
    assert caught.value.__notes__ == ["in the case anarchic.unit:second, with i, n"]


def test_absent_data_are_never_passed_over_in_silence(without_cran_data):
    function = individual.smacofDerivativesTKDiag
    with pytest.warns(SmacofWarning, match=r"2 of \d+ cases were left out.*data fetch"):
        testing.assert_matches_r("smacofDerivativesTKDiag", function)
    with pytest.raises(datasets.DataUnavailable) as caught:
        testing.assert_matches_r("individual.smacofDerivativesTKDiag:helm", function)
    assert isinstance(caught.value, unittest.SkipTest)


@pytest.mark.slow
def test_pytest_names_each_case_and_skips_those_without_data(without_cran_data, tmp_path):
    (tmp_path / "test_mine.py").write_text(
        "import pytest\nfrom smacofpy import port, testing\n"
        "@pytest.mark.parametrize('case', testing.cases('smacofDerivativesX'))\n"
        "def test(case): assert case.compare(port.individual.smacofDerivativesX(**case.arguments))"
    )
    command = [sys.executable, "-m", "pytest", "-v", str(tmp_path / "test_mine.py")]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert "test[individual.smacofDerivativesX:helm] SKIPPED" in done.stdout
    assert "test[individual.smacofDerivativesX:random-p2] PASSED" in done.stdout


def test_the_export_is_strict_json_and_names_crans_data(without_cran_data, tmp_path):
    files = testing.export(tmp_path / "new" / "folder")
    documents = [json.loads(file.read_text(), parse_constant=pytest.fail) for file in files]
    exported = {entry["name"]: entry for each in documents for entry in each["cases"]}
    assert exported.keys() == {case.name for case in testing.cases()}
    for case in testing.cases():
        entry = exported[case.name]
        assert ('"dataset"' in json.dumps(entry["arguments"])) == (case.data is not None)
        assert entry["origin"]["R"]
    assert exported["anarchic.ismacof:helm"]["arguments"]["delta"]["dataset"] == "helm"
    entry = exported["models.mds:ekman-type=ratio"]
    assert entry["arguments"]["delta"] == datasets.load("ekman").to_numpy().tolist()
    entry = exported["anarchic.asmacof:random-p2"]
    fit = own_asmacof(**{name: np.array(value) for name, value in entry["arguments"].items()})
    np.testing.assert_allclose(fit["x"], entry["expected"]["x"], rtol=0, atol=1e-10)


@pytest.mark.parametrize(
    "value",
    [np.empty((0, 3)), np.array([[np.nan, 0.1 + 0.2]]), np.eye(2) > 0, [np.eye(2), np.eye(3)], 3],
    ids=["empty", "missing", "boolean", "list", "whole"],
)
def test_values_come_back_from_json_unchanged(value):
    back = decode(json.loads(json.dumps(encode(value), allow_nan=False)))
    np.testing.assert_equal(back, value)
    assert (type(back), getattr(back, "dtype", 0)) == (type(value), getattr(value, "dtype", 0))


def test_the_docs_list_every_tolerance_and_view():
    page = (Path(__file__).parents[2] / "docs/details/agreement.md").read_text("utf-8")
    for name, row in TOLERANCES.items():
        assert f"| {name} | {row.limit:g} | {row.iterations} | {row.reason} |" in page
    assert [name for name in VIEWS if f"| `{name}` |" not in page] == []
