"""Cases for the confidence regions paper."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy.spatial.distance import squareform

from smacofpy.port import regions

from ..recipe import Arguments, Recipe
from .inputs import NO_EARLY_STOP, Random, given, table

case = partial(Recipe, "regions")


def published(data: str, **options: Any) -> Arguments:
    delta = squareform(table(data))
    return {"w": np.ones_like(delta), "delta": delta, "p": 2} | options


def seeded(p: int, **options: Any) -> Arguments:
    random = Random(20 + p, 7)
    return {
        "w": squareform(random.weights()),
        "delta": squareform(random.delta()),
        "p": p,
    } | options


def hessian_arguments(p: int) -> Arguments:
    problem = seeded(p)
    fit = regions.smacofRCU(**problem, itmax=3, eps=NO_EARLY_STOP)
    w, delta = problem["w"], problem["delta"]
    return {
        "x": fit.x,
        "b": fit.b,
        "v": regions.smacofVmatRC(w),
        "d": fit.d,
        "w": w,
        "delta": delta,
    }


def cases() -> Iterator[Recipe]:
    for data, eps in (("ekman", 0.1), ("gruijter", 1)):
        yield case("smacofEllipseRC", data, partial(published, data, s=1, t=2, eps=eps))
    for data in ("ekman", "gruijter", "wish"):
        yield case("smacofRCU", data, partial(published, data))
    yield case("smacofRCU", "morse", partial(published, "morse", itmax=50, eps=NO_EARLY_STOP))
    yield case(
        "smacofEllipseRC", "random-p2", partial(seeded, 2, s=2, t=1, eps=0.05, relative=True)
    )
    yield case("smacofEllipseRC", "random-p3", partial(seeded, 3, s=1, t=3, eps=0.02))
    for p in (1, 2, 3):
        yield case("smacofRCU", f"random-p{p}", partial(seeded, p, itmax=20, eps=NO_EARLY_STOP))
        yield case("smacofHessianRC", f"random-p{p}", partial(hessian_arguments, p))
    random = Random(20, 5)
    yield case("smacofVmatRC", "random", given(w=random.positive(10)))
    yield case("trimatRC", "random", given(x=random.normal(10)))
    yield case("jacobi", "random", given(a=random.normal(10)))
