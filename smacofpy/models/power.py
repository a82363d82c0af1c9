"""Disparities that are a power of the dissimilarities."""

import math
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.arguments import non_negative, one_of
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.symmetric import symmetric
from ..data.pairs import require_memory
from ..engine import starts
from ..engine.solver.step import Step
from ..engine.stress import dense
from ..errors import DegenerateWarning, SmacofError, captured_warnings, warn
from ..fitting.fit import Fit
from ..fitting.loss import LossForm
from ..fitting.problem import Problem, with_scalar
from ..fitting.registry import Flag, model
from ..fitting.search import Search
from ..fitting.showing import Curve, Showing
from ..messages import Arg, Message, Use

_BY_MAX = Use(scale="max")
_NEWTON_STEPS = 30
_SCANNED_POWERS = 8


class PowerFit(Fit):
    """The result of `power_mds`: a map and a power.

    Its units are those of the data after they were scaled and raised to that power.

    See Also
    --------
    Fit : The members that every fit has.
    power_mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> colours = smacofpy.datasets.load("ekman")
    >>> round(smacofpy.power_mds(colours, accelerate=True).power, 2)
    1.94
    """

    _needs = _fields = ("power",)
    _plots = ("marginal",)

    @property
    def power(self) -> float:
        """The power to which the dissimilarities are raised."""
        return float(self._parameters["power"])

    def marginal(self, powers: Any = None) -> pd.DataFrame:
        """Find the least raw stress at each of several fixed powers: the marginal function.

        Each power is fitted from the classical start, from this fit and from its neighbour's
        solution, and the best is kept.

        Parameters
        ----------
        powers : sequence of float, optional
            The powers to try. The default is the fitted power and 21 across the fit's interval.

        Returns
        -------
        DataFrame
            A row for each power r, with its ``raw_stress``, its ``stress``, and the raw stress's
            ``derivative``, which is 2 sum w delta^r log(delta) (delta^r - d).

        See Also
        --------
        plot : ``fit.plot("marginal")`` draws it.

        Examples
        --------
        >>> import smacofpy
        >>> colours = smacofpy.datasets.load("ekman")
        >>> fit = smacofpy.power_mds(colours, accelerate=True)
        >>> fit.marginal([1, 2, 3])["raw_stress"].round(2).tolist()
        [1.06, 0.15, 0.49]
        """
        if powers is None:
            low, high = self._options["interval"]
            powers = np.union1d(np.linspace(low, high, 21), self.power)
        grid = [non_negative(power, "powers") for power in np.ravel(powers).tolist()]
        best: Fit = self
        rows = []
        with captured_warnings():
            for power in grid:
                fixed = {"accelerate": True, "n_init": 0, "itmax": 10_000}
                refit = partial(self._refitting().refit, None, interval=(power, power), **fixed)
                fits = [refit(init=x) for x in ("torgerson", self.coordinates, best.coordinates)]
                best = min(fits, key=lambda fit: fit.raw_stress)
                dhat = best._disparities
                logs = _logarithms(self._scaled(self.delta))
                slope = 2 * np.nansum(self.weightmat * dhat * logs * (dhat - best._distances()))
                rows.append((best.raw_stress, best.stress, slope))
        index = pd.Index(grid, name="power")
        return pd.DataFrame(rows, index, ["raw_stress", "stress", "derivative"])

    @cached_property
    def _disparities(self) -> Floats:
        return read_only(self._transform(self.delta))

    def _scaled(self, delta: Floats) -> Floats:
        return _scaled(delta, self._data, self._options["scale"])

    def _transform(self, delta: Floats) -> Floats:
        return _powered(self._scaled(delta), self.power)

    def _details(self) -> list[str]:
        return [f"power {self.power:.6g}"]

    def _showing(self) -> Showing:
        def smooth(table: int, delta: Floats, dhat: Floats) -> Curve:
            grid = np.linspace(delta.min(), delta.max(), 200)
            return grid, self._transform(grid)

        return replace(
            super()._showing(), transformation_name=f"power {self.power:.3g}", curve=smooth
        )

    def _loss(self) -> LossForm:
        form, (low, high) = super()._loss(), self._options["interval"]
        # At an end of its interval the power cannot move both ways, so it counts as given.
        if not low + 1e-6 < self.power < high - 1e-6:
            return form
        logs = _logarithms(form.terms[0].dhat) / self.power
        return replace(form, terms=[form.terms[0]._replace(logs=logs)], others="power")


def _scaled(delta: Floats, data: Dissimilarities, scale: str | None) -> Floats:
    if scale is None:
        return delta
    used = data.values[data.full_weights > 0]
    low, high = used.min() if scale == "range" else 0.0, used.max()
    if low == high:
        raise SmacofError(
            Arg("delta"), f" is {high:g} for every pair, so it has no range: use ", _BY_MAX
        )
    return np.maximum(delta - low, 0.0) / (high - low)


def _powered(delta: Floats, power: float) -> Floats:
    """Zero stays zero at power 0 too, which keeps the loss continuous there."""
    return np.where(delta > 0, delta**power, delta)


def _logarithms(delta: Floats) -> Floats:
    return np.log(np.where(delta > 0, delta, 1.0))


class _Power(Problem):
    """Parameters are X above the power. delta^r has no one unit, so lengths stay unscaled."""

    rotates = True

    def __init__(
        self,
        data: Dissimilarities,
        interval: tuple[float, float],
        scale: str | None,
        first: float | None,
    ) -> None:
        super().__init__(data)
        self.unit, self._interval = 1.0, interval
        self._complete = _scaled(data.values, data, scale)
        base = np.where(data.full_weights > 0, self._complete, 0.0)
        self._logs, self._positive = _logarithms(base), base > 0
        self._weights = np.ones(len(base)) if self.weights is None else self.weights[0]
        if abs(math.log10(base.max())) * interval[1] > 100:
            raise SmacofError(
                Arg("delta"),
                f"'s largest value, {base.max():g}, is out of range at power "
                f"{interval[1]:g}: pass ",
                _BY_MAX,
                ", or narrow the interval",
            )
        low, high = interval
        # Power 0 is left out: every table looks the same there.
        scan = np.unique(np.linspace(low, high, _SCANNED_POWERS + 1)[1:])
        self._first_powers = scan if first is None else np.array([min(max(first, low), high)])

    def classical(self, ndim: int) -> Floats:
        complete = starts.fill_missing(self._complete)
        tries = [(starts.classical(complete**r, ndim), r) for r in self._first_powers]
        return max(tries, key=lambda one: self._congruence(*one))[0]

    def start(self, points: Floats) -> Step:
        power = max(self._first_powers, key=partial(self._congruence, points))
        size = math.sqrt(np.mean(self._weights * self._dhat(power) ** 2))
        return self.evaluate(with_scalar(starts.standardised(points) * size, power))

    def _congruence(self, points: Floats, power: float) -> float:
        """The cosine of the distances and delta^power: how well they fit at the best scale."""
        distances, dhat = dense.distances(starts.standardised(points)[None])[0], self._dhat(power)
        weighted = self._weights * distances
        return weighted @ dhat / (math.sqrt(weighted @ distances * (self._weights @ dhat**2)) or 1)

    def resume(self, fit: Fit) -> Floats:
        power = float(fit._parameters["power"])
        theirs = np.nansum(fit.weightmat * fit._disparities**2) / fit.weightmat.sum()
        ours = np.average(self._dhat(power) ** 2, weights=self._weights)
        return with_scalar(fit._points * math.sqrt(ours / theirs), power)

    def evaluate(self, parameters: Floats) -> Step:
        low, high = self._interval
        points, power = parameters[:-1], min(max(parameters[-1, 0], low), high)
        dhat = self._dhat(power)
        total = float(self._weights @ dhat**2)
        size = math.sqrt(total / len(dhat))
        step = self.guttman(points / size, dhat[None], np.array([1 / size]))
        moved, slope, following = step.update * size, 0.0, power
        if low < high:
            slope = self._derivatives(dhat, dense.distances(points[None])[0])[1]
            if (power == low and slope > 0) or (power == high and slope < 0):
                slope = 0.0
            following = self._best_power(power, dhat, dense.distances(moved[None])[0])
        gradient, update = with_scalar(step.gradient * size, slope), with_scalar(moved, following)
        return Step(with_scalar(points, power), step.loss * size**2, total, gradient, update)

    def _dhat(self, power: float) -> Floats:
        return np.exp(power * self._logs) * self._positive

    def _derivatives(self, dhat: Floats, distances: Floats) -> tuple[float, float, float]:
        """The loss, half its slope in the power, and a positive half curvature."""
        residuals, rates = dhat - distances, dhat * self._logs
        weighted = self._weights * residuals
        gauss_newton = float((self._weights * rates) @ rates)
        newton = gauss_newton + float(weighted @ (rates * self._logs))
        curvature = newton if newton > 0.1 * gauss_newton else gauss_newton
        return float(weighted @ residuals), float(weighted @ rates), curvature

    def _best_power(self, power: float, dhat: Floats, distances: Floats) -> float:
        """Newton steps, kept inside the interval and halved until the loss falls."""
        low, high = self._interval
        loss, slope, curvature = self._derivatives(dhat, distances)
        length = 1.0
        for _ in range(_NEWTON_STEPS if curvature > 0 else 0):
            trial = min(max(power - length * slope / curvature, low), high)
            # So close, a Newton step is exact, and its gain is lost in the loss's rounding.
            if abs(trial - power) < 1e-7:
                return trial
            found = self._derivatives(self._dhat(trial), distances)
            if found[0] < loss:
                power, (loss, slope, curvature), length = trial, found, 1.0
            else:
                length /= 2
        return power


@model(
    PowerFit,
    Flag("interval", "LOW HIGH", "the power's range; 0 4 by default.", "number"),
    Flag("scale", "HOW", "first scale the data by max or range."),
)
def power_mds(
    delta: Any,
    ndim: int = 2,
    *,
    interval: tuple[float, float] = (0, 4),
    scale: str | None = None,
    weightmat: Any = None,
    init: Any = "torgerson",
    init_power: float | None = None,
    itmax: int = 10_000,
    eps: float = 1e-10,
    accelerate: bool = False,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> PowerFit:
    """Fit a map to a power of the dissimilarities, and find the best power.

    It minimises sum w (delta^r - d)^2 over the map and the power r, where d is a pair's distance in
    the map. It is the model of the listing ``smacofPO``.

    delta^r is not normalised, so the best power depends on the data's units: where they are well
    above 1 it tends to 0. Zero dissimilarities stay zero at every power.

    Parameters
    ----------
    $delta $ndim
    interval : (float, float)
        The least and greatest power; equal ends fix it.
    scale : {None, "max", "range"}
        Rescale the data first. "max" divides them by their largest value, and "range" maps them
        onto [0, 1].
    $weightmat $init
    init_power : float, optional
        Where the search begins. By default, at the one of eight powers across the interval that
        suits the start best. ``smacofPO`` begins at the middle.
    $itmax $eps $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    PowerFit
        The map, with r as its ``power``.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    power_stress : Fits powers of the distances, and can favour near pairs.

    References
    ----------
    $power_paper

    Examples
    --------
    >>> import smacofpy
    >>> round(smacofpy.power_mds(smacofpy.datasets.load("ekman")).power, 3)
    1.942
    """
    search = Search.of(locals())
    if np.shape(interval) != (2,):
        raise SmacofError(
            Arg("interval"), f" is {interval!r}, and must be a pair (least, greatest)"
        )
    low, high = (non_negative(end, "interval") for end in interval)
    if low > high:
        raise SmacofError(Arg("interval"), f" is ({low:g}, {high:g}): put the least power first")
    if scale is not None:
        one_of(scale, "scale", ("max", "range"))
    if init_power is not None:
        init_power = non_negative(init_power, "init_power")
    data = symmetric(delta, weightmat)
    require_memory(data.n, 10)
    solution = search.solve(_Power(data, (low, high), scale, init_power), "power_mds")
    points, _, rest = solution.oriented()
    power = float(rest[0, 0])
    if low < high and min(power - low, high - power) < 1e-6:
        remedy = Message("pass ", _BY_MAX, ", or widen it") if scale is None else "widen it"
        warn(
            Message(f"the power ran to {power:.3g}, an end of its interval: ", remedy),
            DegenerateWarning,
        )
    options = {"interval": (low, high), "scale": scale, "init_power": init_power}
    return solution.result(PowerFit, {"points": points, "power": power}, options)
