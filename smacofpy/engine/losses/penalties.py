"""What a residual costs: its square, or less for a large one."""

import math
from typing import NamedTuple

import numpy as np

from ...arrays import Floats


class Penalty(NamedTuple):
    """rho(r), which is r^2 near zero. The default is r^2 everywhere.

    Past the cutoff, Huber's goes on as a straight line, and Tukey's biweight is constant. Both
    are concave in r^2, so the squares reweighted by `weights` majorize them.
    """

    cutoff: float = math.inf
    tukey: bool = False

    def weights(self, residuals: Floats) -> Floats:
        """rho'(r) / 2r, from 1 for a small residual down to 0."""
        shares = np.abs(residuals) / self.cutoff
        if self.tukey:
            return (1 - np.minimum(shares, 1.0) ** 2) ** 2
        return 1 / np.maximum(shares, 1.0)

    def measure(self, residuals: Floats) -> tuple[Floats, Floats]:
        """rho(r), and half its derivative."""
        clipped = np.minimum(np.maximum(residuals, -self.cutoff), self.cutoff)
        if not self.tukey:
            return clipped * (2 * residuals - clipped), clipped
        rest = 1 - (clipped / self.cutoff) ** 2
        return clipped**2 * (1 + rest + rest**2) / 3, clipped * rest**2
