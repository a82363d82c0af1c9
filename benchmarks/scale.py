"""Large problems, each in a process of its own so that its peak memory can be read."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.distance import pdist

import smacofpy

from .measure import Row, clusters, in_new_process, show, timed

_SCRIPT = """
import json, time
import smacofpy
from scipy.spatial.distance import pdist
from benchmarks.measure import clusters, peak_bytes
data = {data}
start = time.perf_counter()
fit = smacofpy.mds(data, {options})
seconds = time.perf_counter() - start
print(json.dumps([seconds, peak_bytes(), data.nbytes, fit.niter]))
"""


def _measure(data: str, options: str) -> list[float]:
    code = _SCRIPT.format(data=data, options=options)
    return in_new_process(code, PYTHONPATH=str(Path(__file__).parents[1]))


def memory() -> Iterator[Row]:
    seconds, peak, size, niter = _measure("pdist(clusters(20_000))", "accelerate=True")
    yield Row(
        "n = 20,000 from a condensed vector, `accelerate=True`",
        f"{show(seconds)}, {niter} iterations, process peak {peak / 1e9:.2f} GB",
        f"the vector, {size / 1e9:.2f} GB",
        f"{peak / size:.2f} times",
        "at most 2.2",
        peak <= 2.2 * size,
    )


def landmarks() -> Iterator[Row]:
    seconds, peak, _, _ = _measure("clusters(200_000)", "landmarks=2000")
    ours = f"{show(seconds)}, process peak {peak / 1e9:.2f} GB"
    work = "200,000 rows of 20 features, `landmarks=2000`"
    yield Row(work, ours, "", "", "60 s, 2 GB", seconds < 60 and peak < 2e9)
    features = clusters(10_000)
    delta = pdist(features)
    full = smacofpy.mds(delta).stress
    for count in (500, 2000):
        distances = pdist(smacofpy.mds(features, landmarks=count).coordinates)
        stress = np.linalg.norm(delta - distances) / np.linalg.norm(delta)
        yield Row(
            f"n = 10,000, `landmarks={count}`",
            f"stress over all pairs {stress:.5f}",
            f"full fit {full:.5f}",
            f"{stress / full - 1:+.2%}",
        )


def regions() -> Iterator[Row]:
    rng = np.random.default_rng(0)
    flat = pdist(rng.normal(size=(5000, 2)))
    flat *= rng.lognormal(0, 0.1, len(flat))
    for name, delta, kind in (
        ("noisy points in a plane", flat, "ratio"),
        ("the same, ordinal", flat, "ordinal"),
        ("clusters in 20 dimensions", pdist(clusters(5000)), "ratio"),
        ("a round cloud in 5 dimensions", pdist(rng.normal(size=(5000, 5))), "ratio"),
    ):
        fit = smacofpy.mds(delta, type=kind)
        seconds, found = timed(partial(smacofpy.ellipses, fit), 3, warm=False)
        ours = f"{show(seconds)}, with {found.fit.niter - fit.niter} polishing iterations"
        if found.moved:
            again = timed(partial(smacofpy.ellipses, found.fit), 3, warm=False)[0]
            ours += f"; {show(again)} from the polished fit"
        yield Row(f"`ellipses`, n = 5000: {name}", ours, "", "", "2 s", seconds < 2)
