"""The vertices of a bounded set {u >= 0 : rows u = values}.

Every choice of the pairs that are zero is tried. Unlike Qhull, that needs no interior point, is
not upset by the degenerate vertices of regular figures, and has a cost that is known beforehand.
"""

import math
from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from ...arrays import Floats, Integers
from ...errors import SmacofError
from .equations import NEGLIGIBLE, Equations

MOST_CANDIDATES = 2_000_000
# The rows are orthonormal, so the squares of all the candidates' determinants add up to 1.
_SINGULAR = 1e-13
_CELLS_AT_ONCE = 2**21


def require_few_candidates(count: int, ranks: tuple[int, ...], what: str) -> None:
    """``ranks`` holds the rank of the equations in ``count`` pairs, or bounds on it."""
    candidates = min(math.comb(count, rank) for rank in ranks)
    if candidates > MOST_CANDIDATES:
        size = f"{candidates:,}" if candidates < 10**12 else "over a trillion"
        raise SmacofError(
            f"finding the {what} means trying {size} ways to set some of {count:,} pairs to "
            f"zero, and the limit is {MOST_CANDIDATES:,} (8 points on a line, 7 in a plane). Use "
            "fewer points or weighted pairs, or work from the basis"
        )


def enumerate_vertices(equations: Equations) -> Floats:
    """One vertex a row, ordered by where their zeros are."""
    count = equations.rows.shape[1]
    zero = NEGLIGIBLE * np.linalg.norm(equations.values)
    found, volumes = [np.zeros((0, count))], [np.zeros(0)]
    for candidates, volume in _basic_solutions(equations) if equations.solvable else ():
        feasible = candidates.min(axis=1) >= -zero
        found.append(candidates[feasible])
        volumes.append(volume[feasible])
    # A vertex is known by its zeros. Of the systems that reach it, the best conditioned is kept.
    vertices = np.vstack(found)[np.argsort(-np.concatenate(volumes))]
    vertices[vertices <= zero] = 0.0
    return vertices[np.unique(np.packbits(vertices > 0, axis=1), axis=0, return_index=True)[1]]


def _basic_solutions(equations: Equations) -> Iterator[tuple[Floats, Floats]]:
    """Batches of solutions with as many zeros as possible, and their systems' determinants."""
    from scipy.linalg import null_space

    rows, values, _ = equations
    rank, count = rows.shape
    if rank <= count - rank:
        for positive in _subsets(count, rank):
            systems = rows.T[positive].swapaxes(1, 2)
            solved, regular, volume = _solve(systems, np.broadcast_to(values, positive.shape))
            candidates = np.zeros((len(solved), count))
            np.put_along_axis(candidates, positive[regular], solved, axis=1)
            yield candidates, volume
    else:
        point, directions = values @ rows, null_space(rows)
        for zeros in _subsets(count, count - rank):
            solved, _, volume = _solve(directions[zeros], -point[zeros])
            yield point + solved @ directions.T, volume


def _subsets(count: int, size: int) -> Iterator[Integers]:
    every = combinations(range(count), size)
    while batch := list(islice(every, 1 + _CELLS_AT_ONCE // (count + size * size))):
        yield np.array(batch, dtype=int)


def _solve(systems: Floats, right_sides: Floats) -> tuple[Floats, Integers, Floats]:
    volumes = np.abs(np.linalg.det(systems))
    regular = np.flatnonzero(volumes > _SINGULAR)
    solved = np.linalg.solve(systems[regular], right_sides[regular, :, None])[:, :, 0]
    return np.asarray(solved, float), regular, volumes[regular]
