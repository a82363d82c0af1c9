"""Labels that keep clear of the points and of each other.

They are laid out each time the figure is drawn, so they follow resizing, zooming and saving.
"""

from collections.abc import Iterable
from itertools import product
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import LineCollection
from matplotlib.text import Annotation, Text
from matplotlib.transforms import IdentityTransform

from ...arrays import Floats
from .look import is_chosen, look
from .style import GREY, one_line, verbatim

# Lengths are in typographic points.
_GAPS_BY_ROUND = ((4.5,), (8, 13, 19, 26, 35, 46, 60), (4.5, 13, 26, 46, 78, 100, 130))
# More long lines than this would bury the map.
_MOST_FAR_LABELS = 10
_NEEDS_LEADER = 7.0
_PADDING = 1.0
_ANGLES = np.radians([0, 180, 90, 270, 45, 135, 315, 225, 22, 158, 338, 202, 68, 112, 292, 248])
_DIRECTIONS = np.c_[np.cos(_ANGLES), np.sin(_ANGLES)]
# In a cloud of more points than this, labels have to cover some.
_MOST_AVOIDED = 1000


def label_points(
    ax: Axes,
    points: Floats,
    names: Iterable[Any],
    *,
    optional: bool = False,
    first: bool = False,
    **style: Any,
) -> None:
    """Label (n, 2) points. An ``optional`` label is left out where there is no room for it.

    Those that come ``first`` all get their places before any other label does.
    """
    layout, texts = _layout(ax), [one_line(name) for name in names]
    style = {"fontsize": 9 if len(texts) <= 40 else 7.5, **verbatim(texts), **style}
    # Keeps a label legible over lines and clouds. A stroked outline would turn text into paths.
    style["bbox"] = {"boxstyle": "square,pad=0", "fc": ax.get_facecolor(), "lw": 0, "alpha": 0.6}
    for (x, y), text in zip(points, texts, strict=True):
        label = ax.annotate(
            text, (x, y), (0, 0), textcoords="offset points", ha="center", va="center", **style
        )
        label.set(in_layout=False, zorder=5)
        layout.labels.append((label, optional))
        if first:
            layout.first |= {label}


def keep_clear(ax: Axes, points: Floats, areas: Any = 30.0) -> None:
    """Keep every label of these Axes off (n, 2) points, whose ``areas`` are scatter's ``s``."""
    if len(points) <= _MOST_AVOIDED:
        layout = _layout(ax)
        radii = np.broadcast_to(np.sqrt(areas) / 2, len(points))
        layout.marks = np.vstack([layout.marks, np.c_[points, radii]])


def _layout(ax: Axes) -> "_Layout":
    layout = next((artist for artist in ax.artists if isinstance(artist, _Layout)), None)
    if layout is None:
        layout = _Layout()
        ax.add_artist(layout)
    return layout


class _Layout(Artist):
    """Drawn before the labels: moves each to its place, and draws lines to the far ones."""

    zorder = 1.5
    first: frozenset[Annotation] = frozenset()
    notice_size: float | None = 7
    """Of the words that count the labels left out, or None for no such words."""
    clear_corner = False

    def __init__(self) -> None:
        super().__init__()
        self.labels: list[tuple[Annotation, bool]] = []
        self.marks: Floats = np.empty((0, 3))  # x, y and radius
        self._crowded_out: set[Annotation] = set()
        self.set_in_layout(False)
        self.notice_size = (look().text_size or 7) if look().notes is True else None
        self.clear_corner = is_chosen()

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
        marks, radii = _pixels(ax, self.marks[:, :2]) / unit, self.marks[:, 2:]
        taken = np.hstack([marks - radii, marks + radii])
        if (box := ax.get_legend()) is not None:
            taken = np.vstack([taken, np.divide(box.get_window_extent(renderer).extents, unit)])
        optional = np.array([flag for _, flag in live])
        frame = np.divide(ax.bbox.extents, unit)
        halves = sizes / unit / 2 + _PADDING
        if self.notice_size and self.clear_corner and optional.any():
            corner = frame[[2, 1, 2, 1]] + self.notice_size * np.array([-15, 0, 0, 1.3])
            taken = np.vstack([taken, corner])
        first = np.array([label in self.first for label, _ in live])
        centres, leaders = _arrange(anchors, halves, optional, first, taken, frame)
        for (label, _), offset in zip(live, centres - anchors, strict=True):
            if np.isnan(offset).any():
                label.set_visible(False)
                self._crowded_out.add(label)
            else:
                label.set_position(tuple(offset))
        lines = [leader * unit for leader in leaders]
        drawn = LineCollection(lines, colors=GREY, linewidths=0.5, transform=IdentityTransform())
        drawn.set_figure(ax.figure)
        drawn.draw(renderer)
        if self._crowded_out and self.notice_size:
            words = f"no room for {len(self._crowded_out)} of {len(live)} labels"
            notice = Text(0.99, 0.005, words, color=GREY, ha="right", va="bottom")
            notice.set(fontsize=self.notice_size, figure=ax.figure, transform=ax.transAxes)
            notice.draw(renderer)


def _pixels(ax: Axes, points: Any) -> Floats:
    return ax.transData.transform(np.asarray(points, dtype=float))


def _arrange(
    anchors: Floats, halves: Floats, optional: Any, first: Any, taken: Floats, frame: Floats
) -> tuple[Floats, list[Floats]]:
    """Each label's centre (NaN if left out) and the leader lines. Boxes are (x0, y0, x1, y1).

    Places beside the points are given out first, then those further off; in each round required
    labels choose first, and then the most crowded. The last round places every required label.
    """
    crowding = np.array([(np.abs(anchors - anchor).max(axis=1) < 30).sum() for anchor in anchors])
    waiting = list(np.lexsort((-crowding, optional)))
    centres, leaders = np.full(anchors.shape, np.nan), []
    for turn, ring in product((True, False), _GAPS_BY_ROUND):
        last = ring is _GAPS_BY_ROUND[-1]
        gaps = np.repeat(ring, len(_DIRECTIONS))
        directions = np.tile(_DIRECTIONS, (len(ring), 1))
        # Where on its box a label touches the ray from its point.
        sides = np.clip(directions * 1.5, -1, 1)
        preference = gaps + np.tile(np.linspace(0, 1.5, len(_DIRECTIONS)), len(ring))
        own = [k for k in waiting if first[k] == turn]
        too_many_left = last and len(own) > _MOST_FAR_LABELS
        for k in [k for k in own if not (too_many_left and optional[k])]:
            ends = anchors[k] + directions * gaps[:, None]
            places = ends + sides * halves[k]
            boxes = np.hstack([places - halves[k], places + halves[k]])
            outside = 4 * halves[k].prod() - _overlaps(boxes, frame[None])[:, 0]
            clash = _overlaps(boxes, taken).sum(axis=1) + outside
            # A label that lies as near to another point would be read as that one's.
            apart = np.maximum(np.abs(np.delete(anchors, k, 0) - places[:, None]) - halves[k], 0)
            rivals = (np.linalg.norm(apart, axis=2) < _NEEDS_LEADER).any(axis=1)
            labels = np.hstack([centres - halves, centres + halves])
            cost = preference + 5 * rivals + 30 * _crossings(anchors[k], ends, labels)
            best = np.argmin(cost + (clash > 1e-6) * (1e3 + 10 * clash))
            if clash[best] > 1e-6 and (optional[k] or not last):
                continue
            waiting.remove(k)
            centres[k], taken = places[best], np.vstack([taken, boxes[best]])
            if gaps[best] > _NEEDS_LEADER or rivals[best]:
                leaders.append(np.array([anchors[k], ends[best]]))
                along = np.linspace(anchors[k], ends[best], int(gaps[best] / 6) + 2)[1:-1]
                taken = np.vstack([taken, np.hstack([along - 0.5, along + 0.5])])
    return centres, leaders


def _crossings(start: Floats, ends: Floats, boxes: Floats) -> Floats:
    """How many of the boxes the line to each end runs through."""
    steps = np.where(ends == start, 1e-9, ends - start)[:, None]
    one, other = (boxes[:, :2] - start) / steps, (boxes[:, 2:] - start) / steps
    enters, leaves = np.minimum(one, other).max(axis=2), np.maximum(one, other).min(axis=2)
    return (enters.clip(0) < leaves.clip(max=1)).sum(axis=1)


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    """The area that each box shares with each of the others."""
    width, height = (
        np.minimum(boxes[:, None, s + 2], others[:, s + 2])
        - np.maximum(boxes[:, None, s], others[:, s])
        for s in (0, 1)
    )
    return width.clip(0) * height.clip(0)
