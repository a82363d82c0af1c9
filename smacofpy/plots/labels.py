"""Labels that keep clear of the points and of each other.

They are laid out each time the figure is drawn, so they follow resizing, zooming and saving.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.text import Annotation, Text
from matplotlib.transforms import IdentityTransform

from ..arrays import Floats
from .style import QUIET, literal, shown

# Lengths are in typographic points.
_GAPS = np.array([4.5, 8, 13, 19, 26, 35, 46, 60, 78, 100, 130])
_NEEDS_LEADER = 7.0
_MARK_RADIUS, _PADDING = 3.0, 1.0
_ANGLES = np.radians([0, 180, 90, 270, 45, 135, 315, 225, 22, 158, 338, 202, 68, 112, 292, 248])
_DIRECTIONS = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]
# In a cloud of more points than this, labels have to cover some.
_MOST_AVOIDED = 1000


def label_points(
    ax: Axes, points: Floats, names: Iterable[Any], *, optional: bool = False, **style: Any
) -> None:
    """Label (n, 2) points. An ``optional`` label is left out where there is no room for it."""
    layout, texts = _layout(ax), [shown(name) for name in names]
    style = {"fontsize": 9 if len(texts) <= 40 else 7.5, **literal(texts), **style}
    for (x, y), text in zip(points, texts, strict=True):
        label = ax.annotate(
            text, (x, y), (0, 0), textcoords="offset points", ha="center", va="center", **style
        )
        label.set(in_layout=False, zorder=5)
        layout.labels.append((label, optional))


def keep_clear(ax: Axes, points: Floats) -> None:
    """Keep every label of these Axes off these (n, 2) points."""
    if len(points) <= _MOST_AVOIDED:
        layout = _layout(ax)
        layout.marks = np.vstack([layout.marks, points])


def _layout(ax: Axes) -> "_Layout":
    layout = next((artist for artist in ax.artists if isinstance(artist, _Layout)), None)
    if layout is None:
        layout = _Layout()
        ax.add_artist(layout)
    return layout


class _Layout(Artist):
    """Drawn before the labels: moves each to its place, and draws lines to the far ones."""

    zorder = 1.5

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[tuple[Annotation, bool]] = []
        self.marks: Floats = np.empty((0, 2))
        self._crowded_out: set[Annotation] = set()
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        ax = self.axes
        assert isinstance(ax, Axes)
        for label in self._crowded_out:
            label.set_visible(True)
        self._crowded_out = set()
        live = [
            (label, optional)
            for label, optional in self.labels
            if label.axes and label.get_visible() and ax.bbox.contains(*_pixels(ax, label.xy))
        ]
        if not live:
            return
        unit = float(np.asarray(renderer.points_to_pixels(1.0)))
        anchors = _pixels(ax, [label.xy for label, _ in live]) / unit
        sizes = np.array([Text.get_window_extent(label, renderer).size for label, _ in live])
        marks = _pixels(ax, self.marks) / unit
        taken = np.hstack([marks - _MARK_RADIUS, marks + _MARK_RADIUS])
        if (box := ax.get_legend()) is not None:
            taken = np.vstack([taken, box.get_window_extent(renderer).extents / unit])
        optional = [flag for _, flag in live]
        halves = sizes / unit / 2 + _PADDING
        centres, leaders = _arrange(anchors, halves, optional, taken, ax.bbox.extents / unit)
        for (label, _), offset in zip(live, centres - anchors, strict=True):
            if np.isnan(offset).any():
                label.set_visible(False)
                self._crowded_out.add(label)
            else:
                label.set_position(tuple(offset))
        lines = [leader * unit for leader in leaders]
        drawn = LineCollection(lines, colors=QUIET, linewidths=0.5, transform=IdentityTransform())
        drawn.set_figure(ax.figure)
        drawn.draw(renderer)


def _pixels(ax: Axes, points: Any) -> Floats:
    return ax.transData.transform(np.asarray(points, dtype=float))


def _arrange(
    anchors: Floats, halves: Floats, optional: list[bool], taken: Floats, frame: Floats
) -> tuple[Floats, list[Floats]]:
    """Each label's centre (NaN if left out) and the leader lines. Boxes are (x0, y0, x1, y1).

    The most crowded point chooses first, and takes the cheapest of the free places around it.
    """
    from scipy.spatial import KDTree

    gaps = np.repeat(_GAPS, len(_DIRECTIONS))
    directions = np.tile(_DIRECTIONS, (len(_GAPS), 1))
    # Where on its box a label touches the ray from its point.
    sides = np.clip(directions * 1.5, -1, 1)
    preference = gaps + np.tile(np.linspace(0, 1.5, len(_DIRECTIONS)), len(_GAPS))
    tree = KDTree(anchors)
    crowding = tree.query_ball_point(anchors, 30, return_length=True)
    centres, leaders = np.full(anchors.shape, np.nan), []
    for k in np.argsort(-crowding, kind="stable"):
        ends = anchors[k] + directions * gaps[:, None]
        places = ends + sides * halves[k]
        boxes = np.hstack([places - halves[k], places + halves[k]])
        outside = 4 * halves[k].prod() - _overlaps(boxes, frame[None])[:, 0]
        clash = _overlaps(boxes, taken).sum(axis=1) + outside
        # A label that lies nearer to another point would be read as that one's.
        apart = np.maximum(np.abs(anchors - places[:, None]) - halves[k], 0)
        nearness = np.hypot(apart[..., 0], apart[..., 1])
        misleading = (nearness < nearness[:, [k]].clip(max=_NEEDS_LEADER) + 2).sum(axis=1)
        misleading -= gaps < _NEEDS_LEADER
        best = np.argmin(1e3 * (clash > 1e-6) + 10 * clash + preference + 5 * misleading.clip(0, 3))
        if clash[best] > 1e-6 and optional[k]:
            continue
        centres[k], taken = places[best], np.vstack([taken, boxes[best]])
        if gaps[best] > _NEEDS_LEADER:
            leaders.append(np.array([anchors[k], ends[best]]))
            along = np.linspace(anchors[k], ends[best], int(gaps[best] / 6) + 2)[1:-1]
            taken = np.vstack([taken, np.hstack([along - 0.5, along + 0.5])])
    return centres, leaders


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    """The area that each box shares with each of the others."""
    width, height = (
        np.minimum(boxes[:, None, s + 2], others[:, s + 2])
        - np.maximum(boxes[:, None, s], others[:, s])
        for s in (0, 1)
    )
    return width.clip(0) * height.clip(0)
