import itertools
import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import smacofpy
from smacofpy.fitting.minima import GlobalSearch

pytestmark = pytest.mark.filterwarnings("default::smacofpy.SmacofWarning")

ALL = "--bootstrap --jackknife --permutation-test --resamples 12 --seed 4 --confidence 0.8"


def test_the_results_are_pythons_in_the_text_the_json_and_the_folder(fit, tables, drawn):
    rows = tables["rows"].join(tables["d"])
    rows.to_csv("wide.csv")
    own, options = smacofpy.mds(rows, metric="euclidean"), {"n_resamples": 12, "random_state": 4}
    regions = smacofpy.bootstrap(own, rows.T, level=0.8, **options)
    stars, test = smacofpy.jackknife(own), smacofpy.permutation_test(own, **options)

    status, out, _ = fit(f"wide.csv --features {ALL} --out out")
    assert status == 0
    report = Path("out/report.html").read_text(encoding="utf-8")
    for line in ["12 resamples of 9 feature columns", *f"{stars}\n{test}".splitlines()]:
        assert line in out
        assert line in report
    assert all(drawn[name].has_data() for name in ("bootstrap", "jackknife", "permutation_test"))
    assert_allclose(pd.read_csv("out/bootstrap.csv").iloc[:, 3:], regions.standard_errors)
    assert_allclose(pd.read_csv("out/jackknife.csv").influence, stars.influence)
    assert_allclose(pd.read_csv("out/permutation_test.csv").stress, test.replicate_stress)

    found = json.loads(fit(f"wide.csv --features {ALL} --json")[1])
    assert_allclose(found["bootstrap"]["covariances"], regions.covariances)
    assert found["bootstrap"]["level"] == 0.8
    assert found["jackknife"]["stability"] == pytest.approx(stars.stability)
    assert found["permutation_test"]["pvalue"] == test.pvalue


@pytest.mark.parametrize(
    ("words", "units"),
    [
        ("d.csv e.csv w.csv --itmax 30", "3 subjects"),
        ("rows.csv --model unfolding --itmax 30", "6 rows"),
        ("rows.csv --features --model pcoa --jobs 1", "3 feature columns"),
    ],
)
@pytest.mark.slow
def test_each_kind_of_data_has_its_own_cases(fit, tables, drawn, words, units):
    tables["d"].pow(0.5).to_csv("w.csv")
    status, out, err = fit(f"{words} {ALL} --out out")
    assert (status, f"resamples of {units}" in out) == (0, True), err
    assert pd.read_csv("out/jackknife.csv").influence.count() == 6


@pytest.mark.parametrize("searches", [0, 1], ids=["in the fit", "in a refit"])
def test_ctrl_c_keeps_the_fits_best_map_but_never_cuts_a_refit_short(fit, monkeypatch, searches):
    rounds, count = GlobalSearch.rounds, itertools.count()

    def stopped(self, *arguments):
        number = next(count)
        yield from rounds(self, *arguments)
        if number == searches:
            raise KeyboardInterrupt

    monkeypatch.setattr(GlobalSearch, "rounds", stopped)
    status, out, err = fit("d.csv --best --permutation-test --resamples 3")
    assert (status, "permutation_test:" in out, next(count)) == (130, False, searches + 1)
    assert ("stress" in out, "--permutation-test did not run" in err) == (not searches,) * 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("d.csv --bootstrap", "one table of dissimilarities has none"),
        ("d.csv --bootstrap 500", "give --bootstrap --resamples 500"),
        ("d.csv --jackknife --resamples 5", "without --bootstrap or --permutation-test"),
        ("d.csv --permutation-test --permutations 5", "give --resamples"),
        ("d.csv e.csv --bootstrap --resamples 5", "--resamples is 5"),
        ("d.csv e.csv --bootstrap --confidence 95", "--confidence is 95"),
        ("d.csv e.csv --bootstrap", "--bootstrap: there are 2 subjects"),
        ("d.csv --model sparse --jackknife", "does not apply to --model sparse"),
        ("rows.csv --features --landmarks 4 --jackknife", "do not go together"),
    ],
)
def test_mistakes(fit, words, message):
    status, out, err = fit(words)
    assert (status > 0, out, message in err) == (True, "", True), err
