"""A dimension of its own for each object, without writing out the n dimensions."""

import numpy as np

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...engine.disparities.transformations import Transformation
from ...engine.guttman.laplacian import Laplacians
from ...engine.solver.step import Step
from ...engine.stress import dense, dense_numpy
from ...fitting.fit import Fit
from ...fitting.projected import Constraint, Projected

# Each uniqueness starts here, in working units. From zero, no step could move it.
FIRST_UNIQUENESS = 0.2


class _UniqueLengths(Constraint):
    """X = [X1, D] for a diagonal D, as the parameters X1 and then D's diagonal."""

    def project(self, parameters: Floats) -> Floats:
        return parameters

    def points(self, parameters: Floats) -> Floats:
        return parameters[:, :-1]

    def turned(self, parameters: Floats, rotation: Floats) -> Floats:
        return np.c_[parameters[:, :-1] @ rotation, parameters[:, -1]]

    def start(self, points: Floats) -> Floats:
        return np.c_[points, np.full(len(points), FIRST_UNIQUENESS)]

    def resume(self, fit: Fit, unit: float) -> Floats:
        if "uniqueness" not in fit._parameters:
            return self.start(fit._points / unit)
        return np.c_[fit._points, fit._parameters["uniqueness"]] / unit


class Unique(Projected):
    """d_ij^2 = |x_i - x_j|^2 + u_i^2 + u_j^2."""

    def __init__(self, data: Dissimilarities, kind: Transformation) -> None:
        super().__init__(data, kind)
        self.constraint, self._pairs = _UniqueLengths(self.metric), np.triu_indices(self.n, 1)

    def evaluate(self, parameters: Floats) -> Step:
        common, own = np.ascontiguousarray(parameters[:, :-1]), parameters[:, -1]
        first, second = (own[side] ** 2 for side in self._pairs)
        distances = np.sqrt(dense.distances(common[None])[0] ** 2 + first + second)
        if self.regressions:
            residuals = distances - self.regressions[0].of_distances(distances.copy())
        else:
            residuals = distances - self.delta[0] / self.unit
        weights = 1.0 if self.weights is None else self.weights[0]
        pulls = (weights * dense_numpy.pull(residuals, distances))[None]
        by_common = (Laplacians(pulls) @ common)[0]
        by_own = dense.Symmetric(pulls).row_sums().ravel() * own
        move = np.c_[self.inverse @ by_common, by_own / self.metric.diagonal]
        loss = float(np.sum(weights * residuals**2))
        return Step(parameters, loss, self.total, np.c_[by_common, by_own], parameters - move)
