"""Array types shared by every layer."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]


def read_only(array: Floats) -> Floats:
    """Lock an array that a frozen result hands out."""
    array.flags.writeable = False
    return array
