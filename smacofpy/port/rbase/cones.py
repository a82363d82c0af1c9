"""What the listings take from ``rcdd``, by the double description method in exact arithmetic.

Doubles are rational numbers, and Python's integers have no limit, so no step needs a tolerance.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...arrays import Floats

Vector = list[int]
Rationals = NDArray[Any]  # of Fraction


def d2q(x: ArrayLike) -> Rationals:
    """Doubles as the fractions that they are."""
    return np.vectorize(Fraction, otypes=[object])(x)


def q2d(x: Rationals) -> Floats:
    """The doubles nearest to fractions."""
    return x.astype(float)


def makeH(
    a1: Rationals, b1: Rationals, a2: Rationals | None = None, b2: Rationals | None = None
) -> Rationals:
    """The polyhedron a1 x <= b1, a2 x = b2 in cddlib's layout, for at most one equality."""
    hrep = np.column_stack([np.zeros(len(a1), dtype=object), b1, -a1])
    return hrep if a2 is None or b2 is None else np.vstack([np.hstack([1, b2, -a2]), hrep])


def scdd(hrep: Rationals) -> Rationals:
    """The ``output`` of ``scdd``: the generators of a polyhedron, in cddlib's layout, sorted."""
    equal = hrep[:, 0] == 1
    # The polyhedron is the slice y[0] = 1 of a cone in one more dimension.
    positive = np.eye(1, hrep.shape[1] - 1, dtype=object)
    rays, lines = _generators(hrep[equal, 1:], np.vstack([positive, hrep[~equal, 1:]]))
    vertices = [[0, 1, *(Fraction(entry, y[0]) for entry in y[1:])] for y in rays if y[0]]
    directions = [
        [line, *(Fraction(entry, min(abs(size) for size in y if size)) for entry in y)]
        for line, group in enumerate((rays, lines))
        for y in group
        if not y[0]
    ]
    # cddlib lists no apex for a cone that has directions, and nothing for an empty set.
    is_cone = not hrep[:, 1].any()
    rows: list[list[Any]] = directions if is_cone and directions else vertices + directions
    rows.sort(key=lambda row: [float(entry) for entry in row])
    return np.array(rows if vertices else [], dtype=object).reshape(-1, hrep.shape[1])


def _generators(
    equalities: Rationals, inequalities: Rationals
) -> tuple[list[Vector], list[Vector]]:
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


def _integers(fractions: Rationals) -> Vector:
    scale = math.lcm(*(fraction.denominator for fraction in fractions))
    return [int(fraction * scale) for fraction in fractions]
