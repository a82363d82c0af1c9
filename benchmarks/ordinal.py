"""Whole ordinal fits beside vegan's monoMDS, from the same starts."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist

import smacofpy
from smacofpy.arrays import Floats
from smacofpy.data.pairs import object_count
from smacofpy.engine.starts import random_points

from .measure import PeerUnavailable, Row, compiling, digits, show, timed, untied_digits

# Stresses that differ by less are the same minimum, to the precision at which both stop.
_SAME_STRESS = 2e-5
# vegan is handed the starts, so its time leaves them out and ours does not.
_MONOMDS = """
read <- function(name) readBin(name, "double", file.size(name) / 8)
delta <- structure(read("delta"), Size = {n}L, class = "dist")
starts <- array(read("starts"), c(2, {n}, {count}))
invisible(monoMDS(dist(matrix(runif(30), 10))))
fit <- function(k) t(monoMDS(delta, y = t(starts[, , k]), k = 2)$points)
seconds <- c()
while (sum(seconds) < 0.5) {{
  start <- Sys.time()
  points <- sapply(seq({count}), fit)
  seconds <- c(seconds, as.numeric(Sys.time() - start, units = "secs"))
}}
c(median(seconds), points)
"""


def one_start() -> Iterator[Row]:
    yield _race("digits, untied", untied_digits(1797), 1, 5)
    yield _race("digits, with their ties", digits(), 1, 3)


def one_small_fit() -> Iterator[Row]:
    for n in (20, 50, 100, 200):
        yield _race("digits, untied", untied_digits(n), 1, 1 if n >= 100 else None)
        yield _race("digits, untied, in NumPy", untied_digits(n), 1, None, "never")


def many_starts() -> Iterator[Row]:
    for n, count, target in ((20, 100, 3), (36, 100, 3), (100, 100, 4), (300, 20, 4)):
        yield _race("digits, untied", untied_digits(n), count, target)
    yield _race("Morse, with its ties", smacofpy.mds(smacofpy.datasets.load("morse")).delta, 100, 3)


def bray_curtis() -> Iterator[Row]:
    for name in ("dune", "mite"):
        delta = in_r(f"data({name}); as.vector(vegdist({name}))")
        yield _race(f"Bray-Curtis, vegan's `{name}`", delta, 100, 3)
    for n, count in ((300, 20), (1000, 1)):
        delta = pdist(communities(n), "braycurtis")
        yield _race(f"Bray-Curtis, simulated, {np.mean(delta == 1):.0%} at 1", delta, count, 4)


def communities(n: int) -> Floats:
    """Counts of 150 species, each with a bell-shaped response to three gradients."""
    rng, lengths = np.random.default_rng(0), np.array([6.0, 4.0, 2.0])
    sites, optima = rng.random((n, 1, 3)) * lengths, rng.random((150, 3)) * lengths
    means = rng.lognormal(2, 1, 150) * np.exp(-np.sum((sites - optima) ** 2, axis=2))
    return rng.poisson(means).astype(float)


def _race(name: str, delta: Floats, count: int, target: int | None, way: str = "always") -> Row:
    n = object_count(len(delta))
    drawn = (random_points(n, 2, 0, number) for number in range(1, count))
    starts = np.array([smacofpy.torgerson(delta).to_numpy(), *drawn])
    result = in_r(_MONOMDS.format(n=n, count=count), delta=delta, starts=starts)
    slow, theirs = result[0], [stress_1(delta, own) for own in result[1:].reshape(count, n, 2)]
    call = partial(smacofpy.mds, delta, type="ordinal", accelerate=True, n_init=count - 1)
    with compiling(way):
        seconds, fit = timed(call, 5 if n > 100 else 15)
    ours = stress_1(delta, fit.coordinates.to_numpy())

    def described(time: float, best: float, stresses: Floats) -> str:
        median = f" (median {np.median(stresses):.5f})" * (count > 1)
        return f"{show(time)}, stress-1 {best:.5f}{median}"

    return Row(
        f"ordinal: {name}, n = {n}, {count} start{'s' * (count > 1)}",
        described(seconds, ours, fit.starts.to_numpy()),
        f"monoMDS {described(slow, min(theirs), np.array(theirs))}",
        f"{slow / seconds:.1f}x",
        f"{target}x" if target else "",
        slow / seconds >= target and ours <= min(theirs) + _SAME_STRESS if target else None,
    )


@cache
def _rscript() -> str:
    rscript = shutil.which("Rscript")
    probe = [rscript or "", "-e", "find.package('vegan')"]
    if not rscript or subprocess.run(probe, capture_output=True).returncode:
        raise PeerUnavailable("needs R with vegan")
    return rscript


def in_r(code: str, **arrays: Floats) -> Floats:
    """The numbers that R code gives. It finds each array in a file of that name."""
    rscript = _rscript()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, array in arrays.items():
            array.tofile(folder / file)
        script = f'suppressMessages(library(vegan))\nwriteBin({{{code}}}, "result")'
        (folder / "run.R").write_text(script)
        subprocess.run([rscript, "run.R"], cwd=folder, check=True)
        return np.fromfile(folder / "result")


def stress_1(delta: Floats, points: Floats) -> float:
    """Kruskal's stress-1 with primary ties, computed the same way for both packages."""
    distances = pdist(points)
    ranked = distances[np.lexsort((distances, delta))]
    return float(np.linalg.norm(ranked - isotonic_regression(ranked).x) / np.linalg.norm(ranked))
