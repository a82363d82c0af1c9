"""What the function of one example returns."""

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
class Computed:
    """The numbers and figures of one example.

    ``values`` has the numbers, under the names that they have in the ``printed`` file.
    ``drawings`` has a drawing for each of that file's figures, in the same order.
    """

    values: Mapping[str, Any]
    drawings: Sequence[Drawing] = ()


def call_with_trace(function: Callable[..., Any], *args: Any) -> tuple[Any, Floats]:
    """Call a function of the port with ``verbose=True``.

    Returns its result, and the numbers that it printed, with a row for each iteration.
    """
    with redirect_stdout(io.StringIO()) as printout:
        result = function(*args, verbose=True)
    lines = printout.getvalue().splitlines()
    return result, np.array([re.findall(r"-?\d+\.\d+|Inf|NaN", line) for line in lines], float)
