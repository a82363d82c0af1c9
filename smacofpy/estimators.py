"""Multidimensional scaling as a scikit-learn estimator.

`MDS` fits metric MDS or non-metric MDS (NMDS). It takes every argument of ``sklearn.manifold.MDS``,
and can also place new samples, so it works in a pipeline. It needs scikit-learn, which the extra
``smacofpy[sklearn]`` installs.
"""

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
from .data.other_names import our_type
from .data.pairs import to_square
from .docstrings import filled
from .errors import SmacofError, warn
from .models.mds import mds

__all__ = ["MDS"]

_SAME_NAME = (
    *("type", "ties", "spline_degree", "spline_intKnots", "n_init", "eps", "accelerate"),
    *("landmarks", "random_state", "n_jobs", "best"),
)
# scikit-learn's own default is the second, so that its ``get_params()`` can be passed on.
_UNSET = (None, "deprecated")


@filled
class MDS(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):
    """Metric or non-metric multidimensional scaling (NMDS), as a scikit-learn transformer.

    It fits `smacofpy.mds`, and takes every argument of ``sklearn.manifold.MDS``. Unlike that, it
    can `transform` new samples.

    Parameters
    ----------
    n_components : int
        The number of dimensions of the map.
    metric : str or function of two rows
        How two samples are compared. Give a name that SciPy's ``pdist`` knows, or another that
        `smacofpy.mds` takes, or a function. "nan_euclidean" allows missing features. With
        "precomputed", X is a square table of dissimilarities, in which NaN is missing.
    $type $ties $spline_degree $spline_intKnots
    init : "torgerson", "classical_mds", "random" or array
        The map to start from. The first two both mean classical scaling. As in scikit-learn, an
        array's columns set the number of dimensions, whatever ``n_components`` is.
    n_init : int
        How many random starts to try beside ``init``. The lowest stress wins.
    max_iter : int
        The most iterations to take.
    $eps $accelerate
    landmarks : int or sequence of row positions, optional
        For more samples than memory has pairs for. Fit this many, drawn at random, or those at
        these positions, and then place the others.
    $random_state $n_jobs
    metric_mds : bool
        False means ``type="ordinal"``. So does ``metric=False``, scikit-learn's older spelling.
    metric_params : dict, optional
        Keyword arguments of the metric.
    dissimilarity : str, optional
        The older name that scikit-learn has for ``metric``.
    normalized_stress : bool or "auto", optional
        Report scikit-learn's figure as ``stress_``. True divides by sum w d^2, False gives the raw
        stress, and "auto" gives the raw stress only for a metric fit.
    verbose : int
        Any number but 0 shows progress.
    best : bool
        Search for the lowest stress, instead of stopping in the local minimum nearest to ``init``.
        ``result_.minima`` then says how sure the result is.

    Attributes
    ----------
    embedding_ : ndarray of shape (n_samples, n_components)
        The map, in the data's units.
    stress_ : float
        How badly the map fits: sqrt(sum w (dhat - d)^2 / sum w dhat^2), unless
        ``normalized_stress`` is given.
    raw_stress_ : float
        The sum w (dhat - d)^2, in the data's units.
    n_iter_ : int
        The number of iterations that the fit took.
    dissimilarity_matrix_ : ndarray of shape (n_samples, n_samples)
        The dissimilarities that were fitted, computed at each use. With landmarks, it covers those
        alone.
    result_ : MDSFit
        The whole fit, to plot or save.

    See Also
    --------
    smacofpy.mds : The same model as a function.

    References
    ----------
    $deleeuw1977 $kruskal1964b

    Examples
    --------
    >>> from smacofpy.estimators import MDS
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
        """Fit a map to the samples.

        Parameters
        ----------
        X : array or DataFrame of shape (n_samples, n_features)
            The samples. With ``metric="precomputed"``, their square table of dissimilarities.
        y : None
            Not used. It is there for scikit-learn's pipelines.
        weightmat : array of shape (n_samples, n_samples), or a condensed vector, optional
            The weight of each pair, which is 1 by default.
        init : array of shape (n_samples, n_components), optional
            A map to start from, in place of the estimator's ``init``.

        Returns
        -------
        MDS
            The estimator itself, with the map as ``embedding_``.

        See Also
        --------
        fit_transform : Fit, and return the map.

        Examples
        --------
        >>> from smacofpy.estimators import MDS
        >>> MDS().fit([[0, 0, 1], [3, 0, 1], [3, 4, 1], [0, 4, 1]]).embedding_.shape
        (4, 2)
        """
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
        """Fit a map to the samples, and return it.

        Parameters
        ----------
        X : array or DataFrame of shape (n_samples, n_features)
            The samples. With ``metric="precomputed"``, their square table of dissimilarities.
        y : None
            Not used. It is there for scikit-learn's pipelines.
        weightmat : array of shape (n_samples, n_samples), or a condensed vector, optional
            The weight of each pair, which is 1 by default.
        init : array of shape (n_samples, n_components), optional
            A map to start from, in place of the estimator's ``init``.

        Returns
        -------
        ndarray of shape (n_samples, n_components)
            A copy of ``embedding_``.

        See Also
        --------
        transform : Place new samples in that map.

        Examples
        --------
        >>> from smacofpy.estimators import MDS
        >>> MDS().fit_transform([[0, 0, 1], [3, 0, 1], [3, 4, 1], [0, 4, 1]]).shape
        (4, 2)
        """
        return self.fit(X, weightmat=weightmat, init=init).embedding_.copy()

    def transform(self, X: Any) -> Floats:
        """Place samples in the fitted map, each on its own.

        A row equal to a fitted one gets that row's place, so this agrees with `fit_transform`.

        Parameters
        ----------
        X : array or DataFrame of shape (new, n_features)
            The samples to place. With ``metric="precomputed"``, their dissimilarities to the fitted
            ones.

        Returns
        -------
        ndarray of shape (new, n_components)
            Their positions.

        See Also
        --------
        fit : Fit the map.

        Examples
        --------
        >>> from smacofpy.estimators import MDS
        >>> model = MDS().fit([[0, 0, 1], [3, 0, 1], [3, 4, 1], [0, 4, 1]])
        >>> model.transform([[1, 1, 1], [2, 3, 1]]).shape
        (2, 2)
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
        """The square table of the dissimilarities that were fitted."""
        return to_square(self.result_.delta)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = tags.input_tags.positive_only = self._metric == "precomputed"
        tags.input_tags.allow_nan = self._takes_nan
        return tags

    def _options(self, init: Any) -> dict[str, Any]:
        """The keywords of `mds`."""
        options = {name: getattr(self, name) for name in _SAME_NAME}
        options["type"] = our_type(self.type)
        if not self.metric_mds or self.metric is False:
            one_of(options["type"], "type, with metric_mds=False,", ("ratio", "ordinal"))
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
