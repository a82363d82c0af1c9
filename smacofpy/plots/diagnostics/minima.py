"""The local minima that a search with ``best=True`` found."""

from typing import Any

from matplotlib.axes import Axes

from ...fitting.fit import Fit
from ...fitting.showing import point_frame
from ..drawing import style
from ..maps.overlay import draw_overlay


def minima(fit: Fit, ax: Axes | None, minimum: int | None = None, dims: Any = (0, 1)) -> Axes:
    table = fit.minima
    assert table is not None
    if minimum is not None:
        other = fit.minimum(minimum)
        ax = draw_overlay(point_frame(fit.inside.points, other.index), other, ax, dims)
        style.note(ax, f"the best map and minimum {minimum}, stress {table.stress[minimum]:.6f}")
        return ax
    ax, colours = style.axes(ax), [style.ACCENT] + [style.MAIN] * (len(table) - 1)
    areas = 30 + 170 * table.reached / table.reached.max()
    ax.scatter(table.distance, table.stress, s=areas, c=colours, alpha=0.8, linewidths=0)
    for number, (stress, reached, distance) in enumerate(table.to_numpy()):
        name = f"{number or 'best'} ({reached:.0f})"
        ax.annotate(name, (distance, stress), (9, 0), textcoords="offset points", va="center")
    widest = max(table.distance.max(), 0.1)
    ax.set_xlim(-0.06 * widest, 1.2 * widest)
    ax.margins(y=0.12)
    ax.ticklabel_format(axis="y", useOffset=False)
    style.note(ax, f"in brackets: how many of {len(fit.starts)} searches reached it")
    return style.name_axes(
        ax, "Procrustes distance from the best map", fit.inside.showing.loss_name
    )
