"""``unfolding`` and its result, which is R's class ``smacofR``."""

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...data.arguments import non_negative, whole_number
from ...data.coerce import finite_rows, labelled
from ...data.dissimilarities import Dissimilarities
from ...data.labels import listing
from ...data.table import weights_for
from ...engine.disparities import rowwise
from ...engine.solver.driver import Run
from ...errors import SmacofError
from ...fitting.residuals import percentages
from ...models.unfolding.degeneracy import warn_if_degenerate
from ...models.unfolding.options import SIDES, TIES, side_number
from ..docstrings import filled
from ..inputs import coordinates, match_arg, transformation, warn_if_reordered
from ..rbase.containers import table_of
from ..reporting import ONE_ITERATION, mended, oddity, print_iterations, warn_unless_converged
from ..results.base import Call, Result, configuration, print_table
from .unfolding_steps import PenalisedStress, UnfoldingSettings

_TRANS = {"ratio": "none", "interval": "interval", "mspline": "mspline"}
# R treats a distance under eps as 0, which starts to matter within this factor of eps.
_NEAR_EPS = 100
# A transformation hardly changes once its least disparity is under this share of its mean.
_FROZEN = 1e-3
_DISTORTED = 1.05
_CENTRED = 1e-8


class Rectangular(Result):
    """The result of `unfolding`."""

    def _lines(self) -> list[str]:
        return [
            f"Model: {self.model}",
            f"Number of subjects: {self.nind}",
            f"Number of objects: {self.nobj}",
            f"Transformation: {self.trans}",
            f"Conditionality: {self.conditionality}",
            "",
            f"Stress-1 value: {round(self.stress, 6):g}",
            f"Penalized Stress: {round(self.pstress, 6):.7g}",
            f"Number of iterations: {self.niter}",
        ]

    def summary(self) -> None:
        """Print the rows' and the columns' points, and the share of the stress that each has.

        See Also
        --------
        smacofpy.cran.summary : The same as a function.

        Examples
        --------
        >>> from smacofpy import cran
        >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
        >>> cran.unfolding(ranks).summary()
        <BLANKLINE>
        Subject configuration (rows):
        ...
        """
        print_table("Subject configuration (rows)", self.conf_row, 4)
        print_table("Object configuration (columns)", self.conf_col, 4)
        print_table("Stress per point, rows (in %)", self.spp_row.sort_values(), 4)
        print_table("Stress per point, columns (in %)", self.spp_col.sort_values(), 4)

    def residuals(self) -> pd.DataFrame:
        """Get each cell's disparity minus its distance in the map.

        R uses the raw data in the place of the disparities, so this gives a `MendedDefectWarning`.

        Returns
        -------
        DataFrame of shape (n, m)
            The residuals, without weights. A missing cell has NaN.

        See Also
        --------
        smacofpy.cran.residuals : The same as a function.

        Examples
        --------
        >>> import warnings
        >>> from smacofpy import cran
        >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
        >>> with warnings.catch_warnings(action="ignore", category=cran.MendedDefectWarning):
        ...     print(cran.unfolding(ranks).residuals().shape)
        (5, 4)
        """
        mended("residuals", {"R subtracts the normalised distances from the raw data": True})
        return self.dhat - self.confdist


@filled
def unfolding(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    conditionality: str = "unconditional",
    lambda_: float = 0.5,
    omega: float = 1,
    circle: str = "none",
    weightmat: Any = None,
    init: Any = None,
    fixed: str = "none",
    fixed_coord: Any = None,
    ties: str = "primary",
    verbose: bool = False,
    relax: bool = True,
    itmax: int = 10_000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    parallelize: bool = False,
) -> Rectangular:
    """Map respondents and items together, with each respondent nearest to what they prefer.

    This is R's ``unfolding``, also named ``smacofRect`` and ``prefscal``. It lowers the penalised
    stress sqrt((sum w (dhat - d)^2 / sum w)^lambda P). The penalty P keeps the disparities dhat
    from all becoming equal. It is the sum of 1 + omega / v^2 over the transformations, where v is
    the coefficient of variation of their disparities.

    Parameters
    ----------
    delta : (n, m) table
        A row for each respondent, and a column for each item. A small value is a strong preference,
        and NaN is missing.
    $ndim $type
    conditionality : {"unconditional", "matrix", "row"}
        "row" gives each respondent a transformation of their own. The other two both mean one for
        the whole table.
    lambda_ : float
        R's ``lambda``, the power of the misfit. A smaller one makes the penalty count for more.
    omega : float
        How early the penalty sets in. A larger one demands more varied disparities.
    circle : {"none", "row", "column"}
        Which side of the table must lie on a circle.
    weightmat : (n, m) table, optional
        The weight w of each value, matched by position. It is 1 by default.
    init : list of two tables, optional
        The rows' points and the columns' points to start from.
    fixed : {"none", "row", "column"}
        Which side of the table is held at a multiple of ``fixed_coord``.
    fixed_coord : table with ndim columns, optional
        The points of that side.
    ties : {"primary", "secondary"}
        Whether an ordinal fit lets the disparities of equal values differ, or keeps them equal.
    $verbose
    relax : bool
        Take steps of twice the length after the hundredth.
    $itmax
    eps : float
        Stop when the penalised stress falls by less than this share. It is also the least that a
        distance or a disparity may be.
    $spline_degree $spline_intKnots
    parallelize : bool
        It has no effect: all rows are always fitted at once.

    Returns
    -------
    Result
        It has R's fields. ``conf_row`` (n, ndim) and ``conf_col`` (m, ndim) are the points.
        ``stress`` is the misfit, and ``pstress`` the penalised stress. ``obsdiss`` (the data),
        ``dhat``, ``confdist`` and ``weightmat`` are (n, m) tables. ``spp_row`` and ``spp_col``
        share out the stress, and ``congvec`` is each row's congruence. The others are ``iord``,
        ``niter``, ``ndim``, ``nind``, ``nobj``, ``trans``, ``conditionality``, ``model`` and
        ``call``.

    See Also
    --------
    vmu : A direction of preference for each row.
    smacofpy.unfolding : Unfolding with a loss that does not depend on the data's units.

    References
    ----------
    $busing2005 $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> ranks = [[1, 2, 3, 4], [2, 1, 3, 4], [3, 1, 2, 4], [4, 2, 1, 3], [4, 3, 2, 1]]
    >>> fit = cran.unfolding(ranks)
    >>> fit.conf_row.shape, fit.conf_col.shape, fit.stress < 0.1
    ((5, 2), (4, 2), True)
    """
    call = Call.of(unfolding, locals())
    data, ndim = _checked_rectangle(delta, weightmat), whole_number(ndim, "ndim", 1)
    if ndim > min(data.values.shape):
        raise SmacofError(f"ndim is {ndim}, but delta has shape {data.values.shape}: lower it")
    conditionality = match_arg(conditionality, "conditionality", ("unconditional", "matrix", "row"))
    circle, fixed = match_arg(circle, "circle", SIDES), match_arg(fixed, "fixed", SIDES)
    if circle == fixed != "none":
        raise SmacofError(f"circle and fixed are both {circle!r}, and a fixed side cannot move")
    held, labels = side_number(fixed), (data.labels, data.columns)
    if held is not None and fixed_coord is None:
        raise SmacofError(f"fixed is {fixed!r}: pass that side's points as fixed_coord")
    if held is None and fixed_coord is not None:
        oddity("R ignores fixed_coord while fixed is 'none'", "Pass fixed='row' or fixed='column'")
    if init is not None and not (isinstance(init, list | tuple) and len(init) == 2):
        raise SmacofError("init must be a list of two tables: the rows' points and the columns'")
    settings = UnfoldingSettings(
        ndim,
        transformation(type, match_arg(ties, "ties", TIES), spline_degree, spline_intKnots),
        conditionality == "row",
        non_negative(lambda_, "lambda_"),
        non_negative(omega, "omega"),
        side_number(circle),
        held,
        None if held is None else _points(fixed_coord, labels[held], ndim, "fixed_coord"),
        tuple(_points(init[k], labels[k], ndim, f"init[{k}]") for k in (0, 1)) if init else None,
        bool(relax),
        whole_number(itmax, "itmax", 1),
        non_negative(eps, "eps"),
    )
    if settings.lambda_ == 0:
        raise SmacofError("lambda_ is 0, which leaves the fit out of the loss: raise it")
    problem = PenalisedStress(data, settings)
    first, run = problem.run()
    if verbose:
        print_iterations(first, run.losses, "Penalized stress")
    _warn_of_oddities(problem, run)
    mended("unfolding", _defects(problem, first, run))
    return Rectangular(**_fields(problem, run), call=call)


smacofRect = prefscal = unfolding


def _checked_rectangle(delta: Any, weightmat: Any) -> Dissimilarities:
    weightmat = weights_for(delta, weightmat)
    table, weights = table_of(delta, "delta"), None
    if min(table.shape) < 2:
        raise SmacofError(f"delta has shape {table.shape}, and needs at least 2 rows and 2 columns")
    if weightmat is not None:
        weights = table_like(weightmat, table, "weightmat")
    values = np.array(table, order="C")
    return Dissimilarities(table.index, values, weights, columns=table.columns, unfolding=True)


def table_like(source: Any, table: pd.DataFrame, name: str) -> Floats:
    """A new array that goes with the table by position."""
    values, rows, columns = labelled(source, name)
    if values.shape != table.shape:
        raise SmacofError(f"{name} has shape {values.shape}, but delta has {table.shape}")
    warn_if_reordered(rows, table.index, name)
    warn_if_reordered(columns, table.columns, name)
    return np.array(values, dtype=float, order="C")


def _points(source: Any, labels: Any, ndim: int, name: str) -> Floats:
    """As in R, the first ndim columns count."""
    points, rows, _ = finite_rows(source, name)
    if len(points) != len(labels) or points.shape[1] < ndim:
        raise SmacofError(f"{name} has shape {points.shape}, and needs {len(labels), ndim}")
    warn_if_reordered(rows, labels, name)
    return coordinates(points[:, :ndim], name).values if name == "fixed_coord" else points[:, :ndim]


def _fields(problem: PenalisedStress, run: Run) -> dict[str, Any]:
    data, settings, weights = problem.data, problem.settings, problem.table.weights
    assert data.columns is not None
    distances = problem.table.distances(run.parameters)
    scale = np.sqrt(problem.total / np.sum(weights * distances**2))
    dhat = rowwise.for_all_cells(settings.kind, problem.delta, problem.dhat, problem.weights)
    points, distances = scale * run.parameters, scale * distances
    dhat = scale * dhat.reshape(distances.shape)
    warn_if_degenerate(data, points, distances, "smacofpy.unfolding guards against this better")
    squares = np.nan_to_num(weights * (dhat - distances) ** 2)
    slope = np.nansum(weights * dhat * distances) / problem.total
    misfit = np.nansum(weights * (dhat - slope * distances) ** 2) / np.nansum(weights * dhat**2)
    delta, seen = np.nan_to_num(data.values), np.where(np.isnan(data.values), 0.0, distances)
    lengths = np.linalg.norm(delta, axis=1) * np.linalg.norm(seen, axis=1)
    congruences = np.sum(delta * seen, axis=1) / np.where(lengths > 0, lengths, np.nan)
    return {
        "obsdiss": data.frame(data.values.copy()),
        "confdist": data.frame(distances),
        "dhat": data.frame(dhat),
        "iord": _cell_orders(problem),
        "conf_row": configuration(points[: data.n], data.labels),
        "conf_col": configuration(points[data.n :], data.columns),
        "stress": float(np.sqrt(misfit)),
        "pstress": float(run.losses[-1]),
        "spp_row": pd.Series(percentages(squares.sum(1) / weights.sum(1)), data.labels),
        "spp_col": pd.Series(percentages(squares.sum(0) / weights.sum(0)), data.columns),
        "congvec": pd.Series(congruences, data.labels),
        "ndim": settings.ndim,
        "model": "Rectangular smacof",
        "niter": len(run.losses),
        "nind": data.n,
        "nobj": len(data.columns),
        "trans": _TRANS.get(settings.kind.type, f"ordinal{settings.kind.ties[0]}"),
        "conditionality": "row" if settings.by_row else "matrix",
        "weightmat": data.frame(weights.copy()),
    }


def _cell_orders(problem: PenalisedStress) -> list[Integers]:
    kind, shape = problem.settings.kind, problem.data.values.shape
    keys = [problem.target] * ((kind.type, kind.ties) == ("ordinal", "primary")) + [problem.delta]
    if not problem.settings.by_row:
        keys = [key.reshape(shape).T.reshape(1, -1) for key in keys]
    return list(np.lexsort(keys) + 1)


def _defects(problem: PenalisedStress, first: float, run: Run) -> dict[str, Any]:
    settings, missing = problem.settings, np.isnan(problem.delta)
    shape, second = settings.fixed_coord, run.losses[0]
    stalled = 2 * (first - second) < settings.eps * (first + second)
    other_step = shape is not None and settings.circle is None
    if shape is not None and settings.fixed == 1 and not np.ptp(problem.weights):
        # R's step is right for fixed columns that are centred and equally weighted.
        other_step &= abs(shape.mean(axis=0)).max() > _CENTRED * abs(shape).max()
    return {
        "R counts missing cells as 0, that is as first choices": missing.any(),
        "R lets cells of weight 0 shape the transformation": settings.kind.type != "ratio"
        and (problem.weights[~missing] == 0).any(),
        "with a fixed side, R's step does not minimise the loss": other_step,
        ONE_ITERATION: len(run.losses) > 1 and stalled,
    }


def _warn_of_oddities(problem: PenalisedStress, run: Run) -> None:
    settings, used = problem.settings, problem.weights > 0
    kind, better = settings.kind.type, "smacofpy.unfolding"
    if np.sqrt(np.mean(problem.table.distances(run.parameters) ** 2)) < _NEAR_EPS * settings.eps:
        oddity(
            f"before it was rescaled the map was nearly as small as eps={settings.eps:g}, which "
            "then steers the fit",
            f"Multiply delta by 1000, or call {better}, which is free of units",
        )
    warn_unless_converged(run, "unfolding")
    if kind == "ratio" and settings.by_row:
        oddity("R gives the rows of a ratio fit no factors of their own", f"{better} does")
    elif kind != "ratio":
        start = problem.delta.min(axis=1, where=used, initial=np.inf) <= settings.eps
        end = problem.floors() < _FROZEN * rowwise.row_means(problem.dhat, problem.weights)
        if start.any():
            oddity(
                f"delta holds a 0{_in_rows(problem, start)}, so R's {kind} transformation is "
                "frozen from the start",
                f"Add 1 to delta, or call {better}",
            )
        elif end.any():
            oddity(
                f"the transformation{_in_rows(problem, end[:, 0])} froze once its least "
                "disparity neared 0, so the fit may have stopped short",
                f"{better} does not freeze",
            )
    if kind == "interval":
        centred = np.nan_to_num(problem.delta - np.nanmean(problem.delta, axis=1, keepdims=True))
        level = rowwise.row_means(problem.dhat, problem.weights)
        falling = rowwise.row_means(centred * (problem.dhat - level), problem.weights)[:, 0] < 0
        if falling.any():
            oddity(
                f"the line{_in_rows(problem, falling)} falls, which reverses the preferences",
                f"In {better} it always rises",
            )
    if settings.fixed is None and not 1 / _DISTORTED < problem.distortion < _DISTORTED:
        oddity(
            f"R rescales the two parts of init separately, here the rows {problem.distortion:.3g} "
            "times as much as the columns",
            f"{better} starts from init as it is",
        )
    if settings.fixed_coord is not None and settings.circle is not None:
        shape = settings.fixed_coord
        if np.linalg.norm(shape.mean(axis=0)) > 0.1 * np.linalg.norm(shape.std(axis=0)):
            oddity(
                "R centres the circle on the origin, and fixed_coord lies off it",
                f"{better} fits the centre too",
            )


def _in_rows(problem: PenalisedStress, groups: Any) -> str:
    if not problem.settings.by_row:
        return ""
    return f" in {groups.sum()} of {len(groups)} rows ({listing(problem.data.labels[groups], 3)})"
