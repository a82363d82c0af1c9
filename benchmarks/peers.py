"""Whole calls on the digits data, beside other packages."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import isotonic_regression
from scipy.spatial.distance import pdist, squareform

import smacofpy
from smacofpy.arrays import Floats

from .measure import PeerUnavailable, Row, digits, ratio_stress, show, timed

# vegan is handed the classical start, so its time leaves that out and ours does not.
_MONOMDS = """
folder <- commandArgs(TRUE)[1]
n <- as.integer(commandArgs(TRUE)[2])
read <- function(name, count) readBin(file.path(folder, name), "double", count)
delta <- structure(read("delta", n * (n - 1) / 2), Size = n, class = "dist")
start <- matrix(read("start", 2 * n), n, byrow = TRUE)
invisible(loadNamespace("vegan"))
seconds <- system.time(fit <- vegan::monoMDS(delta, y = start, k = 2))[["elapsed"]]
writeBin(c(seconds, t(fit$points)), file.path(folder, "result"))
"""


def ratio() -> Iterator[Row]:
    delta = digits()
    table = squareform(delta)
    from sklearn.manifold import MDS

    peer = MDS(2, metric="precomputed", init="classical_mds", n_init=1, max_iter=1000)
    slow, points = timed(lambda: peer.fit_transform(table), 3, warm=False)
    theirs = ratio_stress(delta, points)
    described = f"scikit-learn {show(slow)}, {peer.n_iter_} iterations, stress {theirs:.5f}"
    seconds = 0.0
    for accelerate, target in ((False, 25), (True, 50)):
        seconds, fit = timed(lambda: smacofpy.mds(table, accelerate=accelerate), 9)  # noqa: B023
        yield Row(
            "`mds` on digits" + ", `accelerate=True`" * accelerate,
            f"{show(seconds)}, {fit.niter} iterations, stress {fit.stress:.5f}",
            described,
            f"{slow / seconds:.0f}x",
            f"{target}x",
            slow / seconds >= target and (not accelerate or fit.stress <= theirs),
        )
    try:
        import s_gd2
    except ImportError as error:
        raise PeerUnavailable("the last row needs s_gd2") from error
    slow, points = timed(lambda: s_gd2.mds_direct(len(table), delta, random_seed=0), 3, warm=False)
    described = f"s_gd2 {show(slow)}, stress {ratio_stress(delta, points):.5f}"
    yield Row("the same", show(seconds), described, f"{slow / seconds:.0f}x")


def ordinal() -> Iterator[Row]:
    delta = digits()
    start = smacofpy.torgerson(delta).to_numpy()
    rscript = shutil.which("Rscript")
    if (
        not rscript
        or subprocess.run([rscript, "-e", "library(vegan)"], capture_output=True).returncode
    ):
        raise PeerUnavailable("needs R with vegan")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        delta.tofile(folder / "delta")
        start.tofile(folder / "start")
        (folder / "run.R").write_text(_MONOMDS)
        subprocess.run([rscript, folder / "run.R", folder, str(len(start))], check=True)
        result = np.fromfile(folder / "result")
    slow, theirs = result[0], _stress_1(delta, result[1:].reshape(-1, 2))
    seconds, fit = timed(lambda: smacofpy.mds(delta, type="ordinal", accelerate=True), 3)
    ours = _stress_1(delta, fit.coordinates.to_numpy())
    yield Row(
        "ordinal on digits, `accelerate=True`",
        f"{show(seconds)}, {fit.niter} iterations, stress-1 {ours:.5f}",
        f"vegan's monoMDS {show(slow)}, stress-1 {theirs:.5f}",
        f"{slow / seconds:.1f}x",
        "3x",
        slow / seconds >= 3 and ours <= theirs,
    )


def _stress_1(delta: Floats, points: Floats) -> float:
    """Kruskal's stress-1 with primary ties, computed the same way for both packages."""
    distances = pdist(points)
    ranked = distances[np.lexsort((distances, delta))]
    return float(np.linalg.norm(ranked - isotonic_regression(ranked).x) / np.linalg.norm(ranked))
