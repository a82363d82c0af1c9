"""Distances with an additive component: sqrt(d^2 + f^2)."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.arguments import non_negative, one_of
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.new_rows import like_rows
from ..data.inputs.symmetric import pair_values, symmetric
from ..data.pairs import require_memory
from ..engine.placement.anchors import Anchors
from ..engine.solver.step import Step
from ..engine.stress import dense
from ..errors import SmacofError
from ..fitting.fit import Fit
from ..fitting.loss import LossForm
from ..fitting.placing import new_objects
from ..fitting.problem import Problem, with_scalar
from ..fitting.registry import Flag, model
from ..fitting.search import Search
from ..messages import Arg

# In working units. It cannot be zero, which is always a stationary value.
_FIRST_CONSTANT = 0.2


class AdditiveFit(Fit):
    """The result of `additive_mds`. `confdist` includes the constant. See `Fit`."""

    _needs = _fields = ("constant",)

    @property
    def constant(self) -> Any:
        """f in the data's units: a number, or a condensed vector where a table was given."""
        constant = self._parameters["constant"]
        return constant if constant.ndim else float(constant)

    def place(
        self, new_dissimilarities: Any, weightmat: Any = None, *, constant: Any = None
    ) -> pd.DataFrame:
        """As `Fit.place`. A fit with a table of constants needs the new pairs' ``constant``."""
        rows = new_objects(self._data, new_dissimilarities)
        if constant is None and np.ndim(self.constant):
            raise SmacofError("this fit has a constant for each pair: pass the new pairs' constant")
        given = like_rows(self.constant if constant is None else constant, rows, "constant")
        return self._place(rows, weightmat, Anchors(self._points, None, np.nan_to_num(given) ** 2))

    def _distances(self) -> Floats:
        return np.hypot(super()._distances(), self.constant)

    def _details(self) -> list[str]:
        if np.ndim(self.constant):
            return ["a given constant for each pair"]
        origin = "estimated" if self._options["constant"] == "estimate" else "given"
        return [f"{origin} constant {self.constant:.6g}"]

    def _loss(self) -> LossForm:
        form, estimated = super()._loss(), self._options["constant"] == "estimate"
        terms = [form.terms[0]._replace(offsets=self._parameters["constant"] ** 2)]
        return replace(form, terms=terms, others="constant" if estimated else None)

    def _arguments(self) -> dict[str, Any]:
        tabled = {"constant": self._data.frame(self.constant)} if np.ndim(self.constant) else {}
        return super()._arguments() | tabled


class _Additive(Problem):
    """``offsets`` holds f^2 for each pair, in working units."""

    rotates = True

    def offset_step(self, points: Floats, offsets: Floats) -> tuple[Step, float]:
        """The Guttman transform, and sum w (1 - delta / d)."""
        found = dense.stress(points[None], self.delta, self.scales, self.weights, offsets)
        return self._step_from(points, found), float(found.pulls[0])


class GivenConstant(_Additive):
    def __init__(self, data: Dissimilarities, constant: Floats | float = 0.0) -> None:
        super().__init__(data)
        self.offsets = np.broadcast_to((constant / self.unit) ** 2, data.values.shape).copy()

    def start(self, points: Floats) -> Step:
        # Beside a constant the size of the start matters, so it is kept.
        return self.evaluate(points)

    def evaluate(self, parameters: Floats) -> Step:
        return self.offset_step(parameters, self.offsets)[0]


class _EstimatedConstant(_Additive):
    def __init__(self, data: Dissimilarities, first: float | None) -> None:
        super().__init__(data)
        self._first = _FIRST_CONSTANT if first is None else first / self.unit

    def start(self, points: Floats) -> Step:
        return self.evaluate(with_scalar(points, self._first))

    def resume(self, fit: Fit) -> Floats:
        estimated = fit.options["constant"] == "estimate"
        constant = float(fit._parameters["constant"]) / fit._data.unit if estimated else self._first
        return with_scalar(super().resume(fit), constant)

    def evaluate(self, parameters: Floats) -> Step:
        constant = parameters[-1, 0]
        step, pulls = self.offset_step(parameters[:-1], np.full(self.delta.shape[1], constant**2))
        slope = constant * pulls
        return step._replace(
            parameters=parameters,
            gradient=with_scalar(step.gradient, slope),
            update=with_scalar(step.update, constant - slope / self.total),
        )


@model(
    AdditiveFit, Flag("constant", "F", "estimate (default), a number or a file.", "number or table")
)
def additive_mds(
    delta: Any,
    constant: Any = "estimate",
    ndim: int = 2,
    *,
    weightmat: Any = None,
    init: Any = "torgerson",
    init_constant: float | None = None,
    itmax: int = 10_000,
    eps: float = 1e-10,
    accelerate: bool = False,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> AdditiveFit:
    """Minimise sum w (delta - sqrt(d(X)^2 + f^2))^2. The listings ``asmacof`` and ``bsmacof``.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (n, n), or a condensed vector
    constant : "estimate", a number, or like ``delta``
        f, in the data's units. A small number regularises; a table can hold distances in
        dimensions that are already known.
    init_constant : float, optional
        Where an estimated f begins: by default a fifth of delta's root mean square, so that the
        fit does not depend on the units. ``bsmacof`` begins at 1.
    ndim, weightmat, init, itmax, eps, accelerate, best, n_init, random_state, n_jobs, progress
        As in `mds`. A given start is in the data's units.

    Examples
    --------
    >>> import smacofpy
    >>> fit = additive_mds(smacofpy.datasets.load("gruijter"))
    >>> round(fit.raw_stress, 2)
    7.27
    """
    search = Search.of(locals())
    data = symmetric(delta, weightmat)
    require_memory(data.n, 2)
    if isinstance(constant, str):
        one_of(constant, "constant", ("estimate",))
        if init_constant is not None:
            init_constant = non_negative(init_constant, "init_constant")
            if init_constant == 0:
                raise SmacofError("init_constant is 0, which no step can leave: make it positive")
        solution = search.solve(_EstimatedConstant(data, init_constant), "additive_mds")
        points, _, rest = solution.oriented()
        parameters = {"points": points, "constant": abs(rest[0, 0]) * data.unit}
        options = {"constant": "estimate", "init_constant": init_constant}
        return solution.result(AdditiveFit, parameters, options)
    if init_constant is not None:
        raise SmacofError("init_constant begins an estimate: drop it, or pass constant='estimate'")
    given = _given_constant(constant, data)
    solution = search.solve(GivenConstant(data, given), "additive_mds")
    parameters = {"points": solution.oriented()[0], "constant": given}
    return solution.result(
        AdditiveFit, parameters, {"constant": "given" if np.ndim(given) else given}
    )


def _given_constant(constant: Any, data: Dissimilarities) -> Any:
    if constant is None or np.isscalar(constant):
        return non_negative(constant, "constant")
    values = pair_values(constant, data.labels, "constant")
    values[np.isnan(values) & (data.full_weights == 0)] = 0.0
    usable = np.isfinite(values) & (values >= 0)
    if not usable.all():
        raise SmacofError(
            Arg("constant"),
            f" is {values[usable.argmin()]:g} for {data.name(usable.argmin())}, "
            "and must be finite and not negative",
        )
    return values
