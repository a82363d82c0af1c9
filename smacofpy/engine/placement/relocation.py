"""Freeing single objects that are stuck on the wrong side of their few partners."""

import numpy as np

from ...arrays import Floats, Integers
from ..stress import sparse
from .trilateration import trilaterate

# An object is suspect at this many times the mean stress of an object, so few can be.
_SUSPECT = 4.0
_LOCAL_STEPS = 5
_WORTH_MOVING = 0.8


def relocated(points: Floats, ends: Integers, dhat: Floats, weights: Floats | None) -> Floats:
    """The points, with each suspect where trilateration puts it, if it fits clearly better there.

    Each is judged with the others held, so the caller must check that the whole loss fell.
    """
    from scipy.sparse import csr_array

    w = np.broadcast_to(1.0, dhat.shape) if weights is None else weights
    squares = w * (sparse.distances(points, ends) - dhat) ** 2
    losses = np.add(*(np.bincount(side, squares, len(points)) for side in ends))
    suspect = losses > _SUSPECT * losses.mean()
    if not suspect.any():
        return points
    sides, pairs = np.nonzero(suspect[ends])
    movers, owner = np.unique(ends[sides, pairs], return_inverse=True)
    partners = points[ends[1 - sides, pairs]] - points[movers][owner]
    dhat, w = dhat[pairs], w[pairs]
    mass = np.bincount(owner, w)

    def mean(rows: Floats) -> Floats:
        return np.stack([np.bincount(owner, w * column) / mass for column in rows.T], axis=1)

    cells, shape = (owner, ends[1 - sides, pairs]), (len(movers), len(points))
    tables = [csr_array((values, cells), shape) for values in (w, w * dhat**2)]
    moves = trilaterate(points, tables[0], tables[1], points[movers]) - points[movers]
    for _ in range(_LOCAL_STEPS):
        gaps = moves[owner] - partners
        lengths = np.linalg.norm(gaps, axis=1)
        moves = mean(partners + gaps * (dhat / np.where(lengths > 0, lengths, np.inf))[:, None])
    lengths = np.linalg.norm(moves[owner] - partners, axis=1)
    better = np.bincount(owner, w * (lengths - dhat) ** 2) < _WORTH_MOVING * losses[movers]
    moved = points.copy()
    moved[movers[better]] += moves[better]
    return moved
