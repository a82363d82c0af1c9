"""The port against what R returned. These need no R."""

import math

import numpy as np
import pytest

from rref import fixtures, listings
from rref.cases import CASES
from rref.compare import compare
from smacofpy import port
from tests.port.support import BY_NAME, each, skipping_what_is_absent

each_paper = pytest.mark.parametrize("paper", listings.FILES)


@each(CASES)
def test_the_port_gives_what_r_gave(case):
    with skipping_what_is_absent():
        ours = case.recordable(case.in_python())
    assert compare(case, ours, fixtures.recorded(case)).failures == []


def test_case_names_are_unique():
    assert len(BY_NAME) == len(CASES)


@each_paper
def test_the_fixtures_hold_every_case_and_its_origin(paper):
    file = fixtures.read(paper)
    assert list(file["cases"]) == [case.name for case in CASES if case.paper == paper]
    assert file["r_version"].startswith("R version")
    assert list(file["sha256"]) == [f"{name}.R" for name in listings.FILES[paper]]


@each_paper
def test_every_function_has_a_case_that_needs_no_cran_data(paper):
    free = {case.function for case in CASES if case.paper == paper and not objects_of(case)}
    assert free == set(getattr(port, paper).__all__)


def objects_of(case):
    return {"helm": 10, "perception": 16}.get(case.label.split("-")[0])


@each([case for case in CASES if objects_of(case)])
def test_no_fixture_holds_a_value_for_each_pair_of_cran_data(case):
    # An outline is five numbers, however many points draw it, and b is p x p for each subject.
    outcome = fixtures.recorded(case)
    sizes = [np.size(value) for name, value in outcome.items() if name not in ("lines", "b")]
    assert max(sizes) < math.comb(objects_of(case), 2)


@each([case for case in CASES if case.tolerance == "late stop"])
def test_a_late_stop_has_a_twin_at_the_default_tolerance(case):
    assert BY_NAME[f"{case.name}-fixed"].tolerance == "default"
