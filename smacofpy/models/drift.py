"""Drift vectors: a map of an asymmetric table's symmetric part, with arrows for the rest."""

from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.coerce import labelled, square
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.directed import directed
from ..data.inputs.pair_lists import from_pairs
from ..data.pairs import to_square, upper_triangle
from ..data.table import Table
from ..engine.disparities.transformations import Transformation
from ..engine.stress import dense_numpy
from ..errors import DegenerateWarning, warn
from ..fitting.fit import Fit
from ..fitting.registry import model
from ..fitting.search import Search
from ..fitting.showing import Named, Showing, point_frame
from ..messages import Arg, Message
from .mds.table import MDSFit, fit_table


class DriftFit(Fit):
    """The result of `drift_vectors`: a map, and an arrow for each object.

    Its stress is that of the `symmetric` part. To `place` a new object, give the mean of its two
    dissimilarities with each fitted one.

    See Also
    --------
    Fit : The members that every fit has.
    drift_vectors : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> tea = smacofpy.sim2diss(smacofpy.datasets.load("tea"), "switching")
    >>> smacofpy.drift_vectors(tea).drift.shape
    (16, 2)
    """

    _fields: ClassVar[tuple[str, ...]] = ("drift",)
    _plots = ("drift_vectors",)

    @cached_property
    def symmetric(self) -> MDSFit:
        """The same map, as the fit of `mds` to the symmetric part."""
        return _as_fit_of(self, MDSFit, "mds", _symmetric_part(self._data), 0.5)

    @property
    def skew(self) -> pd.DataFrame:
        """The asymmetry (delta_ij - delta_ji) / 2 of each pair, or NaN if either is missing."""
        return self._data.frame((self._data.values - self._data.values.T) / 2)

    @property
    def drift(self) -> pd.DataFrame:
        """Each object's arrow, in the data's units."""
        arrows = mean_drift(self._points, self.skew.to_numpy(), self._skew_weights())
        return point_frame(arrows, self.labels)

    def _skew_weights(self) -> Floats:
        """What is left of sum w (delta - M)^2 is the sum of these times K^2: a harmonic mean."""
        there = self._data.full_weights
        both = there + there.T
        return 2 * there * (there.T / np.where(both > 0, both, 1.0))

    def _distances(self) -> Floats:
        return to_square(super()._distances())

    @cached_property
    def _disparities(self) -> Floats:
        table = to_square(self.symmetric._disparities)
        return read_only(np.where(np.isnan(self._data.values), np.nan, table))

    @property
    def _conf_scale(self) -> float:
        return self.symmetric._conf_scale

    def _transform(self, delta: Floats) -> Floats:
        return self.symmetric._transform(delta)

    def _showing(self) -> Showing:
        return replace(super()._showing(), curve=None)

    def _details(self) -> list[str]:
        skew = np.nansum(self._skew_weights() * self.skew.to_numpy() ** 2)
        return [f"asymmetry: {skew / self._data.row_squares.sum():.2%} of the sum of squares"]

    def _tables(self) -> dict[str, Named]:
        return {"drift": ("object", self.drift)}

    def _refusal(self, task: str) -> str | None:
        if task == "permutation_test":
            return (
                "the map of drift vectors shows the symmetric part alone, which shuffling single "
                "cells would flatten: test fit.symmetric, or mds of the averaged table"
            )
        return None


def _as_fit_of(fit: Fit, kind: Any, name: str, data: Dissimilarities, share: float) -> Any:
    """The same run as a fit of other data, which count each pair ``share`` times as often."""
    run = fit.history, share * fit.raw_stress, fit.converged, fit._options
    return kind(name, *run, data, fit._parameters, fit._start_stress)


def _symmetric_part(data: Dissimilarities) -> Dissimilarities:
    """Each pair's weighted mean, with the mean of its two weights."""
    values, weights = (
        np.array([upper_triangle(table), upper_triangle(table.T)])
        for table in (data.values, data.full_weights)
    )
    # A pair of no weight still has a value, for the start and the residuals.
    shares = np.where(weights.any(axis=0), weights, ~np.isnan(values))
    totals = shares.sum(axis=0)
    means = np.nansum(shares * values, axis=0) / np.where(totals > 0, totals, np.nan)
    return Dissimilarities(data.labels, means, None if (weights == 1).all() else weights.mean(0))


def mean_drift(points: Floats, skew: Floats, weights: Floats) -> Floats:
    """For each i, the weighted mean over j of K_ji (x_j - x_i) / d_ij; 0 where no j has weight."""
    distances = to_square(np.sqrt(dense_numpy.squared_distances(points[None])[0]))
    apart = (distances > dense_numpy.COINCIDENT * distances.max()) & (weights > 0)
    pulls = np.divide(weights * skew.T, distances, out=np.zeros(distances.shape), where=apart)
    totals = weights.sum(axis=1, keepdims=True)
    sums = pulls @ points - pulls.sum(axis=1, keepdims=True) * points
    return sums / np.where(totals > 0, totals, 1.0)


def _without_diagonal(delta: Any) -> Any:
    """Confusion data have a diagonal. One that is no lower than the rest is left to be refused."""
    delta = from_pairs(delta, "delta", "directed")
    if isinstance(delta, Table) and len(delta.frames) == 1:
        return replace(delta, frames={k: _without_diagonal(v) for k, v in delta.frames.items()})
    if isinstance(delta, Dissimilarities):
        return delta
    found = labelled(delta, "delta")
    if found.values.ndim != 2 or found.values.shape[0] != found.values.shape[1]:
        return delta
    found = square(found, "delta")
    table = pd.DataFrame(found.values, found.rows, found.columns, dtype=float)
    diagonal = np.eye(len(table), dtype=bool)
    own, others = (pd.Series(table.to_numpy()[cells]).mean() for cells in (diagonal, ~diagonal))
    return table.mask(diagonal, 0.0) if 0 < own < others else delta


@model(DriftFit, takes="directed")
def drift_vectors(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    *,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    accelerate: bool = False,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> DriftFit:
    """Map an asymmetric table, with an arrow for each object that shows its asymmetry.

    The map is that of `mds` for the mean of each pair's two directions. With K_ij = (delta_ij -
    delta_ji) / 2, the arrow of object i is the mean over j of K_ji (x_j - x_i) / d_ij. It points
    towards the objects that i reaches more easily than they reach i. CRAN's ``driftVectors`` has
    the same map, and arrows of proportional length that point wrongly.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (n, n)
        The dissimilarity from the row's object to the column's. If one direction of a pair is
        missing (NaN), the map uses the other, and the arrows leave the pair out. A diagonal that is
        lower than the other values is ignored.
    $ndim $type
    weightmat : like ``delta``, optional
        The weight of each value, which may differ between the two directions. The map fits each
        pair's weighted mean. In the arrows, a pair counts by the harmonic mean of its two weights.
    $init $ties $itmax $eps $spline_degree $spline_intKnots $accelerate $best $n_init $random_state
    $n_jobs $progress

    Returns
    -------
    DriftFit
        The map, with the arrows as its ``drift``.

    See Also
    --------
    slide_vector : One direction of asymmetry for all objects.
    scaled_dimensions : Dimension weights for each column of a table.

    References
    ----------
    $borg2005 $mair2022

    Examples
    --------
    >>> import smacofpy
    >>> downhill = [[0, 1, 4], [3, 0, 2], [6, 4, 0]]
    >>> fit = smacofpy.drift_vectors(downhill, ndim=1)
    >>> fit.coordinates.D1.round(2).tolist(), fit.drift.D1.round(2).tolist()
    ([-2.33, -0.33, 2.67], [1.0, 1.0, 1.0])
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    init = init.symmetric if isinstance(init, DriftFit) else init
    search = Search.of(locals())
    data = directed(_without_diagonal(delta), weightmat)
    if not np.nan_to_num(data.values - data.values.T).any():
        warn(
            Message(Arg("delta"), " has no pair whose directions differ, so every drift is zero"),
            DegenerateWarning,
        )
    symmetric = fit_table(_symmetric_part(data), kind, search, False)
    fit = _as_fit_of(symmetric, DriftFit, "drift_vectors", data, 2)
    fit.__dict__["symmetric"] = symmetric
    return fit
