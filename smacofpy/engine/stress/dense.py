"""Passes over all pairs: in NumPy when small, compiled and threaded when large.

Points are stacks (m, n, p), and pair values are stacks (m, N).
"""

from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Floats, Integers
from ...data.pairs import object_count, pair_count, row_starts
from ...runtime.compiling import Kernels, worth_compiling
from ...runtime.threads import run_on_threads
from . import dense_numpy

_PAIRS_A_TASK = 40_000
_MOST_TASKS = 32
_STRESS = Kernels("the stress of large tables", 0.6, 25e-9, -75e-6)
_PRODUCT = Kernels("products with large tables", 0.3, 1e-9)
_DISTANCES = Kernels("the distances of large maps", 0.3, 6e-9)


class Stress(NamedTuple):
    losses: Floats
    gradients: Floats
    """Half of each loss's gradient: (V - B(X)) X."""
    pulls: Floats
    """sum w (1 - dhat / d), where there are offsets."""


def stress(
    points: Floats,
    dhat: Floats,
    scales: Floats,
    weights: Floats | None = None,
    offsets: Floats | None = None,
    curve: dense_numpy.Curve | None = None,
    known: Floats | None = None,
) -> Stress:
    """sum w (scale dhat - d)^2 with d^2 = |x_i - x_j|^2 + offset. Subjects may share one dhat.

    A ``curve`` of dhat takes the place of scale dhat, in a compiled pass. ``known`` holds the
    distances, if the caller has them.
    """
    m, n, ndim = points.shape
    variant = min(ndim, 4), weights is None, offsets is None
    if curve is None and not worth_compiling(_STRESS, m * dhat.shape[1], variant):
        if known is not None:
            return Stress(*dense_numpy.stress_at(points, known, scales[:, None] * dhat, weights))
        return Stress(*dense_numpy.stress(points, dhat, scales, weights, offsets))
    from . import dense_compiled

    tasks = _tasks(m, n)
    gradients, sums = np.zeros((len(tasks), ndim, n)), np.empty((len(tasks), 2))
    inputs = (
        *map(kernel_input, (points.transpose(0, 2, 1), dhat, scales, weights, offsets)),
        curve,
    )

    def work(own: slice) -> None:
        arguments = tasks[own], gradients[own], sums[own], *inputs
        if ndim <= 3:
            dense_compiled.stress_up_to_3d(*arguments, ndim > 1 or None, ndim > 2 or None)
        else:
            dense_compiled.stress_any_ndim(*arguments, np.empty(n))

    run_on_threads(work, len(tasks))
    losses, pulls = _by_subject(sums, m).T
    return Stress(losses, _by_point(gradients, m), pulls)


def curve_moments(
    points: Floats, delta: Floats, weights: Floats | None, lines: dense_numpy.Numbers, degree: int
) -> Floats:
    """sum w d times each term of a `Curve` with these lines, for one map. Always compiled."""
    from . import dense_compiled

    tasks, zeros = _tasks(1, len(points)), (0.0,) * (degree * len(lines) // 2)
    moments = np.empty((len(tasks), 1 + len(zeros)))
    rows = points.T if points.shape[1] > 1 else points.T * [[1], [0]]
    inputs = (kernel_input(rows), kernel_input(delta), kernel_input(weights), lines, zeros)

    def work(own: slice) -> None:
        dense_compiled.curve_moments(tasks[own], moments[own], *inputs, np.zeros(len(points)))

    run_on_threads(work, len(tasks))
    return moments.sum(axis=0)


class Symmetric:
    """Hollow symmetric matrices, given as condensed vectors, to multiply by."""

    def __init__(self, condensed: Floats, squared: bool = False) -> None:
        self.n = object_count(condensed.shape[1])
        self.condensed, self._squared = condensed, squared

    @cached_property
    def _dense(self) -> Floats:
        return dense_numpy.squares(self.condensed**2 if self._squared else self.condensed)

    def __matmul__(self, vectors: Floats) -> Floats:
        if not worth_compiling(_PRODUCT, self.condensed.size):
            return self._dense @ vectors
        from .dense_compiled import symmetric_product

        m, ndim = len(self.condensed), vectors.shape[-1]
        tasks = _tasks(m, self.n)
        products = np.zeros((len(tasks), ndim, self.n))
        stack = np.broadcast_to(vectors, (m, self.n, ndim)).transpose(0, 2, 1)
        inputs = (kernel_input(stack), kernel_input(self.condensed), self._squared)
        run_on_threads(
            lambda own: symmetric_product(tasks[own], products[own], *inputs), len(tasks)
        )
        return _by_point(products, m)

    def row_sums(self) -> Floats:
        """(m, n, 1)."""
        return self @ np.ones((self.n, 1))


def distances(points: Floats) -> Floats:
    """(m, n, p) to (m, N)."""
    m, n, _ = points.shape
    if not worth_compiling(_DISTANCES, m * pair_count(n)):
        return np.sqrt(dense_numpy.squared_distances(points))
    from .dense_compiled import pair_distances

    tasks, stack = _tasks(m, n), kernel_input(points.transpose(0, 2, 1))
    result = np.empty((m, pair_count(n)))
    run_on_threads(lambda own: pair_distances(tasks[own], result, stack), len(tasks))
    return result


def anchor_stress(
    points: Floats, rows: Integers, anchors: Floats, dhat: Floats
) -> tuple[Floats, Floats]:
    """The compiled `dense_numpy.anchor_stress`, for points whose targets are ``dhat[rows]``."""
    from . import dense_compiled

    losses, gradients = np.empty(len(points)), np.empty(points.shape)
    fixed = kernel_input(anchors.T), kernel_input(dhat), np.empty(len(anchors))
    dense_compiled.anchor_stress(kernel_input(points), rows, gradients, losses, *fixed)
    return losses, gradients


def task_count(pairs: int, m: int = 1) -> int:
    """How many tasks each of m tables gets: a power of two, so that cores share them evenly."""
    wanted = max(1, min(pairs // _PAIRS_A_TASK, _MOST_TASKS // m))
    return 1 << (wanted.bit_length() - 1)


@lru_cache(maxsize=8)
def _tasks(m: int, n: int) -> Integers:
    """Row ranges of equal work. They do not depend on the threads, so the rounding does not."""
    parts = task_count(pair_count(n), m)
    edges = np.searchsorted(row_starts(n), np.linspace(0, pair_count(n), parts + 1))
    return np.array([(k, *edges[part : part + 2]) for k in range(m) for part in range(parts)])


def _by_subject(per_task: Floats, m: int) -> Floats:
    return per_task.reshape(m, -1, *per_task.shape[1:]).sum(axis=1)


def _by_point(per_task: Floats, m: int) -> Floats:
    """Back to (m, n, p) in memory too: NumPy is slow on operands of mixed layout."""
    return np.ascontiguousarray(_by_subject(per_task, m).transpose(0, 2, 1))


def kernel_input(array: Any) -> Any:
    """Numba compiles again for each layout and write flag, so every input gets the same."""
    if array is None:
        return None
    view = np.ascontiguousarray(array, dtype=float).view()
    view.flags.writeable = False
    return view
