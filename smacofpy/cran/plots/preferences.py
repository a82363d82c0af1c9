"""The plots of ``unfolding`` and ``vmu``. They work from R's fields alone."""

from typing import Any

import pandas as pd

from ...plots.drawing import style
from ...plots.maps.preferences import draw_sides
from ..inputs import match_arg
from ..models.unfolding import Rectangular, table_like
from ..models.vector_model import Vectors
from .canvas import Canvas, colours, plot_of, plotted_dims, shows_labels
from .fits import TITLES, draw_pairs, stressplot

_KINDS = [kind for kind in TITLES if kind != "bubbleplot"]


@plot_of.register
def draw_unfolding(
    fit: Rectangular,
    canvas: Canvas,
    plot_type: str = "confplot",
    what: str = "both",
    plot_dim: Any = (1, 2),
    col_rows: Any = None,
    col_columns: Any = None,
    label_conf_rows: Any = None,
    label_conf_columns: Any = None,
    shepard_x: Any = None,
    col_dhat: Any = None,
) -> None:
    kind = match_arg(plot_type, "plot_type", _KINDS)
    what = match_arg(what, "what", ("both", "rows", "columns"))
    rows, columns = what != "columns", what != "rows"
    canvas.title = "Joint Configuration Plot" if kind == "confplot" else TITLES[kind]
    if kind == "confplot":
        for table, marker, default, col, label_conf in [
            *[(fit.conf_row, "o", style.MAIN, col_rows, label_conf_rows)] * rows,
            *[(fit.conf_col, "^", style.ACCENT, col_columns, label_conf_columns)] * columns,
        ]:
            each = colours(default if col is None else col, len(table))
            canvas.points(table, plot_dim, shows_labels(label_conf), color=each, marker=marker)
    elif kind == "stressplot":
        shares = [fit.spp_row.add_prefix("row ")] * rows + [fit.spp_col] * columns
        stressplot(canvas, pd.concat(shares))
    else:
        given = fit.obsdiss if shepard_x is None else shepard_x
        groups = fit.nind if fit.conditionality == "row" else 1
        delta = table_like(given, fit.obsdiss, "shepard_x").reshape(groups, -1)
        draw_pairs(canvas, fit, kind, delta)
        if kind == "Shepard" and col_dhat is not None:
            for line, own in zip(canvas.ax.lines[-groups:], colours(col_dhat, groups), strict=True):
                line.set_color(own)


@plot_of.register
def draw_vmu(fit: Vectors, canvas: Canvas, plot_dim: Any = (1, 2)) -> None:
    """As in R's ``biplot``, ``col`` holds the colour of the points and that of the arrows."""
    dims, col = plotted_dims(plot_dim, fit.conf_col.shape[1]), canvas.options.get("col")
    points, arrows = colours([style.ACCENT, style.MAIN] if col is None else col, 2)
    canvas.title = "Vector Model of Unfolding"
    labels = shows_labels(canvas.options.get("label_conf"))
    both, n = pd.concat([fit.conf_row, fit.conf_col]), len(fit.conf_row)
    draw_sides(canvas.ax, both, n, dims, None, labels, {"color": arrows}, points, rays=True)
