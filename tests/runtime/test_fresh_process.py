"""Behaviour that shows only in a fresh process: imports, the compile cache, the terminal."""

import os
import select
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow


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


def test_small_jobs_do_not_wait_for_numba(tmp_path):
    code = """
import numpy as np, smacofpy, sys
ekman = smacofpy.datasets.load('ekman')
smacofpy.mds(ekman, type='ordinal', n_init=40)
smacofpy.jackknife(smacofpy.mds(ekman))
smacofpy.mds(np.random.default_rng(0).normal(size=(450, 2)), metric="euclidean")
print(*sys.modules)
"""
    assert not {"numba", "joblib"} & set(run(code, NUMBA_CACHE_DIR=str(tmp_path)).split())


def test_a_later_process_knows_what_is_cached_and_loads_it(tmp_path):
    code = """
import numpy as np, sys
from smacofpy.engine.stress import dense
points = np.ones((1, 1400, 2))
for _ in range(50):
    dense.distances(points)
    if "numba" in sys.modules:
        from smacofpy.engine.stress.dense_compiled import pair_distances
        sys.exit(print(len(pair_distances._run.stats.cache_hits)))
"""
    folder = {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert run(code, **folder) == ""
    assert run(code, **folder, SMACOFPY_COMPILE="always") == "0\n"
    assert run(code, **folder) == "1\n"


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
os.environ["SMACOFPY_COMPILE"] = "always"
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
