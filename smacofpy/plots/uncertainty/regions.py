"""Regions of near-equal stress, around their labelled centres."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from ...arrays import Floats
from ...stability.regions import Ellipses
from ..drawing import style
from ..drawing.finishing import styled
from ..drawing.look import look
from ..drawing.points import MOST_LABELS, draw_points, xy_of
from ..drawing.shapes import draw_segments, hang_below


@styled
def draw_regions(
    regions: Ellipses, ax: Axes | None = None, groups: Any = None, labels: Any = None
) -> Axes:
    centers = regions.centers
    dims = range(centers.shape[1])
    ax = style.axes(ax)
    colour = look().main if groups is None else style.GREY  # Grey favours no group.
    # The regions come first, so that the points' margins and labels allow for them.
    if len(dims) == 2:
        _add_ellipses(ax, regions.outlines, colour)
    else:
        _add_intervals(ax, regions.outlines[:, :, 0], xy_of(centers, dims)[:, 1], colour)
    draw_points(ax, centers, dims, groups, labels)
    ax.margins(0.06)
    if regions.of == "weights":
        names = [f"Weight of dimension {s + 1}" for s in regions.dims]
        style.name_axes(ax, names[0], names[1] if len(dims) == 2 else "")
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
    step = 0.06 * (len(ends) <= MOST_LABELS)
    depths = hang_below(ax, np.c_[ends.mean(axis=1), heights], heights - 0.12, step, 0.4)[:, 1]
    left, right = (np.c_[end, depths] for end in ends.T)
    draw_segments(ax, left, right, colour, linewidths=1.5, alpha=0.7, zorder=1.9)
