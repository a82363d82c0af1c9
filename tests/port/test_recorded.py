"""The port against what R returned. These need no R."""

import math

import numpy as np
import pytest

from rref.cases import CASES
from smacofpy import port, testing
from smacofpy.testing.comparison import TOLERANCES
from smacofpy.testing.embedded_r import listings
from tests.port.support import (
    BY_NAME,
    RECORDED,
    against_the_recording,
    each,
    skipping_what_is_absent,
)

each_paper = pytest.mark.parametrize("paper", listings.FILES)


@each(RECORDED.values())
def test_the_port_gives_what_r_gave(case):
    assert against_the_recording(case).failures == []


def test_every_recipe_is_recorded_once():
    assert sorted(case.name for case in testing.cases("port")) == sorted(BY_NAME)
    assert len(BY_NAME) == len(CASES)


@each(CASES)
def test_the_recording_is_that_of_todays_recipe(case):
    recorded = RECORDED[case.name]
    with skipping_what_is_absent():
        built = case.build()
    arguments = recorded.arguments
    assert list(arguments) == list(built)
    assert recorded.patch == case.patch
    assert recorded._own_rules.tolerance == TOLERANCES[case.tolerance]
    for name, value in built.items():
        parts = (value, arguments[name]) if isinstance(value, list | tuple) else None
        for ours, theirs in zip(*(parts or ([value], [arguments[name]])), strict=True):
            # Some inputs are computed, and then rounded to 8 decimals.
            assert np.array_equal(ours, theirs) or np.allclose(ours, theirs, rtol=0, atol=2e-8)


@each_paper
def test_the_recordings_name_their_origin(paper):
    origin = testing.cases(paper)[0].origin
    assert origin["R"].startswith("R version")
    assert list(origin["sha256"]) == [f"{name}.R" for name in listings.FILES[paper]]


@each_paper
def test_every_function_has_a_case_that_needs_no_cran_data(paper):
    free = {case.function for case in testing.cases(paper) if not objects_of(case)}
    assert free == set(getattr(port, paper).__all__)


def objects_of(case):
    return {"helm": 10, "perception": 16}.get(case.label.split("-")[0])


def values_of(case):
    """How many dissimilarities the case's data set gives it."""
    objects = {"kinshipdelta": 15, "morse": 36, "rectangles": 16, "FaceExp": 13}
    objects |= {"trading": 20, "Plato7": 7}
    cells = {"breakfast": 42 * 15, "partypref": 5 * 4, "PVQ40agg": 151 * 10}
    name = (case.data or "").removeprefix("smacof::")
    return cells.get(name) or math.comb(objects_of(case) or objects.get(name, 0), 2)


def numbers_in(value):
    if isinstance(value, dict | list):
        members = value.values() if isinstance(value, dict) else value
        return {number for member in members for number in numbers_in(member)}
    return {round(value, 12)} if isinstance(value, float) else set()


@each([case for case in testing.cases() if objects_of(case) or case.data])
def test_no_recording_holds_a_value_for_each_pair_of_cran_data(case):
    assert values_of(case), "name the size of this data set in values_of"
    assert case.data or "delta" not in case._arguments
    # An outline is five numbers, however many points draw it. The others are p x p a subject.
    few_a_subject = {"lines", "b", "cweights"} | {"h" * (case.function == "smacofEllipsesTDiag")}
    for name, value in [*case._arguments.items(), *case._expected.items(), *case._shown.items()]:
        if name not in few_a_subject:
            assert len(numbers_in(value)) < values_of(case), name


@each([case for case in CASES if case.tolerance == "late stop"])
def test_a_late_stop_has_a_twin_at_the_default_tolerance(case):
    assert BY_NAME[f"{case.name}-fixed"].tolerance == "default"
