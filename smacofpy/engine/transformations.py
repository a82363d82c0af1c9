"""Disparities: the weighted least squares fit to the distances that each type allows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Floats
from ..data.arguments import one_of, whole_number
from ..data.memory import require_memory
from ..data.pairs import object_count
from . import kernels
from .monotone import PrimaryTies, TieBlocks, secondary_ties, tertiary_ties

Regression = Callable[[Floats], Floats]

TYPES = ("ratio", "interval", "ordinal", "mspline")
TIES = ("primary", "secondary", "tertiary")


@dataclass(frozen=True)
class Transformation:
    type: str = "ratio"
    ties: str = "primary"
    spline_degree: int = 2
    spline_intKnots: int = 2

    def __post_init__(self) -> None:
        one_of(self.type, "type", TYPES)
        one_of(self.ties, "ties", TIES)
        for name, least in (("spline_degree", 1), ("spline_intKnots", 0)):
            object.__setattr__(self, name, whole_number(getattr(self, name), name, least))


class Disparities:
    """Fits one table's disparities, with sum w dhat^2 = N. Pairs of no weight get 0."""

    def __init__(
        self, kind: Transformation, delta: Floats, weights: Floats | None, intercept: bool = True
    ) -> None:
        require_memory(object_count(len(delta)), 16 if kind.type == "mspline" else 9)
        self._count = len(delta)
        self._used = None if weights is None or weights.all() else np.flatnonzero(weights)
        if self._used is not None and weights is not None:
            delta, weights = delta[self._used], weights[self._used]
        self._delta, self._weights = delta, weights
        self._regress: Regression | PrimaryTies
        if (kind.type, kind.ties) == ("ordinal", "primary"):
            self._regress = PrimaryTies(delta, weights, object_count(self._count), self._used)
        else:
            self._regress = _regression(kind, delta, weights, intercept)

    def __call__(self, points: Floats) -> Floats:
        distances = kernels.distances(points[None])[0]
        if self._used is not None:
            distances = distances[self._used]
        if isinstance(self._regress, PrimaryTies):
            fitted = self._regress(distances, points)
        else:
            fitted = self._regress(distances)
        size = self._squares(fitted)
        if size == 0:  # Every distance is zero, and any disparities fit equally badly.
            fitted, size = self._delta.copy(), self._squares(self._delta)
        fitted *= np.sqrt(self._count / size)
        if self._used is None:
            return fitted
        dhat = np.zeros(self._count)
        dhat[self._used] = fitted
        return dhat

    def _squares(self, values: Floats) -> float:
        return float(values @ (values if self._weights is None else self._weights * values))


def _regression(
    kind: Transformation, delta: Floats, weights: Floats | None, intercept: bool
) -> Regression:
    if kind.type == "ordinal":
        rule = secondary_ties if kind.ties == "secondary" else tertiary_ties
        return partial(rule, TieBlocks(delta, weights))
    if kind.type == "ratio" or delta.min() == delta.max():
        return partial(_unchanged, delta)
    if kind.type == "interval":
        return _Line(delta, weights)
    return _Spline(TieBlocks(delta, weights), kind, intercept)


def _unchanged(delta: Floats, distances: Floats) -> Floats:
    return delta.copy()


class _Line:
    def __init__(self, delta: Floats, weights: Floats | None) -> None:
        count = len(delta)
        self._shares = np.full(count, 1 / count) if weights is None else weights / weights.sum()
        self._centred = delta - self._shares @ delta
        self._slope = self._shares * self._centred
        self._slope /= self._slope @ self._centred

    def __call__(self, distances: Floats) -> Floats:
        return (self._slope @ distances) * self._centred + self._shares @ distances


def spline_basis(levels: Floats, degree: int, knots: int) -> Floats:
    """The constant, and then the I-splines, at these rising values."""
    from scipy.interpolate import BSpline

    breaks = np.unique(np.quantile(levels, np.linspace(0, 1, knots + 2), method="weibull"))
    bsplines = BSpline.design_matrix(levels, np.pad(breaks, degree, mode="edge"), degree)
    return np.cumsum(bsplines.toarray()[:, ::-1], axis=1)[:, ::-1]


class _Spline:
    def __init__(self, blocks: TieBlocks, kind: Transformation, intercept: bool) -> None:
        sums = spline_basis(blocks.levels, kind.spline_degree, kind.spline_intKnots)
        self._basis = sums[:, 0 if intercept else 1 :].copy()
        self._blocks, self._root = blocks, np.sqrt(blocks.weights)
        self._orthonormal, self._triangle = np.linalg.qr(self._root[:, None] * self._basis)

    def __call__(self, distances: Floats) -> Floats:
        from scipy.optimize import nnls

        target = (self._root * self._blocks.means(distances)) @ self._orthonormal
        coefficients = nnls(self._triangle, target, maxiter=100 * self._basis.shape[1])[0]
        return (self._basis @ coefficients)[self._blocks.of_pair]


class DisparityCurve:
    """The fitted transformation as a function, for dissimilarities that took no part in it.

    It joins the mean disparities of the distinct dissimilarities, and goes on past the largest
    with its overall slope. Below the smallest, a line goes on and a curve runs to the origin.
    """

    def __init__(self, kind: Transformation, delta: Floats, dhat: Floats, weights: Floats) -> None:
        used = weights > 0
        blocks = TieBlocks(delta[used], weights[used])
        levels, heights = blocks.levels, blocks.means(dhat[used])
        rise, run = heights[-1] - heights[0], levels[-1] - levels[0]
        self._slope = rise / run if run else heights[-1] / levels[-1]
        if levels[0] > 0:
            at_zero = heights[0] - self._slope * levels[0] if kind.type == "interval" else 0.0
            levels, heights = np.r_[0.0, levels], np.r_[at_zero, heights]
        self._levels, self._heights = levels, heights

    def __call__(self, delta: Floats) -> Floats:
        beyond = np.maximum(delta - self._levels[-1], 0.0)
        return np.interp(delta, self._levels, self._heights) + self._slope * beyond
