"""Maps that survive wrong dissimilarities."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.arguments import number_within, one_of
from ..data.inputs.symmetric import symmetric
from ..engine.disparities.transformations import Transformation
from ..engine.losses import Metric, Penalty, Stage
from ..engine.losses.stages import tightening
from ..errors import SmacofError
from ..fitting.losses.gross_errors import out_of_reach
from ..fitting.losses.result import LossFit, loss_fit
from ..fitting.losses.reweighting import HUBER_SCALES, TUKEY_SCALES, RobustProblem
from ..fitting.losses.targets import Targets
from ..fitting.registry import Flag, model
from ..fitting.residuals import pair_table
from ..fitting.search import Search, check_ndim
from ..fitting.showing import Named, Showing
from ..messages import Arg, Either

LOSSES = ("huber", "tukey", "absolute")
# Huber's loss trims a fifth of all pairs with normal errors, but halves under 1% of them.
_DISCOUNTED = 0.5


class RobustFit(LossFit):
    """The result of `robust_mds`: a map, and the pairs that it discounted.

    `history` and `starts` hold `robust_stress`. `stress`, `spp` and `residuals` count every pair
    in full, as those of `mds` do, so wrong pairs stand out in them.

    See Also
    --------
    Fit : The members that every fit has.
    robust_mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> colours = smacofpy.datasets.load("ekman")
    >>> fit = smacofpy.robust_mds(colours, cutoff=0.1)
    >>> fit.cutoff, fit.robust_weights.shape
    (0.1, (91,))
    """

    _needs = ("size", "cutoff", "working_cutoff")
    _fields = ("robust_stress", "cutoff", "outliers")

    @property
    def stress(self) -> float:
        """The stress with no pair discounted: sqrt(sum w (delta - d)^2 / sum w delta^2)."""
        return float(np.sqrt(self.raw_stress / self._data.row_squares))

    @property
    def robust_stress(self) -> float:
        """What the fit minimises: sqrt(sum w rho(delta - d) / sum w rho(delta)).

        Here a value counts as at most 100 times the largest of the objects' median dissimilarities,
        plus any given cutoff. That moves no minimum, and keeps absurd values from swamping the sum.
        """
        return float(self.history[-1])

    @property
    def cutoff(self) -> float:
        """The misfit past which a pair is discounted, in the data's units."""
        return float(self._parameters["cutoff"])

    @cached_property
    def robust_weights(self) -> Floats:
        """The share of its weight that each pair keeps, from 0 to 1; 0 where it is missing."""
        penalty = Penalty(self.cutoff, self._options["loss"] == "tukey")
        return read_only(np.nan_to_num(penalty.weights(self.delta - self._distances())))

    @property
    def outliers(self) -> pd.DataFrame:
        """The pairs that lost over half their weight, with the furthest out first.

        The columns are those of `residuals`, with ``robust_weight`` in the place of ``percent``.
        """
        distances, chosen = self._distances(), self._discounted()
        sizes = np.where(chosen, np.abs(self.delta - distances), 0.0)
        table = pair_table(self._data, self.delta, distances, sizes, int(chosen.sum()))
        kept = self.robust_weights[chosen][np.argsort(-sizes[chosen], kind="stable")]
        return table.drop(columns="percent").assign(robust_weight=kept)

    def _discounted(self) -> Any:
        return (self.robust_weights < _DISCOUNTED) & (self.weightmat > 0)

    def _details(self) -> list[str]:
        count, pairs = np.count_nonzero(self._discounted()), np.count_nonzero(self.weightmat)
        return [
            f"{self._options['loss']} loss, cutoff {self.cutoff:.4g}: robust stress "
            f"{self.robust_stress:.6f}; outliers: {count:,} of {pairs:,} pairs"
        ]

    def _tables(self) -> dict[str, Named]:
        found = self.outliers
        names = [
            f"{one}, {other}" for one, other in zip(found["first"], found["second"], strict=True)
        ]
        table = found[["delta", "distance", "residual", "robust_weight"]].set_axis(names)
        return {"outliers": ("pair", table)} if len(table) else {}

    def _showing(self) -> Showing:
        return replace(super()._showing(), loss_name="Robust stress")

    def _placing_route(self) -> list[Stage]:
        limit = float(self._parameters["working_cutoff"])
        if self._options["loss"] != "tukey":
            return tightening(0.3, limit)
        return [*tightening(0.3, limit / 3), Stage(Metric(), Penalty(limit, tukey=True))]

    def _unlike_stress(self) -> str:
        return "discounts the large residuals"


@model(
    RobustFit,
    Flag("loss", "NAME", "huber (default), tukey or absolute."),
    Flag("cutoff", "X", "the residual past which a pair is discounted.", "number"),
    Flag("principal", None, "rotate to principal axes."),
)
def robust_mds(
    delta: Any,
    loss: str = "huber",
    *,
    cutoff: float | None = None,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    principal: bool = False,
    itmax: int = 10_000,
    eps: float = 1e-10,
    accelerate: bool = True,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> RobustFit:
    """Fit a map that a few wrong dissimilarities cannot spoil, and find those outliers.

    It minimises sum w rho(delta - d), where d is a pair's distance in the map, and rho grows more
    slowly than the square once a misfit is large. Each step weights the pairs anew by their misfit.
    On clean data the map is nearly that of `mds`.

    Parameters
    ----------
    $delta
    loss : {"huber", "tukey", "absolute"}
        Huber's rho is the square up to the cutoff, and linear past it. Tukey's biweight is constant
        past it, so such a pair has no say at all. "absolute" is ``|r|``, with its corner rounded
        within a ten-thousandth of the median dissimilarity.
    cutoff : float, optional
        The misfit past which a pair is discounted, in the data's units. By default it is 1.345
        times the residuals' robust scale, or 4.685 times for "tukey". That scale comes from their
        median in a first fit by Huber's loss, so all starts share one cutoff. For "absolute" it
        only decides which pairs are outliers.
    $ndim
    type : "ratio"
        No other is defined: a transformation could put all its size into a few discounted pairs,
        and let the map shrink to a point.
    $weightmat $init
        Here "torgerson" stands for the map of that first fit.
    $principal $itmax $eps
        Here that is ``fit.robust_stress``.
    $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    RobustFit
        The map. Its ``outliers`` lists the pairs that were discounted.

    See Also
    --------
    mds : Least squares, which takes ``weightmat=fit.robust_weights`` and any ``type``.

    References
    ----------
    Heiser, W. J. (1988). Multidimensional scaling with least absolute residuals. In H. H. Bock
    (ed.), Classification and Related Methods of Data Analysis, 455-462.

    Huber, P. J. (1964). Robust estimation of a location parameter. Annals of Mathematical
    Statistics, 35, 73-101.

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> from scipy.spatial.distance import pdist
    >>> delta = pdist(np.random.default_rng(0).normal(size=(15, 2)))
    >>> delta[3] *= 10  # a slipped decimal point
    >>> smacofpy.robust_mds(delta).outliers[["first", "second"]].to_numpy().tolist()
    [[0, 4]]
    """
    search = Search.of(locals())
    one_of(loss, "loss", LOSSES)
    if Transformation(type).type != "ratio":
        raise SmacofError(
            Arg("type"),
            f" is {type!r}, but a robust fit can only be ratio: a transformation could put "
            "all its size into a few discounted pairs, and let the map shrink to a point. "
            "Find the wrong values with a ratio fit, and then ",
            Either(
                f"call mds(delta, type={type!r}, weightmat=fit.robust_weights)",
                "fit the table with --model mds, with those cells left blank",
            ),
        )
    data = symmetric(delta, weightmat)
    check_ndim(search.ndim, data.n)
    ceiling = out_of_reach(data)
    if cutoff is not None:
        size = min(data.unit, ceiling)
        cutoff = number_within(cutoff, "cutoff", 1e-12 * size, 1e12 * size)
        ceiling += cutoff
    # A pair past the cutoff pulls alike however far out it is, so capping it moves no minimum.
    # Left as it is, a code such as 999999999 would drown every change in the loss.
    capped = data
    if data.filled.max() > ceiling:
        capped = replace(data, values=np.minimum(data.values, ceiling))
    plain = RobustProblem(Targets(capped), Transformation(), Metric())
    if loss == "absolute":
        limit = plain.least_scale
    elif cutoff is None:
        limit = plain.pilot(search.ndim)[1] * (TUKEY_SCALES if loss == "tukey" else HUBER_SCALES)
    else:
        limit = cutoff / plain.size
    problem = plain.with_loss(Metric(), Penalty(limit, loss == "tukey"))
    solution = search.solve(problem, "robust_mds")
    own = HUBER_SCALES * plain.scale(solution.run.parameters) if loss == "absolute" else limit
    options = {"loss": loss, "cutoff": cutoff, "principal": bool(principal)}
    cutoffs = {"cutoff": cutoff or own * plain.size, "working_cutoff": limit}
    fit = loss_fit(RobustFit, solution, options, **cutoffs)
    if capped is data:
        return fit
    squares = data.full_weights @ (data.filled - fit._distances()) ** 2
    return replace(fit, _data=data, raw_stress=float(squares))
