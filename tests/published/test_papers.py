import json
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from smacofpy import datasets, nested_mds
from smacofpy.cli.reproduce import FIVE_PAPERS
from smacofpy.port import inverse as inverse_port
from smacofpy.port.anarchic import asmacof
from smacofpy.published.outcomes import Verdict, read_printed
from smacofpy.published.papers import inverse, power
from smacofpy.published.papers.individual import start
from tests.datasets.support import cran_or_skip
from tests.published.support import recomputed as paper

EXAMPLES = [
    pytest.param(name, index, id=f"{name}-{key}")
    for name in FIVE_PAPERS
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
        ("De Gruijter, r = 0", "derivative"),
        ("De Gruijter, r = 0", "derivative, raw"),
        ("De Gruijter, r = 0", "derivative, delta / max"),
        ("De Gruijter, r = 0", "smallest distance"),
        ("Wish, r = 0", "derivative"),
        ("Wish, r = 0", "smallest distance"),
        ("Morse, r = 0", "derivative"),
    }


def plain_matches(name):
    return {
        (example.title, check.quantity)
        for example in paper(name).examples
        for check in example.checks
        if check.verdict is Verdict.MATCHES
    }


def test_what_rests_on_an_unprinted_choice_is_no_plain_match():
    cran_or_skip()
    assert {check.verdict for check in paper("individual").checks} == {Verdict.INFERRED}
    assert {quantity for _, quantity in plain_matches("regions")} == {
        "stress",
        "stress + eps",
        "data",
    }
    titles = {title for title, _ in plain_matches("power")}
    assert {"Ekman", "Wish, raw", "Morse, r = 1"} <= titles
    assert [t for t in titles if t == "Morse" or t.endswith(("range", "max"))] == []


def test_the_last_stress_of_a_trace_is_counted_once():
    for example in paper("individual").examples:
        iterations, _, trace = example.checks[:3]
        columns = 2 if "NODIFF" in example.title else 3
        assert len(trace.numbers) == columns * int(iterations.numbers[0].printed) - 1


def test_no_other_few_subjects_give_helms_divisor():
    """113034.44 is the divisor that the printed stresses imply."""
    cran_or_skip()
    squares = {k: np.sum(v.to_numpy() ** 2) for k, v in datasets.load("helm").frames.items()}
    choices = [left_out for size in range(4) for left_out in combinations(squares, size)]
    divisors = {c: sum(v for k, v in squares.items() if k not in c) for c in choices}
    assert [c for c, s in divisors.items() if abs(s - 113034.44) < 0.1] == [("N1", "CD1")]


@pytest.mark.filterwarnings("ignore::smacofpy.ListingWarning")
def test_the_exact_ends_are_those_in_the_note_on_the_grid():
    note = read_printed("inverse")["notes"]["grid"]
    assert all(f"{end:.6f}" in note for end in inverse.line_and_pentagon().values["exact ends"])


def test_the_squares_bound_of_0_follows_from_taking_the_hessian_as_linear():
    x = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]])
    d, at_one = (inverse_port.fill_symmetric(column) for column in inverse_port.inverseMDS(x).T)
    at_d, at_zero, at_delta = (
        inverse_port.second_partials_stress(x, m) for m in (d, 0 * d, at_one)
    )
    # The Hessian is affine in delta, so that of the signed d * kk' follows from three others.
    of_product = at_zero + at_d - at_delta
    least = [np.linalg.eigvalsh(at_d - alpha * of_product)[0] for alpha in (-1e-3, 1e-3)]
    assert least[0] > -1e-11
    assert least[1] < -1e-4


def test_de_gruijters_two_derivatives_differ_as_the_papers_do():
    """Each depends on the order of the points. Their difference does not."""
    values = power.gruijter_at_zero().values
    difference = values["derivative, raw"] - values["derivative, delta / max"]
    assert difference == pytest.approx(13.11244 - -2.427043, abs=5e-6)


def test_both_versions_of_four_anarchic_runs_are_checked():
    cran_or_skip()
    iterations = {
        example.title: check.numbers[0].computed
        for example in paper("anarchic").examples
        for check in example.checks
        if check.quantity == "iterations"
    }
    later = [title for title in iterations if title.endswith(", later version")]
    pairs = [
        (iterations[title.removesuffix(", later version")], iterations[title]) for title in later
    ]
    np.testing.assert_allclose(pairs, [(175, 324), (143, 130), (1816, 1922), (494, 486)], atol=1)


def test_the_nested_stress_needs_the_division_that_its_note_names():
    (check,) = paper("anarchic").examples[1].checks
    assert (check.numbers[0].shown, check.verdict) == ("232.3973565646", Verdict.INFERRED)
    delta = datasets.load("gruijter").to_numpy()
    first = asmacof(delta, 0, p=1)
    undivided = asmacof(delta, np.abs(first.x - first.x.T), p=1)
    assert f"{undivided.stress:.9f}" in check.note


def test_nested_mds_has_the_papers_first_dimension_and_a_better_second():
    delta = datasets.load("gruijter").to_numpy()
    fit, first = nested_mds(delta), asmacof(delta, 0, p=1).x[:, 0]
    ours = fit.coordinates.to_numpy()[:, 0]
    np.testing.assert_allclose(ours * np.sign(ours @ first), first, atol=1e-9)
    assert 2 * fit.raw_stress == pytest.approx(202.532, abs=5e-4)


@pytest.mark.parametrize("name", FIVE_PAPERS)
def test_annotations_refer_to_printed_quantities_and_notes(name):
    printed = read_printed(name)
    used = set()
    for record in printed["examples"].values():
        known, inferred = record.get("known", {}), record.get("inferred", {})
        assert known.keys() | inferred.keys() <= record["printed"].keys()
        used |= {record.get("inference"), *inferred.values()}
        used |= {figure.get("inference") for figure in record.get("figures", [])}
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
