"""De Leeuw, "Smacof at 50: Non-linear smacof with power functions" (2024).

Its one listing, `smacofPO`, fits a map together with a power of the dissimilarities.
"""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import SmacofError
from . import _checks as check
from ._defects import (
    EIGEN_NOISE,
    expect_determined_start,
    expect_symmetric,
    expect_zero_diagonal,
    warn_listing,
)
from ._docstrings import filled
from ._rlist import RList
from .rbase import cat, dist, eigen, formatC, inf_if_zero, matmul, mean, optimize, rowSums, total

__all__ = ["smacofPO"]

# The listing tests this constant where it means eps.
_STOP = 1e-10


@filled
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
    $delta
    interval : pair of float
        Where to look for r. Equal ends fix it. It may reach below 0, but the search starts at its
        middle, and a 0 in ``delta``, as on the diagonal, has no negative power.
    xold : (n, 2) array, optional
        Ignored, as in R. The listing makes its own start.
    $itmax
    eps : float
        Ignored, as in R. The listing stops when stress falls by less than 1e-10.
    $verbose

    Returns
    -------
    RList
        ``x`` (n, 2), its distances ``d`` (n, n), ``e`` = delta^r, ``r``, ``itel``, ``stress``.

    See Also
    --------
    smacofpy.power_mds : The same model, for daily work.

    References
    ----------
    $power_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import inverse
    >>> from smacofpy.port import power
    >>> points = np.array([[0, 0], [2, 0], [0, 1], [3, 2], [1, 3]])
    >>> round(power.smacofPO(inverse.Euclid(points) ** 2, verbose=False).r, 2)
    0.5
    """
    delta = check.square("delta", delta)
    interval = _interval(interval, delta)
    check.stopping_rule(itmax, _STOP)
    check.stopping_rule(1, eps)
    if xold is not None:
        check.matrix("xold", xold, len(delta))

    nobj = len(delta)
    dd = delta**2
    rd = rowSums(dd) / nobj
    sd = mean(delta)
    ce = -0.5 * (dd - np.outer(rd, rd) + sd)
    ee = eigen(ce)
    xe = ee.vectors[:, :2] * np.sqrt(np.maximum(ee.values[:2], 0))
    de = dist(xe)
    if interval[0] == interval[1]:
        r = float(interval[0])
        fixed = True
    else:
        r = float(interval[0] + interval[1]) / 2
        fixed = False

    def g(r: float, delta: Floats, de: Floats) -> float:
        return total((delta**r - de) ** 2)

    ep = delta**r
    sold = total((ep - de) ** 2)
    itel = 1
    while True:
        b = -ep / inf_if_zero(de + np.eye(nobj))
        np.fill_diagonal(b, -rowSums(b))
        xe = matmul(b, xe) / nobj
        de = dist(xe)
        smid = total((ep - de) ** 2)
        if not fixed:
            r = optimize(partial(g, delta=delta, de=de), *sorted(interval.tolist()))
        ep = delta**r
        snew = total((ep - de) ** 2)
        if verbose:
            cat(
                "itel ", formatC(itel, format="d"),
                "sold ", formatC(sold, digits=6),
                "smid ", formatC(smid, digits=6),
                "snew ", formatC(snew, digits=6),
                "pow ", formatC(r, digits=6),
            )  # fmt: skip
        if sold - snew < _STOP or itel == itmax:
            break
        itel = itel + 1
        sold = snew

    _warn_about_call(delta, interval, xold, eps)
    _warn_about_start(ee.values, ee.vectors, delta)
    return RList(x=xe, d=de, e=ep, r=r, itel=itel, stress=snew)


def _interval(interval: ArrayLike, delta: Floats) -> Floats:
    interval = check.shaped("interval", interval, (2,))
    # The start has the size of delta^2, and stress that of delta^(2 r).
    highest, middle = max(*interval, 2), interval.mean()
    if middle < 0 and not delta.all():
        raise SmacofError(
            f"interval starts the search at its middle, r = {middle:g}, where the zeros of delta "
            "(its diagonal too) have an infinite power: pass one whose middle is not negative"
        )
    for extreme, power, end in (delta.max(), highest, "largest"), (delta.min(), middle, "smallest"):
        if extreme > 0 and power * math.log10(extreme) > 150:
            raise SmacofError(
                f"delta reaches {extreme:g}, which overflows at the power {power:g}: "
                f"divide delta by its {end} value, or narrow interval"
            )
    return interval


def _warn_about_call(delta: Floats, interval: Floats, xold: ArrayLike | None, eps: float) -> None:
    expect_symmetric("delta", delta, "power_mds")
    expect_zero_diagonal("delta", delta, "power_mds")
    if xold is not None:
        warn_listing("smacofPO ignores xold", "power_mds")
    if eps != _STOP:
        warn_listing(f"smacofPO ignores eps = {eps:g} and stops at {_STOP:g}", "power_mds")
    if not interval.any():
        warn_listing(
            "at r = 0 the diagonal of delta^r becomes 1, which distorts x and stress", "power_mds"
        )


def _warn_about_start(values: Floats, vectors: Floats, delta: Floats) -> None:
    if values[1] <= EIGEN_NOISE * values[0]:
        warn_listing(
            "the start is not classical scaling, and here it has fewer than two dimensions",
            "power_mds",
        )
    start = vectors[:, :2] * np.sqrt(np.maximum(values[:2], 0))
    expect_determined_start(values, start, delta, "power_mds")
