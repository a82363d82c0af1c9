"""Random starts, and the scale at which every start begins."""

import numpy as np

from ...arrays import Floats


def random_points(n: int, ndim: int, seed: int, number: int) -> Floats:
    """Normal points whose squared distances average 1. Each number has a stream of its own."""
    return np.random.default_rng([seed, number]).normal(size=(n, ndim)) / np.sqrt(2 * ndim)


def standardised(points: Floats) -> Floats:
    """Centred, with squared distances that average 1."""
    centred = points - points.mean(axis=0)
    centred /= np.abs(centred).max()
    return centred / np.sqrt(2 * np.sum(centred**2) / (len(points) - 1))
