"""The best order of objects on a line, by exhaustive search.

For an order, let u_i be the sum of w delta from i to the objects before it, less that to those
after it. The points V+ u have the least stress of all if the order has the largest u' V+ u.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from ...arrays import Floats, Integers

_IN_A_BATCH = 8


def pulls(products: Floats, order: Integers) -> Floats:
    """u, from the square table of w delta."""
    places = np.argsort(order)
    return np.sum(products * np.sign(places[:, None] - places), axis=1)


def best_by_subsets(products: Floats) -> Integers:
    """For equal weights, where u_i depends on the set before i, and the sum of u^2 is sought."""
    n, totals = len(products), products.sum(axis=1)
    half = n // 2
    low, high = _subset_sums(products[:, :half]), _subset_sums(products[:, half:])
    best, last = np.zeros(1 << n), np.zeros(1 << n, np.int8)
    sizes = np.bitwise_count(np.arange(1 << n, dtype=np.uint32))
    for size in range(1, n + 1):
        subsets = np.flatnonzero(sizes == size).astype(np.int32)
        values, chosen = np.full(len(subsets), -1.0), np.zeros(len(subsets), np.int8)
        for i in range(n):
            places = np.flatnonzero(subsets & (1 << i))
            before = subsets[places] ^ (1 << i)
            left = low[i, before & ((1 << half) - 1)] + high[i, before >> half]
            found = best[before] + (2 * left - totals[i]) ** 2
            better = found > values[places]
            values[places[better]], chosen[places[better]] = found[better], i
        best[subsets], last[subsets] = values, chosen
    order, rest = [], (1 << n) - 1
    while rest:
        order.append(int(last[rest]))
        rest ^= 1 << order[-1]
    return np.array(order[::-1])


def count_by_subsets(products: Floats) -> int:
    """For equal weights and up to 20 objects: the orders whose u rises strictly along them.

    ``counts[s, j]`` such orders of the set s end with j. Sets that have none are dropped.
    """
    n, half = len(products), len(products) // 2
    low = (2 * _subset_sums(products[:, :half]) - products.sum(axis=1, keepdims=True)).T
    high, margin = 2 * _subset_sums(products[:, half:]).T, 1e-12 * products.sum(axis=1).max()
    subsets, counts = 1 << np.arange(n), np.eye(n, dtype=np.int64)
    for _ in range(n - 1):
        u, grown = low[subsets & ((1 << half) - 1)] + high[subsets >> half], []
        for i in range(n):
            rows = np.flatnonzero(subsets & (1 << i) == 0)
            ways = np.einsum("sj,sj->s", counts[rows], u[rows] < u[rows, i, None] - margin)
            grown.append((subsets[rows[ways > 0]] | (1 << i), ways[ways > 0]))
        subsets = np.unique(np.concatenate([larger for larger, _ in grown]))
        counts = np.zeros((len(subsets), n), np.int64)
        for i, (larger, ways) in enumerate(grown):
            counts[np.searchsorted(subsets, larger), i] = ways
    return int(counts.sum())


def best_by_enumeration(products: Floats, inverse: Floats) -> tuple[Integers, int]:
    """For any weights. Also counts the orders whose points V+ u lie strictly in that order."""
    table = 2 * _subset_sums(products) - products.sum(axis=1, keepdims=True)
    best, winner, consistent = -1.0, np.arange(len(products)), 0
    for orders in _orders(len(products)):
        bits, u = 1 << orders, np.empty(orders.shape)
        np.put_along_axis(u, orders, table[orders, np.cumsum(bits, axis=1) - bits], axis=1)
        points = u @ inverse
        values = np.einsum("ki,ki->k", points, u)
        gaps = np.diff(np.take_along_axis(points, orders, axis=1))
        consistent += 2 * int(np.count_nonzero(gaps.min(axis=1) > 1e-12 * np.abs(points).max()))
        if values.max() > best:
            best, winner = values.max(), orders[values.argmax()]
    return winner, consistent


def _orders(n: int) -> Iterator[Integers]:
    """All orders in batches, without their mirror images."""
    tail = min(n, _IN_A_BATCH)
    shuffles = np.array(list(permutations(range(tail))))
    for head in permutations(range(n), n - tail):
        rest = np.setdiff1d(np.arange(n), head)[shuffles]
        orders = np.c_[np.tile(np.array(head, dtype=int), (len(rest), 1)), rest]
        if len(orders := orders[orders[:, 0] < orders[:, -1]]):
            yield orders


def _subset_sums(columns: Floats) -> Floats:
    """Each row's sum over every subset of the columns, by its bits."""
    sums = np.zeros((len(columns), 1))
    for column in columns.T:
        sums = np.c_[sums, sums + column[:, None]]
    return sums
