"""Cases for the inverse MDS paper."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from smacofpy.arrays import Floats
from smacofpy.port import inverse

from ..recipe import Arguments, Recipe
from .inputs import Random, given, table

case = partial(Recipe, "inverse")

SQUARE = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]])
LINE = np.arange(-2.0, 3)[:, None]
PENTAGON = inverse.circular(5)


def draws(x: Floats) -> Floats:
    return Random(30, len(x)).points(len(x) - x.shape[1] - 1)


def base_of(x: Floats) -> Floats:
    """Rounded, so that exact enumeration gets the same numbers on every machine."""
    return inverse.inverseMDS(x, draws=draws(x)).round(9)


def line_and_pentagon() -> Floats:
    """A basis of the intersection that does not depend on the one that twoPoints returns."""
    fx = inverse.twoPoints(LINE, PENTAGON).fx
    return (fx @ np.linalg.inv(fx[:2])).round(8)


def at_classical_solution(data: str) -> Arguments:
    delta = table(data)
    found = inverse.torgerson(delta)
    x = found.vectors[:, :2] * np.sqrt(found["values"][:2])
    return {"x": x * np.sign(x[0]), "delta": delta}


def cases() -> Iterator[Recipe]:
    yield from bases()
    yield from polyhedra()
    yield from derivatives()
    yield from utilities()


def bases() -> Iterator[Recipe]:
    shapes = {"square": SQUARE, "line": LINE, "pentagon": PENTAGON}
    shapes |= {f"random-p{p}": Random(30 + p, 7).points(p) for p in (1, 2, 3)}
    shapes["dependent-columns"] = np.hstack([LINE, 2 * LINE])
    for label, x in shapes.items():
        yield case("inverseMDS", label, given(x=x, draws=draws(x)))
    yield case("inverseMDS", "own-draws", given(x=shapes["random-p2"]), view="affine_hull")
    yield case("inverseMDS", "triangle", given(x=SQUARE[:3]), patch="no-null-space")
    pairs = {"line-pentagon": (LINE, PENTAGON), "square-line": (SQUARE, LINE[[0, 1, 2, 4]])}
    # twoPoints squares the condition number, so these seeds are chosen for a small one.
    pairs["random"] = (Random(46, 6).points(1), Random(47, 6).points(2))
    pairs["disjoint"] = (Random(36, 5).points(3), Random(37, 5).points(3))
    for label, (x, y) in pairs.items():
        yield case("twoPoints", label, given(x=x, y=y, draws=(draws(x), draws(y))))


def polyhedra() -> Iterator[Recipe]:
    bases = {"square": base_of(SQUARE), "line": base_of(LINE), "pentagon": base_of(PENTAGON)}
    bases |= {f"random-p{p}": base_of(Random(40 + p, 6).points(p)) for p in (1, 2, 3)}
    bases["line-pentagon"] = line_and_pentagon()
    # Four faces meet in the pyramid's apex, and one face is repeated.
    bases["degenerate"] = np.array(
        [[1.0, 0, -1, 1], [-1, 0, -1, 1], [0, 1, -1, 1], [0, -1, -1, 1], [0, 0, 1, 0], [0, 0, 2, 0]]
    )
    bases["unbounded"] = np.array([[1.0, 0, 0], [0, 1, 0], [1, 1, -0.5], [3, 1, 0]])
    for label, base in bases.items():
        for affine, kind in ((True, "vertices"), (False, "rays")):
            arguments = given(base=base, affine=affine)
            yield case("inversePlus", f"{label}-{kind}", arguments)
    point = given(base=np.array([[1.0, -1], [-1, 1]]))
    yield case("inversePlus", "one-vertex", point, patch="one-generator")


def derivatives() -> Iterator[Recipe]:
    for data in ("ekman", "gruijter"):
        yield case("second_partials_stress", data, partial(at_classical_solution, data))
        yield case("torgerson", data, given(delta=table(data)))
    for p in (1, 2, 3):
        random, label = Random(50 + p, 6), f"random-p{p}"
        x, delta, w = random.points(p), random.delta(), random.weights()
        problem = given(x=x, delta=delta, w=w)
        yield case("second_partials_stress", label, problem)
        yield case("second_partials_numerical", label, problem, tolerance="differences")
        yield case("bmat", label, problem, patch="undefined-n")
        yield case("checkMinima", label, given(x=x, base=base_of(x), w=w))
        arguments = given(x=x, base=base_of(x), w=w, scale=p == 2)
        yield case("checkStationary", label, arguments, patch="bmat-for-b")
    arguments = given(x=SQUARE, delta=inverse.nonDiag(4))
    yield case("second_partials_numerical", "square", arguments, tolerance="differences")
    for function in ("checkMinima", "checkStationary"):
        yield case(function, "pentagon", given(x=PENTAGON, base=line_and_pentagon()))


def utilities() -> Iterator[Recipe]:
    random = Random(60, 5)
    yield case("lower_triangle", "asymmetric", given(x=random.normal(5, 5)))
    yield case("fill_symmetric", "random", given(x=random.normal(10)))
    yield case("Euclid", "random", given(x=random.points(3)))
    yield case("circular", "seven", given(n=7))
    yield case("direct_sum", "random", given(x=[random.normal(2, 3), random.normal(3, 1)]))
    yield case("aijn", "pair", given(i=4, j=2, n=5))
    yield case("aijn", "same-index", given(i=2, j=2, n=3))
    yield case("repList", "random", given(x=random.normal(2, 3), n=3))
    yield case("nonDiag", "four", given(n=4))
    yield case("vmat", "random", given(w=random.weights(symmetric=False)))
