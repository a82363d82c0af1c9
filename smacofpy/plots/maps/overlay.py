"""Two configurations in one map."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...analysis.procrustes import procrustes as align
from ...arrays import Integers
from ...data.labels import positions
from ...errors import SmacofError
from ...fitting.fit import Fit
from ..drawing import style
from ..drawing.finishing import styled
from ..drawing.labels import keep_clear, label_points
from ..drawing.look import look
from ..drawing.points import MOST_LABELS, draw_points, labelled_rows, xy_of
from ..drawing.shapes import draw_segments


def procrustes(
    fit: Fit,
    ax: Axes | None,
    other: Any = None,
    dims: Any = (0, 1),
    labels: Any = None,
    scale: bool = True,
) -> Axes:
    if other is None:
        raise SmacofError("the procrustes plot needs other=, a fit or a table of coordinates")
    match = align(fit, other, scale=scale)
    return draw_overlay(match.target, match.aligned, ax, dims, labels)


@styled
def draw_overlay(
    target: pd.DataFrame,
    aligned: pd.DataFrame,
    ax: Axes | None = None,
    dims: Any = (0, 1),
    labels: Any = None,
    names: tuple[str, str] = ("target", "aligned"),
) -> Axes:
    """Draw both, joining the two places of each label that they share. Each is named once."""
    fixed, moved = xy_of(target, dims), xy_of(aligned, dims)
    partner: Integers = np.arange(len(target))
    if not target.index.equals(aligned.index):  # Equal indexes go by position: labels may repeat.
        partner = positions(target.index, aligned.index)
    shared = partner >= 0
    places, index = np.vstack([fixed, moved[~shared]]), target.index.append(aligned.index[~shared])
    named = labelled_rows(labels, index)
    ax = draw_points(ax, target, dims, labels=False)
    marks = style.marks(len(moved))
    marks["linewidths"] = 1.0 if len(moved) <= MOST_LABELS else 0.4
    ax.scatter(moved[:, 0], moved[:, 1], facecolors="none", edgecolors=look().accent, **marks)
    faint = {"alpha": marks["alpha"], "rasterized": marks["rasterized"], "zorder": 0.5}
    draw_segments(ax, fixed[partner[shared]], moved[shared], look().accent, **faint)
    ax.margins(0.1)
    keep_clear(ax, moved)
    label_points(ax, places[named], index[named], optional=labels is None)
    handles = [
        style.swatch(look().marker, look().main),
        style.swatch("o", look().accent, fillstyle="none"),
    ]
    style.legend(ax, handles, names)
    return ax
