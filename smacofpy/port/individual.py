"""De Leeuw, "Individual Differences Multidimensional Scaling" (2019, revised 2022).

Subject k has the distances of ``x @ b[k]``. Stress is the sum over subjects and over i < j of
w (delta - d)^2. As in R, ``w``, ``delta`` and ``b`` are lists with one matrix a subject.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from . import _checks as check
from ._defects import expect_symmetric, expect_zero_diagonal, warn_listing
from ._outlines import dimensions, draw, ellipses, point_blocks
from ._pairs import differences, laplacian, outer_sum, pair_sum, ratio, require_apart
from ._rlist import RList
from .rbase import cat, dist, formatC, ginv, total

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
    w, delta : list of m (n, n) arrays
        Weights and dissimilarities.
    b : list of m (p, p) arrays
        The start for the subjects' matrices.
    x : (n, p) array
        The start for the group space.
    itmax, eps
        Stop after ``itmax`` iterations, or when stress falls by less than ``eps``.
    verbose : bool
        Print R's line for each iteration.

    Returns
    -------
    RList
        ``x``, ``b``, and the stress ``s`` before the last update of ``b``.

    Examples
    --------
    >>> x = np.array([[0, 0], [1, 0], [0, 1], [2, 2]])
    >>> delta = [dist(x), dist(x @ [[1, 0.5], [0, 1]])]
    >>> fit = smacofIDIOSCAL([1 - np.eye(4)] * 2, delta, [np.eye(2)] * 2, x, verbose=False)
    >>> round(fit.s, 4)
    0.0
    """
    w, delta, x = _problem(w, delta, x)
    b = _subject_matrices(b, x, len(w))
    return _alternate(w, delta, b, x, itmax, eps, verbose, np.matmul, "idioscal")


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

    Arguments, loss and result are those of `smacofIDIOSCAL`. The listing updates a diagonal with
    the full x'Vx, so stress can rise and can stop above a minimum; `smacofpy.indscal` does not.

    Examples
    --------
    >>> x = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    >>> delta = [dist(x * [2, 1]), dist(x * [1, 2])]
    >>> fit = smacofINDSCAL([1 - np.eye(4)] * 2, delta, [np.eye(2)] * 2, x, verbose=False)
    >>> round(float(fit.b[0][0, 0] / fit.b[0][1, 1]), 2)
    2.0
    """
    w, delta, x = _problem(w, delta, x)
    b = _subject_matrices(b, x, len(w))

    def update(kmat: Floats, bk: Floats) -> Floats:
        return np.diag(kmat @ np.diag(bk))

    fit = _alternate(w, delta, b, x, itmax, eps, verbose, update, "indscal")
    sound = [_majorizing_diagonal(*subject, fit.x) for subject in zip(w, delta, fit.b, strict=True)]
    gain = _stress(w, delta, fit.b, fit.x) - _stress(w, delta, sound, fit.x)
    if x.shape[1] > 1 and gain > _negligible(eps, delta):
        warn_listing(
            "smacofINDSCAL updates the diagonals with the full x'Vx, which is no majorization "
            f"step: one sound step from this result lowers stress by {gain:.3g}",
            "indscal",
        )
    return fit


def smacofNODIFF(
    w: Any, delta: Any, x: ArrayLike, itmax: int = 100, eps: float = 1e-6, verbose: bool = True
) -> RList:
    """Fit one configuration to every subject: R's ``smacofNODIFF``.

    The paper calls it but does not print it. It is the x step of `smacofIDIOSCAL`, whose
    arguments and loss it shares, with every ``b[k]`` the identity.

    Returns
    -------
    RList
        ``x`` (n, p), and the stress ``s`` before the last update of ``x``.

    Examples
    --------
    >>> x = np.array([[0, 0], [3, 0], [0, 4]])
    >>> fit = smacofNODIFF([1 - np.eye(3)], [dist(x)], 2 * x)
    itel     1 sold         Inf snew   50.000000
    itel     2 sold   50.000000 snew    0.000000
    itel     3 sold    0.000000 snew    0.000000
    """
    w, delta, x = _problem(w, delta, x)
    check.stopping_rule(itmax, eps)
    _warn_about_data(w, delta, 'smacofIndDiff(constraint="identity")')
    b = [np.eye(x.shape[1])] * len(w)
    itel = 1
    sold = math.inf
    while True:
        snew, x = _x_step(w, delta, b, x)
        if verbose:
            _trace(itel, sold=sold, snew=snew)
        if itel == itmax or sold - snew < eps:
            break
        sold = snew
        itel += 1
    return RList(x=x, s=snew)


def smacofDerivativesX(w: Any, delta: Any, b: Any, x: ArrayLike) -> RList:
    """Stress and its Hessian in the group space: R's ``smacofDerivativesX``.

    The arguments are those of `smacofIDIOSCAL`.

    Returns
    -------
    RList
        Stress ``s``; ``g``, which the listing sets to 0; and ``h`` (np, np), the second
        derivatives of s / 2 in the stacked columns of x.

    Examples
    --------
    >>> smacofDerivativesX([1 - np.eye(2)], [1 - np.eye(2)], [np.eye(1)], [[0], [1]]).h
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    w, delta, x = _problem(w, delta, x)
    b = _subject_matrices(b, x, len(w))
    s = 0.0
    v, u, r = np.zeros((3, x.size, x.size))
    for k in range(len(w)):
        cmat = b[k] @ b[k].T
        dmat = dist(x @ b[k])
        require_apart(f"x @ b[[{k + 1}]]", dmat, w[k] * delta[k])
        s += total(np.triu(w[k] * (delta[k] - dmat) ** 2, 1))
        v += np.kron(cmat, pair_sum(w[k]))
        u += np.kron(cmat, pair_sum(w[k] * ratio(delta[k], dmat)))
        r += outer_sum(w[k] * ratio(delta[k], dmat**3), x @ cmat)
    g = (v - u) @ x.ravel("F")
    h = v - u + r
    if np.linalg.norm(g) > 1e-3 * np.linalg.norm(v @ x.ravel("F")):
        warn_listing(
            f"smacofDerivativesX returns g = 0, but the gradient has norm {np.linalg.norm(g):.3g}: "
            "x is not stationary",
            "hessian",
        )
    return RList(s=s, g=0.0, h=h)


def smacofDerivativesTKDiag(w: ArrayLike, delta: ArrayLike, b: ArrayLike, x: ArrayLike) -> RList:
    """Stress and derivatives in one subject's diagonal: R's ``smacofDerivativesTKDiag``.

    The listing uses the full x'A_ij x where the derivatives of s / 2 have its diagonal, so ``g``
    and ``h`` are exact only where the off-diagonal terms cancel.

    Parameters
    ----------
    w, delta : (n, n) array
        One subject's weights and dissimilarities.
    b : (p, p) array
        That subject's diagonal matrix.
    x : (n, p) array
        The group space.

    Returns
    -------
    RList
        Stress ``s`` over i < j, the gradient ``g`` (p,) and the Hessian ``h`` (p, p).

    Examples
    --------
    >>> fit = smacofDerivativesTKDiag(1 - np.eye(2), 1 - np.eye(2), [[3]], [[0], [1]])
    >>> fit.s, fit.g.round(6), fit.h.round(6)
    (4.0, array([2.]), array([[1.]]))
    """
    x = check.configuration("x", x)
    n, p = x.shape
    w = check.weights(w, (n, n))
    delta = check.shaped("delta", delta, (n, n), signed=False)
    b = check.shaped("b", b, (p, p))
    dmat = dist(x @ b)
    require_apart("x @ b", dmat, w * delta)
    pairs = np.triu_indices(n, 1)
    w, delta, dmat, xij = w[pairs], delta[pairs], dmat[pairs], differences(x)[pairs]

    def weighted(c: Floats, rows: Floats) -> Floats:
        return (c * rows.T) @ rows

    # The listing's kmat is the outer product of a row of xij with itself.
    kx = xij * (xij @ np.diag(b))[:, None]
    s = total(w * (delta - dmat) ** 2)
    v = weighted(w, xij)
    u = weighted(w * ratio(delta, dmat), xij)
    r = weighted(w * ratio(delta, dmat**3), kx)
    g = (v - u) @ np.diag(b)
    h = v - u + r
    exact = np.diag(np.diag(v - u)) + weighted(w * ratio(delta, dmat**3), xij**2 * np.diag(b))
    if (error := np.abs(h - exact).max()) > 1e-8 * np.abs(v).max():
        warn_listing(
            "smacofDerivativesTKDiag uses the full x'Ax where its diagonal belongs: "
            f"h is off by up to {error:.3g}, in entries of up to {np.abs(exact).max():.3g}",
            "ellipses",
        )
    return RList(s=s, g=g, h=h)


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
    h, f : (np, np) array, float
        ``h`` and ``s`` from `smacofDerivativesX`.
    eps : float
        The size of the regions.
    s, t : int
        The dimensions of the ellipses, counting from 1.
    ax : matplotlib Axes, optional
        Where to draw. The default is a new pyplot figure.

    Returns
    -------
    (n, 100, 2) array
        The outlines: what R hands to ``lines``.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> smacofEllipsesX(np.eye(2), np.eye(4), 1.0, 0.01, ax=Figure().subplots()).shape
    (2, 100, 2)
    """
    x = check.matrix("x", x)
    columns = dimensions(s, t, x.shape[1])
    h = check.shaped("h", h, (x.size, x.size))
    outlines = _outlines(x[:, columns], point_blocks(h, len(x), columns), f, eps)
    if columns != [0, 1]:
        warn_listing(
            f"smacofEllipsesX plots columns 1 and 2 of x under the ellipses of columns {s} and {t}",
            "ellipses",
        )
    draw(x, outlines, columns, ax)
    return outlines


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

    The formula and the other arguments are those of `smacofEllipsesX`.

    Parameters
    ----------
    b : (m, p) array
        Each subject's diagonal, as a row.
    h : (p, p, m) array
        Each subject's ``h`` from `smacofDerivativesTKDiag`, stacked with ``np.dstack``.

    Returns
    -------
    (m, 100, 2) array
        The outlines: what R hands to ``lines``.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> h = np.dstack([np.eye(2)])
    >>> smacofEllipsesTDiag([[1, 2]], h, 1.0, 0.01, ax=Figure().subplots()).shape
    (1, 100, 2)
    """
    b = check.matrix("b", b)
    m, p = b.shape
    ii = dimensions(s, t, p)
    h = check.shaped("h", h, (p, p, m))
    outlines = _outlines(b[:, ii], [h[:, :, k][np.ix_(ii, ii)] for k in range(m)], f, eps)
    draw(b[:, ii], outlines, ii, ax).set_box_aspect(1)
    return outlines


def _alternate(
    w: list[Floats],
    delta: list[Floats],
    b: list[Floats],
    x: Floats,
    itmax: int,
    eps: float,
    verbose: bool,
    update: Callable[[Floats, Floats], Floats],
    model: str,
) -> RList:
    """The loop of smacofIDIOSCAL and smacofINDSCAL, which differ in ``update(kmat, b[k])``."""
    check.stopping_rule(itmax, eps)
    _warn_about_data(w, delta, model)
    itel = 1
    sold = math.inf
    while True:
        sa, x = _x_step(w, delta, b, x)
        sb = 0.0
        for k in range(len(w)):
            dmat = dist(x @ b[k])
            vmat = laplacian(w[k])
            hmat = x.T @ (vmat @ x)
            bmat = laplacian(ratio(delta[k], dmat))
            gmat = x.T @ (bmat @ x)
            sb += total(w[k] * (delta[k] - dmat) ** 2) / 2
            kmat = ginv(hmat) @ gmat
            b[k] = update(kmat, b[k])
        if verbose:
            _trace(itel, sold=sold, sa=sa, sb=sb)
        if itel == itmax or sold - sb < eps:
            break
        sold = sb
        itel += 1
    if sb - sold > _negligible(0, delta):
        warn_listing(f"stress rose from {sold:.6g} to {sb:.6g} in iteration {itel}", model)
    if abs((final := _stress(w, delta, b, x)) - sb) > _negligible(eps, delta):
        warn_listing(
            f"s = {sb:.6g} precedes the last update of b: x and b have stress {final:.6g}", model
        )
    return RList(x=x, b=b, s=sb)


def _x_step(
    w: list[Floats], delta: list[Floats], b: list[Floats], x: Floats
) -> tuple[float, Floats]:
    """The stress at x, and the next x."""
    sa = 0.0
    v, u = np.zeros((2, x.size, x.size))
    for k in range(len(w)):
        cmat = b[k] @ b[k].T
        dmat = dist(x @ b[k])
        vmat = laplacian(w[k])
        bmat = laplacian(ratio(delta[k], dmat))
        sa += total(w[k] * (delta[k] - dmat) ** 2) / 2
        v += np.kron(cmat, vmat)
        u += np.kron(cmat, bmat)
    return sa, (ginv(v) @ u @ x.ravel("F")).reshape(x.shape, order="F")


def _trace(itel: int, **losses: float) -> None:
    fields = (f"{name}  {formatC(loss, digits=6, width=10)}" for name, loss in losses.items())
    cat("itel ", formatC(itel, digits=3, format="d"), *fields)


def _outlines(centers: Floats, blocks: list[Floats], f: float, eps: float) -> Floats:
    outlines = ellipses(
        centers, blocks, 2 * check.non_negative("eps", eps) * check.non_negative("f", f)
    )
    warn_listing(
        "h holds the derivatives of half of stress, so the outlines mark a relative rise of "
        f"{2 * eps:g}, not eps = {eps:g}",
        "ellipses",
    )
    return outlines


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


def _stress(w: list[Floats], delta: list[Floats], b: list[Floats], x: Floats) -> float:
    return sum(total(w[k] * (delta[k] - dist(x @ b[k])) ** 2) / 2 for k in range(len(w)))


def _majorizing_diagonal(w: Floats, delta: Floats, b: Floats, x: Floats) -> Floats:
    """The step that smacofINDSCAL should take, to measure what its own step leaves undone."""
    bmat = pair_sum(w * ratio(delta, dist(x @ b)))
    return b * ratio(np.diag(x.T @ bmat @ x), np.diag(x.T @ pair_sum(w) @ x))


def _negligible(eps: float, delta: list[Floats]) -> float:
    """A change in stress that the caller's eps, or rounding, puts beneath notice."""
    return max(eps, 1e-12 * total(np.square(delta)))
