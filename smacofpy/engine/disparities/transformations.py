"""Disparities: the weighted least squares fit to the distances that each type allows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ...arrays import Floats
from ...data.arguments import one_of, whole_number
from ...data.other_names import our_type
from ...data.pairs import object_count, require_memory
from ...runtime.compiling import Kernels, worth_compiling
from ..stress import dense
from .curves import Line, Spline
from .curves import spline_basis as spline_basis
from .fused import FusedCurve, FusedOrdinal
from .isotonic import PrimaryTies, TieBlocks, secondary_ties, tertiary_ties
from .sorted_pairs import MOST_OBJECTS

Regression = Callable[[Floats], Floats]

TYPES = ("ratio", "interval", "ordinal", "mspline")
TIES = ("primary", "secondary", "tertiary")
_ONE = np.ones(1)
_ORDINAL = Kernels("ordinal fits of large tables", 2.7, 55e-9, -150e-6)
_CURVE = Kernels("interval and spline fits of large tables", 1.4, 30e-9, -80e-6)


@dataclass(frozen=True)
class Transformation:
    type: str = "ratio"
    ties: str = "primary"
    spline_degree: int = 2
    spline_intKnots: int = 2

    def __post_init__(self) -> None:
        object.__setattr__(self, "type", one_of(our_type(self.type), "type", TYPES))
        one_of(self.ties, "ties", TIES)
        for name, least in (("spline_degree", 1), ("spline_intKnots", 0)):
            object.__setattr__(self, name, whole_number(getattr(self, name), name, least))


class Disparities:
    """Fits one table's disparities, with sum w dhat^2 = N. Pairs of no weight get 0."""

    def __init__(
        self, kind: Transformation, delta: Floats, weights: Floats | None, intercept: bool = True
    ) -> None:
        require_memory(object_count(len(delta)), 16 if kind.type == "mspline" else 9)
        self._count, n = len(delta), object_count(len(delta))
        self._all_weights = None if weights is None else weights[None]
        self._used = None if weights is None or weights.all() else np.flatnonzero(weights)
        self._kind, self._all_delta, self._n = kind, delta, n
        if self._used is not None and weights is not None:
            delta, weights = delta[self._used], weights[self._used]
        self._delta, self._weights = delta, weights
        self._make_regression = partial(_regression, kind, delta, weights, intercept)

    @cached_property
    def _regress(self) -> Regression:
        return self._make_regression()

    @cached_property
    def _fused_ordinal(self) -> FusedOrdinal:
        return FusedOrdinal(self._delta, self._weights, self._n, self._used)

    @cached_property
    def _fused_curve(self) -> FusedCurve | None:
        if isinstance(self._regress, Line | Spline) and self._regress.can_use_moments:
            return FusedCurve(self._regress, self._all_delta, self._all_weights)
        return None

    def _compiles_ordinal(self) -> bool:
        primary = (self._kind.type, self._kind.ties) == ("ordinal", "primary")
        return primary and self._n <= MOST_OBJECTS and worth_compiling(_ORDINAL, self._count)

    def _compiles_curve(self, ndim: int) -> bool:
        kind = self._kind
        if kind.type not in ("interval", "mspline") or self._fused_curve is None:
            return False
        variant = self._fused_curve.shape, min(ndim, 4), self._weights is None
        return worth_compiling(_CURVE, self._count, variant)

    def stress(self, points: Floats) -> dense.Stress:
        """Of the points, against their disparities. Compiled code never writes those out."""
        if self._compiles_ordinal():
            found = self._fused_ordinal.stress(points)
        elif self._compiles_curve(points.shape[1]) and self._fused_curve:
            found = self._fused_curve.stress(points)
        else:
            found = None
        if found:
            return found
        distances = dense.distances(points[None])
        dhat = self.of_distances(distances[0])
        return dense.stress(points[None], dhat[None], _ONE, self._all_weights, known=distances)

    def __call__(self, points: Floats) -> Floats:
        if self._compiles_ordinal():
            dhat = self._fused_ordinal.disparities(points)
            return self._normalised(np.zeros_like(self._delta)) if dhat is None else dhat
        return self.of_distances(dense.distances(points[None])[0])

    def of_distances(self, distances: Floats) -> Floats:
        """For a model that has its own distances."""
        if self._used is not None:
            distances = distances[self._used]
        return self._normalised(self._regress(distances))

    def _normalised(self, fitted: Floats) -> Floats:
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
    if (kind.type, kind.ties) == ("ordinal", "primary"):
        return PrimaryTies(delta, weights)
    if kind.type == "ordinal":
        rule = secondary_ties if kind.ties == "secondary" else tertiary_ties
        return partial(rule, TieBlocks(delta, weights))
    if kind.type == "ratio" or delta.min() == delta.max():
        return partial(_unchanged, delta)
    if kind.type == "interval":
        return Line(delta, weights)
    return Spline(TieBlocks(delta, weights), kind.spline_degree, kind.spline_intKnots, intercept)


def _unchanged(delta: Floats, distances: Floats) -> Floats:
    return delta.copy()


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
