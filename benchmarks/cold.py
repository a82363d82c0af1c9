"""First calls, in a new environment with an empty compile cache."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from .measure import Row, in_new_process, show

_SMALL = "import smacofpy; print(smacofpy.mds(smacofpy.datasets.load('ekman')).niter)"
_LARGE = """
import json, time, numpy, smacofpy, scipy.spatial, scipy.sparse.linalg
delta = scipy.spatial.distance.pdist(numpy.random.default_rng(0).normal(size=(1000, 5))).round(2)
mds, seconds = smacofpy.mds, []
for _ in range(2):
    start = time.perf_counter()
    mds(delta, type="{type}", itmax=5)
    seconds.append(time.perf_counter() - start)
print(json.dumps(seconds[0] - seconds[1]))
"""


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
        for kind in ("ratio", "ordinal"):
            code, cache = _LARGE.format(type=kind), str(Path(folder, kind))
            first, later = (in_new_process(code, python, NUMBA_CACHE_DIR=cache) for _ in range(2))
            work = f"first large {kind} fit: import Numba and compile"
            yield Row(
                work,
                f"{show(first)}; later, from the cache, {show(later)}",
                "",
                "",
                "4 s",
                first < 4,
            )
