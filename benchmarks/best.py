"""``best=True``: its choice of perturbations, and its results beside metaMDS and random starts."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist

import smacofpy
from smacofpy.arrays import Floats
from smacofpy.datasets import load
from smacofpy.engine.solver.global_search import Effort, Move, same_minimum
from smacofpy.engine.starts import perturbations

from .measure import PeerUnavailable, Row, compiling, show, timed, untied_digits
from .ordinal import communities, in_r, stress_1

_SEEDS, _FITS = 10, 100
_META_MDS = """
delta <- structure(readBin("delta", "double", {pairs}), Size = {n}L, class = "dist")
invisible(metaMDS(dist(matrix(runif(30), 10)), trace = 0))
seconds <- c()
while (sum(seconds) < 1) {{
  set.seed(length(seconds))
  seconds <- c(seconds, system.time(fit <- metaMDS(delta, trace = 0))[["elapsed"]])
  if (length(seconds) == 1) points <- t(fit$points)
}}
c(median(seconds), points)
"""


def _cran(name: str) -> Any:
    try:
        return load(f"smacof::{name}")
    except smacofpy.SmacofError as error:
        raise PeerUnavailable("needs CRAN's data sets") from error


def _afresh(points: Floats, rng: np.random.Generator) -> Floats:
    return rng.normal(size=points.shape) * points.std()


def choices() -> Iterator[Row]:
    """Each kind of perturbation alone, with the same number of fits, on tables with many minima."""
    values = np.sqrt((1 - _cran("PVQ40").frame.corr()).clip(0))
    tables = [_cran("trading"), values, load("morse"), untied_digits(60), untied_digits(150)]
    tables += [pdist(communities(n), "braycurtis") for n in (40, 100)]
    kinds: dict[str, list[Move]] = {
        "all four in turn": list(Effort().moves),
        "relaxing in one more dimension": [perturbations.add_dimension],
        "moving a few points": [perturbations.move_few],
        "shaking all points": [perturbations.shake],
        "mirroring a neighbourhood": [perturbations.mirror_part],
        "new random starts": [_afresh],
    }
    found = {}
    for name, moves in kinds.items():
        effort: Any = Effort(moves, agreeing=_FITS, most_fits=_FITS, polish=False)
        fit = partial(smacofpy.mds, best=effort)
        found[name] = np.array(
            [[fit(table, random_state=k).stress for k in range(_SEEDS)] for table in tables]
        )
    lowest = np.min(list(found.values()), axis=(0, 2))[:, None]
    for name, stresses in found.items():
        hits = np.vectorize(same_minimum)(stresses, lowest)
        yield Row(
            f"{_FITS} ratio fits by {name}",
            f"lowest stress in {hits.sum()} of {hits.size} runs",
            "the lowest of any run",
            f"at worst {np.max(stresses / lowest - 1):.2%} above",
        )


def meta_mds() -> Iterator[Row]:
    names = ("dune", "varespec", "BCI", "mite", "pyrifos")
    tables = {f"`{name}`": in_r(f"data({name}); as.vector(vegdist({name}))") for name in names}
    tables |= {f"simulated {n}": pdist(communities(n), "braycurtis") for n in (30, 100, 250, 500)}
    for name, delta in tables.items():
        search = partial(smacofpy.mds, delta, type="ordinal", best=True)
        with compiling("always"):
            seconds, fit = timed(search, 9 if len(delta) < 10_000 else 1, warm=len(delta) < 10_000)
        result = in_r(_META_MDS.format(pairs=len(delta), n=fit.nobj), delta=delta)
        ours = stress_1(delta, fit.coordinates.to_numpy())
        theirs = stress_1(delta, result[1:].reshape(-1, 2))
        yield Row(
            f"Bray-Curtis, {name.split()[0]}, {fit.nobj} sites",
            f"{show(seconds)}, stress-1 {ours:.6f}",
            f"metaMDS {show(result[0])}, stress-1 {theirs:.6f}",
            f"{result[0] / seconds:.1f}x",
            "1x, and no higher",
            seconds <= result[0] and ours <= theirs + 1e-9,
        )


def other_models() -> Iterator[Row]:
    kinship = _cran("kinshipdelta"), _cran("kinshipscales")
    fits: dict[str, Callable[..., Any]] = {
        "INDSCAL, `helm`": partial(smacofpy.indscal, _cran("helm")),
        "INDSCAL, `helm`, 3 dimensions": partial(smacofpy.indscal, _cran("helm"), 3),
        "unfolding, `breakfast`": partial(smacofpy.unfolding, _cran("breakfast")),
        "sphere, `trading`": partial(smacofpy.spherical_mds, _cran("trading")),
        "constrained, `kinshipdelta`": partial(
            smacofpy.constrained_mds, *kinship, constraint_type="ordinal"
        ),
    }
    for name, fit in fits.items():
        seconds, ours = timed(partial(fit, best=True), 1, warm=False)
        slow, theirs = timed(partial(fit, n_init=200, accelerate=True), 1, warm=False)
        yield Row(
            name,
            f"{show(seconds)}, stress {ours.stress:.6f}",
            f"200 accelerated random starts {show(slow)}, stress {theirs.stress:.6f}",
            f"{slow / seconds:.1f}x",
            "1x, and no higher",
            seconds < slow and ours.stress <= theirs.stress + 1e-9,
        )
