"""A model's side of a fit: its start and its step, in working units."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ..arrays import Floats
from ..data.dissimilarities import Dissimilarities
from ..engine import starts
from ..engine.guttman.laplacian import InverseLaplacian
from ..engine.solver.batch import SortedTable, Start
from ..engine.solver.driver import Run, Stopping, iterate
from ..engine.solver.step import Step
from ..engine.stress import dense
from .fit import Fit


class Problem(ABC):
    """Lengths are in ``unit`` and weights average 1, so no step depends on the data's scale.

    Parameters are one array of ndim columns: the points, then any rows that the model adds.
    """

    rotates = False
    """Whether turning the map, by `turned`, leaves the loss as it is."""
    eps_unit = 1.0
    """The ``eps`` that stands for a fall of 1 in stress^2."""

    def __init__(self, data: Dissimilarities) -> None:
        self.data, self.n, self.unit = data, len(data.point_labels), data.unit
        self.total = float(data.values.size)
        self.delta = np.atleast_2d(data.filled)
        self.scales = np.full(len(self.delta), 1 / self.unit)
        self.weights = data.relative_weights

    @property
    def pair_weights(self) -> Floats | None:
        """The weights of one symmetric table as a vector, or None if they are all equal."""
        return None if self.weights is None else self.weights[0]

    @abstractmethod
    def evaluate(self, parameters: Floats) -> Step:
        """The loss at these parameters, and the majorization step from them."""

    def start(self, points: Floats) -> Step:
        """The first step, from a configuration alone."""
        return self.evaluate(starts.standardised(points))

    def resume(self, fit: Fit) -> Floats:
        """The parameters of an earlier fit of this model, whose data may have other units."""
        return fit._points / fit._data.unit

    def points(self, parameters: Floats) -> Floats:
        return parameters[: self.n]

    def with_points(self, parameters: Floats, points: Floats) -> Start:
        """A start at other points, which keeps the other parameters where it can."""
        if len(parameters) == self.n:
            return Start(points, fresh=False)
        if points.shape[1] != parameters.shape[1]:
            return Start(points)
        return Start(np.vstack([points, parameters[self.n :]]), fresh=False)

    def turned(self, parameters: Floats, rotation: Floats) -> Floats:
        return np.vstack([parameters[: self.n] @ rotation, parameters[self.n :]])

    @property
    def relaxes(self) -> bool:
        """Whether the same problem can be fitted in one more dimension."""
        return self.rotates

    @property
    def step_cost(self) -> float:
        """Roughly a step's time, counted as the pairs that plain scaling handles in that time."""
        return 10_000 + 3 * self.delta.size

    def classical(self, ndim: int) -> Floats:
        points = starts.classical(starts.fill_missing(self.data.values), ndim) / self.unit
        if self.data.network is not None and len(np.unique(points.round(6), axis=0)) < self.n:
            # Nodes with the same neighbours start in one place, and no step could part them.
            points += np.random.default_rng(0).normal(0, 1e-3, points.shape)
        return points

    def run(self, first: Step, stopping: Stopping) -> Run:
        return iterate(self.evaluate, first, stopping)

    def batches(self, fits: int) -> bool:
        """Whether a job of so many such fits goes to the compiled driver, as `sorted_table`."""
        return False

    @property
    def sorted_table(self) -> SortedTable:
        raise NotImplementedError

    @cached_property
    def inverse(self) -> InverseLaplacian:
        """V+ for the mean of the tables' weights."""
        return InverseLaplacian(self.n, None if self.weights is None else self.weights.mean(axis=0))

    def guttman(self, points: Floats, dhat: Floats, scales: Floats) -> Step:
        """The Guttman transform V+ B(X) X, written as X - V+ (V - B(X)) X."""
        return self._step_from(points, dense.stress(points[None], dhat, scales, self.weights))

    def _step_from(self, points: Floats, found: dense.Stress) -> Step:
        update = points - self.inverse @ found.gradients[0]
        return Step(points, float(found.losses[0]), self.total, found.gradients[0], update)


def with_scalar(points: Floats, value: float) -> Floats:
    """Parameters whose last row holds one more number."""
    parameters = np.zeros((len(points) + 1, points.shape[1]))
    parameters[:-1], parameters[-1, 0] = points, value
    return parameters


def least_squares_scale(step: Step, points: Floats) -> float:
    """sum w d dhat / sum w d^2, from a step's loss and gradient, without another pass."""
    excess = float(np.vdot(points, step.gradient[: len(points)]))
    cross = step.total - step.loss + excess
    return cross / (cross + excess) if cross > 0 else 1.0
