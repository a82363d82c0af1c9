"""Classical scaling with the signs that R's ``eigen`` gives.

R has no rule for signs: it takes those of LAPACK's ``dsyevr``. That routine reduces the lower
triangle to a tridiagonal matrix, and gives each eigenvector of it a positive coordinate, as a
rule the largest. When asked for all eigenvectors, as R asks, rounding now and then makes it pick
another coordinate. When asked for a few it never does, so here every machine gives the same signs.
"""

import numpy as np

from ...arrays import Floats
from ...data.pairs import object_count, to_square
from ...engine import starts

# Past this many objects, reducing the whole matrix would take longer than the fit.
_WHOLE_UP_TO = 400


def inner_products(delta: Floats, diagonal: Floats | None = None) -> Floats:
    """-J delta^2 J / 2 for a vector of pairs, whose table has zeros or this diagonal."""
    table = to_square(delta**2)
    if diagonal is not None:
        np.fill_diagonal(table, diagonal**2)
    table -= table.mean(axis=0)
    table -= table.mean(axis=1, keepdims=True)
    table *= -0.5
    return table


def classical(delta: Floats, ndim: int, diagonal: Floats | None = None) -> Floats:
    """The (n, ndim) map of a complete vector of pairs, with negative eigenvalues as zero."""
    n, products = object_count(len(delta)), inner_products(delta, diagonal)
    if n > _WHOLE_UP_TO and diagonal is None:
        points = starts.classical(delta, ndim)
        return points * _lapack_signs(products, points)
    from scipy.linalg import eigh

    values, vectors = eigh(products, driver="evr", subset_by_index=(n - ndim, n - 1))
    points = vectors[:, ::-1] * np.sqrt(np.maximum(values[::-1], 0.0))
    return points - points.mean(axis=0)


def _lapack_signs(matrix: Floats, vectors: Floats) -> Floats:
    """Make LAPACK's Householder reflections only until each vector's largest coordinate is known.

    For leading eigenvectors that takes a few products with the matrix, in place of n.
    """
    n, coordinates = len(matrix), vectors.copy()
    normals: list[Floats] = []
    for known in range(1, n - 1):
        largest = np.abs(coordinates[:known]).max(axis=0)
        if (largest >= np.linalg.norm(coordinates[known:], axis=0)).all():
            break
        column = _reflected(matrix @ _reflected(np.eye(1, n, known - 1)[0], normals[::-1]), normals)
        column[:known] = 0
        if column[known + 1 :].any():
            column[known] += np.copysign(np.linalg.norm(column), column[known])
            normals.append(column / np.linalg.norm(column))
            coordinates = _reflected(coordinates, normals[-1:])
    rows = np.abs(coordinates).argmax(axis=0)
    return np.where(coordinates[rows, np.arange(len(rows))] < 0, -1.0, 1.0)


def _reflected(vectors: Floats, normals: list[Floats]) -> Floats:
    for normal in normals:
        vectors = vectors - 2 * np.multiply.outer(normal, normal @ vectors)
    return vectors
