"""Plots that several of the papers use."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.text import Annotation
    from matplotlib.transforms import Bbox

RED, BLUE = "#c62828", "#1f5fbf"
_DIRECTIONS = [(1, 1), (-1, 1), (1, -1), (-1, -1), (0, 2), (0, -2), (2, 0), (-2, 0)]


def points(ax: "Axes", x: Floats, labels: Sequence[str], blue: Sequence[bool] = ()) -> None:
    """The first two columns of x, on equal scales: in red, or in blue where asked."""
    colours = [BLUE if marked else RED for marked in blue] or RED
    ax.scatter(x[:, 0], x[:, 1], s=18, c=colours)
    ax.set(xlabel="dim 1", ylabel="dim 2")
    label_points(ax, x, labels)


def label_points(ax: "Axes", x: Floats, labels: Sequence[str]) -> None:
    """Square the plot, and write each label on the side of its point that has most room."""
    for outline in ax.lines:
        outline.set_color("darkgrey")  # black ellipses would hide the labels
    centre, reach = ax.dataLim.get_points().mean(axis=0), 0.6 * max(ax.dataLim.size)
    xlim, ylim = np.column_stack([centre - reach, centre + reach])
    ax.set(xlim=xlim, ylim=ylim, aspect="equal")
    ax.figure.figure.draw_without_rendering()  # settles the layout that labels are measured in
    taken: list[Bbox] = []
    spots = ax.transData.transform(x[:, :2])
    for point, label in zip(x[:, :2], labels, strict=True):
        text = ax.annotate(label, point, (0, 0), textcoords="offset points", fontsize=9)
        text.set_in_layout(False)
        clashes = []
        for direction in _DIRECTIONS:
            _place(text, *direction)
            box = text.get_window_extent()
            outside = 4 - ax.bbox.count_contains(box.corners())
            covered = box.count_overlaps(taken) + box.padded(2).count_contains(spots)
            clashes.append(outside + covered)
        _place(text, *_DIRECTIONS[int(np.argmin(clashes))])
        taken.append(text.get_window_extent())


def colour_deficient(subjects: Sequence[str]) -> list[bool]:
    """Which of Helm's subjects are colour deficient."""
    return [subject.startswith("CD") for subject in subjects]


def _place(text: "Annotation", right: int, up: int) -> None:
    text.set(
        position=(2.5 * right, 2.5 * up),
        ha=("center", "left", "right")[np.sign(right)],
        va=("center", "bottom", "top")[np.sign(up)],
    )
