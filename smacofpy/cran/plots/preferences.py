"""The plots of ``unfolding``, ``vmu`` and ``fitCircle``. They work from R's fields alone."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Circle

from ...arrays import Floats
from ...plots.drawing import style
from ...plots.maps.preferences import draw_vectors
from ..inputs import match_arg
from ..models.unfolding import table_like
from ..results.base import configuration
from .canvas import Canvas, colours, dims_of
from .fits import TITLES, histogram, resplot, shepard, stressplot

_KINDS = [kind for kind in TITLES if kind != "bubbleplot"]
_SIDES = (("rows", "o", style.MAIN), ("columns", "^", style.ACCENT))


def draw_unfolding(
    fit: Any,
    canvas: Canvas,
    plot_type: str,
    what: str,
    plot_dim: Any,
    looks: Any,
    shepard_x: Any,
    col_dhat: Any,
) -> None:
    """``looks`` holds each side's colour and ``label_conf``."""
    kind = match_arg(plot_type, "plot_type", _KINDS)
    what = match_arg(what, "what", ("both", "rows", "columns"))
    shown = [k for k, (name, _, _) in enumerate(_SIDES) if what in ("both", name)]
    canvas.title = "Joint Configuration Plot" if kind == "confplot" else TITLES[kind]
    if kind == "confplot":
        for k in shown:
            (_, marker, colour), (col, label_conf) = _SIDES[k], looks[k]
            table = (fit.conf_row, fit.conf_col)[k]
            labels = None if (label_conf or {}).get("label", True) else False
            each = colours(colour if col is None else col, len(table))
            canvas.points(table, plot_dim, labels, color=each, marker=marker)
        return
    if kind == "stressplot":
        shares = [(fit.spp_row.add_prefix("row "), fit.spp_col)[k] for k in shown]
        stressplot(canvas, pd.concat(shares))
        return
    delta = fit.obsdiss if shepard_x is None else table_like(shepard_x, fit.obsdiss, "shepard_x")
    groups = fit.nind if fit.conditionality == "row" else 1
    delta, dhat, distances, weights = (
        np.asarray(table, dtype=float).reshape(groups, -1)
        for table in (delta, fit.dhat, fit.confdist, fit.weightmat)
    )
    if kind == "resplot":
        resplot(canvas, np.where(weights > 0, dhat, np.nan), distances)
    elif kind == "histogram":
        histogram(canvas, delta, weights)
    else:
        shepard(canvas, np.where(weights > 0, delta, np.nan), dhat, distances)
        if col_dhat is not None:
            for line, own in zip(canvas.ax.lines[-groups:], colours(col_dhat, groups), strict=True):
                line.set_color(own)


def draw_vmu(fit: Any, canvas: Canvas, plot_dim: Any) -> None:
    """As in R's ``biplot``, ``col`` holds the colour of the points and that of the arrows."""
    dims, col = dims_of(plot_dim, fit.conf_col.shape[1]), canvas.options.get("col")
    points, arrows = colours([style.ACCENT, style.MAIN] if col is None else col, 2)
    canvas.title = "Vector Model of Unfolding"
    labels = None if (canvas.options.get("label_conf") or {}).get("label", True) else False
    both = pd.concat([fit.conf_row, fit.conf_col])
    draw_vectors(canvas.ax, both, len(fit.conf_row), dims, None, labels, {"color": arrows}, points)


def draw_circle(circle: Any, canvas: Canvas, points: Floats) -> None:
    canvas.points(configuration(points, pd.RangeIndex(1, len(points) + 1)), labels=False)
    canvas.ax.add_patch(Circle((circle.cx, circle.cy), circle.radius, fill=False, ec=style.QUIET))
    canvas.ax.autoscale_view()
