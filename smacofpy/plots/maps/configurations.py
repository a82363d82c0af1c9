"""Plots of points: the configuration, the subjects' weights, and arrows of asymmetry."""

import math
import reprlib
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D

from ...data.arguments import chosen_dims, non_negative
from ...errors import SmacofError
from ...fitting.fit import Fit
from ...fitting.showing import point_frame
from ..drawing import style
from ..drawing.labels import keep_clear
from ..drawing.look import look
from ..drawing.points import MOST_LABELS, draw_points, xy_of
from ..drawing.shapes import draw_arrows, draw_circle, draw_segments
from ..subjects import subject_number
from .preferences import draw_sides

_MOST_VECTOR_EDGES = 5000


def configuration(
    fit: Fit,
    ax: Axes | None,
    dims: Any = (0, 1),
    groups: Any = None,
    labels: Any = None,
    color: Any = None,
    size: Any = None,
    subject: Any = None,
    edges: bool = True,
) -> Axes:
    marks = _scatter_look(color, size, fit.inside.data.n if fit.inside.data.unfolding else fit.nobj)
    coordinates = fit.coordinates.set_axis(fit.inside.showing.axis_names, axis=1)
    if subject is not None:
        number = subject_number(fit, subject)
        coordinates[:] = fit.inside.showing.spaces()[number]
    if fit.inside.data.unfolding:
        n, colour = fit.inside.data.n, look().accent if groups is None else "black"
        ax = draw_sides(
            ax, coordinates, n, dims, groups, labels, marks, colour, fit.inside.showing.arrows
        )
    else:
        ax = draw_points(ax, coordinates, dims, groups, labels, **marks)
    if edges:
        draw_edges(ax, fit, coordinates, dims)
    if fit.inside.showing.circle and len(shown := chosen_dims(dims, fit.ndim)) == 2:
        centre, radius = fit.inside.showing.circle
        draw_circle(ax, centre[shown], radius)
    if subject is not None:
        style.note(ax, f"subject {style.one_line(subject)}")
    return ax


def draw_edges(ax: Axes, fit: Fit, coordinates: pd.DataFrame, dims: Any) -> None:
    """A network's edges, under its points. On a single axis they would hide each other."""
    network = fit.inside.data.network
    if network is None or len(chosen_dims(dims, fit.ndim)) < 2:
        return
    count = len(network.lengths)
    width = float(np.clip(20 / math.sqrt(count), 0.1, 0.8))
    marks = {"linewidths": width, "zorder": 1, "rasterized": count > _MOST_VECTOR_EDGES}
    starts, ends = xy_of(coordinates, dims)[network.ends]
    draw_segments(ax, starts, ends, style.EDGE, **marks)


def stress_note(fit: Fit, shown: int) -> str:
    """The stress belongs to all of the fit's dimensions, however many are ``shown``."""
    return f"stress {fit.stress:.3f}" + f" in {fit.ndim} dimensions" * (fit.ndim > shown)


def _scatter_look(color: Any, size: Any, count: int) -> dict[str, Any]:
    marks = {}
    for name, key, value, convert in (
        ("color", "color", color, to_rgba_array),
        ("size", "s", size, lambda areas: np.array(areas, dtype=float, ndmin=1)),
    ):
        if value is None:
            continue
        try:
            marks[key] = np.broadcast_to(given := convert(value), (count, *given.shape[1:]))
        except (TypeError, ValueError):
            raise SmacofError(
                f"{name} must be one {name} for all points, or a list of {count}: "
                f"it is {reprlib.repr(value)}"
            ) from None
    return marks


def bubble(
    fit: Fit, ax: Axes | None, dims: Any = (0, 1), groups: Any = None, labels: Any = None
) -> Axes:
    # In a landmark fit, only the landmarks have a stress.
    coordinates = point_frame(fit.inside.points, fit.inside.data.point_labels)
    coordinates.columns = fit.inside.showing.axis_names
    areas = style.bubble_areas(fit.spp)
    ax = draw_points(ax, coordinates, dims, groups, labels, s=areas, alpha=0.5)
    draw_edges(ax, fit, coordinates, dims)
    style.note(ax, "area grows with stress per point")
    return ax


def subject_weights(
    fit: Fit, ax: Axes | None, dims: Any = (0, 1), groups: Any = None, labels: Any = None
) -> Axes:
    assert fit.inside.showing.weights is not None
    whose, weights = fit.inside.showing.weights
    weights.columns = [f"{whose.capitalize()} weight on dimension {s + 1}" for s in range(fit.ndim)]
    ax = draw_points(ax, weights, dims, groups, labels)
    if len(chosen_dims(dims, fit.ndim)) == 1:
        return ax
    middle = xy_of(weights, dims).mean()
    ax.axline((middle, middle), slope=1, color=style.GREY, linewidth=0.8, linestyle="--")
    style.note(ax, "dashed: equal weights")
    return ax


def shift_arrow(
    fit: Fit, ax: Axes | None, dims: Any = (0, 1), groups: Any = None, labels: Any = None
) -> Axes:
    """The map, with z from its centre and, faintly, from each x_i to the row point x_i + z."""
    assert fit.inside.showing.shift is not None
    name, vector = fit.inside.showing.shift
    ax = draw_points(ax, fit.coordinates, dims, groups, labels)
    points, shift = (
        xy_of(fit.coordinates, dims),
        xy_of(point_frame(vector[None], fit.labels[:1]), dims)[0],
    )
    if len(points) <= MOST_LABELS:
        draw_segments(ax, points, points + shift, look().accent, linewidths=0.8, alpha=0.45)
    # A vector too short to see is magnified by a round factor, which the note states.
    length, wanted = np.linalg.norm(shift), np.ptp(points, axis=0).max() / 8
    factor = (
        1 if length > wanted / 2 or length < wanted / 1e4 else 5 * math.ceil(wanted / length / 5)
    )
    shift, name = factor * shift, name + f", {factor} times its length" * (factor > 1)
    tail = np.array([0.0, 0.6 * (len(chosen_dims(dims, fit.ndim)) == 1)])
    arrow = {"arrowstyle": "-|>", "color": look().accent, "lw": 1.8, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", tuple(tail + shift), tuple(tail), arrowprops=arrow, zorder=4)
    ax.add_line(Line2D(*np.c_[tail, tail + shift], color=look().accent, label="_arrow"))
    ax.autoscale_view()
    keep_clear(ax, np.linspace(tail, tail + shift, 12))
    style.note(ax, f"arrow: {name}")
    return ax


def drift_vectors(
    fit: Any,
    ax: Axes | None,
    dims: Any = (0, 1),
    groups: Any = None,
    labels: Any = None,
    scale: float | None = None,
) -> Axes:
    """By default the longest arrow is magnified to about a fifth of the map."""
    points = xy_of(fit.coordinates, dims)
    drift = xy_of(fit.coordinates + fit.drift, dims) - points
    if scale is None:
        longest, wanted = np.linalg.norm(drift, axis=1).max(), np.ptp(points, axis=0).max() / 5
        scale = max(1.0, float(f"{wanted / longest:.1g}")) if longest > wanted / 1e6 else 1.0
    tips = points + non_negative(scale, "scale") * drift
    ax = draw_points(ax, fit.coordinates, dims, groups, labels)
    draw_arrows(ax, points, tips, look().accent if groups is None else style.GREY)
    style.note(ax, "arrows: drift" + f", {scale:g} times its length" * (scale != 1))
    return ax
