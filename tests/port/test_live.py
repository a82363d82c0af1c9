"""The port against the author's R code, running now."""

import inspect
import re

import numpy as np
import pytest

import rref
from rref import variables
from rref.cases import CASES
from rref.cases.inputs import Random
from smacofpy import port, testing
from smacofpy.port import inverse
from smacofpy.testing import paper_calls
from smacofpy.testing.case import with_norms
from smacofpy.testing.comparison import compare_fields
from smacofpy.testing.embedded_r import listings, session
from tests.port.support import RECORDED, against_the_recording, each, skipping_what_is_absent

pytestmark = pytest.mark.slow

each_paper = pytest.mark.parametrize("paper", listings.FILES)

# R takes most of a minute over the long runs. Each has a twin that is cut off after 100 iterations,
# and test_recorded.py holds the port to R's recorded end. `smacofpy check --live` runs them all.
LONG_RUNS = {case.name for case in CASES if case.tolerance == "late stop"}


@each([case for case in RECORDED.values() if case.name not in LONG_RUNS])
def test_the_port_gives_what_r_gives(case):
    recorded = case.expected | case.shown
    with skipping_what_is_absent():
        theirs = paper_calls.in_r(case.group, case.function, case.arguments)
    # Where the recording keeps only norms, the whole answers can be compared only here.
    withheld = recorded.keys() != theirs.keys()
    ours = (case._check(live=True) if withheld else against_the_recording(case)).ours
    assert compare_fields("", ours, theirs, case._own_rules).failures == []
    assert (
        compare_fields("", recorded, with_norms(theirs, recorded), case._own_rules).failures == []
    )


@each([case for case in CASES if case.patch])
def test_r_stops_or_gives_nan_without_the_patch(case, live_r):
    if case.patch == "negative-start":
        assert np.isnan(case.in_r(without=(case.patch,))["x"]).any()
    else:
        with pytest.raises(session.RError):
            case.in_r(without=(case.patch,))


@each_paper
def test_every_patch_applies_and_has_a_case_that_needs_it(paper, live_r):
    assert session.load(paper).unapplied_patches == []
    needed = {case.patch for case in CASES if case.paper == paper} - {None}
    patches = session.bridge()["patches"]
    of_paper = dict(zip(patches.names, patches, strict=True))[paper]
    assert {patch[0][0] for patch in of_paper} == needed


@each_paper
def test_every_function_is_ported_with_its_arguments_in_order(paper, live_r):
    listing = session.load(paper)
    assert listing.defined
    for name in listing.defined:
        parameters = inspect.signature(getattr(getattr(port, paper), name)).parameters
        formals = variables.formals(paper, name)
        assert [key.removesuffix("_") for key in parameters][: len(formals)] == list(formals)
        for ours, text in zip(parameters.values(), formals.values(), strict=False):
            if text in ("TRUE", "FALSE"):
                assert ours.default is (text == "TRUE")
            elif re.fullmatch(r"[\d.e-]+", text):
                assert ours.default == float(text)
        extra = list(parameters.values())[len(formals) :]
        assert all(each.kind is inspect.Parameter.KEYWORD_ONLY for each in extra)


@pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")
@pytest.mark.parametrize("affine", [True, False])
@pytest.mark.parametrize(
    "x", [inverse.circular(6), Random(1, 6).points(1)], ids=["hexagon", "line"]
)
def test_inverse_plus_splits_rounded_vertices_as_cddlib_does(x, affine, live_r):
    assert testing.compare("inversePlus", inverse.inverseMDS(x), affine).failures == []


@pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")
@pytest.mark.parametrize("seed", range(30))
def test_inverse_plus_agrees_with_cddlib_on_degenerate_polyhedra(seed, live_r):
    state = np.random.RandomState(seed)
    base = state.randint(-1, 3, (state.randint(2, 9), state.randint(2, 6))).astype(float)
    affine = bool(seed % 2)
    ours = inverse.inversePlus(base, affine).vrep
    theirs = rref.call("inverse", "inversePlus", base, affine)["vrep"]

    def images(vrep):
        # Generators are determined only up to a scale and a move along the lines.
        found = vrep[:, 2:] @ base.T
        scale = np.where(vrep[:, 1], 1, np.maximum(np.abs(found).max(axis=1, initial=0), 1e-3))
        return sorted(np.column_stack([vrep[:, :2], found / scale[:, None]]).round(8).tolist())

    assert images(ours) == images(theirs)
