"""Lines, arrows, circles and ellipses that are drawn on maps."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle

from ...arrays import Floats
from . import style
from .labels import keep_clear


def make_room(ax: Axes, points: Floats) -> None:
    """Leave room for labels around the points. Equal units can use up margins, but not this."""
    room = 0.06 * np.ptp(points, axis=0).max()
    ax.update_datalim([points.min(axis=0) - room, points.max(axis=0) + room])


def draw_segments(ax: Axes, starts: Floats, ends: Floats, colour: Any, **look: Any) -> None:
    """Thin lines between (..., 2) places, which are broadcast against each other."""
    lines = np.stack(np.broadcast_arrays(starts, ends), axis=-2).reshape(-1, 2, 2)
    ax.add_collection(LineCollection(list(lines), colors=colour, **{"linewidths": 0.6} | look))


def draw_arrows(ax: Axes, tails: Floats, tips: Floats, colour: Any, head: float = 1) -> None:
    """Arrows between (n, 2) places, kept within the Axes and clear of labels.

    ``head`` scales their heads.
    """
    look: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "minlength": 0}
    look |= {"headwidth": 4.5 * head, "headlength": 5 * head, "headaxislength": 4.5 * head}
    ax.quiver(*tails.T, *(tips - tails).T, color=[colour], width=0.0035, **look)
    room = 0.06 * np.ptp(np.vstack([tails, tips]), axis=0).max()
    ax.update_datalim([tips.min(axis=0) - room, tips.max(axis=0) + room])
    ax.autoscale_view()
    keep_clear(ax, np.linspace(tails, tips, 4)[1:].reshape(-1, 2), 10.0)


def draw_circle(ax: Axes, centre: Any, radius: float, **look: Any) -> None:
    ax.add_patch(Circle(tuple(centre), radius, fill=False, **{"ec": style.GREY, "lw": 0.8} | look))
    ax.autoscale_view()


def ellipse_outlines(centres: Floats, shapes: Floats) -> Floats:
    """Points z around each centre with z' shape^-1 z = 1, for (..., 2, 2) shapes."""
    values, vectors = np.linalg.eigh(shapes)
    half_axes = vectors * np.sqrt(np.maximum(values, 0))[..., None, :]
    angles = np.linspace(0, 2 * np.pi, 101)
    return centres[..., None, :] + np.c_[np.cos(angles), np.sin(angles)] @ half_axes.mT


def hull_outline(points: Floats) -> Floats:
    """The corners of the convex hull in order, ending where they began."""
    from scipy.spatial import ConvexHull, QhullError

    try:
        corners = ConvexHull(points).vertices
    except QhullError:  # The points lie on one line.
        return points[np.lexsort(points.T)[[0, -1]]]
    return points[np.r_[corners, corners[0]]]


def hang_below(ax: Axes, places: Floats, first: Any, step: float, width: float = 0.5) -> Floats:
    """Draw a stem down from each point of a one-dimensional map, and return the stems' ends.

    Neighbours get different depths, so that what is drawn at their ends does not overlap.
    """
    along = places[:, 0]
    ends = np.c_[along, first - step * (along.argsort().argsort() % 6)]
    draw_segments(ax, ends, places, style.GREY, linewidths=width)
    return ends
