"""Tools for a clone: they record R's answers, and compare the port's variables with R's.

``rref.call("anarchic", "asmacof", delta, 0, p=3)`` calls a paper's listing with NumPy arguments.
"""

from typing import Any

from smacofpy.testing import RUnavailable
from smacofpy.testing.embedded_r import session

__all__ = ["RUnavailable", "call"]


def call(paper: str, function: str, /, *args: Any, **kwargs: Any) -> Any:
    """Call a function of one paper's R listings, and return its value. Nothing is printed.

    Arrays, DataFrames and sequences of numbers go in as R arrays, other sequences as lists, and
    ``lambda_`` as ``lambda``. Named lists come back as dicts and arrays as NumPy arrays. The
    first call for a paper loads it, so leave that one out of a timing.

    Raises `RUnavailable` if something is not installed, and `RError` if the listing stops.
    """
    return session.run(paper, function, args, kwargs)["value"]
