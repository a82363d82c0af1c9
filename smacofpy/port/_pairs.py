"""A sum over pairs of points, for the code that no paper prints."""

import numpy as np

from ..arrays import Floats


def pair_sum(c: Floats) -> Floats:
    """The sum of c_ij A_ij over i < j, where A_ij = (e_i - e_j)(e_i - e_j)'."""
    upper = np.triu(c, 1)
    both = upper + upper.T
    return np.diag(both.sum(axis=1)) - both
