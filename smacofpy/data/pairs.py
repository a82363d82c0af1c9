"""Condensed vectors: one value a pair, in the order of R's ``dist`` and SciPy's ``pdist``."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Floats, Integers
from ..messages import Either, Message, Use
from ..runtime.compiling import ALWAYS_FROM, compiler_bytes
from ..runtime.memory import require_bytes

# Differences of this relative size come from single precision, and are averaged away.
ROUNDING = 1e-5
# With rows this short, a loop over them costs more than the copying.
_MASKED_UP_TO = 500
_FEWER = Message(
    "Fit a subset and place the rest: ",
    Either("mds(features, landmarks=2000)", Message(Use(features=True, landmarks=2000))),
)


def pair_count(n: int) -> int:
    return n * (n - 1) // 2


def require_memory(n: int, vectors: float) -> None:
    """Refuse unless this many further vectors of all pairs of n objects fit."""
    needed, what = 8 * vectors * pair_count(n), f"all pairs of {n:,} objects need"
    require_bytes(needed, what, _FEWER)
    if pair_count(n) >= ALWAYS_FROM and (compiler := compiler_bytes()):
        require_bytes(
            needed + compiler, f"with the compiled kernels, {what}", "Free some, or raise the limit"
        )


def object_count(pairs: int) -> int:
    """The largest n with at most this many pairs."""
    return (1 + math.isqrt(1 + 8 * pairs)) // 2


def row_starts(n: int) -> Integers:
    """Where each object's pairs with later objects begin, and the total at the end."""
    rows = np.arange(n + 1)
    return rows * (2 * n - rows - 1) // 2


def pair_at(positions: Any, n: int) -> tuple[Any, Any]:
    """The objects (i, j), i < j, at these positions."""
    starts = row_starts(n)
    first = np.searchsorted(starts, positions, side="right") - 1
    return first, positions - starts[first] + first + 1


@lru_cache(maxsize=2)
def _upper_mask(n: int) -> NDArray[np.bool_]:
    return ~np.tri(n, dtype=bool)


def upper_triangle(square: NDArray[Any]) -> Floats:
    """A new condensed vector, made without a temporary of the table's size."""
    n = len(square)
    if n <= _MASKED_UP_TO:
        return square[_upper_mask(n)].astype(float, copy=False)
    condensed = np.empty(pair_count(n))
    start = 0
    for row in range(n - 1):
        stop = start + n - row - 1
        condensed[start:stop] = square[row, row + 1 :]
        start = stop
    return condensed


def to_square(condensed: ArrayLike) -> NDArray[Any]:
    """The symmetric table with a zero diagonal."""
    from scipy.spatial.distance import squareform

    return squareform(condensed, force="tomatrix", checks=False)


def largest_finite(values: NDArray[Any]) -> float:
    return float(np.max(values, where=np.isfinite(values), initial=0))


def agree(one: Floats, other: Floats, among: NDArray[Any]) -> NDArray[np.bool_]:
    """Where two numbers for one pair differ only by rounding. ``among`` sets the scale near 0."""
    return np.isclose(one, other, ROUNDING, 1e-7 * largest_finite(among), equal_nan=True)


def mean_of_directions(
    values: Floats, weights: Floats | None, opposite: Callable[[Floats], Floats] = np.transpose
) -> tuple[Floats, Floats | None]:
    """The mean of each pair's two directions. One that is missing or has no weight gives way."""

    def mean(one: Floats) -> Floats:
        other = opposite(one)
        return np.where(np.isnan(one), other, np.where(np.isnan(other), one, (one + other) / 2))

    if weights is None:
        return mean(values), None
    counted = np.where(np.isnan(values) | (weights == 0), np.nan, weights)
    gives_way = np.isnan(counted) & ~np.isnan(opposite(counted))
    return mean(np.where(gives_way, np.nan, values)), np.nan_to_num(mean(counted), posinf=np.inf)


def is_plainly_square(values: Floats) -> bool:
    """Whether a zero diagonal, or symmetry, shows that this is a square table of pairs."""
    if len(values) != values.shape[1] or len(values) < 2:
        return False
    return bool((np.diag(values) == 0).all() or np.array_equal(values, values.T, equal_nan=True))


def components(linked: NDArray[np.bool_]) -> list[Integers]:
    """The connected groups of a dense, symmetric table of links.

    SciPy's version would first copy the table into a sparse one, at twelve bytes a link.
    """
    unseen = np.ones(len(linked), dtype=bool)
    groups = []
    while unseen.any():
        frontier = np.array([unseen.argmax()])
        members = []
        while len(frontier):
            unseen[frontier] = False
            members.append(frontier)
            frontier = np.flatnonzero(linked[frontier].any(axis=0) & unseen)
        groups.append(np.sort(np.concatenate(members)))
    return groups


def two_sided_components(linked: NDArray[np.bool_]) -> list[Integers]:
    """The same where rows link only to columns, which are numbered after them.

    A square table of all the points would grow with the square of the number of respondents.
    """
    from scipy.sparse import block_array, csr_array
    from scipy.sparse.csgraph import connected_components

    links = csr_array(linked)
    _, groups = connected_components(block_array([[None, links], [links.T, None]]), directed=False)
    return np.split(np.argsort(groups, kind="stable"), np.cumsum(np.bincount(groups))[:-1])
