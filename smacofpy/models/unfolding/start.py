"""The classical start: Schönemann's (1970) solution, which is exact for exact distances."""

import numpy as np

from ...arrays import Floats
from ...engine import starts
from ...engine.guttman.bipartite import Bipartite, inner_products
from ...engine.orientation import column_signs, principal_axes
from ...engine.placement.trilateration import trilaterate

_IMPUTATIONS, _PROBES, _PLACING_STEPS = 30, 100, 10
# No axis of the start is shorter than this share of the longest.
_THINNEST = 0.2
_SIZES_TRIED = np.geomspace(0.3, 1.2, 6)


def classical(table: Bipartite, guess: Floats, ndim: int) -> Floats:
    """Scale one side, and place the other against it. The better way round is kept."""
    complete = _imputed(guess, table.weights, ndim)
    sides = _row_points(complete, ndim), _row_points(complete.T, ndim)
    points = _best_of(table, complete, list(enumerate(sides)))
    points -= points.mean(axis=0)
    points = points @ principal_axes(points)
    return points * column_signs(points)


def concentric(table: Bipartite, guess: Floats, ndim: int) -> Floats:
    """Rows and columns share a centre, and each side is equally wide in every dimension."""
    products = inner_products(_imputed(guess, table.weights, ndim))
    left, _, right = np.linalg.svd(products, full_matrices=False)
    axes = np.vstack([left[:, :ndim], right[:ndim].T])
    points = np.pad(axes, [(0, 0), (0, ndim - axes.shape[1])])
    return points * column_signs(points)


def around_fixed(table: Bipartite, guess: Floats) -> Floats:
    """Place the free side against the fixed one, at the best of a few sizes."""
    assert table.fixed is not None
    assert table.shape is not None
    typical = np.sqrt(np.average(guess**2, weights=table.weights))
    known = [(table.fixed, size * typical * table.shape) for size in _SIZES_TRIED]
    return _best_of(table, _imputed(guess, table.weights, table.shape.shape[1]), known)


def _best_of(table: Bipartite, complete: Floats, known: list[tuple[int, Floats]]) -> Floats:
    """Each of ``known`` is a side, 0 or 1, with its points. The other side is placed to suit."""
    tries = [
        np.vstack([_place_rows(anchors, complete, table.weights), anchors])
        if side
        else np.vstack([anchors, _place_rows(anchors, complete.T, table.weights.T)])
        for side, anchors in known
    ]
    losses = np.array([table.stress(table.distances(points), complete)[0] for points in tries])
    # Among losses that differ by rounding alone, the first wins.
    return tries[np.argmax(losses <= losses.min() + 1e-9 * complete.size)]


def _place_rows(anchors: Floats, table: Floats, weights: Floats) -> Floats:
    """Each row roughly at its best place: a few steps from trilateration, or from a better probe.

    `place_points` is more precise, but would take longer than the whole fit.
    """
    from scipy.spatial.distance import cdist

    points = trilaterate(anchors, np.ones((1, len(anchors))), table**2)
    weighted, reach = weights * table, 1.5 * np.sqrt(np.mean(table**2))
    probes = reach * starts.random_points(_PROBES, anchors.shape[1], 0, 0)
    own, probed = cdist(points, anchors), cdist(anchors, probes)
    losses = weights @ probed**2 - 2 * weighted @ probed
    worse = np.sum(own * (weights * own - 2 * weighted), axis=1) > losses.min(axis=1)
    points[worse] = probes[losses[worse].argmin(axis=1)]
    masses, centres = weights.sum(axis=1, keepdims=True), weights @ anchors
    for _ in range(_PLACING_STEPS):
        pushes = weighted / np.maximum(cdist(points, anchors), 1e-6)
        points = (centres + pushes.sum(axis=1, keepdims=True) * points - pushes @ anchors) / masses
    return points


def _imputed(table: Floats, weights: Floats, ndim: int) -> Floats:
    """Squared distances are two sets of means plus a table of rank ndim, which fills the gaps."""
    if (seen := weights > 0).all():
        return table
    table = starts.fill_missing(np.where(seen, table, np.nan))
    for _ in range(_IMPUTATIONS):
        products = inner_products(table)
        left, sizes, right = np.linalg.svd(products, full_matrices=False)
        squares = table**2 + 2 * (products - (left[:, :ndim] * sizes[:ndim]) @ right[:ndim])
        table = np.where(seen, table, np.sqrt(np.maximum(squares, 0.0)))
    return table


def _row_points(table: Floats, ndim: int) -> Floats:
    """The inner products give the rows' points up to a linear map, and their means give that.

    A row's mean squared distance is |x|^2 plus a linear function of x.
    """
    left, sizes, _ = np.linalg.svd(inner_products(table), full_matrices=False)
    rank = max(1, min(ndim, int(np.sum(sizes > 1e-10 * sizes[0]))))
    axes = left[:, :rank] * np.sqrt(len(table))
    products = (axes[:, :, None] * axes[:, None]).reshape(len(table), -1)
    # Too few rows leave the map open. It is then the nearest to an equal split between the sides.
    even = np.diag(sizes[:rank] / np.sqrt(table.size)).ravel()
    others = np.c_[axes, np.ones(len(table))]
    both = np.c_[products, np.mean(table**2, axis=1) - products @ even]
    both -= others @ np.linalg.lstsq(others, both)[0]
    metric = even + np.linalg.pinv(both[:, :-1], rcond=1e-8) @ both[:, -1] * (len(table) > rank + 1)
    squares, directions = np.linalg.eigh(metric.reshape(rank, rank))
    lengths = np.sqrt(np.abs(squares))
    points = np.zeros((len(table), ndim))
    points[:, :rank] = axes @ directions * np.maximum(lengths, _THINNEST * lengths.max())
    points = points @ principal_axes(points) if len(table) >= ndim else points
    return points * column_signs(points)
