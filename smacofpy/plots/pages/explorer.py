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
from ..drawing.groups import with_outlines
from ..drawing.look import using
from ..drawing.points import MOST_LABELS, axis_name, grouping, labelled_rows, xy_of
from ..maps.configurations import stress_note
from ..maps.covariates import checked_overlays
from . import traces
from .html import framed
from .traces import plain

_MOST_HOVERED_COLUMNS = 20
_PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data: blob:; \
script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'">
<style>body {{ margin: 0; height: 100vh; display: flex; flex-direction: column; background: #fff;
color: #1c2024; font: 14px system-ui, sans-serif }} p {{ margin: 6px }} input {{ font: inherit }}
#map {{ flex: 1; min-height: 0 }} small {{ color: #5c636e; float: right }}
h1 {{ margin: 6px; font-size: 18px }}</style></head><body>{heading}
<p><input id="find" type="search" placeholder="Find a label" aria-label="Find a label" disabled>
<span id="status" role="status"></span> <small>{hint}</small></p>
<div id="map"><noscript>This map needs JavaScript.</noscript></div>
<p><span id="note">{note}</span> <small id="crowded"></small></p>
<script>{library}</script>
<script>const spec = {spec};
{script}</script></body></html>
"""


@dataclass(frozen=True, repr=False)
class Explorer:
    """The result of ``fit.explore()``: a map to hover over, zoom and search.

    A notebook shows it, and `save` writes it as a web page.

    See Also
    --------
    Fit.explore : The method that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
    >>> fit.explore()
    a map of 14 points, to show in a notebook or to save
    """

    _spec: dict[str, Any]

    @property
    def html(self) -> str:
        """The whole page as text, with Plotly's JavaScript in it: about 5 MB."""
        from plotly.offline import get_plotlyjs

        solid = len(self._spec["points"]) == 3
        title = escape(self._spec.get("title") or "")
        scripts = (files(__package__) / name for name in ("labels.js", "explorer.js"))
        return _PAGE.format(
            title=title or "Map",
            heading=title and f"<h1>{title}</h1>",
            note=escape(self._spec.get("note", "")),
            hint="Drag to turn, scroll to zoom."
            if solid
            else "Drag or scroll to zoom, and labels appear. Double-click to go back.",
            library=get_plotlyjs(),
            # A label must not be able to end the script.
            spec=json.dumps(self._spec, allow_nan=False).replace("<", "\\u003c"),
            script="".join(script.read_text(encoding="utf-8") for script in scripts),
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the map as one web page, which opens in any browser and needs no network.

        Parameters
        ----------
        path : str or path
            The file to write, such as "map.html".

        See Also
        --------
        html : The page as text.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> fit.explore().save("colours.html")
        """
        with replacing(path) as scratch:
            scratch.write_text(self.html, encoding="utf-8")

    def _repr_html_(self) -> str:
        return framed(self.html)

    def __repr__(self) -> str:
        return f"a map of {len(self._spec['labels']):,} points, to show in a notebook or to save"


def explore(
    fit: Fit,
    dims: Any,
    groups: Any,
    metadata: Any,
    covariates: Any,
    scores: Any,
    group_shape: str | None,
    group_level: float | None,
    labels: Any,
    **chosen_look: Any,
) -> Explorer:
    """What `Fit.explore` does."""
    chosen = some_dims(range(min(fit.ndim, 3)) if dims is None else dims, fit.ndim, most=3)
    frame = fit.coordinates.iloc[:, chosen]
    points = frame.to_numpy() if len(chosen) > 1 else xy_of(frame, 0)
    data = fit.inside.data
    own = frame.index[: data.n] if data.unfolding else frame.index
    membership, outlined = grouping(
        with_outlines(groups, group_shape, group_level), own, len(chosen)
    )
    spec = {
        "points": points.T.tolist(),
        "labels": label_keys(frame.index),
        "shown": [style.one_line(label) for label in frame.index],
        "hover": _hover(fit, membership, metadata),
        "edges": _edges(fit, len(chosen)),
        "overlays": traces.overlays(frame, *checked_overlays(fit, chosen, covariates, scores)),
        "layout": _layout([axis_name(fit.inside.showing.axis_names[s]) for s in chosen]),
        "mostLabels": MOST_LABELS,
        "note": stress_note(fit, len(chosen)),
        "outlines": [],
    }
    with using(**chosen_look) as look:
        spec["groups"] = traces.layers(membership, len(own), len(points), solid=len(chosen) == 3)
        spec["title"] = None if look.title is None else str(look.title)
        if labels is not None or not look.labels:
            spec["named"] = labelled_rows(labels, frame.index).tolist()
        if outlined and membership is not None:
            spec["outlines"] = traces.outlines(points, membership, outlined)
            note = outlined.note.replace("dashed", "lines") if len(chosen) == 3 else outlined.note
            spec["note"] = f"{spec['note']}; {note}"
    return Explorer(spec)


def _layout(names: list[str]) -> dict[str, Any]:
    layout = {"hovermode": "closest", "legend": {"itemsizing": "constant", "y": 0.9}}
    if len(names) == 3:
        # These titles are drawn by WebGL, which reads no entities. A space of no width ends a tag.
        axes = {
            f"{axis}axis": {"title": {"text": name.replace("<", "<\u200b")}}
            for axis, name in zip("xyz", names, strict=True)
        }
        return layout | {
            "scene": {"aspectmode": "data", **axes},
            "margin": dict.fromkeys("lrtb", 0),
        }
    flat = [{"title": {"text": plain(name)}, "zeroline": False} for name in names]
    return layout | {
        "xaxis": flat[0],
        "yaxis": flat[1] | {"scaleanchor": "x"} if len(names) == 2 else {"visible": False},
        "margin": {"l": 60, "r": 20, "t": 25, "b": 50},
    }


def _edges(fit: Fit, ndim: int) -> dict[str, Any] | None:
    network = fit.inside.data.network
    if network is None or ndim == 1:
        return None
    return {"ends": network.ends.T.tolist(), "line": {"color": style.EDGE, "width": 1.5}}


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
    texts = [f"<b>{plain(label)}</b>" for label in labels]
    for name, (places, cells) in facts.items():
        for place, cell in zip(places[cells.notna().to_numpy()], cells.dropna(), strict=True):
            texts[place] += (
                f"<br>{plain(name)}: {plain(f'{cell:.6g}' if isinstance(cell, float) else cell)}"
            )
    return texts
