"""De Leeuw, "Individual Differences Multidimensional Scaling" (2019, revised 2022).

Subject k has the distances of ``x @ b[k]``. Stress is the sum over subjects and over i < j of
w (delta - d)^2. As in R, ``w``, ``delta`` and ``b`` are lists with one matrix a subject.

`smacofIDIOSCAL`, `smacofINDSCAL` and `smacofNODIFF` fit the three models. `smacofDerivativesX` and
`smacofDerivativesTKDiag` give the Hessians from which `smacofEllipsesX` and `smacofEllipsesTDiag`
draw ellipses.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from . import _checks as check
from ._defects import expect_symmetric, expect_zero_diagonal, warn_listing
from ._docstrings import filled
from ._pairs import pair_sum
from ._rlist import RList
from .rbase import cat, dist, eigen, formatC, ginv, inf_if_zero, lines, par, plot, rowSums, total

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = [
    "smacofDerivativesTKDiag",
    "smacofDerivativesX",
    "smacofEllipsesTDiag",
    "smacofEllipsesX",
    "smacofIDIOSCAL",
    "smacofINDSCAL",
    "smacofNODIFF",
]


@filled
def smacofIDIOSCAL(
    w: Any,
    delta: Any,
    b: Any,
    x: ArrayLike,
    itmax: int = 100,
    eps: float = 1e-6,
    verbose: bool = True,
) -> RList:
    """Fit a group space and one full matrix a subject: R's ``smacofIDIOSCAL``.

    Minimises the sum over k and i < j of w_ijk (delta_ijk - d_ij(x b_k))^2. The listing is right
    only for weights of 1; `smacofpy.idioscal` takes any.

    Parameters
    ----------
    $w_list $delta_list
    b : list of m (p, p) arrays
        The start for the subjects' matrices.
    x : (n, p) array
        The start for the group space.
    $itmax $eps $verbose

    Returns
    -------
    RList
        ``x``, ``b``, and the stress ``s`` before the last update of ``b``.

    See Also
    --------
    smacofINDSCAL : The same with diagonal matrices.
    smacofpy.idioscal : The same model, for daily work.

    References
    ----------
    $individual_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import individual
    >>> from smacofpy.port import inverse
    >>> x = np.array([[0, 0], [1, 0], [0, 1], [2, 2]])
    >>> delta = [inverse.Euclid(x), inverse.Euclid(x @ [[1, 0.5], [0, 1]])]
    >>> w, b = [1 - np.eye(4)] * 2, [np.eye(2)] * 2
    >>> round(individual.smacofIDIOSCAL(w, delta, b, x, verbose=False).s, 4)
    0.0
    """
    w, delta, x = _problem(w, delta, x)
    b = _subject_matrices(b, x, len(w))
    check.stopping_rule(itmax, eps)

    n = x.shape[0]
    p = x.shape[1]
    m = len(w)
    itel = 1
    sold = math.inf
    while True:
        sa = 0.0
        v = np.zeros((n * p, n * p))
        u = np.zeros((n * p, n * p))
        for k in range(m):
            cmat = b[k] @ b[k].T
            xmat = x @ b[k]
            dmat = dist(xmat)
            vmat = -w[k]
            np.fill_diagonal(vmat, -rowSums(vmat))
            bmat = -delta[k] / inf_if_zero(dmat)
            np.fill_diagonal(bmat, -rowSums(bmat))
            sa = sa + total(w[k] * (delta[k] - dmat) ** 2) / 2
            v = v + np.kron(cmat, vmat)
            u = u + np.kron(cmat, bmat)
        x = (ginv(v) @ u @ x.ravel("F")).reshape((n, p), order="F")
        sb = 0.0
        for k in range(m):
            xmat = x @ b[k]
            dmat = dist(xmat)
            vmat = -w[k]
            np.fill_diagonal(vmat, -rowSums(vmat))
            hmat = x.T @ (vmat @ x)
            bmat = -delta[k] / inf_if_zero(dmat)
            np.fill_diagonal(bmat, -rowSums(bmat))
            gmat = x.T @ (bmat @ x)
            sb = sb + total(w[k] * (delta[k] - dmat) ** 2) / 2
            kmat = ginv(hmat) @ gmat
            for j in range(p):
                b[k][:, j] = kmat @ b[k][:, j]
        if verbose:
            cat(
                "itel ", formatC(itel, digits=3, format="d"),
                "sold ", formatC(sold, digits=6, width=10),
                "sa ", formatC(sa, digits=6, width=10),
                "sb ", formatC(sb, digits=6, width=10),
            )  # fmt: skip
        if itel == itmax or sold - sb < eps:
            break
        sold = sb
        itel = itel + 1

    _warn_about_data(w, delta, "idioscal")
    _warn_about_stress(delta, sold, sb, _stress(w, delta, b, x), itel, eps, "idioscal")
    return RList(x=x, b=b, s=sb)


@filled
def smacofINDSCAL(
    w: Any,
    delta: Any,
    b: Any,
    x: ArrayLike,
    itmax: int = 100,
    eps: float = 1e-6,
    verbose: bool = True,
) -> RList:
    """Fit a group space and one diagonal matrix a subject: R's ``smacofINDSCAL``.

    The loss is that of `smacofIDIOSCAL`. The listing updates a diagonal with the full x'Vx, so
    stress can rise, and can stop above a minimum. `smacofpy.indscal` has neither fault.

    Parameters
    ----------
    $w_list $delta_list
    b : list of m (p, p) arrays
        The start for the subjects' diagonal matrices.
    x : (n, p) array
        The start for the group space.
    $itmax $eps $verbose

    Returns
    -------
    RList
        ``x``, ``b``, and the stress ``s`` before the last update of ``b``.

    See Also
    --------
    smacofIDIOSCAL : The same with full matrices.
    smacofpy.indscal : The same model, for daily work.

    References
    ----------
    $individual_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import individual
    >>> from smacofpy.port import inverse
    >>> x = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    >>> delta = [inverse.Euclid(x * [2, 1]), inverse.Euclid(x * [1, 2])]
    >>> w, b = [1 - np.eye(4)] * 2, [np.eye(2)] * 2
    >>> fit = individual.smacofINDSCAL(w, delta, b, x, verbose=False)
    >>> round(float(fit.b[0][0, 0] / fit.b[0][1, 1]), 2)
    2.0
    """
    w, delta, x = _problem(w, delta, x)
    b = _subject_matrices(b, x, len(w))
    check.stopping_rule(itmax, eps)

    n = x.shape[0]
    p = x.shape[1]
    m = len(w)
    itel = 1
    sold = math.inf
    while True:
        sa = 0.0
        v = np.zeros((n * p, n * p))
        u = np.zeros((n * p, n * p))
        for k in range(m):
            cmat = b[k] @ b[k].T
            xmat = x @ b[k]
            dmat = dist(xmat)
            vmat = -w[k]
            np.fill_diagonal(vmat, -rowSums(vmat))
            bmat = -delta[k] / inf_if_zero(dmat)
            np.fill_diagonal(bmat, -rowSums(bmat))
            sa = sa + total(w[k] * (delta[k] - dmat) ** 2) / 2
            v = v + np.kron(cmat, vmat)
            u = u + np.kron(cmat, bmat)
        x = (ginv(v) @ u @ x.ravel("F")).reshape((n, p), order="F")
        sb = 0.0
        for k in range(m):
            xmat = x @ b[k]
            dmat = dist(xmat)
            vmat = -w[k]
            np.fill_diagonal(vmat, -rowSums(vmat))
            hmat = x.T @ (vmat @ x)
            bmat = -delta[k] / inf_if_zero(dmat)
            np.fill_diagonal(bmat, -rowSums(bmat))
            gmat = x.T @ (bmat @ x)
            sb = sb + total(w[k] * (delta[k] - dmat) ** 2) / 2
            kmat = ginv(hmat) @ gmat
            b[k] = np.diag(kmat @ np.diag(b[k]))
        if verbose:
            cat(
                "itel ", formatC(itel, digits=3, format="d"),
                "sold ", formatC(sold, digits=6, width=10),
                "sa ", formatC(sa, digits=6, width=10),
                "sb ", formatC(sb, digits=6, width=10),
            )  # fmt: skip
        if itel == itmax or sold - sb < eps:
            break
        sold = sb
        itel = itel + 1

    _warn_about_data(w, delta, "indscal")
    _warn_about_stress(delta, sold, sb, _stress(w, delta, b, x), itel, eps, "indscal")
    _warn_about_diagonals(w, delta, b, x, eps)
    return RList(x=x, b=b, s=sb)


@filled
def smacofNODIFF(
    w: Any, delta: Any, x: ArrayLike, itmax: int = 100, eps: float = 1e-6, verbose: bool = True
) -> RList:
    """Fit one configuration to every subject: R's ``smacofNODIFF``.

    The paper calls it but does not print it. It is the x step of `smacofIDIOSCAL`, whose
    arguments and loss it shares, with every ``b[k]`` the identity.

    Parameters
    ----------
    $w_list $delta_list
    x : (n, p) array
        The configuration to start from.
    $itmax $eps $verbose

    Returns
    -------
    RList
        ``x`` (n, p), and the stress ``s`` before the last update of ``x``.

    See Also
    --------
    smacofpy.smacofIndDiff : With ``constraint="identity"``, the same model for daily work.

    References
    ----------
    $individual_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import individual
    >>> from smacofpy.port import inverse
    >>> x = np.array([[0, 0], [3, 0], [0, 4]])
    >>> fit = individual.smacofNODIFF([1 - np.eye(3)], [inverse.Euclid(x)], 2 * x)
    itel     1 sold         Inf snew   50.000000
    itel     2 sold   50.000000 snew    0.000000
    itel     3 sold    0.000000 snew    0.000000
    """
    w, delta, x = _problem(w, delta, x)
    check.stopping_rule(itmax, eps)

    vmat = -np.sum(w, axis=0)
    np.fill_diagonal(vmat, -rowSums(vmat))
    vinv = ginv(vmat)
    itel = 1
    sold = math.inf
    while True:
        dmat = dist(x)
        bmat = -np.sum(delta, axis=0) / inf_if_zero(dmat)
        np.fill_diagonal(bmat, -rowSums(bmat))
        snew = total(w * (delta - dmat) ** 2) / 2
        x = vinv @ (bmat @ x)
        if verbose:
            cat(
                "itel ", formatC(itel, digits=3, format="d"),
                "sold ", formatC(sold, digits=6, width=10),
                "snew ", formatC(snew, digits=6, width=10),
            )  # fmt: skip
        if itel == itmax or sold - snew < eps:
            break
        sold = snew
        itel = itel + 1

    _warn_about_data(w, delta, 'smacofIndDiff(constraint="identity")')
    return RList(x=x, s=snew)


@filled
def smacofDerivativesX(w: Any, delta: Any, b: Any, x: ArrayLike) -> RList:
    """Stress and its Hessian in the group space: R's ``smacofDerivativesX``.

    Parameters
    ----------
    $w_list $delta_list
    b : list of m (p, p) arrays
        The subjects' matrices.
    x : (n, p) array
        The group space.

    Returns
    -------
    RList
        Stress ``s``; ``g``, which the listing sets to 0; and ``h`` (np, np), the second
        derivatives of s / 2 in the stacked columns of x.

    See Also
    --------
    smacofEllipsesX : Draws ellipses from this Hessian.
    smacofpy.hessian : Check whether a fit is a local minimum.

    References
    ----------
    $individual_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import individual
    >>> one_pair = [1 - np.eye(2)]
    >>> individual.smacofDerivativesX(one_pair, one_pair, [np.eye(1)], [[0], [1]]).h
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    w, delta, x = _problem(w, delta, x)
    b = _subject_matrices(b, x, len(w))
    for k in range(len(w)):
        check.apart(f"x @ b[[{k + 1}]]", dist(x @ b[k]), w[k] * delta[k])

    n = x.shape[0]
    p = x.shape[1]
    m = len(w)
    s = 0.0
    v = np.zeros((n * p, n * p))
    u = np.zeros((n * p, n * p))
    r = np.zeros((n * p, n * p))
    for k in range(m):
        cmat = b[k] @ b[k].T
        xmat = x @ b[k]
        dmat = dist(xmat)
        for i in range(n - 1):
            for j in range(i + 1, n):
                ei = np.where(i == np.arange(n), 1.0, 0.0)
                ej = np.where(j == np.arange(n), 1.0, 0.0)
                amat = np.outer(ei - ej, ei - ej)
                kmat = np.kron(cmat, amat)
                kx = kmat @ x.ravel("F")
                kxkx = np.outer(kx, kx)
                s += w[k][i, j] * (delta[k][i, j] - dmat[i, j]) ** 2
                v += w[k][i, j] * kmat
                u += w[k][i, j] * (delta[k][i, j] / inf_if_zero(dmat[i, j])) * kmat
                r += w[k][i, j] * (delta[k][i, j] / inf_if_zero(dmat[i, j] ** 3)) * kxkx
    g = (v - u) @ x.ravel("F")
    h = v - u + r

    if np.linalg.norm(g) > 1e-3 * np.linalg.norm(v @ x.ravel("F")):
        warn_listing(
            f"smacofDerivativesX returns g = 0, but the gradient has norm {np.linalg.norm(g):.3g}: "
            "x is not stationary",
            "hessian",
        )
    return RList(s=float(s), g=0.0, h=h)


@filled
def smacofDerivativesTKDiag(w: ArrayLike, delta: ArrayLike, b: ArrayLike, x: ArrayLike) -> RList:
    """Stress and derivatives in one subject's diagonal: R's ``smacofDerivativesTKDiag``.

    The listing uses the full x'A_ij x where the derivatives of s / 2 have its diagonal, so ``g``
    and ``h`` are exact only where the off-diagonal terms cancel.

    Parameters
    ----------
    w : (n, n) array
        One subject's weights of the pairs.
    delta : (n, n) array
        That subject's dissimilarities.
    b : (p, p) array
        That subject's diagonal matrix.
    x : (n, p) array
        The group space.

    Returns
    -------
    RList
        Stress ``s`` over i < j, the gradient ``g`` (p,) and the Hessian ``h`` (p, p).

    See Also
    --------
    smacofEllipsesTDiag : Draws ellipses from these Hessians.
    smacofpy.hessian : The exact derivatives.

    References
    ----------
    $individual_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import individual
    >>> fit = individual.smacofDerivativesTKDiag(1 - np.eye(2), 1 - np.eye(2), [[3]], [[0], [1]])
    >>> fit.s, fit.g.round(6), fit.h.round(6)
    (4.0, array([2.]), array([[1.]]))
    """
    x = check.configuration("x", x)
    w = check.weights(w, (len(x), len(x)))
    delta = check.shaped("delta", delta, w.shape, signed=False)
    b = check.shaped("b", b, (x.shape[1], x.shape[1]))
    check.apart("x @ b", dist(x @ b), w * delta)

    n = x.shape[0]
    p = x.shape[1]
    s = 0.0
    v = np.zeros((p, p))
    u = np.zeros((p, p))
    r = np.zeros((p, p))
    cmat = b @ b.T  # noqa: F841 (nor does the listing use it)
    xmat = x @ b
    dmat = dist(xmat)
    for i in range(n - 1):
        for j in range(i + 1, n):
            ei = np.where(i == np.arange(n), 1.0, 0.0)
            ej = np.where(j == np.arange(n), 1.0, 0.0)
            amat = np.outer(ei - ej, ei - ej)
            kmat = x.T @ (amat @ x)
            kx = kmat @ np.diag(b)
            kxkx = np.outer(kx, kx)
            s += w[i, j] * (delta[i, j] - dmat[i, j]) ** 2
            v += w[i, j] * kmat
            u += w[i, j] * (delta[i, j] / inf_if_zero(dmat[i, j])) * kmat
            r += w[i, j] * (delta[i, j] / inf_if_zero(dmat[i, j] ** 3)) * kxkx
    g = (v - u) @ np.diag(b)
    h = v - u + r

    _warn_about_hessian(h, v, u, w * delta / inf_if_zero(dmat**3), b, x)
    return RList(s=float(s), g=g, h=h)


@filled
def smacofEllipsesX(
    x: ArrayLike,
    h: ArrayLike,
    f: float,
    eps: float,
    s: int = 1,
    t: int = 2,
    *,
    ax: "Axes | None" = None,
) -> Floats:
    """Draw an ellipse around each point of the group space: R's ``smacofEllipsesX``.

    An outline holds the z with (z - y)' H (z - y) = 2 eps f, for a point y and its block H of
    ``h``. That marks a relative rise in stress of 2 eps; `smacofpy.ellipses` marks eps.

    Parameters
    ----------
    x : (n, p) array
        The group space. Its first two columns are plotted, whatever ``s`` and ``t`` are.
    h : (np, np) array
        The Hessian ``h`` from `smacofDerivativesX`.
    f : float
        The stress ``s`` from `smacofDerivativesX`.
    eps : float
        The size of the regions.
    s, t : int
        The dimensions of the ellipses, counting from 1.
    $ax

    Returns
    -------
    (n, 100, 2) array
        The outlines: what R hands to ``lines``.

    See Also
    --------
    smacofDerivativesX : Gives ``h`` and ``f``.
    smacofpy.ellipses : How far each point can move at little cost in stress.

    References
    ----------
    $individual_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import individual
    >>> individual.smacofEllipsesX(np.eye(2), np.eye(4), 1.0, 0.01).shape
    (2, 100, 2)
    """
    x = check.matrix("x", x)
    s, t = check.plane(s, t, x.shape[1])
    h = check.shaped("h", h, (x.size, x.size))
    eps, f = check.non_negative("eps", eps), check.non_negative("f", f)
    check.definite_blocks(h, len(x), s, t)
    outlines = []

    n = len(x)
    ax = plot(
        ax,
        x,
        xlab=f"dim  {formatC(s, digits=1, format='d')}",
        ylab=f"dim  {formatC(t, digits=1, format='d')}",
    )
    z = np.column_stack(
        [np.sin(np.linspace(-np.pi, np.pi, 100)), np.cos(np.linspace(-np.pi, np.pi, 100))]
    ) * np.sqrt(2 * eps * f)
    for i in range(n):
        ii = [(s - 1) * n + i, (t - 1) * n + i]
        y = x[i, [s - 1, t - 1]]
        amat = h[np.ix_(ii, ii)]
        heig = eigen(amat)
        zi = z / np.sqrt(heig.values)
        zi = zi @ heig.vectors.T
        zi = zi + y
        outlines.append(lines(ax, zi[:, 0], zi[:, 1]))

    _warn_about_level(eps)
    if (s, t) != (1, 2):
        warn_listing(
            f"smacofEllipsesX plots columns 1 and 2 of x under the ellipses of columns {s} and {t}",
            "ellipses",
        )
    return np.array(outlines)


@filled
def smacofEllipsesTDiag(
    b: ArrayLike,
    h: ArrayLike,
    f: float,
    eps: float,
    s: int = 1,
    t: int = 2,
    *,
    ax: "Axes | None" = None,
) -> Floats:
    """Draw an ellipse around each subject's INDSCAL weights: R's ``smacofEllipsesTDiag``.

    The formula is that of `smacofEllipsesX`.

    Parameters
    ----------
    b : (m, p) array
        Each subject's diagonal, as a row.
    h : (p, p, m) array
        Each subject's ``h`` from `smacofDerivativesTKDiag`, stacked with ``np.dstack``.
    f : float
        The stress.
    eps : float
        The size of the regions. An outline marks a relative rise in stress of 2 eps.
    s, t : int
        The dimensions of the ellipses, counting from 1.
    $ax

    Returns
    -------
    (m, 100, 2) array
        The outlines: what R hands to ``lines``.

    See Also
    --------
    smacofDerivativesTKDiag : Gives ``h``.
    smacofpy.ellipses : How far each point can move at little cost in stress.

    References
    ----------
    $individual_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import individual
    >>> h = np.dstack([np.eye(2)])
    >>> individual.smacofEllipsesTDiag([[1, 2]], h, 1.0, 0.01).shape
    (1, 100, 2)
    """
    b = check.matrix("b", b)
    s, t = check.plane(s, t, b.shape[1])
    h = check.shaped("h", h, (b.shape[1], b.shape[1], len(b)))
    eps, f = check.non_negative("eps", eps), check.non_negative("f", f)
    check.definite_blocks(h, len(b), s, t)
    outlines = []

    ax = par(ax, pty="s")
    m = len(b)
    ii = [s - 1, t - 1]
    plot(
        ax,
        b[:, ii],
        xlab=f"dim  {formatC(s, digits=1, format='d')}",
        ylab=f"dim  {formatC(t, digits=1, format='d')}",
    )
    z = np.column_stack(
        [np.sin(np.linspace(-np.pi, np.pi, 100)), np.cos(np.linspace(-np.pi, np.pi, 100))]
    ) * np.sqrt(2 * eps * f)
    for k in range(m):
        y = b[k, ii]
        amat = h[:, :, k][np.ix_(ii, ii)]
        heig = eigen(amat)
        zi = z / np.sqrt(heig.values)
        zi = zi @ heig.vectors.T
        zi = zi + y
        outlines.append(lines(ax, zi[:, 0], zi[:, 1]))

    _warn_about_level(eps)
    return np.array(outlines)


def _problem(w: Any, delta: Any, x: ArrayLike) -> tuple[list[Floats], list[Floats], Floats]:
    first = check.square("delta[[1]]", check.listed("delta", delta)[0])
    delta = check.shaped_list("delta", delta, first.shape, signed=False)
    w = check.shaped_list("w", w, first.shape, len(delta), signed=False)
    check.some_weight(np.dstack(w)[~np.eye(len(first), dtype=bool)])
    return w, delta, check.matrix("x", x, len(first))


def _subject_matrices(b: Any, x: Floats, m: int) -> list[Floats]:
    return check.shaped_list("b", b, (x.shape[1], x.shape[1]), m)


def _warn_about_data(w: list[Floats], delta: list[Floats], model: str) -> None:
    weights, deltas = np.dstack(w), np.dstack(delta)
    expect_zero_diagonal("w", weights, model)
    expect_symmetric("w", weights, model)
    expect_symmetric("delta", deltas, model)
    if (weights * deltas != deltas)[~np.eye(len(deltas), dtype=bool)].any():
        warn_listing("B omits the weights, so weights other than 1 give a wrong fit", model)


def _warn_about_stress(
    delta: list[Floats], sold: float, sb: float, final: float, itel: int, eps: float, model: str
) -> None:
    if sb - sold > _negligible(0, delta):
        warn_listing(f"stress rose from {sold:.6g} to {sb:.6g} in iteration {itel}", model)
    if abs(final - sb) > _negligible(eps, delta):
        warn_listing(
            f"s = {sb:.6g} precedes the last update of b: x and b have stress {final:.6g}", model
        )


def _warn_about_diagonals(
    w: list[Floats], delta: list[Floats], b: list[Floats], x: Floats, eps: float
) -> None:
    sound = [_majorizing_diagonal(*subject, x) for subject in zip(w, delta, b, strict=True)]
    gain = _stress(w, delta, b, x) - _stress(w, delta, sound, x)
    if x.shape[1] > 1 and gain > _negligible(eps, delta):
        warn_listing(
            "smacofINDSCAL updates the diagonals with the full x'Vx, which is no majorization "
            f"step: one sound step from this result lowers stress by {gain:.3g}",
            "indscal",
        )


def _warn_about_hessian(h: Floats, v: Floats, u: Floats, c: Floats, b: Floats, x: Floats) -> None:
    """Compare h with the true Hessian in the diagonal of b. c is w delta / d^3."""
    i, j = np.triu_indices(len(x), 1)
    kx = (x[i] - x[j]) ** 2 * np.diag(b)
    exact = np.diag(np.diag(v - u)) + (c[i, j] * kx.T) @ kx
    if (error := np.abs(h - exact).max()) > 1e-8 * np.abs(v).max():
        warn_listing(
            "smacofDerivativesTKDiag uses the full x'Ax where its diagonal belongs: "
            f"h is off by up to {error:.3g}, in entries of up to {np.abs(exact).max():.3g}",
            "ellipses",
        )


def _warn_about_level(eps: float) -> None:
    warn_listing(
        "h holds the derivatives of half of stress, so the outlines mark a relative rise of "
        f"{2 * eps:g}, not eps = {eps:g}",
        "ellipses",
    )


def _stress(w: list[Floats], delta: list[Floats], b: list[Floats], x: Floats) -> float:
    return sum(total(w[k] * (delta[k] - dist(x @ b[k])) ** 2) / 2 for k in range(len(w)))


def _majorizing_diagonal(w: Floats, delta: Floats, b: Floats, x: Floats) -> Floats:
    """The step that smacofINDSCAL should take, to measure what its own step leaves undone."""
    bmat = pair_sum(w * delta / inf_if_zero(dist(x @ b)))
    return b * np.diag(x.T @ bmat @ x) / inf_if_zero(np.diag(x.T @ pair_sum(w) @ x))


def _negligible(eps: float, delta: list[Floats]) -> float:
    """A change in stress that the caller's eps, or rounding, puts beneath notice."""
    return max(eps, 1e-12 * total(np.square(delta)))
