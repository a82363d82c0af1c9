"""What ``best=True`` does, and the minima that it leaves with the fit."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..engine.procrustes import Freedom, best_change, matched, misfit
from ..engine.solver.batch import Start
from ..engine.solver.driver import Run, Stopping
from ..engine.solver.global_search import CLOSE, Effort, FitAll, GlobalSearch, same_minimum
from ..errors import ConvergenceWarning, warn
from ..runtime.progress import Progress

# The least fall of stress^2 that is worth a step: in the search, and in the last fits.
SEARCH_EPS, _FINAL_EPS = 1e-7, 1e-14
_MOST_LISTED = 6

QUICK_LOOK = Effort(
    width=2,
    agreeing=3,
    evidence=8,
    most_work=2e6,
    least_fits=0,
    most_step_cost=6e4,
    itmax=40,
    polish=False,
)
"""A search of a few tenths of a second, which often finds a better map if there is one."""

_interruptions: ContextVar[list[KeyboardInterrupt] | None] = ContextVar("stops", default=None)


class Minimum(NamedTuple):
    run: Run
    chains: set[int]
    """The numbers of the independent searches that met it."""


@contextmanager
def keeping_best_on_interrupt() -> Iterator[list[KeyboardInterrupt]]:
    """Ctrl-C ends a search with its best map so far, and is noted in the list."""
    token = _interruptions.set(noted := list[KeyboardInterrupt]())
    try:
        yield noted
    finally:
        _interruptions.reset(token)


def lowest_minima(
    search: GlobalSearch,
    least_chains: int,
    fit_all: FitAll,
    stopping: Stopping,
) -> list[Minimum]:
    """Run the search, and carry its best few maps on to full precision. The lowest comes first."""
    try:
        with Progress("Searching", None, stopping.progress, "fit") as display:
            for leader in search.rounds(least_chains):
                display.update(search.fits, leader.stress)
        found = _distinct([Minimum(run, {chain}) for chain, run in search.runs])
        if not search.effort.polish:
            return found
        final = replace(
            stopping, eps=min(stopping.eps, _FINAL_EPS), accelerate=True, progress=False
        )
        later = fit_all([(Start(own.run.parameters, fresh=False), final) for own in found])
    except KeyboardInterrupt as interruption:
        if (noted := _interruptions.get()) is None or not search.runs:
            raise
        noted.append(interruption)
        warn(
            f"the search was interrupted after {search.fits:,} fits: this is the best map so far",
            ConvergenceWarning,
        )
        return _distinct([Minimum(run, {chain}) for chain, run in search.runs])
    return _distinct([_joined_runs(*pair) for pair in zip(found, later, strict=True)])


def _joined_runs(earlier: Minimum, later: Run) -> Minimum:
    # A model that is fitted in stages begins again at its first, whose loss is higher.
    losses = np.r_[earlier.run.losses, np.minimum(later.losses[:-1], earlier.run.losses[-1])]
    return Minimum(later._replace(losses=np.r_[losses, later.losses[-1]]), earlier.chains)


def _distinct(found: list[Minimum]) -> list[Minimum]:
    kept: list[Minimum] = []
    for run, chains in sorted(found, key=lambda own: own.run.stress):
        if kept and same_minimum(run.stress, kept[-1].run.stress):
            kept[-1].chains.update(chains)
        elif not kept or run.stress <= CLOSE * kept[0].run.stress:
            kept.append(Minimum(run, set(chains)))
    return kept[:_MOST_LISTED]


def as_parameters(
    found: Sequence[Minimum], maps: list[Floats], freedom: Freedom
) -> dict[str, Floats]:
    """What a fit keeps of them: the maps, matched to the first, and the rows of `minima_table`."""
    if freedom == "signs":  # `matched` would rotate them, and they would be minima no longer.
        maps = [points - points.mean(axis=0) for points in maps]
        maps = [other @ best_change(maps[0], other, freedom) for other in maps]
    else:
        maps = [maps[0], *(matched(maps[0], other, freedom) for other in maps[1:])]
    rows = [
        (own.run.stress, len(own.chains), misfit(maps[0], points))
        for own, points in zip(found, maps, strict=True)
    ]
    return {"minima": np.array(rows), "minima_points": np.array(maps)}


def minima_table(rows: Floats) -> pd.DataFrame:
    index = pd.RangeIndex(len(rows), name="minimum")
    return pd.DataFrame(rows, index, ["stress", "reached", "distance"]).astype({"reached": int})


def in_frame_of(points: Floats, maps: Floats, number: int) -> Floats:
    """One of the maps, after the change of axes that took the first to the fit's points."""
    first, chosen = (np.c_[own, np.ones(len(own))] for own in (maps[0], maps[number]))
    return chosen @ np.linalg.lstsq(first, points)[0]


def summary_lines(rows: Floats, searches: int) -> list[str]:
    reached = int(rows[0, 1])
    lines = [f"the lowest stress found, reached by {reached} of {searches} independent searches"]
    if reached == 1 and rows[0, 0] > 1e-5:
        lines[0] += ": a lower one may exist"
    if len(rows) > 1:
        stress, _, distance = rows[1]
        lines.append(f"next minimum: {stress:.6f}, at Procrustes distance {distance:.2g}")
    return lines
