"""The models beside the papers' R listings, to the same stress."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform

import rref
import smacofpy

from .measure import PeerUnavailable, Row, show, timed

_ROUNDING = 1e-13


def _in_r(paper: str, function: str, *arguments: Any, **options: Any) -> tuple[float, Any]:
    call = partial(rref.call, paper, function, *arguments)
    try:
        call(**options | {"itmax": 2})
    except rref.RUnavailable as error:
        raise PeerUnavailable(str(error)) from error
    return timed(partial(call, **options), 1, warm=False)


def _race(
    work: str, fit: Callable[..., Any], peer: str, slow: float, theirs: float
) -> Iterator[Row]:
    """Whole calls, cut off at the first iteration that is as good as the listing's result."""
    for accelerate in (False, True):
        whole = fit(accelerate=accelerate, eps=0, itmax=5000)
        raw = whole.raw_stress * (whole.history / whole.stress) ** 2
        reached = raw <= theirs * (1 + _ROUNDING)
        itmax = int(reached.argmax()) + 1 if reached.any() else whole.niter
        seconds, found = timed(partial(fit, accelerate=accelerate, eps=0, itmax=itmax), 9)
        yield Row(
            work + ", `accelerate=True`" * accelerate,
            f"{show(seconds)}, {itmax} iterations, raw stress {found.raw_stress:.8g}",
            f"`{peer}` {show(slow)}, {theirs:.8g}",
            f"{slow / seconds:.0f}x",
            "50x",
            slow / seconds >= 50 and reached.any(),
        )


def tea() -> Iterator[Row]:
    delta = smacofpy.sim2diss(smacofpy.datasets.load("tea"), "switching").to_numpy()
    for name, listing in (("slide_vector", "ssmacof"), ("scaled_dimensions", "zsmacof")):
        slow, result = _in_r("anarchic", listing, delta, itmax=10_000)
        fit = partial(getattr(smacofpy, name), delta)
        yield from _race(
            f"`{name}` on tea", fit, listing, slow, float(np.ravel(result["stress"])[0])
        )


def individual() -> Iterator[Row]:
    n, m, rng = 200, 30, np.random.default_rng(0)
    points = rng.normal(size=(n, 2))
    pairs = [pdist(points * rng.uniform(0.5, 1.5, 2)) for _ in range(m)]
    pairs = [own * rng.lognormal(0, 0.15, len(own)) for own in pairs]
    # Subjects of equal size make CRAN's loss and the listings' the same; the paper's sum to 2.
    tables = [squareform(own * np.sqrt(2 / m) / np.linalg.norm(own)) for own in pairs]
    start = smacofpy.torgerson(sum(tables) / m).to_numpy()
    fit = partial(smacofpy.indscal, tables)
    work = f"`indscal`, n = {n}, {m} subjects"
    arguments = [1 - np.eye(n)] * m, tables, [np.eye(2)] * m, start
    slow, result = _in_r("individual", "smacofINDSCAL", *arguments, verbose=False)
    yield from _race(work, fit, "smacofINDSCAL", slow, float(np.ravel(result["s"])[0]))
    for accelerate in (False, True):
        seconds, found = timed(partial(fit, accelerate=accelerate))
        yield Row(
            "the same, run on to convergence" + ", `accelerate=True`" * accelerate,
            f"{show(seconds)}, {found.niter} iterations, raw stress {found.raw_stress:.8g}",
            "the same",
            f"{slow / seconds:.0f}x",
        )
    # That listing's step can raise the stress, which stops it early. This one converges.
    slow, result = _in_r("anarchic", "ismacof", np.dstack(tables), eps=1e-6)
    yield from _race(work, fit, "ismacof", slow, float(np.ravel(result["stress"])[0]) / 2)
