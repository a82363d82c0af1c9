"""The stationary equations, which are linear in the weighted dissimilarities u = w delta.

With e_ij the unit vector from x_j to x_i, x is stationary when, for every object i,
sum_j u_ij e_ij = sum_j w_ij d_ij e_ij. In u, ranks do not depend on the sizes of the weights.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Integers

# Below this relative size a distance or a singular value is rounding error.
NEGLIGIBLE = 1e-10


class Geometry(NamedTuple):
    """A configuration, pair by pair. Coincident points have distance and direction 0."""

    points: Floats
    first: Integers
    second: Integers
    distances: Floats
    directions: Floats

    @classmethod
    def of(cls, points: Floats) -> "Geometry":
        first, second = np.triu_indices(len(points), 1)
        differences = points[first] - points[second]
        distances = np.linalg.norm(differences, axis=1)
        distances[distances <= NEGLIGIBLE * distances.max()] = 0.0
        directions = differences / np.where(distances > 0, distances, np.inf)[:, None]
        return cls(points, first, second, distances, directions)

    def forces(self, pairs: Integers) -> Floats:
        """(n ndim, pairs): the pull of a unit of u on each coordinate."""
        n, ndim = self.points.shape
        matrix, columns = np.zeros((n, ndim, len(pairs))), np.arange(len(pairs))
        matrix[self.first[pairs], :, columns] = self.directions[pairs]
        matrix[self.second[pairs], :, columns] = -self.directions[pairs]
        return matrix.reshape(n * ndim, len(pairs))

    def best_scale(self, delta: Floats, weights: Floats) -> float:
        """The one factor at which a multiple of the configuration can be stationary."""
        weighted = weights * self.distances
        return float(weighted @ delta / (weighted @ self.distances))


class Equations(NamedTuple):
    """``rows @ u = values``, with orthonormal rows."""

    rows: Floats
    values: Floats
    solvable: bool

    @classmethod
    def reduced(cls, matrix: Floats, values: Floats) -> "Equations":
        left, sizes, rows = np.linalg.svd(matrix, full_matrices=False)
        # The matrices here are made of unit vectors, so 1 is the least size that means anything.
        kept = sizes > NEGLIGIBLE * sizes.max(initial=1.0)
        reached = left[:, kept].T @ values
        missed = np.linalg.norm(values - left[:, kept] @ reached)
        solvable = missed <= 10 * NEGLIGIBLE * np.linalg.norm(values)
        return cls(rows[kept], reached / sizes[kept], bool(solvable))

    def dependent_columns(self) -> Integers:
        """Unknowns that the others determine: a pivoted QR whose ties go to the first column.

        LAPACK's would leave ties, which every symmetric configuration has, to rounding.
        """
        rank = len(self.rows)
        lengths, axes, chosen = np.sum(self.rows**2, axis=0), np.zeros((rank, rank)), []
        for k in range(rank):
            column = np.argmax(lengths >= (1 - 1e-6) * lengths.max())
            axis = self.rows[:, column] - axes.T @ (axes @ self.rows[:, column])
            axes[k] = axis / np.linalg.norm(axis)
            lengths -= (axes[k] @ self.rows) ** 2
            chosen.append(column)
        return np.array(chosen, dtype=int)


def stationary_equations(
    geometries: Sequence[Geometry], weights: Floats, pairs: Integers, up_to_scale: bool
) -> Equations:
    """The equations of all the configurations, in the u of these pairs. Other pairs have u = 0."""
    matrices, right_sides = [], []
    every = np.flatnonzero(weights)
    for geometry in geometries:
        right_side = geometry.forces(every) @ (weights * geometry.distances)[every]
        matrix = geometry.forces(pairs)
        if up_to_scale:
            # Any multiple of the right side will do, so only what is across it must vanish.
            along = right_side / np.linalg.norm(right_side)
            matrix -= np.outer(along, along @ matrix)
            right_side = np.zeros_like(right_side)
        matrices.append(matrix)
        right_sides.append(right_side)
    return Equations.reduced(np.vstack(matrices), np.concatenate(right_sides))
