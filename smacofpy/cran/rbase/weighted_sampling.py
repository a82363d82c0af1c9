"""``sample`` with ``prob``: which element each uniform number picks, as it does in R."""

import numpy as np

from ...arrays import Floats, Integers

# R changes to Walker's method where more elements than this have a tenth of the mean chance.
_ALIASES_PAST = 200


def needs_aliases(chances: Floats) -> bool:
    return bool(np.sum(len(chances) * chances > 0.1) > _ALIASES_PAST)


def by_inversion(chances: Floats, uniforms: Floats, replace: bool) -> Integers:
    """One index from 0 for each uniform. ``chances`` sum to 1."""
    order = _falling_order(chances.tolist())
    if replace:
        return order[np.searchsorted(np.cumsum(chances[order])[:-1], uniforms)]
    taken, left = [], 1.0
    for uniform in uniforms:
        place = np.searchsorted(np.cumsum(chances[order])[:-1], left * uniform)
        taken.append(order[place])
        left -= chances[order[place]]
        order = np.delete(order, place)
    return np.array(taken, dtype=np.int64)


def _falling_order(values: list[float]) -> Integers:
    """A heapsort, since the order in which it leaves equal values decides R's draws."""
    heap = list(range(len(values)))

    def sink(place: int, end: int) -> None:
        while (child := 2 * place + 1) < end:
            child += child + 1 < end and values[heap[child + 1]] < values[heap[child]]
            if values[heap[child]] >= values[heap[place]]:
                return
            heap[place], heap[child], place = heap[child], heap[place], child

    for place in reversed(range(len(heap) // 2)):
        sink(place, len(heap))
    for end in reversed(range(1, len(heap))):
        heap[0], heap[end] = heap[end], heap[0]
        sink(0, end)
    return np.array(heap, dtype=np.int64)


def by_aliases(chances: Floats, slots: Integers, uniforms: Floats) -> Integers:
    """Walker (1977): each of n equally likely slots is shared by its own element and one other."""
    n = len(chances)
    own, alias = n * chances, np.arange(n)
    short, donors = np.flatnonzero(own < 1).tolist(), np.flatnonzero(own >= 1).tolist()
    for slot in short:  # A donor that falls short joins the end of this list.
        if not donors:
            break
        alias[slot] = donor = donors[-1]
        own[donor] += own[slot] - 1
        if own[donor] < 1:
            short.append(donors.pop())
    return np.where(uniforms < own[slots], slots, alias[slots])
