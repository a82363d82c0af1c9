"""The plots of ``unfolding`` and ``vmu``. They work from R's fields alone."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PathCollection

from ...plots.drawing import style
from ...plots.maps.preferences import draw_sides
from ..inputs import match_arg
from ..models.unfolding import Rectangular, table_like
from ..models.vector_model import Vectors
from .canvas import Canvas, plot_of, plotted_dims
from .fits import TITLES, Pairs, draw_pairs, stressplot
from .marks import shows_labels, style_labels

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
            colour = default if col is None else col
            canvas.points(table, plot_dim, colour=colour, label_conf=label_conf, marker=marker)
    elif kind == "stressplot":
        sides = dict([("Rows", fit.spp_row)] * rows + [("Columns", fit.spp_col)] * columns)
        if np.iterable(canvas.options.get("ax")):
            titles = [f"{canvas.title} - {side}" for side in sides]
            for panel, side in zip(canvas.split(titles, (1, 2)), sides, strict=True):
                stressplot(panel, {side: sides[side]})
        else:
            stressplot(canvas, sides)
    else:
        given = fit.obsdiss if shepard_x is None else shepard_x
        groups = fit.nind if fit.conditionality == "row" else 1
        pairs = Pairs.of(fit, table_like(given, fit.obsdiss, "shepard_x"), groups, shepard_x)
        draw_pairs(canvas, pairs, kind, col_dhat if kind == "Shepard" else None)


@plot_of.register
def draw_vmu(fit: Vectors, canvas: Canvas, plot_dim: Any = (1, 2), cex: Any = None) -> None:
    """As in R's ``biplot``, ``col`` and ``cex`` hold a value for the points and one for the arrows.

    There ``cex`` is the size of the labels.
    """
    dims, conf = plotted_dims(plot_dim, fit.ndim), canvas.take("label_conf", {})
    points, arrows = canvas.ink(2, [style.ACCENT, style.MAIN])
    canvas.title, ax = "Vector Model of Unfolding", canvas.ax
    both, n = pd.concat([fit.conf_row, fit.conf_col]), len(fit.conf_row)
    texts, collections = len(ax.texts), len(ax.collections)
    draw_sides(ax, both, n, dims, None, shows_labels(conf), {"color": arrows}, points, rays=True)
    dots = [c for c in ax.collections[collections:] if isinstance(c, PathCollection)]
    canvas.restyle(dots[-1], np.tile(points, (len(fit.conf_col), 1)))
    labels = ax.texts[texts:]
    # The columns' labels come last.
    for_columns = np.arange(len(labels)) >= len(labels) - len(fit.conf_col)
    sizes = {} if cex is None else {"cex": np.where(for_columns, *np.resize(cex, 2))}
    style_labels(labels, sizes | conf)
