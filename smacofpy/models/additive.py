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
from ..docstrings import filled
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

# The estimate starts here, in working units. From zero, no step could move it.
_FIRST_CONSTANT = 0.2


class AdditiveFit(Fit):
    """The result of `additive_mds`: a map and a constant.

    The fitted distances, `confdist`, include the constant.

    See Also
    --------
    Fit : The members that every fit has.
    additive_mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> parties = smacofpy.datasets.load("gruijter").frame
    >>> round(smacofpy.additive_mds(parties).constant, 1)
    4.5
    """

    _needs = _fields = ("constant",)

    @property
    def constant(self) -> Any:
        """The constant in the data's units: a number, or a condensed vector if given as a table."""
        constant = self._parameters["constant"]
        return constant if constant.ndim else float(constant)

    @filled
    def place(
        self, new_dissimilarities: Any, weightmat: Any = None, *, constant: Any = None
    ) -> pd.DataFrame:
        """Place new objects in the map, which stays as it is.

        Parameters
        ----------
        $new_dissimilarities $new_weightmat
        constant : float, or like ``new_dissimilarities``, optional
            The new pairs' constants. By default they have the fit's. A fit that was given a table
            of constants needs them.

        Returns
        -------
        DataFrame of shape (new, ndim)
            The new objects' positions, in the units of `coordinates`.

        See Also
        --------
        Fit.place : How other models place new objects.

        Examples
        --------
        >>> import smacofpy
        >>> parties = smacofpy.datasets.load("gruijter").frame
        >>> fit = smacofpy.additive_mds(parties.drop(index="KVP", columns="KVP"), constant=1)
        >>> fit.place(parties.loc["KVP"]).shape
        (1, 2)
        """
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
    """Fit a map whose distances all include a constant, for data that never come near zero.

    Averaged ratings are often like that. The fit minimises sum w (delta - sqrt(d^2 + f^2))^2, where
    d is a pair's distance in the map and f is the constant. It is the model of the listings
    ``asmacof`` and ``bsmacof``.

    Parameters
    ----------
    $delta
    constant : "estimate", a number, or like ``delta``
        The constant f, in the data's units. "estimate" fits it. A small number keeps the loss
        smooth where points meet. A table gives each pair its own constant, such as its distance in
        dimensions that are already known.
    $ndim $weightmat $init
        A given start must be in the data's units.
    init_constant : float, optional
        Where an estimated constant begins. The default is a fifth of the data's root mean square,
        so that the fit does not depend on their units. ``bsmacof`` begins at 1.
    $itmax $eps $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    AdditiveFit
        The map, with f as its ``constant``.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    nested_mds : A map that is fitted one dimension at a time.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.additive_mds(smacofpy.datasets.load("gruijter"))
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
