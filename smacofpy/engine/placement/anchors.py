"""Placing new points against fixed anchors, each point on its own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Integers
from ...runtime.compiling import Kernels, worth_compiling
from ..orientation import unit_rows
from ..stress import dense, dense_numpy
from .trilateration import trilaterate

_Objective = Callable[[Floats, Integers], tuple[Floats, Floats]]
Regression = Callable[[Floats], tuple[Floats, Floats | float]]
"""From every new point's distances to its disparities, and to a loss of their own."""

_MOST_STEPS = 200
_TOLERANCE = 1e-10
_FEW_ANCHORS = 300
_PROBES = 2048
_PAIRS_A_BLOCK = 2**20
_PLACING = Kernels("placing many points", 0.4, 25e-9)


@dataclass(frozen=True)
class Anchors:
    """A new point y is at distance sqrt(|(y - points_j) transforms_j|^2 + offset) from anchor j.

    ``transforms`` is (anchors, p, p), or (new points, anchors, p, p); ``offsets`` likewise is
    a number or (new points, anchors). With a ``radius``, y lies that far from the origin. The
    ``penalty`` adds that many times sum w d^2 to its loss.
    """

    points: Floats
    transforms: Floats | None = None
    offsets: Floats | float = 0.0
    radius: float | None = None
    penalty: float = 0.0


def block_rows(anchors: int) -> int:
    """How many new points to handle at once, so that their dissimilarities stay in cache."""
    return max(1, _PAIRS_A_BLOCK // anchors)


def place_points(
    anchors: Anchors,
    dhat: Floats,
    weights: Floats | None = None,
    guesses: Sequence[Floats] = (),
    regression: Regression | None = None,
) -> Floats:
    """For each row of ``dhat``, the y that minimises sum_j w_j (dhat_j - d_j(y))^2.

    Each of ``guesses`` holds one more start for every row. With a ``regression``, the disparities
    follow the distances, and ``dhat`` only suggests the starts.
    """
    centre = anchors.points.mean(axis=0) * (anchors.radius is None)
    unit = 1.0 if regression else np.abs(anchors.points - centre).max() or 1.0
    points, ndim = (anchors.points - centre) / unit, len(centre)
    weights = np.broadcast_to(1.0, dhat.shape) if weights is None else weights
    offsets = np.broadcast_to(anchors.offsets / unit**2, dhat.shape)
    plain = anchors.transforms is None and not (regression or anchors.penalty)
    plain = plain and not np.any(anchors.offsets) and bool((weights == 1).all())
    transforms = np.eye(ndim) if anchors.transforms is None else anchors.transforms
    metrics = np.broadcast_to(transforms @ transforms.swapaxes(-1, -2), (*dhat.shape, ndim, ndim))
    probes = _probes(ndim) * anchors.radius / unit if anchors.radius else np.empty(0)
    placed = np.empty((len(dhat), ndim))
    size = len(dhat) if regression else block_rows(max(len(points), len(probes)))
    for first in range(0, len(dhat), size):
        block = slice(first, first + size)
        targets, shares = dhat[block] / unit, weights[block]
        if plain:
            compiled = worth_compiling(_PLACING, dhat.size)
            objective, shares = _euclidean(points, targets, compiled), shares[:1]
            step = np.broadcast_to(np.eye(ndim) / len(points), (len(targets), ndim, ndim))
        else:
            own = shares, metrics[block], offsets[block], anchors.penalty, regression
            objective = _general(points, targets, *own)
            curvatures = np.einsum("bj,bjst->bst", shares, metrics[block])
            step = np.linalg.pinv((1 + anchors.penalty) * curvatures)
        given = [(guess[block] - centre) / unit for guess in guesses]
        starts = [*given, *first_guesses(points, targets, shares)]
        if anchors.radius is not None:
            gaps = np.linalg.norm(probes - points[:, None], axis=2)
            starts.append(probes[np.argmin(shares @ gaps**2 - 2 * shares * targets @ gaps, axis=1)])
            objective = _on_sphere(objective, anchors.radius / unit)
            starts = [anchors.radius / unit * unit_rows(start) for start in starts]
        (best, least), *tries = (descend(objective, start, step) for start in starts)
        for found, loss in tries:
            # The margin keeps rounding from choosing between mirror images.
            better = loss < least * (1 - 1e-9) - 1e-18
            best[better], least[better] = found[better], loss[better]
        placed[block] = best
    return placed * unit + centre if anchors.radius is None else anchors.radius * unit_rows(placed)


def _euclidean(anchors: Floats, dhat: Floats, compiled: bool) -> _Objective:
    if compiled:
        return lambda points, rows: dense.anchor_stress(points, rows, anchors, dhat)
    return lambda points, rows: dense_numpy.anchor_stress(points, anchors, dhat[rows])


def _general(
    anchors: Floats,
    dhat: Floats,
    weights: Floats,
    metrics: Floats,
    offsets: Floats,
    penalty: float,
    regression: Regression | None,
) -> _Objective:
    latest = np.zeros_like(dhat)

    def objective(points: Floats, rows: Integers) -> tuple[Floats, Floats]:
        differences = points[:, None, :] - anchors
        stretched = np.einsum("bjst,bjt->bjs", metrics[rows], differences)
        squared = np.einsum("bjs,bjs->bj", stretched, differences) + offsets[rows]
        latest[rows] = distances = np.sqrt(np.maximum(squared, 0.0))
        targets, surplus = regression(latest) if regression else (dhat, 0.0)
        residuals = distances - targets[rows]
        pulls = weights[rows] * (dense_numpy.pull(residuals, distances) + penalty)
        losses = np.sum(weights[rows] * (residuals**2 + penalty * squared), axis=1)
        losses += np.broadcast_to(surplus, len(dhat))[rows]
        return losses, np.einsum("bj,bjs->bs", pulls, stretched)

    return objective


def _on_sphere(free: _Objective, radius: float) -> _Objective:
    """The loss of each point's projection on the sphere, so that the search needs no constraint."""

    def objective(points: Floats, rows: Integers) -> tuple[Floats, Floats]:
        rays = unit_rows(points)
        losses, gradients = free(radius * rays, rows)
        gradients -= rays * np.sum(rays * gradients, axis=1, keepdims=True)
        return losses, gradients * radius / (np.linalg.norm(points, axis=1, keepdims=True) + 1e-300)

    return objective


def _probes(ndim: int) -> Floats:
    """Directions to try first, since a circle has a local minimum between any two anchors."""
    if ndim > 2:
        return unit_rows(np.random.default_rng(0).normal(size=(_PROBES, ndim)))
    angles = np.linspace(0, 2 * np.pi, _PROBES, endpoint=False)
    return np.c_[np.cos(angles), np.sin(angles)][:, :ndim]


def first_guesses(anchors: Floats, dhat: Floats, weights: Floats) -> list[Floats]:
    """Trilateration, exact for exact data; the nearest anchor; and with few anchors, every side."""
    nearest = (dhat if weights.all() else np.where(weights > 0, dhat, np.inf)).argmin(axis=1)
    starts = [trilaterate(anchors, weights, weights * dhat**2), anchors[nearest]]
    if len(anchors) <= _FEW_ANCHORS:
        centre = anchors.mean(axis=0)
        sides = np.abs(anchors - centre).max() * np.eye(len(centre))
        starts += [np.tile(centre + side, (len(dhat), 1)) for side in (*sides, *-sides)]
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
