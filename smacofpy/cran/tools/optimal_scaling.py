"""``transPrep`` and ``transform``: one least squares transformation of a vector."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.arguments import non_negative, whole_number
from ...data.coerce import labelled
from ...engine.disparities.transformations import spline_basis
from ...errors import SmacofError
from ..docstrings import filled
from ..inputs import match_arg
from ..results.base import Result, require_result

_LINES, _SPLINES = ("none", "linear", "interval"), ("spline", "mspline")
_KINDS = (*_LINES, *_SPLINES, "nominal", "nominals", "ordinal", "ordinalp", "ordinals", "ordinalt")
_NO_WEIGHT = 1e-10


class Prepared(Result):
    """The result of `transPrep`."""


@filled
def transPrep(
    x: Any,
    trans: str = "ordinals",
    spline_intKnots: int = 4,
    spline_degree: int = 2,
    missing: str = "none",
) -> Prepared:
    """Prepare a vector for `transform`, by sorting it into blocks of equal values.

    This is R's ``transPrep``.

    Parameters
    ----------
    x : vector
        The values to be transformed. NaN is missing.
    trans : str
        The kind of transformation: "none", "linear" or "interval"; "spline" or "mspline"; "nominal"
        or "nominals"; or "ordinalp", "ordinals" (also "ordinal") or "ordinalt", which are ordinal
        with primary, secondary and tertiary ties.
    spline_intKnots : int
        The number of a spline's interior knots.
    spline_degree : int
        The degree of a spline's polynomial pieces.
    missing : {"none", "single", "multiple"}
        A missing value becomes 0, shares one free value with the others, or has its own.

    Returns
    -------
    Result
        ``x_unique`` holds the m distinct values, and ``nties_nonmis`` is m. ``n_nonmis`` counts the
        values that are present. ``iord`` is the order of x, counting from 1, and ``ties`` holds the
        blocks' sizes. ``base`` (m, columns) and ``spline_knotSeq`` are the basis and the knots, or
        None where there are none.

    See Also
    --------
    transform : Fit the transformation.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.transPrep([2, 1, 2, float("nan")]).ties.tolist()
    [1, 2, 1]
    """
    trans = match_arg(trans, "trans", _KINDS)
    missing = match_arg(missing, "missing", ("none", "single", "multiple"))
    values = _vector(x, "x")
    present = values[~np.isnan(values)]
    if len(present) == 0 or np.isinf(present).any():
        raise SmacofError("x must hold finite values, with NaN for any that are missing")
    levels, sizes = np.unique(present, return_counts=True)
    absent, base, knots = len(values) - len(present), None, None
    if trans in _LINES:
        base = np.c_[np.ones(len(levels)), levels - levels[0]]
    elif trans in _SPLINES:
        count = whole_number(spline_intKnots, "spline_intKnots", 0)
        if max(count, 1) >= len(levels):
            raise SmacofError(
                f"x has {len(levels)} distinct values, too few for a spline with "
                f"spline_intKnots={count}: use fewer knots, or another trans"
            )
        base = spline_basis(levels, whole_number(spline_degree, "spline_degree", 1), count)[:, 1:]
        knots = np.quantile(levels, np.linspace(0, 1, count + 2), method="weibull")
    last = [1] * absent if missing == "multiple" else [absent] * bool(absent)
    return Prepared(
        x=values,
        x_unique=levels,
        n=len(values),
        n_nonmis=len(present),
        trans=trans,
        spline_knotSeq=knots,
        iord=np.argsort(values, kind="stable") + 1,
        ties=np.array([*sizes, *last]),
        nties_nonmis=len(levels),
        base=base,
        missing=missing,
    )


@filled
def transform(Target: Any, x: Prepared, w: Any = None, normq: float = 0) -> Result:
    """Find the transformation of a vector that comes nearest to a target (optimal scaling).

    This is R's ``transform``. It minimises sum w (Target - res)^2 over the vectors res that the
    prepared transformation allows.

    Parameters
    ----------
    Target : vector
        The values to come near.
    x : result of `transPrep`
        The vector to transform, with the kind of transformation.
    w : vector, optional
        The weights, which are 1 by default.
    normq : float
        If this is positive, the result is scaled to sum w res^2 = normq.

    Returns
    -------
    Result
        ``res`` is the transformed vector. ``b`` holds its coefficients on ``x.base``, or None, and
        ``iord_prim`` is the order that was used.

    See Also
    --------
    transPrep : Prepare ``x``.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.transform([3, 1, 5], cran.transPrep([1, 2, 3])).res.tolist()
    [2.0, 2.0, 5.0]
    """
    require_result(x, Prepared, "transform", "transPrep(x) as x")
    target, weights = _vector(Target, "Target"), np.ones(x.n) if w is None else _vector(w, "w")
    for name, vector in (("Target", target), ("w", weights)):
        if len(vector) != x.n or not np.isfinite(vector).all():
            raise SmacofError(f"{name} must hold {x.n} finite values, one for each of x")
    if weights.min() < 0:
        raise SmacofError(f"w holds {weights.min():g}, and a weight may not be negative")
    order, block = x.iord - 1, np.empty(x.n, int)
    block[order] = np.repeat(np.arange(len(x.ties)), x.ties)
    totals = np.bincount(block, weights).astype(float)
    means = np.bincount(block, weights * target) / np.where(totals > _NO_WEIGHT, totals, np.inf)
    fitted, present, coefficients = means.copy(), slice(x.nties_nonmis), None
    if x.trans == "none":
        fitted[present] = x.x_unique
    elif x.base is not None:
        coefficients = _regress(x.base, means[present], totals[present], x.trans == "mspline")
        fitted[present] = x.base @ coefficients
    elif x.trans.startswith("ordinal"):
        fitted[present] = _isotonic(means[present], totals[present])
    if x.missing == "none":
        fitted[x.nties_nonmis :] = 0
    res, known = fitted[block], order[: x.n_nonmis]
    if x.trans == "ordinalt":
        res[known] += (target - means[block])[known]
    elif x.trans == "ordinalp":
        order = np.lexsort((target, x.x))
        known = order[: x.n_nonmis]
        res[known] = _isotonic(target[known], weights[known])
    if non_negative(normq, "normq"):
        if not (size := weights @ res**2):
            raise SmacofError("the fitted values are all 0, and cannot be scaled: pass normq=0")
        res *= np.sqrt(normq / size)
    return Result(res=res, b=coefficients, iord_prim=order + 1)


def _vector(source: Any, name: str) -> Floats:
    """A table is read down its columns, as in R."""
    return labelled(source, name).values.astype(float).ravel(order="F")


def _regress(base: Floats, means: Floats, weights: Floats, non_negative: bool) -> Floats:
    from scipy.optimize import nnls

    design, target = np.sqrt(weights)[:, None] * base, np.sqrt(weights) * means
    if non_negative:
        return nnls(design, target, maxiter=100 * base.shape[1])[0]
    return np.linalg.lstsq(design, target)[0].astype(float)


def _isotonic(values: Floats, weights: Floats) -> Floats:
    """A value of no weight moves only as far as the order demands."""
    from scipy.optimize import isotonic_regression

    used, fitted = weights > 0, values.copy()
    if used.any():
        fitted[used] = isotonic_regression(values[used], weights=weights[used]).x
    ceilings = np.minimum.accumulate(np.where(used, fitted, np.inf)[::-1])[::-1]
    return np.maximum.accumulate(np.minimum(fitted, ceilings))
