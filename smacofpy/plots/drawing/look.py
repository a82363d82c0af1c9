"""The options that every plot takes, such as its size and colours, and those in force now."""

import math
import re
import reprlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, fields, replace
from numbers import Real
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.colors import Colormap, LinearSegmentedColormap, is_color_like, to_hex
from matplotlib.legend import Legend
from matplotlib.markers import MarkerStyle

from ...data.labels import listing
from ...errors import SmacofError
from ...messages import Arg

# Okabe and Ito's colours, which colour-blind readers can tell apart, then some of Paul Tol's.
COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#882255", "#999933", "#332288", "#DDCC77", "#AA4499"),
)
GREYS = ("#6b6b6b", "#000000", "#a8a8a8")
MARKERS = tuple("os^DvP*X<>ph")
FIGURE_SIZE = (6.4, 5.2)
LEGEND_PLACES = ("right", "below", *(place for place in Legend.codes if place != "right"))
_INCHES = {"mm": 1 / 25.4, "cm": 1 / 2.54, "in": 1.0}
_LENGTHS = re.compile(r"(\d+\.?\d*)(?:(?:mm|cm|in)?[x,](\d+\.?\d*))?(mm|cm|in)")
# A figure of fewer inches than this is one column of a journal.
_NARROW, _NARROW_FONT = 4.5, 7.0
_SMALLEST, _LARGEST = 1.0, 50.0


@dataclass(frozen=True)
class Look:
    """The options as they were given. None leaves the choice to the plot."""

    title: str | None = None
    figsize: Any = None
    font_size: float | None = None
    palette: Any = None
    markers: Any = None
    legend: str | bool = True
    notes: str | bool = True
    labels: bool = True
    """False leaves points unnamed, unless a plot's own ``labels`` asks for them."""
    dpi: int = 200
    """Of the command line's PNG files."""

    def __post_init__(self) -> None:
        for option in "palette", "markers":
            # A Series goes by group, as a dict does.
            if isinstance(given := getattr(self, option), pd.Series):
                object.__setattr__(self, option, given.to_dict())
        self.inches()
        self._colours(2)
        self._markers()
        size = self.font_size
        if size is not None and not (isinstance(size, Real) and 1 <= float(size) <= 100):
            raise SmacofError(Arg("font_size"), f" is {size!r}: give 1 to 100 points, such as 8")
        for option, words in (
            ("legend", (*LEGEND_PLACES, "none")),
            ("notes", ("all", "stress", "none")),
        ):
            if isinstance(given := getattr(self, option), bool):
                continue
            word = re.sub("[-_]", " ", str(given)).replace("centre", "center")
            if word not in words:
                raise SmacofError(Arg(option), f" is {given!r}: give one of {', '.join(words)}")
            object.__setattr__(self, option, {"all": True, "none": False}.get(word, word))

    def inches(self, default: tuple[float, float] = FIGURE_SIZE) -> tuple[float, float]:
        if self.figsize is None:
            return default
        lengths = self.figsize
        if isinstance(lengths, str) and (found := _LENGTHS.fullmatch("".join(lengths.split()))):
            width = float(found[1]) * _INCHES[found[3]]
            # A narrow figure has its legend below, and so needs more height.
            height = width * (1.05 if width < _NARROW else FIGURE_SIZE[1] / FIGURE_SIZE[0])
            lengths = width, float(found[2]) * _INCHES[found[3]] if found[2] else height
        try:
            width, height = () if isinstance(lengths, str) else map(float, lengths)  # type: ignore[misc]
        except (TypeError, ValueError):
            width = height = math.nan
        if not (_SMALLEST <= width <= _LARGEST and _SMALLEST <= height <= _LARGEST):
            raise SmacofError(
                Arg("figsize"),
                f" is {self.figsize!r}: give a width such as 85mm, or a width and height such as "
                "17x12cm or 6x4in. Each must come to between 1 and 50 inches",
            )
        return width, height

    @property
    def narrow(self) -> bool:
        return self.inches()[0] < _NARROW

    @property
    def text_size(self) -> float | None:
        """The size of all text, or None if each text keeps its own."""
        return self.font_size or (_NARROW_FONT if self.narrow else None)

    @property
    def mark_scale(self) -> float:
        """A factor on the areas of marks, which shrink with a narrow figure."""
        return max(0.35, self.inches()[0] / FIGURE_SIZE[0]) if self.narrow else 1.0

    @property
    def main(self) -> str:
        return self._colours(2)[0]

    @property
    def accent(self) -> str:
        return self._colours(2)[1]

    @property
    def is_grey(self) -> bool:
        return all(colour[1:3] == colour[3:5] == colour[5:7] for colour in self._colours(2))

    @property
    def marker(self) -> Any:
        """That of points without groups."""
        return MARKERS[0] if isinstance(self.markers, Mapping) else self._markers()[0]

    def colour_scale(self) -> Colormap | None:
        """For measurements."""
        if self.palette is None:
            return None
        if isinstance(self.palette, Mapping):
            raise SmacofError(Arg("palette"), " names groups, but these are measurements")
        if (named := self._colormap()) is not None:
            return named
        colours = list(dict.fromkeys(self._colours(2)))
        if len(colours) == 1 or tuple(colours) == GREYS:
            colours = ["#dddddd", min(colours)]
        return LinearSegmentedColormap.from_list("palette", colours)

    def of_groups(self, names: list[Any], required: bool = True) -> list[tuple[str, Any]]:
        """Each group's colour and marker. Short lists are used again, in new combinations.

        Unless it is ``required`` to, a dict need not have these names.
        """
        colours, markers = self._colours(len(names)), self._markers()
        # Each time that both lists have run out together, the markers move on by one.
        period = math.lcm(len(colours), len(markers))
        chosen = (
            [colours[k % len(colours)] for k in range(len(names))],
            [markers[(k + k // period) % len(markers)] for k in range(len(names))],
        )
        for own, option, read in (chosen[0], "palette", _colour), (chosen[1], "markers", _marker):
            if isinstance(given := getattr(self, option), Mapping):
                by_name = {str(name): value for name, value in given.items()}
                if not (absent := [name for name in names if str(name) not in by_name]):
                    own[:] = [read(by_name[str(name)]) for name in names]
                elif required:
                    raise SmacofError(Arg(option), f" lacks the group {listing(absent)}")
        return list(zip(*chosen, strict=True))

    def _colormap(self) -> Colormap | None:
        palette = self.palette
        if isinstance(palette, str) and not is_color_like(palette):
            return matplotlib.colormaps.get(palette)
        return palette if isinstance(palette, Colormap) else None

    def _colours(self, count: int) -> tuple[str, ...]:
        """At least two. A continuous colour map gives ``count``, evenly spaced."""
        palette = self.palette
        if isinstance(palette, Mapping):
            list(map(_colour, palette.values()))
        if palette is None or isinstance(palette, Mapping):
            return COLOURS
        if isinstance(palette, str) and palette in ("grey", "gray"):
            return GREYS
        if (named := self._colormap()) is not None:
            # The ends of most continuous maps are too pale or too dark to see.
            places = np.arange(named.N) if named.N <= 20 else np.linspace(0.2, 0.85, max(count, 2))
            return tuple(to_hex(tuple(colour)) for colour in named(places))
        colours = tuple(map(_colour, _several(palette, "palette")))
        return colours if len(colours) > 1 else colours * 2

    def _markers(self) -> tuple[Any, ...]:
        if self.markers is None:
            return MARKERS
        given = self.markers.values() if isinstance(self.markers, Mapping) else self.markers
        return tuple(map(_marker, _several(given, "markers")))


def _several(given: Any, option: str) -> list[Any]:
    found = list(given) if np.iterable(given) and not isinstance(given, str) else [given]
    if not found:
        raise SmacofError(Arg(option), " is empty: give at least one")
    return found


def _colour(given: Any) -> str:
    if not is_color_like(given):
        raise SmacofError(
            Arg("palette"),
            f" has {reprlib.repr(given)}, which is no colour: give colours such as navy or "
            "#0072B2, a colour map of matplotlib such as Dark2 or viridis, or grey",
        )
    return to_hex(given)


def _marker(given: Any) -> Any:
    """One of matplotlib's markers, or "open o" for a hollow one."""
    try:
        if isinstance(given, str) and given.startswith("open "):
            return MarkerStyle(given.removeprefix("open "), fillstyle="none")
        if len(np.asarray(MarkerStyle(given).get_path().vertices)):
            return given
    except (TypeError, ValueError):
        pass
    raise SmacofError(
        Arg("markers"),
        f" has {reprlib.repr(given)}, which is no marker: give some of {' '.join(MARKERS)} + x, "
        "or 'open o' for a hollow one",
    )


LOOK_OPTIONS = tuple(field.name for field in fields(Look) if field.name not in ("labels", "dpi"))
_PLAIN = Look()
_chosen: ContextVar[Look] = ContextVar("look", default=_PLAIN)


def look() -> Look:
    """The look of the plot that is being drawn."""
    return _chosen.get()


def is_chosen() -> bool:
    """False in the plots of ``cran``, which take R's parameters instead."""
    return look() is not _PLAIN


@contextmanager
def using(**options: Any) -> Iterator[Look]:
    """Change the look for the plots that are drawn inside the block. None changes nothing."""
    given = {name: value for name, value in options.items() if value is not None}
    token = _chosen.set(replace(look(), **given))
    try:
        yield look()
    finally:
        _chosen.reset(token)
