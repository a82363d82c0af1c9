"""Placing new points under any metric and penalty."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...arrays import Floats, Integers
from ..losses import Stage
from .anchors import block_rows, descend, first_guesses


def place_under(route: Sequence[Stage], anchors: Floats, dhat: Floats, weights: Floats) -> Floats:
    """For each row, the y that minimises sum_j w_j rho(D(y - anchor_j) - dhat_j), in units near 1.

    Every start goes through the route's losses, of which the last is the model's.
    """
    ndim, power = anchors.shape[1], route[-1].metric.power
    placed, size = np.empty((len(dhat), ndim)), block_rows(8 * anchors.size)
    for first in range(0, len(dhat), size):
        targets, shares = dhat[first : first + size], weights[first : first + size]
        shares = shares / shares.sum(axis=1, keepdims=True)
        guesses = first_guesses(anchors, np.maximum(targets, 0) ** (1 / power), shares)
        points, count = np.concatenate(guesses), len(targets)
        step = np.broadcast_to(np.eye(ndim) / power**2, (len(points), ndim, ndim))
        for stage in route:
            objective = partial(_objective, stage, anchors, targets, shares)
            points, losses = descend(objective, points, step)
        # The margin keeps rounding from choosing between mirror images.
        losses = losses.reshape(-1, count)
        best = np.argmax(losses <= losses.min(axis=0) * (1 + 1e-9) + 1e-18, axis=0)
        placed[first : first + size] = points[best * count + np.arange(count)]
    return placed


def _objective(
    stage: Stage, anchors: Floats, dhat: Floats, weights: Floats, points: Floats, rows: Integers
) -> tuple[Floats, Floats]:
    rows = rows % len(dhat)  # The starts of all new points are stacked.
    fitted, slopes, _ = stage.metric.measure(points.T[:, :, None] - anchors.T[:, None, :])
    losses, pulls = stage.penalty.measure(fitted - dhat[rows])
    own = weights[rows]
    return np.einsum("bj,bj->b", own, losses), np.einsum("bj,sbj->bs", own * pulls, slopes)
