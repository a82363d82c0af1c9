"""Timing, and the rows that benchmarks report."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple
from unittest import mock

import numpy as np
from scipy.spatial.distance import pdist, squareform

from smacofpy.arrays import Floats


class Row(NamedTuple):
    work: str
    ours: str
    peer: str
    result: str
    target: str = ""
    met: bool | None = None


class PeerUnavailable(Exception):
    """The message says what to install."""


def compiling(way: str) -> AbstractContextManager[Any]:
    """Use compiled code "always" or "never", whatever the process has done before."""
    return mock.patch.dict(os.environ, SMACOFPY_COMPILE=way)


def timed(call: Callable[[], Any], repeats: int = 5, warm: bool = True) -> tuple[float, Any]:
    """The median seconds of a call, and its last result."""
    if warm:
        call()
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = call()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def iteration_seconds(fit: Callable[..., Any], iterations: int, repeats: int = 5) -> float:
    """The cost of one more iteration: the difference of a long and a short call."""

    def difference() -> float:
        short, few = timed(lambda: fit(itmax=2, eps=0), 1, warm=False)
        long, many = timed(lambda: fit(itmax=2 + iterations, eps=0), 1, warm=False)
        return (long - short) / (many.niter - few.niter)

    fit(itmax=1)
    return statistics.median(difference() for _ in range(repeats))


def in_new_process(code: str, python: str = sys.executable, **environment: str) -> Any:
    """Run code that prints one line of JSON."""
    command = [python, "-P", "-W", "ignore", "-c", code]
    done = subprocess.run(command, env=os.environ | environment, stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout)


def peak_bytes() -> int:
    """Linux keeps a parent's peak in ru_maxrss across exec, so this comes from /proc."""
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])


def show(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


@cache
def digits() -> Floats:
    """The condensed distances of the 1797 handwritten digits (Alpaydin and Kaynak 1998)."""
    try:
        from sklearn.datasets import load_digits
    except ImportError as error:
        raise PeerUnavailable("needs scikit-learn") from error
    return pdist(load_digits().data)


def untied_digits(n: int) -> Floats:
    """The distances among the first n digits, with their ties broken by 0.1% of noise."""
    delta = squareform(squareform(digits())[:n, :n])
    return delta * np.random.default_rng(0).normal(1, 0.001, len(delta))


def clusters(n: int) -> Floats:
    """n rows of 20 features, from ten overlapping normal clusters."""
    rng = np.random.default_rng(0)
    centres = 2 * rng.normal(size=(10, 20)) * np.geomspace(2, 0.3, 20)
    return centres[rng.integers(10, size=n)] + rng.normal(size=(n, 20))


def ratio_stress(delta: Floats, points: Floats) -> float:
    """The stress of any package's points, at their best scale."""
    distances = pdist(points)
    return float(np.sqrt(1 - (delta @ distances) ** 2 / (delta @ delta) / (distances @ distances)))
