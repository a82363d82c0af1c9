"""Plots of respondents: their vectors, and their transformations."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...data.arguments import chosen_dims
from ...fitting.fit import Fit
from ..drawing import style
from ..drawing.labels import keep_clear
from ..drawing.look import look
from ..drawing.points import MOST_NAMED_ROWS, draw_points, labelled_rows, xy_of
from ..drawing.shapes import draw_segments

_MOST_LINES = 300


def draw_sides(
    ax: Axes | None,
    coordinates: pd.DataFrame,
    n: int,
    dims: Any,
    groups: Any,
    labels: Any,
    marks: dict[str, Any],
    colour: Any,
    rays: bool = False,
) -> Axes:
    """The first n points as dots or as ``rays``, and the others as triangles of this colour."""
    rows, columns = coordinates.iloc[:n], coordinates.iloc[n:]
    named: list[Any] = [None if n <= MOST_NAMED_ROWS else False, None]
    if labels is not None:
        chosen = labelled_rows(labels, coordinates.index)
        named = [coordinates.index[side] for side in (chosen[chosen < n], chosen[chosen >= n])]
    longest, wanted = (np.linalg.norm(side, axis=1).max() for side in (rows, columns))
    # Rays that are out of scale with the points get a round factor, which the note states.
    factor = 1.0
    if rays and longest > 0 and not 0.5 < longest / wanted < 2:
        factor = float(f"{wanted / longest:.1g}")
    small = {"s": 0.4 * style.marks(n)["s"]} if rays else {}
    ax = draw_points(ax, factor * rows, dims, groups, named[0], **small | marks)
    # A group may have triangles too, and those are filled.
    hollow = {} if groups is None else {"facecolor": "white", "linewidth": 1.0}
    triangles = {"color": colour, "marker": "^", "zorder": 3 + rays, **hollow}
    draw_points(ax, columns, dims, None, named[1], **triangles)
    if rays:
        tips = xy_of(factor * rows, dims)[_evenly_chosen(n)]
        tails = tips * [0, len(chosen_dims(dims, coordinates.shape[1])) == 1]
        draw_segments(ax, tails, tips, style.GREY, alpha=0.5)
        keep_clear(ax, tails[:1])
        scaled = f", {factor:g} times their length" * (factor != 1)
        style.note(ax, f"rays: the rows{scaled}; {'open ' * bool(hollow)}triangles: the columns")
    elif groups is None and "color" not in marks:
        style.legend(
            ax,
            [style.swatch(look().marker, look().main), style.swatch("^", colour)],
            ["rows", "columns"],
        )
    else:
        style.note(ax, "open " * bool(hollow) + "triangles are the table's columns")
    return ax


def transformations(fit: Fit, ax: Axes | None) -> Axes:
    ax, count = style.axes(ax), len(fit.delta)
    shown, lines = _evenly_chosen(count), []
    for delta, dhat, weights in zip(
        fit.delta[shown], fit.inside.showing.disparities()[shown], fit.weightmat[shown], strict=True
    ):
        lines.append(np.unique(np.c_[delta, dhat][weights > 0], axis=0))
    alpha = min(0.8, max(0.15, 3 / len(lines) ** 0.6))
    ax.add_collection(LineCollection(lines, colors=look().main, linewidths=0.9, alpha=alpha))
    ax.autoscale_view()
    some = "each row" if len(lines) == count else f"{len(lines):,} of {count:,} rows"
    style.note(ax, f"{fit.inside.showing.transformation_name}: a line for {some}")
    return style.name_axes(ax, "Dissimilarity", "Disparity")


def _evenly_chosen(count: int) -> Any:
    return np.linspace(0, count - 1, min(count, _MOST_LINES)).round().astype(int)
