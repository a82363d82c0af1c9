"""Points whose colour and marker say which group they are in, or how large a measurement is."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.transforms import Affine2D

from ...arrays import Floats, Integers
from . import style
from .look import look

# Factors on the widths of markers, so that all hold about as much ink as a circle.
_WIDTHS = {"s": 0.89, "D": 0.89, "*": 1.55, "P": 1.19, "X": 1.12, "p": 1.15, "h": 1.1}
_WIDTHS |= dict.fromkeys("^v<>", 1.2)


def draw_marked(
    ax: Axes,
    points: Floats,
    codes: Integers,
    colours: list[str],
    markers: list[Any],
    marks: dict[str, Any],
) -> None:
    """One collection in the rows' order, so that in a dense cloud no group covers the others."""
    shapes = [MarkerStyle(marker) for marker in markers]
    hollow = np.array([not shape.is_filled() for shape in shapes])[codes]
    ink = to_rgba_array(colours, marks["alpha"])[codes]
    inside = np.where(hollow[:, None], 0.0, ink)
    own: dict[str, Any] = {"alpha": None, "facecolors": inside, "edgecolors": ink, "linewidths": 0}
    if hollow.any():
        own["linewidths"] = hollow * min(0.9, np.sqrt(np.mean(marks["s"])) / 4)
    paths = [
        shape.get_path().transformed(shape.get_transform() + Affine2D().scale(_width(shape)))
        for shape in shapes
    ]
    ax.scatter(points[:, 0], points[:, 1], **marks | own).set_paths([paths[code] for code in codes])


def sample(marker: Any, colour: str) -> Line2D:
    """A group's mark for the legend."""
    shape = MarkerStyle(marker)
    mark = style.swatch(marker, colour, markeredgewidth=0 if shape.is_filled() else 0.9)
    mark.set_markersize(1.2 * _width(shape) * mark.get_markersize())
    return mark


def _width(shape: MarkerStyle) -> float:
    name = shape.get_marker()
    return _WIDTHS.get(name, 1.0) if isinstance(name, str) else 1.0


def draw_colour_scale(ax: Axes, points: Floats, values: pd.Series, marks: dict[str, Any]) -> None:
    numbers = values.to_numpy(dtype=float, na_value=np.nan)
    x, y = points.T
    dots = ax.scatter(x, y, c=numbers, cmap=look().colour_scale(), plotnonfinite=True, **marks)
    dots.set_cmap(dots.get_cmap().with_extremes(bad=style.GREY))
    if not look().legend:
        return
    name, size = "" if values.name is None else style.one_line(values.name), look().text_size
    side = "bottom" if look().legend == "below" else "right"
    bar = ax.figure.colorbar(dots, ax=ax, shrink=0.8, location=side)
    bar.set_label(name, **style.verbatim([name]))
    if size:
        style.set_text_size(bar.ax, size)
