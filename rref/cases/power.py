"""Cases for the power functions paper."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from smacofpy.port.inverse import circular
from smacofpy.port.rbase import dist

from ..recipe import Recipe
from .inputs import Random, given, table

case = partial(Recipe, "power", "smacofPO")


def cases() -> Iterator[Recipe]:
    circle = dist(circular(10))
    yield case("circle-roots", given(delta=circle**0.5), view="rotation")
    yield case("ekman", given(delta=table("ekman")), patch="fixed-unset")
    for data in ("gruijter", "wish"):
        delta = table(data)
        least = delta[delta > 0].min()
        in_range = np.maximum(delta - least, 0) / (delta.max() - least)
        yield case(f"{data}-range", given(delta=in_range))
        yield case(f"{data}-max", given(delta=delta / delta.max()))
    yield case("gruijter-raw", given(delta=table("gruijter")))
    raw = given(delta=table("wish"), itmax=10_000, verbose=False)
    yield case("wish-raw", raw, tolerance="late stop")
    yield case("wish-raw-fixed", given(delta=table("wish"), itmax=100))
    yield case("morse", given(delta=table("morse"), interval=(0, 10)))
    yield case("morse-r1", given(delta=table("morse"), interval=(1, 1), verbose=False))
    yield case("ekman-r0", given(delta=table("ekman"), interval=(0, 0), itmax=5))

    random = Random(90, 8)
    yield case("random", given(delta=random.delta() / 4, itmax=15))
    yield case("reversed-interval", given(delta=random.delta() / 4, interval=(3, 0.5), itmax=15))
    ignored = given(delta=random.delta() / 4, xold=random.points(2), eps=1.0, itmax=15)
    yield case("ignored-arguments", ignored)
    nearly = 0.95 * random.delta() + 0.05 * random.delta(symmetric=False)
    yield case("asymmetric", given(delta=nearly / 4, itmax=15))
    pair = np.array([[0, 0.5], [0.5, 0]])
    yield case("two-objects", given(delta=pair, interval=(1, 1)), patch="negative-start")
    yield case("all-zero", given(delta=np.zeros((3, 3))), patch="coincident-points")
