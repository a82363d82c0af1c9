"""Many fits of `mds`, each from start to end in compiled code, on every core."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ..arrays import Floats
from ..data.pairs import object_count
from . import kernels
from .driver import GOING, STATUS, Run, Stopping
from .laplacian import InverseLaplacian
from .path import Path, new_path
from .ranking import (
    INTERVAL,
    PRIMARY,
    RATIO,
    Model,
    Ranking,
    from_planes,
    new_desk,
    rank,
    to_planes,
)
from .starts import standardised
from .threads import spread, thread_count
from .transformations import Transformation

Result = TypeVar("Result", covariant=True)

_RULES = ("ratio", "interval", "primary", "secondary", "tertiary")

# Python's time for an iteration is that of NumPy for so many more pairs.
_OVERHEAD = 2000
# From these numbers of pairs it is quicker to share each pass among the cores.
_ORDINAL_UP_TO, _OTHERS_UP_TO = 400_000, 80_000
# The pairs that one call may visit. Between calls, Ctrl-C is heard.
_PAIRS_A_CALL = 20_000_000


class Ranked(NamedTuple):
    """One table, ready for any number of starts."""

    ranking: Ranking
    delta: Floats
    inverse: Floats
    """V+, or empty for equal weights."""
    rule: int
    n: int
    total: float


class Start(NamedTuple):
    points: Floats
    fresh: bool = True
    """False for the parameters of an earlier fit, which are carried on as they are."""


class Job(NamedTuple):
    table: Ranked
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
    return thread_count() * max(4, 1_000_000 // (pairs + _OVERHEAD))


def suits(kind: Transformation, pairs: int, fits: int) -> bool:
    """Whether a job of so many fits repays the wait for Numba, and is best shared out by fits."""
    most = _ORDINAL_UP_TO if kind.type == "ordinal" else _OTHERS_UP_TO
    worthwhile = fits > 1 and kernels.is_large(fits * (pairs + _OVERHEAD))
    return worthwhile and pairs < most and kind.type != "mspline"


def ranked(kind: Transformation, delta: Floats, unit: float, weights: Floats | None) -> Ranked:
    """Weights average 1. The change of unit follows the sort, as its rounding could tie pairs."""
    n, total = object_count(len(delta)), float(len(delta))
    inverse, used = np.empty((0, 0)), None
    if weights is not None:
        inverse, used = InverseLaplacian(n, weights).square(), np.flatnonzero(weights)
        delta, weights = delta[used], weights[used]
    rule = _RULES.index(kind.ties if kind.type == "ordinal" else kind.type)
    ranking, delta = rank(delta, weights, n, used, large=rule == PRIMARY)
    if rule == INTERVAL and delta[0] == delta[-1]:
        rule = RATIO
    return Ranked(ranking, delta / unit, inverse, rule, n, total)


def run_all(jobs: Sequence[Job]) -> list[Run]:
    """Each thread takes the next job that is left. No result depends on which."""
    waiting, runs, stop = iter(enumerate(jobs)), dict[int, Run](), threading.Event()

    def work(_: slice) -> None:
        bench = None
        try:
            for number, (table, start, stopping) in waiting:
                if bench is None or bench.table is not table:
                    bench = _Bench(table)
                runs[number] = bench.run(start, stopping, stop)
        except _Stopped:
            pass
        except BaseException:
            stop.set()
            raise

    try:
        spread(work, min(len(jobs), thread_count()))
    finally:
        stop.set()
    return [runs[number] for number in range(len(jobs))]


class _Stopped(Exception):
    """Another thread has failed, or was interrupted."""


class _Bench:
    """The arrays in which one thread fits one table."""

    def __init__(self, table: Ranked) -> None:
        self.table = table
        fitted, rule = np.empty(len(table.delta)), np.array([table.rule], np.int64)
        # Copies, because joblib's workers are sent read-only arrays, which would compile anew.
        delta, inverse = np.array(table.delta), np.array(table.inverse)
        self._model = Model(
            new_desk(table.ranking), delta, inverse, fitted, rule, table.n, table.total
        )
        self._path: Path | None = None

    def run(self, start: Start, stopping: Stopping, stop: threading.Event) -> Run:
        from .compiled_loop import descend

        points = standardised(start.points) if start.fresh else start.points
        model, planes = self._model, to_planes(points).ravel()
        if self._path is None or len(self._path.direction) != len(planes):
            self._path = new_path(len(planes), accelerate=True)
        self._path.current.update[:] = planes
        # The last start's order of ties would show in the rounding of the first step.
        model.desk.ranking.pairs[:] = self.table.ranking.pairs
        model.desk.ranking.weights[:] = self.table.ranking.weights
        most = _PAIRS_A_CALL // (len(model.delta) + _OVERHEAD)
        parts, done, outcome = [], 0, GOING
        while outcome == GOING and done < stopping.itmax:
            if stop.is_set():
                raise _Stopped
            losses = np.empty(min(most, stopping.itmax - done))
            count, outcome = descend(
                model, self._path, start.fresh, losses, done, stopping.eps, stopping.accelerate
            )
            parts.append(losses[:count])
            done += count
        points = from_planes(self._path.current.parameters, *start.points.shape)
        return Run(points, np.concatenate(parts), model.total, STATUS[outcome])
