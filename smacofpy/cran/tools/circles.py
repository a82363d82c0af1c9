"""``fitCircle``."""

from typing import Any

import numpy as np

from ...data.coerce import finite_rows
from ...engine.guttman.bipartite import fitted_sphere
from ...errors import SmacofError
from ..docstrings import filled
from ..reporting import mended
from ..results.base import Result

_ROUNDING = 1e-12


class Circle(Result):
    """The result of `fitCircle`."""


@filled
def fitCircle(x: Any, y: Any) -> Circle:
    """Fit a circle to points, as R's ``fitCircle`` does.

    This is Pratt's fit, which minimises sum((|p - c|^2 - radius^2)^2) / radius^2 over the points p,
    for the centre c.

    Parameters
    ----------
    x, y : vector
        The two coordinates of three or more points.

    Returns
    -------
    Result
        ``cx`` and ``cy`` are the centre, and ``radius`` the radius. R's radius is too small unless
        cx is the mean of x, and that is mended here.

    See Also
    --------
    smacofSphere : A map on a circle or sphere.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> circle = cran.fitCircle([0, 8, 4], [0, 0, 8])
    >>> round(circle.cx, 6), round(circle.cy, 6), round(circle.radius, 6)
    (4.0, 3.0, 5.0)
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
