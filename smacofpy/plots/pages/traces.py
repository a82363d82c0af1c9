"""What the explorer draws, as Plotly's traces: groups, their outlines, arrows and scores."""

from html import escape
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex
from matplotlib.markers import MarkerStyle

from ...arrays import Floats
from ..drawing import style
from ..drawing.groups import OutlinedGroups
from ..drawing.look import look
from ..drawing.points import group_codes, is_quantity
from ..maps.covariates import ARROW_COLOUR, SCORE_COLOUR, arrow_tips

Trace = dict[str, Any]
# Plotly's symbol for each of matplotlib's markers, and one of the few that it has in 3D.
_SYMBOLS = {
    "o": ("circle", "circle"),
    "s": ("square", "square"),
    "^": ("triangle-up", "cross"),
    "D": ("diamond", "diamond"),
    "d": ("diamond-tall", "diamond"),
    "v": ("triangle-down", "square-open"),
    "P": ("cross", "diamond-open"),
    "*": ("star", "circle-open"),
    "X": ("x", "x"),
    "<": ("triangle-left", "cross"),
    ">": ("triangle-right", "square-open"),
    "p": ("pentagon", "diamond-open"),
    "h": ("hexagon", "circle-open"),
    "+": ("cross-thin", "cross"),
    "x": ("x-thin", "x"),
}


def plain(label: Any) -> str:
    """Plotly reads tags and entities in its texts."""
    return escape(style.one_line(label), quote=False)


def _symbol(marker: Any, solid: bool) -> str:
    shape = MarkerStyle(marker)
    symbol = _SYMBOLS.get(str(shape.get_marker()), _SYMBOLS["o"])[solid]
    can_open = not solid or symbol in ("circle", "square", "diamond")
    return symbol + "-open" * (can_open and not shape.is_filled())


def layers(groups: pd.Series | None, own: int, count: int, solid: bool) -> list[Trace]:
    """The points, as rows of the map. In unfolding, the columns follow the first ``own``."""
    marks = style.marks(count)
    size = (1.5 * max(marks["s"] / look().mark_scale, 7.0) ** 0.5) * (0.6 if solid else 1.0)

    def layer(name: Any, rows: Any, shape: Any = look().marker, **marker: Any) -> Trace:  # noqa: B008
        marker |= {"size": size, "opacity": max(marks["alpha"], 0.6)}
        return {
            "name": plain(name),
            "rows": list(map(int, rows)),
            "marker": marker | {"symbol": _symbol(shape, solid)},
            "showlegend": bool(str(name)),
        }

    if groups is None:
        found = [layer("rows" * (own < count), range(own), color=look().main)]
    elif is_quantity(groups):
        known, scale = groups.notna().to_numpy(), look().colour_scale()
        steps = scale and [(x, to_hex(scale(x))) for x in np.linspace(0, 1, 11).tolist()]
        bar = {"title": {"text": plain(groups.name or "")}, "len": 0.6}
        colours = {"color": groups[known].astype(float).tolist(), "colorscale": steps or "Viridis"}
        found = [layer("", np.flatnonzero(known), colorbar=bar, **colours)]
        found.append(layer("", np.flatnonzero(~known), color=style.GREY))
    else:
        found = [
            layer(name, np.flatnonzero(members), marker, color=colour) | {"legendgroup": str(k)}
            for k, (name, members, colour, marker) in enumerate(group_codes(groups))
        ]
    triangle = MarkerStyle("D" if solid else "^", fillstyle="full" if groups is None else "none")
    colour = look().accent if groups is None else "black"
    found.append(layer("columns", range(own, count), triangle, color=colour))
    return [one for one in found if one["rows"]]


def outlines(points: Floats, groups: pd.Series, outlined: OutlinedGroups) -> list[Trace]:
    """Each hides with its group."""
    traces = []
    for k, group in enumerate(group_codes(groups)[: groups.nunique()]):
        lines = outlined.lines(points[: len(groups)][group.members])
        # None parts each line from the next.
        path = [place for line in lines for place in (*line.tolist(), [None] * points.shape[1])]
        faint = outlined.shape == "spider"
        line: Trace = {"width": 0.8} if faint else {"width": 1.5, "dash": "dash"}
        if points.shape[1] == 3:
            line = {"width": 2}  # WebGL's dashes are too faint to follow.
        traces.append(
            dict(zip("xyz", zip(*path, strict=True), strict=False))
            | {"mode": "lines", "legendgroup": str(k), "line": line | {"color": group.colour}}
            | {"opacity": 0.6 if faint else 1}
        )
    return traces


def overlays(points: pd.DataFrame, found: Any, scores: pd.DataFrame | None) -> list[Trace]:
    """The page places their ``names``, along with the points' labels."""

    def trace(name: str, places: pd.DataFrame, names: Any, colour: str, symbol: str) -> Trace:
        columns = [*places.to_numpy().T.tolist(), *[[0.0] * len(places)] * (places.shape[1] == 1)]
        return dict(zip("xyz", columns, strict=False)) | {
            "name": name,
            "names": list(map(style.one_line, names)),
            "hovertext": list(map(plain, names)),
            "mode": "markers",
            "hoverinfo": "text",
            "showlegend": True,
            "marker": {"color": colour, "symbol": symbol, "size": 5 if solid else 8},
        }

    solid = points.shape[1] == 3
    cross, saltire = (_symbol(marker, solid) for marker in "+x")
    traces: list[Trace] = []
    if found is not None:
        head = {"symbol": "arrow", "angleref": "previous", "size": [0, 12]}
        for name, tip in arrow_tips(found, points).iterrows():
            ends = pd.DataFrame([points.mean(), tip])
            arrow = trace("arrows", ends, ["", name], ARROW_COLOUR, "circle")
            arrow["marker"] |= {"size": [0, 6]} if solid else head
            arrow |= {"mode": "lines+markers", "line": {"color": ARROW_COLOUR}}
            traces.append(arrow | {"legendgroup": "arrows", "showlegend": not traces})
        if len(centroids := found.centroids[points.columns]):
            names = [f"{column}: {category}" for column, category in centroids.index]
            traces.append(trace("centroids", centroids, names, ARROW_COLOUR, saltire))
    if scores is not None:
        traces.append(trace("scores", scores, scores.index, SCORE_COLOUR, cross))
    return traces
