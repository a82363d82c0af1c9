"""De Leeuw's paper on pseudo-confidence regions for MDS.

Stress is half the sum over i < j of w (delta - d)^2. ``w``, ``delta`` and distances are vectors
in the order of R's ``dist`` and SciPy's ``pdist``; a symmetric matrix serves too. B, V and the
Hessian are packed: lower triangles with the diagonal, by columns.

The paper prints only `smacofEllipseRC`. The others are the engine that it calls: `smacofRCU` fits
the map, `smacofVmatRC` and `smacofHessianRC` give V and the Hessian, `trimatRC` unpacks a matrix,
and `jacobi` finds its eigenvalues.
"""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial.distance import pdist, squareform

from ..arrays import Floats
from ..errors import ConvergenceWarning, SmacofError, warn
from . import _checks as check
from ._defects import expect_determined_start
from ._docstrings import filled
from ._pairs import pair_sum
from ._rlist import RList
from .rbase import eigen, formatC, ginv, inf_if_zero, lines, plot, total

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["jacobi", "smacofEllipseRC", "smacofHessianRC", "smacofRCU", "smacofVmatRC", "trimatRC"]


@filled
def smacofEllipseRC(
    s: int,
    t: int,
    w: ArrayLike,
    delta: ArrayLike,
    p: int,
    eps: float,
    relative: bool = False,
    *,
    ax: "Axes | None" = None,
) -> RList:
    """Fit MDS and draw an ellipse around each point: R's ``smacofEllipseRC``.

    An outline holds the z with (z - y)' H (z - y) = 2 eps, for a point y and its block H of the
    Hessian: moving that point alone onto it raises stress by eps, to second order.

    Parameters
    ----------
    s, t : int
        The dimensions to draw, counting from 1.
    $w_pairs $delta_pairs $p
    eps : float
        The rise in stress.
    relative : bool
        Take ``eps`` as a share of the stress at the solution.
    $ax

    Returns
    -------
    RList
        ``x`` (n, p), ``dist``, the packed ``bmat``, ``hessian`` (np, np), ``stress``, ``itel``,
        and ``outlines`` (n, 100, 2): what R hands to ``lines``.

    See Also
    --------
    smacofRCU : The fit alone.
    smacofpy.ellipses : The same regions, for a fit of any model.

    References
    ----------
    $regions_paper

    Examples
    --------
    >>> from smacofpy.port import regions
    >>> fit = regions.smacofEllipseRC(1, 2, [1, 1, 1], [3, 4, 5], 2, 0.1)
    >>> fit.dist.round(6), fit.outlines.shape
    (array([3., 4., 5.]), (3, 100, 2))
    """
    w, delta, n = _problem(w, delta)
    p = check.whole("p", p, 1, n - 1)
    s, t = check.plane(s, t, p)
    eps = check.non_negative("eps", eps)
    outlines = []

    m = len(w)
    n = round((1 + math.sqrt(1 + 8 * m)) / 2)
    r = n * p
    hsma = smacofRCU(w, delta, p)
    eps = 2 * hsma.s * eps if relative else 2 * eps
    hvec = smacofHessianRC(hsma.x, hsma.b, smacofVmatRC(w), hsma.d, w, delta)
    check.definite_blocks(trimatRC(hvec), n, s, t)  # it needs the fit, and precedes any drawing
    xmat = hsma.x.reshape((n, p), order="F")
    ax = plot(
        ax,
        xmat[:, [s - 1, t - 1]],
        xlab=f"dim  {formatC(s, digits=1, format='d')}",
        ylab=f"dim  {formatC(t, digits=1, format='d')}",
    )
    hmat = trimatRC(hvec).reshape((r, r))
    z = np.column_stack(
        [np.sin(np.linspace(-np.pi, np.pi, 100)), np.cos(np.linspace(-np.pi, np.pi, 100))]
    ) * np.sqrt(eps)
    for i in range(n):
        ii = [(s - 1) * n + i, (t - 1) * n + i]
        y = xmat[i, [s - 1, t - 1]]
        amat = [hmat[ii[0], ii[0]], hmat[ii[1], ii[0]], hmat[ii[1], ii[1]]]
        hjac = jacobi(amat)
        zi = z / np.sqrt(hjac["values"])
        zi = zi @ hjac.vectors.T
        zi = zi + y
        outlines.append(lines(ax, zi[:, 0], zi[:, 1]))
    return RList(
        x=xmat,
        dist=hsma.d,
        bmat=hsma.b,
        hessian=hmat,
        stress=hsma.s,
        itel=hsma.itel,
        outlines=np.array(outlines),
    )


@filled
def smacofRCU(
    w: ArrayLike, delta: ArrayLike, p: int, *, itmax: int = 100_000, eps: float = 1e-10
) -> RList:
    """Guttman transforms, x = V^+ B(x) x, from the classical start: R's ``smacofRCU``.

    Parameters
    ----------
    $w_pairs $delta_pairs
    p : int
        The number of dimensions. In each column of the start, the largest entry in size is
        positive.
    $itmax
    eps : float
        Stop when no coordinate moves by this much.

    Returns
    -------
    RList
        The stacked columns ``x`` (np,), distances ``d``, the packed ``b``, stress ``s``, ``itel``.

    See Also
    --------
    smacofpy.mds : The same model, for daily work.

    References
    ----------
    $regions_paper

    Examples
    --------
    >>> from smacofpy.port import regions
    >>> round(regions.smacofRCU([1, 1, 1], [1, 1, 5], 1).s, 6)
    1.5
    """
    w, delta, n = _problem(w, delta)
    p = check.whole("p", p, 1, n - 1)
    check.stopping_rule(itmax, eps)
    vinv = ginv(pair_sum(squareform(w)))
    x = _classical(squareform(delta), p)
    itel = 0
    change = np.inf
    while True:
        d = pdist(x)
        b = pair_sum(squareform(w * delta / inf_if_zero(d)))
        if itel == itmax or (itel > 0 and change < eps):
            break
        xnew = vinv @ (b @ x)
        change = np.abs(xnew - x).max()
        x = xnew
        itel += 1
    if change >= eps > 0:
        warn(
            f"smacofRCU stopped at itmax = {itmax} while a coordinate still moved by {change:.3g}",
            ConvergenceWarning,
        )
    return RList(x=x.ravel("F"), d=d, b=_pack(b), s=total(w * (delta - d) ** 2) / 2, itel=itel)


@filled
def smacofHessianRC(
    x: ArrayLike, b: ArrayLike, v: ArrayLike, d: ArrayLike, w: ArrayLike, delta: ArrayLike
) -> Floats:
    """The packed Hessian of stress, V - H(x): R's ``smacofHessianRC``.

    H(x) is the sum over i < j of w delta / d (A_ij - A_ij x x' A_ij / d^2).

    Parameters
    ----------
    x : (np,) or (n, p) array
        The configuration, as `smacofRCU` returns it.
    b : (n (n + 1) / 2,) array
        The packed B(x), from `smacofRCU`.
    v : (n (n + 1) / 2,) array
        The packed V, from `smacofVmatRC`.
    d : (n (n - 1) / 2,) array
        The distances, from `smacofRCU`.
    $w_pairs $delta_pairs

    Returns
    -------
    (np (np + 1) / 2,) array
        The Hessian's lower triangle with the diagonal, by columns.

    See Also
    --------
    trimatRC : Unpacks the result.
    smacofpy.hessian : Check whether a fit is a local minimum.

    References
    ----------
    $regions_paper

    Examples
    --------
    >>> from smacofpy.port import regions
    >>> fit, v = regions.smacofRCU([1], [2], 1), regions.smacofVmatRC([1])
    >>> regions.smacofHessianRC(fit.x, fit.b, v, fit.d, [1], [2]).round(6)
    array([ 1., -1.,  1.])
    """
    w, delta, n = _problem(w, delta)
    x = check.numeric("x", x)
    if x.ndim == 1 and x.size % n == 0:
        x = x.reshape((n, x.size // n), order="F")
    x = check.matrix("x", x, n)
    b = trimatRC(check.shaped("b", b, (len(w) + n,)))
    v = trimatRC(check.shaped("v", v, (len(w) + n,)))
    d = check.shaped("d", _pair_values("d", d), w.shape)
    check.apart("x", squareform(d), squareform(w * delta))
    c = squareform(w * delta / inf_if_zero(d**3))
    gaps = [np.subtract.outer(column, column) for column in x.T]
    bends = np.block([[pair_sum(c * across * down) for across in gaps] for down in gaps])
    return _pack(np.kron(np.eye(x.shape[1]), v - b) + bends)


@filled
def smacofVmatRC(w: ArrayLike) -> Floats:
    """The packed V, the sum over i < j of w_ij A_ij: R's ``smacofVmatRC``.

    Parameters
    ----------
    $w_pairs

    Returns
    -------
    (n (n + 1) / 2,) array
        The lower triangle of V with the diagonal, by columns.

    See Also
    --------
    trimatRC : Unpacks the result.

    References
    ----------
    $regions_paper

    Examples
    --------
    >>> from smacofpy.port import regions
    >>> regions.smacofVmatRC([1, 2, 3])
    array([ 3., -1., -2.,  4., -3.,  5.])
    """
    return _pack(pair_sum(squareform(_pair_values("w", w))))


@filled
def trimatRC(x: ArrayLike) -> Floats:
    """Unpack n (n + 1) / 2 values into a symmetric (n, n) matrix: R's ``trimatRC``.

    Parameters
    ----------
    x : (n (n + 1) / 2,) array
        A lower triangle with the diagonal, by columns.

    Returns
    -------
    (n, n) array
        The whole matrix.

    See Also
    --------
    smacofHessianRC : Gives such a packed matrix.

    References
    ----------
    $regions_paper

    Examples
    --------
    >>> from smacofpy.port import regions
    >>> regions.trimatRC([1, 2, 3])
    array([[1., 2.],
           [2., 3.]])
    """
    return _unpack("x", x)


@filled
def jacobi(a: ArrayLike) -> RList:
    """Eigenvalues and eigenvectors of a packed symmetric matrix: R's ``jacobi``, by LAPACK.

    Parameters
    ----------
    a : (n (n + 1) / 2,) array
        The matrix's lower triangle with the diagonal, by columns.

    Returns
    -------
    RList
        ``values`` (n,), decreasing, and ``vectors`` (n, n), one a column.

    See Also
    --------
    trimatRC : Unpacks such a matrix.

    References
    ----------
    $regions_paper

    Examples
    --------
    >>> from smacofpy.port import regions
    >>> regions.jacobi([2, 1, 2]).values.round(6)
    array([3., 1.])
    """
    return RList(**eigen(_unpack("a", a))._asdict())


def _classical(delta: Floats, p: int) -> Floats:
    centre = np.eye(len(delta)) - 1 / len(delta)
    products = -centre @ delta**2 @ centre / 2
    values, vectors = eigen((products + products.T) / 2)
    x = vectors[:, :p] * np.sqrt(np.maximum(values[:p], 0))
    expect_determined_start(values, x, delta, "mds")
    return x * np.sign(x[np.abs(x).argmax(axis=0), np.arange(p)])


def _pack(symmetric: Floats) -> Floats:
    return symmetric[np.triu_indices(len(symmetric))]


def _unpack(name: str, value: ArrayLike) -> Floats:
    packed = check.numeric(name, value)
    if packed.ndim != 1:
        raise check.wrong_shape(name, packed, "a lower triangle with its diagonal, as a vector")
    n = check.order(name, len(packed), diagonal=True)
    symmetric = np.empty((n, n))
    symmetric[np.triu_indices(n)] = symmetric.T[np.triu_indices(n)] = packed
    return symmetric


def _problem(w: ArrayLike, delta: ArrayLike) -> tuple[Floats, Floats, int]:
    delta = _pair_values("delta", delta)
    w = check.shaped("w", _pair_values("w", w), delta.shape)
    check.some_weight(w)
    return w, delta, check.order("delta", len(delta), diagonal=False)


def _pair_values(name: str, value: ArrayLike) -> Floats:
    array = check.numeric(name, value, signed=False)
    if array.ndim == 1:
        check.order(name, len(array), diagonal=False)
        return array
    array = check.square(name, array)
    gaps = np.abs(array - array.T)
    if gaps.max() > 1e-10 * array.max():
        i, j = np.unravel_index(gaps.argmax(), gaps.shape)
        raise SmacofError(
            f"{name}[{i + 1}, {j + 1}] (counting from 1) is {array[i, j]:g} but its mirror is "
            f"{array[j, i]:g}: pass a symmetric matrix, or one triangle as a vector"
        )
    return squareform(array.T, checks=False)
