"""Reading large text files, beside pandas.read_csv, each in a process of its own."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist, squareform

from .measure import Row, clusters, in_new_process, show

OBJECTS = 3000
# Imports are outside the time, and inside the memory.
_CHILD = """
import json, time
import pandas
{prepare}
start = time.perf_counter()
table = {call}
seconds = time.perf_counter() - start
peak = 1024 * int(open("/proc/self/status").read().partition("VmHWM:")[2].split()[0])
print(json.dumps([seconds, peak]))
"""


def _measure(call: str, prepare: str = "") -> tuple[float, float]:
    """The best of three runs, so that each side finds the file in the cache."""
    code = _CHILD.format(call=call, prepare=prepare)
    root = str(Path(__file__).parents[1])
    seconds, peak = np.min([in_new_process(code, PYTHONPATH=root) for _ in range(3)], axis=0)
    return seconds, peak


def large_files() -> Iterator[Row]:
    labels = np.array([f"object{k}" for k in range(OBJECTS)], object)
    first, second = np.triu_indices(OBJECTS, 1)
    distances = pdist(clusters(OBJECTS))
    pairs = pd.DataFrame({"from": labels[first], "to": labels[second], "distance": distances})
    square = pd.DataFrame(squareform(distances), labels, labels)
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "table.csv"))
        for name, table, index in ("all pairs", pairs, False), ("the square table", square, True):
            table.to_csv(path, index=index)
            ours = _measure(f"read({path!r})", "from smacofpy import read")
            theirs = _measure(f"pandas.read_csv({path!r}, index_col={0 if index else None})")
            time, memory = np.divide(ours, theirs)
            yield Row(
                f"reading {name} of {OBJECTS} objects, {Path(path).stat().st_size / 1e6:.0f} MB",
                f"{show(ours[0])}, process peak {ours[1] / 1e9:.2f} GB",
                f"`pandas.read_csv`: {show(theirs[0])}, {theirs[1] / 1e9:.2f} GB",
                f"{time:.1f} times the time, {memory:.1f} times the memory",
                "at most 3 and 2",
                bool(time <= 3 and memory <= 2),
            )
