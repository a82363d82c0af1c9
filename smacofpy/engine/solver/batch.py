"""Fits of `mds` in bulk: in compiled code on every core, or else side by side in NumPy."""

import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ...arrays import Floats
from ...data.pairs import object_count
from ...runtime.compiling import (
    PASSES_A_FIT,
    Kernels,
    count_loss,
    expecting,
    worth_compiling,
)
from ...runtime.threads import run_on_threads, thread_count
from ..disparities.sorted_pairs import (
    INTERVAL,
    PRIMARY,
    RATIO,
    CompiledProblem,
    SortedTable,
    from_planes,
    new_workspace,
    sort_pairs,
    to_planes,
)
from ..disparities.stacked import MOST_ROWS, Stack
from ..disparities.transformations import Transformation
from ..guttman.laplacian import InverseLaplacian
from . import driver_numpy
from .driver import GOING, STATUS, Run, Stopping, blas_for
from .state import new_state

Result = TypeVar("Result", covariant=True)

_PURPOSE = "small and repeated fits of mds"
_RULES = ("ratio", "interval", "primary", "secondary", "tertiary")

# The fixed cost of an iteration, as a number of pairs. It bounds the work given to one call.
_ITERATION_OVERHEAD = 2000
# From these numbers of pairs it is quicker to share each pass among the cores.
_ORDINAL_UP_TO, _OTHERS_UP_TO, _ONE_FIT_UP_TO = 400_000, 80_000, 40_000
# Fits of fewer pairs than this, all told, take less time than the Python around one more call.
_LEAST_PAIRS_A_BUNDLE = 4000
# Compiled code cannot be interrupted, so a call returns after this many pairs to let Ctrl-C in.
_PAIRS_A_CALL = 20_000_000
# The fits that NumPy takes side by side have this many cells in all, which the processor can cache.
_CELLS_A_STACK = 60_000
# The workspace for this many objects takes about a megabyte.
_KEPT_UP_TO = 150

_Groups = defaultdict[Hashable, list[int]]
_last = threading.local()


class Start(NamedTuple):
    points: Floats
    fresh: bool = True
    """False for the parameters of an earlier fit, which are carried on as they are."""


class Job(NamedTuple):
    table: SortedTable
    start: Start
    stopping: Stopping


@dataclass(frozen=True)
class Plan(Generic[Result]):
    """Jobs that can run with others, and what to make of their runs."""

    jobs: list[Job]
    finish: Callable[[list[Run]], Result]


def run_plans(plans: Sequence[Plan[Result]]) -> list[Callable[[], Result]]:
    """Runs all the jobs, and leaves each plan to be finished."""
    runs = iter(run_all([job for plan in plans for job in plan.jobs]))
    return [partial(plan.finish, list(islice(runs, len(plan.jobs)))) for plan in plans]


def most_at_once(pairs: int) -> int:
    """Fits that take about half a second, so that progress shows and memory stays small."""
    return thread_count() * max(4, 1_000_000 // (pairs + _ITERATION_OVERHEAD))


@cache
def _driver(ordinal: bool, alone: bool = False) -> Kernels:
    """NumPy loses more on an ordinal fit, and on one that shares its calls with no other."""
    return Kernels(_PURPOSE, 5.5, 40e-9 if ordinal else 15e-9, 100e-6 if alone else 10e-6)


def worth_batching(kind: Transformation, pairs: int, fits: int) -> bool:
    """Whether `run_all` is quicker for so many fits than Python's driver, one fit at a time."""
    if kind.type == "mspline":
        return False
    ordinal = kind.type == "ordinal"
    if fits == 1:
        return pairs < _ONE_FIT_UP_TO and worth_compiling(_driver(ordinal, alone=True), pairs)
    return pairs < (_ORDINAL_UP_TO if ordinal else _OTHERS_UP_TO)


def count_single_run(kind: Transformation, pairs: int, run: Run) -> None:
    """Count a run of Python's driver towards the price of the compiled one."""
    if kind.type != "mspline":
        count_loss(_driver(kind.type == "ordinal", alone=True), pairs, passes=len(run.losses))


def sorted_table(
    kind: Transformation, delta: Floats, unit: float, weights: Floats | None
) -> SortedTable:
    """Weights average 1. The change of unit follows the sort, as its rounding could tie pairs."""
    n, total = object_count(len(delta)), float(len(delta))
    inverse, used = np.empty((0, 0)), None
    if weights is not None:
        inverse, used = InverseLaplacian(n, weights).square(), np.flatnonzero(weights)
        delta, weights = delta[used], weights[used]
    rule = _RULES.index(kind.ties if kind.type == "ordinal" else kind.type)
    sorted_pairs, delta = sort_pairs(delta, weights, n, used, split_blocks=rule == PRIMARY)
    if rule == INTERVAL and delta[0] == delta[-1]:
        rule = RATIO
    return SortedTable(sorted_pairs, delta / unit, inverse, rule, n, total)


def run_all(jobs: Sequence[Job]) -> list[Run]:
    """The run of each job, in order. No run depends on the other jobs or on the threads."""
    compiled, stacked = _Groups(list), _Groups(list)
    with expecting(len(jobs)):
        for number, (table, start, stopping) in enumerate(jobs):
            shared, pairs = (start.points.shape, stopping), len(table.delta)
            passes = min(PASSES_A_FIT * (1 if stopping.accelerate else 2), stopping.itmax)
            if worth_compiling(_driver(table.rule >= PRIMARY), pairs, passes=passes):
                compiled[id(table), shared].append(number)
            else:
                stacked[table.rule, pairs, len(table.inverse), shared].append(number)
    runs = _run_compiled(jobs, compiled.values()) if compiled else {}
    for numbers in stacked.values():
        runs.update(zip(numbers, _run_stacked([jobs[k] for k in numbers]), strict=True))
    return [runs[number] for number in range(len(jobs))]


def _run_stacked(jobs: list[Job]) -> Iterator[Run]:
    table, _, stopping = jobs[0]
    most = max(1, min(MOST_ROWS, _CELLS_A_STACK // table.n**2))
    for first in range(0, len(jobs), most):
        tables, starts, _ = zip(*jobs[first : first + most], strict=True)
        with blas_for(starts[0].points.size):
            runs = driver_numpy.run_starts(Stack(tables), *_prepared(starts), stopping)
        passes = sum(len(run.losses) for run in runs)
        count_loss(_driver(table.rule >= PRIMARY), len(table.delta), passes=passes)
        yield from runs


def _prepared(starts: Sequence[Start]) -> tuple[Floats, Any]:
    """The points, and which are fresh. Those are centred, and scaled so no square overflows."""
    points = np.array([start.points for start in starts], float)
    fresh = np.array([start.fresh for start in starts])
    if fresh.any():
        centred = points[fresh]
        centred -= centred.sum(axis=1, keepdims=True) / points.shape[1]
        points[fresh] = centred / abs(centred).max(axis=(1, 2), keepdims=True)
    return points, fresh


def _run_compiled(jobs: Sequence[Job], groups: Iterable[list[int]]) -> dict[int, Run]:
    """Each thread takes the next bundle of jobs that is left."""
    bundles, stop, runs = _bundles(jobs, list(groups)), threading.Event(), dict[int, Run]()
    waiting = iter(bundles)

    def work(_: slice) -> None:
        try:
            for numbers in waiting:
                runs.update(zip(numbers, _run([jobs[k] for k in numbers], stop), strict=True))
        except _Stopped:
            pass
        except BaseException:
            stop.set()
            raise

    try:
        run_on_threads(work, len(bundles))
    finally:
        stop.set()
    return runs


class _Stopped(Exception):
    """Another thread has failed, or was interrupted."""


def _bundles(jobs: Sequence[Job], groups: list[list[int]]) -> list[list[int]]:
    """Split the groups into few calls, since the Python around each call holds the GIL.

    Bundles shrink towards the end, so that all threads end together.
    """
    bundles, left, parts = list[list[int]](), sum(map(len, groups)), 2 * thread_count()
    for numbers in groups:
        least, waiting = _LEAST_PAIRS_A_BUNDLE // len(jobs[numbers[0]].table.delta), iter(numbers)
        while bundle := list(islice(waiting, max(least, -(-left // parts)))):
            bundles.append(bundle)
            left -= len(bundle)
    return bundles


def _run(bundle: list[Job], stop: threading.Event) -> list[Run]:
    from .driver_compiled import run_starts

    table, (first, _), stopping = bundle[0]
    problem, (points, fresh) = _compiled_problem(table), _prepared([job.start for job in bundle])
    planes = to_planes(points)
    statuses = np.array([(own, -1, GOING) for own in fresh.tolist()], np.int64)
    points = planes.reshape(len(planes), -1)
    state, parts = new_state(points.shape[1], stopping.accelerate), list[Floats]()
    rules = min(stopping.itmax, sys.maxsize), float(stopping.eps), stopping.accelerate
    most = _PAIRS_A_CALL // (len(table.delta) + _ITERATION_OVERHEAD)
    while not parts or len(parts[-1]) == most:
        if stop.is_set():
            raise _Stopped
        losses = np.empty(most)
        parts.append(losses[: run_starts(problem, state, points, statuses, losses, *rules)])
    losses, ends, runs = np.concatenate(parts), from_planes(planes, first.shape[1]), []
    for end, (_, count, outcome) in zip(ends, statuses.tolist(), strict=True):
        runs.append(Run(end, losses[:count], table.total, STATUS[outcome]))
        losses = losses[count:]
    return runs


def _compiled_problem(table: SortedTable) -> CompiledProblem:
    """Each thread keeps that of its last small table, as a search comes back to it many times."""
    if getattr(_last, "table", None) is table:
        return _last.problem
    # joblib sends its workers read-only arrays, for which Numba would compile again, so copy them.
    delta, inverse = np.array(table.delta), np.array(table.inverse)
    scratch = np.empty(len(delta)), np.zeros(1, bool)
    workspace = new_workspace(table.sorted_pairs)
    problem = CompiledProblem(workspace, delta, inverse, *scratch, table.rule, table.n, table.total)
    if table.n <= _KEPT_UP_TO:
        _last.table, _last.problem = table, problem
    return problem
