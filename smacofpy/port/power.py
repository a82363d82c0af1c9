"""De Leeuw, "Smacof at 50: Non-linear smacof with power functions" (2024)."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import SmacofError
from . import _checks as check
from ._defects import expect_symmetric, expect_zero_diagonal, warn_listing
from ._pairs import laplacian, ratio
from ._rlist import RList
from .rbase import cat, dist, eigen, formatC, optimize, total

__all__ = ["smacofPO"]

# The listing tests this constant where it means eps.
_STOP = 1e-10


def smacofPO(
    delta: ArrayLike,
    interval: ArrayLike = (0, 4),
    xold: ArrayLike | None = None,
    itmax: int = 1000,
    eps: float = 1e-10,
    verbose: bool = True,
) -> RList:
    """Fit two dimensions and a power of the dissimilarities: R's ``smacofPO``.

    Minimises the sum over all i and j of (delta_ij^r - d_ij(x))^2, by a Guttman transform and a
    search for r in turn. `smacofpy.power_mds` is the same model without the listing's quirks.

    Parameters
    ----------
    delta : (n, n) array
        Dissimilarities.
    interval : pair of float
        Where to look for r. Equal ends fix it.
    xold, eps
        Ignored, as in R. The listing makes its own start, and stops when stress falls by less
        than 1e-10.
    itmax : int
        The most iterations to run.
    verbose : bool
        Print R's line for each iteration.

    Returns
    -------
    RList
        ``x`` (n, 2), its distances ``d`` (n, n), ``e`` = delta^r, ``r``, ``itel``, ``stress``.

    Examples
    --------
    >>> points = np.array([[0, 0], [2, 0], [0, 1], [3, 2], [1, 3]])
    >>> round(smacofPO(dist(points) ** 2, verbose=False).r, 2)
    0.5
    """
    delta = check.square("delta", delta)
    lower, upper = _interval(interval, delta)
    check.stopping_rule(itmax, _STOP)
    _warn_about_call(delta, upper, xold, eps)
    nobj = len(delta)
    dd = delta**2
    rd = dd.sum(axis=1) / nobj
    sd = delta.mean()
    ce = -0.5 * (dd - np.outer(rd, rd) + sd)
    ee = eigen(ce)
    if ee.values[1] <= 0:
        warn_listing(
            "the start is not classical scaling, and here it has fewer than two dimensions",
            "power_mds",
        )
    xe = ee.vectors[:, :2] * np.sqrt(np.maximum(ee.values[:2], 0))
    de = dist(xe)
    fixed = lower == upper
    r = (lower + upper) / 2

    def g(r: float, de: Floats) -> float:
        return total((delta**r - de) ** 2)

    ep = delta**r
    sold = total((ep - de) ** 2)
    itel = 1
    while True:
        b = laplacian(ratio(ep, de + np.eye(nobj)))
        xe = (b @ xe) / nobj
        de = dist(xe)
        smid = total((ep - de) ** 2)
        if not fixed:
            r = optimize(partial(g, de=de), lower, upper)
        ep = delta**r
        snew = total((ep - de) ** 2)
        if verbose:
            values = {"sold": sold, "smid": smid, "snew": snew, "pow": r}
            fields = (f"{name}  {formatC(value, digits=6)}" for name, value in values.items())
            cat("itel ", formatC(itel, format="d"), *fields)
        if sold - snew < _STOP or itel == itmax:
            break
        itel += 1
        sold = snew
    return RList(x=xe, d=de, e=ep, r=r, itel=itel, stress=snew)


def _interval(interval: ArrayLike, delta: Floats) -> tuple[float, float]:
    lower, upper = sorted(check.shaped("interval", interval, (2,), signed=False).tolist())
    largest = delta.max()
    # The start has the size of delta^2, and stress that of delta^(2 r).
    if largest > 1 and max(upper, 2) * math.log10(largest) > 150:
        raise SmacofError(
            f"delta reaches {largest:g}, which overflows at the power {max(upper, 2):g}: "
            "divide delta by its largest value, or narrow interval"
        )
    return lower, upper


def _warn_about_call(delta: Floats, upper: float, xold: ArrayLike | None, eps: float) -> None:
    expect_symmetric("delta", delta, "power_mds")
    expect_zero_diagonal("delta", delta, "power_mds")
    check.stopping_rule(1, eps)
    if xold is not None:
        check.matrix("xold", xold, len(delta))
        warn_listing("smacofPO ignores xold", "power_mds")
    if eps != _STOP:
        warn_listing(f"smacofPO ignores eps = {eps:g} and stops at {_STOP:g}", "power_mds")
    if upper == 0:
        warn_listing(
            "at r = 0 the diagonal of delta^r becomes 1, which distorts x and stress", "power_mds"
        )
