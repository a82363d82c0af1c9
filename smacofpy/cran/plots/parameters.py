"""The ordinary parameters of R's ``par`` and ``plot``: titles, axes, frames, fonts and lines."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.lines import Line2D
from matplotlib.text import Text

from ...plots.drawing import style
from .colours import one_colour
from .marks import line_style

# R extends each end of an axis by this share of its range.
PADDING = 0.04
_SPINES = ("left", "bottom", "right", "top")
_FRAMES = {
    "o": _SPINES,
    "l": ("left", "bottom"),
    "7": ("top", "right"),
    "c": ("top", "left", "bottom"),
    "[": ("top", "left", "bottom"),
    "]": ("top", "right", "bottom"),
    "u": ("left", "bottom", "right"),
    "n": (),
}
_FONTS = {
    1: ("normal", "normal"),
    2: ("bold", "normal"),
    3: ("normal", "italic"),
    4: ("bold", "italic"),
}
_FAMILIES = {"": "sans-serif", "sans": "sans-serif", "serif": "serif", "mono": "monospace"}
# The rotation of the tick labels on each axis, for each las.
_TURNS = {0: (0, 90), 1: (0, 0), 2: (90, 0), 3: (90, 90)}


def padded(limits: Any, log: bool = False) -> tuple[float, float]:
    low, high = np.log(limits) if log else np.asarray(limits, dtype=float)
    ends = low - PADDING * (high - low), high + PADDING * (high - low)
    return tuple(np.exp(ends)) if log else ends


@dataclass
class Panel:
    """One drawn plot. ``drawn`` leaves out whatever its Axes held before."""

    ax: Axes
    drawn: list[Artist]
    subtitles: list[Text] = field(default_factory=list)

    def texts(self, part: str) -> list[Text]:
        ax = self.ax
        return {
            "main": [ax.title],
            "sub": self.subtitles,
            "lab": [ax.xaxis.label, ax.yaxis.label],
            "axis": [*ax.get_xticklabels(), *ax.get_yticklabels()],
            "points": [artist for artist in self.drawn if isinstance(artist, Text)],
        }[part]

    def set_texts(self, part: str, **look: Any) -> None:
        for text in self.texts(part):
            text.set(**look)


def _subtitle(panel: Panel, sub: Any) -> None:
    below: dict[str, Any] = {"xycoords": panel.ax.xaxis.label, "textcoords": "offset points"}
    look = {"ha": "center", "va": "top", **style.verbatim([str(sub)])}
    panel.subtitles.append(panel.ax.annotate(str(sub), (0.5, 0), (0, -6), **below, **look))


def _log(panel: Panel, sides: str) -> None:
    panel.ax.set(**{f"{side}scale": "log" for side in sides})


def _limits(side: str, panel: Panel, limits: Any) -> None:
    log = getattr(panel.ax, f"get_{side}scale")() == "log"
    if log and min(limits) <= 0:
        raise ValueError(limits)
    # With equal units, any other setting would let matplotlib change the limits again.
    panel.ax.set(adjustable="box", **{f"{side}lim": padded(limits, log)})


def _axis_style(side: str, panel: Panel, kind: str) -> None:
    """The style "i" takes the padding off again."""
    if {"r": False, "i": True}[kind]:
        scale = getattr(panel.ax, f"{side}axis").get_transform()
        low, high = scale.transform(getattr(panel.ax, f"get_{side}lim")())
        room = (high - low) * PADDING / (1 + 2 * PADDING)
        inner = scale.inverted().transform([low + room, high - room])
        panel.ax.set(adjustable="box", **{f"{side}lim": inner})


def _aspect(panel: Panel, asp: float) -> None:
    if asp != panel.ax.get_aspect():
        panel.ax.set_aspect(asp if asp > 0 else "auto")


def _frame(panel: Panel, bty: str) -> None:
    for name, shown in [(name, name in _FRAMES[bty.lower()]) for name in _SPINES]:
        panel.ax.spines[name].set_visible(shown)


def _axis_type(side: str, panel: Panel, kind: str) -> None:
    if {"s": False, "n": True}[kind]:
        panel.ax.set(**{f"{side}ticks": []})


def _axes(panel: Panel, shown: bool) -> None:
    if not shown:
        panel.ax.set(xticks=[], yticks=[])
        _frame(panel, "n")


def _annotation(panel: Panel, shown: bool) -> None:
    for part in () if shown else ("main", "sub", "lab"):
        panel.set_texts(part, text="")


def _turn_tick_labels(panel: Panel, las: int) -> None:
    for side, angle in zip("xy", _TURNS[las], strict=True):
        panel.ax.tick_params(side, labelrotation=angle)  # type: ignore[arg-type]


def _foreground(panel: Panel, fg: Any) -> None:
    panel.ax.spines[:].set_color(one_colour(fg))
    panel.ax.tick_params(color=one_colour(fg))


def _family(panel: Panel, name: str) -> None:
    for part in ("main", "sub", "lab", "axis", "points"):
        for text in panel.texts(part):
            # The later families are there for letters that the first lacks.
            text.set_fontfamily([_FAMILIES[name], *text.get_fontfamily()[1:]])


def _colour(part: str, panel: Panel, col: Any) -> None:
    panel.set_texts(part, color=one_colour(col))


def _size(part: str, panel: Panel, cex: float) -> None:
    panel.set_texts(part, fontsize=matplotlib.rcParams["font.size"] * float(cex))


def _font(part: str, panel: Panel, font: int) -> None:
    panel.set_texts(part, fontweight=_FONTS[font][0], fontstyle=_FONTS[font][1])


def _line_type(panel: Panel, lty: Any) -> None:
    for artist in panel.drawn:
        if isinstance(artist, Line2D | LineCollection):
            artist.set_linestyle(line_style(lty))


def _line_width(panel: Panel, lwd: Any) -> None:
    for artist in panel.drawn:
        if isinstance(artist, Line2D | LineCollection | PathCollection):
            artist.set_linewidth(np.squeeze(artist.get_linewidth()) * float(np.ravel(lwd)[0]))


def _clip(panel: Panel, xpd: Any) -> None:
    for artist in panel.drawn if xpd else ():
        artist.set_clip_on(False)


def _identify(panel: Panel, wanted: bool) -> None:
    if wanted:
        raise ValueError("points cannot be labelled by clicking")


# Later entries overrule earlier ones, as frame_plot does axes.
PARAMETERS: dict[str, Callable[[Panel, Any], None]] = {
    "sub": _subtitle,
    "ann": _annotation,
    "log": _log,
    "asp": _aspect,
    **{f"{side}lim": partial(_limits, side) for side in "xy"},
    **{f"{side}axs": partial(_axis_style, side) for side in "xy"},
    **{f"{side}axt": partial(_axis_type, side) for side in "xy"},
    "axes": _axes,
    "frame_plot": lambda panel, shown: _frame(panel, "o" if shown else "n"),
    "bty": _frame,
    "las": _turn_tick_labels,
    "fg": _foreground,
    "family": _family,
    "font": partial(_font, "points"),
    **{
        f"{name}_{part}": partial(setter, part)
        for name, setter in (("col", _colour), ("cex", _size), ("font", _font))
        for part in ("main", "sub", "lab", "axis")
    },
    "lty": _line_type,
    "lwd": _line_width,
    "xpd": _clip,
    "identify": _identify,
}
