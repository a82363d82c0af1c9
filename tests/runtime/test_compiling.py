"""Compiled code is chosen when the work pays for it."""

import pytest

from smacofpy import SmacofError
from smacofpy.cli import main
from smacofpy.engine import precompile
from smacofpy.runtime import compiling
from smacofpy.runtime.compiling import Kernels, expecting, worth_compiling
from smacofpy.runtime.parallel import run_tasks

# A pass over 1000 pairs loses a millisecond. Loading takes a third of a second.
TOY = Kernels("toys", compile_seconds=10.0, saved_a_pair=1e-6, saved_a_pass=0.0)


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.delenv("SMACOFPY_COMPILE", raising=False)
    monkeypatch.setattr(compiling, "_unmarked", [])
    compiling.forget()


def slow_passes(variant=()):
    return next(k for k in range(10**5) if worth_compiling(TOY, 1000, variant))


def test_slow_work_adds_up_until_it_pays_for_the_compile():
    assert 10_000 < slow_passes() < 11_000
    assert worth_compiling(TOY, 1)
    assert not worth_compiling(TOY, 1000, "another variant")


def test_cached_code_costs_only_its_loading():
    slow_passes()
    compiling.forget()
    assert slow_passes() > 10_000  # It was chosen, but never ran.
    compiling.note_kernel_ran()
    compiling.forget()
    assert 200 < slow_passes() < 400
    assert slow_passes("another variant") > 9_000


def test_a_declared_job_counts_whole():
    with expecting(150):
        assert not worth_compiling(TOY, 1000)
    with expecting(300), expecting(1):
        assert worth_compiling(TOY, 1000)


def test_no_choice_changes_within_a_job():
    with expecting(1):
        assert not any(worth_compiling(TOY, 100_000) for _ in range(200))
    assert worth_compiling(TOY, 100_000)


@pytest.mark.parametrize("n_jobs", [None, 2])
def test_workers_choose_as_their_parent_does(n_jobs):
    slow_passes()
    options = {"n_jobs": n_jobs, "progress": False, "title": ""}
    assert run_tasks(lambda pairs: worth_compiling(TOY, pairs), [1, 2], **options) == [True, True]


def test_memory_overrules_time(monkeypatch):
    assert worth_compiling(TOY._replace(compile_seconds=1e9), compiling.ALWAYS_FROM, "huge")
    assert worth_compiling(TOY, 900_000)
    compiling.forget()
    monkeypatch.setattr(compiling, "compiler_bytes", lambda: 1e30)
    assert not worth_compiling(TOY, 900_000)


def test_the_environment_overrules_all(monkeypatch):
    monkeypatch.setenv("SMACOFPY_COMPILE", "always")
    assert worth_compiling(TOY, 1)
    monkeypatch.setenv("SMACOFPY_COMPILE", "never")
    assert not worth_compiling(TOY, 10**9)
    monkeypatch.setenv("SMACOFPY_COMPILE", "1")
    with pytest.raises(SmacofError, match="SMACOFPY_COMPILE is '1', and must be auto, always or"):
        worth_compiling(TOY, 1)


@pytest.mark.slow
def test_the_command_compiles_each_step_and_marks_it(monkeypatch, capsys, tmp_path):
    steps = list(precompile.steps())
    monkeypatch.setattr(precompile, "steps", lambda: steps[-1:])
    with pytest.raises(SystemExit, match="0"):
        main(["compile"])
    assert f"The compiled code is in {tmp_path}" in capsys.readouterr().out
    assert compiling._marker(("placing many points", ())) in compiling.files.names()
    assert not worth_compiling(TOY, 1)


def test_the_command_says_if_it_cannot_write(monkeypatch, capsys, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    with pytest.raises(SystemExit, match="1"):
        main(["compile"])
    assert "set NUMBA_CACHE_DIR to a writable folder" in capsys.readouterr().err
