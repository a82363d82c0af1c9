"""Routes to a hard loss through easier ones, whose minima are fewer."""

import math
from typing import NamedTuple

from .metrics import Metric
from .penalties import Penalty

# Widths of smoothing, where the distances are near 1. The last ones only settle the corners.
_CORNER_WIDTHS = (3e-2, 3e-3, 3e-4)
_CUTOFF_STEP = 3


class Stage(NamedTuple):
    """A loss whose minimum is the start for the next, and how precisely it is wanted."""

    metric: Metric
    penalty: Penalty = Penalty()
    eps: float = 1e-6


def sharpening(p: float, widths: tuple[float, ...]) -> list[Stage]:
    """Distance smoothing, after Groenen, Heiser and Meulman (1999).

    A large p is lowered too, since the largest of several gaps has corners of its own.
    """
    widths += _CORNER_WIDTHS * (p in (1, math.inf))
    return [
        Stage(Metric(p=min(p, 2 + 4 / width), smoothing=width), eps=1e-5 * width)
        for width in widths
    ]


def tightening(first: float, last: float) -> list[Stage]:
    """Huber's loss with a cutoff that falls from about the first to the last."""
    steps = round(math.log(max(first / last, 1.0), _CUTOFF_STEP))
    return [Stage(Metric(), Penalty(last * _CUTOFF_STEP**k)) for k in range(steps, -1, -1)]
