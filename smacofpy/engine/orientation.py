"""Turning and flipping a map, which changes none of its distances."""

import numpy as np

from ..arrays import Floats


def column_signs(points: Floats) -> Floats:
    """Signs that make each column's largest coordinate positive; among equals, the first."""
    size = np.abs(points)
    largest = np.argmax(size >= size.max(axis=0) * (1 - 1e-8), axis=0)
    return np.where(points[largest, np.arange(points.shape[1])] < 0, -1.0, 1.0)


def unit_rows(points: Floats) -> Floats:
    """Each point's direction from the origin. A row of zeros gets the first axis."""
    points = np.where(points.any(axis=1, keepdims=True), points, np.eye(1, points.shape[1]))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def principal_axes(points: Floats) -> Floats:
    """The rotation that takes centred points to their principal axes."""
    return np.linalg.svd(points, full_matrices=False)[2].T
