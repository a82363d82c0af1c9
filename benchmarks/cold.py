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
_COMPILED = """
import json, time, numpy, smacofpy, scipy.spatial, scipy.sparse.linalg
delta = scipy.spatial.distance.pdist(numpy.random.default_rng(0).normal(size=({n}, 5))).round(2)
mds, seconds = smacofpy.mds, []
for _ in range(2):
    start = time.perf_counter()
    mds(delta, itmax=5, {options})
    seconds.append(time.perf_counter() - start)
print(json.dumps(seconds[0] - seconds[1]))
"""
_FIRST_CALLS = (
    ("large ratio fit", 1000, "type='ratio'", 4),
    ("large ordinal fit", 1000, "type='ordinal'", 4),
    ("job of many fits", 36, "type='ordinal', n_init=100", None),
)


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
        for number, (name, n, options, target) in enumerate(_FIRST_CALLS):
            code, cache = _COMPILED.format(n=n, options=options), str(Path(folder, str(number)))
            first, later = (in_new_process(code, python, NUMBA_CACHE_DIR=cache) for _ in range(2))
            yield Row(
                f"first {name}: import Numba and compile",
                f"{show(first)}; later, from the cache, {show(later)}",
                "",
                "",
                f"{target} s" if target else "",
                first < target if target else None,
            )
