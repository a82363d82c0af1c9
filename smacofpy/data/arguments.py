"""Checks of scalar arguments."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np

from ..errors import SmacofError
from ..messages import Arg, Name, named


def whole_number(value: Any, name: Name, least: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or value < least:
        raise SmacofError(
            named(name), f" is {value!r}, and must be a whole number of at least {least}"
        )
    return int(value)


def non_negative(value: Any, name: Name) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise SmacofError(named(name), f" is {value!r}, and must be a finite number, not negative")
    return float(value)


def number_within(value: Any, name: Name, least: float, most: float, word: str = "") -> float:
    """``word`` is what the caller accepts instead of a number, for the message."""
    if isinstance(value, bool) or not isinstance(value, Real) or not least <= float(value) <= most:
        instead = f", or {word!r}" * bool(word)
        raise SmacofError(
            named(name), f" is {value!r}, and must be a number from {least:g} to {most:g}{instead}"
        )
    return float(value)


def probability(value: Any, name: Name, usual: float) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        said = f" is {value!r}, and must lie between 0 and 1, such as {usual}"
        raise SmacofError(named(name), said)
    return float(value)


def one_of(value: Any, name: Name, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise SmacofError(named(name), f" is {value!r}, and must be one of {', '.join(choices)}")
    return str(value)


def seed_from(random_state: Any) -> int:
    """A whole number that repeats the run, drawn afresh for None or from a generator."""
    if random_state is None or isinstance(random_state, np.random.Generator):
        return int(np.random.default_rng(random_state).integers(2**31))
    if isinstance(random_state, np.random.RandomState):
        return int(random_state.randint(2**31))
    return whole_number(random_state, "random_state", 0)


def chosen_dims(dims: Any, ndim: int) -> list[int]:
    """One or two column positions. The default pair means the only one of a 1-D map."""
    chosen = list(dims) if np.iterable(dims) else [dims]
    whole = all(isinstance(s, Integral) and not isinstance(s, bool) for s in chosen)
    if whole and ndim == 1 and chosen == [0, 1]:
        return [0]
    if whole and len(set(chosen)) == len(chosen) in (1, 2) and all(0 <= s < ndim for s in chosen):
        return [int(s) for s in chosen]
    raise SmacofError(
        Arg("dims"),
        f" is {dims!r}, and must be one or two different dimensions from 0 to {ndim - 1}",
    )


def some_dims(dims: Any, ndim: int, most: int | None = None) -> list[int]:
    """As `chosen_dims`, but up to ``most`` of them. None means all."""
    given = list(range(ndim)) if dims is None else np.ravel(dims).tolist()
    if ndim == 1 and given == [0, 1]:
        return [0]
    chosen = [whole_number(s, "dims", 0) for s in given]
    if not 0 < len(set(chosen)) == len(chosen) <= (most or ndim) or max(chosen) >= ndim:
        limit = f"at most {most} " if most else ""
        raise SmacofError(
            f"dims is {dims!r}, and must be {limit}different dimensions from 0 to {ndim - 1}"
        )
    return chosen
