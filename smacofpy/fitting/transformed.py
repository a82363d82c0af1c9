"""What CRAN's models share: disparities from a transformation, on CRAN's scale."""

import math
from dataclasses import fields, replace
from functools import cached_property

import numpy as np

from ..arrays import Floats, read_only
from ..data.dissimilarities import Dissimilarities
from ..data.labels import list_groups
from ..engine.disparities.transformations import Disparities, DisparityCurve, Transformation
from ..errors import DegenerateWarning, warn
from ..messages import Message, Use
from .fit import Fit
from .showing import Curve, Showing, sorted_curve

_SUSPICIOUS_STRESS = 0.05
_LEAST_SHARE = 0.1
_LEAST_GAP = 2.0
_SHRUNK_TO = 0.4
# Objects closer than this share of the median dissimilarity are duplicates, which should coincide.
_DUPLICATES_WITHIN = 1e-3
# An ordinal map needs this many pairs a coordinate: 7 objects in two dimensions, or 9 in three.
_LEAST_PAIRS_A_COORDINATE = 1.7
# Disparities this close to the data give a metric map, for which few objects are enough.
_NEARLY_LINEAR = 1e-3


def regressions(data: Dissimilarities, kind: Transformation) -> list[Disparities]:
    """What fits each table's disparities, in working units. A ratio fit needs none."""
    if kind.type == "ratio":
        return []
    tables, weights = np.atleast_2d(data.values), data.relative_weights
    return [
        Disparities(kind, delta, None if weights is None else weights[k], data.subjects is None)
        for k, delta in enumerate(tables)
    ]


class TransformedFit(Fit):
    @property
    def _transformation(self) -> Transformation:
        return Transformation(**{f.name: self._options[f.name] for f in fields(Transformation)})

    @property
    def _conf_scale(self) -> float:
        return 1 / (self._data.unit * math.sqrt(self._data.mean_weight))

    @cached_property
    def _disparities(self) -> Floats:
        fitters = regressions(self._data, self._transformation)
        return self._fitted_disparities(fitters) if fitters else self._ratio_disparities()

    def _keep_disparities(self, fitters: list[Disparities]) -> None:
        """Compute the disparities now, while the fitters hold the sorted data, and check them."""
        if fitters:
            self.__dict__["_disparities"] = self._fitted_disparities(fitters)
        self._warn_if_degenerate()

    def _warn_if_degenerate(self) -> None:
        if self.stress <= _SUSPICIOUS_STRESS and self._options["type"] != "ratio":
            self._warn_if_too_few()
            self._warn_if_collapsed()

    def _fitted_disparities(self, fitters: list[Disparities]) -> Floats:
        data, result = self._data, np.empty_like(self._data.values)
        tables = map(np.atleast_2d, (result, data.values, data.full_weights))
        for fitter, space, dhat, delta, weights in zip(fitters, self._spaces, *tables, strict=True):
            np.multiply(fitter(space), data.unit, out=dhat)
            if data.weights is not None:
                dhat[np.isnan(delta)] = np.nan
                ignored = (weights == 0) & ~np.isnan(delta)
                if ignored.any():
                    curve = DisparityCurve(self._transformation, delta, dhat, weights)
                    dhat[ignored] = curve(delta[ignored])
        return read_only(result)

    def _showing(self) -> Showing:
        def of_means(table: int, delta: Floats, dhat: Floats) -> Curve:
            return (levels := np.unique(delta)), self._curves[table](levels)

        # With tertiary ties, only the means of tied pairs are ordered.
        tertiary = self._options["ties"] == "tertiary"
        return replace(super()._showing(), curve=of_means if tertiary else sorted_curve)

    def _transform(self, delta: Floats) -> Floats:
        return delta if self._options["type"] == "ratio" else self._curves[0](delta)

    def _ratio_disparities(self) -> Floats:
        return self._data.values

    def _as_distances(self, delta: Floats) -> Floats:
        """Untransformed dissimilarities, in the units of the model's distances."""
        return delta

    @cached_property
    def _curves(self) -> list[DisparityCurve]:
        """Each table's transformation, as a function of new dissimilarities."""
        arrays = (self._data.values, self._disparities, self._data.full_weights)
        tables = zip(*map(np.atleast_2d, arrays), strict=True)
        return [DisparityCurve(self._transformation, *table) for table in tables]

    def _warn_if_too_few(self) -> None:
        """Few ranks leave room for many maps, and nearly any order of them can be met."""
        data, ndim = self._data, self.ndim
        free = data.n * ndim - ndim * (ndim + 1) // 2
        pairs = data.values.size if data.weights is None else np.count_nonzero(data.weights)
        if self._transformation.type != "ordinal" or pairs >= _LEAST_PAIRS_A_COORDINATE * free:
            return
        used = data.full_weights > 0
        delta, dhat = (v[used] / np.linalg.norm(v[used]) for v in (data.values, self._disparities))
        if np.linalg.norm(delta - dhat) > _NEARLY_LINEAR:
            warn(
                Message(
                    f"{data.n} objects with {pairs} dissimilarities are too few for an ordinal map "
                    f"in {ndim} dimension{'s' * (ndim > 1)}: many maps fit their order, so the low "
                    "stress says little. Try ",
                    Use(type="ratio"),
                    Message(", or lower ", Use(ndim=...)) if ndim > 1 else "",
                ),
                DegenerateWarning,
            )

    def _warn_if_collapsed(self) -> None:
        """A flexible transformation can shrink distinct groups to points, at little stress."""
        kind, data = self._transformation.type, self._data
        distances, delta = self._distances(), data.filled
        used = delta > _DUPLICATES_WITHIN * np.median(delta[delta > 0], overwrite_input=True)
        limit = _collapsed_up_to(distances[used], self._as_distances(data.values[used]))
        collapsed = np.atleast_2d(used & (distances <= limit))
        if not collapsed.any():
            return
        groups = data.joined(collapsed.any(axis=0))
        stiffer = Message(Use(type="interval"), " or ", Use(type="mspline"))
        warn(
            Message(
                f"these groups collapsed to points: {list_groups(groups, data.labels)}. The low "
                "stress says nothing about their insides. Try ",
                stiffer if kind == "ordinal" else Use(type="ratio"),
                ", or fit each group alone",
            ),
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
