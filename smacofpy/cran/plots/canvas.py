"""One of R's plots on matplotlib's Axes, with the caller's graphical arguments."""

import inspect
import reprlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property, singledispatch
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.transforms import ScaledTranslation

from ...arrays import Floats
from ...data.arguments import chosen_dims
from ...errors import SmacofError, warn
from ...plots.drawing import style
from ...plots.drawing.points import draw_points, xy_of
from .colours import colours
from .marks import set_symbols, shows_labels, style_labels
from .parameters import PADDING, PARAMETERS, Panel

_LISTS = (
    *("label_conf", "label_conf_rows", "label_conf_columns"),
    *("hull_conf", "vec_conf", "ell", "hclpar"),
)
# The share of ink in the inside of a bubble, which lets those beneath it show.
_BUBBLE_FILL = 0.15
# For each type, whether the points are shown, and whether a line joins them.
_TYPES = {
    "p": (True, False),
    "n": (False, False),
    "l": (False, True),
    "b": (True, True),
    "o": (True, True),
}


@singledispatch
def plot_of(result: Any, canvas: "Canvas", /, *arguments: Any) -> None:
    """Each kind of result registers its plot here. That function's keywords are its options."""
    raise SmacofError(f"this result has no plot: it holds {', '.join(result)}")


def draw_plot(
    draw: Callable[..., None], arguments: tuple[Any, ...], options: dict[str, Any]
) -> Any:
    """Call ``draw(result, canvas, ...)`` with the options that it names, and apply the others."""
    own = list(inspect.signature(draw).parameters)[2:]
    options = {name.replace(".", "_"): value for name, value in options.items()}
    if "frame" in options:  # R completes this name, and scripts rely on that.
        options["frame_plot"] = options.pop("frame")
    for name in _LISTS:
        if not isinstance(options.get(name), Mapping | None):
            raise SmacofError(f"{name} is {options[name]!r}: pass a dict, where R has a list")
    shared = {name: v for name, v in options.items() if name not in own and v is not None}
    canvas = Canvas(shared, honoured := set[str]())
    draw(arguments[0], canvas, *arguments[1:], **{k: options[k] for k in own if k in options})
    found = canvas.finish()
    if ignored := [f"{k}={reprlib.repr(v)}" for k, v in shared.items() if k not in honoured]:
        warn(
            f"this plot cannot honour {', '.join(ignored)}, and is drawn without. Change the Axes "
            f"that it returns instead{'. Its own options are ' * bool(own)}{', '.join(own)}"
        )
    return found


def plotted_dims(plot_dim: Any, ndim: int) -> list[int]:
    """``plot_dim``, which counts from 1, as column positions."""
    try:
        return chosen_dims([s - 1 for s in np.atleast_1d(plot_dim).tolist()], ndim)
    except (SmacofError, TypeError):
        raise SmacofError(
            f"plot_dim is {plot_dim!r}, and must be two different dimensions from 1 to {ndim}"
        ) from None


class Canvas:
    """One plot. Set ``title`` to the one that R gives it; the caller's ``main`` wins.

    An option counts as honoured once it is taken, and the others end in a warning.
    """

    def __init__(self, options: Mapping[str, Any], honoured: set[str]) -> None:
        self.options, self._honoured, self.title = options, honoured, ""
        self._panels: list[Canvas] = []

    def take(self, name: str, default: Any = None) -> Any:
        self._honoured.add(name)
        return self.options.get(name, default)

    @contextmanager
    def trying(self, name: str) -> Iterator[Any]:
        """Take an option. If its value cannot be used, the plot goes on without it."""
        try:
            yield self.take(name)
        except (ValueError, TypeError, LookupError, AttributeError):
            self._honoured.discard(name)

    @cached_property
    def ax(self) -> Axes:
        """Made on first use, so that a refusal leaves no empty figure."""
        ax = style.axes(self.take("ax"))
        ax.margins(PADDING)
        self._earlier = set(ax.get_children())
        return ax

    def split(self, titles: Sequence[str], shape: tuple[int, int]) -> list["Canvas"]:
        """A panel for each title: on the caller's Axes, or on figures of this many each."""
        given = self.take("ax")
        axes = _new_panels(len(titles), shape) if given is None else np.ravel(given).tolist()
        if len(axes) < len(titles):
            raise SmacofError(f"this plot has {len(titles)} panels: pass as many Axes as ax")
        for ax, title in zip(axes, titles, strict=False):
            options = {**self.options, "ax": ax}
            if "main" in options:
                options["main"] = f"{options['main']}: {title}"
            self._panels.append(Canvas(options, self._honoured))
            self._panels[-1].title = title
        return self._panels

    def ink(self, count: int, default: Any = style.MAIN) -> Floats:
        """Each mark's colour: the caller's ``col``, or else the default."""
        return colours(self.take("col", default), count)

    def dots(self, x: Any, y: Any, alpha: float = 1.0) -> Floats:
        """Draw unlabelled points, and return their colours."""
        ink = self.ink(len(x))
        self.restyle(self.ax.scatter(x, y, **style.marks(len(x))), ink, alpha)
        return ink

    def points(
        self,
        table: pd.DataFrame,
        plot_dim: Any = (1, 2),
        labels: Any = None,
        *,
        colour: Any = style.MAIN,
        label_conf: Mapping[str, Any] | None = None,
        marker: str = "o",
        bubbles: Floats | None = None,
    ) -> Floats:
        """Draw a labelled map, and return its (n, 2) places. ``bubbles`` are the points' areas."""
        dims, ink = plotted_dims(plot_dim, table.shape[1]), self.ink(len(table), colour)
        conf = {**self.take("label_conf", {}), **(label_conf or {})}
        if labels is None or shows_labels(conf) is False:
            labels = shows_labels(conf)
        texts, collections = len(self.ax.texts), len(self.ax.collections)
        sizes = {} if bubbles is None else {"s": bubbles}
        draw_points(self.ax, table, dims, None, labels, marker=marker, **sizes)
        dots: Any = self.ax.collections[collections]
        self.restyle(dots, ink, 1.0 if bubbles is None else _BUBBLE_FILL)
        if bubbles is not None:
            dots.set(edgecolor=ink, linewidth=0.8)
        style_labels(self.ax.texts[texts:], conf)
        return xy_of(table, dims)

    def restyle(self, dots: PathCollection, ink: Floats, alpha: float = 1.0) -> None:
        """Colour drawn points, and apply the caller's ``pch``, ``bg``, ``cex`` and ``type``."""
        # The collection's own alpha would overrule that of a colour such as "transparent".
        ink = ink * [1, 1, 1, alpha * float(np.mean(dots.get_alpha() or 1.0))]
        dots.set(alpha=None, facecolor=ink, edgecolor=ink)
        with self.trying("pch") as pch:
            if pch is not None:
                set_symbols(dots, ink, pch, lambda: self.take("bg"))
        with self.trying("cex") as cex:
            if cex is not None:
                dots.set_sizes(dots.get_sizes() * np.resize(cex, len(ink)).astype(float) ** 2)
        with self.trying("type") as kind:
            shown, joined = _TYPES[kind or "p"]
            dots.set_visible(shown)
            if joined:
                self.ax.plot(*np.transpose(dots.get_offsets()), color=ink[0, :3], lw=1)

    def finish(self) -> Any:
        """Apply the titles and the ordinary parameters. Returns the Axes, or an array of them."""
        if self._panels:
            return np.array([panel.finish() for panel in self._panels])
        ax = self.ax
        if title := str(self.take("main", self.title)):
            ax.set_title(title, **style.verbatim([title]))
            if ax.get_title("right"):  # The small print would run into it.
                up = ScaledTranslation(0, 14 / 72, ax.figure.dpi_scale_trans)
                ax.title.set_transform(ax.title.get_transform() + up)
        xlab, ylab = self.take("xlab", ax.get_xlabel()), self.take("ylab", ax.get_ylabel())
        style.name_axes(ax, str(xlab), str(ylab))
        panel = Panel(ax, [artist for artist in ax.get_children() if artist not in self._earlier])
        for name in (name for name in PARAMETERS if name in self.options):
            with self.trying(name) as value:
                PARAMETERS[name](panel, value)
        return ax


def _new_panels(count: int, shape: tuple[int, int]) -> list[Axes]:
    """As in R, panels that do not fit go on to another figure."""
    from matplotlib import pyplot

    axes: list[Axes] = []
    while len(axes) < count:
        figure = pyplot.figure(figsize=(3.6 * shape[1], 3.2 * shape[0]), layout="constrained")
        places = range(1, 1 + min(shape[0] * shape[1], count - len(axes)))
        axes += [figure.add_subplot(*shape, place) for place in places]
    return axes
