"""Disparities that are free between a lower and an upper bound."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...data.inputs.symmetric import pair_values
from ...data.pairs import require_memory
from ...errors import SmacofError
from ...messages import Arg


def checked_bounds(bounds: Any, data: Dissimilarities) -> tuple[Floats, Floats]:
    if not isinstance(bounds, tuple | list) or len(bounds) != 2:
        raise SmacofError(Arg("bounds"), " must be a pair (lower, upper) of numbers or tables")
    require_memory(data.n, 5)
    lower = pair_values(bounds[0], data.labels, "the lower bound")
    upper = pair_values(bounds[1], data.labels, "the upper bound")
    used = data.full_weights > 0
    wrong = ~((lower <= upper) & (upper >= 0) & (lower < np.inf))
    if (used & wrong).any():
        position = np.argmax(used & wrong)
        raise SmacofError(
            Arg("bounds"),
            f" for {data.name(position)} are {lower[position]:g} and {upper[position]:g}: "
            "they must leave room for a distance, with lower <= upper",
        )
    if not (lower[used] > 0).any():
        raise SmacofError("no lower bound is positive, so one point would fit all: raise some")
    return np.where(wrong, 0.0, np.maximum(lower, 0.0)), np.where(wrong, np.inf, upper)
