"""A table's pairs in the order of their dissimilarities, as the compiled passes take them."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Integers
from ...data.pairs import row_starts

# A pair (i, j) is stored as the one number i << 16 | j.
MOST_OBJECTS = 1 << 16
# Sorting a block of ties by insertion takes a time that grows with the square of its size. So if
# the average pair lies in a block of this size, all such blocks are fitted without sorting.
_LARGE_BLOCK = 32
# Pairs are pooled in segments of this length, whose distances fit in the processor's cache.
_SEGMENT = 16_384
# A first, coarse pass pools the pairs in groups of this size.
STRIDE = 16

# A pool of pairs that share a disparity, or a large block of ties, whose disparities are its
# distances clipped to a range. ``shortfall`` is sum w max(0, mean - d) in a block, or else -1.
POOL = np.dtype(
    {"names": ("end", "sum", "mass", "shortfall", "low", "high"), "formats": ("i8", *["f8"] * 5)},
    align=True,
)
Pools = NDArray[Any]


class SortedPairs(NamedTuple):
    """Only pairs that have weight are listed."""

    pairs: Integers
    weights: Floats
    """Empty if all are 1."""
    ties: Integers
    """(start, stop) of each block of ties that is no segment by itself."""
    segments: Integers
    """(start, stop, first row of ties, end row), with rows of -1 for a large block."""


class Workspace(NamedTuple):
    """What a pass writes to. Much of it is never touched, and so takes no memory."""

    sorted_pairs: SortedPairs
    """With pairs and weights of its own, because ties stay in the order of their distances."""
    distances: Floats
    pools: Pools
    coarse_pools: Pools
    counts: Integers
    """Of each segment's pools."""
    values: Floats
    """(2, N): the large blocks' distances and weights, to be permuted."""
    runs: Floats
    """The stack of `fit_tie_blocks`: (start, stop, first pool, last pool, floor, ceiling)."""


RATIO, INTERVAL, PRIMARY, SECONDARY, TERTIARY = range(5)


class SortedTable(NamedTuple):
    """One table, ready for any number of starts."""

    sorted_pairs: SortedPairs
    delta: Floats
    inverse: Floats
    """V+, or empty for equal weights."""
    rule: int
    n: int
    total: float


class CompiledProblem(NamedTuple):
    """All that the compiled driver needs of a table, with one thread's workspace."""

    workspace: Workspace
    delta: Floats
    inverse: Floats
    fitted: Floats
    fresh: NDArray[np.bool_]
    """Whether the next iterate is a fresh start."""
    rule: int
    n: int
    total: float


def sort_pairs(
    delta: Floats,
    weights: Floats | None,
    n: int,
    positions: Integers | None,
    split_blocks: bool = True,
) -> tuple[SortedPairs, Floats]:
    """The sorted pairs and their delta. ``positions`` places these pairs among all of n objects.

    Without ``split_blocks``, no block of ties is a segment by itself.
    """
    (order, ranked), count = _sorted(delta), len(delta)
    tied = np.zeros(count + 1, bool)
    np.equal(ranked[1:], ranked[:-1], out=tied[1:-1])
    ties = np.flatnonzero(tied[1:] != tied[:-1]).reshape(-1, 2)
    ties[:, 1] += 1
    sizes = (ties[:, 1] - ties[:, 0]).astype(float)
    apart = sizes >= (
        _LARGE_BLOCK if split_blocks and sizes @ sizes >= _LARGE_BLOCK * count else np.inf
    )
    if count <= _SEGMENT and not apart.any():
        segments = np.array([[0, count, 0, len(ties)]], np.int64)
    else:
        blocks, ties = ties[apart], ties[~apart]
        cuts = np.arange(0, count, _SEGMENT)
        edges = np.unique(
            np.concatenate([cuts[~tied[cuts]], _ends_of_cut_blocks(cuts, tied), *blocks.T])
        )
        rows = np.searchsorted(ties[:, 0], edges)
        segments = np.stack([edges[:-1], edges[1:], rows[:-1], rows[1:]], axis=1)
        segments[np.searchsorted(edges, blocks[:, 0]), 2:] = -1
    codes = _cached_pair_codes(n) if n <= 1000 else _pair_codes(n)
    pairs = codes.take(order if positions is None else positions[order])
    return SortedPairs(
        pairs, np.empty(0) if weights is None else weights[order], ties, segments
    ), ranked


def _sorted(delta: Floats) -> tuple[Integers, Floats]:
    """The order of values that are not negative, and the values in it.

    A plain sort of each value's leading bits with its position is several times quicker than
    ``argsort``. Only values that share those bits can then be out of order.
    """
    last_bits = (1 << len(delta).bit_length()) - 1
    order = np.abs(delta).view(np.int64) & ~last_bits
    order |= np.arange(len(delta))
    order.sort()
    order &= last_bits
    ranked = delta.take(order)
    if (ranked[1:] < ranked[:-1]).any():
        again = ranked.argsort(kind="stable")  # Quick on values that are nearly in order.
        return order.take(again), ranked.take(again)
    return order, ranked


def _ends_of_cut_blocks(cuts: Integers, tied: NDArray[np.bool_]) -> Integers:
    """Where the blocks end that these cuts would split, and the end of all."""
    return np.array([cut + tied[cut:].argmin() for cut in cuts[tied[cuts]]] + [len(tied) - 1])


def _pair_codes(n: int) -> Integers:
    rows, starts = np.arange(n), row_starts(n)
    codes = np.repeat(((rows << 16) + rows + 1 - starts[:-1]).astype(np.uint32), n - 1 - rows)
    codes += np.arange(len(codes), dtype=np.uint32)
    return codes


_cached_pair_codes = lru_cache(maxsize=2)(_pair_codes)


def new_workspace(sorted_pairs: SortedPairs) -> Workspace:
    count, segments = len(sorted_pairs.pairs), len(sorted_pairs.segments)
    own = SortedPairs._make(np.array(array) for array in sorted_pairs)
    pools, coarse_pools = np.empty(count, POOL), np.empty(count // STRIDE + segments + 1, POOL)
    counts, runs = np.empty(segments, np.int64), np.empty((64, 6))
    return Workspace(own, np.empty(count), pools, coarse_pools, counts, np.empty((2, count)), runs)


def to_planes(points: Floats) -> Floats:
    """(..., n, p) to (..., ceil(p / 2), n, 2), so that kernels for a plane serve any ndim."""
    if points.shape[-1] % 2:
        points = np.concatenate([points, np.zeros_like(points[..., :1])], axis=-1)
    return np.array(points.reshape(*points.shape[:-1], -1, 2).swapaxes(-2, -3), float, order="C")


def from_planes(planes: Floats, ndim: int) -> Floats:
    points = planes.swapaxes(-2, -3)
    return points.reshape(*points.shape[:-2], -1)[..., :ndim].copy()
