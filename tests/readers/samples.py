"""The five points that the reader tests share, and ways to check a result."""

import numpy as np
from scipy.spatial.distance import pdist, squareform

from smacofpy.messages import Either, Message, Use

LABELS = list("ABCDE")
F = squareform(pdist([(0, 0), (3, 0), (3, 4), (0, 4), (6, 0)])).round(4)
SQUARE = """\
,A,B,C,D,E
A,0,3,5,4,6
B,3,0,4,5,3
C,5,4,0,3,5
D,4,5,3,0,7.2111
E,6,3,5,7.2111,0
"""


def without_diagonal(values):
    return np.where(np.eye(len(values)), np.nan, values)


def assert_table(frame, values=F, labels=LABELS, columns=None):
    assert list(frame.index) == list(labels)
    assert list(frame.columns) == list(columns or labels)
    assert (frame.dtypes == np.float64).all()
    np.testing.assert_array_equal(frame.to_numpy(), values)


def remedies(said):
    """The options that a message, an error or a warning offers in Python, each as keywords."""
    found = []
    for part in Message(getattr(said, "message", said)).parts:
        if isinstance(part, Either):
            found += remedies(part.python)
        elif isinstance(part, Use) and not part.function:
            found.append(part.settings)
    return found


def damaged(text, rng):
    """The text with a few characters or lines lost, doubled or replaced."""
    for _ in range(rng.integers(1, 4)):
        pieces = text.splitlines(True) if rng.random() < 0.4 else list(text)
        if pieces:
            k = rng.integers(len(pieces))
            other = rng.choice(
                ["", "", ",", "\n", "0", "9" * 12, "-", "{", "}", ":", "x", '"', "#"]
            )
            pieces[k] = pieces[k] * 2 if rng.random() < 0.2 else other
            text = "".join(pieces[: k if rng.random() < 0.1 else None])
    return text
