"""Minkowski's distances, from city-block to dominance."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.arguments import number_within
from ..data.inputs.symmetric import symmetric
from ..engine.disparities.transformations import Transformation
from ..engine.losses import Metric, Stage
from ..engine.losses.stages import sharpening
from ..errors import SmacofError
from ..fitting.losses.problem import LossProblem
from ..fitting.losses.result import LossFit, loss_fit
from ..fitting.losses.targets import Targets
from ..fitting.refitting import Refitting
from ..fitting.registry import Flag, model
from ..fitting.search import Search, Solution
from ..fitting.showing import Showing
from ..messages import Arg, Use

# Light smoothing keeps a good start's axes, and heavy smoothing untangles a poor start.
_LIGHT, _HEAVY = (0.3, 0.15), (2.0, 1.5, 1.0, 0.5, 0.15)
# At p = 2 every rotation fits alike, so no estimate crosses it. It is sought from both sides.
_FIRST_GUESSES = (1.0, 1.5, 3.0, math.inf)
_PROFILED = (1, 1.125, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 8, math.inf)
# In a plane, max(|x|, |y|) = |x + y| / 2 + |x - y| / 2.
_TO_CITY_BLOCK = np.array([[0.5, 0.5], [0.5, -0.5]])
_NAMES = {1.0: "city-block", 2.0: "Euclidean", math.inf: "dominance"}


class MinkowskiFit(LossFit):
    """The result of `minkowski_mds`: a map whose axes come in the order of their spread.

    See Also
    --------
    Fit : The members that every fit has.
    minkowski_mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.minkowski_mds([3, 7, 4, 4, 7, 3]).p  # a 3 by 4 city block
    1.0
    """

    _needs = ("size", "p")
    _fields = ("p",)
    _plots = ("marginal",)

    @property
    def p(self) -> float:
        """The exponent of the distances, as it was given or estimated. It may be infinite."""
        return float(self._parameters["p"])

    def marginal(self, powers: Any = None) -> pd.DataFrame:
        """Find the least stress at each of several fixed values of p.

        Parameters
        ----------
        powers : sequence of float, optional
            The values of p. By default eleven from 1 to infinity, and the fit's own.

        Returns
        -------
        DataFrame
            A row for each ``p``, with its ``raw_stress`` and ``stress``.

        See Also
        --------
        plot : ``fit.plot("marginal")`` draws it.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.minkowski_mds([3, 7, 4, 4, 7, 3])  # a 3 by 4 city block
        >>> fit.marginal([1, 2])["stress"].round(2).tolist()
        [0.0, 0.16]
        """
        powers = np.union1d(_PROFILED, self.p) if powers is None else np.ravel(powers)
        return self._profile(
            "p", [number_within(p, "powers", 1, math.inf) for p in powers.tolist()]
        )

    @property
    def _metric(self) -> Metric:
        return Metric(p=self.p)

    def _details(self) -> list[str]:
        notes = [_NAMES.get(self.p), "estimated" * (self._options["p"] == "estimate")]
        said = ", ".join(filter(None, notes))
        return [f"p {self.p:.6g}" + f" ({said})" * bool(said)]

    def _showing(self) -> Showing:
        return replace(super()._showing(), fitted_name=f"Distance in the map, p = {self.p:.3g}")

    def _refitting(self) -> Refitting:
        return Refitting(self, "rotation" if self.p == 2 else "axes")

    def _placing_route(self) -> list[Stage]:
        return [*sharpening(self.p, _LIGHT), Stage(self._metric)]

    def _unlike_stress(self) -> str | None:
        return None if self.p == 2 else f"has Minkowski's with p = {self.p:.3g}, on fixed axes"


@model(
    MinkowskiFit,
    Flag("p", "P", "from 1 (city-block, the default) to inf, or estimate.", "number or word"),
)
def minkowski_mds(
    delta: Any,
    p: float | str = 1,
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
) -> MinkowskiFit:
    """Fit a map with city-block or other Minkowski distances, for attributes that add up.

    It minimises sum w (dhat - d)^2, with the distances d = (sum_s |x_is - x_js|^p)^(1/p).

    Unless p is 2, turning the map changes its distances, so its axes have a meaning. There are
    many local minima. Each start is therefore fitted with smoothed distances, which are then
    sharpened; `history`, ``itmax`` and ``eps`` are those of the exact loss that follows.

    Parameters
    ----------
    $delta
    p : float from 1 to infinity, "inf" or "estimate"
        1 is the city-block metric, 2 the Euclidean, and infinity the dominance metric. In two
        dimensions 1 and infinity fit alike, with axes 45 degrees apart, and p and p / (p - 1)
        nearly so. In one dimension all fit alike, and the estimate is 1.
    $ndim $type $weightmat $init
        Here "torgerson" is first carried on to a minimum of plain stress.
    $ties $spline_degree $spline_intKnots $principal
        That is only possible for p = 2, since turning any other map changes its distances.
    $itmax $eps $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    MinkowskiFit
        The map, with its ``p``. ``fit.marginal()`` and ``fit.plot("marginal")`` give the least
        stress at each p.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    power_stress : Fits powers of the distances, and can favour near pairs.

    References
    ----------
    Groenen, P. J. F., Heiser, W. J. and Meulman, J. J. (1999). Global optimization in
    least-squares multidimensional scaling by distance smoothing. Journal of Classification, 16,
    225-254.

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> from scipy.spatial.distance import pdist
    >>> corners = np.random.default_rng(0).uniform(size=(12, 2))
    >>> fit = smacofpy.minkowski_mds(pdist(corners, "minkowski", p=1.4), "estimate")
    >>> round(fit.p, 2), round(fit.stress, 4)
    (1.4, 0.0)
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search.of(locals())
    word = p if isinstance(p, str) else ""
    if word != "estimate":
        p = number_within(math.inf if word == "inf" else p, "p", 1, math.inf, "estimate")
    if principal and p != 2:
        raise SmacofError(
            Arg("principal"),
            " would rotate the map, which changes its distances unless ",
            Use(p=2),
            ": drop it. The axes come in the order of their spread",
        )
    problem = _problem(Targets(symmetric(delta, weightmat)), kind, p, search.ndim)
    solution = search.solve(problem, "minkowski_mds")
    if problem.metric.free and search.ndim == 2:
        solution = _prefer_city_block(solution)
    # A saved fit's options are JSON, which has no infinity.
    options = {"p": "inf" if p == math.inf else p, "principal": bool(principal)}
    return loss_fit(MinkowskiFit, solution, options, p=problem.split(solution.run.parameters)[1].p)


def _problem(targets: Targets, kind: Transformation, p: float | str, ndim: int) -> LossProblem:
    if isinstance(p, str) and ndim > 1:
        routes = [
            [*sharpening(guess, widths), Stage(Metric(p=guess, free="p"), eps=1e-8)]
            for guess in _FIRST_GUESSES[: 3 if ndim == 2 else None]
            for widths in (_LIGHT, _HEAVY)
        ]
        return LossProblem(targets, kind, Metric(free="p"), routes)
    p = 1.0 if isinstance(p, str) else p
    if p == math.inf and ndim == 2:
        return _Dominance(
            targets, kind, Metric(p=p), [sharpening(1, _LIGHT), sharpening(1, _HEAVY)]
        )
    routes = [sharpening(p, widths) for widths in (_LIGHT, _HEAVY) if p != 2]
    return LossProblem(targets, kind, Metric(p=p), routes)


class _Dominance(LossProblem):
    """In a plane it can take the city-block's routes, which are cheaper."""

    def follow(self, route: Sequence[Stage], points: Floats) -> Floats:
        return super().follow(route, points @ _TO_CITY_BLOCK) @ (2 * _TO_CITY_BLOCK)


def _prefer_city_block(solution: Solution) -> Solution:
    """In a plane, an estimate of infinity is also one of 1."""
    parameters = solution.run.parameters
    if parameters[-1, 0] > 0:
        return solution
    turned = np.r_[parameters[:-1] @ _TO_CITY_BLOCK, [[1.0, 0.0]]]
    return replace(solution, run=solution.run._replace(parameters=turned))
