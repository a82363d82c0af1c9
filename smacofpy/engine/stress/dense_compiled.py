"""Numba kernels over condensed vectors. `dense_numpy` holds their NumPy twins.

Coordinates are stored by dimension, so that the inner loops read contiguous memory and vectorise.
A task is a row (subject, first row, end row), and owns one accumulator. An argument that is None
is compiled away, which gives each case a loop of its own from one source.
"""

import math

from numba.cpython.unsafe.tuple import tuple_setitem

from ...arrays import Floats, Integers
from ...runtime.jit import Kernel, inlined
from .dense_numpy import COINCIDENT, Curve, Numbers


@inlined
def piece_share(delta: float, lines: Numbers, piece: int) -> float:
    """How far delta has passed through a piece, from 0 to 1. It lies within all the pieces."""
    u = lines[2 * piece] + lines[2 * piece + 1] * delta
    u = u if (piece == 0) | (u > 0.0) else 0.0
    return u if (2 * piece + 2 == len(lines)) | (u < 1.0) else 1.0


@inlined
def on_curve(delta: float, curve: Curve) -> float:
    """The curve at delta. Numba knows the lengths of the tuples, so it unrolls the loops."""
    height, lines, factors = curve
    degree = 2 * len(factors) // len(lines)
    for piece in range(len(lines) // 2):
        u, rise = piece_share(delta, lines, piece), factors[(piece + 1) * degree - 1]
        for lower in range(1, degree):
            rise = rise * u + factors[(piece + 1) * degree - 1 - lower]
        height += rise * u
    return height


@Kernel
def stress_up_to_3d(
    tasks: Integers,
    gradients: Floats,
    sums: Floats,
    points: Floats,
    dhat: Floats,
    scales: Floats,
    weights: Floats | None,
    offsets: Floats | None,
    curve: Curve | None,
    has_y: bool | None,
    has_z: bool | None,
) -> None:
    """With d^2 = |x_i - x_j|^2 + offset and pull = w (1 - scale dhat / d), in one pass:

    sums = (sum w (scale dhat - d)^2, sum pull), gradient_i = sum_j pull (x_i - x_j).
    """
    ndim, n = points.shape[1:]
    dim_y, dim_z = min(1, ndim - 1), ndim - 1
    for task in range(len(tasks)):
        k = tasks[task, 0]
        scale = scales[k]
        loss = pulls = 0.0
        for i in range(tasks[task, 1], tasks[task, 2]):
            start = i * (2 * n - i - 1) // 2
            target = dhat[k % len(dhat), start:]
            if weights is not None:
                weight = weights[k, start:]
            if offsets is not None:
                offset = offsets[start:]
            x, y, z = points[k, 0, i:], points[k, dim_y, i:], points[k, dim_z, i:]
            gx, gy = gradients[task, 0, i:], gradients[task, dim_y, i:]
            gz = gradients[task, dim_z, i:]
            xi, yi, zi = x[0], y[0], z[0]
            ax = ay = az = 0.0
            for j in range(n - i - 1):
                dx = xi - x[j + 1]
                squared = dx * dx
                if has_y is not None:
                    dy = yi - y[j + 1]
                    squared += dy * dy
                if has_z is not None:
                    dz = zi - z[j + 1]
                    squared += dz * dz
                if offsets is not None:
                    squared += offset[j]
                d = math.sqrt(squared)
                if curve is None:
                    residual = d - scale * target[j]
                else:
                    residual = d - on_curve(target[j], curve)
                pull = residual / d if d >= COINCIDENT else 1.0
                if weights is not None:
                    pull *= weight[j]
                    loss += weight[j] * residual * residual
                else:
                    loss += residual * residual
                if offsets is not None:
                    pulls += pull
                ax += pull * dx
                gx[j + 1] -= pull * dx
                if has_y is not None:
                    ay += pull * dy
                    gy[j + 1] -= pull * dy
                if has_z is not None:
                    az += pull * dz
                    gz[j + 1] -= pull * dz
            gx[0] += ax
            gy[0] += ay
            gz[0] += az
        sums[task, 0] = loss
        sums[task, 1] = pulls


@Kernel
def stress_any_ndim(
    tasks: Integers,
    gradients: Floats,
    sums: Floats,
    points: Floats,
    dhat: Floats,
    scales: Floats,
    weights: Floats | None,
    offsets: Floats | None,
    curve: Curve | None,
    row: Floats,
) -> None:
    """As `stress_up_to_3d`, sweeping each row once a dimension through the buffer ``row``."""
    ndim, n = points.shape[1:]
    for task in range(len(tasks)):
        k = tasks[task, 0]
        scale = scales[k]
        loss = pulls = 0.0
        for i in range(tasks[task, 1], tasks[task, 2]):
            start, length = i * (2 * n - i - 1) // 2, n - i - 1
            target = dhat[k % len(dhat), start:]
            if weights is not None:
                weight = weights[k, start:]
            if offsets is not None:
                offset = offsets[start:]
            for j in range(length):
                row[j] = 0.0 if offsets is None else offset[j]
            for s in range(ndim):
                xi, x = points[k, s, i], points[k, s, i + 1 :]
                for j in range(length):
                    row[j] += (xi - x[j]) * (xi - x[j])
            for j in range(length):
                d = math.sqrt(row[j])
                if curve is None:
                    residual = d - scale * target[j]
                else:
                    residual = d - on_curve(target[j], curve)
                w = 1.0 if weights is None else weight[j]
                row[j] = w * (residual / d if d >= COINCIDENT else 1.0)
                loss += w * residual * residual
                pulls += row[j]
            for s in range(ndim):
                xi, x = points[k, s, i], points[k, s, i + 1 :]
                gradient = gradients[task, s, i + 1 :]
                total = 0.0
                for j in range(length):
                    term = row[j] * (xi - x[j])
                    total += term
                    gradient[j] -= term
                gradients[task, s, i] += total
        sums[task, 0] = loss
        sums[task, 1] = pulls


@Kernel
def curve_moments(
    tasks: Integers,
    moments: Floats,
    points: Floats,
    delta: Floats,
    weights: Floats | None,
    lines: Numbers,
    zeros: Numbers,
    further: Floats,
) -> None:
    """sum w d, and then sum w d u^r for each piece's share u of delta and each power r.

    ``further`` starts as zeros, and takes a row's squared distances beyond two dimensions.
    """
    ndim, n = points.shape
    degree = 2 * len(zeros) // len(lines)
    for task in range(len(tasks)):
        total, sums = 0.0, zeros
        for i in range(tasks[task, 1], tasks[task, 2]):
            start, length = i * (2 * n - i - 1) // 2, n - i - 1
            target = delta[start:]
            if weights is not None:
                weight = weights[start:]
            for s in range(2, ndim):
                z = points[s, i:]
                for j in range(length):
                    further[j] = (z[0] - z[j + 1]) ** 2 + (further[j] if s > 2 else 0.0)
            x, y = points[0, i:], points[1, i:]
            for j in range(length):
                dx, dy = x[0] - x[j + 1], y[0] - y[j + 1]
                d = math.sqrt(dx * dx + dy * dy + further[j])
                if weights is not None:
                    d *= weight[j]
                total += d
                for piece in range(len(lines) // 2):
                    u, term = piece_share(target[j], lines, piece), d
                    for power in range(degree):
                        term *= u
                        place = piece * degree + power
                        sums = tuple_setitem(sums, place, sums[place] + term)  # type: ignore[call-arg]
        moments[task, 0] = total
        for place in range(len(sums)):
            moments[task, 1 + place] = sums[place]


@Kernel
def symmetric_product(
    tasks: Integers, products: Floats, vectors: Floats, matrices: Floats, squared: bool
) -> None:
    """product_i = sum_{j != i} a_ij v_j, with a_ij squared first if asked."""
    ndim, n = vectors.shape[1:]
    for task in range(len(tasks)):
        k = tasks[task, 0]
        for i in range(tasks[task, 1], tasks[task, 2]):
            row = matrices[k, i * (2 * n - i - 1) // 2 :]
            for s in range(ndim):
                vi, v = vectors[k, s, i], vectors[k, s, i + 1 :]
                product = products[task, s, i + 1 :]
                total = 0.0
                for j in range(n - i - 1):
                    a = row[j] * row[j] if squared else row[j]
                    total += a * v[j]
                    product[j] += a * vi
                products[task, s, i] += total


@Kernel
def anchor_stress(
    points: Floats,
    rows: Integers,
    gradients: Floats,
    losses: Floats,
    anchors: Floats,
    dhat: Floats,
    buffer: Floats,
) -> None:
    """For each point y alone: sum_j (dhat_j - |y - a_j|)^2, and half its gradient."""
    ndim, n = anchors.shape
    for point in range(len(points)):
        target = dhat[rows[point]]
        for j in range(n):
            buffer[j] = 0.0
        for s in range(ndim):
            y, a = points[point, s], anchors[s]
            for j in range(n):
                buffer[j] += (y - a[j]) * (y - a[j])
        loss = 0.0
        for j in range(n):
            d = math.sqrt(buffer[j])
            residual = d - target[j]
            loss += residual * residual
            buffer[j] = residual / d if d >= COINCIDENT else 1.0
        losses[point] = loss
        for s in range(ndim):
            y, a = points[point, s], anchors[s]
            total = 0.0
            for j in range(n):
                total += buffer[j] * (y - a[j])
            gradients[point, s] = total


@Kernel
def pair_distances(tasks: Integers, distances: Floats, points: Floats) -> None:
    """distances_k = |x_i - x_j| for i < j."""
    ndim, n = points.shape[1:]
    for task in range(len(tasks)):
        k = tasks[task, 0]
        for i in range(tasks[task, 1], tasks[task, 2]):
            row = distances[k, i * (2 * n - i - 1) // 2 :]
            for j in range(n - i - 1):
                row[j] = 0.0
            for s in range(ndim):
                xi, x = points[k, s, i], points[k, s, i + 1 :]
                for j in range(n - i - 1):
                    row[j] += (xi - x[j]) * (xi - x[j])
            for j in range(n - i - 1):
                row[j] = math.sqrt(row[j])
