"""Settings for the whole suite."""

import gc
import os
from collections import UserDict
from pathlib import Path

import pytest

os.environ.setdefault("MPLBACKEND", "Agg")
# The matrices are small, and idle BLAS threads would spin on the cores of the other workers.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# By default, Python spends a twentieth of the run searching the large libraries for garbage.
gc.set_threshold(50_000, 20, 100)

_CRAN_DATA = Path(__file__).parents[2] / "shared" / "cran-data"
if _CRAN_DATA.is_dir():
    os.environ.setdefault("SMACOFPY_DATA", str(_CRAN_DATA))


_COMPILE_THE_KERNELS = "tests/engine/"
_NEED_NO_KERNEL = ("tests/port/", "tests/testing/", "tests/readers/", "tests/data", "smacofpy/")


def pytest_collection_modifyitems(items):
    """Have one worker fill the compiler's cache, while the other runs tests that need no kernel.

    Each worker starts on its own stretch of this list.
    """

    def stage(item):
        name = item.nodeid
        return name.startswith(_NEED_NO_KERNEL) - name.startswith(_COMPILE_THE_KERNELS)

    items.sort(key=stage)


def pytest_sessionfinish():
    gc.freeze()  # pytest ends with several searches for garbage, which take seconds.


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


@pytest.fixture
def no_quick_look(monkeypatch):
    """``smacofpy fit`` does not look for a better map, which takes longer than all else."""
    monkeypatch.setattr("smacofpy.cli.fit.fitting._QUICK_LOOK_UP_TO", 0)


@pytest.fixture
def drawn(monkeypatch):
    """The plots of ``smacofpy fit --out``, by name. Each is drawn to its Axes when it is looked up.

    None is rendered to a file, which would take seconds a report.
    """
    from matplotlib.figure import Figure

    class Plots(UserDict):
        def __getitem__(self, name):
            return self.data[name](Figure().add_subplot())

    plots = Plots()

    def add_plot(page, stem, caption, draw, *_, **__):
        plots[stem.name] = draw

    monkeypatch.setattr("smacofpy.cli.fit.report.add_plot", add_plot)
    return plots
