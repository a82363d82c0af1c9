"""Unfolding: how well it recovers ideal points, and what a transformation for each row costs."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial import procrustes
from scipy.spatial.distance import cdist
from scipy.stats import rankdata

import smacofpy
from smacofpy import cran
from smacofpy.arrays import Floats

from .measure import Row, iteration_seconds, show

# What respondents report of their distances, and the model for that.
SCALES: dict[str, tuple[Callable[[Floats], Floats], dict[str, Any]]] = {
    "distances": (np.copy, {}),
    "squares": (lambda d: 1 + d**2, {"type": "ordinal"}),
    "ratings": (
        lambda d: np.ceil(7 * np.minimum(d / 4, 1)),
        {"type": "interval", "conditionality": "row"},
    ),
    "ranks": (partial(rankdata, axis=1), {"type": "ordinal", "conditionality": "row"}),
}


def simulated(seed: int, rows: int, columns: int, noise: float) -> tuple[Floats, Floats]:
    """Normal points in the plane, and the rows' distances to the columns with log-normal error."""
    rng = np.random.default_rng(seed)
    points = rng.normal(size=(rows + columns, 2))
    distances = cdist(points[:rows], points[rows:])
    return points, distances * np.exp(noise * rng.normal(size=distances.shape))


def errors(
    scale: str, rows: int, columns: int, noise: float, samples: int, itmax: int = 10_000
) -> Floats:
    """The mean Procrustes misfit to the true points: ours, and CRAN's."""
    found, (measure, options) = [], SCALES[scale]
    for seed in range(samples):
        truth, distances = simulated(seed, rows, columns, noise)
        with warnings.catch_warnings(action="ignore", category=smacofpy.SmacofWarning):
            ours = smacofpy.unfolding(measure(distances), **options).coordinates
            theirs = cran.unfolding(measure(distances), itmax=itmax, **options)
        maps = ours, np.vstack([theirs.conf_row, theirs.conf_col])
        found.append([np.sqrt(procrustes(truth, points)[2]) for points in maps])
    return np.mean(found, axis=0)


def recovery() -> Iterator[Row]:
    for scale in SCALES:
        for noise in (0.0, 0.2):
            ours, theirs = errors(scale, 40, 10, noise, 8)
            work = f"misfit to 40 + 10 true points, from {scale}, error {noise:g}"
            yield Row(
                work, f"{ours:.3f}", f"`cran.unfolding` {theirs:.3f}", f"{ours - theirs:+.3f}"
            )


def by_row() -> Iterator[Row]:
    distances = simulated(0, 1000, 20, 0.2)[1]
    tables = {name: SCALES[name][0](distances) for name in ("ranks", "ratings")}
    warnings.simplefilter("ignore", cran.OddityWarning)
    # From a random start, no fit settles before the last iteration that is timed.
    fits: dict[str, Callable[..., Any]] = {
        "unfolding": partial(smacofpy.unfolding, init="random", accelerate=False),
        "cran.unfolding": cran.unfolding,
    }
    for name, fit in fits.items():
        for what, table in tables.items():
            ratio = iteration_seconds(partial(fit, table), 100)
            ours = iteration_seconds(partial(fit, table, type="ordinal", conditionality="row"), 100)
            yield Row(
                f"one ordinal iteration of `{name}` by row, 1000 x 20 {what}",
                show(ours),
                f"ratio {show(ratio)}",
                f"{ours / ratio:.2f} times as long",
                "at most 5",
                ours <= 5 * ratio,
            )
