"""Regions of near-equal stress, around their labelled centres."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba

from ...arrays import Floats
from ...stability.regions import Ellipses
from ..drawing import style
from ..drawing.points import MOST_LABELS, draw_points, plane


def draw_regions(regions: Ellipses, ax: Axes | None = None, groups: Any = None) -> Axes:
    centers = regions.centers
    dims = range(centers.shape[1])
    ax = style.axes(ax)
    colour = style.MAIN if groups is None else style.QUIET  # which is no group's colour
    # The regions come first, so that the points' margins and labels allow for them.
    if len(dims) == 2:
        _add_ellipses(ax, regions.outlines, colour)
    else:
        _add_intervals(ax, regions.outlines[:, :, 0], plane(centers, dims)[:, 1], colour)
    draw_points(ax, centers, dims, groups)
    ax.margins(0.06)
    if regions.of == "weights":
        names = [f"Weight of dimension {s + 1}" for s in regions.dims]
        style.finish(ax, names[0], names[1] if len(dims) == 2 else "")
    rise = f"{100 * regions.eps:.3g}%" if regions.relative else f"{regions.eps:.3g}"
    style.note(ax, f"{regions.kind} regions: raw stress rises by {rise}")
    return ax


def _add_ellipses(ax: Axes, outlines: Floats, colour: str) -> None:
    crowded = len(outlines) > MOST_LABELS
    ellipses = PolyCollection(
        list(outlines),
        facecolors="none" if crowded else to_rgba(colour, 0.07),
        edgecolors=to_rgba(colour, max(0.15, min(0.7, 12 / len(outlines) ** 0.5))),
        linewidths=0.5 if crowded else 0.9,
        rasterized=len(outlines) > style.MOST_VECTOR_MARKS // 10,
    )
    ax.add_collection(ellipses)


def _add_intervals(ax: Axes, ends: Floats, heights: Floats, colour: str) -> None:
    """Each hangs from its point by a stem. Neighbours hang at different depths, to show apart."""
    rank = np.argsort(np.argsort(ends.mean(axis=1)))
    tops = heights - 0.12 - 0.06 * (rank % 6) * (len(ends) <= MOST_LABELS)
    bars = np.stack([ends, np.c_[tops, tops]], axis=2)
    middles = ends.mean(axis=1)
    stems = np.stack([np.c_[middles, heights], np.c_[middles, tops]], axis=1)
    ax.add_collection(LineCollection(list(bars), colors=colour, linewidths=1.5, alpha=0.7))
    ax.add_collection(LineCollection(list(stems), colors=style.QUIET, linewidths=0.4))
