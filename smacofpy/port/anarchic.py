"""De Leeuw, "Multidimensional Scaling with Anarchic Distances" (2016).

Stress is the sum over all i and j of w (delta - e)^2, where each function has its own distance e.
`asmacof` and `bsmacof` add a term to the distances, `psmacof` weights the dimensions by group of
pairs, and `ismacof` by subject. `ssmacof` and `zsmacof` fit asymmetric data. The other functions
are their helpers.
"""

from typing import Any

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
from ._docstrings import filled
from ._rlist import RList
from .rbase import cat, colSums, dist, formatC, ginv, inf_if_zero, rowMeans, rowSums, total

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


@filled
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
    $delta
    f : float or (n, n) array
        The additive term. 0 gives plain MDS.
    $w $p $xold
        A given one overrides ``p``.
    $itmax $eps $verbose

    Returns
    -------
    RList
        ``x`` (n, p), ``stress`` and ``itel``.

    See Also
    --------
    bsmacof : Estimates a constant term.
    smacofpy.additive_mds : The same model, for daily work.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import anarchic
    >>> np.abs(anarchic.asmacof([[0, 5], [5, 0]], 3, p=1).x).round(3)
    array([[2.],
           [2.]])
    """
    delta, w = _problem(delta, w, itmax, eps)
    f = check.numeric("f", f, signed=False)
    if f.shape not in ((), (1,), delta.shape):
        raise check.wrong_shape("f", f, f"one number or a {len(delta)} x {len(delta)} matrix")
    xold = torgerson(delta, p) if xold is None else check.matrix("xold", xold, len(delta))

    dold = dist(xold)
    eold = np.sqrt(dold**2 + f**2)
    sold = total(w * (delta - eold) ** 2)
    v = -(w + w.T)
    np.fill_diagonal(v, -rowSums(v))
    m = ginv(v)
    itel = 1
    while True:
        h = w * delta / inf_if_zero(eold + np.eye(len(eold)))
        b = -(h + h.T)
        np.fill_diagonal(b, -rowSums(b))
        xnew = m @ (b @ xold)
        dnew = dist(xnew)
        enew = np.sqrt(dnew**2 + f**2)
        snew = total(w * (delta - enew) ** 2)
        if verbose:
            cat(
                "Iteration: ", formatC(itel, width=3, format="d"),
                "sold: ", formatC(sold, digits=8, width=12),
                "snew: ", formatC(snew, digits=8, width=12),
            )  # fmt: skip
        if itel == itmax or sold - snew < eps:
            break
        itel = itel + 1
        sold = snew
        dold = dnew
        eold = enew
        xold = xnew

    expect_zero_diagonal("w", w, "additive_mds")
    return RList(x=xnew, stress=snew, itel=itel)


@filled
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
    $delta $w $p $itmax $eps $verbose $xold
        A given one overrides ``p``. R does not have this argument, but the paper's result needs it.

    Returns
    -------
    RList
        ``x`` (n, p), ``stress``, the constant ``f`` and ``itel``.

    See Also
    --------
    asmacof : Takes a given term.
    smacofpy.additive_mds : The same model, for daily work.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import anarchic
    >>> from smacofpy.port import inverse
    >>> delta = np.hypot(inverse.Euclid([0, 1, 3, 7]), 2 - 2 * np.eye(4))
    >>> round(anarchic.bsmacof(delta, p=1).f, 3)
    2.0
    """
    delta, w = _problem(delta, w, itmax, eps)

    n = len(delta)
    xold = torgerson(delta, p) if xold is None else check.matrix("xold", xold, n)
    dold = dist(xold)
    fold = 1.0
    eold = np.sqrt(dold**2 + (fold - fold * np.eye(n)) ** 2)
    sold = total(w * (delta - eold) ** 2)
    v = -(w + w.T)
    np.fill_diagonal(v, -rowSums(v))
    m = ginv(v)
    itel = 1
    while True:
        h = w * delta / inf_if_zero(eold + np.eye(n))
        b = -(h + h.T)
        np.fill_diagonal(b, -rowSums(b))
        xnew = m @ (b @ xold)
        dnew = dist(xnew)
        emid = np.sqrt(dnew**2 + (fold - fold * np.eye(n)) ** 2)
        smid = total(w * (delta - emid) ** 2)
        fnew = fold * total(w * (delta / inf_if_zero(eold + np.eye(n)))) / total(w)
        enew = np.sqrt(dnew**2 + (fnew - fnew * np.eye(n)) ** 2)
        snew = total(w * (delta - enew) ** 2)
        if verbose:
            cat(
                "Iteration: ", formatC(itel, width=3, format="d"),
                "sold: ", formatC(sold, digits=8, width=12),
                "smid: ", formatC(smid, digits=8, width=12),
                "snew: ", formatC(snew, digits=8, width=12),
                "fnew: ", formatC(fnew, digits=8, width=12),
            )  # fmt: skip
        if itel == itmax or sold - snew < eps:
            break
        itel = itel + 1
        sold = snew
        dold = dnew
        eold = enew
        xold = xnew
        fold = fnew

    expect_zero_diagonal("w", w, "additive_mds")
    return RList(x=xnew, stress=snew, f=fnew, itel=itel)


@filled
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
    $delta
    pattern : (n, n, m) array
        1 where a pair belongs to group k, and 0 elsewhere.
    $p
    lambda_ : (m, p) array
        The start for each group's dimension weights, by default 1.
    $xold $w $itmax $eps
    do_lambda : bool
        Whether to update them.
    $verbose

    Returns
    -------
    RList
        ``x`` (n, p), ``stress``, ``lambda_`` (m, p) and ``itel``.

    See Also
    --------
    smacofpy.piecewise_mds : The same model, for daily work.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import anarchic
    >>> from smacofpy.port import inverse
    >>> delta = inverse.Euclid(np.array([[0, 0], [1, 0], [0, 2], [4, 3]]))
    >>> fit = anarchic.psmacof(delta, np.dstack([delta < 3, delta >= 3]))
    >>> round(fit.stress, 6), fit.lambda_.shape
    (0.0, (2, 2))
    """
    delta, w = _problem(delta, w, itmax, eps)
    pattern = check.layers("pattern", pattern)
    pattern = check.shaped("pattern", pattern, (*delta.shape, pattern.shape[2]))
    xold = torgerson(delta, p) if xold is None else _start(xold, delta, p)
    p = check.whole("p", p)
    lambda_ = _dimension_weights("lambda_", lambda_, pattern.shape[2], p)

    m = pattern.shape[2]
    n = len(delta)
    xnew = xold.copy()
    dold = np.zeros((n, n, m), order="F")
    v = np.zeros((n, n, m), order="F")
    eold = np.zeros((n, n))
    for j in range(m):
        dold[:, :, j] = dist(xold * lambda_[j])
        eold = eold + pattern[:, :, j] * dold[:, :, j] ** 2
        vj = -pattern[:, :, j] * (w + w.T)
        np.fill_diagonal(vj, -rowSums(vj))
        v[:, :, j] = vj
    eold = np.sqrt(eold)
    sold = total(w * (delta - eold) ** 2)
    itel = 1
    while True:
        g = np.zeros((n, p))
        b = np.zeros((n, n, m), order="F")
        for j in range(m):
            h = w * delta / inf_if_zero(dold[:, :, j] + np.eye(n))
            bj = -pattern[:, :, j] * (h + h.T)
            np.fill_diagonal(bj, -rowSums(bj))
            b[:, :, j] = bj
            g = g + bj @ xold * lambda_[j] ** 2
        for s in range(p):
            mm = np.zeros((n, n))
            for j in range(m):
                mm = mm + lambda_[j, s] ** 2 * v[:, :, j]
            xnew[:, s] = ginv(mm) @ g[:, s]  # R does this for every j, and keeps the last
        if do_lambda:
            for j in range(m):
                ua = colSums(xnew * (b[:, :, j] @ xold * lambda_[j]))
                ub = colSums(xnew * (v[:, :, j] @ xnew))
                lambda_[j] = np.divide(ua, ub, out=lambda_[j], where=ub != 0)
        dnew = np.zeros((n, n, m), order="F")
        enew = np.zeros((n, n))
        for j in range(m):
            dnew[:, :, j] = dist(xnew * lambda_[j])
            enew = enew + pattern[:, :, j] * dnew[:, :, j] ** 2
        enew = np.sqrt(enew)
        snew = total(w * (delta - enew) ** 2)
        if verbose:
            cat(
                "Iteration: ", formatC(itel, width=3, format="d"),
                "sold: ", formatC(sold, digits=8, width=12),
                "snew: ", formatC(snew, digits=8, width=12),
            )  # fmt: skip
        if itel == itmax or sold - snew < eps:
            break
        itel = itel + 1
        sold = snew
        dold = dnew
        xold = xnew.copy()

    expect_zero_diagonal("w * pattern", w[:, :, None] * pattern, "piecewise_mds")
    expect_symmetric("pattern", pattern, "piecewise_mds")
    if not (np.isin(pattern, (0, 1)).all() and pattern.sum(axis=2)[w > 0].max() <= 1):
        warn_listing("psmacof's step needs a pattern of disjoint 0/1 groups", "piecewise_mds")
    return RList(x=xnew, stress=snew, lambda_=lambda_, itel=itel)


@filled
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
    delta : (n, n, m) array or smacofpy.Table
        The dissimilarities, with the subjects along the last axis.
    $p $xold
        It is taken of the subjects' mean.
    w : (n, n, m) array, optional
        The weights of the pairs. By default they are 1, with 0 on each diagonal.
    lambda_ : (m, p) array
        The start for each subject's dimension weights, by default 1.
    $itmax $eps $verbose

    Returns
    -------
    RList
        ``x`` (n, p), ``stress``, each subject's stress ``svec`` (m,), ``lambda_`` and ``itel``.

    See Also
    --------
    smacofpy.indscal : The same model, for daily work.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import anarchic
    >>> from smacofpy.port import inverse
    >>> x = np.array([[0, 0], [1, 0], [0, 2], [4, 3]])
    >>> fit = anarchic.ismacof(np.dstack([inverse.Euclid(x), inverse.Euclid(2 * x)]))
    >>> (fit.lambda_[1] / fit.lambda_[0]).round(3)
    array([2., 2.])
    """
    delta = check.layers("delta", delta)
    w = check.weights(None if w is None else check.layers("w", w), delta.shape)
    check.stopping_rule(itmax, eps)
    xold = torgerson(rowMeans(delta, dims=2), p) if xold is None else _start(xold, delta, p)
    p = check.whole("p", p)
    lambda_ = _dimension_weights("lambda_", lambda_, delta.shape[2], p)

    m = delta.shape[2]
    n = len(delta)
    xnew = xold.copy()
    dold = np.zeros((n, n, m), order="F")
    v = np.zeros((n, n, m), order="F")
    for j in range(m):
        dold[:, :, j] = dist(xold * lambda_[j])
        vj = -(w[:, :, j] + w[:, :, j].T)
        np.fill_diagonal(vj, -rowSums(vj))
        v[:, :, j] = vj
    svec = colSums(w * (delta - dold) ** 2, dims=2)
    sold = total(svec)
    itel = 1
    while True:
        g = np.zeros((n, p))
        b = np.zeros((n, n, m), order="F")
        for j in range(m):
            h = w[:, :, j] * delta[:, :, j] / inf_if_zero(dold[:, :, j] + np.eye(n))
            bj = -(h + h.T)
            np.fill_diagonal(bj, -rowSums(bj))
            b[:, :, j] = bj
            g = g + bj @ xold * lambda_[j] ** 2
        for s in range(p):
            mm = np.zeros((n, n))
            for j in range(m):
                mm = mm + lambda_[j, s] ** 2 * v[:, :, j]
            xnew[:, s] = ginv(mm) @ g[:, s]  # R does this for every j, and keeps the last
        for j in range(m):
            ua = colSums(xnew * (b[:, :, j] @ xold * lambda_[j]))
            ub = colSums(xnew * (v[:, :, j] @ xnew))
            lambda_[j] = np.divide(ua, ub, out=lambda_[j], where=ub != 0)
        dnew = np.zeros((n, n, m), order="F")
        for j in range(m):
            dnew[:, :, j] = dist(xnew * lambda_[j])
        svec = colSums(w * (delta - dnew) ** 2, dims=2)
        snew = total(svec)
        if verbose:
            cat(
                "Iteration: ", formatC(itel, width=3, format="d"),
                "sold: ", formatC(sold, digits=8, width=12),
                "snew: ", formatC(snew, digits=8, width=12),
            )  # fmt: skip
        if itel == itmax or sold - snew < eps:
            break
        itel = itel + 1
        sold = snew
        dold = dnew
        xold = xnew.copy()

    expect_zero_diagonal("w", w, "indscal")
    return RList(x=xnew, stress=snew, svec=svec, lambda_=lambda_, itel=itel)


@filled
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
    $delta $p
    zold : (p,) array
        The start for the slide vector, by default 0.
    $xold
        It is taken of the symmetric part of ``delta``. If both ``xold`` and ``zold`` are given,
        they override ``p``.
    $w $itmax $eps $verbose

    Returns
    -------
    RList
        ``x`` (n, p), ``z`` (p,), ``stress`` and ``itel``.

    See Also
    --------
    smacofpy.slide_vector : The same model, for daily work.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import anarchic
    >>> np.abs(anarchic.ssmacof([[0, 2], [4, 0]], p=1).z).round(6)
    array([1.])
    """
    delta, w = _problem(delta, w, itmax, eps)
    if xold is None or zold is None:
        xold = torgerson((delta + delta.T) / 2, p) if xold is None else _start(xold, delta, p)
    xold = check.matrix("xold", xold, len(delta))
    zold = np.zeros(xold.shape[1]) if zold is None else check.shaped("zold", zold, xold.shape[1:])

    n = len(delta)
    dold = slideDistance(xold, zold)
    vmat = slideMatrix(w)
    vinv = ginv(vmat)  # hoisted
    sold = total(w * (delta - dold) ** 2)
    itel = 1
    while True:
        bnew = slideMatrix(w * delta / inf_if_zero(dold + np.eye(n)))
        tnew = vinv @ (bnew @ np.vstack([xold, zold]))
        xnew = tnew[:n]
        znew = tnew[n]
        dnew = slideDistance(xnew, znew)
        snew = total(w * (delta - dnew) ** 2)
        if verbose:
            cat(
                "Iteration: ", formatC(itel, width=3, format="d"),
                "sold: ", formatC(sold, digits=8, width=12),
                "snew: ", formatC(snew, digits=8, width=12),
            )  # fmt: skip
        if itel == itmax or sold - snew < eps:
            break
        itel = itel + 1
        sold = snew
        dold = dnew
        xold = xnew
        zold = znew

    expect_zero_diagonal("w * delta", w * delta, "slide_vector")
    return RList(x=xnew, z=znew, stress=snew, itel=itel)


@filled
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
    $delta $p
    lold : (n, p) array
        The start for each column object's dimension weights, by default 1.
    $xold
        It is taken of the symmetric part of ``delta``.
    $w $itmax $eps $verbose

    Returns
    -------
    RList
        ``x`` (n, p), the distances ``d`` (n, n), ``lambda_`` (n, p), ``stress`` and ``itel``.

    See Also
    --------
    smacofpy.scaled_dimensions : The same model, for daily work.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> from smacofpy.port import anarchic
    >>> anarchic.zsmacof([[0, 2], [4, 0]], p=1).d.round(6)
    array([[0., 2.],
           [4., 0.]])
    """
    delta, w = _problem(delta, w, itmax, eps)
    xold = torgerson((delta + delta.T) / 2, p) if xold is None else _start(xold, delta, p)
    p = check.whole("p", p)
    lold = _dimension_weights("lold", lold, len(delta), p)
    i: Any  # one index, or all at once
    j: Any

    n = len(delta)
    xnew = xold.copy()
    lnew = lold.copy()
    dold, dnew = np.zeros((2, n, n))
    i, j = np.indices((n, n), sparse=True)
    dold[i, j] = np.sqrt(np.sum(((xold[i] - xold[j]) * lold[j]) ** 2, axis=2))
    v = np.zeros((n, n, n), order="F")
    for j in range(n):
        vv = np.zeros((n, n))
        for i in range(n):
            vv = vv + w[i, j] * amat(i + 1, j + 1, n)
        v[:, :, j] = vv
    # Hoisted: the inverses, and e[j][i], whose outer square is amat(i, j, n).
    vinv = [ginv(v[:, :, j]) for j in range(n)]
    e = [np.eye(n) - unit(j + 1, n) for j in range(n)]
    sold = total(w * (delta - dold) ** 2)
    itel = 1
    while True:
        u = np.zeros((n, p, n), order="F")
        h = w * (delta / inf_if_zero(dold))  # hoisted
        for j in range(n):
            bb = (h[:, j] * e[j].T) @ e[j]  # the loop over i
            u[:, :, j] = vinv[j] @ (bb @ xold) * lold[j]
        for s in range(p):
            vv = np.zeros((n, n))
            xs = np.zeros(n)
            for j in range(n):
                vv += v[:, :, j] * lold[j, s] ** 2
                xs += v[:, :, j] @ u[:, s, j] * lold[j, s]
            xnew[:, s] = ginv(vv) @ xs
        i, j = np.indices((n, n), sparse=True)
        dnew[i, j] = np.sqrt(np.sum(((xnew[i] - xnew[j]) * lold[j]) ** 2, axis=2))
        smid = total(w * (delta - dnew) ** 2)
        for j in range(n):
            ua = colSums(xnew * (v[:, :, j] @ u[:, :, j]))
            ub = colSums(xnew * (v[:, :, j] @ xnew))
            lnew[j] = np.divide(ua, ub, out=lnew[j], where=ub != 0)
        i, j = np.indices((n, n), sparse=True)
        dnew[i, j] = np.sqrt(np.sum(((xnew[i] - xnew[j]) * lnew[j]) ** 2, axis=2))
        snew = total(w * (delta - dnew) ** 2)
        if verbose:
            cat(
                "Iteration: ", formatC(itel, width=3, format="d"),
                "sold: ", formatC(sold, digits=8, width=12),
                "smid: ", formatC(smid, digits=8, width=12),
                "snew: ", formatC(snew, digits=8, width=12),
            )  # fmt: skip
        if itel == itmax or sold - snew < eps:
            break
        itel = itel + 1
        sold = snew
        dold = dnew.copy()
        lold = lnew.copy()
        xold = xnew.copy()
    return RList(x=xnew, d=dnew, lambda_=lnew, stress=snew, itel=itel)


def _problem(
    delta: ArrayLike, w: ArrayLike | None, itmax: int, eps: float
) -> tuple[Floats, Floats]:
    delta = check.square("delta", delta)
    check.stopping_rule(itmax, eps)
    return delta, check.weights(w, delta.shape)


def _start(xold: ArrayLike, delta: Floats, p: int) -> Floats:
    return check.shaped(f"xold (p = {p})", xold, (len(delta), check.whole("p", p)))


def _dimension_weights(name: str, value: ArrayLike | None, m: int, p: int) -> Floats:
    return np.ones((m, p)) if value is None else check.shaped(name, value, (m, p))
