"""Twelve people who rank five fruits, some of them alike."""

import numpy as np
import pandas as pd
from numpy.testing import assert_array_equal

FRUITS = ["apple", "cherry", "fig", "lime", "pear"]
_rng = np.random.default_rng(2)
_distances = np.linalg.norm(_rng.normal(size=(12, 1, 2)) - _rng.normal(size=(5, 2)), axis=2)
RANKS = pd.DataFrame(_distances, [f"r{k + 1}" for k in range(12)], FRUITS).rank(axis=1).astype(int)
RANKS = RANKS.rename_axis("person")
COUNTED = RANKS.value_counts(sort=False).rename("n").reset_index()
ORDERINGS = pd.DataFrame(
    np.take(FRUITS, np.argsort(RANKS.to_numpy())), RANKS.index, [f"choice{k}" for k in range(1, 6)]
)


def assert_ranks(table, ranks=RANKS, labelled=True):
    assert list(table.frame.columns) == list(ranks.columns)
    assert_array_equal(table.frame, ranks)
    assert not labelled or table.labels == list(ranks.index)
