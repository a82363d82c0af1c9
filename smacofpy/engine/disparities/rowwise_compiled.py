"""The Numba kernel for many short isotonic regressions. `rowwise` holds its NumPy twin."""

import numpy as np

from ...arrays import Floats, Integers
from ...runtime.jit import Kernel


@Kernel
def pool_groups(
    fitted: Floats,
    values: Floats,
    weights: Floats,
    order: Integers,
    blocks: Integers,
    edges: Integers,
    joined: Integers,
    sums: Floats,
    masses: Floats,
) -> None:
    """Pool adjacent violators in each stretch of ``order`` between two edges.

    The cells of one block are first sorted by value, in place, through insertion. The last three
    arrays are scratch space, as long as the longest stretch.
    """
    for group in range(len(edges) - 1):
        cells, ties = order[edges[group] : edges[group + 1]], blocks[edges[group] :]
        for j in range(1, len(cells)):
            cell, k = cells[j], j
            # Using & and not "and" avoids a branch that the processor could not predict.
            while k and (ties[k - 1] == ties[j]) & (values[cells[k - 1]] > values[cell]):
                cells[k] = cells[k - 1]
                k -= 1
            cells[k] = cell
        pools = 0
        for j in range(len(cells)):
            mass = weights[cells[j]]
            total = mass * values[cells[j]]
            while pools and sums[pools - 1] * mass > total * masses[pools - 1]:
                pools -= 1
                total += sums[pools]
                mass += masses[pools]
            sums[pools], masses[pools], joined[j] = total, mass, pools
            pools += 1
        # A cell ends up in the earliest pool that it, or any later cell, has joined.
        pool = np.uintp(pools)
        for j in range(len(cells) - 1, -1, -1):
            pool = min(pool, joined[j])
            fitted[cells[j]] = sums[pool] / masses[pool]
