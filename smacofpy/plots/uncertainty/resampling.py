"""Plots of the jackknife, the bootstrap and the permutation test."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ...arrays import Floats
from ...data.arguments import chosen_dims
from ..drawing import style
from ..drawing.points import draw_points, plane

# On a one-dimensional map, whose height is 2, marks take turns at these heights.
_LANES = -np.linspace(0.25, 0.75, 6)


def draw_stars(
    coordinates: pd.DataFrame, maps: Floats, note: str, ax: Axes | None, dims: Any, labels: Any
) -> Axes:
    """``maps`` is (replicates, n, ndim), with NaN for an object that is left out."""
    ax = draw_points(ax, coordinates, dims, labels=labels, s=12)
    tips = _in_plane(coordinates, maps, dims)
    hubs = np.broadcast_to(_in_plane(coordinates, coordinates.to_numpy()[None], dims), tips.shape)
    rays = np.stack([hubs, tips], axis=2)[~np.isnan(tips[:, :, 0])]
    look = style.marks(len(rays))
    faint = {"alpha": look["alpha"], "rasterized": look["rasterized"]}
    ax.add_collection(LineCollection(list(rays), colors=style.ACCENT, linewidths=0.6, **faint))
    _dots(ax, rays[:, 1], 4)
    _drop_lines(ax, coordinates, dims)
    style.note(ax, note)
    return ax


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
    ax = draw_points(ax, coordinates, dims, labels=labels, s=12)
    if outlines.shape[2] == 1:
        heights = np.broadcast_to(_lanes(coordinates, dims)[:, None, None], outlines.shape)
        bars = list(np.concatenate([outlines, heights], axis=2))
        ax.add_collection(LineCollection(bars, colors=style.MAIN, linewidths=2))
    else:
        colours: dict[str, Any] = {"facecolors": [(style.MAIN, 0.12)], "edgecolors": style.MAIN}
        ax.add_collection(PolyCollection(list(outlines), linewidths=0.8, **colours))
    if maps is not None:
        cloud = _in_plane(coordinates, maps, dims).reshape(-1, 2)
        _dots(ax, cloud, 2)
    _drop_lines(ax, coordinates, dims)
    ax.autoscale_view()
    style.note(ax, note)
    return ax


def draw_null(null: Floats, observed: float, note: str, ax: Axes | None) -> Axes:
    ax = style.axes(ax)
    # Bars keep a visible width when the replicates are all alike, or far from the real data.
    low, high = null.min(), null.max()
    width = max(high - low, abs(observed - low), 1e-3) / 80
    bins = int(np.clip((high - low) / width, 1, np.sqrt(len(null)) + 1))
    ax.hist(null, bins, range=(low - width / 2, high + width / 2), color=style.QUIET)
    ax.axvline(observed, color=style.ACCENT)
    ax.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    handles = [Line2D([], [], color=style.ACCENT), Patch(color=style.QUIET)]
    style.legend(ax, handles, ["real data", "shuffled"])
    style.note(ax, note)
    return style.finish(ax, "Stress", "Replicates")


def _dots(ax: Axes, points: Floats, size: float) -> None:
    look: dict[str, Any] = style.marks(len(points)) | {"s": size, "color": style.ACCENT}
    ax.scatter(points[:, 0], points[:, 1], **look)


def _in_plane(coordinates: pd.DataFrame, maps: Floats, dims: Any) -> Floats:
    shown = maps[:, :, chosen_dims(dims, maps.shape[2])]
    if shown.shape[2] == 2:
        return shown
    heights = np.broadcast_to(_lanes(coordinates, dims)[:, None], shown.shape)
    return np.concatenate([shown, heights], axis=2)


def _lanes(coordinates: pd.DataFrame, dims: Any) -> Floats:
    """A height for each object of a line, so that its neighbours' marks do not hide its own."""
    ranks = plane(coordinates, dims)[:, 0].argsort().argsort()
    return _LANES[ranks % len(_LANES)]


def _drop_lines(ax: Axes, coordinates: pd.DataFrame, dims: Any) -> None:
    if len(chosen_dims(dims, coordinates.shape[1])) == 1:
        along, height = plane(coordinates, dims).T
        ax.vlines(along, _lanes(coordinates, dims), height, color=style.QUIET, linewidth=0.5)
