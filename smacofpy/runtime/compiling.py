"""When compiled code repays the wait for it. Importing this module does not load Numba."""

import math
import sys

from .memory import left_under

# Below this many pairs a NumPy fit ends before Numba has loaded its cache.
COMPILE_FROM = 80_000
# What loading Numba takes. With less, its errors speak of missing libraries and not of memory.
_COMPILER_MEMORY, _COMPILER_ADDRESSES = 100e6, 330e6


def worth_compiling(pairs: int) -> bool:
    return pairs >= COMPILE_FROM


def compiler_bytes() -> float:
    """The memory that loading Numba has yet to take."""
    if "numba" in sys.modules:
        return 0
    return _COMPILER_ADDRESSES if left_under("v") < math.inf else _COMPILER_MEMORY
