"""Placing new rows among columns that stay where they are."""

from collections.abc import Callable

import numpy as np

from ...arrays import Floats, Integers
from ...engine.placement.anchors import Anchors, descend, place_points
from ...engine.stress import dense_numpy

_FAVOURITES = 3


def place_rows(
    columns: Floats,
    disparities: Callable[[Floats], tuple[Floats, Floats | float]],
    guess: Floats,
    weights: Floats,
    kappa: float,
    radius: float | None,
) -> Floats:
    """For each row the x, at ``radius`` if given, of least misfit plus kappa sum w d^2."""
    count, ndim = len(guess), columns.shape[1]
    latest = np.zeros_like(guess)

    def allowed(points: Floats) -> tuple[Floats, Floats]:
        """The points on the circle, and the factors that took them there."""
        if radius is None:
            return points, np.ones((len(points), 1))
        points = np.where(points.any(axis=1, keepdims=True), points, np.eye(ndim)[0])
        factors = radius / np.linalg.norm(points, axis=1, keepdims=True)
        return points * factors, factors

    def objective(points: Floats, rows: Integers) -> tuple[Floats, Floats]:
        points, factors = allowed(points)
        differences = points[:, None] - columns
        latest[rows] = distances = np.linalg.norm(differences, axis=2)
        dhat, surplus = disparities(latest)
        residuals = distances - dhat[rows]
        pulls = weights[rows] * (dense_numpy.pull(residuals, distances) + kappa)
        gradients = np.einsum("ij,ijs->is", pulls, differences)
        if radius:
            gradients -= points * np.sum(points * gradients, axis=1, keepdims=True) / radius**2
        losses = np.sum(weights[rows] * (residuals**2 + kappa * distances**2), axis=1)
        losses += np.broadcast_to(surplus, count)[rows]
        return losses, factors * gradients

    favourites = np.argsort(np.where(weights > 0, guess, np.inf), axis=1, kind="stable")
    sides = np.abs(columns - columns.mean(axis=0)).max() * np.r_[np.eye(ndim), -np.eye(ndim)]
    starts = [
        place_points(Anchors(columns), guess / (1 + kappa), weights),
        columns[favourites[:, :_FAVOURITES]].mean(axis=1),
        *(np.tile(columns.mean(axis=0) + side, (count, 1)) for side in sides),
    ]
    step = np.eye(ndim) / ((1 + kappa) * weights.sum(axis=1)[:, None, None])
    tries = [descend(objective, allowed(start)[0], step) for start in starts]
    places, losses = map(np.array, zip(*tries, strict=True))
    # The margin keeps rounding from choosing between equally good places.
    best = np.argmax(losses <= losses.min(axis=0) * (1 + 1e-9) + 1e-18, axis=0)
    return allowed(places[best, np.arange(count)])[0]
