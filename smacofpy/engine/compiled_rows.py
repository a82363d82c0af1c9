"""The Numba kernel for many short isotonic regressions. `rowwise` holds its NumPy twin."""

import numpy as np

from ..arrays import Floats, Integers
from .jit import Kernel


@Kernel
def pool_groups(
    fitted: Floats,
    values: Floats,
    weights: Floats,
    order: Integers,
    blocks: Integers,
    edges: Integers,
) -> None:
    """Pool adjacent violators in each stretch of ``order`` between two edges.

    The cells of one block are first sorted by value, through insertion.
    """
    longest = np.diff(edges).max()
    cells, joined = np.empty(longest, np.uintp), np.empty(longest, np.intp)
    sums, masses = np.empty(longest), np.empty(longest)
    for group in range(len(edges) - 1):
        first, count = edges[group], edges[group + 1] - edges[group]
        tied_from = 0
        for j in range(count):
            if j and blocks[first + j] != blocks[first + j - 1]:
                tied_from = j
            cell, k = np.uintp(order[first + j]), j
            while k > tied_from and values[cells[k - 1]] > values[cell]:
                cells[k] = cells[k - 1]
                k -= 1
            cells[k] = cell
        pools = 0
        for j in range(count):
            mass = weights[cells[j]]
            total = mass * values[cells[j]]
            while pools and sums[pools - 1] * mass > total * masses[pools - 1]:
                pools -= 1
                total += sums[pools]
                mass += masses[pools]
            sums[pools], masses[pools], joined[j] = total, mass, pools
            pools += 1
        # A cell ends up in the earliest pool that it, or any later cell, has joined.
        pool = pools
        for j in range(count - 1, -1, -1):
            pool = min(pool, joined[j])
            fitted[cells[j]] = sums[pool] / masses[pool]
