"""The diagonal of V in the place of V, where that is nearly as good and far cheaper."""

from ...arrays import Floats
from ..stress.dense import Symmetric
from .laplacian import InverseLaplacian

# Up to here, inverting V takes a few milliseconds.
_ALWAYS_INVERTED = 400
_MOST_CONDITION = 1e3


class InverseDegrees:
    def __init__(self, degrees: Floats) -> None:
        self._degrees = degrees

    def __matmul__(self, centred: Floats) -> Floats:
        return centred / self._degrees


def approximate_inverse(n: int, weights: Floats | None) -> InverseLaplacian | InverseDegrees:
    """Something like V+, for a solver that checks its steps.

    V's positive eigenvalues are at least n times the least weight. So the diagonal is known to be
    close to V unless a pair is missing, or a few objects are tied together far above the rest.
    """
    if weights is not None and n > _ALWAYS_INVERTED:
        degrees = Symmetric(weights[None]).row_sums()[0]
        if degrees.max() <= _MOST_CONDITION * n * weights.min():
            return InverseDegrees(degrees)
    return InverseLaplacian(n, weights)
