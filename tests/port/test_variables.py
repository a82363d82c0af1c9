"""The port is line by line: it has the listings' variables, their values and their order."""

import functools
import inspect
import runpy
from dataclasses import replace

import pytest

from rref.cases import CASES
from rref.departures import DEPARTURES, Departure
from rref.variables import faults, observe, stale
from smacofpy import port
from smacofpy.testing.embedded_r import listings, session
from tests.port.support import each, skipping_what_is_absent

pytestmark = pytest.mark.slow

# The paper calls these without printing them.
UNPRINTED = {"smacofNODIFF", *port.regions.__all__} - {"smacofEllipseRC"}

# Left out: calls whose insides rounding or random draws decide, and those on CRAN's data.
WATCHED = {
    case.name: case
    for case in CASES
    if case.function not in UNPRINTED
    and case.view is None
    and case.tolerance in ("default", "differences")
    and not case.label.startswith(("helm", "perception"))
    # An eigenvalue lies so near the null space that rounding moves ax and ay by up to 1e-9.
    and case.name != "inverse.twoPoints:random"
}


def look_inside(case):
    arguments = case.build()
    function = getattr(getattr(port, case.paper), case.function)
    if "itmax" in inspect.signature(function).parameters:
        # Every variable has been set again by the third iteration.
        arguments["itmax"] = min(arguments.get("itmax", 3), 3)
    with skipping_what_is_absent():
        return observe(case.paper, case.function, arguments)


@functools.cache
def observed(name):
    return look_inside(WATCHED[name])


@each(WATCHED.values())
def test_the_variables_at_return_are_those_of_r(case):
    assert faults(observed(case.name), DEPARTURES) == []


@pytest.mark.parametrize("paper", listings.FILES)
def test_every_printed_function_is_watched(paper, live_r):
    watched = {case.function for case in WATCHED.values() if case.paper == paper}
    assert watched == set(session.load(paper).defined)


def test_no_departure_is_stale():
    assert stale([observed(name) for name in WATCHED], DEPARTURES) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("smid", "middle", "smid differs: it is missing here"),
        ("smid", "middle", "middle differs: R gives no such field"),
        ("smid = total(", "smid = 1e-6 + total(", "smid differs by"),
        ("        dold = dnew\n", "", "dold differs by"),
        ("        dold = dnew\n", "", "which sets dold, is missing"),
        ("dold = dnew\n        eold = enew", "eold = enew\n        dold = dnew", "out of order"),
    ],
)
def test_a_rewrite_that_keeps_the_result_is_caught(old, new, fault, monkeypatch, tmp_path):
    source = inspect.getsource(port.anarchic.bsmacof)
    assert old in source
    file = tmp_path / "rewritten.py"
    file.write_text(source.replace(old, new), encoding="utf-8")
    rewritten = runpy.run_path(str(file), vars(port.anarchic))["bsmacof"]
    monkeypatch.setattr(port.anarchic, "bsmacof", rewritten)
    found = faults(look_inside(WATCHED["anarchic.bsmacof:random-p2"]), DEPARTURES)
    assert any(fault in text for text in found), found


def test_an_inner_function_is_compared_too():
    name = "anarchic.torgerson/doubleCenter"
    ours, theirs = observed("anarchic.torgerson:asymmetric")[name]
    swapped = replace(ours, variables={**ours.variables, "xc": ours.variables["xr"]})
    (fault,) = faults({name: (swapped, theirs)}, DEPARTURES)
    assert fault.startswith(f"{name}: xc differs")


@pytest.mark.parametrize(
    ("function", "variable", "kind"),
    [
        ("anarchic.bsmacof", "smid", "R only"),
        ("anarchic.bsmacof", "smid", "port only"),
        ("anarchic.bsmacof", "smid", "merged"),
        ("anarchic.bsmacof", "smid", "converted"),
        ("anarchic.bsmacof", "gone", "undetermined"),
        ("anarchic.gone", "smid", "R only"),
    ],
)
def test_a_needless_departure_is_stale(function, variable, kind):
    needless = [Departure(function, variable, kind, "No reason.", lambda value: value)]
    assert stale([observed("anarchic.bsmacof:random-p2")], needless) == needless
