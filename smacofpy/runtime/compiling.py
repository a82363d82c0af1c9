"""The choice between NumPy and compiled code. Importing this module does not load Numba.

Compiled code has a price: nothing once this process has it, a little if the cache holds it, and
seconds if it must be compiled. It is chosen when the time that it would save in the job at hand,
plus the time that NumPy has already lost in this process, reaches that price.

Times here are estimated from the size of the work, in seconds of one reference machine. No clock
is read, so the choice does not depend on how fast or how busy this machine is.
"""

import math
import os
import sys
from collections.abc import Callable, Hashable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache, cached_property, partial
from typing import NamedTuple, TypeVar

import numpy as np

from ..errors import SmacofError
from . import cache as files
from .memory import available_bytes, left_under

Result = TypeVar("Result")

VARIABLE = "SMACOFPY_COMPILE"
# From this many pairs, NumPy's temporary arrays would take about as much memory as Numba does.
ALWAYS_FROM = 1_000_000
# A low guess, since a needless compile costs a small job more than NumPy costs a larger one.
PASSES_A_FIT = 50
_IMPORT_SECONDS, _LOAD_SECONDS, _COMPILER_START_SECONDS = 0.3, 0.02, 0.4
# What loading Numba takes. With less, its errors speak of missing libraries and not of memory.
_COMPILER_MEMORY, _COMPILER_ADDRESSES = 100e6, 330e6


class Kernels(NamedTuple):
    """Code that is compiled together, and what it gains over its twin in NumPy."""

    purpose: str
    """Completes the sentence "compiling the code for ..."."""
    compile_seconds: float
    saved_a_pair: float
    saved_a_pass: float = -30e-6
    """Negative where the call of the kernel costs more than NumPy's calls."""


# Numba compiles a kernel again for each variant, such as with weights or in three dimensions.
_Code = tuple[str, Hashable]


@dataclass
class _Ledger:
    lost: dict[_Code, float] = field(default_factory=dict)
    """The time that compiled code would have saved so far."""
    paid: set[_Code] = field(default_factory=set)

    @cached_property
    def cached(self) -> frozenset[str]:
        return files.names()


class _Job(NamedTuple):
    fits: int
    ledger: _Ledger
    """A copy from the start of the job, so that every worker makes the same choices."""
    forced: bool | None


_ledger = _Ledger()
_job: ContextVar[_Job | None] = ContextVar("job", default=None)
# Code that was chosen, but is not yet marked in the cache; and the newest, if not yet announced.
_unmarked: list[_Code] = []
_unannounced: list[str] = []


def worth_compiling(
    kernels: Kernels, pairs: int, variant: Hashable = (), passes: int = PASSES_A_FIT
) -> bool:
    """Whether to make a pass over this many pairs in compiled code. If not, its loss is counted.

    ``passes`` is how many such passes one fit is likely to make.
    """
    chosen = _pays(kernels, pairs, variant, passes)
    if not chosen:
        count_loss(kernels, pairs, variant)
    elif (code := (kernels.purpose, variant)) not in _ledger.paid:
        _ledger.paid.add(code)
        _unmarked.append(code)
        _unannounced[:] = [kernels.purpose]
    return chosen


def _pays(kernels: Kernels, pairs: int, variant: Hashable, passes: int) -> bool:
    fits, ledger, forced = _job.get() or (1, _ledger, _forced())
    if forced is not None:
        return forced
    saved = kernels.saved_a_pass + kernels.saved_a_pair * pairs
    if pairs >= ALWAYS_FROM or saved <= 0:
        return saved > 0
    if (code := (kernels.purpose, variant)) in ledger.paid:
        return True
    spare = ledger.lost.get(code, 0.0) + fits * passes * saved - _LOAD_SECONDS
    spare -= 0 if ledger.paid else _IMPORT_SECONDS
    if spare >= 0 and _marker(code) not in ledger.cached:
        spare -= kernels.compile_seconds + (0 if ledger.paid else _COMPILER_START_SECONDS)
    return spare >= 0 and (not (needed := compiler_bytes()) or needed < available_bytes())


def count_loss(kernels: Kernels, pairs: int, variant: Hashable = (), passes: float = 1) -> None:
    """Note that NumPy made passes that these kernels could have made."""
    if (saved := kernels.saved_a_pass + kernels.saved_a_pair * pairs) > 0:
        code = kernels.purpose, variant
        _ledger.lost[code] = _ledger.lost.get(code, 0.0) + passes * saved


class expecting:
    """A ``with`` block for a job of about so many fits. Inside another job, the outer one counts.

    Each choice in it weighs the whole job, and stays the same from the job's start to its end. A
    generator can enter the same one again after each ``yield``.
    """

    def __init__(self, fits: int) -> None:
        ledger = _Ledger(_ledger.lost.copy(), _ledger.paid.copy())
        self._job = _job.get() or _Job(fits, ledger, _forced())

    def __enter__(self) -> None:
        self._token = _job.set(self._job)

    def __exit__(self, *exception: object) -> None:
        _job.reset(self._token)


def as_part_of_this_job(call: Callable[[], Result]) -> Callable[[], Result]:
    """The call, for another thread or process, which then chooses as this one does."""
    if job := _job.get():
        job.ledger.cached  # noqa: B018  (The cache is listed here, as a worker's may differ.)
    return partial(_within, job, call)


def _within(job: _Job | None, call: Callable[[], Result]) -> Result:
    token = _job.set(job)
    try:
        return call()
    finally:
        _job.reset(token)


def announce_compile() -> None:
    """Say why nothing will happen for a while, on a terminal or in a notebook."""
    watched = sys.stderr and (sys.stderr.isatty() or "ipykernel" in sys.modules)
    if watched and _unannounced:
        print(
            f"smacofpy: compiling the code for {_unannounced.pop()}. This takes a few "
            "seconds, once. `smacofpy compile` does it ahead of time.",
            file=sys.stderr,
            flush=True,
        )


def note_kernel_ran() -> None:
    """Leave a mark in the cache, from which a later process can tell the price without Numba."""
    while _unmarked:
        with suppress(IndexError):  # Another thread took the last.
            files.write(_marker(_unmarked.pop()))


def forget() -> None:
    """Choose from now on as a new process would."""
    global _ledger
    _ledger = _Ledger()


def compiler_bytes() -> float:
    """The memory that loading Numba has yet to take."""
    if "numba" in sys.modules or _forced() is False:
        return 0
    return _COMPILER_ADDRESSES if left_under("v") < math.inf else _COMPILER_MEMORY


def _forced() -> bool | None:
    value = os.environ.get(VARIABLE) or "auto"
    if value not in ("auto", "always", "never"):
        raise SmacofError(f"{VARIABLE} is {value!r}, and must be auto, always or never")
    return None if value == "auto" else value == "always"


@cache
def _marker(code: _Code) -> str:
    return f"{files.digest(code, _build())}.nbi"


@cache
def _build() -> str:
    """Changes with whatever would make Numba compile again: the source, Numba or the processor."""
    from importlib.metadata import version

    paths = sorted([*(files.PACKAGE / "engine").rglob("*.py"), files.PACKAGE / "runtime/jit.py"])
    source = [path.read_bytes() for path in paths if path.is_file()]
    processor = os.environ.get("NUMBA_CPU_NAME") or np.show_config("dicts")["SIMD Extensions"]
    return files.digest(source, version("numba"), processor)
