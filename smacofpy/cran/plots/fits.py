"""The values of ``plot_type``. They work from R's fields alone, so a fit read from R has them."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import non_negative, whole_number
from ...data.pairs import pair_count
from ...errors import SmacofError
from ...plots.diagnostics.pairs import note_sample, sample_pairs
from ...plots.drawing import style
from ...plots.drawing.shapes import draw_circle, hull_outline
from ..inputs import match_arg, pairs_like
from ..models.spherical import Spherical
from ..models.three_way import ThreeWay
from ..models.unidimensional import Line
from ..results.base import Result
from ..results.fits import Smacof
from .canvas import Canvas, plot_of
from .colours import colours, one_colour
from .marks import shows_labels, style_labels

TITLES = {
    "confplot": "Configuration Plot",
    "Shepard": "Shepard Diagram",
    "resplot": "Residual Plot",
    "stressplot": "Stress Decomposition Chart",
    "bubbleplot": "Bubble Plot",
    "histogram": "Weighted Histogram",
}
# A stress plot names no more objects than this, unless xlim asks for more.
_MOST_SHARES = 60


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
        # Scripts pass values up to 50, which would bury the map if areas grew in proportion.
        areas = style.bubble_areas(fit.spp) * np.sqrt(non_negative(bubscale, "bubscale"))
        canvas.points(fit.map, plot_dim, bubbles=areas)
    elif kind == "stressplot":
        stressplot(canvas, {"Objects": fit.spp})
    else:
        x = fit.delta
        if kind == "Shepard" and shepard_x is not None:
            x = pairs_like(shepard_x, fit.map.index, "shepard_x")
        pairs = Pairs.of(fit, x, np.size(fit.dhat) // pair_count(fit.nobj), shepard_x)
        if isinstance(fit, ThreeWay) and kind != "histogram" and "plot_array" in canvas.options:
            shape = _array_shape(canvas.take("plot_array"), len(pairs.x))
            for k, panel in enumerate(canvas.split([str(name) for name in fit.sps.index], shape)):
                draw_pairs(panel, pairs.row(k), kind, legend=False)
        else:
            draw_pairs(canvas, pairs, kind, col_hist if kind == "histogram" else None)


def _array_shape(plot_array: Any, count: int) -> tuple[int, int]:
    """Rows and columns. One number stands for both, and 0 for the least square that holds all."""
    rows, columns = (whole_number(k, "plot_array", 0) for k in np.resize(plot_array, 2).tolist())
    side = math.ceil(math.sqrt(count))
    return rows or side, columns or side


@plot_of.register
def draw_line(fit: Line, canvas: Canvas) -> None:
    canvas.points(fit.as_points(), (1,))
    canvas.title = TITLES["confplot"]


class Pairs(NamedTuple):
    """A fit's pairs, in tables of which each row has a transformation of its own."""

    x: Floats
    dhat: Floats
    distances: Floats
    weights: Floats
    x_name: str

    @classmethod
    def of(cls, fit: Result, x: Any, rows: int, shepard_x: Any) -> Self:
        dhat, distances, weights = (
            np.asarray(fit[name], dtype=float).reshape(rows, -1)
            for name in ("dhat", "confdist", "weightmat")
        )
        x = np.where(weights > 0, np.resize(np.asarray(x), weights.shape), np.nan)
        name = "Dissimilarities" if shepard_x is None else "Proximities"
        return cls(x, dhat, distances, weights, name)

    def row(self, k: int) -> "Pairs":
        x, dhat, distances, weights = (table[k : k + 1] for table in self[:4])
        return Pairs(x, dhat, distances, weights, self.x_name)


def draw_pairs(
    canvas: Canvas, pairs: Pairs, kind: str, colour: Any = None, legend: bool = True
) -> None:
    """``colour`` is that of the histogram's bars, or of the Shepard diagram's lines."""
    if kind == "resplot":
        _resplot(canvas, np.where(pairs.weights > 0, pairs.dhat, np.nan), pairs.distances)
    elif kind == "histogram":
        _histogram(canvas, pairs, colour)
    else:
        _shepard(
            canvas, pairs, colours(style.ACCENT if colour is None else colour, len(pairs.x)), legend
        )


def _scatter_pairs(canvas: Canvas, x: Floats, y: Floats) -> Floats:
    """One dot a present pair, or a sample of very many. Returns their colours."""
    shown = sample_pairs(present := np.flatnonzero(~np.isnan(x + y)))
    ink = canvas.dots(x.flat[shown], y.flat[shown], alpha=0.6)
    note_sample(canvas.ax, shown, present)
    return ink


def _shepard(canvas: Canvas, pairs: Pairs, line_colours: Floats, legend: bool) -> None:
    ink = _scatter_pairs(canvas, pairs.x, pairs.distances)
    look: dict[str, Any] = {"lw": 1.6} if len(pairs.x) == 1 else {"lw": 0.8, "alpha": 0.6}
    for x, y, colour in zip(pairs.x, pairs.dhat, line_colours, strict=True):
        falling = np.nansum((x - np.nanmean(x)) * y) < 0  # shepard_x may hold similarities.
        order = np.lexsort((-y if falling else y, x))
        (line,) = canvas.ax.plot(x[order], y[order], color=tuple(colour), **look)
    if legend:
        style.legend(canvas.ax, [style.swatch("o", ink[0]), line], ["distances", "disparities"])
    style.name_axes(canvas.ax, pairs.x_name, "Configuration Distances")


def _resplot(canvas: Canvas, dhat: Floats, distances: Floats) -> None:
    _scatter_pairs(canvas, dhat, distances)
    middle = float(np.nanmean(dhat))
    canvas.ax.axline((middle, middle), slope=1, color="black", linewidth=0.7)
    style.name_axes(canvas.ax, "Normalized Dissimilarities (d-hats)", "Configuration Distances")


def stressplot(canvas: Canvas, sides: Mapping[str, pd.Series]) -> None:
    """Each side's shares in falling order, at x = 1, 2, ..., with a line at its equal share."""
    ticks, names, captions = list[int](), list[str](), []
    shortest = min(_MOST_SHARES // 2, *map(len, sides.values()))
    most = _MOST_SHARES - shortest * (len(sides) - 1)
    with canvas.trying("xlim") as xlim:
        most = max(most, 0 if xlim is None else math.ceil(max(xlim)))
    for side, shares in sides.items():
        worst = shares.sort_values(ascending=False, kind="stable").head(most)
        x = np.arange(len(worst)) + (ticks[-1] + 3 if ticks else 1)
        canvas.dots(x, worst.to_numpy())
        canvas.ax.vlines(x, 0, worst, style.GREY, linewidth=0.7, zorder=0)
        canvas.ax.plot([x[0] - 0.5, x[-1] + 0.5], [shares.mean()] * 2, "--", c=style.ACCENT, lw=1)
        if ticks:
            canvas.ax.axvline(x[0] - 1.5, color="black", linewidth=0.8)
        ticks, names = [*ticks, *x], [*names, *map(style.one_line, worst.index)]
        captions.append(side + f" (the worst {most} of {len(shares):,})" * (most < len(shares)))
    size = 9 if len(ticks) <= 20 else 7
    canvas.ax.set_xticks(ticks, names, rotation=90, fontsize=size, **style.verbatim(names))
    style_labels(canvas.ax.get_xticklabels(), canvas.take("label_conf"))
    if shows_labels(canvas.take("label_conf")) is False:
        canvas.ax.set_xticks([])
    style.note(canvas.ax, "dashed: an equal share")
    style.name_axes(canvas.ax, "   |   ".join(captions), "Stress Proportion (%)")


def _histogram(canvas: Canvas, pairs: Pairs, col: Any) -> None:
    used = pairs.weights > 0
    colour = one_colour(canvas.take("col") if col is None else col, style.MAIN)
    delta, weights = pairs.x[used], pairs.weights[used]
    edges = np.histogram_bin_edges(delta, "sturges").tolist()
    canvas.ax.hist(delta, edges, weights=weights, color=colour, edgecolor="white")
    style.name_axes(canvas.ax, "Dissimilarity", "Weight of pairs")


def _hulls(canvas: Canvas, places: Floats, hull_conf: Mapping[str, Any]) -> None:
    groups = hull_conf.get("ind")
    if groups is None or len(groups) != len(places):
        raise SmacofError(f"hull_conf needs 'ind', with a group for each of {len(places)} objects")
    codes, found = pd.factorize(pd.Series(groups), sort=True)
    for code, colour in enumerate(colours(hull_conf.get("col", 1), len(found))):
        corners = hull_outline(places[codes == code])
        canvas.ax.fill(*corners.T, fill=False, edgecolor=colour, lw=hull_conf.get("lwd", 1))
