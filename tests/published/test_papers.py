import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from smacofpy.cli.reproduce import PaperName
from smacofpy.published.outcomes import Verdict, read_printed, recompute
from smacofpy.published.papers.individual import start
from smacofpy.published.report import draw
from tests.datasets.support import cran_or_skip

paper = cache(recompute)
EXAMPLES = [
    pytest.param(name, index, id=f"{name}-{key}")
    for name in map(str, PaperName)
    for index, key in enumerate(read_printed(name)["examples"])
]


def example_or_skip(name, index):
    example = paper(name).examples[index]
    if example.checks[0].verdict is Verdict.NEEDS_DATA:
        pytest.skip("needs CRAN's helm and perception: set SMACOFPY_DATA")
    return example


@pytest.mark.parametrize(("name", "index"), EXAMPLES)
def test_no_unexpected_difference(name, index):
    checks = example_or_skip(name, index).checks
    assert [check for check in checks if check.verdict is Verdict.UNEXPECTED] == []


def test_the_differences_that_no_machine_escapes():
    found = {
        (example.title, check.quantity)
        for name in ("regions", "inverse", "anarchic", "power")
        for example in paper(name).examples
        for check in example.checks
        if check.verdict is Verdict.KNOWN
        and not ("depends on the processor" in check.note or "linear algebra" in check.note)
    }
    assert found == {
        ("Square", "U[3,3]"),
        ("Square", "local minimum to"),
        ("Line and pentagon", "Euclidean to"),
        ("Line and pentagon", "pentagon a minimum from"),
        ("De Gruijter, nested", "stress"),
        ("De Gruijter, r = 0", "derivative"),
        ("De Gruijter, r = 0", "derivative, raw"),
        ("De Gruijter, r = 0", "derivative, delta / max"),
        ("De Gruijter, r = 0", "smallest distance"),
        ("Wish, r = 0", "derivative"),
        ("Wish, r = 0", "smallest distance"),
        ("Morse, r = 0", "derivative"),
    }


def test_helm_never_counts_as_a_plain_match():
    cran_or_skip()
    examples = [example for example in paper("individual").examples if "Helm" in example.title]
    assert {c.verdict for example in examples for c in example.checks} == {Verdict.INFERRED}


@pytest.mark.parametrize("name", list(map(str, PaperName)))
def test_annotations_refer_to_printed_quantities_and_notes(name):
    printed = read_printed(name)
    used = set()
    for record in printed["examples"].values():
        known, inferred = record.get("known", {}), record.get("inferred", {})
        assert known.keys() | inferred.keys() <= record["printed"].keys()
        used |= {record.get("inference"), *inferred.values()}
        used |= {difference["reason"] for difference in known.values()}
    assert set(filter(None, used)) == set(printed.get("notes", {}))


@pytest.mark.parametrize("model", ["idioscal", "indscal"])
@pytest.mark.parametrize("name", ["perception", "helm"])
def test_computed_starts_are_those_of_cran_with_the_papers_signs(name, model):
    cran_or_skip()
    file = Path(__file__).parents[2] / "fixtures" / "cran" / "paper-starts.json"
    recorded = json.loads(file.read_text())[name][model]
    b, x = start(name, model)
    np.testing.assert_allclose(x, recorded["x"], rtol=0, atol=1e-11)
    np.testing.assert_allclose(b, recorded["b"], rtol=0, atol=1e-11)


@pytest.mark.parametrize(
    ("name", "count"), [("individual", 5), ("regions", 3), ("anarchic", 11), ("power", 17)]
)
def test_figures_draw_finite_data_on_labelled_axes(name, count):
    if name in ("individual", "anarchic"):
        cran_or_skip()
    figures = [figure for example in paper(name).examples for figure in example.figures]
    assert len(figures) == count
    # The power paper repeats two kinds of plot, one of which takes 41 fits.
    for caption, drawing in figures[:2] if name == "power" else figures:
        (ax,) = draw(drawing).axes
        assert ax.get_ylabel(), caption
        assert np.isfinite(ax.dataLim.extents).all(), caption
        assert min(ax.dataLim.size) > 0, caption
