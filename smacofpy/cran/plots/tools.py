"""The plots of ``Procrustes``, ``biplotmds``, ``driftVectors`` and ``fitCircle``."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...data.arguments import non_negative
from ...plots.drawing import style
from ...plots.drawing.labels import keep_clear, label_points
from ...plots.drawing.points import xy_of
from ...plots.drawing.shapes import draw_arrows, draw_circle, draw_segments
from ..inputs import match_arg
from ..models.drift import Drift
from ..results.base import configuration
from ..tools.circles import Circle
from ..tools.comparing import Biplot, Match
from .canvas import Canvas, plot_of, plotted_dims
from .colours import one_colour
from .marks import style_labels

# R's default length of an arrow's head, in inches.
_HEAD = 0.1
_LEGEND_PLACES = {
    f"{r_row}{r_column}" or "center": f"{row} {column}".replace("center center", "center")
    for r_row, row in (("top", "upper"), ("bottom", "lower"), ("", "center"))
    for r_column, column in (("left", "left"), ("right", "right"), ("", "center"))
}


@plot_of.register
def draw_procrustes(
    match: Match,
    canvas: Canvas,
    plot_type: str = "jointplot",
    plot_dim: Any = (1, 2),
    col_X: Any = None,
    col_Y: Any = None,
    arrows: bool = True,
    length: float = _HEAD,
    legend: Any = None,
    col_Yhat: Any = None,
) -> None:
    joint = match_arg(plot_type, "plot_type", ("jointplot", "transplot")) == "jointplot"
    table, col, default = (match.X, col_X, style.MAIN) if joint else (match.Y, col_Y, style.GREY)
    inks = (
        canvas.ink(len(table), default if col is None else col),
        canvas.ink(len(table), style.ACCENT if col_Yhat is None else col_Yhat),
    )
    tails = canvas.points(table, plot_dim, colour=inks[0])
    tips = canvas.points(match.Yhat, plot_dim, labels=False, colour=inks[1])
    if joint:
        draw_segments(canvas.ax, tails, tips, inks[1])
    elif arrows:
        draw_arrows(canvas.ax, tails, tips, style.GREY, non_negative(length, "length") / _HEAD)
    legend = legend if isinstance(legend, Mapping) else {"plot": legend is None or legend}
    if legend.get("plot", True):
        names = legend.get("labels", ["Target", "Testee"] if joint else ["Testee", "Transformed"])
        place = _LEGEND_PLACES.get(legend.get("pos"))
        look: dict[str, Any] = {"loc": place, "bbox_to_anchor": None} if place else {}
        style.legend(canvas.ax, [style.swatch("o", ink[0]) for ink in inks], names, **look)
    canvas.title = "Procrustes " + ("Configuration Plot" if joint else "Transformation Plot")


@plot_of.register
def draw_biplot(
    biplot: Biplot,
    canvas: Canvas,
    vecscale: float | None = None,
    plot_dim: Any = (1, 2),
    sphere: bool = True,
    vec_conf: Mapping[str, Any] | None = None,
) -> None:
    places = canvas.points(biplot.conf, plot_dim)
    tips = xy_of(biplot.coefficients.T, plotted_dims(plot_dim, biplot.conf.shape[1]))
    if vecscale is None:
        vecscale = 0.9 * abs(places).max() / (abs(tips).max() or 1.0)
    tips = tips * non_negative(vecscale, "vecscale")
    look = vec_conf or {}
    colour, head = one_colour(look.get("col"), style.ACCENT), look.get("length", _HEAD) / _HEAD
    draw_arrows(canvas.ax, np.zeros_like(tips), tips, colour, head)
    keep_clear(canvas.ax, tips)
    label_points(canvas.ax, tips, biplot.coefficients.columns, color=colour)
    style_labels(canvas.ax.texts[-len(tips) :], look)
    style.note(canvas.ax, f"arrows: {vecscale:.3g} times the coefficients")
    canvas.title = "MDS Biplot"


@plot_of.register
def draw_drift(
    found: Drift, canvas: Canvas, adjust: float = 1, col_conf: Any = None, col_drift: Any = None
) -> None:
    tails = canvas.points(found.fitsym.conf, colour=style.MAIN if col_conf is None else col_conf)
    tips = tails + non_negative(adjust, "adjust") * (found.driftcoor.to_numpy() - tails)
    draw_arrows(canvas.ax, tails, tips, one_colour(col_drift, style.ACCENT))
    canvas.title = "Drift Vectors"


@plot_of.register
def draw_fitted_circle(circle: Circle, canvas: Canvas) -> None:
    points = circle["_points"]
    canvas.points(configuration(points, pd.RangeIndex(len(points))), labels=False)
    draw_circle(canvas.ax, (circle.cx, circle.cy), circle.radius, lw=1)
