"""First runs: with an empty compile cache, and in a new environment."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .measure import Row, in_new_process, show

_SMALL = "import smacofpy; print(smacofpy.mds(smacofpy.datasets.load('ekman')).niter)"
_JOB = """
import json, time, numpy, smacofpy
ekman, morse = map(smacofpy.datasets.load, ("ekman", "morse"))
rows = numpy.random.default_rng(0).normal(size=(1797, 8)) * numpy.geomspace(2, 0.5, 8)
def mds(n, **options):
    return smacofpy.mds(rows[:n], metric="euclidean", **options)
seconds = []
for _ in range({calls}):
    start = time.perf_counter()
    {job}
    seconds.append(time.perf_counter() - start)
print(json.dumps(seconds))
"""
_SMALL_JOBS = {
    "Ekman, ordinal, `n_init=40`": "smacofpy.mds(ekman, type='ordinal', n_init=40)",
    "Morse, ordinal, `best=True`": "smacofpy.mds(morse, type='ordinal', best=True)",
    "`permutation_test` of Morse": "smacofpy.permutation_test(smacofpy.mds(morse))",
    "500 objects, ratio": "mds(500)",
}
_LARGE_JOBS = {
    "1797 objects, ratio": "mds(1797)",
    "1797 objects, ordinal": "mds(1797, type='ordinal')",
    "300 objects, ordinal, `n_init=40`": "mds(300, type='ordinal', n_init=40)",
}
_LONGEST_COMPILE = """
import json, time, smacofpy
delta = smacofpy.datasets.load("ekman")
start = time.process_time()
smacofpy.mds(delta, n_init=40)
print(json.dumps(time.process_time() - start))
"""


def first_runs() -> Iterator[Row]:
    """Whole processes: with an empty cache, and with the cache that the first one left."""
    for name, job in (_SMALL_JOBS | _LARGE_JOBS).items():
        with tempfile.TemporaryDirectory() as cache:
            (first, _), (second, warm) = _process(job, cache, 1), _process(job, cache, 2)
        yield Row(
            f"first run of a process: {name}",
            show(first),
            f"second run {show(second)}, and one more call in it {show(warm)}",
            f"{first / second:.1f} times as long",
            "at most 2" * (name in _SMALL_JOBS),
            first <= 2 * second if name in _SMALL_JOBS else None,
        )
    with tempfile.TemporaryDirectory() as cache:
        cpu = in_new_process(_LONGEST_COMPILE, NUMBA_CACHE_DIR=cache, SMACOFPY_COMPILE="always")
    yield Row("the longest compile, in CPU time", show(cpu), "", "", "15 s", cpu < 15)


def _process(job: str, cache: str, calls: int) -> tuple[float, float]:
    """The seconds of a process that makes one call, and those of its last call."""
    start, code = time.perf_counter(), _JOB.format(job=job, calls=calls)
    seconds = in_new_process(code, NUMBA_CACHE_DIR=cache, SMACOFPY_COMPILE="auto")
    return time.perf_counter() - start - sum(seconds[1:]), seconds[-1]


def cold_start() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        python = str(Path(folder, "Scripts" if os.name == "nt" else "bin", "python"))
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        install = [python, "-m", "pip", "install", str(Path(__file__).parents[1])]
        subprocess.run(install, check=True, capture_output=True)
        start = time.perf_counter()
        in_new_process(_SMALL, python)
        seconds = time.perf_counter() - start
        work = "start Python, import, fit Ekman: first run after installing"
        yield Row(work, show(seconds), "", "", "1.5 s", seconds < 1.5)
        start = time.perf_counter()
        subprocess.run(
            [python, "-P", "-m", "smacofpy", "reproduce"], check=True, capture_output=True
        )
        seconds = time.perf_counter() - start
        work = "`smacofpy reproduce`" + ", with CRAN's data" * ("SMACOFPY_DATA" in os.environ)
        yield Row(work, show(seconds), "", "", "30 s", seconds < 30)
