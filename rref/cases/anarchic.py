"""Cases for the anarchic distances paper."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtri

from smacofpy import sim2diss
from smacofpy.arrays import Floats
from smacofpy.port.anarchic import torgerson
from smacofpy.testing.values import Dataset

from ..recipe import Arguments, Recipe
from .inputs import Random, given, limited, table

case = partial(Recipe, "anarchic")
traced = partial(limited, verbose=True)
TEA = sim2diss(table("tea"), "switching")


def helm(from_roots: bool) -> Arguments:
    start = {"xold": torgerson(table("helm").mean(axis=0) ** 0.5)} if from_roots else {}
    return {"delta": Dataset("helm", "last")} | start


def seeded(function: str, p: int) -> Arguments:
    random = Random(70 + p, 7)
    arguments: Arguments = {"delta": random.delta(False), "w": random.weights(False), "p": p}
    arguments["xold"] = random.points(p)
    groups = np.digitize(random.delta(), [2, 3])
    own: dict[str, Arguments] = {
        "asmacof": {"f": random.delta() / 3},
        "bsmacof": {},
        "psmacof": {
            "pattern": groups[:, :, None] == np.arange(3),
            "lambda_": random.positive(3, p),
        },
        "ismacof": {
            "delta": np.dstack([random.delta() for _ in range(3)]),
            "w": np.dstack([random.weights() for _ in range(3)]),
            "lambda_": random.positive(3, p),
        },
        "ssmacof": {"zold": random.normal(p)},
        "zsmacof": {"lold": random.positive(7, p)},
    }
    return traced(given(**arguments | own[function]), 15)


def coincident(function: str) -> Arguments:
    arguments = seeded(function, 2)
    arguments["xold"][3] = arguments["xold"][2]
    no_offset: dict[str, Arguments] = {"asmacof": {"f": 0}, "ssmacof": {"zold": np.zeros(2)}}
    return arguments | no_offset.get(function, {})


def zero_column(function: str) -> Arguments:
    arguments = seeded(function, 2)
    arguments["xold"][:, 1] = 0
    return arguments


def cases() -> Iterator[Recipe]:
    yield from published()
    yield from random_problems()
    yield from auxiliaries()


def to_convergence(function: str, label: str, problem: Callable[[], Arguments]) -> Iterator[Recipe]:
    """A long run, and its twin at a fixed count."""
    yield case(function, label, problem, tolerance="late stop")
    yield case(function, f"{label}-fixed", partial(traced, problem, 100))


def published() -> Iterator[Recipe]:
    vegetables, g = np.abs(ndtri(table("vegetables"))), table("gruijter")
    for f in (0, 0.001, 0.01, 0.1, 0.25, 0.5):
        yield case("asmacof", f"vegetables-f{f}", given(delta=vegetables, f=f, p=1, verbose=True))
    yield from to_convergence("asmacof", "gruijter", given(delta=g, f=0))
    yield case("asmacof", "ekman", given(delta=table("ekman"), f=0.1, verbose=True))
    yield case("asmacof", "morse", partial(traced, given(delta=table("morse"), f=0.2, p=3), 50))

    yield case("bsmacof", "gruijter", given(delta=g, verbose=True))
    yield case("bsmacof", "gruijter-roots", given(delta=g, xold=torgerson(g**0.5), verbose=True))
    yield case("bsmacof", "wish", partial(traced, given(delta=table("wish")), 50))

    piecewise = partial(given, delta=g, pattern=np.dstack([g < 6.35, g >= 6.35]), itmax=10_000)
    fixed = partial(piecewise, lambda_=np.array([[1, 0], [1, 1]]), do_lambda=False, verbose=True)
    yield case("psmacof", "gruijter-1+1", fixed())
    yield case("psmacof", "gruijter-1+1-roots", fixed(xold=torgerson(g**0.5)))
    free = piecewise(p=3, lambda_=np.array([[1, 1, 0], [1, 1, 1]]), xold=torgerson(g**0.5, 3))
    yield from to_convergence("psmacof", "gruijter-2+1-roots", free)

    yield from to_convergence("ismacof", "helm", partial(helm, False))
    yield from to_convergence("ismacof", "helm-roots", partial(helm, True))
    yield case(
        "ismacof",
        "perception",
        partial(traced, given(delta=Dataset("perception", "last")), 50),
    )
    for function in ("ssmacof", "zsmacof"):
        yield from to_convergence(function, "tea", given(delta=TEA, itmax=10_000))


def random_problems() -> Iterator[Recipe]:
    grouped = ("psmacof", "ismacof", "zsmacof")
    for function in ("asmacof", "bsmacof", "ssmacof", *grouped):
        for p in (1, 2, 3):
            patch = "one-dimension" if p == 1 and function != "asmacof" else None
            patch = "start-argument" if function == "bsmacof" else patch
            yield case(function, f"random-p{p}", partial(seeded, function, p), patch=patch)
        patch = None if function == "bsmacof" else "coincident-points"
        yield case(function, "coincident-start", partial(coincident, function), patch=patch)
    for function in grouped:
        yield case(function, "zero-column", partial(zero_column, function), patch="idle-weight")


def far_from_euclidean() -> Floats:
    """A negative eigenvalue is among the three largest in magnitude."""
    return Random(82, 8).delta() ** 4


def auxiliaries() -> Iterator[Recipe]:
    for data, p in (("ekman", 2), ("gruijter", 3), ("wish", 1), ("morse", 5)):
        yield case("torgerson", data, given(delta=table(data), p=p))
    yield case("torgerson", "asymmetric", given(delta=TEA))
    yield case("torgerson", "negative-eigenvalue", given(delta=far_from_euclidean(), p=3))
    yield case("torgerson", "random-120", given(delta=Random(81, 120).delta(), p=3))

    random = Random(80, 5)
    yield case("direct_sum", "random", given(x=[random.normal(1, 2), random.normal(3, 3)]))
    yield case("repMatrix", "random", given(x=random.normal(2, 3), m=4))
    yield case("slideMatrix", "random", given(x=random.normal(5, 5)))
    yield case("slideDistance", "random", given(x=random.points(3), z=random.normal(3)))
    yield case("unit", "second", given(i=2, n=4))
    yield case("amat", "pair", given(i=1, j=3, n=4))
    yield case("amat", "same-index", given(i=2, j=2, n=3))

    names = ["a", "longer name", "c"]
    printed: dict[str, Arguments] = {
        "matrix": {"x": 100 * random.normal(9, 3)},
        "wide": {"x": random.normal(10, 24), "d": 3, "w": 6},
        "full-width": {"x": random.positive(2, 16), "d": 2, "w": 4},
        "vector": {"x": 10 * random.normal(30), "f": "+"},
        "array": {"x": random.normal(2, 3, 2, 2), "d": 1, "w": 6, "f": "0"},
        "labelled": {"x": pd.DataFrame(random.normal(3, 3), names, names)},
        "named": {"x": pd.Series(random.normal(9), names * 3), "f": "-"},
    }
    for label, arguments in printed.items():
        yield case("mprint", label, given(**arguments))
