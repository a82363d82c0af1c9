"""The anarchic paper's auxiliary functions, which `smacofpy.port.anarchic` exports."""

from typing import Any

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import SmacofError
from . import _checks as check
from ._defects import warn_listing
from ._pairs import differences, pair_sum
from .rbase import formatC, print_strings, slanczos, total


def mprint(x: ArrayLike, d: int = 2, w: int = 5, f: str = "") -> None:
    """Print an array with d decimals, width w and the C flags f, in R's layout: R's ``mprint``.

    A DataFrame or Series keeps its labels.

    >>> mprint([[1, 20], [3, 4]])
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
    cells = [formatC(value, digits=d, width=w, flag=f) for value in x.flat]
    print_strings(np.reshape(cells, x.shape), names)


def torgerson(delta: ArrayLike, p: int = 2) -> Floats:
    """Classical scaling of an (n, n) matrix to (n, p): the anarchic paper's ``torgerson``.

    It takes the p eigenvalues of -J delta^2 J / 2 that are largest in magnitude, so a large
    negative one yields a column of zeros. `smacofpy.torgerson` takes the largest.

    >>> np.abs(torgerson([[0, 2], [2, 0]], 1)).round(6)
    array([[1.],
           [1.]])
    """
    delta = check.square("delta", delta)
    p = check.whole("p", p, 1, len(delta))
    x = delta**2 / 2
    products = -(x - np.add.outer(x.mean(axis=1), x.mean(axis=0)) + total(x) / x.size)
    z = slanczos(products, p)
    noise = 1e-8 * np.abs(z.values).max()
    kept = np.sum(z.values >= -noise)
    if kept < p and np.sum(np.linalg.eigvalsh(products, "U") > noise) > kept:
        warn_listing(
            f"torgerson prefers the eigenvalue {z.values[-1]:.4g} to a smaller positive one, which "
            "yields a column of zeros that no fit from this start can leave",
            "torgerson",
        )
    return z.vectors * np.sqrt(np.maximum(z.values, 0))


def direct_sum(x: Any) -> Floats:
    """The block-diagonal matrix of a list of matrices: R's ``direct_sum``.

    >>> direct_sum([[[1]], [[2, 3]]])
    array([[1., 0., 0.],
           [0., 2., 3.]])
    """
    blocks = enumerate(check.listed("x", x), 1)
    return scipy.linalg.block_diag(*(check.matrix(f"x[[{j}]]", block) for j, block in blocks))


def repMatrix(x: ArrayLike, m: int) -> Floats:
    """m copies of an (n, k) matrix, as an (n, k, m) array: R's ``repMatrix``.

    >>> repMatrix(np.eye(2), 3).shape
    (2, 2, 3)
    """
    return np.dstack([check.matrix("x", x)] * check.whole("m", m))


def slideMatrix(x: ArrayLike) -> Floats:
    """The (n + 1, n + 1) sum of x_ij u u', where u = (e_i - e_j, 1): R's ``slideMatrix``.

    >>> slideMatrix([[0, 2], [1, 0]])
    array([[ 3., -3.,  1.],
           [-3.,  3., -1.],
           [ 1., -1.,  3.]])
    """
    x = check.square("x", x, signed=True)
    s = np.empty((len(x) + 1, len(x) + 1))
    s[:-1, :-1] = pair_sum(x + x.T)
    s[-1, :-1] = s[:-1, -1] = (x - x.T).sum(axis=1)
    s[-1, -1] = x.sum()
    return s


def slideDistance(x: ArrayLike, z: ArrayLike) -> Floats:
    """The (n, n) lengths of x_i - x_j + z, for x (n, p) and z (p,): R's ``slideDistance``.

    >>> slideDistance([[0], [3]], [1])
    array([[1., 2.],
           [4., 1.]])
    """
    x = check.matrix("x", x)
    z = check.shaped("z", z, (x.shape[1],))
    return np.linalg.norm(differences(x) + z, axis=2)


def unit(i: int, n: int) -> Floats:
    """e_i, of length n, counting from 1: R's ``unit``.

    >>> unit(2, 3)
    array([0., 1., 0.])
    """
    n = check.whole("n", n)
    return np.eye(1, n, check.whole("i", i, 1, n) - 1)[0]


def amat(i: int, j: int, n: int) -> Floats:
    """The (n, n) matrix (e_i - e_j)(e_i - e_j)', counting from 1: R's ``amat``.

    >>> amat(1, 2, 2)
    array([[ 1., -1.],
           [-1.,  1.]])
    """
    u = unit(i, n) - unit(check.whole("j", j, 1, n), n)
    return np.outer(u, u)
