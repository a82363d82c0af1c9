"""``fitCircle``."""

from typing import Any

import numpy as np

from ...data.coerce import finite_rows
from ...engine.guttman.bipartite import fitted_sphere
from ...errors import SmacofError
from ..reporting import mended
from ..results.base import Result

_ROUNDING = 1e-12


class Circle(Result):
    """The result of `fitCircle`."""


def fitCircle(x: Any, y: Any) -> Circle:
    """R's ``fitCircle``: Pratt's fit, which minimises sum((|p - c|^2 - radius^2)^2) / radius^2.

    Parameters
    ----------
    x, y : vectors of three or more coordinates

    Returns
    -------
    ``cx``, ``cy`` and ``radius``. R's radius is too small unless cx is the mean of x.

    Examples
    --------
    >>> circle = fitCircle([1, 7, 1], [1, 1, 9])
    >>> [round(circle[name], 6) for name in circle]
    [4.0, 5.0, 5.0]
    """
    across, up = finite_rows(x, "x").values, finite_rows(y, "y").values
    if across.shape != up.shape or across.shape[1] != 1 or len(across) < 3:
        raise SmacofError(
            f"x has {across.size} values and y has {up.size}: give two vectors of one length, "
            "for at least 3 points"
        )
    points = np.c_[across, up]
    if (found := fitted_sphere(points)) is None:
        raise SmacofError(
            "a straight line fits x and y better than any circle: they have no centre"
        )
    (cx, cy), radius = found[0].tolist(), found[1]
    # R leaves the term (cx - mean x)^2 out of the squared radius.
    off_centre = (cx - across.mean()) ** 2 > _ROUNDING * radius**2
    mended("fitCircle", {"R's radius is too small, unless cx is the mean of x": off_centre})
    return Circle(cx=cx, cy=cy, radius=radius, _points=points)
