"""Run the benchmarks and print a Markdown table. Exits 1 if a target is missed."""

import argparse
import platform
import sys
import warnings
from importlib.metadata import version

from smacofpy import ConvergenceWarning
from smacofpy.runtime.threads import thread_count

from . import (
    accelerators,
    best,
    cold,
    iterations,
    listings,
    losses,
    networks,
    ordinal,
    peers,
    reading,
    resampling,
    scale,
    sparse,
    unfolding,
)
from .measure import PeerUnavailable

BENCHMARKS = {
    "ratio": peers.ratio,
    "ordinal": ordinal.one_start,
    "one-fit": ordinal.one_small_fit,
    "starts": ordinal.many_starts,
    "bray-curtis": ordinal.bray_curtis,
    "best-choices": best.choices,
    "best-metamds": best.meta_mds,
    "best-models": best.other_models,
    "resampling": resampling.compare,
    "transformed": iterations.transformed,
    "iteration": iterations.against_sum,
    "weighted": iterations.weighted,
    "indscal": listings.individual,
    "tea": listings.tea,
    "unfolding": unfolding.by_row,
    "recovery": unfolding.recovery,
    "losses": losses.iterations,
    "losses-memory": losses.memory,
    "sammon": losses.sammon,
    "growth": iterations.growth,
    "memory": scale.memory,
    "landmarks": scale.landmarks,
    "sparse": sparse.targets,
    "million": sparse.million,
    "networks": networks.compare,
    "mesh": networks.large_mesh,
    "ellipses": scale.regions,
    "reading": reading.large_files,
    "first-runs": cold.first_runs,
    "cold": cold.cold_start,
    "accelerators": accelerators.compare,
}


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; by default all")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")
    warnings.simplefilter("ignore", ConvergenceWarning)
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    print(f"{platform.machine()}, {thread_count()} threads, Python {platform.python_version()}")
    print(f"{packages}\n\n| work | smacofpy | beside | result | target |\n|---|---|---|---|---|")
    missed = False
    for name in names:
        try:
            for row in BENCHMARKS[name]():
                missed |= row.met is not None and not row.met
                verdict = "" if row.met is None else ": met" if row.met else ": MISSED"
                print(f"| {' | '.join(row[:5])}{verdict} |", flush=True)
        except PeerUnavailable as reason:
            print(f"| {name} | skipped: {reason} | | | |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
