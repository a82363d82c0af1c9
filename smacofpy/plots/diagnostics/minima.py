"""The local minima that a search with ``best=True`` found."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes

from ...fitting.fit import Fit
from ...fitting.showing import point_frame
from ..drawing import style
from ..drawing.labels import keep_clear, label_points
from ..drawing.look import look
from ..drawing.points import labelled_rows
from ..maps.overlay import draw_overlay


def minima(
    fit: Fit, ax: Axes | None, minimum: int | None = None, dims: Any = (0, 1), labels: Any = None
) -> Axes:
    table = fit.minima
    assert table is not None
    loss = fit.inside.showing.loss_name
    if minimum is not None:
        other = fit.minimum(minimum)
        best = point_frame(fit.inside.points, other.index)
        ax = draw_overlay(best, other, ax, dims, labels, ("best map", f"minimum {minimum}"))
        lowest, own = table.stress[[0, minimum]]
        # Enough digits to tell the two apart.
        digits = next((n for n in range(3, 9) if round(lowest, n) != round(own, n)), 3)
        stresses = f"{lowest:.{digits}f} in the best map, {own:.{digits}f} in minimum {minimum}"
        style.note(ax, f"{loss.lower()} {stresses}", stress=True)
        return ax
    ax, places = style.axes(ax), table[["distance", "stress"]].to_numpy()
    areas = look().mark_scale * (15 + 185 * table.reached.to_numpy() / table.reached.max())
    colours = [look().accent] + [look().main] * (len(table) - 1)
    ax.scatter(table.distance, table.stress, s=areas, c=colours, alpha=0.8, linewidths=0, zorder=3)
    ax.axhline(table.stress[0], color=style.GREY, linewidth=0.8, linestyle="--", zorder=1)
    names = pd.Index(["best", *map(str, table.index[1:])])
    named = labelled_rows(labels, names)
    keep_clear(ax, places, areas)
    counted = [f"{names[k]} ({table.reached[k]:.0f})" for k in named]
    label_points(ax, places[named], counted, optional=labels is None)
    widest = max(table.distance.max(), 0.1)
    ax.set_xlim(-0.08 * widest, 1.15 * widest)
    ax.margins(y=0.12)
    ax.ticklabel_format(axis="y", useOffset=False)
    style.note(ax, f"area and brackets: how many of {len(fit.starts)} searches met it")
    return style.name_axes(ax, "Procrustes distance from the best map", loss)
