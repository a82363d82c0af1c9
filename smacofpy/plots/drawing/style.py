"""What all plots share: colours, new Axes, legends, and users' labels as plain text."""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ft2font import FT2Font
from matplotlib.lines import Line2D

from ...errors import SmacofError

# Okabe and Ito's colours, which colour-blind readers can tell apart, then some of Paul Tol's.
COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#882255", "#999933", "#332288", "#DDCC77", "#AA4499"),
)
MAIN, ACCENT, GREY = COLOURS[0], COLOURS[1], "#8a9099"
EDGE = "#9ec4dd"  # of a network, unlike the grey lines that lead to labels
FIGURE_SIZE = (6.4, 5.2)
# Past this many marks, a vector file stores them as an image.
MOST_VECTOR_MARKS = 3000
_LONGEST_LABEL, _LEGEND_ROWS = 40, 18
# Invisible, but part of the spelling in Persian and Indian scripts.
_JOINERS = "\u200c\u200d"


def axes(ax: Axes | None) -> Axes:
    """The given Axes, or those of a new pyplot figure."""
    if ax is None:
        from matplotlib import pyplot

        return pyplot.subplots(figsize=FIGURE_SIZE, layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise SmacofError(f"ax is a {type(ax).__name__}: pass one matplotlib Axes, or None")
    return ax


def name_axes(ax: Axes, xlabel: str, ylabel: str) -> Axes:
    ax.set_xlabel(xlabel, **verbatim([xlabel]))
    ax.set_ylabel(ylabel, **verbatim([ylabel]))
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def marks(count: int) -> dict[str, Any]:
    """Keywords for ``scatter`` that keep this many marks legible."""
    return {
        "s": min(30.0, max(1.0, 300 / max(count, 1) ** 0.5)),
        "alpha": min(1.0, max(0.35, 15 / max(count, 1) ** 0.45)),
        "linewidths": 0,
        "rasterized": count > MOST_VECTOR_MARKS,
    }


def bubble_areas(shares: Any) -> Any:
    """Areas for ``scatter`` that grow with each point's share of the stress."""
    return marks(len(shares))["s"] * (0.2 + 12 * np.asarray(shares) / (shares.max() or 1.0))


def swatch(marker: str, colour: Any, **look: Any) -> Line2D:
    """A legend's sample of a mark, full size however small the marks are."""
    return Line2D([], [], linestyle="", marker=marker, color=colour, markersize=5, **look)


def legend(
    ax: Axes, handles: Sequence[Artist], names: Iterable[Any], title: Any = None, **look: Any
) -> None:
    """A legend beside the Axes where the figure makes room for one, and else inside them."""
    figure = ax.figure.figure
    beside = {"loc": "upper left", "bbox_to_anchor": (1.0, 1.0)}
    place: dict[str, Any] = beside if figure.get_layout_engine() else {"loc": "best"}
    place["ncols"] = 1 + (len(handles) - 1) // _LEGEND_ROWS
    # Names go in afterwards, because matplotlib drops those that begin with an underscore.
    look = {"frameon": False, "fontsize": "small", "handletextpad": 0.4, **place, **look}
    box = ax.legend(handles, ["-"] * len(handles), **look)
    for text, name in zip(box.get_texts(), map(one_line, names), strict=True):
        text.set(text=name, **verbatim([name]))
    if title is not None:
        box.set_title(one_line(title))
        box.get_title().set(**verbatim([one_line(title)]))


def note(ax: Axes, text: str) -> None:
    """Small print above the Axes, such as what was left out. It leaves the title free."""
    if (earlier := ax.get_title("right")) and text not in earlier:
        text = f"{earlier}\n{text}"
    ax.set_title(text, loc="right", fontsize="small", color="#5c636e", **verbatim([text]))


def one_line(label: Any) -> str:
    """A label on one line, with the middle of a very long one left out."""
    whole = ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)
    text = "".join(
        letter if letter.isprintable() or letter in _JOINERS else " " for letter in whole
    )
    half = _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[: half - 1]}…{text[-half:]}"


def verbatim(texts: Iterable[str]) -> dict[str, Any]:
    """Text properties that show these as typed: ``$`` starts no formula, and any script works."""
    families = list(matplotlib.rcParams["font.family"])
    unusual = {letter for text in texts if not text.isascii() for letter in text}
    if unusual:
        font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
        absent = sorted(letter for letter in unusual if not font.get_char_index(ord(letter)))
        families += dict.fromkeys(filter(None, map(_family_with, absent)))
    return {"parse_math": False, "usetex": False, "fontfamily": families}


@cache
def _family_with(letter: str) -> str | None:
    return next((name for name, font in _fonts() if font.get_char_index(ord(letter))), None)


@cache
def _fonts() -> list[tuple[str, FT2Font]]:
    """One regular face of each installed family, sans-serif first."""
    regular = {
        entry.name: entry.fname
        for entry in font_manager.fontManager.ttflist
        if entry.style == "normal" and entry.weight == 400 and "Last" not in entry.name
    }
    fonts = []
    for name in sorted(regular, key=lambda name: ("Sans" not in name, name)):
        try:
            font = FT2Font(regular[name])
        except (OSError, RuntimeError):  # removed since matplotlib listed it
            continue
        if font.scalable:
            fonts.append((name, font))
    return fonts
