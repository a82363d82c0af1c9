"""Ways to push a map out of its local minimum. Each takes centred points, and leaves them alone."""

import numpy as np
from numpy.random import Generator

from ...arrays import Floats
from ..orientation import unit_rows


def move_few(points: Floats, rng: Generator) -> Floats:
    """A few points jump to anywhere in the map, which frees those that others hold back."""
    n, moved = len(points), points.copy()
    chosen = rng.choice(n, rng.integers(1, max(3, n // 5) + 1), replace=False)
    moved[chosen] = _noise(points, len(chosen), rng)
    return moved


def shake(points: Floats, rng: Generator) -> Floats:
    return points + rng.uniform(0.3, 1.0) * _noise(points, len(points), rng)


def mirror_part(points: Floats, rng: Generator) -> Floats:
    """A point's neighbourhood is mirrored about its own centre, which undoes a twist or a fold."""
    n, ndim = points.shape
    gaps = np.sum((points - points[rng.integers(n)]) ** 2, axis=1)
    part = np.argsort(gaps, kind="stable")[: rng.integers(2, n // 2 + 2)]
    normal, moved = unit_rows(rng.normal(size=(1, ndim))), points.copy()
    moved[part] -= 2 * (points[part] - points[part].mean(axis=0)) @ normal.T @ normal
    return moved


def add_dimension(points: Floats, rng: Generator) -> Floats:
    """With one more dimension, points can pass each other. `drop_dimension` comes after the fit."""
    return np.c_[points, 0.3 * _noise(points, len(points), rng)[:, 0]]


def drop_dimension(points: Floats, rng: Generator) -> Floats:
    """The thinnest direction goes. The noise lets it differ from one time to the next."""
    sample = points * rng.exponential(size=(len(points), 1)) ** 0.5
    sample += rng.random() * _noise(points, len(points), rng)
    return points @ np.linalg.eigh(sample.T @ sample)[1][:, 1:]


def _noise(points: Floats, count: int, rng: Generator) -> Floats:
    """Normal points that spread as widely as the map."""
    return rng.normal(size=(count, points.shape[1])) * np.sqrt(
        np.vdot(points, points) / points.size
    )
