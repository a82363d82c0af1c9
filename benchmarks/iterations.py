"""The cost of one iteration."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.spatial.distance import pdist

import smacofpy

from .measure import Row, clusters, digits, iteration_seconds, show, timed, untied_digits


def against_sum() -> Iterator[Row]:
    delta = pdist(clusters(5000))
    ours = iteration_seconds(partial(smacofpy.mds, delta, init="random"), 60)
    summing = timed(delta.sum, 51)[0]
    yield Row(
        "one iteration, n = 5000",
        show(ours),
        f"`sum` of the dissimilarities {show(summing)}",
        f"{ours / summing:.2f} times as long",
        "at most 2",
        ours <= 2 * summing,
    )


def weighted() -> Iterator[Row]:
    delta, rng = digits(), np.random.default_rng(0)
    holed = np.where(rng.random(len(delta)) < 0.3, np.nan, delta)
    weights = rng.uniform(0.5, 2, len(delta))
    plain = iteration_seconds(partial(smacofpy.mds, delta), 300)
    ours = iteration_seconds(partial(smacofpy.mds, holed, weightmat=weights), 300)
    yield Row(
        "one iteration on digits, weighted, 30% missing",
        show(ours),
        f"unweighted {show(plain)}",
        f"{ours / plain:.2f} times as long",
        "at most 3",
        ours <= 3 * plain,
    )


def transformed() -> Iterator[Row]:
    delta = untied_digits(1797)
    plain = iteration_seconds(partial(smacofpy.mds, delta), 300)
    for kind, target in (("interval", 2.5), ("mspline", 2.5), ("ordinal", None)):
        ours = iteration_seconds(partial(smacofpy.mds, delta, type=kind), 300 if target else 100)
        yield Row(
            f"one {kind} iteration on digits, untied",
            show(ours),
            f"ratio {show(plain)}",
            f"{ours / plain:.2f} times as long",
            f"at most {target}" if target else "",
            ours <= target * plain if target else None,
        )


def growth() -> Iterator[Row]:
    first = 0.0
    for n, iterations in ((2000, 300), (5000, 60), (10_000, 30), (20_000, 20)):
        delta = pdist(clusters(n))
        seconds = iteration_seconds(partial(smacofpy.mds, delta, init="random"), iterations, 3)
        each = 1e9 * seconds / len(delta)
        first = first or each
        ours = f"{show(seconds)}, {each:.2f} ns a pair"
        yield Row(
            f"one iteration, n = {n:,}", ours, "n = 2,000", f"{each / first:.2f} times a pair"
        )
