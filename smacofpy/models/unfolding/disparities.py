"""Transformations that cannot go flat.

Unfolding fits perfectly, and says nothing, once all disparities are equal. So the distances are
held to two transformations of the chosen type. One is free. The other is steep: a *base* that
rises with the data, plus any transformation that is not negative. The base has a standard
deviation of 1, which sets the unit and leaves the data's own out.
"""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...engine.disparities.rowwise import above_least, regression, row_means
from .options import Options

# An order of k levels is taken to leave a mean squared error of this over k^2.
_COARSENESS = 1.5


class RisingDisparities:
    """From distances to the mean of the two nearest transformations, and each row's surplus.

    The mean misfit to the two is the misfit to their mean plus that surplus.
    """

    def __init__(self, options: Options, delta: Floats, weights: Floats) -> None:
        self._shape, self._type, self._weights = delta.shape, options.type, weights
        groups = len(delta) if options.by_row else 1
        weights = weights.reshape(groups, -1)
        delta = np.where(weights > 0, delta.reshape(groups, -1), np.nan)
        self._regress = regression(options, delta, weights) if options.transformed else None
        self.coarseness = np.zeros(groups)
        """For each transformation, the mean squared misfit that its data are too coarse to show."""
        if options.type == "ratio":
            base = np.nan_to_num(delta)
        elif options.type == "interval":
            base = above_least(delta, weights)
        else:
            ranks = pd.DataFrame(delta.T).rank
            base = above_least(np.array(ranks().T, order="C"), weights)
            if options.type == "ordinal":
                self.coarseness = _COARSENESS / ranks(method="dense").max().to_numpy() ** 2
            elif self._regress:
                base = above_least(self._regress(base), weights)
        sizes = row_sizes(base, weights, options.type)
        self._base = base / np.where(sizes > 0, sizes, 1.0)
        self.base = self._base.reshape(self._shape)

    def __call__(self, distances: Floats) -> tuple[Floats, Floats | float]:
        if self._regress is None:
            return self.base, 0.0
        distances = distances.reshape(self._base.shape)
        dhat, gaps = self._regress(distances), self._regress(distances - self._base)
        np.maximum(gaps, 0.0, out=gaps)
        gaps += self._base
        gaps -= dhat
        gaps /= 2
        dhat += gaps
        gaps = gaps.reshape(self._shape)
        return dhat.reshape(self._shape), np.einsum("ij,ij,ij->i", self._weights, gaps, gaps)

    @property
    def guess(self) -> Floats:
        """Disparities to start from: a first choice is seldom right at the ideal point."""
        return self.base if self._type == "ratio" else self.base + 0.5


def row_sizes(table: Floats, weights: Floats, type: str) -> Floats:
    """Each row's root mean square: about 0 for a ratio scale, and else about its mean."""
    if type != "ratio":
        table = table - row_means(table, weights)
    return np.sqrt(row_means(table**2, weights))
