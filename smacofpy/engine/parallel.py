"""Independent tasks through joblib."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, TypeVar

from ..errors import SmacofError
from ..messages import Arg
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
    from joblib import Parallel, delayed

    calls = (delayed(function)(item) for item in items)
    try:
        pool = Parallel(check_n_jobs(n_jobs), return_as="generator")
    except ValueError:  # A backend that only returns all results at once.
        pool = Parallel(check_n_jobs(n_jobs))
    results = []
    with Progress(title, len(items), progress) as display:
        for result in pool(calls):
            results.append(result)
            display.update(len(results))
    return results
