"""What recomputing one example gives."""

import io
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Drawing = Callable[["Axes"], object]


@dataclass(frozen=True)
class Run:
    """Numbers under the names in the ``printed`` file, and a drawing for each of its captions.

    Where the paper prints the configuration, ``map(ax, x=...)`` draws the last figure. It is given
    the computed configuration with the paper's signs.
    """

    values: Mapping[str, Any]
    drawings: Sequence[Drawing] = ()
    map: Callable[..., object] | None = None


def traced(function: Callable[..., Any], *args: Any) -> tuple[Any, Floats]:
    """Call a function of the port. Return its result and what it prints, a row an iteration."""
    with redirect_stdout(io.StringIO()) as printout:
        result = function(*args, verbose=True)
    lines = printout.getvalue().splitlines()
    return result, np.array([re.findall(r"-?\d+\.\d+|Inf|NaN", line) for line in lines], float)
