"""The matrix V = sum w_ij A_ij of the Guttman transform, and its Moore-Penrose inverse."""

import numpy as np

from ...arrays import Floats
from ...data.pairs import require_memory, to_square, upper_triangle
from ...errors import SmacofError
from ..stress.dense import Symmetric

_PANEL = 128


class Laplacians:
    """V_k for each of m weight vectors. None stands for weights of 1."""

    def __init__(self, weights: Floats | None) -> None:
        self._weights = None if weights is None else Symmetric(weights)
        self._degrees = None if self._weights is None else self._weights.row_sums()

    def __matmul__(self, points: Floats) -> Floats:
        if self._weights is None or self._degrees is None:
            return points.shape[-2] * points - points.sum(axis=-2, keepdims=True)
        return self._degrees * points - self._weights @ points


class InverseLaplacian:
    """V+, for centred columns, from the one factorisation of a fit.

    It is kept as a condensed vector: multiplying by that reads a quarter of the memory that two
    triangular solves would. Steps are V+ times a gradient, so its rounding moves no fixed point.
    """

    def __init__(self, n: int, weights: Floats | None) -> None:
        self._diagonal: Floats | float = 1 / n
        self._off_diagonal = None
        if weights is None:
            return
        require_memory(n, 3)
        matrix = to_square(weights)
        degrees = matrix.sum(axis=1)
        # A constant makes V definite and leaves its action on centred vectors as it is.
        constant = degrees.mean() / n
        np.subtract(constant, matrix, out=matrix)
        np.fill_diagonal(matrix, degrees + constant)
        inverse = _invert(matrix.T, 1e-14 * degrees.max()).T
        self._diagonal = inverse.diagonal()[:, None].copy()
        self._off_diagonal = Symmetric(upper_triangle(inverse)[None])

    def __matmul__(self, centred: Floats) -> Floats:
        product = self._diagonal * centred
        if self._off_diagonal is not None:
            product += (self._off_diagonal @ centred)[0]
        return product

    def square(self) -> Floats:
        """As an (n, n) matrix, for unequal weights."""
        assert self._off_diagonal is not None
        matrix = to_square(self._off_diagonal.condensed[0])
        np.fill_diagonal(matrix, self._diagonal)
        return matrix


def _invert(matrix: Floats, least_pivot: float) -> Floats:
    """The lower triangle of a definite, column-major matrix's inverse, in place, by block sweeps.

    LAPACK's ``potri`` does the same work in one call, which Ctrl-C could not stop for minutes.
    """
    from scipy.linalg.blas import dsyrk, dtrmm
    from scipy.linalg.lapack import dpotrf, dtrtri

    for first in range(0, len(matrix), _PANEL):
        block = slice(first, first + _PANEL)
        factor, failed = dpotrf(matrix[block, block], lower=True)
        if failed or factor.diagonal().min() ** 2 < least_pivot:
            raise SmacofError(
                "weightmat spans so many orders of magnitude that some objects are not connected "
                "to the rest within double precision: raise the smallest or lower the largest"
            )
        root = dtrtri(factor, lower=True)[0]
        panel = np.array(matrix[:, block], order="F")
        panel[:first] = matrix[block, :first].T
        # With this block, the products below give minus the inverse of the pivot.
        panel[block] = -np.eye(len(root))
        half = dtrmm(1.0, root, panel, side=1, lower=True, trans_a=True)
        matrix = dsyrk(-1.0, half, 1.0, matrix, lower=True, overwrite_c=True)
        swept = dtrmm(1.0, root, half, side=1, lower=True)
        matrix[first:, block], matrix[block, :first] = swept[first:], swept[:first].T
    return np.negative(matrix, out=matrix)
