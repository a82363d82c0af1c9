"""Plots with one mark a pair. Large fits are sampled."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ...arrays import Floats, Integers
from ...data.arguments import whole_number
from ...fitting.fit import Fit
from ..drawing import style
from ..drawing.labels import keep_clear, label_points
from ..drawing.look import look
from ..subjects import subject_number

MOST_PAIRS = 20_000


def used_pairs(fit: Fit, subject: Any = None) -> Integers:
    """The pairs that carry weight."""
    if subject is None:
        return np.flatnonzero(fit.weightmat > 0)
    number = subject_number(fit, subject)
    return np.flatnonzero(fit.weightmat[number] > 0) + number * fit.delta.shape[1]


def worst_first(squares: Floats, among: Integers, count: int) -> Integers:
    """The ``count`` positions of largest ``squares``, found without sorting them all."""
    if count < len(among):
        among = np.sort(among[np.argpartition(-squares.flat[among], count)[:count]])
    return among[np.argsort(-squares.flat[among], kind="stable")]


def sample_pairs(used: Integers, max_pairs: int = MOST_PAIRS) -> Integers:
    """All these positions, or a sample if there are too many to draw."""
    if len(used) <= (most := whole_number(max_pairs, "max_pairs", 1)):
        return used
    return np.sort(np.random.default_rng(0).choice(used, most, replace=False))


def note_sample(ax: Axes, shown: Integers, used: Integers, subject: Any = None) -> None:
    parts = [] if subject is None else [f"subject {style.one_line(subject)}"]
    if len(shown) < len(used):
        parts.append(f"{len(shown):,} of {len(used):,} pairs, drawn at random")
    if parts:
        style.note(ax, ", ".join(parts))


def _dots(count: int) -> dict[str, Any]:
    marks = style.marks(count)
    return marks | {
        "s": max(2.0, 0.6 * marks["s"]),
        "alpha": 0.6 * marks["alpha"],
        "color": look().main,
    }


def shepard(fit: Fit, ax: Axes | None, subject: Any = None, max_pairs: int = MOST_PAIRS) -> Axes:
    shown = sample_pairs(used := used_pairs(fit, subject), max_pairs)
    delta, dhat = fit.delta.flat[shown], fit.inside.showing.disparities().flat[shown]
    ax = style.axes(ax)
    ax.scatter(delta, fit.inside.showing.distances().flat[shown], **_dots(len(delta)))
    whose = fit.inside.data.locate(shown)[2]
    tables = [(number, whose == number) for number in np.unique(whose)]
    marks: dict[str, Any] = {"lw": 1.6} if len(tables) == 1 else {"lw": 0.8, "alpha": 0.6}
    for number, own in tables:
        if curve := fit.inside.showing.curve:
            (key,) = ax.plot(*curve(number, delta[own], dhat[own]), color=look().accent, **marks)
        else:
            dashes: dict[str, Any] = {"color": look().accent, "marker": "_", "linewidths": 1}
            ax.scatter(delta[own], dhat[own], **_dots(len(delta)) | dashes)
            key = style.swatch("_", look().accent)
    fitted = "fitted values" if fit.inside.showing.arrows else "distances"
    style.legend(
        ax,
        [style.swatch("o", look().main, alpha=0.6), key],
        [fitted, f"disparities ({fit.inside.showing.transformation_name})"],
        loc="upper left",
    )
    note_sample(ax, shown, used, subject)
    return style.name_axes(ax, "Dissimilarity", fit.inside.showing.fitted_name)


def residuals(
    fit: Fit, ax: Axes | None, worst: int = 3, subject: Any = None, max_pairs: int = MOST_PAIRS
) -> Axes:
    shown = sample_pairs(used := used_pairs(fit, subject), max_pairs)
    distances = fit.inside.showing.distances()
    squares = fit.inside.showing.squared_residuals(distances)
    named = worst_first(squares, used, whole_number(worst, "worst", 0))
    named = named[squares.flat[named] > 0]
    cloud, far = (
        np.c_[fit.inside.showing.disparities().flat[k], distances.flat[k]] for k in (shown, named)
    )
    ax = style.axes(ax)
    ax.scatter(cloud[:, 0], cloud[:, 1], **_dots(len(cloud)))
    ax.scatter(far[:, 0], far[:, 1], s=24, color=look().accent, linewidths=0, zorder=3)
    ends = (cloud.min(), cloud.max())
    ax.plot(ends, ends, color="black", linewidth=0.7, zorder=2)
    keep_clear(ax, cloud)
    keep_clear(ax, far)
    label_points(ax, far, [_pair_name(fit, position) for position in named], fontsize=8)
    note_sample(ax, shown, used, subject)
    return style.name_axes(ax, "Disparity", fit.inside.showing.fitted_name)


def _pair_name(fit: Fit, position: Any) -> str:
    data = fit.inside.data
    first, second, subject = data.locate(position)
    if data.columns is not None:
        return f"{data.labels[first]} → {data.columns[second]}"
    whose = "" if data.subjects is None else f" ({data.subjects[subject]})"
    return f"{data.labels[first]}, {data.labels[second]}{whose}"


def histogram(fit: Fit, ax: Axes | None, bins: int = 20, subject: Any = None) -> Axes:
    used, weighted = used_pairs(fit, subject), fit.inside.data.weights is not None
    counts, edges = np.histogram(
        fit.delta.flat[used],
        whole_number(bins, "bins", 1),
        weights=fit.inside.data.full_weights.flat[used] if weighted else None,
    )
    ax = style.axes(ax)
    ax.bar(edges[:-1], counts, np.diff(edges), align="edge", color=look().main, edgecolor="white")
    note_sample(ax, used, used, subject)
    return style.name_axes(ax, "Dissimilarity", "Weight of pairs" if weighted else "Pairs")
