"""A scikit-learn estimator. Needs the ``sklearn`` extra."""

import hashlib
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd

from .data.inputs.symmetric import symmetric

try:
    from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
    from sklearn.metrics import pairwise_distances
    from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data
except ImportError as error:
    raise ImportError(
        "smacofpy.estimators needs scikit-learn 1.6 or later: pip install scikit-learn"
    ) from error

from .arrays import Floats
from .data.arguments import one_of
from .data.coerce import labelled, square
from .data.labels import is_numbering, listing
from .data.old_index import old_indexes
from .data.pairs import to_square
from .errors import SmacofError, warn
from .models.mds import mds

__all__ = ["MDS"]

_SAME_NAME = (
    *("type", "ties", "spline_degree", "spline_intKnots", "n_init", "eps", "accelerate"),
    *("landmarks", "random_state", "n_jobs", "best"),
)
# scikit-learn's own default is the second, so that its ``get_params()`` can be passed on.
_UNSET = (None, "deprecated")


class MDS(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """`smacofpy.mds` as a transformer: minimises sum w (dhat - d)^2, and can place new samples.

    Parameters
    ----------
    n_components : int
    metric : str or function of two rows
        As in `smacofpy.mds`; "nan_euclidean" for features with missing values; or "precomputed"
        for a square table of dissimilarities, where NaN is missing.
    metric_params : dict, optional
        Keywords of the metric.
    metric_mds : bool
        False means ``type="ordinal"``. So does ``metric=False``, scikit-learn's older spelling.
    dissimilarity : str, optional
        scikit-learn's older name for ``metric``.
    normalized_stress : bool or "auto", optional
        Make `stress_` scikit-learn's: over sum w d^2, or raw; "auto" is raw if metric.
    verbose : int
        Show progress.
    max_iter : int
    type, ties, spline_degree, spline_intKnots, init, n_init, eps, accelerate, landmarks, \
best, random_state, n_jobs
        As in `smacofpy.mds`. ``init="classical_mds"`` is "torgerson". As in scikit-learn, the
        columns of an array ``init`` set the number of dimensions, whatever ``n_components`` is.

    Attributes
    ----------
    embedding_ : ndarray of shape (n_samples, n_components)
        In the data's units.
    stress_ : float
        sqrt(sum w (dhat - d)^2 / sum w dhat^2). See ``normalized_stress``.
    raw_stress_ : float
    n_iter_ : int
    dissimilarity_matrix_ : ndarray of shape (n_samples, n_samples)
        Made on each use. With landmarks, it covers those.
    result_ : MDSFit
        The whole fit, to plot or save.

    Examples
    --------
    >>> corners = [[0, 0, 1], [3, 0, 1], [3, 4, 1], [0, 4, 1]]
    >>> model = MDS().fit(corners)
    >>> abs(model.transform([[1.5, 2, 1]])).round(6)
    array([[0., 0.]])
    """

    best = False  # Estimators that were pickled without it need this.

    def __init__(
        self,
        n_components: int = 2,
        *,
        metric: Any = "euclidean",
        type: str = "ratio",
        ties: str = "primary",
        spline_degree: int = 2,
        spline_intKnots: int = 2,
        init: Any = "torgerson",
        n_init: int = 0,
        max_iter: int = 1000,
        eps: float = 1e-6,
        accelerate: bool = False,
        landmarks: Any = None,
        random_state: Any = 0,
        n_jobs: int | None = None,
        metric_mds: bool = True,
        metric_params: dict[str, Any] | None = None,
        dissimilarity: str | None = None,
        normalized_stress: bool | str | None = None,
        verbose: int = 0,
        best: bool = False,
    ) -> None:
        self.n_components = n_components
        self.metric = metric
        self.type = type
        self.ties = ties
        self.spline_degree = spline_degree
        self.spline_intKnots = spline_intKnots
        self.init = init
        self.n_init = n_init
        self.max_iter = max_iter
        self.eps = eps
        self.accelerate = accelerate
        self.landmarks = landmarks
        self.random_state = random_state
        self.n_jobs = n_jobs
        self.metric_mds = metric_mds
        self.metric_params = metric_params
        self.dissimilarity = dissimilarity
        self.normalized_stress = normalized_stress
        self.verbose = verbose
        self.best = best

    def fit(self, X: Any, y: Any = None, weightmat: Any = None, init: Any = None) -> Self:
        """Fit X's samples. ``weightmat`` is n x n or condensed; ``init`` overrides the start."""
        values = self._validated(X, reset=True)
        options = self._options(init)
        if isinstance(X, pd.DataFrame) and (found := old_indexes(X)):
            warn(
                f"the column {listing(X.columns[found])} seems to be the index of a saved table, "
                "but is fitted as a feature: drop it, or read the file with index_col=0"
            )
        if (self._takes_nan or self.metric_params) and self.landmarks is not None:
            raise SmacofError(
                f"landmarks needs complete feature rows and a plain metric, not {self._metric!r}"
                + " with metric_params" * bool(self.metric_params)
            )
        index = X.index if isinstance(X, pd.DataFrame) and X.index.is_unique else None
        source = pd.DataFrame(values, index, copy=False)
        self._column_order: Any = slice(None)
        if self._measured_here:
            self._features = values.copy()
            source = pd.DataFrame(self._distances(values), index, index)
            options["metric"] = "precomputed"
        elif self._metric == "precomputed" and index is not None and X.shape[0] == X.shape[1]:
            # Columns may stand in another order than rows, here and in transform.
            places = pd.DataFrame(np.broadcast_to(np.arange(len(X)), X.shape), X.index, X.columns)
            self._column_order = square(labelled(places, "X"), "X").values[0].copy()
            labels = X.columns[self._column_order] if is_numbering(index) else index
            source = pd.DataFrame(values[:, self._column_order], labels, labels, copy=False)
        self.result_ = mds(source, weightmat=weightmat, **options)
        if self._measured_here and not callable(self._metric):
            again = partial(_all_pairs, self._features, self._metric, self.metric_params or {})
            self.result_.inside.data.computed_by(again)
        self.embedding_ = self.result_.coordinates.to_numpy(copy=True)
        self.stress_, self.raw_stress_ = self.result_.stress, self.result_.raw_stress
        if self.normalized_stress is not None:
            self.stress_ = self._their_stress(options["type"] == "ordinal")
        self.n_iter_ = self.result_.niter
        self._n_features_out = self.result_.ndim
        self._fitted_rows = {digest: row for row, digest in enumerate(_digests(values))}
        return self

    def fit_transform(
        self, X: Any, y: Any = None, weightmat: Any = None, init: Any = None
    ) -> Floats:
        """Fit, and return `embedding_`."""
        return self.fit(X, weightmat=weightmat, init=init).embedding_.copy()

    def transform(self, X: Any) -> Floats:
        """Place samples in the fitted map, each on its own.

        A row equal to a fitted one gets that row's place, so this agrees with `fit_transform`.
        With ``metric="precomputed"``, X holds dissimilarities to the fitted samples.
        """
        check_is_fitted(self)
        values = self._validated(X, reset=False)
        known = np.array([self._fitted_rows.get(digest, -1) for digest in _digests(values)])
        placed, new = self.embedding_[known], values[known < 0][:, self._column_order]
        if len(new):
            if self._measured_here:
                new = self._distances(new)
            placed[known < 0] = self.result_.place(new).to_numpy()
        return placed

    @property
    def dissimilarity_matrix_(self) -> Floats:
        return to_square(self.result_.delta)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self._metric == "precomputed"
        tags.input_tags.allow_nan = self._takes_nan
        return tags

    def _options(self, init: Any) -> dict[str, Any]:
        """The keywords of `mds`."""
        options = {name: getattr(self, name) for name in _SAME_NAME}
        if not self.metric_mds or self.metric is False:
            one_of(self.type, "type, with metric_mds=False,", ("ratio", "ordinal"))
            options["type"] = "ordinal"
        if self.normalized_stress not in (None, True, False, "auto"):
            raise SmacofError(
                f"normalized_stress is {self.normalized_stress!r}: give True, False or 'auto'"
            )
        if self.dissimilarity not in _UNSET and self.metric not in (
            "euclidean",
            True,
            False,
            self.dissimilarity,
        ):
            raise SmacofError(
                "dissimilarity is an older name of metric, and the two differ: pass one"
            )
        start = self.init if init is None else init
        if isinstance(start, str):
            start = {"classical_mds": "torgerson", "warn": "random"}.get(start, start)
        own = {"ndim": self.n_components, "itmax": self.max_iter, "metric": self._metric}
        if not isinstance(start, str) and len(shape := np.shape(start)) == 2:
            own["ndim"] = shape[1]
        return options | own | {"init": start, "progress": bool(self.verbose) or None}

    def _their_stress(self, ordinal: bool) -> float:
        fit = self.result_
        if ordinal if self.normalized_stress == "auto" else self.normalized_stress:
            return float(np.sqrt(fit.rss / np.sum(fit.weightmat * fit.confdist**2)))
        # scikit-learn scales ordinal disparities as CRAN does.
        return fit.rss if ordinal else fit.raw_stress

    @property
    def _metric(self) -> Any:
        if self.dissimilarity not in _UNSET:
            return self.dissimilarity
        return "euclidean" if isinstance(self.metric, bool) else self.metric

    @property
    def _measured_here(self) -> bool:
        with_params = bool(self.metric_params) and self._metric != "precomputed"
        return with_params or self._metric == "nan_euclidean"

    def _distances(self, rows: Floats) -> Floats:
        others = None if np.array_equal(rows, self._features, equal_nan=True) else self._features
        return pairwise_distances(rows, others, self._metric, **(self.metric_params or {}))

    @property
    def _takes_nan(self) -> bool:
        return self._metric in ("precomputed", "nan_euclidean")

    def _validated(self, X: Any, reset: bool) -> Floats:
        values = validate_data(
            self,
            X,
            reset=reset,
            dtype=np.float64,
            ensure_all_finite="allow-nan",
            ensure_min_samples=3 if reset else 1,
        )
        if self._metric == "precomputed" and np.fmin.reduce(values, axis=None) < -1e-12:
            check_non_negative(np.nan_to_num(values), "MDS with metric='precomputed'")
        if not self._takes_nan and np.isnan(values).any():
            raise SmacofError(
                f"X contains NaN in row {np.isnan(values).any(axis=1).argmax()}: pass "
                "metric='nan_euclidean', or impute the missing features first"
            )
        return values


def _all_pairs(rows: Floats, metric: str, params: dict[str, Any]) -> Floats:
    """Pickles name this function, so it must stay."""
    return symmetric(pairwise_distances(rows, None, metric, **params)).values


def _digests(rows: Floats) -> list[bytes]:
    return [hashlib.blake2b(row.tobytes(), digest_size=16).digest() for row in rows]
