"""From a problem and the options that all models share to a result."""

import math
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.arguments import non_negative, one_of, seed_from, whole_number
from ..data.coerce import given_points
from ..data.dissimilarities import Dissimilarities
from ..data.labels import listing
from ..engine import starts
from ..engine.orientation import column_signs, principal_axes
from ..engine.solver import batch
from ..engine.solver.batch import Job, Plan, Start
from ..engine.solver.driver import Run, Stopping
from ..engine.solver.global_search import Effort, GlobalSearch
from ..engine.stress import dense
from ..errors import ConvergenceWarning, DegenerateWarning, SmacofError, warn
from ..messages import AS_NETWORK, Arg, Either, Message, Use
from ..runtime.compiling import expecting
from ..runtime.parallel import check_n_jobs, run_batches, run_tasks
from . import minima
from .fit import NAMED_STARTS, Fit
from .minima import Minimum
from .problem import Problem
from .refitting import SEARCH_OPTIONS
from .sparse import sparse_start

Result = TypeVar("Result", bound=Fit)


class Search:
    """The shared options, checked before any work is done."""

    def __init__(
        self,
        ndim: int,
        init: Any,
        itmax: int,
        eps: float,
        accelerate: bool,
        n_init: int,
        random_state: Any,
        n_jobs: int | None,
        progress: bool | None,
        best: bool | Effort = False,
    ) -> None:
        self.ndim = whole_number(ndim, "ndim", 1)
        self.init = "torgerson" if init is None else init
        if isinstance(init, str):
            one_of(init, "init", NAMED_STARTS)
        itmax, eps = whole_number(itmax, "itmax", 1), non_negative(eps, "eps")
        self.stopping = Stopping(itmax, eps, bool(accelerate), progress)
        self.n_init = whole_number(n_init, "n_init", 0)
        self.seed = seed_from(random_state)
        self.n_jobs = check_n_jobs(n_jobs)
        if not isinstance(best, bool | np.bool_ | Effort):
            raise SmacofError(Arg("best"), f" is {best!r}, and must be True or False")
        self.effort = best if isinstance(best, Effort) else Effort() if best else None

    @classmethod
    def of(cls, arguments: Mapping[str, Any]) -> "Search":
        """Take the shared options, by name, from a fitting function's ``locals()``."""
        return cls(**{name: arguments[name] for name in SEARCH_OPTIONS})

    @property
    def options(self) -> dict[str, Any]:
        return {
            "ndim": self.ndim,
            "init": self.init if isinstance(self.init, str) else "given",
            "itmax": self.stopping.itmax,
            "eps": self.stopping.eps,
            "accelerate": self.stopping.accelerate,
            "n_init": self.n_init,
            "random_state": self.seed,
        } | ({"best": True} if self.effort else {})

    def solve(self, problem: Problem, model: str) -> "Solution":
        first, count = self._first_start(problem, model), 1 + self.n_init
        if self.effort:
            return self._solve_best(problem, model, first, self.effort)
        if count == 1:
            return self._solution(problem, model, [_run_from(problem, first, self.stopping)])
        batched = problem.batches(count)
        runs = run_batches(
            partial(self._runs, problem, first, batched),
            count,
            batch.most_at_once(problem.delta.size) if batched else 1,
            n_jobs=self.n_jobs,
            progress=self.stopping.progress,
            title="Starts",
            prefer="threads" if batched else None,
        )
        return self._solution(problem, model, runs)

    def plan(self, problem: Problem, model: str) -> "Plan[Solution]":
        """`solve` for a problem that `batches`, to be run together with others."""
        own = self._starts(problem, self._first_start(problem, model), range(1 + self.n_init))
        jobs = [Job(problem.sorted_table, start, self.stopping) for start in own]
        return Plan(jobs, partial(self._solution, problem, model))

    def _solve_best(self, problem: Problem, model: str, first: Start, effort: Effort) -> "Solution":
        def start(number: int) -> Start:
            return self._starts(problem, first, range(number, number + 1))[0]

        def fit_all(own: list[tuple[Start, Stopping]]) -> list[Run]:
            if batched:
                with expecting(effort.least_fits):
                    return batch.run_all([Job(problem.sorted_table, *one) for one in own])
            task = partial(_run_pair, problem)
            return run_tasks(task, own, n_jobs=self.n_jobs, progress=False, title="")

        itmax = min(self.stopping.itmax, effort.itmax)
        rough = Stopping(itmax, minima.SEARCH_EPS * problem.eps_unit, accelerate=True)
        search = GlobalSearch(problem, start, fit_all, rough, problem.step_cost, self.seed, effort)
        batched = problem.batches(max(effort.least_fits, 2))
        # Workers must all choose alike whether to compile, so they are told the job's size.
        with nullcontext() if batched else expecting(effort.least_fits):
            found = minima.lowest_minima(search, 1 + self.n_init, fit_all, self.stopping)
        lowest = found[0].run
        self._warn_unless_converged(lowest, True)
        stresses = [
            lowest.stress if c.number in found[0].chains else c.stress for c in search.chains
        ]
        run = _on_principal_axes(problem, lowest)
        return Solution(model, problem, run, np.array(stresses), self.options, found)

    def _runs(self, problem: Problem, first: Start, batched: bool, numbers: range) -> list[Run]:
        quiet, own = replace(self.stopping, progress=False), self._starts(problem, first, numbers)
        if batched:
            return batch.run_all([Job(problem.sorted_table, start, quiet) for start in own])
        return [_run_from(problem, start, quiet) for start in own]

    def _starts(self, problem: Problem, first: Start, numbers: range) -> list[Start]:
        drawn = partial(starts.random_points, problem.n, self.ndim, self.seed)
        return [Start(drawn(number)) if number else first for number in numbers]

    def _solution(self, problem: Problem, model: str, runs: list[Run]) -> "Solution":
        stresses = np.array([run.stress for run in runs])
        # Among starts that differ by rounding alone, the earliest wins.
        best = runs[winner := np.argmax(stresses <= stresses.min() * (1 + 1e-13))]
        self._warn_unless_converged(best, self.stopping.accelerate)
        if winner or self.options["init"] == "random":
            best = _on_principal_axes(problem, best)
        return Solution(model, problem, best, stresses, self.options)

    def _first_start(self, problem: Problem, model: str) -> Start:
        check_ndim(self.ndim, problem.n)
        _warn_of_few_pairs(problem.data, self.ndim)
        init = self.init
        if isinstance(init, str):
            if init == "torgerson":
                return self._default_start(problem)
            return Start(starts.random_points(problem.n, self.ndim, self.seed, 0))
        if isinstance(init, Fit):
            if (
                init.model == model
                and init.ndim == self.ndim
                and _same_layout(init._data, problem.data)
            ):
                return Start(problem.resume(init), fresh=False)
            init = init.coordinates * (problem.data.unit / init._data.unit)
        return Start(_given_start(init, problem.data.point_labels, self.ndim) / problem.unit)

    def _default_start(self, problem: Problem) -> Start:
        """The classical start or, if most pairs are missing, the sparse one if it ends lower."""
        classical = Start(problem.classical(self.ndim))
        if (points := sparse_start(problem.data, self.ndim)) is None:
            return classical
        # A trial shows no progress line that would stay on the screen.
        stopping = replace(self.stopping, progress=self.stopping.progress and None)
        candidates = classical, Start(points)
        first, second = (_run_from(problem, start, stopping).stress for start in candidates)
        return candidates[1] if second < first * (1 - 1e-9) else classical

    def _warn_unless_converged(self, run: Run, accelerated: bool) -> None:
        if run.status == "itmax":
            faster = () if accelerated else (", or pass ", Use(accelerate=True))
            warn(
                Message(
                    "the fit stopped at ",
                    Arg("itmax"),
                    Either("=", " "),
                    f"{self.stopping.itmax} with stress {run.stress:.6g}, before it converged: "
                    "raise ",
                    Use(itmax=...),
                    *faster,
                ),
                ConvergenceWarning,
            )
        elif run.status == "rose":
            warn(
                Message(
                    f"the fit stopped at iteration {len(run.losses)}, as CRAN's does, because the "
                    "loss rose; this transformation allows that. ",
                    Use(accelerate=True),
                    " carries on safely",
                ),
                ConvergenceWarning,
            )


@dataclass(frozen=True)
class Solution:
    model: str
    problem: Problem
    run: Run
    start_stress: Floats
    options: Mapping[str, Any]
    minima: Sequence[Minimum] = ()

    def oriented(self, principal: bool = False) -> tuple[Floats, Floats, Floats]:
        """The centred points in the data's units, the signs given to them, and the other rows."""
        points = self.run.parameters[: self.problem.n]
        points = (points - points.mean(axis=0)) * self.problem.unit
        if principal:
            points = points @ principal_axes(points)
        signs = column_signs(points)
        # Adding zero turns -0.0 into 0.0.
        return points * signs + 0.0, signs, self.run.parameters[self.problem.n :]

    def result(
        self,
        kind: type[Result],
        parameters: Mapping[str, Any],
        options: Mapping[str, Any] | None = None,
        axes: Mapping[str, pd.Index] | None = None,
    ) -> Result:
        run, problem = self.run, self.problem
        raw_stress = float(run.losses[-1]) * problem.unit**2 * problem.data.mean_weight
        arrays = {name: np.array(value, dtype=float) for name, value in parameters.items()}
        if not math.isfinite(raw_stress) or not np.isfinite(arrays["points"]).all():
            raise SmacofError("the fit overflowed: rescale the data, weights and start towards 1")
        fit = kind(
            self.model,
            np.sqrt(run.losses / run.total),
            raw_stress,
            run.status == "converged",
            {**self.options, **(options or {})},
            problem.data,
            arrays,
            self.start_stress,
            axes or {},
        )
        if not self.minima:
            return fit
        maps = [problem.points(own.run.parameters) for own in self.minima]
        kept = minima.as_parameters(self.minima, maps, fit._refitting().freedom)
        return replace(fit, _parameters=arrays | kept)


def direct_result(
    kind: type[Result],
    model: str,
    data: Dissimilarities,
    dhat: Floats,
    parameters: Mapping[str, Floats],
    options: Mapping[str, Any],
) -> Result:
    """The fit of a model that finds its points without iterating."""
    distances = dense.distances(parameters["points"][None])[0]
    raw_stress = float(np.nansum(data.full_weights * (dhat - distances) ** 2))
    stress = np.sqrt([raw_stress / np.nansum(data.full_weights * dhat**2)])
    return kind(model, stress, raw_stress, True, options, data, parameters, stress)


def check_ndim(ndim: int, n: int) -> None:
    if ndim >= n:
        raise SmacofError(
            Arg("ndim"), f" is {ndim}, but {n} objects span at most {n - 1} dimensions"
        )


def _on_principal_axes(problem: Problem, run: Run) -> Run:
    """A map from a random start faces anywhere, so its axes would mean nothing."""
    if not problem.rotates:
        return run
    points = problem.points(run.parameters)
    rotation = principal_axes(points - points.mean(axis=0))
    return run._replace(parameters=problem.turned(run.parameters, rotation))


def _same_layout(one: Dissimilarities, other: Dissimilarities) -> bool:
    same_subjects = one.subjects is None or one.subjects.equals(other.subjects)
    same_points = one.point_labels.equals(other.point_labels)
    return one.values.shape == other.values.shape and same_points and same_subjects


def _warn_of_few_pairs(data: Dissimilarities, ndim: int) -> None:
    if data.complete:
        return
    needed = min(ndim + 1, (min(data.values.shape) if data.unfolding else data.n - 1))
    loose = data.point_labels[data.partners() < needed]
    if len(loose):
        said = f"fewer than {needed} observed pairs hold {listing(loose)}, so the map's place for "
        said += "each is arbitrary: check for a mistyped label, or add dissimilarities"
        like_edges = data.values.ndim == 1 and len(loose) > max(2, data.n / 10)
        warn(Message(said, *("; ", AS_NETWORK) * like_edges), DegenerateWarning)


def _run_pair(problem: Problem, job: tuple[Start, Stopping]) -> Run:
    return _run_from(problem, *job)


def _run_from(problem: Problem, start: Start, stopping: Stopping) -> Run:
    if not stopping.progress and problem.batches(1):
        return batch.run_all([Job(problem.sorted_table, start, stopping)])[0]
    first = problem.start(start.points) if start.fresh else problem.evaluate(start.points)
    return problem.run(first, stopping)


def _given_start(init: Any, labels: pd.Index, ndim: int) -> Floats:
    points = given_points(init, labels, ndim, "init")
    if not np.ptp(points, axis=0).all():
        remedy = " is constant, and no step can spread it: give it some noise"
        warn(Message("a column of ", Arg("init"), remedy))
    return points - points.mean(axis=0)
