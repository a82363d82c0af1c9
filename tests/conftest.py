"""Settings for the whole suite."""

import os
from pathlib import Path

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")

_CRAN_DATA = Path(__file__).parents[2] / "shared" / "cran-data"
if _CRAN_DATA.is_dir():
    os.environ.setdefault("SMACOFPY_DATA", str(_CRAN_DATA))


def _fail_if_skipped(report):
    """With SMACOFPY_STRICT=1 nothing may be skipped, so R and the data cannot vanish unseen."""
    if os.environ.get("SMACOFPY_STRICT") == "1" and report.skipped:
        report.outcome = "failed"
        report.longrepr = f"skipped under SMACOFPY_STRICT=1: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))


@pytest.fixture(autouse=True)
def _choose_compiled_code_as_a_new_process_would():
    """Otherwise the work of earlier tests would decide which code a test runs."""
    from smacofpy.runtime import compiling

    compiling.forget()
