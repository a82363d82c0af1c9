"""The residuals' robust scale, and starts for the losses that discount large residuals."""

from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.pairs import row_starts
from ...engine.losses import Metric, Penalty, Stage, pairs
from ...engine.losses.stages import tightening
from ...engine.placement.other_losses import place_under
from ...engine.stress.dense import Symmetric
from .gross_errors import robust_scale
from .problem import LossProblem, Routes

# Cutoffs, in standard deviations, that keep 95% of least squares' efficiency for normal errors.
HUBER_SCALES, TUKEY_SCALES = 1.345, 4.685
# As shares of the median dissimilarity: errors that count as none, and values that a start clips.
_NO_ERROR, _CLIPPED_AT = 1e-4, 2.5
_MOST_ROUNDS, _SETTLED_ABOVE = 40, 0.98
_MOST_MOVED, _HELPS_BELOW = 8, 0.999


def _median(delta: Floats) -> float:
    return float(np.median(delta[delta > 0], overwrite_input=True))


class RobustProblem(LossProblem):
    """Ratio scaling under a robust penalty. Lengths are in the working unit."""

    @cached_property
    def least_scale(self) -> float:
        """Exact data have a scale of 0, but a cutoff must be positive."""
        return _NO_ERROR * self._median

    def scale(self, points: Floats) -> float:
        return max(robust_scale(self._residuals(points), *points.shape), self.least_scale)

    def pilot(self, ndim: int) -> tuple[Floats, float]:
        """A map and its residuals' scale, from Huber's loss with a cutoff that follows that scale.

        Very large values ruin the usual start, so it is tried with them clipped too.
        """
        if ndim not in self._pilots:
            tries, ceiling = [super().classical(ndim)], _CLIPPED_AT * self._median * self.size
            if self.targets.largest > ceiling:
                tries.append(self.torgerson(ndim, ceiling=ceiling))
            found = map(self._fit_with_own_scale, tries)
            self._pilots[ndim] = min(found, key=lambda one: np.abs(self._residuals(one[0])).sum())
        return self._pilots[ndim]

    def classical(self, ndim: int) -> Floats:
        return self.pilot(ndim)[0]

    def resume(self, fit: Any) -> Floats:
        """One wrong value can dominate the working unit, so the median relates the two tables."""
        return fit._points * (self._median / _median(fit._data.filled))

    def routes_from(self, points: Floats) -> Routes:
        """Huber's loss has fewer minima than Tukey's, and fewest with a wide cutoff."""
        cutoff, tukey = self.penalty
        first = HUBER_SCALES * self.scale(self._sized(points, Metric())[0])
        if tukey:
            return [tightening(first, cutoff * HUBER_SCALES / TUKEY_SCALES)]
        return [wider] if (wider := tightening(first, cutoff)[:-1]) else []

    @cached_property
    def _pilots(self) -> dict[int, tuple[Floats, float]]:
        return {}

    @cached_property
    def _median(self) -> float:
        return _median(self._delta) / self.size

    def _fit_with_own_scale(self, points: Floats) -> tuple[Floats, float]:
        points = self._sized(points, Metric())[0]
        scale = self.scale(points)
        for _ in range(_MOST_ROUNDS):
            stage = Stage(Metric(), Penalty(HUBER_SCALES * scale))
            points = self.descend(stage, points)[0]
            scale, before = self.scale(points), scale
            if scale > _SETTLED_ABOVE * before:
                if (freed := self._with_worst_moved(points, stage)) is None:
                    break
                points = freed
        return points, scale

    def _with_worst_moved(self, points: Floats, stage: Stage) -> Floats | None:
        """The points with the worst few placed anew, if that helps.

        Wrong values can trap a point on the wrong side of the others.
        """
        sizes = np.abs(self._residuals(points, every_pair=True))
        if self._weights is not None:
            sizes *= self._weights
        worst = np.argsort(-Symmetric(sizes[None]).row_sums().ravel(), kind="stable")[:_MOST_MOVED]
        rows, others = worst[:, None], np.arange(self.n)
        first, second = np.minimum(rows, others), np.maximum(rows, others)
        own = np.where(rows == others, 0, row_starts(self.n)[first] + second - first - 1)
        weights = (rows != others) * (1.0 if self._weights is None else self._weights[own])
        moved = points.copy()
        moved[worst] = place_under([stage], points, self._delta[own] / self.size, weights)
        loss = self.with_loss(Metric(), stage.penalty).evaluate
        return moved if loss(moved).loss < _HELPS_BELOW * loss(points).loss else None

    def _residuals(self, points: Floats, every_pair: bool = False) -> Floats:
        residuals = pairs.distances(points * self.size, Metric())
        residuals -= self._delta
        residuals /= self.size
        whole = every_pair or self.data.complete
        return residuals if whole else residuals[self.data.full_weights > 0]

    def _sized(self, points: Floats, metric: Metric) -> tuple[Floats, float]:
        """By the median ratio, since least squares would follow the wrong values."""
        ratios, used = pairs.distances(points, metric), self._delta > 0
        np.divide(ratios, self._delta, out=ratios, where=used)
        middle = np.median(ratios if used.all() else ratios[used], overwrite_input=True)
        return points / (middle * self.size or 1.0), 1.0
