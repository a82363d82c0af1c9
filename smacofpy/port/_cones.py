"""Extreme rays of a polyhedral cone, by the double description method in exact arithmetic.

Doubles are rational numbers, and Python's integers have no limit, so no step needs a tolerance.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats

Vector = list[int]


def generators(equalities: Floats, inequalities: Floats) -> tuple[list[Vector], list[Vector]]:
    """Extreme rays and a basis of the lines of {y : equalities y = 0, inequalities y >= 0}."""
    size = inequalities.shape[1]
    lines = [[int(i == j) for j in range(size)] for i in range(size)]
    for a in map(_integers, equalities):
        _pin_line(a, lines)
    dimension = len(lines)
    rays: list[Vector] = []
    # tight[r, k]: ray r meets inequality k with equality.
    tight = np.zeros((0, 0), dtype=bool)
    for k, a in enumerate(map(_integers, inequalities)):
        line = _pin_line(a, lines)
        if line is None:
            rays, tight = _cut(a, rays, tight, dimension - len(lines))
        else:
            rays = [*(_onto_plane(a, ray, line) for ray in rays), line]
            tight = np.pad(tight, (0, 1), constant_values=True)
            tight[-1, k] = False
    return rays, lines


def _pin_line(a: Vector, lines: list[Vector]) -> Vector | None:
    """Remove a line that crosses a y = 0, and slide the others along it into that plane."""
    for position, line in enumerate(lines):
        if value := _dot(a, line):
            del lines[position]
            forward = line if value > 0 else [-entry for entry in line]
            lines[:] = [_onto_plane(a, other, forward) for other in lines]
            return forward
    return None


def _cut(
    a: Vector, rays: list[Vector], tight: NDArray[np.bool_], dimension: int
) -> tuple[list[Vector], NDArray[np.bool_]]:
    """Keep the rays with a y >= 0, and add one where the plane crosses each edge."""
    values = [_dot(a, ray) for ray in rays]
    side = np.array([(value > 0) - (value < 0) for value in values], dtype=int)
    kept = np.flatnonzero(side >= 0)
    edges = np.array(list(_crossing_edges(tight, side, dimension)), dtype=int).reshape(-1, 2)
    new = [_combine(values[j], rays[i], -values[i], rays[j]) for i, j in edges.tolist()]
    on_plane = np.concatenate([side[kept] == 0, np.ones(len(new), dtype=bool)])
    tight = np.vstack([tight[kept], tight[edges[:, 0]] & tight[edges[:, 1]]])
    return [rays[r] for r in kept] + new, np.column_stack([tight, on_plane])


def _crossing_edges(
    tight: NDArray[np.bool_], side: NDArray[np.int_], dimension: int
) -> Iterator[tuple[int, int]]:
    """Pairs (outside, inside) whose common face holds no third ray."""
    incidence = tight.astype(np.float32)
    for i in np.flatnonzero(side < 0).tolist():
        shared = incidence @ incidence[i]
        near = np.flatnonzero(shared >= dimension - 2)
        inside = near[side[near] > 0]
        on_face = (incidence[inside] * incidence[i]) @ incidence[near].T == shared[inside, None]
        yield from ((i, j) for j in inside[on_face.sum(axis=1) == 2])


def _onto_plane(a: Vector, y: Vector, line: Vector) -> Vector:
    return _combine(_dot(a, line), y, -_dot(a, y), line)


def _combine(alpha: int, x: Vector, beta: int, y: Vector) -> Vector:
    z = [alpha * xi + beta * yi for xi, yi in zip(x, y, strict=True)]
    divisor = math.gcd(*z)
    return [zi // divisor for zi in z]


def _dot(x: Vector, y: Vector) -> int:
    return sum(xi * yi for xi, yi in zip(x, y, strict=True))


def _integers(row: Floats) -> Vector:
    fractions = [Fraction(entry) for entry in row.tolist()]
    scale = math.lcm(*(fraction.denominator for fraction in fractions))
    return [int(fraction * scale) for fraction in fractions]
