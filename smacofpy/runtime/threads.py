"""One pool of threads for kernels that release the GIL."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any

from ..errors import SmacofError
from .cgroups import cpu_quota
from .memory import left_under

# A thread reserves this much for its stack and heap. Threads may take a quarter of ulimit -v.
_THREAD_ADDRESSES = 75e6


def thread_count() -> int:
    """SMACOFPY_THREADS, else OMP_NUM_THREADS (which joblib sets in workers), else every core."""
    own = os.environ.get("SMACOFPY_THREADS", "")
    if own and not (own.isdecimal() and int(own) > 0):
        raise SmacofError(f"SMACOFPY_THREADS is {own!r}, and must be a positive whole number")
    chosen = own or os.environ.get("OMP_NUM_THREADS", "")
    return int(chosen) if chosen.isdecimal() and int(chosen) > 0 else _cores()


@cache
def _cores() -> int:
    """The usable cores. More threads than a CPU quota allows would use it up, and then wait."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    affordable = left_under("v") / 4 / _THREAD_ADDRESSES
    return max(1, math.ceil(min(cores or 1, cpu_quota(), affordable)))


@cache
def _pool(process: int, size: int) -> ThreadPoolExecutor:
    """Keyed by process, because a forked child inherits the pool without its threads."""
    return ThreadPoolExecutor(size, thread_name_prefix="smacofpy")


def run_on_threads(work: Callable[[slice], object], count: int) -> None:
    """Run ``work`` over slices that cover range(count), one a thread, this thread included."""
    threads = thread_count()
    used = max(1, min(threads, count))
    shares = [slice(count * k // used, count * (k + 1) // used) for k in range(used)]
    others = [_pool(os.getpid(), threads - 1).submit(work, share) for share in shares[1:]]
    work(shares[0])
    for other in others:
        other.result()


class _SerialBlas:
    """Holds BLAS to one thread: after each call its idle threads spin on the kernels' cores."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self._controller: Any = None
        self._limit: Any = None

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if self._controller is None:
                import scipy.linalg  # noqa: F401  (SciPy's own BLAS must be loaded to be found.)
                from threadpoolctl import ThreadpoolController

                self._controller = ThreadpoolController()
            if self._holders == 0:
                self._limit = self._controller.limit(limits=1, user_api="blas")
            self._holders += 1
        try:
            yield
        finally:
            with self._lock:
                self._holders -= 1
                if self._holders == 0:
                    self._limit.restore_original_limits()


serial_blas = _SerialBlas()
