"""R's ``par``, ``plot`` and ``lines``, on matplotlib axes in place of a current device."""

from typing import TYPE_CHECKING

import numpy as np

from ...arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def par(ax: "Axes | None", pty: str = "m") -> "Axes":
    """The axes to draw on, in a new figure if none is given. The ``pty`` "s" makes them square."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots()[1]
    if pty == "s":
        ax.set_box_aspect(1)
    return ax


def plot(ax: "Axes | None", x: Floats, xlab: str, ylab: str) -> "Axes":
    """Draw the first two columns of x as the listings' red points."""
    ax = par(ax)
    ax.scatter(x[:, 0], x[:, 1], color="red", s=20)
    ax.set(xlabel=xlab, ylabel=ylab)
    return ax


def lines(ax: "Axes", x: Floats, y: Floats) -> Floats:
    """Join the points, and return them as two columns."""
    (line,) = ax.plot(x, y, color="black", linewidth=1)
    return np.array(line.get_xydata())
