"""A 4 x 5 lattice, whose shortest paths are the city-block distances of its nodes."""

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

NODES = [f"{row}{column}" for row in "abcd" for column in range(1, 6)]
PLACES = np.indices((4, 5)).reshape(2, -1).T
STEPS = pd.DataFrame(cdist(PLACES, PLACES, "cityblock"), NODES, NODES)
# An edge between two rows has the length 2.
PATHS = pd.DataFrame(cdist(PLACES * [2, 1], PLACES * [2, 1], "cityblock"), NODES, NODES)
ENDS = np.argwhere(np.triu(STEPS == 1))
EDGES = pd.DataFrame(
    [(NODES[i], NODES[j], PATHS.iloc[i, j]) for i, j in ENDS], columns=["from", "to", "km"]
)
ADJACENCY, LENGTHS = (STEPS == 1) * 1, PATHS * (STEPS == 1)


def assert_paths(found, wanted=STEPS, labels=NODES):
    frame = found.frame.rename(index=str, columns=str)
    labels = list(map(str, labels))
    assert sorted(frame.index) == sorted(labels)
    np.testing.assert_allclose(frame.loc[labels, labels], wanted, rtol=1e-12)


def mesh(height, width):
    """The edges of a larger lattice, and the three corners of each of its cells."""
    number = np.arange(height * width).reshape(height, width)
    sides = (number[:-1], number[1:]), (number[:, :-1], number[:, 1:])
    edges = np.vstack([np.c_[one.ravel(), other.ravel()] for one, other in sides])
    return edges, [part.ravel() for part in (number[:-1, :-1], number[1:, :-1], number[:-1, 1:])]
