"""What the results of the models with other losses share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar, TypeVar

import numpy as np
import pandas as pd

from ...arrays import Floats, read_only
from ...data.coerce import Labelled
from ...data.dissimilarities import Dissimilarities
from ...engine.disparities.transformations import Disparities, DisparityCurve
from ...engine.losses import Metric, Penalty, Stage, pairs
from ...engine.placement.anchors import Anchors
from ...engine.placement.other_losses import place_under
from ...errors import captured_warnings
from ..placing import new_weights
from ..search import Solution
from ..showing import point_frame
from ..transformed import TransformedFit
from .problem import LossProblem
from .targets import Targets

Result = TypeVar("Result", bound="LossFit")
_NEED_CURVATURE = ("ellipses", "hessian")


class LossFit(TransformedFit):
    """A model gives its `_metric`, and names its powers of delta as `Targets` does."""

    # The disparities' unit, in which the engine works.
    _needs: ClassVar[tuple[str, ...]] = ("size",)

    @property
    def _metric(self) -> Metric:
        return Metric()

    @cached_property
    def _targets(self) -> Targets:
        names = ("delta_power", "weight_power")
        return Targets(self._data, **{k: v for k, v in self._options.items() if k in names})

    @cached_property
    def _weighted(self) -> Dissimilarities:
        if not self._targets.weight_power:
            return self._data
        return replace(self._data, weights=self._targets.weights())

    @property
    def _size(self) -> float:
        return float(self._parameters["size"])

    @property
    def _unit(self) -> float:
        return float(self._size ** (1 / self._metric.power))

    @property
    def _conf_scale(self) -> float:
        return 1.0

    def _distances(self) -> Floats:
        distances = pairs.distances(self._points / self._unit, self._metric)
        distances *= self._size
        return distances

    def _ratio_disparities(self) -> Floats:
        return read_only(self._targets.powered(self._data.values))

    @cached_property
    def _disparities(self) -> Floats:
        delta, kind, data = self._ratio_disparities(), self._transformation, self._weighted
        if kind.type == "ratio":
            return delta
        weights = data.relative_weights
        fitter = Disparities(kind, delta, None if weights is None else weights[0])
        dhat = fitter.of_distances(self._distances()) * self._size
        if (ignored := data.full_weights == 0).any():
            dhat[ignored] = DisparityCurve(kind, delta, dhat, data.full_weights)(delta[ignored])
        return read_only(dhat)

    def _transform(self, delta: Floats) -> Floats:
        kind, powered = self._transformation, self._targets.powered
        if kind.type == "ratio":
            return powered(delta)
        curve = DisparityCurve(kind, powered(self.delta), self._disparities, self.weightmat)
        return curve(powered(delta))

    def _as_distances(self, delta: Floats) -> Floats:
        return self._targets.powered(delta)

    def _placing_route(self) -> list[Stage]:
        return [Stage(self._metric)]

    def _place(self, rows: Labelled, weightmat: Any, anchors: Anchors) -> pd.DataFrame:
        delta = np.nan_to_num(rows.values)
        weights = new_weights(rows, weightmat, self.ndim) * self._targets.factors(delta)
        dhat = self._transform(delta) / self._size
        placed = place_under(self._placing_route(), anchors.points / self._unit, dhat, weights)
        return point_frame(placed * self._unit, rows.row_labels)

    def _unlike_stress(self) -> str | None:
        """What sets the loss apart from weighted stress, if anything does."""
        return None

    def _refusal(self, task: str) -> str | None:
        if task in _NEED_CURVATURE and (reason := self._unlike_stress()):
            return (
                f"{task} needs a sum of squared residuals of Euclidean distances, and this fit "
                f"{reason}: use jackknife or bootstrap to see how far its points can move"
            )
        return None

    def _profile(self, keyword: str, values: Iterable[float]) -> pd.DataFrame:
        """The least stress at each value, from the usual start, this fit and the last solution."""
        best, rows = self.coordinates, {}
        fixed = {"accelerate": True, "n_init": 0, "itmax": 10_000}
        with captured_warnings():
            for value in values:
                own = self if value == getattr(self, keyword) else best
                fits = [
                    self._refitting().refit(None, init=init, **fixed, **{keyword: value})
                    for init in ("torgerson", own)
                ]
                found = min(fits, key=lambda fit: fit.stress)
                best, rows[value] = found.coordinates, (found.raw_stress, found.stress)
        index = pd.Index(list(rows), name=keyword, dtype=float)
        return pd.DataFrame(list(rows.values()), index, ["raw_stress", "stress"])


def loss_fit(
    kind: type[Result], solution: Solution, options: Mapping[str, Any], **parameters: float
) -> Result:
    """The result, in the data's units. ``options["principal"]`` turns it to principal axes."""
    problem = solution.problem
    assert isinstance(problem, LossProblem)
    found, metric = problem.split(solution.run.parameters)
    points = solution.oriented(options.get("principal", False))[0]
    points *= problem.size ** (1 / metric.power) / problem.unit
    if metric.minkowski:
        # The axes cannot be turned, but they can be put in order. Rounding must not decide a tie.
        spreads = np.round(points.var(axis=0) / points.var(), 8)
        points = points[:, np.argsort(-spreads, kind="stable")]
    own = {"points": points, "size": problem.size, **parameters}
    fit = solution.result(kind, own, {**vars(problem.kind), **options})
    squares = solution.run.losses[-1]
    if problem.penalty != Penalty():
        squares = problem.with_loss(metric, Penalty()).evaluate(found).loss
    fit = replace(fit, raw_stress=float(squares * problem.size**2 * problem.mean_weight))
    fit._warn_if_degenerate()
    return fit
