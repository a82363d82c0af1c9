"""Data sets and seeded random problems for the cases."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform

from smacofpy import datasets
from smacofpy.arrays import Floats

from ..recipe import Arguments

# No decrease in stress is less than this, so a run takes exactly itmax iterations. JSON has no Inf.
NO_EARLY_STOP = -1e300


def given(**arguments: Any) -> Callable[[], Arguments]:
    """Arguments that need no building."""
    return arguments.copy


def limited(problem: Callable[[], Arguments], itmax: int, **options: Any) -> Arguments:
    return problem() | {"itmax": itmax, "eps": NO_EARLY_STOP} | options


def table(name: str) -> Floats:
    """A data set as an array, with any subjects first."""
    return np.asarray(datasets.load(name))


class Random:
    """Random problems over n objects. RandomState's stream never changes between releases."""

    def __init__(self, seed: int, n: int) -> None:
        self.state = np.random.RandomState(seed)
        self.n = n

    def normal(self, *shape: int) -> Floats:
        """Standard normal draws."""
        return self.state.standard_normal(shape)

    def positive(self, *shape: int) -> Floats:
        """Uniform draws around 1."""
        return self.state.uniform(0.5, 1.5, shape)

    def points(self, p: int) -> Floats:
        """A configuration."""
        return self.normal(self.n, p)

    def delta(self, symmetric: bool = True) -> Floats:
        """Distances in four dimensions, with noise."""
        return squareform(pdist(self.points(4))) * self._noise(symmetric) ** 0.25

    def weights(self, symmetric: bool = True) -> Floats:
        """Unequal weights, with one pair left out."""
        w = self._noise(symmetric) ** 2 * (1 - np.eye(self.n))
        w[0, 1] = w[1, 0] = 0
        return w

    def _noise(self, symmetric: bool) -> Floats:
        noise = self.positive(self.n, self.n)
        return (noise + noise.T) / 2 if symmetric else noise
