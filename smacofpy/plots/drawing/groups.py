"""The extent of each group of points: hulls, spiders and data ellipses.

They are dashed or faint, unfilled and in the group's colour, unlike the regions of stability.
"""

from dataclasses import dataclass
from itertools import combinations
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
from .look import look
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

    def lines(self, points: Floats) -> list[Floats]:
        """Around one group's points, in two or three dimensions."""
        if self.shape == "spider":
            return [np.array([points.mean(axis=0), point]) for point in points]
        if self.shape == "ellipse":
            return _ellipses(points, self.level)
        return [hull_outline(points)] if points.shape[1] == 2 else _hull_edges(points)

    def draw(self, ax: Axes, points: Floats, colour: Any) -> None:
        lines = self.lines(points)
        own: dict[str, Any] = {"linewidths": 1.1 * look().mark_scale ** 0.5, "linestyles": "dashed"}
        if self.shape == "spider":
            own = {"linewidths": 0.6, "alpha": 0.6 * style.marks(len(points))["alpha"]}
        drawn = LineCollection(lines, colors=[colour], zorder=2, label=f"_{self.shape}", **own)
        drawn.set_rasterized(len(lines) > style.MOST_VECTOR_MARKS // 10)
        ax.add_collection(drawn)

    @property
    def note(self) -> str:
        if self.shape == "ellipse":
            return f"dashed: data ellipses, for {100 * self.level:g}% of a group"
        return (
            "dashed: each group's hull" if self.shape == "hull" else "lines: to each group's mean"
        )


def with_outlines(groups: Any, shape: str | None, level: float | None) -> Any:
    """The options ``groups``, ``group_shape`` and ``group_level`` as one."""
    if level is not None and shape != "ellipse":
        raise SmacofError("group_level is the share in a data ellipse: pass group_shape='ellipse'")
    if shape is None:
        return groups
    return OutlinedGroups(groups, shape, 0.95 if level is None else level)


def _ellipses(points: Floats, level: float) -> list[Floats]:
    """It holds ``level`` of a normal cloud with these moments. Two points get a line.

    An ellipsoid is drawn as the three ellipses through its axes.
    """
    from scipy.special import chdtri

    if len(points) < 3:
        return [points]
    centre, shape = points.mean(axis=0), chdtri(points.shape[1], 1 - level) * np.cov(points.T)
    if points.shape[1] == 2:
        return [ellipse_outlines(centre, shape)]
    planes = (np.c_[axes] for axes in combinations(np.linalg.eigh(shape)[1].T, 2))
    return [centre + ellipse_outlines(np.zeros(2), own.T @ shape @ own) @ own.T for own in planes]


def _hull_edges(points: Floats) -> list[Floats]:
    from scipy.spatial import ConvexHull

    # Joggling gives a flat group a hull too.
    faces = (
        ConvexHull(points, qhull_options="QJ").simplices
        if len(points) > 3
        else [range(len(points))]
    )
    edges = {edge for face in faces for edge in combinations(sorted(face), 2)}
    return [points[list(edge)] for edge in sorted(edges)]
