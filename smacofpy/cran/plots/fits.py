"""The values of ``plot_type``. They work from R's fields alone, so a fit read from R has them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import non_negative
from ...errors import SmacofError
from ...plots.diagnostics.pairs import MOST_PAIRS
from ...plots.diagnostics.shares import draw_shares
from ...plots.drawing import style
from ..inputs import lower_triangle, match_arg
from .canvas import Canvas, colours

TITLES = {
    "confplot": "Configuration Plot",
    "Shepard": "Shepard Diagram",
    "resplot": "Residual Plot",
    "stressplot": "Stress Decomposition Chart",
    "bubbleplot": "Bubble Plot",
    "histogram": "Weighted Histogram",
}


def draw_fit(
    fit: Any,
    canvas: Canvas,
    plot_type: str,
    plot_dim: Any,
    bubscale: float,
    hull_conf: Mapping[str, Any] | None,
    shepard_x: Any,
    col_hist: Any,
) -> None:
    kind = match_arg(plot_type, "plot_type", TITLES)
    canvas.title = TITLES[kind]
    if kind == "confplot":
        places = canvas.points(fit.map, plot_dim)
        if hull_conf and hull_conf.get("hull"):
            _hulls(canvas, places, hull_conf)
    elif kind == "bubbleplot":
        shares = np.asarray(fit.spp) / (fit.spp.max() or 1.0)
        areas = style.marks(len(shares))["s"] * (0.2 + 12 * shares)
        canvas.points(fit.map, plot_dim, s=areas * non_negative(bubscale, "bubscale"), alpha=0.5)
    elif kind == "stressplot":
        stressplot(canvas, fit.spp)
    else:
        delta, dhat, distances, weights = (
            np.atleast_2d(np.asarray(fit[name]))
            for name in ("delta", "dhat", "confdist", "weightmat")
        )
        if kind == "resplot":
            resplot(canvas, np.where(weights > 0, dhat, np.nan), distances)
        elif kind == "histogram":
            histogram(canvas, delta, weights, col_hist)
        else:
            along = delta if shepard_x is None else _like(shepard_x, delta)
            shepard(canvas, np.where(weights > 0, along, np.nan), dhat, distances)


def _like(shepard_x: Any, delta: Floats) -> Floats:
    along = np.asarray(lower_triangle(shepard_x, "shepard_x"))
    if len(along) != delta.shape[1]:
        raise SmacofError(f"shepard_x has {len(along)} pairs, and the fit has {delta.shape[1]}")
    return along


def _cloud(canvas: Canvas, x: Floats, y: Floats) -> None:
    """One dot a present pair, or a sample of very many."""
    shown = np.flatnonzero(~np.isnan(x + y))
    if len(shown) > MOST_PAIRS:
        style.note(canvas.ax, f"{MOST_PAIRS:,} of {len(shown):,} pairs, drawn at random")
        shown = np.random.default_rng(0).choice(shown, MOST_PAIRS, replace=False)
    look = canvas.look(len(shown))
    canvas.ax.scatter(x.flat[shown], y.flat[shown], **look | {"alpha": 0.6 * look["alpha"]})


def shepard(canvas: Canvas, delta: Floats, dhat: Floats, distances: Floats) -> None:
    """Each row of these tables is one transformation, and gets a line. NaN is left out."""
    _cloud(canvas, delta, distances)
    look: dict[str, Any] = {"lw": 1.6} if len(delta) == 1 else {"lw": 0.8, "alpha": 0.6}
    for x, y in zip(delta, dhat, strict=True):
        falling = np.nansum((x - np.nanmean(x)) * y) < 0  # Similarities, through shepard_x.
        order = np.lexsort((-y if falling else y, x))
        (line,) = canvas.ax.plot(x[order], y[order], color=style.ACCENT, **look)
    style.legend(canvas.ax, [style.key("o", style.MAIN), line], ["distances", "disparities"])
    style.finish(canvas.ax, "Dissimilarities", "Configuration Distances")


def resplot(canvas: Canvas, dhat: Floats, distances: Floats) -> None:
    _cloud(canvas, dhat, distances)
    middle = float(np.nanmean(dhat))
    canvas.ax.axline((middle, middle), slope=1, color="black", linewidth=0.7)
    style.finish(canvas.ax, "Normalized Dissimilarities (d-hats)", "Configuration Distances")


def stressplot(canvas: Canvas, shares: pd.Series) -> None:
    draw_shares(canvas.ax, shares, 60, "Stress Proportion (%)")


def histogram(canvas: Canvas, delta: Floats, weights: Floats, col: Any = None) -> None:
    used = weights > 0
    colour = style.MAIN if col is None else colours(col)[0]
    edges = np.histogram_bin_edges(delta[used], "sturges").tolist()
    canvas.ax.hist(delta[used], edges, weights=weights[used], color=colour, edgecolor="white")
    style.finish(canvas.ax, "Dissimilarity", "Weight of pairs")


def _hulls(canvas: Canvas, places: Floats, hull_conf: Mapping[str, Any]) -> None:
    from scipy.spatial import ConvexHull

    groups = hull_conf.get("ind")
    if groups is None or len(groups) != len(places):
        raise SmacofError(f"hull_conf needs 'ind', with a group for each of {len(places)} objects")
    codes, found = pd.factorize(np.asarray(groups), sort=True)
    for code, colour in enumerate(colours(hull_conf.get("col", 1), len(found))):
        own = places[codes == code]
        # QJ lets the points of a group lie on one line.
        corners = own[ConvexHull(own, qhull_options="QJ").vertices] if len(own) > 3 else own
        canvas.ax.fill(*corners.T, fill=False, edgecolor=colour, lw=hull_conf.get("lwd", 1))
