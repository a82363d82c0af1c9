"""Behaviour that shows only in a fresh process: imports, the compile cache, the terminal."""

import os
import select
import signal
import subprocess
import sys

import pytest

LARGE_FIT = """
import numpy as np, smacofpy
x = np.random.default_rng(0).normal(size=(450, 2))
assert smacofpy.mds(x, metric="euclidean").stress < 1e-9
"""


def run(code, **environment):
    command = [sys.executable, "-c", code]
    done = subprocess.run(command, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_small_fit_loads_nothing_slow():
    code = (
        "import smacofpy, sys; smacofpy.mds(smacofpy.datasets.load('ekman')); print(*sys.modules)"
    )
    loaded = set(run(code).split())
    assert "smacofpy.engine.solver.driver" in loaded
    assert not loaded & {"numba", "matplotlib", "sklearn", "rpy2", "joblib", "smacofpy.port"}


@pytest.mark.parametrize(
    "call", ["mds(ekman, type='ordinal', n_init=5)", "jackknife(smacofpy.mds(ekman))"]
)
def test_a_few_small_fits_do_not_wait_for_numba(call):
    code = f"import smacofpy, sys; ekman = smacofpy.datasets.load('ekman'); smacofpy.{call}"
    assert not {"numba", "joblib"} & set(run(code + "; print(*sys.modules)").split())


def test_kernels_are_cached(tmp_path):
    run(LARGE_FIT, NUMBA_CACHE_DIR=str(tmp_path))
    assert len(list(tmp_path.rglob("*.nbi"))) == 2
    hits = "import smacofpy.engine.stress.dense_compiled as k; print(k.stress_up_to_3d._run.stats)"
    assert "cache_misses=Counter()" in run(LARGE_FIT + hits, NUMBA_CACHE_DIR=str(tmp_path))


def test_a_large_fit_works_where_no_cache_can_be_written():
    # Permissions do not bind root, so Numba's own probe of each folder is made to fail.
    deny = """
import tempfile
def refuse(*args, **kwargs):
    raise PermissionError("read-only")
tempfile.TemporaryFile = refuse
"""
    check = (
        "from smacofpy.engine.stress.dense_compiled import stress_up_to_3d as k\n"
        "assert k._run.stats.cache_path is None"
    )
    run(deny + LARGE_FIT + check)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_fit_shows_progress_and_stops_on_interrupt():
    endless = """
import signal, numpy as np, smacofpy
signal.signal(signal.SIGINT, signal.default_int_handler)
x = np.random.default_rng(0).normal(size=(1500, 30))
smacofpy.mds(x, metric="euclidean", eps=0, itmax=10**6, init="random")
"""
    reader, writer = os.openpty()
    environment = os.environ | {"TERM": "xterm", "TTY_INTERACTIVE": "1"}
    with subprocess.Popen([sys.executable, "-c", endless], stderr=writer, env=environment) as child:
        try:
            shown = b""
            while b"stress 0." not in shown:
                assert select.select([reader], [], [], 120)[0], shown
                shown += os.read(reader, 4096)
            child.send_signal(signal.SIGINT)
            assert child.wait(60) == -signal.SIGINT
        finally:
            child.kill()
            os.close(reader)
            os.close(writer)


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_many_endless_starts_stop_on_interrupt():
    endless = """
import os, signal, threading, numpy as np, smacofpy
from smacofpy.engine.solver.driver import Stopping
from smacofpy.fitting import search
signal.signal(signal.SIGINT, signal.default_int_handler)
delta = np.random.default_rng(0).random(190)
smacofpy.mds(delta, n_init=50)
search.Stopping = lambda *_: Stopping(10**12, -1.0)
threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
smacofpy.mds(delta, n_init=50)
"""
    done = subprocess.run([sys.executable, "-c", endless], capture_output=True, timeout=300)
    assert done.returncode == -signal.SIGINT, done.stderr


def test_no_progress_without_a_terminal(capsys, monkeypatch):
    import smacofpy

    monkeypatch.setattr("smacofpy.runtime.progress._PATIENCE_SECONDS", 0)
    smacofpy.mds([3, 5, 4, 4, 5, 4])
    assert capsys.readouterr() == ("", "")
    smacofpy.mds([3, 5, 4, 4, 5, 4], progress=True)
    assert "stress" in capsys.readouterr().err
