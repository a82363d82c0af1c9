"""The extent of each group of points: hulls, spiders and data ellipses.

They are dashed or faint, unfilled and in the group's colour, unlike the regions of stability.
"""

from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ...arrays import Floats
from ...data.arguments import one_of
from ...errors import SmacofError
from ...messages import Arg, Use
from . import style
from .shapes import ellipse_outlines, hull_outline

SHAPES = ("hull", "spider", "ellipse")


@dataclass(frozen=True)
class OutlinedGroups:
    """Passed in place of ``groups``, so that any map that colours groups can outline them too."""

    groups: Any
    shape: str
    level: float

    def __post_init__(self) -> None:
        one_of(self.shape, "group_shape", SHAPES)
        if self.groups is None:
            raise SmacofError(Arg("group_shape"), " draws around groups: pass ", Use(groups=...))
        if not isinstance(self.level, Real) or not 0 < float(self.level) < 1:
            raise SmacofError(f"group_level is {self.level!r}, and must lie between 0 and 1")

    def draw(self, ax: Axes, points: Floats, colour: Any) -> None:
        """Around one group's (n, 2) points."""
        look: dict[str, Any] = {"linewidths": 1.1, "linestyles": "dashed"}
        if self.shape == "spider":
            lines = [np.array([points.mean(axis=0), point]) for point in points]
            look = {"linewidths": 0.6, "alpha": 0.6 * style.marks(len(points))["alpha"]}
        else:
            lines = [hull_outline(points) if self.shape == "hull" else _ellipse(points, self.level)]
        drawn = LineCollection(lines, colors=[colour], zorder=2, label=f"_{self.shape}", **look)
        drawn.set_rasterized(len(lines) > style.MOST_VECTOR_MARKS // 10)
        ax.add_collection(drawn)

    @property
    def note(self) -> str:
        if self.shape == "ellipse":
            return f"dashed: data ellipses, for {100 * self.level:g}% of a group"
        return (
            "dashed: each group's hull" if self.shape == "hull" else "lines: to each group's mean"
        )


def _ellipse(points: Floats, level: float) -> Floats:
    """It holds ``level`` of a normal cloud with these moments. Two points get a line."""
    if len(points) < 3:
        return points
    return ellipse_outlines(points.mean(axis=0), -2 * np.log1p(-level) * np.cov(points.T))
