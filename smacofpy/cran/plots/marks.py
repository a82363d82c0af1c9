"""R's symbols, line types and point labels, applied to what matplotlib has drawn."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path
from matplotlib.text import Annotation, Text
from matplotlib.textpath import TextPath

from ...arrays import Floats
from ...plots.drawing import style
from .colours import colours

# The nearest marker to each pch. Those up to 14 are outlines, and those from 21 are filled by bg.
_MARKERS = dict(enumerate("so^+xDvX*P8*sXsso^Doo" + "osD^v"))
_LAST_OUTLINE, _FIRST_WITH_BG = 14, 21
_LINE_TYPES: dict[str, Any] = {
    "blank": (0, (0, 1e6)),
    "solid": "-",
    "dashed": "--",
    "dotted": ":",
    "dotdash": "-.",
    "longdash": (0, (7, 3)),
    "twodash": (0, (2, 2, 6, 2)),
}
# A label's offset in points and its alignment, for each pos: below, left, above and right.
_SIDES = {
    1: ((0, -4), "center", "top"),
    2: ((-4, 0), "right", "center"),
    3: ((0, 4), "center", "bottom"),
    4: ((4, 0), "left", "center"),
}
# R's labels have cex=0.8 by default, and ours are 9 points high.
LABEL_POINTS = 9 / 0.8


def line_style(lty: Any) -> Any:
    """R's ``lty``, by name or number."""
    first = np.ravel(lty)[0]
    return _LINE_TYPES[first if isinstance(first, str) else list(_LINE_TYPES)[int(first)]]


def set_symbols(dots: PathCollection, ink: Floats, pch: Any, bg: Callable[[], Any]) -> None:
    """Give the dots R's symbols, in the (n, 4) colours ``ink``. A letter stands for itself.

    ``bg`` gives the fill, and is called only if a symbol takes one.
    """
    if isinstance(getattr(pch, "dtype", None), pd.CategoricalDtype):
        pch = pd.Categorical(pch).codes + 1
    given = np.resize(pch, len(ink)).tolist()
    paths = {symbol: _symbol(symbol) for symbol in set(given)}
    numbers = np.array([_FIRST_WITH_BG - 1 if isinstance(s, str) else s for s in given])[:, None]
    has_bg = (numbers >= _FIRST_WITH_BG) & (numbers < len(_MARKERS))
    fills = colours(bg() if has_bg.any() else None, len(ink))
    outlined = has_bg | (numbers <= _LAST_OUTLINE)
    dots.set_paths([paths[symbol] for symbol in given])
    dots.set(
        facecolor=np.where(has_bg, fills, np.where(outlined, 0.0, ink)),
        edgecolor=ink,
        linewidth=0.9 * outlined.ravel(),
    )


def _symbol(pch: Any) -> Path:
    if pch in _MARKERS or pch == ".":
        marker = MarkerStyle(_MARKERS.get(pch, "."))
        return marker.get_path().transformed(marker.get_transform())
    if not isinstance(pch, str) and np.isnan(pch):
        return Path(np.zeros((1, 2)))
    letter = pch[:1] if isinstance(pch, str) else chr(pch)
    if not letter.isprintable():
        raise ValueError(pch)
    outline = TextPath((0, 0), letter, size=1.8) if letter.strip() else Path(np.zeros((1, 2)))
    return Path(outline.vertices - outline.get_extents().get_points().mean(axis=0), outline.codes)


def shows_labels(label_conf: Mapping[str, Any] | None) -> bool | None:
    """R's ``label.conf`` as the ``labels`` of `draw_points`. None leaves out those without room."""
    conf = label_conf or {}
    if "label" in conf:
        return bool(conf["label"])
    return True if np.isin(conf.get("pos", 5), list(_SIDES)).all() else None


def style_labels(labels: Sequence[Text], label_conf: Mapping[str, Any] | None) -> None:
    """Apply ``col``, ``cex`` and ``pos``, recycled. Without ``pos``, labels place themselves."""
    conf, count = {k: v for k, v in (label_conf or {}).items() if v is not None}, len(labels)
    sides = np.resize(conf.get("pos", 5), count).tolist()
    labels = [
        _pinned(label, side) if side in _SIDES and isinstance(label, Annotation) else label
        for label, side in zip(labels, sides, strict=True)
    ]
    if "col" in conf:
        for label, colour in zip(labels, colours(conf["col"], count), strict=True):
            label.set_color(tuple(colour))
    if "cex" in conf:
        for label, cex in zip(labels, np.resize(conf["cex"], count), strict=True):
            label.set_fontsize(LABEL_POINTS * cex)


def _pinned(label: Annotation, pos: int) -> Annotation:
    """A copy that stays on one side of its point, in place of a label that places itself."""
    (offset, across, up), text, ax = _SIDES[pos], label.get_text(), label.axes
    assert isinstance(ax, Axes)
    label.remove()
    look = {"color": label.get_color(), "fontsize": label.get_fontsize(), **style.verbatim([text])}
    pinned = ax.annotate(
        text, label.xy, offset, textcoords="offset points", ha=across, va=up, **look
    )
    pinned.set(in_layout=False, zorder=5)
    return pinned
