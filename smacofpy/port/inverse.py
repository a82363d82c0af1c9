"""De Leeuw, "On Inverse Multidimensional Scaling" (2012).

Given a configuration, find the dissimilarities for which it is stationary. A ``base`` holds one
set of dissimilarities a column, in the order of R's ``dist``. The paper works in linear spaces of
dissimilarities, so here they may be negative; weights may not.

`inverseMDS` finds them, `twoPoints` does so for two configurations at once, and `inversePlus` keeps
those without negative values. `checkStationary` and `checkMinima` test a result, the latter by
`second_partials_stress`, which `second_partials_numerical` checks. The others are their helpers.
"""

# ruff: noqa: B007, E741, F841 (the variables are the listing's, used or not)

import copy
import math
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import SmacofError
from . import _checks as check
from ._defects import expect_zero_diagonal, warn_listing
from ._docstrings import filled
from ._rlist import RList
from .rbase import (
    crossprod,
    d2q,
    eigen,
    hessian,
    inf_if_zero,
    makeH,
    mean,
    q2d,
    qr,
    rowSums,
    scdd,
    total,
)

__all__ = [
    "Euclid",
    "aijn",
    "bmat",
    "checkMinima",
    "checkStationary",
    "circular",
    "direct_sum",
    "fill_symmetric",
    "inverseMDS",
    "inversePlus",
    "lower_triangle",
    "nonDiag",
    "repList",
    "second_partials_numerical",
    "second_partials_stress",
    "torgerson",
    "twoPoints",
    "vmat",
]


@filled
def inverseMDS(x: ArrayLike, *, draws: ArrayLike | None = None, verbose: bool = False) -> Floats:
    """Dissimilarities whose affine combinations make x stationary: R's ``inverseMDS``.

    The columns are d_ij and d_ij (1 - k_i' C k_j), where K is an orthonormal basis for the
    complement of (1, x) and C runs over a basis of the symmetric matrices. Weights are 1.

    Parameters
    ----------
    x : (n, p) array
        The configuration, with p < n.
    draws : (n, q) array, optional
        The normal draws that choose K, where q = n - p - 1; a vector fills the columns in turn.
        Only the span is independent of them. The default draws are the same in every call.
    verbose : bool
        Print the loop counters, as R always does.

    Returns
    -------
    (n (n - 1) / 2, 1 + q (q + 1) / 2) array
        A set of dissimilarities in each column. The first is the distances of x.

    See Also
    --------
    inversePlus : Finds the combinations without negative values.
    smacofpy.inverse_mds : The same method with weights, for daily work.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.inverseMDS([[1, 1], [1, -1], [-1, 1], [-1, -1]])[:, 1].round(4)
    array([2.5   , 2.5   , 2.1213, 2.1213, 2.5   , 2.5   ])
    """
    x = check.configuration("x", x)
    _require_more_points("x", x)

    n = x.shape[0]
    m = x.shape[1]
    x = np.apply_along_axis(lambda y: y - mean(y), 0, x)
    nm = n - (m + 1)
    kk = np.column_stack([np.ones(n), x, _rnorm(draws, n, nm)])
    kperp = qr(kk).Q[:, m + 1 :]
    dd = Euclid(x)
    k = 0
    base = np.zeros((n * (n - 1) // 2, nm * (nm + 1) // 2))
    for i in range(nm):
        for j in range(i + 1):
            oo = np.outer(kperp[:, i], kperp[:, j])
            if j != i:
                oo = oo + oo.T
            base[:, k] = lower_triangle(dd * (1 - oo))
            k = k + 1
            if verbose:
                print("[1]", *(str(index + 1).rjust(len(str(k + 1))) for index in (i, j, k)))

    if qr(kk).rank < n and np.linalg.matrix_rank(x, rtol=1e-7) < m:
        warn_listing("the columns of x are dependent, so the basis is incomplete", "inverse_mds")
    return np.column_stack([lower_triangle(dd), base])


@filled
def inversePlus(base: ArrayLike, affine: bool = True) -> RList:
    """Vertices or extreme rays of the non-negative combinations: R's ``inversePlus``.

    Enumerates the generators of {a : base a >= 0}, with sum(a) = 1 if ``affine``, in exact
    rational arithmetic as ``rcdd`` does. Their number grows exponentially with that of the points.

    Parameters
    ----------
    $base
    affine : bool
        Whether the coefficients sum to 1.

    Returns
    -------
    RList
        ``base``; the constraints ``hrep``; ``vrep``, one generator a row, whose first column
        marks a line and whose second marks a vertex; and ``pr``, the generators' dissimilarities
        as columns. Without ``affine``, ``pr`` lacks the first pair, as in R, and
        ``base @ vrep[:, 2:].T`` is whole. A ray's smallest non-zero entry has size 1.

    See Also
    --------
    smacofpy.InverseMDS.vertices : The same corners, for daily work.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.inversePlus([[1, 3], [3, 1]]).pr
    array([[4., 0.],
           [0., 4.]])
    """
    base = check.matrix("base", base)

    if affine:
        hrep = makeH(
            a1=d2q(-base), b1=d2q(np.zeros(len(base))), a2=d2q(np.ones(base.shape[1])), b2=d2q(1)
        )
    else:
        hrep = makeH(a1=d2q(-base), b1=d2q(np.zeros(len(base))))
    vrep = scdd(hrep)
    hrep = q2d(hrep)
    vrep = q2d(vrep)
    pr = (hrep[:, 2:] @ vrep[:, 2:].T)[1:]

    if not affine:
        warn_listing("inversePlus drops the first pair from pr when affine is false", "inverse_mds")
    return RList(base=base, hrep=hrep, vrep=vrep, pr=pr)


@filled
def second_partials_stress(x: ArrayLike, delta: ArrayLike, w: ArrayLike | None = None) -> Floats:
    """The Hessian of half the stress over i < j: R's ``second_partials_stress``.

    It is V - sum of w delta / d (A_ij - A_ij x x' A_ij / d^2), in the stacked columns of x.

    Parameters
    ----------
    $x $delta $w

    Returns
    -------
    (np, np) array
        The Hessian.

    See Also
    --------
    second_partials_numerical : The same by differences, and twice as large.
    smacofpy.hessian : Check whether a fit is a local minimum.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.second_partials_stress([0, 1], inverse.nonDiag(2))
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    x, delta, w = _problem(x, delta, w)
    check.apart("x", Euclid(x), w * delta)

    n = x.shape[0]
    p = x.shape[1]
    d = Euclid(x)
    fac = (w * delta) / inf_if_zero(d + np.eye(n))
    dd = d * d
    v = vmat(w)
    deri = direct_sum(repList(v, p))
    xx = x.ravel("F")
    for i in range(n - 1):
        for j in range(i + 1, n):
            aa = direct_sum(repList(aijn(i + 1, j + 1, n), p))
            ax = aa @ xx
            deri = deri - fac[i, j] * (aa - np.outer(ax, ax) / inf_if_zero(dd[i, j]))
    return deri


@filled
def second_partials_numerical(x: ArrayLike, delta: ArrayLike, w: ArrayLike | None = None) -> Floats:
    """The Hessian of stress over i < j, by differences: R's ``second_partials_numerical``.

    Parameters
    ----------
    $x $delta $w

    Returns
    -------
    (np, np) array
        The Hessian in the stacked columns of x. It is twice that of `second_partials_stress`.

    See Also
    --------
    second_partials_stress : The formula that it checks.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.second_partials_numerical([1, 2], inverse.nonDiag(2)).round(6)
    array([[ 2., -2.],
           [-2.,  2.]])
    """
    x, delta, w = _problem(x, delta, w)

    def stress(x: Floats, delta: Floats, w: Floats) -> float:
        n = len(delta)
        p = x.size // n
        d = Euclid(x.reshape((n, p), order="F"))
        res = delta - d
        return total(w * res * res) / 2

    warn_listing("second_partials_numerical is twice second_partials_stress", "hessian")
    return hessian(partial(stress, delta=delta, w=w), x)


@filled
def twoPoints(x: ArrayLike, y: ArrayLike, *, draws: Sequence[ArrayLike] | None = None) -> RList:
    """Dissimilarities for which multiples of x and y are both stationary: R's ``twoPoints``.

    Solves inverseMDS(x) ax = inverseMDS(y) ay.

    Parameters
    ----------
    x : (n, p) array
        One configuration.
    y : (n, q) array
        Another configuration of the same points.
    draws : pair of arrays, optional
        The ``draws`` of `inverseMDS` for x and for y.

    Returns
    -------
    RList
        ``fx`` and ``fy``, equal up to rounding: (n (n - 1) / 2, k) bases of the intersection.

    See Also
    --------
    smacofpy.InverseMDS.intersect : The same method, for daily work.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.twoPoints([-2, -1, 0, 1, 2], inverse.circular(5)).fx.shape
    (10, 2)
    """
    x = check.configuration("x", x)
    y = check.matrix("y", y, len(x))
    _require_more_points("y", y)
    if draws is not None and not (isinstance(draws, list | tuple) and len(draws) == 2):
        raise SmacofError("draws is not a pair: pass (draws for x, draws for y), or None")

    dx = inverseMDS(x, draws=None if draws is None else draws[0])
    dy = inverseMDS(y, draws=None if draws is None else draws[1])
    mx = dx.shape[1]
    my = dy.shape[1]
    ez = eigen(crossprod(np.hstack([dx, -dy])))
    iz = np.flatnonzero(np.abs(ez.values) < 1e-10)
    ax = ez.vectors[:mx, iz]
    ay = ez.vectors[mx : mx + my, iz]
    fx = dx @ ax
    fy = dy @ ay

    _warn_about_nullity(len(iz), np.hstack([dx, -dy]))
    return RList(fx=fx, fy=fy)


@filled
def checkMinima(x: ArrayLike, base: ArrayLike, w: ArrayLike | None = None) -> Floats:
    """Eigenvalues of `second_partials_stress` for each column of base: R's ``checkMinima``.

    Parameters
    ----------
    $x $base $w

    Returns
    -------
    (m, np) array
        Each row decreases. At a local minimum it has no negative value.

    See Also
    --------
    checkStationary : Checks the first derivatives.
    smacofpy.InverseMDS.curvature : The same check, for daily work.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.checkMinima([0, 1], [1]).round(6) + 0
    array([[2., 0.]])
    """
    x, base, w = _columns(x, base, w)

    m = base.shape[1]
    n = x.shape[0]
    p = x.shape[1]
    np_ = n * p
    eval = np.zeros((m, np_))
    for i in range(m):
        delta = fill_symmetric(base[:, i])
        eval[i] = eigen(second_partials_stress(x, delta, w)).values
    return eval


@filled
def checkStationary(
    x: ArrayLike, base: ArrayLike, w: ArrayLike | None = None, scale: bool = False
) -> RList:
    """How far x is from stationary for each column of base: R's ``checkStationary``.

    Parameters
    ----------
    $x $base $w
    scale : bool
        Ask only whether some multiple of x is stationary.

    Returns
    -------
    RList
        ``lbd`` (m,), which is tr x'Bx / tr x'Vx; and ``eps`` (m,), the largest size of an entry
        of Vx - Bx, or of lbd Vx - Bx with ``scale``.

    See Also
    --------
    checkMinima : Checks the second derivatives.
    smacofpy.InverseMDS.contains : The same check, for daily work.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> x = inverse.circular(5)
    >>> bool(inverse.checkStationary(x, inverse.inverseMDS(x)).eps.max() < 1e-12)
    True
    """
    x, base, w = _columns(x, base, w)
    _require_spread(x, w)

    n = len(x)
    m = base.shape[1]
    d = Euclid(x)
    eps = np.zeros(m)
    lbd = np.zeros(m)
    for i in range(m):
        delta = fill_symmetric(base[:, i])
        b = bmat(x, delta, w)
        v = vmat(w)
        vx = v @ x
        bx = b @ x
        lbd[i] = total(x * bx) / total(x * vx)
        if scale:
            eps[i] = np.abs(lbd[i] * vx - bx).max()
        else:
            eps[i] = np.abs(vx - bx).max()
    return RList(eps=eps, lbd=lbd)


@filled
def lower_triangle(x: ArrayLike) -> Floats:
    """The n (n - 1) / 2 entries below the diagonal, by columns: R's ``lower_triangle``.

    Parameters
    ----------
    x : (n, n) array
        The matrix.

    Returns
    -------
    (n (n - 1) / 2,) array
        Its entries below the diagonal, in the order of R's ``dist``.

    See Also
    --------
    fill_symmetric : The reverse.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.lower_triangle([[0, 9, 9], [1, 0, 9], [2, 3, 0]])
    array([1., 2., 3.])
    """
    x = check.square("x", x, signed=True)

    n = len(x)
    return x.T[np.greater.outer(range(n), range(n)).T]  # transposed, as R reads by columns


@filled
def fill_symmetric(x: ArrayLike) -> Floats:
    """The symmetric (n, n) matrix with x below a zero diagonal: R's ``fill_symmetric``.

    Parameters
    ----------
    x : (n (n - 1) / 2,) array
        The lower triangle, by columns.

    Returns
    -------
    (n, n) array
        The whole matrix.

    See Also
    --------
    lower_triangle : The reverse.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.fill_symmetric([5])
    array([[0., 5.],
           [5., 0.]])
    """
    x = check.matrix("x", x)
    if x.shape[1] > 1:
        raise check.wrong_shape("x", x, "a vector of n (n - 1) / 2 values")
    check.order("x", len(x), diagonal=False)

    m = len(x)
    n = round(0.5 + math.sqrt(0.25 + 2 * m))
    d = np.zeros((n, n))
    d.T[np.greater.outer(range(n), range(n)).T] = x[:, 0]  # transposed, as R fills by columns
    return d + d.T


@filled
def Euclid(x: ArrayLike) -> Floats:
    """The (n, n) distances between the rows of x, from its inner products: R's ``Euclid``.

    Parameters
    ----------
    $x

    Returns
    -------
    (n, n) array
        The distances.

    See Also
    --------
    lower_triangle : Turns them into a vector.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.Euclid([[0, 0], [3, 4]])
    array([[0., 5.],
           [5., 0.]])
    """
    x = check.matrix("x", x)

    c = x @ x.T
    d = np.diag(c)
    # Rounding can take the square of a tiny distance below 0.
    return np.sqrt(np.maximum(np.add.outer(d, d) - 2 * c, 0))


@filled
def circular(n: int) -> Floats:
    """The (n, 2) points (sin, cos) of 2 pi i / n for i = 1, ..., n: R's ``circular``.

    Parameters
    ----------
    n : int
        The number of points.

    Returns
    -------
    (n, 2) array
        The corners of a regular polygon on the unit circle.

    See Also
    --------
    inverseMDS : Finds the data for which they are stationary.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.circular(4)[0].round(6)
    array([1., 0.])
    """
    n = check.whole("n", n)

    x = np.linspace(0, 2 * math.pi, n + 1)
    z = np.zeros((n + 1, 2))
    z[:, 0] = np.sin(x)
    z[:, 1] = np.cos(x)
    return z[1:]


@filled
def direct_sum(x: Any) -> Floats:
    """The block-diagonal matrix of a list of matrices: the inverse paper's ``direct_sum``.

    Parameters
    ----------
    x : list of arrays
        The blocks, of any shapes.

    Returns
    -------
    array
        The blocks along the diagonal, with zeros elsewhere.

    See Also
    --------
    repList : Makes a list of equal blocks.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.direct_sum([[[1], [2]], [[3]]])
    array([[1., 0.],
           [2., 0.],
           [0., 3.]])
    """
    x = check.matrices("x", x)

    n = len(x)
    nr = [block.shape[0] for block in x]
    nc = [block.shape[1] for block in x]
    s = np.zeros((sum(nr), sum(nc)))
    k = 0
    l = 0
    for j in range(n):
        s[k : k + nr[j], l : l + nc[j]] = x[j]
        k = k + nr[j]
        l = l + nc[j]
    return s


@filled
def aijn(i: int, j: int, n: int) -> Floats:
    """The (n, n) matrix (e_i - e_j)(e_i - e_j)' for i != j, counting from 1: R's ``aijn``.

    Parameters
    ----------
    i, j : int
        The two objects, counting from 1.
    n : int
        The number of objects.

    Returns
    -------
    (n, n) array
        The matrix A_ij, for which tr x' A_ij x is the squared distance between i and j.

    See Also
    --------
    vmat : The weighted sum of these matrices.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.aijn(1, 2, 2)
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    n = check.whole("n", n)
    i, j = check.whole("i", i, 1, n), check.whole("j", j, 1, n)

    a = np.zeros((n, n))
    a[i - 1, i - 1] = 1
    a[j - 1, j - 1] = 1
    a[i - 1, j - 1] = -1
    a[j - 1, i - 1] = -1
    return a


@filled
def repList(x: Any, n: int) -> list[Any]:
    """A list of n independent copies of x: R's ``repList``.

    Parameters
    ----------
    x : object
        What to copy.
    n : int
        The number of copies.

    Returns
    -------
    list
        The copies.

    See Also
    --------
    direct_sum : Makes a block-diagonal matrix of such a list.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.repList(0.5, 2)
    [0.5, 0.5]
    """
    n = check.whole("n", n)

    z = []
    for i in range(n):
        z += [copy.deepcopy(x)]
    return z


@filled
def nonDiag(n: int) -> Floats:
    """The (n, n) matrix with 0 on the diagonal and 1 elsewhere: R's ``nonDiag``.

    Parameters
    ----------
    n : int
        The number of objects.

    Returns
    -------
    (n, n) array
        The matrix, which is the listings' default for the weights.

    See Also
    --------
    vmat : Makes V from weights.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.nonDiag(2)
    array([[0., 1.],
           [1., 0.]])
    """
    n = check.whole("n", n)

    return np.ones((n, n)) - np.eye(n)


@filled
def bmat(x: ArrayLike, delta: ArrayLike, w: ArrayLike | None = None) -> Floats:
    """B(x), with -w delta / d off the diagonal and rows that sum to 0: R's ``bmat``.

    Parameters
    ----------
    $x $delta $w

    Returns
    -------
    (n, n) array
        The matrix B(x). The configuration is stationary if B(x) x equals V x.

    See Also
    --------
    vmat : The matrix V.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.bmat([0, 2], inverse.nonDiag(2))
    array([[ 0.5, -0.5],
           [-0.5,  0.5]])
    """
    x, delta, w = _problem(x, delta, w)

    d = Euclid(x)
    bmat = -(w * delta) / inf_if_zero(d + np.eye(len(x)))
    np.fill_diagonal(bmat, -rowSums(bmat))

    expect_zero_diagonal("w * delta", w * delta, "inverse_mds")
    return bmat


@filled
def vmat(w: ArrayLike) -> Floats:
    """V, (n, n), with -w off the diagonal and rows that sum to 0: R's ``vmat``.

    Parameters
    ----------
    w : (n, n) array
        The weights of the pairs.

    Returns
    -------
    (n, n) array
        The matrix V.

    See Also
    --------
    bmat : The matrix B(x).

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.vmat(inverse.nonDiag(2))
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    w = check.square("w", w)

    vmat = -w
    np.fill_diagonal(vmat, -rowSums(vmat))

    expect_zero_diagonal("w", w, "inverse_mds")
    return vmat


@filled
def torgerson(delta: ArrayLike) -> RList:
    """The eigenvalues and vectors of -J delta^2 J / 2: the inverse paper's ``torgerson``.

    J centres. The (n, n) ``delta`` is Euclidean if no value is negative.

    Parameters
    ----------
    $delta

    Returns
    -------
    RList
        ``values`` (n,), decreasing, and ``vectors`` (n, n), one a column.

    See Also
    --------
    smacofpy.classical_mds : Classical scaling, for daily work.

    References
    ----------
    $inverse_paper

    Examples
    --------
    >>> from smacofpy.port import inverse
    >>> inverse.torgerson(2 * inverse.nonDiag(2)).values.round(6) + 0
    array([2., 0.])
    """
    delta = check.square("delta", delta, signed=True)

    n = len(delta)
    dd = delta * delta
    sd = rowSums(dd) / n
    ed = total(dd) / (n * n)
    cc = -(dd - np.add.outer(sd, sd) + ed) / 2
    return RList(**eigen(cc)._asdict())


def _rnorm(draws: ArrayLike | None, n: int, nm: int) -> Floats:
    if draws is None:
        return np.random.default_rng(2012).standard_normal((n, nm))
    draws = check.numeric("draws", draws)
    if draws.shape == (n * nm,):
        return draws.reshape((n, nm), order="F")
    return check.shaped("draws", draws, (n, nm))


def _require_more_points(name: str, x: Floats) -> None:
    if x.shape[1] >= len(x):
        raise check.wrong_shape(name, x, "more points (rows) than dimensions (columns)")


def _require_spread(x: Floats, w: Floats) -> None:
    v = np.diag(w.sum(axis=1)) - w
    if total(x * (v @ x)) <= 1e-15 * total(np.diag(v) @ x**2):
        raise SmacofError("all the weighted pairs of x coincide: pass points that lie apart")


def _problem(x: ArrayLike, delta: ArrayLike, w: ArrayLike | None) -> tuple[Floats, Floats, Floats]:
    delta = check.square("delta", delta, signed=True)
    return check.matrix("x", x, len(delta)), delta, check.weights(w, delta.shape)


def _columns(x: ArrayLike, base: ArrayLike, w: ArrayLike | None) -> tuple[Floats, Floats, Floats]:
    x = check.configuration("x", x)
    return x, check.matrix("base", base, math.comb(len(x), 2)), check.weights(w, (len(x), len(x)))


def _warn_about_nullity(found: int, both: Floats) -> None:
    if found != (nullity := both.shape[1] - np.linalg.matrix_rank(both, rtol=1e-10)):
        warn_listing(
            f"twoPoints tests eigenvalues against 1e-10 whatever the scale, and finds {found} "
            f"dimensions where there are {nullity}: bring x and y to a size near 1",
            "inverse_mds",
        )
