"""R's graphical arguments, on matplotlib's Axes."""

import inspect
from collections.abc import Callable, Mapping
from functools import cached_property, singledispatch
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like, to_rgba_array
from matplotlib.transforms import ScaledTranslation

from ...arrays import Floats
from ...data.arguments import chosen_dims
from ...errors import SmacofError
from ...plots.drawing import style
from ...plots.drawing.points import draw_points, xy_of

_SHARED = ("main", "xlab", "ylab", "xlim", "ylim", "col", "pch", "cex", "label_conf", "ax")
# Scripts pass these, and here they have nothing to set: maps keep equal units, labels avoid
# each other, and fonts come from matplotlib's settings.
_IGNORED = (
    *("asp", "type", "identify", "las", "bty", "lty", "lwd", "axes", "xaxt", "yaxt", "font"),
    *("cex_main", "cex_lab", "cex_axis", "family"),
)
_LISTS = ("label_conf", "hull_conf", "vec_conf", "ell")
_PALETTE = ("black", "#DF536B", "#61D04F", "#2297E6", "#28E2E5", "#CD0BBC", "#F5C710", "#9E9E9E")
_MARKERS = dict(enumerate("so^+xDvX*P8*sXsso^Doo" + "osD^v"))


@singledispatch
def plot_of(result: Any, canvas: "Canvas", /, *arguments: Any) -> None:
    """Each kind of result registers its plot here. That function's keywords are its options."""
    raise SmacofError(f"this result has no plot: it holds {', '.join(result)}")


def draw_plot(
    draw: Callable[..., None], arguments: tuple[Any, ...], options: dict[str, Any]
) -> Axes:
    """Call ``draw(result, canvas, ...)`` with the options that it names, and apply the others."""
    own = list(inspect.signature(draw).parameters)[2:]
    if unknown := [name for name in options if name not in (*own, *_SHARED, *_IGNORED)]:
        raise SmacofError(
            f"this plot has no option {unknown[0]}; it takes {', '.join([*own, *_SHARED])}"
        )
    for name in _LISTS:
        if not isinstance(options.get(name), Mapping | None):
            raise SmacofError(f"{name} is {options[name]!r}: pass a dict, where R has a list")
    canvas = Canvas({k: v for k, v in options.items() if k not in own and v is not None})
    draw(
        arguments[0],
        canvas,
        *arguments[1:],
        **{name: options[name] for name in own if name in options},
    )
    return canvas.finish()


def colours(col: Any, count: int = 1) -> Floats:
    """R's ``col``, recycled: matplotlib's colours, "gray40", or numbers in R's palette."""

    def one(colour: Any) -> Any:
        if isinstance(colour, int | float | np.number) and np.isfinite(colour):
            return _PALETTE[(int(colour) - 1) % len(_PALETTE)] if colour else "none"
        name = str(colour).rstrip("0123456789")
        if name in ("gray", "grey") and name != colour:
            colour = str(int(colour[4:]) / 100)
        # R's shades, such as "coral1", go by the colour's plain name.
        for candidate in (colour, name):
            if is_color_like(candidate):
                return candidate
        raise SmacofError(f"the colour {colour!r} is unknown: pass a name, '#rrggbb' or a number")

    if isinstance(getattr(col, "dtype", None), pd.CategoricalDtype):
        col = pd.Categorical(col).codes + 1
    given = list(col) if np.iterable(col) and not isinstance(col, str) else [col]
    return np.resize(to_rgba_array([one(colour) for colour in given]), (count, 4))


def one_colour(col: Any, default: str) -> Any:
    return default if col is None else tuple(colours(col)[0])


def shows_labels(label_conf: Mapping[str, Any] | None) -> bool | None:
    """R's ``label.conf`` as the ``labels`` of `draw_points`."""
    return None if (label_conf or {}).get("label", True) else False


def plotted_dims(plot_dim: Any, ndim: int) -> list[int]:
    """``plot_dim``, which counts from 1, as column positions."""
    try:
        return chosen_dims([s - 1 for s in np.atleast_1d(plot_dim).tolist()], ndim)
    except (SmacofError, TypeError):
        raise SmacofError(
            f"plot_dim is {plot_dim!r}, and must be two different dimensions from 1 to {ndim}"
        ) from None


class Canvas:
    """One plot. Set ``title`` to the one that R gives it; the caller's ``main`` wins."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.options, self.title = options, ""

    @cached_property
    def ax(self) -> Axes:
        """Made on first use, so that a refusal leaves no empty figure."""
        return style.axes(self.options.get("ax"))

    def look(self, count: int, **default: Any) -> dict[str, Any]:
        """Keywords for ``scatter``, with the caller's ``col``, ``pch`` and ``cex``."""
        look = style.marks(count) | {"color": style.MAIN} | default
        if (col := self.options.get("col")) is not None:
            look["color"] = colours(col, count)
        if (pch := self.options.get("pch")) is not None:
            look["marker"] = _MARKERS.get(np.ravel(pch)[0], "o")
            look["linewidths"] = float(look["marker"] in "+x")
        if (cex := self.options.get("cex")) is not None:
            look["s"] = look["s"] * np.resize(cex, count) ** 2
        return look

    def points(
        self, table: pd.DataFrame, plot_dim: Any = (1, 2), labels: Any = None, **default: Any
    ) -> Floats:
        """Draw a labelled map, and return its (n, 2) places. ``default`` is for ``scatter``."""
        dims, look = plotted_dims(plot_dim, table.shape[1]), self.look(len(table), **default)
        if shows_labels(self.options.get("label_conf")) is False:
            labels = False
        draw_points(self.ax, table, dims, None, labels, **look)
        return xy_of(table, dims)

    def finish(self) -> Axes:
        ax, given = self.ax, self.options
        if title := self.title if given.get("main") is None else str(given["main"]):
            ax.set_title(title, **style.verbatim([title]))
            if ax.get_title("right"):  # The small print would run into it.
                up = ScaledTranslation(0, 14 / 72, ax.figure.dpi_scale_trans)
                ax.title.set_transform(ax.title.get_transform() + up)
        style.name_axes(ax, given.get("xlab", ax.get_xlabel()), given.get("ylab", ax.get_ylabel()))
        limits = {name: given[name] for name in ("xlim", "ylim") if given.get(name) is not None}
        if limits:
            ax.set(adjustable="box", **limits)
        return ax
