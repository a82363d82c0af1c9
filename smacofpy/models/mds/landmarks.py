"""Scaling more rows than all their pairs would allow: fit a subset, and place the rest."""

from dataclasses import fields, replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...data.arguments import whole_number
from ...data.coerce import Labelled, finite_rows
from ...data.feature_rows.features import Metric, feature_rows, from_features
from ...engine.disparities.transformations import Transformation
from ...engine.orientation import column_signs
from ...engine.placement.anchors import block_rows, place_points
from ...errors import SmacofError
from ...fitting.fit import Fit
from ...fitting.loss import LossForm
from ...fitting.refitting import Refitting
from ...fitting.search import Search
from ...fitting.showing import point_frame
from ...runtime.progress import Progress
from ...runtime.threads import run_on_threads, serial_blas, thread_count
from .table import MDSFit, fit_table


class LandmarkFit(MDSFit):
    """The result of `mds` with ``landmarks``: some rows were fitted, and the others placed.

    `coordinates`, `conf` and `labels` cover every row. `stress`, `spp` and the pair values
    cover the pairs of `landmarks` alone, and the maps of `minimum` hold only those rows.

    See Also
    --------
    Fit : The members that every fit has.
    mds : The function that makes it.

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> rows = np.random.default_rng(0).random((100, 2))
    >>> fit = smacofpy.mds(rows, landmarks=10)
    >>> len(fit.landmarks), fit.coordinates.shape
    (10, (100, 2))
    """

    _needs = ("rows",)
    _fields = ("conf", "landmarks")

    @property
    def labels(self) -> pd.Index:
        """The labels of all the rows, whether fitted or placed."""
        return self._axes["rows"].copy()

    @property
    def landmarks(self) -> pd.Index:
        """The labels of the rows that were fitted together."""
        return self._data.labels.copy()

    @property
    def coordinates(self) -> pd.DataFrame:
        """The map of all the rows, in the units of their distances."""
        return point_frame(self._parameters["rows"], self._axes["rows"])

    def place(self, new_dissimilarities: Any, weightmat: Any = None) -> pd.DataFrame:
        """Place new feature rows by their distances to the landmarks. The map stays as it is.

        Parameters
        ----------
        new_dissimilarities : DataFrame or array of shape (new, features)
            The new rows, with the columns of the fitted ones.
        weightmat : DataFrame or array of shape (new, landmarks), optional
            The weight of each new row's distance to each landmark, which is 1 by default.

        Returns
        -------
        DataFrame of shape (new, ndim)
            The new objects' positions, in the units of `coordinates`.

        See Also
        --------
        Fit.place : How other models place new objects.

        Examples
        --------
        >>> import numpy as np
        >>> import smacofpy
        >>> rows = np.random.default_rng(0).random((100, 2))
        >>> smacofpy.mds(rows[:90], landmarks=10).place(rows[90:]).shape
        (10, 2)
        """
        if weightmat is not None:
            return super().place(new_dissimilarities, weightmat)
        assert self._data.features is not None
        found = self._data.features.new_rows(new_dissimilarities)
        return point_frame(_place_rows(self, found, None), found.row_labels)

    def _details(self) -> list[str]:
        return [f"the stress is that of {self._data.n:,} landmarks; the other rows were placed"]

    def _refusal(self, task: str) -> str | None:
        if task in ("jackknife", "bootstrap", "permutation_test"):
            return (
                f"{task} needs a fit to all pairs, and this one has landmarks: fit the rows in "
                "fit.landmarks alone, with metric= and without landmarks="
            )
        return None

    def _loss(self) -> LossForm:
        note = "landmarks only: the placed rows take no part in the stress"
        return replace(super()._loss(), notes=(note,))

    def _refitting(self) -> Refitting:
        return _KeepingPlacedRows(self)

    def _arguments(self) -> dict[str, Any]:
        arguments = super()._arguments()
        del arguments["landmarks"]
        return arguments


class _KeepingPlacedRows(Refitting):
    def continued(self, later: Fit, change: Floats) -> Fit:
        fit, rows = super().continued(later, change), self.fit._parameters["rows"].copy()
        rows[fit.labels.get_indexer(fit._data.labels)] = fit._points
        return replace(fit, _parameters={**fit._parameters, "rows": rows})


def fit_landmarks(
    features: Any,
    landmarks: Any,
    metric: Metric,
    kind: Transformation,
    search: Search,
    principal: bool,
) -> LandmarkFit:
    found = feature_rows(features, metric)
    labels = found.row_labels
    chosen = _choose(landmarks, len(labels), search.seed)
    if not isinstance(search.init, str | Fit):
        start = finite_rows(search.init, "init")
        # A map from `Fit.minimum` holds the landmarks alone.
        if len(start.values) == len(chosen) < len(labels):
            search.init = start.in_order_of(labels[chosen], "init")
        else:
            search.init = start.in_order_of(labels, "init")[chosen]
    data = from_features(found.take(chosen), metric)
    core = fit_table(data, kind, search, principal)
    rest = np.setdiff1d(np.arange(len(labels)), chosen)
    rows = np.empty((len(labels), core.ndim))
    rows[chosen] = core._points
    rows[rest] = _place_rows(
        core, Labelled(found.values[rest], labels[rest]), search.stopping.progress
    )
    signs = column_signs(rows)
    fit = LandmarkFit(**{own.name: getattr(core, own.name) for own in fields(core)})
    return replace(
        fit,
        _options={**core.options, "landmarks": len(chosen)},
        _parameters={**core._parameters, "points": core._points * signs, "rows": rows * signs},
        _axes={"rows": labels},
    )


def _choose(landmarks: Any, n: int, seed: int) -> Integers:
    if isinstance(landmarks, Real):
        count = min(whole_number(landmarks, "landmarks", 3), n)
        return np.sort(np.random.default_rng(seed).choice(n, count, replace=False))
    chosen = np.asarray(landmarks)
    positions = chosen.ndim == 1 and chosen.dtype.kind in "iu" and len(chosen) > 0
    if not positions or chosen.min() < 0 or chosen.max() >= n or len(set(chosen)) < len(chosen):
        raise SmacofError(f"landmarks must be a count, or distinct row positions from 0 to {n - 1}")
    return chosen


def _place_rows(fit: MDSFit, rows: Labelled, progress: bool | None) -> Floats:
    features, count = fit._data.features, len(rows.values)
    assert features is not None
    size = block_rows(fit._data.n)
    placed = np.empty((count, fit.ndim))
    fit._transform(np.zeros(1))  # Builds the curve once, before the threads share it.

    def place_blocks(offset: int, blocks: slice) -> None:
        end = min(offset + blocks.stop * size, count)
        for first in range(offset + blocks.start * size, end, size):
            delta = features.to(rows.values[first : first + size])
            if not np.isfinite(delta.max()):
                label = rows.row_labels[first + np.argmin(np.isfinite(delta).all(axis=1))]
                raise SmacofError(
                    f"the {features.metric} distance from row {label} is undefined: "
                    "drop rows that are constant or all zero, or choose another metric"
                )
            placed[first : first + size] = place_points(fit._anchors(), fit._transform(delta))

    # Ctrl-C is noticed only between rounds, so each is kept short.
    blocks = 4 * thread_count()
    with serial_blas(), Progress("Placing", count, progress) as display:
        for offset in range(0, count, blocks * size):
            run_on_threads(partial(place_blocks, offset), min(blocks, -((offset - count) // size)))
            display.update(min(count, offset + blocks * size))
    return placed
