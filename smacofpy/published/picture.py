"""A figure of the papers, drawn as R's ``plot``, ``text`` and ``lines`` draw it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from ..arrays import Floats
from ..errors import ListingWarning
from .computed import Drawing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

RED, BLUE, GREY = "#c62828", "#1f5fbf", "darkgrey"

# R extends an axis at both ends by this share of its length, even if its limits are given.
_AXIS_PADDING = 0.04


@dataclass(frozen=True)
class Picture:
    """Points and lines. Calling a picture with matplotlib axes draws it there.

    If there are ``labels``, each is written at its point, in place of a dot. ``colours`` and
    ``line_colours`` hold one colour for all, or one for each. The axes span ``limits``, which is
    a range for x and one for y. Without them they span the points, or else the lines.
    """

    points: Floats = field(default_factory=lambda: np.empty((0, 2)))
    labels: Sequence[str] = ()
    colours: str | Sequence[str] = RED
    lines: Sequence[Floats] = ()
    line_colours: str | Sequence[str] = "black"
    axis_names: tuple[str, str] = ("dim 1", "dim 2")
    limits: tuple[tuple[float, float], tuple[float, float]] | None = None

    def mirrored(self, flips: Floats) -> Self:
        """The picture with x and y multiplied by ``flips``, each of which is 1 or -1."""
        lines = [line * flips for line in self.lines]
        return replace(self, points=self.points * flips, lines=lines)

    def __call__(self, ax: "Axes") -> None:
        for line, colour in zip(self.lines, _one_each(self.line_colours, self.lines), strict=True):
            ax.plot(*line.T, color=colour, linewidth=1)
        colours = _one_each(self.colours, self.points)
        if self.labels:
            for label, (x, y), colour in zip(self.labels, self.points, colours, strict=True):
                ax.annotate(label, (x, y), color=colour, fontsize=9, ha="center", va="center")
        elif colours:
            ax.scatter(self.points[:, 0], self.points[:, 1], s=14, c=colours, linewidths=0)
        ax.set(xlabel=self.axis_names[0], ylabel=self.axis_names[1])
        spanned = self.points if len(self.points) else np.vstack(self.lines)
        x, y = self.limits or spanned.T
        ax.set(xlim=_padded(x), ylim=_padded(y))


def draw(drawing: Drawing) -> "Figure":
    """A new figure that pyplot does not know of, so that no window system is needed."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5, 4.6), layout="constrained")
    with warnings.catch_warnings(action="ignore", category=ListingWarning):
        drawing(figure.subplots())
    return figure


def spare_axes() -> "Axes":
    """Axes that are never shown, for a function of the port that draws what it returns."""
    return draw(lambda ax: None).axes[0]


def _padded(values: Sequence[float] | Floats) -> tuple[float, float] | None:
    """The range of R's axis. A fit that has broken down has none, but must still get a verdict."""
    low, high = np.min(values), np.max(values)
    padding = _AXIS_PADDING * (high - low)
    return (low - padding, high + padding) if 0 < padding < np.inf else None


def _one_each(colours: str | Sequence[str], things: Sequence[Floats] | Floats) -> list[str]:
    return [colours] * len(things) if isinstance(colours, str) else list(colours)
