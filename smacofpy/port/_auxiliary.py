"""The anarchic paper's auxiliary functions, which `smacofpy.port.anarchic` exports."""

# ruff: noqa: E741 (the names are the listing's)

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import SmacofError
from . import _checks as check
from ._defects import NOISE, expect_determined_start, warn_listing
from ._docstrings import filled
from .rbase import colSums, formatC, print_strings, rowSums, slanczos, total


@filled
def mprint(x: ArrayLike, d: int = 2, w: int = 5, f: str = "") -> None:
    """Print an array with d decimals, width w and the C flags f, in R's layout: R's ``mprint``.

    A DataFrame or Series keeps its labels.

    Parameters
    ----------
    x : array, DataFrame or Series
        The numbers to print.
    d : int
        The number of decimals.
    w : int
        The least width of a number.
    f : str
        Any of C's flags "0", "+", "-", " " and "#".

    See Also
    --------
    numpy.array2string : NumPy's own layout.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> from smacofpy.port import anarchic
    >>> anarchic.mprint([[1, 20], [3, 4]])
         [,1]  [,2]
    [1,]  1.00 20.00
    [2,]  3.00  4.00
    """
    names = [[str(label) for label in axis] for axis in getattr(x, "axes", ())]
    x = check.numeric("x", x)
    if x.size == 0:
        raise check.wrong_shape("x", x, "at least one number")
    d, w = check.whole("d", d, 0), check.whole("w", w, 0)
    if not isinstance(f, str) or set(f) - set("0+- #"):
        raise SmacofError(f"f is {f!r}: pass a string of the flags '0', '+', '-', ' ' and '#'")

    print_strings(np.vectorize(formatC, otypes=[str])(x, digits=d, width=w, flag=f), names)


@filled
def torgerson(delta: ArrayLike, p: int = 2) -> Floats:
    """Classical scaling of an (n, n) matrix to (n, p): the anarchic paper's ``torgerson``.

    It takes the p eigenvalues of -J delta^2 J / 2 that are largest in magnitude, so a large
    negative one yields a column of zeros. `smacofpy.torgerson` takes the largest.

    Parameters
    ----------
    $delta $p

    Returns
    -------
    (n, p) array
        The configuration.

    See Also
    --------
    smacofpy.torgerson : Classical scaling, for daily work.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import anarchic
    >>> np.abs(anarchic.torgerson([[0, 2], [2, 0]], 1)).round(6)
    array([[1.],
           [1.]])
    """
    delta = check.square("delta", delta)
    p = check.whole("p", p, 1, len(delta))

    def doubleCenter(x: Floats) -> Floats:
        n = x.shape[0]
        m = x.shape[1]
        s = total(x) / (n * m)
        xr = rowSums(x) / m
        xc = colSums(x) / n
        return (x - np.add.outer(xr, xc)) + s

    z = slanczos(-doubleCenter(delta**2 / 2), p)
    w = np.zeros((p, p))
    v = np.maximum(z.values, 0)
    np.fill_diagonal(w, np.sqrt(v))

    _warn_about_start(-doubleCenter(delta**2 / 2), z.values, z.vectors @ w, delta)
    return z.vectors @ w


@filled
def direct_sum(x: Any) -> Floats:
    """The block-diagonal matrix of a list of matrices: R's ``direct_sum``.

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
    repMatrix : Stacks copies of one matrix.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> from smacofpy.port import anarchic
    >>> anarchic.direct_sum([[[1]], [[2, 3]]])
    array([[1., 0., 0.],
           [0., 2., 3.]])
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
def repMatrix(x: ArrayLike, m: int) -> Floats:
    """Stack m copies of a matrix: R's ``repMatrix``.

    Parameters
    ----------
    x : (n, k) array
        The matrix.
    m : int
        The number of copies.

    Returns
    -------
    (n, k, m) array
        The copies, along the last axis.

    See Also
    --------
    ismacof : Takes its subjects in this shape.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import numpy as np
    >>> from smacofpy.port import anarchic
    >>> anarchic.repMatrix(np.eye(2), 3).shape
    (2, 2, 3)
    """
    x, m = check.matrix("x", x), check.whole("m", m)

    z = np.zeros((*x.shape, m))
    for j in range(m):
        z[:, :, j] = x
    return z


@filled
def slideMatrix(x: ArrayLike) -> Floats:
    """The (n + 1, n + 1) sum of x_ij u u', where u = (e_i - e_j, 1): R's ``slideMatrix``.

    Parameters
    ----------
    x : (n, n) array
        A value for each ordered pair, such as its weight.

    Returns
    -------
    (n + 1, n + 1) array
        The sum. Its last row and column belong to the slide vector.

    See Also
    --------
    ssmacof : Uses it for V and B.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> from smacofpy.port import anarchic
    >>> anarchic.slideMatrix([[0, 2], [1, 0]])
    array([[ 3., -3.,  1.],
           [-3.,  3., -1.],
           [ 1., -1.,  3.]])
    """
    x = check.square("x", x, signed=True)

    n = len(x)
    s = np.zeros((n + 1, n + 1))
    # The loop over the cells of x, added up for each block of u u'.
    s[:n, :n] = np.diag(rowSums(x + x.T)) - (x + x.T)
    s[n, :n] = s[:n, n] = rowSums(x - x.T)
    s[n, n] = total(x)
    return s


@filled
def slideDistance(x: ArrayLike, z: ArrayLike) -> Floats:
    """The lengths of x_i - x_j + z: R's ``slideDistance``.

    Parameters
    ----------
    $x
    z : (p,) array
        The slide vector.

    Returns
    -------
    (n, n) array
        The distance from the row's point to the column's.

    See Also
    --------
    ssmacof : Fits these distances.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> from smacofpy.port import anarchic
    >>> anarchic.slideDistance([[0], [3]], [1])
    array([[1., 2.],
           [4., 1.]])
    """
    x = check.matrix("x", x)
    z = check.shaped("z", z, (x.shape[1],))

    n = len(x)
    d = np.zeros((n, n))
    i, j = np.indices((n, n))
    d[i, j] = np.sqrt(np.sum((x[i] - x[j] + z) ** 2, axis=2))
    return d


@filled
def unit(i: int, n: int) -> Floats:
    """The unit vector e_i: R's ``unit``.

    Parameters
    ----------
    i : int
        The place of the 1, counting from 1.
    n : int
        The length of the vector.

    Returns
    -------
    (n,) array
        Zeros, with a 1 in place i.

    See Also
    --------
    amat : The matrix made from two of them.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> from smacofpy.port import anarchic
    >>> anarchic.unit(2, 3)
    array([0., 1., 0.])
    """
    n = check.whole("n", n)
    i = check.whole("i", i, 1, n)

    return np.where(i == np.arange(1, n + 1), 1.0, 0.0)


@filled
def amat(i: int, j: int, n: int) -> Floats:
    """The (n, n) matrix (e_i - e_j)(e_i - e_j)', counting from 1: R's ``amat``.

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
    unit : The vectors e_i.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> from smacofpy.port import anarchic
    >>> anarchic.amat(1, 2, 2)
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    n = check.whole("n", n)
    i, j = check.whole("i", i, 1, n), check.whole("j", j, 1, n)

    u = unit(i, n) - unit(j, n)
    return np.outer(u, u)


def _warn_about_start(products: Floats, taken: Floats, x: Floats, delta: Floats) -> None:
    values = np.linalg.eigvalsh(products, "U").astype(float)
    noise = NOISE * np.abs(taken).max()
    kept = np.sum(taken >= -noise)
    if kept < len(taken) and np.sum(values > noise) > kept:
        warn_listing(
            f"torgerson prefers the eigenvalue {taken[-1]:.4g} to a smaller positive one, which "
            "yields a column of zeros that no fit from this start can leave",
            "torgerson",
        )
    expect_determined_start(values[np.argsort(-np.abs(values))], x, delta, "mds")
