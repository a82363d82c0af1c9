"""A map against something else: ``Procrustes``, ``biplotmds``, ``stress0`` and ``svm_mdsplot``."""

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.coerce import labelled
from ...engine.disparities.transformations import Disparities
from ...engine.procrustes import best_motion
from ...engine.stress import dense
from ...errors import SmacofError
from ..docstrings import filled
from ..inputs import (
    checked_table,
    coordinates,
    given_start,
    transformation,
    warn_if_reordered,
    weighted_gaps,
)
from ..models.symmetric import fill_unweighted, rescaled_stress
from ..rbase.containers import Dist, numbering
from ..reporting import mended, oddity
from ..results.base import Call, Result, configuration, require_result
from ..results.fits import Smacof, pair_fields

# An oddity harms a call when it moves a correlation this far, or a stress by this share.
_WARN_ABOVE = 0.01


class Match(Result):
    """The result of `Procrustes`."""

    def _lines(self) -> list[str]:
        return [
            f"Congruence coefficient: {self.congcoef:.3f}",
            f"Alienation coefficient: {self.aliencoef:.3f}",
            f"Correlation coefficient: {self.r:.3f}",
            "",
            f"Rotation matrix:\n{self.rotation.round(3)}",
            "",
            "Translation vector: " + " ".join(f"{value:z.3f}" for value in self.translation),
            f"Dilation factor: {self.dilation:.3f}",
        ]


class Biplot(Result):
    """The result of `biplotmds`."""

    def _lines(self) -> list[str]:
        table = pd.concat([self.coefficients, self.R2vec.to_frame("R2").T])
        return ["Coefficients:", table.round(4).to_string()]


@filled
def Procrustes(X: Any, Y: Any) -> Match:
    """Turn, scale and shift the map Y to lie on the map X, as R's ``Procrustes`` does.

    Parameters
    ----------
    X, Y : (n, p) table
        The map that stays, and the map to move. Their rows are matched by position. The one with
        fewer dimensions gets columns of zeros.

    Returns
    -------
    Result
        The moved map is ``Yhat = dilation * Y @ rotation + translation``, and all four are fields,
        as are ``X`` and ``Y``. ``confdistX``, ``confdistY`` and ``confdistYhat`` are the distances
        within each map. The congruence ``congcoef`` is the cosine between the first two, and the
        alienation ``aliencoef`` is their sine. ``r`` is the correlation of all entries of X and
        Yhat. ``pairdist`` is the gap that remains for each object, smallest first.

    See Also
    --------
    smacofpy.procrustes : Matches objects by label, and needs only some in common.

    References
    ----------
    $borg2005 $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> match = cran.Procrustes([[0, 0], [3, 0], [3, 4]], [[0, 0], [0, 6], [-8, 6]])
    >>> round(match.dilation, 6), round(match.congcoef, 6)
    (0.5, 1.0)
    """
    call = Call.of(Procrustes, locals())
    target, other = coordinates(X, "X"), coordinates(Y, "Y")
    if len(target.values) != len(other.values):
        raise SmacofError(
            f"X has {len(target.values)} rows and Y has {len(other.values)}. "
            "smacofpy.procrustes matches the objects that two maps share, by label"
        )
    named = (side.rows for side in (target, other) if side.rows is not None)
    labels = next(named, numbering(len(target.values)))
    warn_if_reordered(other.rows, labels, "Y")
    ndim = max(target.values.shape[1], other.values.shape[1])
    x, y = (np.pad(s.values, ((0, 0), (0, ndim - s.values.shape[1]))) for s in (target, other))
    unequal = target.values.shape != other.values.shape
    mended("Procrustes", {"R projects maps of unequal dimensions, or fails on them": unequal})
    motion = best_motion(x, y, True)
    moved = motion(y)
    among_x, among_y, among_moved = dense.distances(np.array([x, y, moved]))
    congruence = min(
        1.0, float(among_x @ among_y / np.hypot.reduce(among_x) / np.hypot.reduce(among_y))
    )
    gaps = pd.Series(np.linalg.norm(x - moved, axis=1), labels, name="pairdist")
    return Match(
        X=configuration(x, labels),
        Y=configuration(y, labels),
        Yhat=configuration(moved, labels),
        translation=motion.translation,
        dilation=motion.scale,
        rotation=motion.rotation,
        confdistX=Dist(among_x, labels),
        confdistY=Dist(among_y, labels),
        confdistYhat=Dist(among_moved, labels),
        congcoef=congruence,
        aliencoef=float(np.sqrt(1 - congruence**2)),
        r=_pooled_correlation(x, moved),
        pairdist=gaps.sort_values(kind="stable"),
        call=call,
    )


def _pooled_correlation(x: Floats, moved: Floats) -> float:
    with np.errstate(invalid="ignore"):
        r, centred = (
            float(np.corrcoef((x - shift).ravel(), (moved - shift).ravel())[0, 1])
            for shift in (0.0, x.mean(axis=0))
        )
    if abs(r - centred) > _WARN_ABOVE:
        oddity(
            f"r pools the columns of X, which is not centred: it is {r:.3f}, and would be "
            f"{centred:.3f} for a centred X",
            "The misfit of smacofpy.procrustes does not depend on the origin",
        )
    return r


def _map_of(fit: Any, tool: str) -> pd.DataFrame:
    require_result(fit, Smacof, tool, "a symmetric or three-way fit from smacofpy.cran")
    return fit.map


@filled
def biplotmds(object: Any, extvar: Any, scale: bool = True) -> Biplot:
    """Regress other variables on a map, to draw them as arrows, as R's ``biplotmds`` does.

    Each variable is centred, and the regression has no intercept.

    Parameters
    ----------
    object : result
        The fit whose map is used.
    extvar : table, dict of columns or vector
        The variables, with a row for each object, matched by position. A row with a missing value
        is left out of every regression.
    scale : bool
        Give each variable a standard deviation of 1.

    Returns
    -------
    Result
        ``coefficients`` (ndim, variables) holds the arrows, and ``R2vec`` each variable's share of
        variance that the map explains. It also has ``fitted_values``, ``residuals``, ``rank``,
        ``df_residual``, and the map ``conf``.

    See Also
    --------
    coef : Get the arrows.
    smacofpy.covariates : Also takes categories, and gives p-values.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> fit = cran.mds([3, 5, 4, 4, 5, 3])
    >>> cran.biplotmds(fit, {"east": [0, 3, 3, 0]}).R2vec.round(6).to_dict()
    {'east': 1.0}
    """
    call, conf = Call.of(biplotmds, locals()), _map_of(object, "biplotmds")
    if isinstance(extvar, dict | pd.Series):
        extvar = pd.DataFrame(extvar)
    values, rows, columns = labelled(extvar, "extvar")
    if values.ndim not in (1, 2) or len(values) != len(conf) or np.isinf(values).any():
        raise SmacofError(
            f"extvar has shape {values.shape}, and needs one row of finite or missing values for "
            f"each of the fit's {len(conf)} objects"
        )
    warn_if_reordered(rows, conf.index, "extvar")
    values = values.reshape(len(conf), -1)
    names = numbering(values.shape[1]) if columns is None else columns
    table = pd.DataFrame(values, conf.index, names, dtype=float)
    if (constant := table.nunique() < 2).any():
        raise SmacofError(f"column {constant.idxmax()} of extvar is constant: leave it out")
    table = (table - table.mean()) / (table.std() if scale else 1.0)
    complete = table.notna().all(axis=1).to_numpy()
    table, points = table[complete], conf.to_numpy()[complete]
    if len(points) < conf.shape[1]:
        raise SmacofError(
            f"extvar has {len(points)} complete rows, too few for {conf.shape[1]} dimensions: "
            "regress the variables one by one"
        )
    arrows, _, rank, _ = np.linalg.lstsq(points, table.to_numpy())
    fitted = pd.DataFrame(points @ arrows, table.index, names)
    return Biplot(
        coefficients=pd.DataFrame(arrows, conf.columns, names),
        residuals=table - fitted,
        fitted_values=fitted,
        rank=int(rank),
        df_residual=len(points) - int(rank),
        R2vec=((fitted**2).sum() / (table**2).sum()).rename("R2vec"),
        conf=conf.copy(),
        call=call,
    )


@filled
def stress0(
    delta: Any,
    init: Any,
    type: str = "interval",
    weightmat: Any = None,
    ties: str = "primary",
    spline_degree: int = 2,
    spline_intKnots: int = 2,
) -> Smacof:
    """Find the stress of a given map, without moving its points, as R's ``stress0`` does.

    The map is scaled to the normalised dissimilarities, and the disparities dhat are then fitted
    once. For N pairs, the stress is sqrt(sum w (dhat - d)^2 / N).

    Parameters
    ----------
    $delta
    init : (n, p) table
        The map to judge, matched by position.
    $type $weightmat $ties $spline_degree $spline_intKnots

    Returns
    -------
    Result
        It has ``stress`` and the other fields of `mds`, with ``niter`` 0.

    See Also
    --------
    mds : Map one symmetric table.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> round(cran.stress0([3, 5, 4], [[0, 0], [6, 0], [6, 8]], "ratio").stress, 6)
    0.0
    """
    call = Call.of(stress0, locals())
    kind = transformation(type, ties, spline_degree, spline_intKnots)
    data = checked_table(delta, weightmat)
    start = given_start(init, data.labels, None)
    mended("stress0", weighted_gaps(data, weightmat))
    weights, distances = data.full_weights, dense.distances(start[None])[0]
    if not (agreement := weights @ (distances * data.filled)):
        raise SmacofError("init has a distance of 0 wherever delta is positive and has weight")
    scale = agreement / (weights @ distances**2) * np.sqrt(len(distances) / data.row_squares)
    points = scale * start
    in_r, in_mds = (Disparities(kind, data.values, data.weights, c)(points) for c in (False, True))
    fields = pair_fields(data, points, fill_unweighted(data, kind, in_r), kind)
    stress = float(np.sqrt(fields["rss"] / len(distances)))
    least = rescaled_stress(data, points, in_mds)
    if stress - least > _WARN_ABOVE * max(stress, _WARN_ABOVE):
        oddity(
            f"stress0 fits the map's size before dhat, and gives {stress:.4f}; fitted together, "
            f"with the transformation of mds, they give {least:.4f}",
            "Compare that with the stress of a fit from smacofpy.mds",
        )
    return Smacof(
        **fields,
        stress=stress,
        init=configuration(start, data.labels),
        model="Symmetric SMACOF",
        niter=0,
        call=call,
    )


@filled
def svm_mdsplot(
    mds_object: Any,
    svm_object: Any,
    class_: Any,
    legend1: bool = True,
    legend2: bool = True,
    inset: Any = (-0.2, 0.5),
    plot_dim: Any = (1, 2),
    by: float = 0.01,
    **options: Any,
) -> Any:
    """Shade the regions of a classifier on a fit's map, as R's ``svm_mdsplot`` does.

    Parameters
    ----------
    mds_object : result
        The fit whose map is drawn.
    svm_object : a fitted scikit-learn classifier, or anything with ``predict``
        A classifier that was fitted to the two dimensions in view, or to all of them. The others
        are then held at 0.
    class_ : sequence of n
        Each object's true class, which colours its point.
    legend1 : bool
        Show a legend of the objects' classes.
    legend2 : bool
        Show a legend of the regions.
    inset : pair of float
        This has no effect, since the legend places itself.
    plot_dim : pair of int
        The two dimensions to draw, counting from 1.
    by : float
        The step of the grid, which has at most 1000 steps a side.
    **options : dict
        ``ax`` and R's graphical parameters, as in `plot`.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    plot : Draw a result.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> from sklearn.svm import SVC
    >>> fit, sides = cran.mds([3, 5, 4, 4, 5, 3]), ["south", "south", "north", "north"]
    >>> ax = cran.svm_mdsplot(fit, SVC(kernel="linear").fit(fit.conf, sides), sides)
    """
    from ..plots.canvas import draw_plot
    from ..plots.class_regions import draw_regions

    conf = _map_of(mds_object, "svm_mdsplot")
    arguments = conf, svm_object, class_, (legend1, legend2), plot_dim, by
    return draw_plot(draw_regions, arguments, options)
