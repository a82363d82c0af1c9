"""Placing new points against fixed anchors, each point on its own."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers
from ...runtime.compiling import worth_compiling
from ..stress import dense, dense_numpy

_Objective = Callable[[Floats, Integers], tuple[Floats, Floats]]

_MOST_STEPS = 200
_TOLERANCE = 1e-10
_FEW_ANCHORS = 300
_PAIRS_A_BLOCK = 2**20


@dataclass(frozen=True)
class Anchors:
    """A new point y is at distance sqrt(|(y - points_j) transforms_j|^2 + offset) from anchor j.

    ``transforms`` is (anchors, p, p), or (new points, anchors, p, p); ``offsets`` likewise is
    a number or (new points, anchors).
    """

    points: Floats
    transforms: Floats | None = None
    offsets: Floats | float = 0.0


def block_rows(anchors: int) -> int:
    """How many new points to handle at once, so that their dissimilarities stay in cache."""
    return max(1, _PAIRS_A_BLOCK // anchors)


def place_points(
    anchors: Anchors, dhat: Floats, weights: Floats | None = None, guess: Floats | None = None
) -> Floats:
    """For each row of ``dhat``, the y that minimises sum_j w_j (dhat_j - d_j(y))^2.

    ``guess`` holds one more start for each.
    """
    centre = anchors.points.mean(axis=0)
    unit = np.abs(anchors.points - centre).max() or 1.0
    points = (anchors.points - centre) / unit
    ndim = points.shape[1]
    offsets = np.broadcast_to(anchors.offsets / unit**2, dhat.shape)
    euclidean = weights is None and anchors.transforms is None and not np.any(anchors.offsets)
    transforms = np.eye(ndim) if anchors.transforms is None else anchors.transforms
    metrics = np.broadcast_to(transforms @ transforms.swapaxes(-1, -2), (*dhat.shape, ndim, ndim))
    placed = np.empty((len(dhat), ndim))
    size = block_rows(len(points))
    for first in range(0, len(dhat), size):
        block = slice(first, first + size)
        targets = dhat[block] / unit
        if euclidean:
            shares = None
            objective = _euclidean(points, targets, worth_compiling(dhat.size))
            step = np.broadcast_to(np.eye(ndim) / len(points), (len(targets), ndim, ndim))
        else:
            shares = np.ones_like(targets) if weights is None else weights[block]
            objective = _general(points, targets, shares, metrics[block], offsets[block])
            step = np.linalg.pinv(np.einsum("bj,bjst->bst", shares, metrics[block]))
        own = [] if guess is None else [(guess[block] - centre) / unit]
        tries = [descend(objective, y, step) for y in (*_starts(points, targets, shares), *own)]
        best, least = tries[0]
        for found, loss in tries[1:]:
            # The margin keeps rounding from choosing between mirror images.
            better = loss < least * (1 - 1e-9) - 1e-18
            best[better], least[better] = found[better], loss[better]
        placed[block] = best
    return placed * unit + centre


def _euclidean(anchors: Floats, dhat: Floats, compiled: bool) -> _Objective:
    if compiled:
        return lambda points, rows: dense.anchor_stress(points, rows, anchors, dhat)
    return lambda points, rows: dense_numpy.anchor_stress(points, anchors, dhat[rows])


def _general(
    anchors: Floats, dhat: Floats, weights: Floats, metrics: Floats, offsets: Floats
) -> _Objective:
    def objective(points: Floats, rows: Integers) -> tuple[Floats, Floats]:
        differences = points[:, None, :] - anchors
        stretched = np.einsum("bjst,bjt->bjs", metrics[rows], differences)
        squared = np.einsum("bjs,bjs->bj", stretched, differences) + offsets[rows]
        distances = np.sqrt(np.maximum(squared, 0.0))
        residuals = distances - dhat[rows]
        pulls = weights[rows] * dense_numpy.pull(residuals, distances)
        losses = np.sum(weights[rows] * residuals**2, axis=1)
        return losses, np.einsum("bj,bjs->bs", pulls, stretched)

    return objective


def _starts(anchors: Floats, dhat: Floats, weights: Floats | None) -> list[Floats]:
    """Trilateration, exact for exact data; the nearest anchor; and with few anchors, every side."""
    design = np.c_[-2 * anchors, np.ones(len(anchors))]
    known = dhat**2 - np.sum(anchors**2, axis=1)
    if weights is None:
        linear = known @ np.linalg.pinv(design).T
        nearest = dhat.argmin(axis=1)
    else:
        gram = np.einsum("bj,js,jt->bst", weights, design, design)
        linear = np.einsum("bst,bt->bs", np.linalg.pinv(gram), (weights * known) @ design)
        nearest = np.where(weights > 0, dhat, np.inf).argmin(axis=1)
    starts = [linear[:, :-1], anchors[nearest]]
    if len(anchors) <= _FEW_ANCHORS:
        sides = np.eye(anchors.shape[1])
        starts += [np.tile(side, (len(dhat), 1)) for side in (*sides, *-sides)]
    return starts


def descend(objective: _Objective, start: Floats, step: Floats) -> tuple[Floats, Floats]:
    """BFGS for many small problems at once, opening with the majorization ``step``."""
    points, inverse = start.copy(), step.copy()
    rows = np.arange(len(points))
    losses, gradients = objective(points, rows)
    lengths = np.ones(len(points))
    for _ in range(_MOST_STEPS):
        moves = -lengths[rows, None] * np.einsum("bst,bt->bs", inverse[rows], gradients[rows])
        going = np.abs(moves).max(axis=1) > _TOLERANCE
        rows, moves = rows[going], moves[going]
        if not len(rows):
            break
        new_losses, new_gradients = objective(points[rows] + moves, rows)
        fell = new_losses <= losses[rows] * (1 + 1e-14)
        lengths[rows[~fell]] /= 4
        kept, moved = rows[fell], moves[fell]
        turned = new_gradients[fell] - gradients[kept]
        points[kept] += moved
        losses[kept], gradients[kept] = new_losses[fell], new_gradients[fell]
        curvature = np.einsum("bs,bs->b", moved, turned)
        convex = curvature > 0
        lengths[kept] = np.where(convex, 1.0, 2 * lengths[kept])
        kept, moved, turned = kept[convex], moved[convex], turned[convex]
        scaled = (moved / curvature[convex, None])[:, :, None]
        left = np.eye(points.shape[1]) - scaled * turned[:, None, :]
        inverse[kept] = left @ inverse[kept] @ left.swapaxes(1, 2) + scaled * moved[:, None, :]
    return points, losses
