"""What the models for directed data share."""

import numpy as np

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..data.pairs import upper_triangle
from ..engine import starts
from ..engine.stress import dense_numpy
from .problem import Problem


class Asymmetric(Problem):
    """Works on whole tables, since the data fill one. The diagonal has no weight."""

    def __init__(self, data: Dissimilarities) -> None:
        super().__init__(data)
        self.delta = self.delta / self.unit
        self.table_weights = np.ones(self.delta.shape) if self.weights is None else self.weights

    def classical(self, ndim: int) -> Floats:
        """Classical scaling of the two directions' mean."""
        there, back = upper_triangle(self.data.values), upper_triangle(self.data.values.T)
        mean = (np.fmin(there, back) + np.fmax(there, back)) / 2
        return starts.classical(starts.fill_missing(mean), ndim) / self.unit

    def loss_and_pulls(self, distances: Floats) -> tuple[float, Floats]:
        """The loss, and w (1 - delta / d) for each cell."""
        weighted = self.table_weights * (distances - self.delta)
        loss = float(np.vdot(weighted, distances - self.delta))
        apart = distances >= dense_numpy.COINCIDENT
        return loss, np.divide(weighted, distances, out=self.table_weights.copy(), where=apart)


def squared_lengths(rows: Floats, columns: Floats, scales: Floats | None = None) -> Floats:
    """sum_s (scales_js (rows_is - columns_js))^2, for every i and j."""
    total = np.zeros((len(rows), len(columns)))
    for s in range(rows.shape[1]):
        difference = rows[:, s, None] - columns[:, s]
        if scales is not None:
            difference *= scales[:, s]
        difference *= difference
        total += difference
    return total
