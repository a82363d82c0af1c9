"""Running replicates, and accounting for those that go wrong."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.labels import listing
from ..engine.solver.batch import Plan, most_at_once, run_plans
from ..errors import (
    ConvergenceWarning,
    DegenerateWarning,
    SmacofError,
    SmacofWarning,
    captured_warnings,
    warn,
)
from ..fitting.fit import Fit
from ..runtime.compiling import expecting
from ..runtime.parallel import run_batches

_KINDS: dict[type, str] = {ConvergenceWarning: "unconverged", DegenerateWarning: "degenerate"}
_FATES = {
    "impossible": "could not be fitted, and were left out",
    "unconverged": "did not converge, and were kept",
    "degenerate": "are degenerate, and were kept",
    "warning": "gave a warning, and were kept",
}


class Replicate(NamedTuple):
    """All that travels back from a worker."""

    stress: float
    points: Floats | None = None


class Refit(NamedTuple):
    """What a replicate is fitted to, with which options changed, and what is kept of that fit."""

    data: Dissimilarities
    changes: Mapping[str, Any]
    keep: Callable[[Fit], Replicate]


Task = Callable[[Fit, int], Refit]
Outcome = tuple[Replicate | None, list[tuple[str, str]]]


@dataclass(frozen=True, eq=False, repr=False)
class Resampled:
    """What the results of `jackknife`, `bootstrap` and `permutation_test` share."""

    _stress: pd.Series
    _problems: pd.DataFrame

    @property
    def replicate_stress(self) -> pd.Series:
        """The stress of each replicate that could be fitted."""
        return self._stress.copy()

    @property
    def problems(self) -> pd.DataFrame:
        """The ``kind`` and ``message`` of each replicate's trouble.

        Those of kind "impossible" are left out of everything else. Those that are "unconverged"
        or "degenerate" are kept.
        """
        return self._problems.copy()

    def summary(self) -> str:
        """Describe the result, as ``print`` does.

        Returns
        -------
        str
            The text, in several lines.

        See Also
        --------
        problems : The replicates that went wrong, which the text only counts.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> smacofpy.permutation_test(fit, n_resamples=9).summary().splitlines()[0]
        'permutation_test: 9 shuffles of the dissimilarities, p = 0.1'
        """
        counts = self._problems["kind"].value_counts(sort=False)
        trouble = ", ".join(f"{count:,} {kind}" for kind, count in counts.items())
        return "\n".join([*self._lines(), *[f"replicates: {trouble}"] * bool(trouble)])

    def __repr__(self) -> str:
        return self.summary()

    def _lines(self) -> list[str]:
        raise NotImplementedError


def generator(seed: int, number: int) -> np.random.Generator:
    """A stream for each replicate, so that it does not matter which worker draws from it."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))


def run_replicates(
    fit: Fit,
    task: Task,
    names: pd.Index,
    *,
    starts: int = 1,
    least: int,
    n_jobs: int | None,
    progress: bool | None,
    title: str,
) -> tuple[dict[int, Replicate], pd.Series, pd.DataFrame]:
    """The replicates that could be fitted, their stress, and the problems, after one warning."""
    with expecting(len(names) * starts):
        batched = fit.inside.refitting.batches(len(names) * starts)
        outcomes = run_batches(
            # A copy of the data pickles with its values, so that no worker computes them again.
            partial(_fit_replicates, replace(fit, _data=replace(fit.inside.data)), task, batched),
            len(names),
            max(1, most_at_once(fit.inside.data.values.size) // starts) if batched else 1,
            n_jobs=n_jobs,
            progress=progress,
            title=title,
        )
    fitted = {k: found for k, (found, _) in enumerate(outcomes) if found is not None}
    troubled = [k for k, (_, notes) in enumerate(outcomes) for _ in notes]
    rows = [note for _, notes in outcomes for note in notes]
    problems = pd.DataFrame(rows, names[troubled], ["kind", "message"])
    report = " ".join(
        f"{len(own):,} of {len(names):,} replicates ({listing(own.index, 3)}) {_FATES[str(kind)]}. "
        f"The first: {own['message'].iloc[0]}."
        for kind, own in problems.groupby("kind")
    )
    if len(fitted) < least:
        raise SmacofError(f"too few replicates remain. {report}")
    if report:
        only_slow = (problems["kind"] == "unconverged").all()
        warn(f"{report} See .problems", ConvergenceWarning if only_slow else SmacofWarning)
    stress = [replicate.stress for replicate in fitted.values()]
    return fitted, pd.Series(stress, names[list(fitted)], name="stress"), problems


def refit_plan(
    fit: Fit, data: Dissimilarities, changes: Mapping[str, Any], batched: bool
) -> Plan[Fit]:
    if batched:
        return fit.inside.refitting.plan(data, **changes)
    return Plan([], lambda _: fit.inside.refitting.refit(data, n_jobs=1, **changes))


def _fit_replicates(fit: Fit, task: Task, batched: bool, numbers: range) -> list[Outcome]:
    """Prepare all, and then fit them together, so a user's metric runs in this thread alone."""
    troubles: dict[int, dict[str, str]] = {number: {} for number in numbers}
    plans, keeps, found = {}, {}, {}
    for number in numbers:
        with _recording_troubles(troubles[number]):
            data, changes, keeps[number] = task(fit, number)
            plans[number] = refit_plan(fit, data, changes, batched)
    for number, finish in zip(plans, run_plans(list(plans.values())), strict=True):
        with _recording_troubles(troubles[number]):
            found[number] = keeps[number](finish())
    return [(found.get(number), list(troubles[number].items())) for number in numbers]


@contextmanager
def _recording_troubles(troubles: dict[str, str]) -> Iterator[None]:
    """Keeps the first warning of each kind, or else the error."""
    try:
        with captured_warnings() as notes:
            yield
    except SmacofError as error:
        troubles.clear()
        troubles["impossible"] = str(error)
    else:
        for kind, text in notes.items():
            troubles.setdefault(_KINDS.get(kind, "warning"), text)
