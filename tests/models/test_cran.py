"""Every result recorded from CRAN's smacof, field by field."""

import json
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import smacofpy
from smacofpy.engine import kernels

FOLDER = Path(__file__).parents[2] / "fixtures" / "cran"
CASES = [
    case
    for name in ("mds", "individual")
    for case in json.loads((FOLDER / f"{name}.json").read_text())["cases"]
]


def case_name(case):
    options = (k if isinstance(v, list) else f"{k}={v}" for k, v in case["arguments"].items())
    return "-".join([case["data"].replace(" ", "_"), *options])


def fit_case(case):
    if "delta" in case:
        delta = np.array(case["delta"], dtype=float)
    else:
        try:
            delta = smacofpy.datasets.load(case["data"])
        except smacofpy.datasets.DataUnavailable:
            pytest.skip("needs the data sets of CRAN's smacof")
    return getattr(smacofpy, case["function"])(delta, **case["arguments"])


def check(case):
    fit, expected = fit_case(case), dict(case["expected"])
    assert fit.niter == expected.pop("niter")
    space = "conf" if "conf" in expected else "gspace"
    signs = np.sign(np.sum(np.array(expected[space]) * getattr(fit, space).to_numpy(), axis=0))
    if expected["rss"] is None:  # R gives NA where pairs are missing.
        expected["rss"] = fit.delta.size * expected["stress"] ** 2
    for field, value in expected.items():
        found = np.asarray(getattr(fit, field))
        if field == space:
            found = found * signs
        elif field == "cweights":
            found = signs[:, None] * found * signs
        assert_allclose(found, np.array(value, dtype=float), rtol=0, atol=1e-9, err_msg=field)


def test_every_recorded_case_is_present():
    assert len({case_name(case) for case in CASES}) == 111


@pytest.mark.filterwarnings("ignore::smacofpy.SmacofWarning")
@pytest.mark.parametrize("compiled", [False, True], ids=["numpy", "compiled"])
@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_matches_cran(case, compiled, monkeypatch):
    if compiled:
        monkeypatch.setattr(kernels, "COMPILE_FROM", 0)
    check(case)
