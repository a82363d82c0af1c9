"""Scaling one symmetric table: CRAN's ``mds``."""

from typing import Any

from ...data.feature_rows.features import Metric, given_or_measured
from ...engine.disparities.transformations import Transformation
from ...errors import SmacofError
from ...fitting.registry import Flag, model
from ...fitting.search import Search
from ...messages import Arg
from .landmarks import LandmarkFit, fit_landmarks
from .table import MDSFit, fit_table


@model(
    MDSFit,
    Flag(
        "bounds",
        "LOWER UPPER",
        "leave disparities free between two numbers or files.",
        "number or table",
    ),
    Flag("principal", None, "rotate to principal axes."),
    variants={"landmarks": LandmarkFit},
)
def mds(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    *,
    principal: bool = False,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    bounds: tuple[Any, Any] | None = None,
    metric: Metric | None = None,
    landmarks: Any = None,
    accelerate: bool = False,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> MDSFit:
    """Minimise sum w (dhat - d(X))^2 over X and the disparities dhat of one symmetric table.

    With its defaults it takes the same steps as ``mds`` (``smacofSym``) in CRAN's smacof.

    Parameters
    ----------
    delta : array, DataFrame or Table of shape (n, n), or a condensed vector
        Dissimilarities. NaN is missing, and zero is data. One triangle is enough.
    ndim : int
    type : {"ratio", "interval", "ordinal", "mspline"}
        dhat is b delta, a + b delta, monotone in delta, or a monotone spline of it.
    weightmat : like ``delta``, optional
        Matched by label where both have labels.
    init : "torgerson", "random", array or DataFrame of shape (n, ndim), or a fit
        A fit of the same model and objects is carried on from where it stopped. If over half of the
        pairs are missing, "torgerson" also tries a start from `sparse_mds`, and keeps the lower.
    ties : {"primary", "secondary", "tertiary"}
        For ordinal fits: tied pairs are free, stay tied, or are ordered only on average.
    principal : bool
        Rotate the result to its principal axes.
    itmax : int
    eps : float
        Stop when an iteration lowers stress^2 by less than this.
    spline_degree, spline_intKnots : int
        The spline's degree and number of interior knots.
    bounds : (lower, upper), optional
        Numbers or tables in the data's units. dhat is then free between them.
    metric : str or function of two rows, optional
        ``delta`` holds feature rows, to be compared by this metric: one of SciPy's ``pdist``,
        "gower" for columns of mixed kinds, or another of those in docs/features.md.
    landmarks : int or sequence of row positions, optional
        ``delta`` holds feature rows. Fit this many at random, or these, and place the rest.
    accelerate : bool
        Take safeguarded quasi-Newton steps: far fewer iterations, but not CRAN's iterates.
    best : bool
        Search for the lowest stress, instead of stopping in the local minimum nearest to ``init``.
        Several independent searches each perturb their best map and fit again, until enough of
        them agree. The winner is fitted to full precision. ``fit.minima`` says how sure it is.
    n_init : int
        Random starts to try beside ``init``; see ``fit.starts``. The lowest stress is returned.
        With ``best``, each begins a search of its own, which makes the result surer.
    random_state : int, Generator or None
        Seeds the random starts and landmarks. ``fit.options`` records the seed that was used.
    n_jobs : int, optional
        joblib workers for the starts.
    progress : bool, optional
        By default progress shows on a terminal, once a fit has run for a second.

    Returns
    -------
    MDSFit, or LandmarkFit with ``landmarks``

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.mds(smacofpy.datasets.load("ekman"))
    mds (ratio): 14 objects in 2 dimensions
    stress 0.131201, converged after 11 iterations
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search.of(locals())
    if bounds is not None and type != "ratio":
        raise SmacofError(Arg("bounds"), " take the place of a transformation: drop ", Arg("type"))
    if landmarks is not None:
        if weightmat is not None or bounds is not None:
            raise SmacofError("landmarks works from feature rows alone: drop weightmat and bounds")
        return fit_landmarks(delta, landmarks, metric or "euclidean", kind, search, principal)
    return fit_table(given_or_measured(delta, metric, weightmat), kind, search, principal, bounds)


smacofSym = mds
