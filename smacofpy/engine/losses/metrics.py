"""The distances that a model fits: powers of Euclidean distances, or Minkowski's."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ..stress.dense_numpy import COINCIDENT

# Stands in for zero under a logarithm.
TINY = 1e-100
# From here on, Minkowski's distance is the largest gap to the last bit.
LARGEST_P = 1e18


class Measured(NamedTuple):
    distances: Floats
    slopes: Floats
    """Their derivatives in the coordinate differences, which are on the first axis."""
    rates: Floats | None
    """Their derivatives in the exponent, if that is free."""


class Metric(NamedTuple):
    """D = d^power for the Euclidean distance d, or else (sum_s |x_is - x_js|^p)^(1/p)."""

    power: float = 1.0
    p: float = 2.0
    smoothing: float = 0.0
    """Within this of zero, a parabola rounds off the corner of Minkowski's absolute value."""
    free: str = ""
    """The exponent that is estimated: "power", or "p", whose parameter is 1 / p."""

    @property
    def minkowski(self) -> bool:
        return self.p != 2 or self.smoothing > 0 or self.free == "p"

    @property
    def euclidean(self) -> bool:
        return self == Metric()

    @property
    def exponent(self) -> float:
        """The free parameter. With 1 / p, all from city-block to dominance lie in [0, 1]."""
        return 1 / self.p if self.free == "p" else self.power

    def with_exponent(self, exponent: float) -> "Metric":
        if self.free == "p":
            return self._replace(p=1 / exponent if exponent else math.inf)
        return self._replace(power=exponent)

    def measure(self, differences: Floats) -> Measured:
        """For coordinate differences of shape (ndim, ...), in units near 1."""
        if self.minkowski:
            return self._minkowski(differences)
        squares = np.einsum("s...,s...->...", differences, differences)
        apart = squares >= COINCIDENT**2
        squares[~apart] = 1.0
        distances = squares ** (self.power / 2) * apart
        rates = distances * np.log(squares) / 2 if self.free else None
        return Measured(distances, differences * (self.power * distances / squares), rates)

    def _minkowski(self, differences: Floats) -> Measured:
        sizes, slopes = np.abs(differences), np.sign(differences)
        if self.smoothing:
            slopes = np.clip(differences / self.smoothing, -1.0, 1.0)
            sizes = slopes * differences + self.smoothing * (1 - slopes**2) / 2
        if self.p == 1 and not self.free:
            return Measured(sizes.sum(axis=0), slopes, None)
        # Dividing by the largest keeps every power within range.
        largest = sizes.max(axis=0)
        shares = np.maximum(sizes / np.maximum(largest, TINY), TINY)
        lower = shares ** (self.p - 1)
        total = np.maximum(np.sum(lower * shares, axis=0), 1.0)
        root, rates = total ** (1 / self.p), None
        if self.free:
            entropy = -np.sum(lower * shares * np.log(shares), axis=0) / total
            rates = largest * root * (np.log(total) + min(self.p, LARGEST_P) * entropy)
        return Measured(largest * root, slopes * lower * (root / total), rates)
