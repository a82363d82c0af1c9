"""The values of ``plot_type``. They work from R's fields alone, so a fit read from R has them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import non_negative
from ...errors import SmacofError
from ...plots.diagnostics.pairs import note_sample, sample_pairs
from ...plots.diagnostics.shares import draw_shares
from ...plots.drawing import style
from ...plots.drawing.shapes import draw_circle, hull_outline
from ..inputs import match_arg, pairs_like
from ..models.spherical import Spherical
from ..models.unidimensional import Line
from ..results.base import Result
from ..results.fits import Smacof
from .canvas import Canvas, colours, one_colour, plot_of

TITLES = {
    "confplot": "Configuration Plot",
    "Shepard": "Shepard Diagram",
    "resplot": "Residual Plot",
    "stressplot": "Stress Decomposition Chart",
    "bubbleplot": "Bubble Plot",
    "histogram": "Weighted Histogram",
}


@plot_of.register
def draw_fit(
    fit: Smacof,
    canvas: Canvas,
    plot_type: str = "confplot",
    plot_dim: Any = (1, 2),
    sphere: bool = True,
    bubscale: float = 1,
    hull_conf: Mapping[str, Any] | None = None,
    shepard_x: Any = None,
    col_hist: Any = None,
) -> None:
    kind = match_arg(plot_type, "plot_type", TITLES)
    canvas.title = TITLES[kind]
    if kind == "confplot":
        places = canvas.points(fit.map, plot_dim)
        if hull_conf and hull_conf.get("hull"):
            _hulls(canvas, places, hull_conf)
        if sphere and isinstance(fit, Spherical):
            radius = np.linalg.norm(fit.conf, axis=1).mean()
            draw_circle(canvas.ax, (0, 0), radius, ec="grey", ls="--")
    elif kind == "bubbleplot":
        areas = style.bubble_areas(fit.spp) * non_negative(bubscale, "bubscale")
        canvas.points(fit.map, plot_dim, s=areas, alpha=0.5)
    elif kind == "stressplot":
        stressplot(canvas, fit.spp)
    else:
        delta = np.atleast_2d(np.asarray(fit.delta))
        if kind == "Shepard" and shepard_x is not None:
            delta = np.broadcast_to(pairs_like(shepard_x, fit.map.index, "shepard_x"), delta.shape)
        draw_pairs(canvas, fit, kind, delta, col_hist)


@plot_of.register
def draw_line(fit: Line, canvas: Canvas) -> None:
    canvas.points(fit.conf.to_frame("D1"), (1,))
    canvas.title = TITLES["confplot"]


def draw_pairs(canvas: Canvas, fit: Result, kind: str, delta: Floats, col_hist: Any = None) -> None:
    """The plots of a fit's pairs. Each row of ``delta`` has a transformation of its own."""
    dhat, distances, weights = (
        np.asarray(fit[name], dtype=float).reshape(delta.shape)
        for name in ("dhat", "confdist", "weightmat")
    )
    if kind == "resplot":
        _resplot(canvas, np.where(weights > 0, dhat, np.nan), distances)
    elif kind == "histogram":
        _histogram(canvas, delta, weights, col_hist)
    else:
        _shepard(canvas, np.where(weights > 0, delta, np.nan), dhat, distances)


def _scatter_pairs(canvas: Canvas, x: Floats, y: Floats) -> None:
    """One dot a present pair, or a sample of very many."""
    shown = sample_pairs(present := np.flatnonzero(~np.isnan(x + y)))
    note_sample(canvas.ax, shown, present)
    look = canvas.look(len(shown))
    canvas.ax.scatter(x.flat[shown], y.flat[shown], **look | {"alpha": 0.6 * look["alpha"]})


def _shepard(canvas: Canvas, delta: Floats, dhat: Floats, distances: Floats) -> None:
    """Each row of these tables is one transformation, and gets a line. NaN is left out."""
    _scatter_pairs(canvas, delta, distances)
    look: dict[str, Any] = {"lw": 1.6} if len(delta) == 1 else {"lw": 0.8, "alpha": 0.6}
    for x, y in zip(delta, dhat, strict=True):
        falling = np.nansum((x - np.nanmean(x)) * y) < 0  # shepard_x may hold similarities.
        order = np.lexsort((-y if falling else y, x))
        (line,) = canvas.ax.plot(x[order], y[order], color=style.ACCENT, **look)
    style.legend(canvas.ax, [style.swatch("o", style.MAIN), line], ["distances", "disparities"])
    style.name_axes(canvas.ax, "Dissimilarities", "Configuration Distances")


def _resplot(canvas: Canvas, dhat: Floats, distances: Floats) -> None:
    _scatter_pairs(canvas, dhat, distances)
    middle = float(np.nanmean(dhat))
    canvas.ax.axline((middle, middle), slope=1, color="black", linewidth=0.7)
    style.name_axes(canvas.ax, "Normalized Dissimilarities (d-hats)", "Configuration Distances")


def stressplot(canvas: Canvas, shares: pd.Series) -> None:
    draw_shares(canvas.ax, shares, 60, "Stress Proportion (%)")


def _histogram(canvas: Canvas, delta: Floats, weights: Floats, col: Any) -> None:
    used, colour = weights > 0, one_colour(col, style.MAIN)
    edges = np.histogram_bin_edges(delta[used], "sturges").tolist()
    canvas.ax.hist(delta[used], edges, weights=weights[used], color=colour, edgecolor="white")
    style.name_axes(canvas.ax, "Dissimilarity", "Weight of pairs")


def _hulls(canvas: Canvas, places: Floats, hull_conf: Mapping[str, Any]) -> None:
    groups = hull_conf.get("ind")
    if groups is None or len(groups) != len(places):
        raise SmacofError(f"hull_conf needs 'ind', with a group for each of {len(places)} objects")
    codes, found = pd.factorize(np.asarray(groups), sort=True)
    for code, colour in enumerate(colours(hull_conf.get("col", 1), len(found))):
        corners = hull_outline(places[codes == code])
        canvas.ax.fill(*corners.T, fill=False, edgecolor=colour, lw=hull_conf.get("lwd", 1))
