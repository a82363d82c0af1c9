"""Seeded inputs."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist, squareform

N = 8
LABELS = list("ABCDEFGH")


def pairs(seed, missing=0):
    """Noisy distances, rounded so that some are tied."""
    rng = np.random.default_rng(seed)
    values = np.round(pdist(rng.normal(size=(N, 3))) * rng.lognormal(0, 0.2, 28), 1) + 0.1
    values[rng.choice(28, missing, replace=False)] = np.nan
    return values


def weights(seed):
    return np.random.default_rng([seed, 1]).uniform(0.5, 4, 28)


def frame(values):
    return pd.DataFrame(squareform(values, checks=False), LABELS, LABELS)


def ratings(seed, rows=25, missing=0):
    """Whole numbers with zeros and ties, one column an object."""
    rng = np.random.default_rng(seed)
    values = np.abs(
        np.round(rng.normal(size=(rows, 2)) @ rng.normal(size=(2, N)) + rng.normal(size=(rows, N)))
    )
    values.flat[rng.choice(values.size, missing, replace=False)] = np.nan
    return values


def asymmetric(seed):
    return frame(pairs(seed)) * np.random.default_rng([seed, 2]).uniform(0.8, 1.2, (N, N))
