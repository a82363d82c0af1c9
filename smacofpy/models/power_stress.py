"""Powers of the distances, the dissimilarities and the weights; and Sammon's mapping."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..data.arguments import number_within
from ..data.inputs.symmetric import symmetric
from ..engine.disparities.transformations import Transformation
from ..engine.losses import Metric, Stage
from ..errors import DegenerateWarning, SmacofError, warn
from ..fitting.losses.problem import EXPONENT_RANGES, LossProblem
from ..fitting.losses.result import LossFit, loss_fit
from ..fitting.losses.targets import Targets
from ..fitting.registry import Flag, model
from ..fitting.search import Search
from ..fitting.showing import Showing
from ..messages import Arg, Use

_PRINCIPAL = Flag("principal", None, "rotate to principal axes.")
_LEAST, _MOST = EXPONENT_RANGES["power"]


class PowerStressFit(LossFit):
    """The result of `power_stress`: a map, and the power of its distances.

    `weightmat` holds w delta^weight_power, and `confdist` the distances to their power.

    See Also
    --------
    Fit : The members that every fit has.
    power_stress : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> colours = smacofpy.datasets.load("ekman")
    >>> smacofpy.power_stress(colours, 2, 2).distance_power  # S-stress
    2.0
    """

    _needs = ("size", "distance_power")
    _fields = ("distance_power",)
    _plots = ("marginal",)

    @property
    def distance_power(self) -> float:
        """The power of the distances, as it was given or estimated."""
        return float(self._parameters["distance_power"])

    def marginal(self, powers: Any = None) -> pd.DataFrame:
        """Find the least stress at each of several fixed powers of the distances.

        Parameters
        ----------
        powers : sequence of float, optional
            The powers to try. The default is the fit's own and nine from 0.25 to 4.

        Returns
        -------
        DataFrame
            A row for each ``distance_power``, with its ``raw_stress`` and ``stress``.

        See Also
        --------
        plot : ``fit.plot("marginal")`` draws it.

        Examples
        --------
        >>> import smacofpy
        >>> colours = smacofpy.datasets.load("ekman")
        >>> smacofpy.power_stress(colours).marginal([0.5, 1])["stress"].round(2).tolist()
        [0.04, 0.13]
        """
        if powers is None:
            powers = np.union1d(2 ** np.linspace(-2, 2, 9), self.distance_power)
        grid = [number_within(q, "powers", _LEAST, _MOST) for q in np.ravel(powers).tolist()]
        return self._profile("distance_power", grid)

    @property
    def _metric(self) -> Metric:
        return Metric(self.distance_power)

    def _details(self) -> list[str]:
        targets, estimated = self._targets, self._options["distance_power"] == "estimate"
        return [
            f"powers: distance {self.distance_power:.6g}{' (estimated)' * estimated}, "
            f"delta {targets.delta_power:g}, weight {targets.weight_power:g}",
            *_identical(targets),
        ]

    def _showing(self) -> Showing:
        shown, power = super()._showing(), self._targets.delta_power
        if self.distance_power != 1:
            name = f"{shown.fitted_name}, to the power {self.distance_power:.3g}"
            shown = replace(shown, fitted_name=name)
        name = shown.transformation_name + f", of power {power:.3g}" * (power != 1)
        return replace(shown, transformation_name=name)

    def _unlike_stress(self) -> str | None:
        power = self.distance_power
        return None if power == 1 else f"takes them to the power {power:.3g}"


class SammonFit(LossFit):
    """The result of `sammon`: a map, with Sammon's error.

    Its `weightmat` holds the weights of the loss, w / delta.

    See Also
    --------
    Fit : The members that every fit has.
    sammon : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> colours = smacofpy.datasets.load("ekman")
    >>> round(smacofpy.sammon(colours).sammon_error, 3)
    0.022
    """

    _fields = ("sammon_error",)

    @property
    def sammon_error(self) -> float:
        """Sammon's error: sum w (dhat - d)^2 / delta, over sum w dhat^2 / delta.

        It is the square of `stress`. In a ratio fit dhat is delta, so the divisor is sum w delta.
        """
        return self.stress**2

    @property
    def _targets(self) -> Targets:
        return Targets(self._data, weight_power=-1.0)

    def _details(self) -> list[str]:
        return [f"Sammon's error {self.sammon_error:.6g}", *_identical(self._targets)]


def _identical(targets: Targets) -> list[str]:
    count = targets.identical
    line = f"{count:,} pair{'s' * (count > 1)} of identical objects, weighted as the closest others"
    return [line] if count else []


@model(
    PowerStressFit,
    Flag("distance_power", "Q", "the power of the distances, or estimate.", "number or word"),
    Flag("delta_power", "X", "the power of the dissimilarities.", "number"),
    Flag("weight_power", "X", "weight each pair by this power of its dissimilarity.", "number"),
    _PRINCIPAL,
)
def power_stress(
    delta: Any,
    distance_power: float | str = 1,
    delta_power: float = 1,
    weight_power: float = 0,
    *,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    principal: bool = False,
    itmax: int = 10_000,
    eps: float = 1e-10,
    accelerate: bool = True,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> PowerStressFit:
    """Fit a map by power stress, which includes S-stress, r-stress and elastic scaling.

    It minimises sum w delta^weight_power (dhat - d^distance_power)^2, where d is a pair's distance
    in the map.

    dhat is delta^delta_power, or a transformation of it. Distance and delta powers of 2 give
    S-stress, a distance power of 2r gives r-stress, and a weight power of -2 gives elastic
    scaling, which on a graph's path lengths is Kamada and Kawai's layout.

    Parameters
    ----------
    $delta
    distance_power : float from 0.1 to 10, or "estimate"
        The power of the map's distances. Only a ratio fit can estimate it.
    delta_power : float from 0.1 to 10
        The power of the dissimilarities.
    weight_power : float from -10 to 10
        The power of the dissimilarities that weights each pair. Below 0, small dissimilarities
        count more. Identical objects are weighted as in `sammon`.
    $ndim $type $weightmat $init
        Here "torgerson" is first carried on to a minimum of plain stress.
    $ties $spline_degree $spline_intKnots $principal $itmax $eps $accelerate $best $n_init
    $random_state $n_jobs $progress

    Returns
    -------
    PowerStressFit
        The map. Its ``coordinates`` are in the data's units to the power delta_power /
        distance_power.

    See Also
    --------
    sammon : A weight power of -1.
    power_mds : Estimates the power of the dissimilarities.

    References
    ----------
    $power_paper

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.power_stress(smacofpy.datasets.load("ekman"), "estimate")
    >>> round(fit.distance_power, 3), round(fit.stress, 4)
    (0.557, 0.04)
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search.of(locals())
    if isinstance(distance_power, str) and distance_power == "estimate":
        metric = Metric(free="power")
    else:
        distance_power = number_within(distance_power, "distance_power", _LEAST, _MOST, "estimate")
        metric = Metric(distance_power)
    if metric.free and type != "ratio":
        raise SmacofError(
            Arg("distance_power"),
            f" cannot be estimated in an {type} fit: near a power of 0 all distances are equal, "
            "and so can the disparities be, whatever the data. Give a number, or use ",
            Use(type="ratio"),
        )
    powers = {
        "delta_power": number_within(delta_power, "delta_power", _LEAST, _MOST),
        "weight_power": number_within(weight_power, "weight_power", -_MOST, _MOST),
    }
    # A poor map is best fitted by a power near 0, and would stay poor. So the map comes first.
    routes = [[Stage(Metric())]] if metric.free else []
    problem = LossProblem(Targets(symmetric(delta, weightmat), **powers), kind, metric, routes)
    solution = search.solve(problem, "power_stress")
    power = problem.split(solution.run.parameters)[1].power
    problem.targets.check_range(power)
    if metric.free and any(math.isclose(power, end) for end in (_LEAST, _MOST)):
        warn(
            f"the power of the distances ran to {power:g}, an end of its range, so the data "
            "hardly determine it or the map: give it a value",
            DegenerateWarning,
        )
    options = {"distance_power": distance_power, **powers, "principal": bool(principal)}
    return loss_fit(PowerStressFit, solution, options, distance_power=power)


@model(SammonFit, _PRINCIPAL)
def sammon(
    delta: Any,
    ndim: int = 2,
    *,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    principal: bool = False,
    itmax: int = 10_000,
    eps: float = 1e-10,
    accelerate: bool = True,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> SammonFit:
    """Fit Sammon's mapping, which keeps small distances more faithfully than large ones.

    It minimises sum w (dhat - d)^2 / delta, where d is a pair's distance in the map.

    Identical objects, whose dissimilarity is at most a millionth of the largest, would have an
    infinite weight. Such a pair is weighted as the closest pair of different objects instead.
    That holds the two together, and the summary says how many such pairs there are.

    Parameters
    ----------
    $delta $ndim $type $weightmat $init
        Here "torgerson" is first carried on to a minimum of plain stress.
    $ties $spline_degree $spline_intKnots $principal $itmax $eps $accelerate $best $n_init
    $random_state $n_jobs $progress

    Returns
    -------
    SammonFit
        The map. Its ``sammon_error`` is what R's ``MASS::sammon`` calls the stress.

    See Also
    --------
    power_stress : Any power of the dissimilarities as weights.

    References
    ----------
    Sammon, J. W. (1969). A nonlinear mapping for data structure analysis. IEEE Transactions on
    Computers, C-18, 401-409.

    Examples
    --------
    >>> import smacofpy
    >>> round(smacofpy.sammon(smacofpy.datasets.load("ekman")).sammon_error, 5)
    0.02223
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search.of(locals())
    problem = LossProblem(Targets(symmetric(delta, weightmat), weight_power=-1.0), kind, Metric())
    return loss_fit(SammonFit, search.solve(problem, "sammon"), {"principal": bool(principal)})
