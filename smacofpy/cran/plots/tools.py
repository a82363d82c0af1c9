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
from .canvas import Canvas, one_colour, plot_of, plotted_dims


@plot_of.register
def draw_procrustes(
    match: Match,
    canvas: Canvas,
    plot_type: str = "jointplot",
    plot_dim: Any = (1, 2),
    col_X: Any = None,
    col_Y: Any = None,
    arrows: bool = True,
    length: float = 0.1,
    legend: Mapping[str, Any] | None = None,
) -> None:
    joint = match_arg(plot_type, "plot_type", ("jointplot", "transplot")) == "jointplot"
    first, second = one_colour(col_X, style.MAIN), one_colour(col_Y, style.ACCENT)
    tails = canvas.points(match.X if joint else match.Y, plot_dim, color=first)
    tips = canvas.points(match.Yhat, plot_dim, labels=False, color=second)
    if joint:
        draw_segments(canvas.ax, tails, tips, second)
    elif arrows:
        draw_arrows(canvas.ax, tails, tips, style.GREY)
    if (legend := legend or {}).get("plot", True):
        names = legend.get("labels", ["Target", "Testee"] if joint else ["Testee", "Transformed"])
        style.legend(canvas.ax, [style.swatch("o", first), style.swatch("o", second)], names)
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
    colour = one_colour((vec_conf or {}).get("col"), style.ACCENT)
    draw_arrows(canvas.ax, np.zeros_like(tips), tips, colour)
    keep_clear(canvas.ax, tips)
    label_points(canvas.ax, tips, biplot.coefficients.columns, color=colour)
    style.note(canvas.ax, f"arrows: {vecscale:.3g} times the coefficients")
    canvas.title = "MDS Biplot"


@plot_of.register
def draw_drift(
    found: Drift, canvas: Canvas, adjust: float = 1, col_conf: Any = None, col_drift: Any = None
) -> None:
    tails = canvas.points(found.fitsym.conf, color=one_colour(col_conf, style.MAIN))
    tips = tails + non_negative(adjust, "adjust") * (found.driftcoor.to_numpy() - tails)
    draw_arrows(canvas.ax, tails, tips, one_colour(col_drift, style.ACCENT))
    canvas.title = "Drift Vectors"


@plot_of.register
def draw_fitted_circle(circle: Circle, canvas: Canvas) -> None:
    points = circle["_points"]
    canvas.points(configuration(points, pd.RangeIndex(len(points))), labels=False)
    draw_circle(canvas.ax, (circle.cx, circle.cy), circle.radius, lw=1)
