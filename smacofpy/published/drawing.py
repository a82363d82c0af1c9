"""Plots that several of the papers use."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

RED, BLUE = "#c62828", "#1f5fbf"


def points(ax: "Axes", x: Floats, labels: Sequence[str], blue: Sequence[bool] = ()) -> None:
    """The first two columns of x, on equal scales: in red, or in blue where asked."""
    colours = [BLUE if marked else RED for marked in blue] or RED
    ax.scatter(x[:, 0], x[:, 1], s=18, c=colours)
    ax.set(xlabel="dim 1", ylabel="dim 2")
    label_points(ax, x, labels)


def label_points(ax: "Axes", x: Floats, labels: Sequence[str]) -> None:
    """Square the plot, and label its points."""
    from ..plots.drawing import labels as layout

    for outline in ax.lines:
        outline.set_color("darkgrey")  # black ellipses would hide the labels
    centre, reach = ax.dataLim.get_points().mean(axis=0), 0.6 * max(ax.dataLim.size)
    xlim, ylim = np.column_stack([centre - reach, centre + reach])
    ax.set(xlim=xlim, ylim=ylim, aspect="equal")
    layout.keep_clear(ax, x[:, :2])
    layout.label_points(ax, x[:, :2], labels)


def colour_deficient(subjects: Sequence[str]) -> list[bool]:
    """Which of Helm's subjects are colour deficient."""
    return [subject.startswith("CD") for subject in subjects]
