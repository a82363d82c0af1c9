"""Plots of the jackknife, the bootstrap and the permutation test."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...arrays import Floats
from ...data.arguments import chosen_dims
from ..drawing import style
from ..drawing.finishing import styled
from ..drawing.look import look
from ..drawing.points import draw_points, xy_of
from ..drawing.shapes import draw_segments, hang_below


@styled
def draw_stars(
    coordinates: pd.DataFrame, maps: Floats, note: str, ax: Axes | None, dims: Any, labels: Any
) -> Axes:
    """``maps`` is (replicates, n, ndim), with NaN for an object that is left out."""
    ax = draw_points(ax, coordinates, dims, labels=labels, s=12 * look().mark_scale)
    hubs, tips = np.broadcast_arrays(*replicate_places(ax, xy_of(coordinates, dims), maps, dims))
    present = ~np.isnan(tips[:, :, 0])
    marks = style.marks(present.sum())
    faint = {"alpha": marks["alpha"], "rasterized": marks["rasterized"]}
    draw_segments(ax, hubs[present], tips[present], look().accent, **faint)
    _dots(ax, tips[present], 4)
    style.note(ax, note)
    return ax


@styled
def draw_confidence(
    coordinates: pd.DataFrame,
    outlines: Floats,
    maps: Floats | None,
    note: str,
    ax: Axes | None,
    dims: Any,
    labels: Any,
) -> Axes:
    """``outlines`` is (n, points, 2), or (n, 2, 1) for intervals."""
    ax = draw_points(ax, coordinates, dims, labels=labels, s=12 * look().mark_scale)
    shown = np.empty((0, *coordinates.shape)) if maps is None else maps
    centres, cloud = replicate_places(ax, xy_of(coordinates, dims), shown, dims)
    if outlines.shape[2] == 1:
        left, right = (np.c_[end, centres[:, 1]] for end in outlines[:, :, 0].T)
        draw_segments(ax, left, right, look().main, linewidths=2, zorder=1.9)
    else:
        colours: dict[str, Any] = {"facecolors": [(look().main, 0.12)], "edgecolors": look().main}
        ax.add_collection(PolyCollection(list(outlines), linewidths=0.8, **colours))
    if maps is not None:
        _dots(ax, cloud.reshape(-1, 2), 2)
    ax.autoscale_view()
    style.note(ax, note)
    return ax


@styled
def draw_null(null: Floats, observed: float, note: str, ax: Axes | None) -> Axes:
    ax = style.axes(ax)
    # Bars keep a visible width when the replicates are all alike, or far from the real data.
    low, high = null.min(), null.max()
    width = max(high - low, abs(observed - low), 1e-3) / 80
    bins = int(np.clip((high - low) / width, 1, np.sqrt(len(null)) + 1))
    ax.hist(null, bins, range=(low - width / 2, high + width / 2), color=style.GREY)
    ax.axvline(observed, color=look().accent)
    ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    handles = [Line2D([], [], color=look().accent), Patch(color=style.GREY)]
    style.legend(ax, handles, ["real data", "shuffled"])
    style.note(ax, note)
    return style.name_axes(ax, "Stress", "Replicates")


def _dots(ax: Axes, points: Floats, size: float) -> None:
    marks: dict[str, Any] = style.marks(len(points)) | {"s": size, "color": look().accent}
    ax.scatter(points[:, 0], points[:, 1], **marks)


def replicate_places(
    ax: Axes, centres: Floats, maps: Floats, dims: Any, depth: float = 0.25
) -> tuple[Floats, Floats]:
    """Where the objects and their replicates go. In one dimension, that is at the end of a stem."""
    shown = maps[:, :, chosen_dims(dims, maps.shape[2])]
    if shown.shape[2] == 2:
        return centres, shown
    centres = hang_below(ax, centres, -depth, 0.1)
    return centres, np.dstack([shown, np.broadcast_to(centres[:, 1:], shown.shape)])
