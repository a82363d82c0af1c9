"""Power stress, Sammon, Minkowski and robust scaling, at 2000 objects."""

from collections.abc import Iterator
from functools import partial, partialmethod
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.spatial.distance import pdist

import smacofpy
from smacofpy.engine.losses import Metric, Penalty
from smacofpy.engine.solver.driver import Run
from smacofpy.fitting.losses.problem import LossProblem

from .measure import Row, clusters, in_new_process, iteration_seconds, show, timed
from .ordinal import in_r

_N = 2000
_RUN = LossProblem.run
_CALLS = (
    "sammon(delta)",
    "power_stress(delta, 2, 2)",
    "power_stress(delta, 0.5)",
    "power_stress(delta, 0.7, weight_power=-2)",
    "power_stress(delta, 'estimate')",
    "minkowski_mds(delta, 1)",
    "minkowski_mds(delta, 1.5)",
    "minkowski_mds(delta, 'inf')",
    "robust_mds(delta, 'huber')",
    "robust_mds(delta, 'tukey')",
    "robust_mds(delta, 'absolute')",
)
_WHOLE_CALL = """
import json
from scipy.spatial.distance import pdist
import smacofpy
from benchmarks.measure import clusters, peak_bytes
delta = pdist(clusters({n}))
smacofpy.{call}
print(json.dumps(peak_bytes()))
"""
# MASS is handed the classical start, so its time leaves that out and ours does not.
_SAMMON = """
read <- function(name) readBin(name, "double", file.size(name) / 8)
delta <- structure(read("delta"), Size = {n}L, class = "dist")
start <- t(matrix(read("start"), 2))
seconds <- system.time(fit <- MASS::sammon(delta, start, trace = FALSE))[["elapsed"]]
c(seconds, fit$stress)
"""


def iterations() -> Iterator[Row]:
    delta, rng = pdist(clusters(_N)), np.random.default_rng(0)
    weighted = partial(
        smacofpy.mds, delta, weightmat=rng.uniform(0.5, 2, len(delta)), init="random"
    )
    plain = iteration_seconds(weighted, 200, 3)
    smacofpy.power_stress(delta, 2, itmax=1)  # Loads the kernels.
    for call in _CALLS:
        runs: list[tuple[float, int]] = []
        with patch.object(LossProblem, "run", partialmethod(_timed_run, runs)):
            whole = timed(partial(eval, f"smacofpy.{call}", globals(), {"delta": delta}), 1, False)
        seconds, count = np.sum(runs, axis=0)
        yield Row(
            f"one iteration of `{call}`",
            f"{show(seconds / count)}; {count:.0f} of them, and {show(whole[0])} in all",
            f"weighted ratio {show(plain)}",
            f"{seconds / count / plain:.1f} times as long",
            "at most 3",
            seconds / count <= 3 * plain,
        )


def _timed_run(problem: LossProblem, runs: list[tuple[float, int]], *arguments: Any) -> Run:
    """Notes every run, with its line searches, but for those of plain stress that make a start."""
    seconds, run = timed(partial(_RUN, problem, *arguments), 1, warm=False)
    if (problem.metric, problem.penalty) != (Metric(), Penalty()) or problem.targets.weight_power:
        runs.append((seconds, len(run.losses)))
    return run


def memory() -> Iterator[Row]:
    def whole(call: str) -> float:
        code = _WHOLE_CALL.format(n=_N, call=call)
        return in_new_process(code, PYTHONPATH=str(Path(__file__).parents[1]))

    for call in "mds(delta)", "sammon(delta)", "minkowski_mds(delta, itmax=1)":
        whole(call)  # The compiler's own memory is no part of a fit.
    plain = whole("mds(delta)")
    for call in _CALLS:
        peak = whole(call)
        yield Row(
            f"`{call}` in a new process",
            f"peak {peak / 1e6:.0f} MB",
            f"`mds` {plain / 1e6:.0f} MB",
            f"{peak / plain:.2f} times the memory",
            "at most 2",
            peak <= 2 * plain,
        )


def sammon() -> Iterator[Row]:
    delta = pdist(clusters(_N))
    start = smacofpy.torgerson(delta).to_numpy()
    slow, theirs = in_r(_SAMMON.format(n=_N), delta=delta, start=start)
    peer = f"`MASS::sammon` {show(slow)}, error {theirs:.5f}"
    seconds, fit = timed(partial(smacofpy.sammon, delta), 3)
    yield Row(
        "`sammon`, to convergence",
        f"{show(seconds)}, error {fit.sammon_error:.5f}",
        peer,
        f"{slow / seconds:.1f}x",
    )
    enough = 1 + int(np.argmax(fit.history**2 <= theirs))
    seconds, fit = timed(partial(smacofpy.sammon, delta, itmax=enough), 3)
    yield Row(
        "`sammon`, until it is as low",
        f"{show(seconds)}, error {fit.sammon_error:.5f}",
        peer,
        f"{slow / seconds:.1f}x",
        "5x",
        slow / seconds >= 5 and fit.sammon_error <= theirs,
    )
