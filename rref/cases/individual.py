"""Cases for the individual differences paper."""

import json
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from smacofpy.port import individual
from smacofpy.testing.values import Dataset

from ..recipe import Arguments, Recipe, loaded
from .inputs import Random, limited, table

case = partial(Recipe, "individual")
STARTS = Path(__file__).parents[2] / "fixtures" / "cran" / "paper-starts.json"


def published(data: str, model: str) -> Arguments:
    """The paper's scaling and starts. Its divisor for Helm is inferred."""
    delta = table(data)
    times = float(np.sqrt(4 / (113034.44 if data == "helm" else np.sum(delta**2))))
    starts = json.loads(STARTS.read_text(encoding="utf-8"))
    start = starts[data][model]
    w = [1 - np.eye(delta.shape[1])] * len(delta)
    return {
        "w": w,
        "delta": Dataset(data, "list", times),
        "b": list(np.array(start["b"])),
        "x": np.array(start["x"]),
    }


def summed_rectangles() -> Arguments:
    problem = published("perception", "indscal")
    times = float(np.sqrt(4 / np.sum(table("perception").sum(axis=0) ** 2)))
    delta = [Dataset("perception", "sum", times)]
    return {"w": problem["w"][:1], "delta": delta, "x": problem["x"]}


def seeded(p: int, diagonal: bool, unit: bool = False, symmetric: bool = True) -> Arguments:
    random = Random(10 + p, 7)
    b = [np.diag(random.positive(p)) + (not diagonal) * random.normal(p, p) / 5 for _ in range(3)]
    w = [1 - np.eye(7) if unit else random.weights(symmetric) for _ in b]
    return {"w": w, "delta": [random.delta(symmetric) for _ in b], "b": b, "x": random.points(p)}


def without_b(problem: Callable[[], Arguments]) -> Arguments:
    return {name: value for name, value in problem().items() if name != "b"}


def coincident() -> Arguments:
    problem = seeded(2, diagonal=True, unit=True)
    problem["x"][1] = problem["x"][0]
    return problem


def fitted(problem: Callable[[], Arguments]) -> Arguments:
    arguments = problem()
    fit = individual.smacofINDSCAL(**loaded(arguments), verbose=False)
    return arguments | {"b": fit.b, "x": fit.x}


def subject(problem: Callable[[], Arguments], k: int) -> Arguments:
    def of_subject(value: Any) -> Any:
        return replace(value, subjects=k) if isinstance(value, Dataset) else value[k]

    return {name: value if name == "x" else of_subject(value) for name, value in problem().items()}


def around_points(problem: Callable[[], Arguments], **options: Any) -> Arguments:
    arguments = problem()
    found = individual.smacofDerivativesX(**loaded(arguments))
    x, h = arguments["x"], found.h
    if isinstance(arguments["delta"], Dataset):
        # The blocks between points would reveal the data, and the ellipses do not use them.
        h = h * np.tile(np.eye(len(x)), (x.shape[1],) * 2)
    return {"x": x, "h": h, "f": found.s, "eps": 0.01} | options


def around_weights(problem: Callable[[], Arguments], **options: Any) -> Arguments:
    arguments = loaded(problem())
    w, delta, b, x = (arguments[name] for name in ("w", "delta", "b", "x"))
    found = [individual.smacofDerivativesTKDiag(*each, x) for each in zip(w, delta, b, strict=True)]
    h, f = np.dstack([each.h for each in found]), sum(each.s for each in found)
    return {"b": np.array([np.diag(bk) for bk in b]), "h": h, "f": f, "eps": 0.01} | options


def cases() -> Iterator[Recipe]:
    for data in ("helm", "perception"):
        start = partial(published, data, "indscal")
        solution = partial(fitted, start)
        yield case("smacofIDIOSCAL", data, partial(published, data, "idioscal"))
        yield case("smacofINDSCAL", data, start)
        yield case("smacofNODIFF", data, partial(without_b, start))
        yield case("smacofDerivativesX", data, solution, withheld=("h",))
        yield case("smacofDerivativesTKDiag", data, partial(subject, solution, 1))
        yield case("smacofEllipsesX", data, partial(around_points, solution))
        yield case("smacofEllipsesTDiag", data, partial(around_weights, solution))
    yield case("smacofNODIFF", "perception-summed", summed_rectangles)

    problems = {f"random-p{p}": partial(seeded, p) for p in (1, 2, 3)}
    problems["unit-weights"] = partial(seeded, 2, unit=True)
    problems["asymmetric"] = partial(seeded, 2, symmetric=False)
    for label, problem in problems.items():
        full, diagonal = partial(problem, diagonal=False), partial(problem, diagonal=True)
        patch = "one-dimension" if label == "random-p1" else None
        yield case("smacofIDIOSCAL", label, partial(limited, full, 12))
        yield case("smacofINDSCAL", label, partial(limited, diagonal, 12), patch=patch)
        yield case("smacofNODIFF", label, partial(limited, partial(without_b, full), 12))
        yield case("smacofDerivativesX", label, full)
        yield case("smacofDerivativesTKDiag", label, partial(subject, diagonal, 0))
    yield case("smacofIDIOSCAL", "coincident-start", coincident)
    yield case("smacofINDSCAL", "coincident-start", coincident)

    for p, s, t in ((2, 1, 2), (3, 3, 1)):
        solution = partial(fitted, partial(seeded, p, diagonal=True, unit=True))
        yield case("smacofEllipsesX", f"random-p{p}", partial(around_points, solution, s=s, t=t))
        yield case(
            "smacofEllipsesTDiag", f"random-p{p}", partial(around_weights, solution, s=s, t=t)
        )
