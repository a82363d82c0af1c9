"""What all plots share: colours, new Axes, legends, and users' labels as plain text."""

from collections.abc import Iterable, Sequence
from functools import cache, partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation

from ...errors import SmacofError
from .look import COLOURS, is_chosen, look
from .notes import add_note

MAIN, ACCENT, GREY = COLOURS[0], COLOURS[1], "#8a9099"
EDGE = "#9ec4dd"  # of a network, unlike the grey lines that lead to labels
# Past this many marks, a vector file stores them as an image.
MOST_VECTOR_MARKS = 3000
_LONGEST_LABEL, _LEGEND_ROWS = 40, 18
# Invisible, but part of the spelling in Persian and Indian scripts.
_JOINERS = "\u200c\u200d"
# matplotlib would draw letters as outlines, or in the Type 3 fonts that journals refuse.
_TEXT_AS_TEXT: Any = {"svg.fonttype": "none", "pdf.fonttype": 42, "ps.fonttype": 42}


def axes(ax: Axes | None) -> Axes:
    """The given Axes, or those of a new pyplot figure. Its ``savefig`` will keep text as text."""
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=look().inches(), layout="constrained")[1]
    if not isinstance(ax, Axes):
        raise SmacofError(f"ax is a {type(ax).__name__}: pass one matplotlib Axes, or None")
    # The settings count only while saving, and changing them for good would touch other figures.
    vars(ax.figure.figure).setdefault("savefig", partial(_save, ax.figure.figure))
    return ax


def _save(figure: Figure, *arguments: Any, **options: Any) -> None:
    with matplotlib.rc_context(_TEXT_AS_TEXT):
        type(figure).savefig(figure, *arguments, **options)


def name_axes(ax: Axes, xlabel: str, ylabel: str) -> Axes:
    ax.set_xlabel(xlabel, **verbatim([xlabel]))
    ax.set_ylabel(ylabel, **verbatim([ylabel]))
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def marks(count: int) -> dict[str, Any]:
    """Keywords for ``scatter`` that keep this many marks legible."""
    return {
        "s": look().mark_scale * min(30.0, max(1.0, 300 / max(count, 1) ** 0.5)),
        "alpha": min(1.0, max(0.35, 15 / max(count, 1) ** 0.45)),
        "linewidths": 0,
        "rasterized": count > MOST_VECTOR_MARKS,
    }


def bubble_areas(shares: Any) -> Any:
    """Areas for ``scatter`` that grow with each point's share of the stress."""
    return marks(len(shares))["s"] * (0.2 + 12 * np.asarray(shares) / (shares.max() or 1.0))


def swatch(marker: Any, colour: Any, **more: Any) -> Line2D:
    """A legend's sample of a mark, full size however small the marks are."""
    more = {"markersize": 5 * look().mark_scale ** 0.5, **more}
    return Line2D([], [], linestyle="", marker=marker, color=colour, **more)


def legend(
    ax: Axes, handles: Sequence[Any], names: Iterable[Any], title: Any = None, **more: Any
) -> None:
    """A legend where the user wants it, or else at the plot's own ``loc``.

    Without either it stands outside the Axes if the figure makes room for that, and else inside.
    """
    if not (place := look().legend):
        return
    texts, size = [one_line(name) for name in names], look().text_size
    if place is not True:
        more.pop("loc", None)
    elif ax.figure.figure.get_layout_engine() and not (is_chosen() and "loc" in more):
        place = "below" if look().narrow else "right"
    else:
        place = "best"
    own: dict[str, Any] = {"loc": place, "ncols": 1 + (len(handles) - 1) // _LEGEND_ROWS}
    if place == "right":
        own |= {"loc": "upper left", "bbox_to_anchor": (1.0, 1.0)}
    elif place == "below":
        own = _below(ax, texts, size or matplotlib.rcParams["font.size"])
    elif is_chosen() and "loc" not in more:  # Without a frame, its marks would pass for points.
        own |= {"frameon": True, "edgecolor": "#d0d3d8", "fancybox": False}
    more = {"frameon": False, "fontsize": size or "small", "handletextpad": 0.4, **own, **more}
    # Names go in afterwards, because matplotlib drops those that begin with an underscore.
    box = ax.legend(handles, ["-"] * len(handles), **more)
    for text, name in zip(box.get_texts(), texts, strict=True):
        text.set(text=name, **verbatim([name]))
    if title is not None:
        box.set_title(one_line(title))
        box.get_title().set(**verbatim([one_line(title)]))


def _below(ax: Axes, texts: list[str], size: float) -> dict[str, Any]:
    """Under the ticks and the axis's name, in as few and as even rows as the width allows."""
    width = 72 * (
        look().inches()[0] if look().figsize is not None else ax.figure.bbox.width / ax.figure.dpi
    )
    room = width * min(0.85, 1.1 * ax.get_position(original=True).width)
    for rows in range(1, len(texts) + 1):
        count = -(-len(texts) // rows)
        columns = np.array_split([len(text) for text in texts], count)
        if size * sum(2.4 + 0.55 * column.max() for column in columns) <= room:
            break
    down = ScaledTranslation(0, -(12 + 2.3 * size) / 72, ax.figure.dpi_scale_trans)
    anchor = {"bbox_to_anchor": (0.5, 0), "bbox_transform": ax.transAxes + down}
    tight = {"columnspacing": 1.0, "handlelength": 1.0, "borderaxespad": 0.2, "labelspacing": 0.3}
    return {"loc": "upper center", "ncols": count, **anchor, **tight}


def note(ax: Axes, text: str, stress: bool = False) -> None:
    """Small print above the Axes, such as what was left out. It leaves the title free."""
    font: dict[str, Any] = {"fontsize": "small", "color": "#5c636e"}
    if not is_chosen():
        if (earlier := ax.get_title("right")) and text not in earlier:
            text = f"{earlier}\n{text}"
        ax.set_title(text, loc="right", **font, **verbatim([text]))
    elif look().notes is True or (stress and look().notes):
        add_note(ax, text, first=stress, **font, **verbatim([text]))


def set_text_size(ax: Axes, size: float) -> None:
    # Ticks are made anew with each drawing, and take their size from here.
    ax.tick_params(which="both", labelsize=size)
    for text in ax.findobj(Text):
        if text is not ax.title:
            text.set_fontsize(size)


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
