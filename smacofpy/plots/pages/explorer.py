"""A map to hover over, zoom, search and turn, as one HTML page that needs no network."""

import json
import os
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np
import pandas as pd

from ...analysis.matching import rows_of
from ...data.arguments import some_dims
from ...data.labels import label_keys
from ...files import replacing
from ...fitting.fit import Fit
from ..drawing import style
from ..drawing.points import MOST_LABELS, axis_name, group_codes, groups_by_row, is_quantity, xy_of
from ..maps.covariates import ARROW_COLOUR, SCORE_COLOUR, arrow_tips, checked_overlays
from .html import framed

_SYMBOLS = ("circle", "square", "diamond")
_MOST_HOVERED_COLUMNS = 20
_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Map</title>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data: blob:; \
script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'">
<style>body {{ margin: 0; height: 100vh; display: flex; flex-direction: column; background: #fff;
color: #1c2024; font: 14px system-ui, sans-serif }} p {{ margin: 6px }} input {{ font: inherit }}
#map {{ flex: 1; min-height: 0 }} small {{ color: #5c636e; float: right }}</style></head><body>
<p><input id="find" type="search" placeholder="Find a label" aria-label="Find a label" disabled>
<span id="status" role="status"></span> <small>{hint}</small></p>
<div id="map"><noscript>This map needs JavaScript.</noscript></div>
<script>{library}</script>
<script>const spec = {spec};
{script}</script></body></html>
"""


@dataclass(frozen=True, repr=False)
class Explorer:
    """The result of ``fit.explore()``. A notebook shows it, and `save` writes it as a page."""

    _spec: dict[str, Any]

    @property
    def html(self) -> str:
        """The whole page, with Plotly's JavaScript in it: about 5 MB."""
        from plotly.offline import get_plotlyjs

        solid = len(self._spec["points"]) == 3
        return _PAGE.format(
            hint="Drag to turn, scroll to zoom."
            if solid
            else "Drag or scroll to zoom, and labels appear. Double-click to go back.",
            library=get_plotlyjs(),
            # A label must not be able to end the script.
            spec=json.dumps(self._spec, allow_nan=False).replace("<", "\\u003c"),
            script=files(__package__).joinpath("explorer.js").read_text(encoding="utf-8"),
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the page, to open in any browser."""
        with replacing(path) as scratch:
            scratch.write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        return framed(self.html)

    def __repr__(self) -> str:
        return f"a map of {len(self._spec['labels']):,} points, to show in a notebook or to save"


def explore(
    fit: Fit, dims: Any, groups: Any, metadata: Any, covariates: Any, scores: Any
) -> Explorer:
    """What `Fit.explore` does."""
    chosen = some_dims(range(min(fit.ndim, 3)) if dims is None else dims, fit.ndim, most=3)
    frame = fit.coordinates.iloc[:, chosen]
    points = frame.to_numpy() if len(chosen) > 1 else xy_of(frame, 0)
    data = fit.inside.data
    own = frame.index[: data.n] if data.unfolding else frame.index
    membership = None if groups is None else groups_by_row(groups, own)
    layers = _layers(membership, len(own), len(points), solid=len(chosen) == 3)
    titles = [
        {"title": {"text": _plain(axis_name(fit.inside.showing.axis_names[s]))}} for s in chosen
    ]
    layout: dict[str, Any] = {
        "margin": {"l": 60, "r": 20, "t": 25, "b": 50},
        "hovermode": "closest",
    }
    if len(chosen) == 3:
        layout["scene"] = {
            "aspectmode": "data",
            **{f"{a}axis": t for a, t in zip("xyz", titles, strict=True)},
        }
        layout["margin"] = dict.fromkeys("lrtb", 0)
    else:
        flat = {"zeroline": False}
        equal = {**titles[-1], **flat, "scaleanchor": "x"}
        layout |= {
            "xaxis": titles[0] | flat,
            "yaxis": equal if len(chosen) == 2 else {"visible": False},
        }
    layout["legend"] = {"itemsizing": "constant", "y": 0.9}
    return Explorer(
        {
            "points": points.T.tolist(),
            "labels": label_keys(frame.index),
            "shown": [_plain(label) for label in frame.index],
            "hover": _hover(fit, membership, metadata),
            "groups": layers,
            "edges": _edges(fit, len(chosen)),
            "overlays": _overlays(frame, *checked_overlays(fit, chosen, covariates, scores)),
            "layout": layout,
            "mostLabels": MOST_LABELS,
        }
    )


def _edges(fit: Fit, ndim: int) -> dict[str, Any] | None:
    network = fit.inside.data.network
    if network is None or ndim == 1:
        return None
    return {"ends": network.ends.T.tolist(), "line": {"color": style.EDGE, "width": 1.5}}


def _plain(label: Any) -> str:
    """Plotly reads tags and entities in its texts."""
    return escape(style.one_line(label), quote=False)


def _layers(groups: pd.Series | None, own: int, count: int, solid: bool) -> list[dict[str, Any]]:
    """Plotly's traces, with rows in place of points. In unfolding, the columns follow ``own``."""
    look = style.marks(count)
    size = (1.5 * max(look["s"], 7.0) ** 0.5) * (0.6 if solid else 1.0)

    def layer(name: Any, rows: Any, **marker: Any) -> dict[str, Any]:
        marker = {"size": size, "opacity": max(look["alpha"], 0.6), **marker}
        return {
            "name": _plain(name),
            "rows": list(map(int, rows)),
            "marker": marker,
            "showlegend": bool(str(name)),
        }

    if groups is None:
        layers = [layer("rows" * (own < count), range(own), color=style.MAIN)]
    elif is_quantity(groups):
        known = groups.notna().to_numpy()
        bar = {"title": {"text": _plain(groups.name or "")}, "len": 0.6}
        values = groups[known].astype(float).tolist()
        layers = [
            layer("", np.flatnonzero(known), color=values, colorscale="Viridis", colorbar=bar)
        ]
        layers.append(layer("", np.flatnonzero(~known), color=style.GREY))
    else:
        layers = [
            layer(
                name, np.flatnonzero(members), color=colour, symbol=_SYMBOLS[shape % len(_SYMBOLS)]
            )
            for name, members, colour, shape in group_codes(groups)
        ]
    columns = layer(
        "columns",
        range(own, count),
        color=style.ACCENT if groups is None else "black",
        symbol="diamond",
    )
    return [found for found in (*layers, columns) if found["rows"]]


def _hover(fit: Fit, groups: pd.Series | None, metadata: Any) -> list[str]:
    """Each point's label, and a line for each thing that is known of it."""
    labels, facts = fit.labels, {}
    if groups is not None:
        facts["group" if groups.name is None else groups.name] = (np.arange(len(groups)), groups)
    if metadata is not None:
        places, table = rows_of(fit, metadata, "metadata")
        facts |= {
            name: (places, cells) for name, cells in table.iloc[:, :_MOST_HOVERED_COLUMNS].items()
        }
    shares = fit.spp  # In a landmark fit, only the landmarks have one.
    places = (
        np.arange(len(labels)) if len(shares) == len(labels) else labels.get_indexer(shares.index)
    )
    facts["share of the stress"] = (places, shares.map("{:.2g}%".format))
    texts = [f"<b>{_plain(label)}</b>" for label in labels]
    for name, (places, cells) in facts.items():
        for place, cell in zip(places[cells.notna().to_numpy()], cells.dropna(), strict=True):
            texts[place] += (
                f"<br>{_plain(name)}: {_plain(f'{cell:.6g}' if isinstance(cell, float) else cell)}"
            )
    return texts


def _overlays(
    points: pd.DataFrame, found: Any, scores: pd.DataFrame | None
) -> list[dict[str, Any]]:
    def trace(name: str, places: pd.DataFrame, texts: list[str], colour: str) -> dict[str, Any]:
        columns = [*places.to_numpy().T.tolist(), *[[0.0] * len(places)] * (places.shape[1] == 1)]
        return dict(zip("xyz", columns, strict=False)) | {
            "name": name,
            "text": texts,
            "mode": "markers+text" if len(places) <= MOST_LABELS // 2 else "markers",
            "hoverinfo": "text",
            "showlegend": True,
            "textposition": "top center",
            "textfont": {"color": colour},
            "marker": {"color": colour, "symbol": "cross", "size": 7},
        }

    traces: list[dict[str, Any]] = []
    if found is not None:
        for name, tip in arrow_tips(found, points).iterrows():
            arrow = trace(
                "arrows", pd.DataFrame([points.mean(), tip]), ["", _plain(name)], ARROW_COLOUR
            )
            head = (
                {"symbol": "arrow", "angleref": "previous", "size": [0, 12]}
                if points.shape[1] < 3
                else {"size": [0, 6], "symbol": "circle"}
            )
            arrow["marker"] |= head
            traces.append(
                arrow
                | {
                    "mode": "lines+markers+text",
                    "line": {"color": ARROW_COLOUR},
                    "legendgroup": "arrows",
                    "showlegend": not traces,
                }
            )
        if len(centroids := found.centroids[points.columns]):
            names = [_plain(f"{column}: {category}") for column, category in centroids.index]
            traces.append(trace("centroids", centroids, names, ARROW_COLOUR))
    if scores is not None:
        traces.append(trace("scores", scores, list(map(_plain, scores.index)), SCORE_COLOUR))
    return traces
