"""`sparse_mds` on exact planar data. Each fit has a process of its own, to read its peak memory."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

from smacofpy.data.inputs.sparse import sparse_pairs
from smacofpy.engine.stress import sparse

from .graphs import planar
from .measure import Row, in_new_process, show, timed

_KINDS = {"neighbours": "12 nearest neighbours", "random": "random pairs"}
_SCRIPT = """
import json, time, smacofpy
from benchmarks.graphs import error, planar
from benchmarks.measure import peak_bytes
smacofpy.sparse_mds(planar(10_000, "random")[1], itmax=1)
points, graph = planar({n}, {kind!r})
start = time.perf_counter()
fit = smacofpy.sparse_mds(graph)
seconds = time.perf_counter() - start
wrong = error(points, fit.coordinates)
print(json.dumps([seconds, peak_bytes(), fit.niter, len(fit.delta), wrong]))
"""


@cache
def _measure(n: int, kind: str) -> list[float]:
    code = _SCRIPT.format(n=n, kind=kind)
    return in_new_process(code, PYTHONPATH=str(Path(__file__).parents[1]))


def _rows(n: int, kind: str, gigabytes: int) -> Iterator[Row]:
    seconds, peak, niter, pairs, wrong = _measure(n, kind)
    yield Row(
        f"`sparse_mds`, n = {n:,}, {_KINDS[kind]}: {pairs:,} pairs",
        f"{show(seconds)}, {niter} iterations, process peak {peak / 1e9:.2f} GB",
        "the true points",
        f"error {wrong:.0e} of their radius",
        f"{gigabytes} GB, error 1e-3",
        peak < gigabytes * 1e9 and wrong < 1e-3,
    )
    tenth = _measure(n // 10, kind)[0]
    growth = f"{seconds / tenth:.1f} times as long"
    peer = f"a tenth of the objects and pairs {show(tenth)}"
    yield Row("the same", show(seconds), peer, growth, "at most 25", seconds <= 25 * tenth)


def targets() -> Iterator[Row]:
    for kind, name in _KINDS.items():
        points, graph = planar(100_000, kind)
        data = sparse_pairs(graph)
        ours = timed(partial(sparse.stress, points, data.ends, data.values, None), 21)[0]
        peer = timed(partial(data.upper(data.values).dot, points), 21)[0]
        yield Row(
            f"a pass for stress and gradient, n = 100,000, {name}",
            show(ours),
            f"SciPy's product of one triangle with the points {show(peer)}",
            f"{ours / peer:.1f} times as long",
            "at most 5",
            ours <= 5 * peer,
        )
        yield from _rows(100_000, kind, 1)


def million() -> Iterator[Row]:
    yield from _rows(1_000_000, "random", 4)
