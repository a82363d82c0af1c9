"""Every result recorded from CRAN's smacof, field by field."""

import pytest

import smacofpy
from smacofpy import testing

CASES = testing.cases("models")


def test_every_recorded_case_is_present():
    assert len({case.name for case in CASES}) == 111


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("compiled", ["never", pytest.param("always", marks=pytest.mark.slow)])
@pytest.mark.parametrize("case", CASES)
def test_matches_cran(case, compiled, monkeypatch):
    monkeypatch.setenv("SMACOFPY_COMPILE", compiled)
    fit = getattr(smacofpy, case.function)(**case.arguments)
    assert case.compare(fit).failures == []
    if "rss" not in case.expected:  # R gives NA where pairs are missing.
        rss = fit.delta.size * case.expected["stress"] ** 2
        assert fit.rss == pytest.approx(rss, rel=0, abs=1e-9)
