"""Powers of the dissimilarities, as what is fitted and as weights."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...errors import SmacofError
from ...messages import Arg

# Objects within this share of the largest dissimilarity differ by rounding alone.
IDENTICAL = 1e-6
_MOST_DIGITS = 100


@dataclass(frozen=True, eq=False)
class Targets:
    """delta^delta_power, with weights w delta^weight_power."""

    data: Dissimilarities
    delta_power: float = 1.0
    weight_power: float = 0.0

    def check_range(self, distance_power: float) -> None:
        powers = self.delta_power, self.delta_power / distance_power, abs(self.weight_power)
        if abs(math.log10(self.largest)) * max(powers) > _MOST_DIGITS:
            raise SmacofError(
                Arg("delta"),
                f"'s largest value, {self.largest:g}, is out of range at power {max(powers):g}: "
                "divide the data by it, which changes only the map's size",
            )

    def powered(self, delta: Floats) -> Floats:
        return delta if self.delta_power == 1 else delta**self.delta_power

    def factors(self, delta: Floats) -> Floats:
        """delta^weight_power, as a new array. It is finite for identical objects too."""
        floored = np.fmax(delta, self._floor)
        return np.power(floored, self.weight_power, out=floored)

    def weights(self) -> Floats | None:
        """As a new array, or None if all are 1."""
        given = self.data.weights
        if not self.weight_power:
            return None if given is None else given.copy()
        weights = self.factors(self.data.filled)
        return weights if given is None else np.multiply(weights, given, out=weights)

    @cached_property
    def largest(self) -> float:
        return float(self.data.filled.max())

    @cached_property
    def identical(self) -> int:
        """How many pairs are too close for a negative power."""
        close = (self.data.values <= IDENTICAL * self.largest) & (self.data.full_weights > 0)
        return int(np.count_nonzero(close)) if self.weight_power < 0 else 0

    @cached_property
    def _floor(self) -> float:
        """Identical objects would have infinite weight. They get that of the closest others."""
        if self.weight_power >= 0:
            return 0.0
        delta = self.data.filled
        return float(delta.min(where=delta > IDENTICAL * self.largest, initial=math.inf))
