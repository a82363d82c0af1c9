"""De Leeuw, "Multidimensional Scaling with Anarchic Distances" (2016).

Stress is the sum over all i and j of w (delta - e)^2, where each function has its own distance e.
They share these arguments:

delta : (n, n) array
    Dissimilarities.
w : (n, n) array
    Weights, by default 1 off the diagonal.
p : int
    The number of dimensions.
xold : (n, p) array
    The start, by default this paper's `torgerson` of the dissimilarities.
itmax, eps
    Stop after ``itmax`` iterations, or when stress falls by less than ``eps``.
verbose : bool
    Print R's line for each iteration.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from . import _checks as check
from ._auxiliary import (
    amat,
    direct_sum,
    mprint,
    repMatrix,
    slideDistance,
    slideMatrix,
    torgerson,
    unit,
)
from ._defects import expect_symmetric, expect_zero_diagonal, warn_listing
from ._pairs import differences, laplacian, ratio
from ._rlist import RList
from .rbase import cat, dist, formatC, ginv, total

__all__ = [
    "amat",
    "asmacof",
    "bsmacof",
    "direct_sum",
    "ismacof",
    "mprint",
    "psmacof",
    "repMatrix",
    "slideDistance",
    "slideMatrix",
    "ssmacof",
    "torgerson",
    "unit",
    "zsmacof",
]


def asmacof(
    delta: ArrayLike,
    f: ArrayLike,
    w: ArrayLike | None = None,
    p: int = 2,
    xold: ArrayLike | None = None,
    itmax: int = 1000,
    eps: float = 1e-10,
    verbose: bool = False,
) -> RList:
    """MDS with a given additive term, e_ij^2 = d_ij(x)^2 + f_ij^2: R's ``asmacof``.

    Parameters
    ----------
    f : float or (n, n) array
        The additive term. 0 gives plain MDS.
    delta, w, p, xold, itmax, eps, verbose
        See `smacofpy.port.anarchic`. A given ``xold`` overrides ``p``.

    Returns
    -------
    RList
        ``x`` (n, p), ``stress`` and ``itel``.

    Examples
    --------
    >>> np.abs(asmacof([[0, 5], [5, 0]], 3, p=1).x).round(3)
    array([[2.],
           [2.]])
    """
    delta, w = _problem(delta, w, itmax, eps)
    n = len(delta)
    f = check.numeric("f", f, signed=False)
    if f.shape not in ((), (1,), (n, n)):
        raise check.wrong_shape("f", f, f"one number or a {n} x {n} matrix")
    xold = torgerson(delta, p) if xold is None else check.matrix("xold", xold, n)
    expect_zero_diagonal("w", w, "additive_mds")
    dold = dist(xold)
    eold = np.sqrt(dold**2 + f**2)
    sold = total(w * (delta - eold) ** 2)
    v = laplacian(w + w.T)
    m = ginv(v)
    itel = 1
    while True:
        h = ratio(w * delta, eold + np.eye(n))
        b = laplacian(h + h.T)
        xnew = m @ (b @ xold)
        dnew = dist(xnew)
        enew = np.sqrt(dnew**2 + f**2)
        snew = total(w * (delta - enew) ** 2)
        if verbose:
            _trace(itel, sold=sold, snew=snew)
        if itel == itmax or sold - snew < eps:
            break
        itel += 1
        sold, eold, xold = snew, enew, xnew
    return RList(x=xnew, stress=snew, itel=itel)


def bsmacof(
    delta: ArrayLike,
    w: ArrayLike | None = None,
    p: int = 2,
    itmax: int = 1000,
    eps: float = 1e-10,
    verbose: bool = False,
    *,
    xold: ArrayLike | None = None,
) -> RList:
    """MDS with an estimated additive constant, e_ij^2 = d_ij(x)^2 + f^2: R's ``bsmacof``.

    Parameters
    ----------
    delta, w, p, itmax, eps, verbose, xold
        See `smacofpy.port.anarchic`. R has no ``xold``, but the paper's result needs one; it
        overrides ``p``.

    Returns
    -------
    RList
        ``x`` (n, p), ``stress``, the constant ``f`` and ``itel``.

    Examples
    --------
    >>> delta = np.hypot(dist(np.array([[0], [1], [3], [7]])), 2 - 2 * np.eye(4))
    >>> round(bsmacof(delta, p=1).f, 3)
    2.0
    """
    delta, w = _problem(delta, w, itmax, eps)
    n = len(delta)
    xold = torgerson(delta, p) if xold is None else check.matrix("xold", xold, n)
    expect_zero_diagonal("w", w, "additive_mds")
    off_diagonal = 1 - np.eye(n)
    dold = dist(xold)
    fold = 1.0
    eold = np.sqrt(dold**2 + (fold * off_diagonal) ** 2)
    sold = total(w * (delta - eold) ** 2)
    v = laplacian(w + w.T)
    m = ginv(v)
    itel = 1
    while True:
        h = ratio(w * delta, eold + np.eye(n))
        b = laplacian(h + h.T)
        xnew = m @ (b @ xold)
        dnew = dist(xnew)
        emid = np.sqrt(dnew**2 + (fold * off_diagonal) ** 2)
        smid = total(w * (delta - emid) ** 2)
        fnew = fold * total(h) / total(w)
        enew = np.sqrt(dnew**2 + (fnew * off_diagonal) ** 2)
        snew = total(w * (delta - enew) ** 2)
        if verbose:
            _trace(itel, sold=sold, smid=smid, snew=snew, fnew=fnew)
        if itel == itmax or sold - snew < eps:
            break
        itel += 1
        sold, eold, xold, fold = snew, enew, xnew, fnew
    return RList(x=xnew, stress=snew, f=fnew, itel=itel)


def psmacof(
    delta: ArrayLike,
    pattern: ArrayLike,
    p: int = 2,
    lambda_: ArrayLike | None = None,
    xold: ArrayLike | None = None,
    w: ArrayLike | None = None,
    itmax: int = 1000,
    eps: float = 1e-10,
    do_lambda: bool = True,
    verbose: bool = False,
) -> RList:
    """Piecewise MDS, e_ij = d_ij(x diag(lambda_k)) for the pairs of group k: R's ``psmacof``.

    Parameters
    ----------
    pattern : (n, n, m) array
        1 where a pair belongs to group k, and 0 elsewhere.
    lambda_ : (m, p) array
        The start for each group's dimension weights, by default 1.
    do_lambda : bool
        Whether to update them.
    delta, p, xold, w, itmax, eps, verbose
        See `smacofpy.port.anarchic`.

    Returns
    -------
    RList
        ``x`` (n, p), ``stress``, ``lambda_`` (m, p) and ``itel``.

    Examples
    --------
    >>> delta = dist(np.array([[0, 0], [1, 0], [0, 2], [4, 3]]))
    >>> fit = psmacof(delta, np.dstack([delta < 3, delta >= 3]))
    >>> round(fit.stress, 6), fit.lambda_.shape
    (0.0, (2, 2))
    """
    delta, w = _problem(delta, w, itmax, eps)
    n = len(delta)
    pattern = check.layers("pattern", pattern)
    m = pattern.shape[2]
    pattern = check.shaped("pattern", pattern, (n, n, m))
    xold = _start(xold, delta, p)
    lambda_ = _dimension_weights("lambda_", lambda_, m, xold)
    expect_zero_diagonal("w * pattern", w[:, :, None] * pattern, "piecewise_mds")
    expect_symmetric("pattern", pattern, "piecewise_mds")
    if not (np.isin(pattern, (0, 1)).all() and pattern.sum(axis=2)[w > 0].max() <= 1):
        warn_listing("psmacof's step needs a pattern of disjoint 0/1 groups", "piecewise_mds")
    pattern = np.moveaxis(pattern, 2, 0)
    dold = _distances(xold, lambda_)
    eold = np.sqrt((pattern * dold**2).sum(axis=0))
    v = np.array([laplacian(group * (w + w.T)) for group in pattern])
    sold = total(w * (delta - eold) ** 2)
    itel = 1
    while True:
        h = ratio(w * delta, dold + np.eye(n))
        b = np.array([laplacian(pattern[j] * (h[j] + h[j].T)) for j in range(m)])
        bx = b @ xold * lambda_[:, None, :]
        xnew = _update_x(v, bx, lambda_)
        if do_lambda:
            lambda_ = _update_lambda(v, bx, lambda_, xnew)
        dnew = _distances(xnew, lambda_)
        enew = np.sqrt((pattern * dnew**2).sum(axis=0))
        snew = total(w * (delta - enew) ** 2)
        if verbose:
            _trace(itel, sold=sold, snew=snew)
        if itel == itmax or sold - snew < eps:
            break
        itel += 1
        sold, dold, xold = snew, dnew, xnew
    return RList(x=xnew, stress=snew, lambda_=lambda_, itel=itel)


def ismacof(
    delta: ArrayLike,
    p: int = 2,
    xold: ArrayLike | None = None,
    w: ArrayLike | None = None,
    lambda_: ArrayLike | None = None,
    itmax: int = 1000,
    eps: float = 1e-10,
    verbose: bool = False,
) -> RList:
    """INDSCAL, e_ijk = d_ij(x diag(lambda_k)) for subject k: R's ``ismacof``.

    Parameters
    ----------
    delta, w : (n, n, m) array
        Dissimilarities and weights, subjects last. ``delta`` may be a `smacofpy.Table`.
    lambda_ : (m, p) array
        The start for each subject's dimension weights, by default 1.
    p, xold, itmax, eps, verbose
        See `smacofpy.port.anarchic`. The default start is from the subjects' mean.

    Returns
    -------
    RList
        ``x`` (n, p), ``stress``, each subject's stress ``svec`` (m,), ``lambda_`` and ``itel``.

    Examples
    --------
    >>> x = np.array([[0, 0], [1, 0], [0, 2], [4, 3]])
    >>> fit = ismacof(np.dstack([dist(x), dist(2 * x)]))
    >>> (fit.lambda_[1] / fit.lambda_[0]).round(3)
    array([2., 2.])
    """
    delta = check.layers("delta", delta)
    n, _, m = delta.shape
    w = check.weights(None if w is None else check.layers("w", w), delta.shape)
    check.stopping_rule(itmax, eps)
    xold = _start(xold, delta.mean(axis=2), p)
    lambda_ = _dimension_weights("lambda_", lambda_, m, xold)
    expect_zero_diagonal("w", w, "indscal")
    delta, w = np.moveaxis(delta, 2, 0), np.moveaxis(w, 2, 0)
    dold = _distances(xold, lambda_)
    v = np.array([laplacian(wj + wj.T) for wj in w])
    sold = total(w * (delta - dold) ** 2)
    itel = 1
    while True:
        h = ratio(w * delta, dold + np.eye(n))
        b = np.array([laplacian(hj + hj.T) for hj in h])
        bx = b @ xold * lambda_[:, None, :]
        xnew = _update_x(v, bx, lambda_)
        lambda_ = _update_lambda(v, bx, lambda_, xnew)
        dnew = _distances(xnew, lambda_)
        svec = np.array([total(subject) for subject in w * (delta - dnew) ** 2])
        snew = total(svec)
        if verbose:
            _trace(itel, sold=sold, snew=snew)
        if itel == itmax or sold - snew < eps:
            break
        itel += 1
        sold, dold, xold = snew, dnew, xnew
    return RList(x=xnew, stress=snew, svec=svec, lambda_=lambda_, itel=itel)


def ssmacof(
    delta: ArrayLike,
    p: int = 2,
    zold: ArrayLike | None = None,
    xold: ArrayLike | None = None,
    w: ArrayLike | None = None,
    itmax: int = 1000,
    eps: float = 1e-10,
    verbose: bool = False,
) -> RList:
    """The slide vector model for asymmetric data, e_ij = |x_i - x_j + z|: R's ``ssmacof``.

    Parameters
    ----------
    zold : (p,) array
        The start for the slide vector, by default 0.
    delta, p, xold, w, itmax, eps, verbose
        See `smacofpy.port.anarchic`. The default start is from the symmetric part of ``delta``.
        Given both, ``xold`` and ``zold`` override ``p``.

    Returns
    -------
    RList
        ``x`` (n, p), ``z`` (p,), ``stress`` and ``itel``.

    Examples
    --------
    >>> np.abs(ssmacof([[0, 2], [4, 0]], p=1).z).round(6)
    array([1.])
    """
    delta, w = _problem(delta, w, itmax, eps)
    n = len(delta)
    if xold is None or zold is None:
        xold = _start(xold, (delta + delta.T) / 2, p)
    xold = check.matrix("xold", xold, n)
    p = xold.shape[1]
    zold = np.zeros(p) if zold is None else check.shaped("zold", zold, (p,))
    expect_zero_diagonal("w * delta", w * delta, "slide_vector")
    dold = slideDistance(xold, zold)
    vinv = ginv(slideMatrix(w))
    sold = total(w * (delta - dold) ** 2)
    itel = 1
    while True:
        bnew = slideMatrix(ratio(w * delta, dold + np.eye(n)))
        tnew = vinv @ (bnew @ np.vstack([xold, zold]))
        xnew = tnew[:n]
        znew = tnew[n]
        dnew = slideDistance(xnew, znew)
        snew = total(w * (delta - dnew) ** 2)
        if verbose:
            _trace(itel, sold=sold, snew=snew)
        if itel == itmax or sold - snew < eps:
            break
        itel += 1
        sold, dold, xold, zold = snew, dnew, xnew, znew
    return RList(x=xnew, z=znew, stress=snew, itel=itel)


def zsmacof(
    delta: ArrayLike,
    p: int = 2,
    lold: ArrayLike | None = None,
    xold: ArrayLike | None = None,
    w: ArrayLike | None = None,
    itmax: int = 1000,
    eps: float = 1e-10,
    verbose: bool = False,
) -> RList:
    """Scaled dimensions for asymmetric data, e_ij = d_ij(x diag(lambda_j)): R's ``zsmacof``.

    Parameters
    ----------
    lold : (n, p) array
        The start for each column object's dimension weights, by default 1.
    delta, p, xold, w, itmax, eps, verbose
        See `smacofpy.port.anarchic`. The default start is from the symmetric part of ``delta``.

    Returns
    -------
    RList
        ``x`` (n, p), the distances ``d`` (n, n), ``lambda_`` (n, p), ``stress`` and ``itel``.

    Examples
    --------
    >>> zsmacof([[0, 2], [4, 0]], p=1).d.round(6)
    array([[0., 2.],
           [4., 0.]])
    """
    delta, w = _problem(delta, w, itmax, eps)
    n = len(delta)
    xold = _start(xold, (delta + delta.T) / 2, p)
    lold = _dimension_weights("lold", lold, n, xold)
    dold = np.linalg.norm(differences(xold) * lold, axis=2)
    v = _column_sums(w)
    vinv = ginv(v)
    sold = total(w * (delta - dold) ** 2)
    itel = 1
    while True:
        bb = _column_sums(w * ratio(delta, dold))
        u = vinv @ (bb @ xold) * lold[:, None, :]
        vu = v @ u
        xnew = _update_x(v, vu, lold)
        dnew = np.linalg.norm(differences(xnew) * lold, axis=2)
        smid = total(w * (delta - dnew) ** 2)
        lnew = _update_lambda(v, vu, lold, xnew)
        dnew = np.linalg.norm(differences(xnew) * lnew, axis=2)
        snew = total(w * (delta - dnew) ** 2)
        if verbose:
            _trace(itel, sold=sold, smid=smid, snew=snew)
        if itel == itmax or sold - snew < eps:
            break
        itel += 1
        sold, dold, lold, xold = snew, dnew, lnew, xnew
    return RList(x=xnew, d=dnew, lambda_=lnew, stress=snew, itel=itel)


# Below, the listings' last index j comes first: v is (m, n, n), and bx[j] is B_j x diag(lambda_j).


def _update_x(v: Floats, bx: Floats, lambda_: Floats) -> Floats:
    """The loop over s of psmacof, ismacof and zsmacof."""
    g = np.einsum("jis,js->si", bx, lambda_)
    mm = np.tensordot(lambda_.T**2, v, 1)
    return np.einsum("sik,sk->is", ginv(mm), g)


def _update_lambda(v: Floats, bx: Floats, lambda_: Floats, xnew: Floats) -> Floats:
    """Their ``ua / ub``. A weight that has no effect on stress keeps its value."""
    ua = (xnew * bx).sum(axis=1)
    ub = (xnew * (v @ xnew)).sum(axis=1)
    return np.divide(ua, ub, out=lambda_.copy(), where=ub != 0)


def _distances(x: Floats, lambda_: Floats) -> Floats:
    return np.array([dist(x * row) for row in lambda_])


def _column_sums(c: Floats) -> Floats:
    """For each j, the sum over i of c_ij amat(i, j, n)."""
    n = len(c)
    c = c * (1 - np.eye(n))
    j, i = np.indices((n, n))
    sums = np.zeros((n, n, n))
    sums[j, i, j] = sums[j, j, i] = -c.T
    sums[j, i, i] = c.T + np.diag(c.sum(axis=0))
    return sums


def _trace(itel: int, **values: float) -> None:
    fields = (f"{name}:  {formatC(value, digits=8, width=12)}" for name, value in values.items())
    cat("Iteration: ", formatC(itel, width=3, format="d"), *fields)


def _problem(
    delta: ArrayLike, w: ArrayLike | None, itmax: int, eps: float
) -> tuple[Floats, Floats]:
    delta = check.square("delta", delta)
    check.stopping_rule(itmax, eps)
    return delta, check.weights(w, delta.shape)


def _start(xold: ArrayLike | None, delta: Floats, p: int) -> Floats:
    if xold is None:
        return torgerson(delta, p)
    return check.shaped(f"xold (p = {p})", xold, (len(delta), check.whole("p", p)))


def _dimension_weights(name: str, value: ArrayLike | None, m: int, x: Floats) -> Floats:
    shape = (m, x.shape[1])
    return np.ones(shape) if value is None else check.shaped(name, value, shape)
