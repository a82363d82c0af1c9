"""Independent tasks through joblib."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from numbers import Integral
from typing import Any, TypeVar

from ..errors import SmacofError
from ..messages import Arg
from .compiling import as_part_of_this_job, expecting
from .progress import Progress

Result = TypeVar("Result")


def check_n_jobs(n_jobs: Any) -> int | None:
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise SmacofError(
            Arg("n_jobs"), f" is {n_jobs!r}: give a number of workers, or -1 for every core"
        )
    return None if n_jobs is None else int(n_jobs)


def run_tasks(
    function: Callable[[Any], Result],
    items: Sequence[Any],
    *,
    n_jobs: int | None,
    progress: bool | None,
    title: str,
) -> list[Result]:
    """``function(item)`` for each item, in order, on the active joblib backend."""
    calls = [partial(_listed, function, item) for item in items]
    return _run(calls, len(items), check_n_jobs(n_jobs), None, progress, title)


def run_batches(
    function: Callable[[range], list[Result]],
    count: int,
    most: int,
    *,
    n_jobs: int | None,
    progress: bool | None,
    title: str,
    prefer: str | None = None,
) -> list[Result]:
    """A result for each number below ``count``, from calls that take up to ``most`` of them."""
    n_jobs = check_n_jobs(n_jobs)
    if (workers := _workers(n_jobs)) > 1:
        most = min(most, -(-count // (2 * workers)))
    calls = [partial(function, range(count)[k : k + most]) for k in range(0, count, most)]
    return _run(calls, count, n_jobs, prefer, progress, title)


def _listed(function: Callable[[Any], Result], item: Any) -> list[Result]:
    return [function(item)]


def _workers(n_jobs: int | None) -> int:
    # Importing joblib is slow, and if nobody has imported it, no backend can have been chosen.
    if n_jobs == 1 or (n_jobs is None and "joblib" not in sys.modules):
        return 1
    from joblib import effective_n_jobs

    return int(effective_n_jobs(n_jobs))


def _run(
    calls: Sequence[Callable[[], list[Result]]],
    count: int,
    n_jobs: int | None,
    prefer: str | None,
    progress: bool | None,
    title: str,
) -> list[Result]:
    results: list[Result] = []
    with expecting(count), Progress(title, count, progress) as display:
        for found in _outcomes(calls, n_jobs, prefer):
            results += found
            display.update(len(results))
    return results


def _outcomes(calls: Sequence[Callable[[], Any]], n_jobs: int | None, prefer: str | None) -> Any:
    if n_jobs is None and "joblib" not in sys.modules:
        return (call() for call in calls)
    from joblib import Parallel, delayed

    hint = {} if prefer is None else {"prefer": prefer}
    try:
        pool = Parallel(n_jobs, return_as="generator", **hint)
    except ValueError:  # A backend that only returns all results at once.
        pool = Parallel(n_jobs, **hint)
    return pool(delayed(as_part_of_this_job(call))() for call in calls)
