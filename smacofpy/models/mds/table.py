"""The step and the result for all pairs of one symmetric table."""

import math
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ...arrays import Floats, read_only
from ...data.dissimilarities import Dissimilarities
from ...engine import starts
from ...engine.disparities.transformations import Disparities, Transformation
from ...engine.solver import batch
from ...engine.solver.driver import Run, Stopping
from ...engine.solver.step import Step
from ...engine.stress import dense
from ...fitting.fit import Fit
from ...fitting.loss import LossForm
from ...fitting.losses.gross_errors import gross_error_advice
from ...fitting.problem import Problem, least_squares_scale
from ...fitting.refitting import Refitting
from ...fitting.search import Search, Solution
from ...fitting.showing import Showing
from ...fitting.transformed import TransformedFit, regressions
from ...messages import Message
from .bounds import checked_bounds

_UNSCALED = np.ones(1)


class MDSFit(TransformedFit):
    """The result of `mds`: a map of one symmetric table.

    It has the members of every `Fit`, such as ``coordinates``, ``stress``, ``plot`` and ``save``.

    See Also
    --------
    Fit : The members that every fit has.
    mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
    >>> fit.coordinates.head(2).round(2)
           D1    D2
    434  0.16 -0.54
    445  0.22 -0.51
    """

    _fields: ClassVar[tuple[str, ...]] = ("conf",)

    def _ratio_disparities(self) -> Floats:
        if "lower" not in self._parameters:
            return self._data.values
        dhat = np.clip(self._distances(), self._parameters["lower"], self._parameters["upper"])
        return read_only(np.where(np.isnan(self._data.values), np.nan, dhat))

    @cached_property
    def _conf_scale(self) -> float:
        if "lower" not in self._parameters:
            return super()._conf_scale
        squares = np.nansum(self.weightmat * self._disparities**2)
        return math.sqrt(self.delta.size / squares)

    def _showing(self) -> Showing:
        if "lower" not in self._parameters:
            return replace(super()._showing(), advice=self._advice)
        return replace(super()._showing(), transformation_name="within bounds", curve=None)

    def _advice(self) -> list[Message]:
        plain = self.model == "mds" and self._options["type"] == "ratio"
        # Dissimilarities that were computed from features have no slips of their own.
        return gross_error_advice(self) if plain and self._data.features is None else []

    def _refitting(self) -> Refitting:
        return Refitting(self) if "lower" in self._parameters else _InBatches(self)

    def _refusal(self, task: str) -> str | None:
        if task in ("bootstrap", "permutation_test") and "lower" in self._parameters:
            return (
                f"this fit follows its bounds and not delta, so {task} would change nothing: "
                "fit without bounds, or use jackknife"
            )
        return None

    def _loss(self) -> LossForm:
        form, bounds = super()._loss(), self._parameters
        if "lower" not in bounds:
            return form
        dhat = form.terms[0].dhat
        touching = (dhat <= bounds["lower"]) | (dhat >= bounds["upper"])
        return replace(form, held=True, at_bounds=self.weightmat * touching)

    def _arguments(self) -> dict[str, Any]:
        arguments = super()._arguments()
        if "lower" in self._parameters:
            limits = self._parameters["lower"], self._parameters["upper"]
            arguments["bounds"] = list(map(self._data.frame, limits))
        return arguments


class _InBatches(Refitting):
    fit: MDSFit

    def batches(self, fits: int) -> bool:
        return batch.worth_batching(self.fit._transformation, self.fit.delta.size, fits)

    def plan(self, data: Dissimilarities, **changes: Any) -> batch.Plan[Fit]:
        given = {"best": False, "n_jobs": None, **self._arguments(changes)}
        if given["best"]:
            return batch.Plan([], lambda _: self.refit(data, **changes))
        problem = _MDS(data, self.fit._transformation, None)
        return plan_table(problem, Search.of(given), given["principal"])


class _MDS(Problem):
    rotates = True

    def __init__(
        self, data: Dissimilarities, kind: Transformation, bounds: tuple[Floats, Floats] | None
    ) -> None:
        super().__init__(data)
        self._bounds = bounds and [bound / self.unit for bound in bounds]
        self.kind = kind

    @cached_property
    def regressions(self) -> list[Disparities]:
        return regressions(self.data, self.kind)

    @property
    def step_cost(self) -> float:
        return 2000 + self.delta.size * (4 if self.kind.type == "ordinal" else 1)

    def batches(self, fits: int) -> bool:
        return not self._bounds and batch.worth_batching(self.kind, self.delta.size, fits)

    @cached_property
    def sorted_table(self) -> batch.SortedTable:
        return batch.sorted_table(self.kind, self.delta[0], self.unit, self.pair_weights)

    def start(self, points: Floats) -> Step:
        points = starts.standardised(points)
        step = self.guttman(points, self.delta, self.scales)
        points = points * least_squares_scale(step, points)
        if self._bounds:
            return self.evaluate(points)
        return self.guttman(points, self.delta, self.scales)

    def run(self, first: Step, stopping: Stopping) -> Run:
        run = super().run(first, stopping)
        if not self._bounds:
            batch.count_single_run(self.kind, self.delta.size, run)
        return run

    def evaluate(self, parameters: Floats) -> Step:
        if self._bounds:
            # The bounds fix the scale, so these disparities are not normalised.
            dhat = np.clip(dense.distances(parameters[None])[0], *self._bounds)
            total = float(dhat @ (dhat if self.pair_weights is None else self.pair_weights * dhat))
            return self.guttman(parameters, dhat[None], _UNSCALED)._replace(total=total)
        if self.regressions:
            return self._step_from(parameters, self.regressions[0].stress(parameters))
        return self.guttman(parameters, self.delta, self.scales)


def fit_table(
    data: Dissimilarities, kind: Transformation, search: Search, principal: bool, bounds: Any = None
) -> MDSFit:
    limits = None if bounds is None else checked_bounds(bounds, data)
    problem = _MDS(data, kind, limits)
    fit = _result(problem, search.solve(problem, "mds"), principal, limits)
    # A batch makes no regressions, and then the disparities can wait until they are asked for.
    fit._keep_disparities(vars(problem).get("regressions", []))
    return fit


def plan_table(problem: _MDS, search: Search, principal: bool) -> batch.Plan[MDSFit]:
    """`fit_table`, to be run together with others."""
    plan = search.plan(problem, "mds")

    def finish(runs: list[Run]) -> MDSFit:
        fit = _result(problem, plan.finish(runs), principal, None)
        fit._warn_if_degenerate()
        return fit

    return batch.Plan(plan.jobs, finish)


def _result(
    problem: _MDS, solution: Solution, principal: bool, limits: tuple[Floats, Floats] | None
) -> MDSFit:
    points = solution.oriented(principal)[0]
    parameters = {"points": points, **dict(zip(("lower", "upper"), limits or (), strict=False))}
    options = {**vars(problem.kind), "principal": bool(principal)}
    if problem.data.features is not None:
        options["metric"] = problem.data.features.metric
    return solution.result(MDSFit, parameters, options)
