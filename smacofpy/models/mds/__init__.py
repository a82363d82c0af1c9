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
    """Map objects so that their distances match their dissimilarities: metric MDS or NMDS.

    This is multidimensional scaling of one symmetric table, which ecologists call ordination. It
    minimises sum w (dhat - d)^2 over all pairs, where d is a pair's distance in the map, w its
    weight, and dhat its disparity: the dissimilarity after the transformation that ``type`` allows.
    For non-metric MDS (NMDS), as vegan's ``metaMDS`` does it, pass ``type="ordinal", best=True``.

    With its defaults it takes the same steps as ``mds`` in CRAN's smacof. As there, ``smacofSym``
    is another name for it.

    Parameters
    ----------
    $delta $ndim $type $weightmat $init $ties $principal $itmax $eps $spline_degree $spline_intKnots
    bounds : (lower, upper), optional
        Two numbers or tables in the data's units. Each disparity is then free between its bounds,
        which take the place of ``type``.
    $metric
    landmarks : int or sequence of row positions, optional
        For more feature rows than memory has pairs for. Fit this many rows, drawn at random, or the
        rows at these positions, and then place the others in that map.
    $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    MDSFit
        The map is its ``coordinates``, and ``stress`` says how badly it fits: 0 is perfect. With
        ``landmarks`` it is a `LandmarkFit`.

    Warns
    -----
    ConvergenceWarning
        If the fit stopped before it converged.
    DegenerateWarning
        If the stress is low for a reason that makes the map uninformative.

    See Also
    --------
    classical_mds : Principal coordinates analysis (PCoA), with its eigenvalues.
    sparse_mds : MDS of a few observed pairs among very many objects.
    indscal : Each subject stretches the same axes.
    stress_by_dimension : The stress for each number of dimensions.
    sim2diss : Turn similarities into dissimilarities.
    smacofpy.estimators.MDS : The same model as a scikit-learn estimator.

    References
    ----------
    $deleeuw1977 $kruskal1964a $kruskal1964b $borg2005

    Examples
    --------
    >>> import smacofpy
    >>> colours = smacofpy.datasets.load("ekman")
    >>> smacofpy.mds(colours)
    mds (ratio): 14 objects in 2 dimensions
    stress 0.131201, converged after 11 iterations
    >>> nmds = smacofpy.mds(colours, type="ordinal")
    >>> round(nmds.stress, 3), nmds.coordinates.shape
    (0.023, (14, 2))
    >>> counts = [[9, 1, 0], [6, 4, 1], [2, 7, 3], [0, 5, 8], [0, 1, 9]]  # sites by species
    >>> smacofpy.mds(counts, metric="braycurtis").coordinates.shape
    (5, 2)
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
