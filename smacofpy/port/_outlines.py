"""The ellipse drawing that the individual and regions papers share."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Floats
from ..errors import SmacofError
from . import _checks as check
from .rbase import eigen, formatC

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def dimensions(s: Any, t: Any, p: int) -> list[int]:
    """The 0-based columns of the 1-based dimensions s and t."""
    if p < 2:
        raise SmacofError(f"an ellipse needs 2 dimensions and there is {p}: fit at least 2")
    columns = [check.whole("s", s, 1, p) - 1, check.whole("t", t, 1, p) - 1]
    if s == t:
        raise SmacofError(f"s and t are both {s}: choose two different dimensions")
    return columns


def point_blocks(h: Floats, n: int, columns: list[int]) -> list[Floats]:
    """Each point's 2 x 2 block of an np x np Hessian."""
    places = np.arange(n)[:, None] + n * np.array(columns)
    return [h[np.ix_(ii, ii)] for ii in places]


def ellipses(centers: Floats, blocks: list[Floats], level: float) -> Floats:
    """100 points z with (z - y)' amat (z - y) = level, for each centre y and block amat."""
    angles = np.linspace(-np.pi, np.pi, 100)
    z = np.column_stack([np.sin(angles), np.cos(angles)]) * np.sqrt(level)
    outlines = np.empty((len(centers), 100, 2))
    for i, (y, amat) in enumerate(zip(centers, blocks, strict=True)):
        heig = eigen(amat)
        if heig.values.min() <= 0:
            raise SmacofError(
                f"the Hessian block of point {i + 1} (counting from 1) has the eigenvalue "
                f"{heig.values.min():g}, so it bounds no ellipse: take the Hessian at a local "
                "minimum, where every point has a positive weight"
            )
        outlines[i] = (z / np.sqrt(heig.values)) @ heig.vectors.T + y
    return outlines


def draw(points: Floats, outlines: Floats, columns: list[int], ax: "Axes | None") -> "Axes":
    """The listings' ``plot`` and ``lines``. Like ``plot``, it opens a figure if given none."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots()[1]
    ax.scatter(points[:, 0], points[:, 1], color="red", s=20)
    for zi in outlines:
        ax.plot(zi[:, 0], zi[:, 1], color="black", linewidth=1)
    xlabel, ylabel = (f"dim  {formatC(column + 1, digits=1, format='d')}" for column in columns)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    return ax
