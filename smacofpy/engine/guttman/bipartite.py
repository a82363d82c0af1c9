"""Majorization where rows are linked to columns only. The rows' points come first."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ..orientation import unit_rows
from ..stress import dense_numpy


def inner_products(table: Floats) -> Floats:
    """-1/2 the doubly centred squares: X Y' for centred X and Y, if the table holds distances."""
    products = -0.5 * table**2
    products -= products.mean(axis=0)
    return products - products.mean(axis=1, keepdims=True)


def on_sphere(points: Floats, masses: Floats | None = None) -> Floats:
    """The nearest points, in sum masses |move|^2, that are equally far from the origin."""
    return unit_rows(points) * np.average(np.linalg.norm(points, axis=1), weights=masses)


def along_sphere(points: Floats, gradient: Floats, masses: Floats) -> Floats:
    """The gradient of a loss that first takes these points through `on_sphere`."""
    squares = float(np.vdot(points, points)) / len(points) or 1.0
    outward = np.einsum("is,is->i", points, gradient) / squares
    return gradient - (outward - outward.sum() * masses / masses.sum())[:, None] * points


def along_shape(values: Floats, shape: Floats) -> Floats:
    """The part of points, or of their gradient, that only shifts and scales a centred shape."""
    return values.mean(axis=0) + shape * (np.vdot(shape, values) / np.vdot(shape, shape))


def fitted_sphere(points: Floats) -> tuple[Floats, float] | None:
    """Pratt's centre and radius, which minimise sum (|x - c|^2 - r^2)^2 / r^2. None if flat."""
    middle = points.mean(axis=0)
    unit = float(np.sqrt(points.var(axis=0).sum()))
    if unit == 0:
        return None
    centred = (points - middle) / unit
    # The sphere A |x|^2 + B'x + D = 0 has |B|^2 - 4 A D = (2 A r)^2.
    design = np.c_[np.sum(centred**2, axis=1), centred, np.ones(len(points))]
    inverse = np.eye(design.shape[1])
    inverse[np.ix_([0, -1], [0, -1])] = [[0, -0.5], [-0.5, 0]]
    values, vectors = np.linalg.eig(inverse @ design.T @ design)
    best = vectors[:, np.argsort(values.real)[1]].real
    if abs(best[0]) < 1e-10 or np.linalg.matrix_rank(centred) < points.shape[1]:
        return None
    centre = best[1:-1] / (-2 * best[0])
    squared = centre @ centre - best[-1] / best[0]
    return (middle + unit * centre, unit * float(np.sqrt(squared))) if squared > 0 else None


class Bipartite:
    """Solves with V = [[diag(r), -W], [-W', diag(c)]] by eliminating one side. Side 0 is the rows.

    The side ``fixed`` keeps the centred ``shape`` up to its size and place. The side ``circle``
    lies on a sphere about the origin.
    """

    def __init__(
        self,
        weights: Floats,
        fixed: int | None = None,
        shape: Floats | None = None,
        circle: int | None = None,
    ) -> None:
        n, m = weights.shape
        self.weights, self.side_slices = weights, (slice(0, n), slice(n, None))
        self.masses = weights.sum(axis=1), weights.sum(axis=0)
        self.fixed, self.shape, self.circle = fixed, shape, circle
        self._unweighted = bool((weights == 1).all())
        self._kept_side = next(side for side in (circle, fixed, int(m <= n)) if side is not None)
        # These are the weights from the side that is kept to the one that is eliminated.
        self._links = weights.T if self._kept_side else weights
        kept, dropped = self.masses[self._kept_side], self.masses[1 - self._kept_side]
        self._inverse = None
        if circle is None and shape is not None:
            pulled = self._links.T @ shape
            self._stiffness = kept @ np.sum(shape**2, axis=1) - np.sum(pulled.T**2 / dropped)
        elif circle is None and not self._unweighted:
            reduced = np.diag(kept) - (self._links / dropped) @ self._links.T
            self._inverse = np.linalg.pinv(reduced + kept.mean() / len(kept), hermitian=True)

    def distances(self, points: Floats) -> Floats:
        from scipy.spatial.distance import cdist

        return cdist(points[self.side_slices[0]], points[self.side_slices[1]])

    def weighted(self, table: Any) -> Floats:
        return table if self._unweighted else self.weights * table

    def stress(
        self, distances: Floats, dhat: Floats, least: float = dense_numpy.COINCIDENT
    ) -> tuple[float, Floats]:
        """sum w (dhat - d)^2, and the pulls w (1 - dhat / d), which are w where d < ``least``."""
        residuals = distances - dhat
        weighted = self.weighted(residuals)
        loss = float(np.vdot(weighted, residuals))
        if distances.min() >= least > 0:
            return loss, np.divide(weighted, distances, out=weighted)
        apart = (distances >= least) & (distances > 0)
        return loss, np.divide(weighted, distances, out=np.array(self.weights), where=apart)

    def gradient(self, points: Floats, pulls: Floats) -> Floats:
        """For each point x_i, sum_j pull_ij (x_i - x_j) over the points of the other side."""
        rows, columns = (
            np.c_[points[side], np.ones(len(points[side]))] for side in self.side_slices
        )
        sums = np.concatenate([pulls @ columns, pulls.T @ rows])
        return sums[:, -1:] * points - sums[:, :-1]

    def step(self, points: Floats, gradient: Floats) -> Floats:
        """Where 2 <gradient, move> + <move, V move> is least; on a circle, where it is lower."""
        kept, dropped = self.side_slices[self._kept_side], self.side_slices[1 - self._kept_side]
        masses = self.masses[self._kept_side]
        slope = gradient[kept] + self._links @ self._eliminated(gradient[dropped])
        if self.circle is not None:
            move = on_sphere(points[kept] - slope / masses[:, None], masses) - points[kept]
        elif self.shape is not None:
            move = -self.shape * (np.vdot(self.shape, slope) / self._stiffness)
        else:
            move = -slope / masses[0] if self._inverse is None else -self._inverse @ slope
        moved = points.copy()
        moved[kept] += move
        moved[dropped] += self._eliminated(self._links.T @ move - gradient[dropped])
        return moved

    def _eliminated(self, force: Floats) -> Floats:
        """How the eliminated side yields to a force, while the kept side stands still."""
        masses = self.masses[1 - self._kept_side]
        if self.circle is None or self.shape is None:
            return force / masses[:, None]
        shape = self.shape - np.average(self.shape, axis=0, weights=masses)
        growth = np.vdot(shape, force) / (masses @ np.sum(shape**2, axis=1))
        return growth * shape + force.sum(axis=0) / masses.sum()
