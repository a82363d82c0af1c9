"""What CRAN's models share: disparities from a transformation, on CRAN's scale."""

import math
from collections.abc import Callable
from dataclasses import fields
from functools import cached_property

import numpy as np

from ..arrays import Floats, read_only
from ..data.labels import list_groups
from ..data.pairs import components, to_square
from ..engine.transformations import Disparities, Transformation, disparity_curve
from ..errors import DegenerateWarning, warn
from .fit import Fit

_SUSPICIOUS_STRESS = 0.05
_LEAST_SHARE = 0.1
_LEAST_GAP = 2.0
_SHRUNK_TO = 0.4


class TransformedFit(Fit):
    @property
    def _transformation(self) -> Transformation:
        return Transformation(**{f.name: self._options[f.name] for f in fields(Transformation)})

    @property
    def _conf_scale(self) -> float:
        return 1 / (self._data.unit * math.sqrt(self._data.mean_weight))

    @cached_property
    def _disparities(self) -> Floats:
        data, kind = self._data, self._transformation
        if kind.type == "ratio":
            return self._ratio_disparities()
        tables = (np.atleast_2d(a) for a in (data.values, data.full_weights, self._distances()))
        rows = []
        for delta, weights, distances in zip(*tables, strict=True):
            relative = None if data.weights is None else weights / data.mean_weight
            dhat = Disparities(kind, delta, relative, data.subjects is None)(distances) * data.unit
            if not weights.all():
                dhat[weights == 0] = disparity_curve(delta, dhat, weights)(delta[weights == 0])
            rows.append(dhat)
        return read_only(np.reshape(rows, data.values.shape))

    def _ratio_disparities(self) -> Floats:
        return self._data.values

    @cached_property
    def _curves(self) -> list[Callable[[Floats], Floats]]:
        """Each table's transformation, as a function of new dissimilarities."""
        arrays = (self._data.values, self._disparities, self._data.full_weights)
        return [disparity_curve(*row) for row in zip(*map(np.atleast_2d, arrays), strict=True)]

    def _warn_if_collapsed(self) -> None:
        """A flexible transformation can shrink distinct groups to points, at little stress."""
        kind, data = self._transformation.type, self._data
        if kind == "ratio" or self.stress > _SUSPICIOUS_STRESS:
            return
        distances, used = self._distances(), data.filled > 0
        collapsed = np.atleast_2d(
            used & (distances <= _collapsed_up_to(distances[used], data.values[used]))
        )
        if not collapsed.any():
            return
        groups = [g for g in components(to_square(collapsed.any(axis=0))) if len(g) > 1]
        stiffer = "'interval' or 'mspline'" if kind == "ordinal" else "'ratio'"
        warn(
            f"these groups collapsed to points: {list_groups(groups, data.labels)}. The low "
            f"stress says nothing about their insides. Try type={stiffer}, or fit each group alone",
            DegenerateWarning,
        )


def _collapsed_up_to(distances: Floats, delta: Floats) -> float:
    """The longest distance within collapsed groups, or -1 if there are none.

    The sign of collapse is a wide gap in the distances, with the many pairs below it far shorter
    than their dissimilarities. A steep but smooth transformation leaves no such gap.
    """
    ranked = np.sort(distances)[int(_LEAST_SHARE * len(distances)) :]
    if len(ranked) < 2 or ranked[-1] == 0:
        return -1.0
    # The floor keeps gaps among distances that are all but zero from counting.
    gaps = ranked[1:] / np.maximum(ranked[:-1], 0.01 * ranked[-1])
    limit = ranked[gaps.argmax()]
    short = distances <= limit
    shrunk = distances[short].mean() < _SHRUNK_TO * delta[short].mean()
    return float(limit) if gaps.max() > _LEAST_GAP and shrunk else -1.0
