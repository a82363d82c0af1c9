"""A scikit-learn estimator. Needs the ``sklearn`` extra."""

import hashlib
from typing import Any, Self

import numpy as np
import pandas as pd

try:
    from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
    from sklearn.metrics.pairwise import nan_euclidean_distances
    from sklearn.utils.validation import check_is_fitted, check_non_negative, validate_data
except ImportError as error:
    raise ImportError(
        "smacofpy.estimators needs scikit-learn 1.6 or later: pip install scikit-learn"
    ) from error

from .arrays import Floats
from .data.coerce import labelled, square
from .data.labels import is_numbering
from .errors import SmacofError
from .models.mds import mds

__all__ = ["MDS"]


class MDS(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """`smacofpy.mds` as a transformer: minimises sum w (dhat - d)^2, and can place new samples.

    Parameters
    ----------
    n_components : int
    metric : str
        A metric of SciPy's ``pdist``; "nan_euclidean" for features with missing values; or
        "precomputed" for a square table of dissimilarities, where NaN is missing.
    max_iter : int
    type, ties, spline_degree, spline_intKnots, init, n_init, eps, accelerate, landmarks, \
random_state, n_jobs
        As in `smacofpy.mds`.

    Attributes
    ----------
    embedding_ : ndarray of shape (n_samples, n_components)
        In the data's units.
    stress_ : float
        sqrt(sum w (dhat - d)^2 / sum w dhat^2). scikit-learn's own MDS reports ``raw_stress_``.
    raw_stress_ : float
    n_iter_ : int
    result_ : MDSFit
        The whole fit, to plot or save.

    Examples
    --------
    >>> corners = [[0, 0, 1], [3, 0, 1], [3, 4, 1], [0, 4, 1]]
    >>> model = MDS().fit(corners)
    >>> abs(model.transform([[1.5, 2, 1]])).round(6)
    array([[0., 0.]])
    """

    def __init__(
        self,
        n_components: int = 2,
        *,
        metric: str = "euclidean",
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

    def fit(self, X: Any, y: Any = None, weightmat: Any = None) -> Self:
        """Fit the samples in X. ``weightmat`` is n x n or condensed; ``y`` is ignored."""
        values = self._validated(X, reset=True)
        options = self.get_params()
        ndim, itmax = options.pop("n_components"), options.pop("max_iter")
        if self._takes_nan and self.landmarks is not None:
            raise SmacofError(f"landmarks needs complete feature rows, not metric={self.metric!r}")
        index = X.index if isinstance(X, pd.DataFrame) and X.index.is_unique else None
        source = pd.DataFrame(values, index, copy=False)
        self._column_order: Any = slice(None)
        if self.metric == "nan_euclidean":
            self._features = values.copy()
            source = pd.DataFrame(nan_euclidean_distances(values), index, index)
            options["metric"] = "precomputed"
        elif self.metric == "precomputed" and index is not None and X.shape[0] == X.shape[1]:
            # Columns may stand in another order than rows, here and in transform.
            places = pd.DataFrame(np.broadcast_to(np.arange(len(X)), X.shape), X.index, X.columns)
            self._column_order = square(labelled(places, "X"), "X").values[0].copy()
            labels = X.columns[self._column_order] if is_numbering(index) else index
            source = pd.DataFrame(values[:, self._column_order], labels, labels, copy=False)
        self.result_ = mds(source, ndim, weightmat=weightmat, itmax=itmax, **options)
        self.embedding_ = self.result_.coordinates.to_numpy(copy=True)
        self.stress_, self.raw_stress_ = self.result_.stress, self.result_.raw_stress
        self.n_iter_ = self.result_.niter
        self._n_features_out = self.result_.ndim
        self._fitted_rows = {digest: row for row, digest in enumerate(_digests(values))}
        return self

    def fit_transform(self, X: Any, y: Any = None, weightmat: Any = None) -> Floats:
        """Fit, and return `embedding_`."""
        return self.fit(X, weightmat=weightmat).embedding_.copy()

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
            if self.metric == "nan_euclidean":
                new = nan_euclidean_distances(new, self._features)
            placed[known < 0] = self.result_.place(new).to_numpy()
        return placed

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self.metric == "precomputed"
        tags.input_tags.allow_nan = self._takes_nan
        return tags

    @property
    def _takes_nan(self) -> bool:
        return self.metric in ("precomputed", "nan_euclidean")

    def _validated(self, X: Any, reset: bool) -> Floats:
        values = validate_data(
            self,
            X,
            reset=reset,
            dtype=np.float64,
            ensure_all_finite="allow-nan",
            ensure_min_samples=3 if reset else 1,
        )
        if self.metric == "precomputed" and np.fmin.reduce(values, axis=None) < -1e-12:
            check_non_negative(np.nan_to_num(values), "MDS with metric='precomputed'")
        if not self._takes_nan and np.isnan(values).any():
            raise SmacofError(
                f"X contains NaN in row {np.isnan(values).any(axis=1).argmax()}: pass "
                "metric='nan_euclidean', or impute the missing features first"
            )
        return values


def _digests(rows: Floats) -> list[bytes]:
    return [hashlib.blake2b(row.tobytes(), digest_size=16).digest() for row in rows]
