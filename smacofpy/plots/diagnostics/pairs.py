"""Plots with one mark a pair. Large fits are sampled."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ...arrays import Floats, Integers
from ...data.arguments import whole_number
from ...fitting.fit import Fit
from ..drawing import style
from ..drawing.labels import keep_clear, label_points
from ..subjects import subject_number

MOST_PAIRS = 20_000


class _Pairs(NamedTuple):
    """Positions in the flattened pair values."""

    shown: Integers
    used: Integers

    def note(self, ax: Axes, subject: Any) -> None:
        parts = [] if subject is None else [f"subject {style.shown(subject)}"]
        if len(self.shown) < len(self.used):
            parts.append(f"{len(self.shown):,} of {len(self.used):,} pairs, drawn at random")
        if parts:
            style.note(ax, ", ".join(parts))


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


def _sample(fit: Fit, subject: Any, max_pairs: int) -> _Pairs:
    used, most = used_pairs(fit, subject), whole_number(max_pairs, "max_pairs", 1)
    if len(used) <= most:
        return _Pairs(used, used)
    return _Pairs(np.sort(np.random.default_rng(0).choice(used, most, replace=False)), used)


def _dots(count: int) -> dict[str, Any]:
    look = style.marks(count)
    return look | {
        "s": max(2.0, 0.6 * look["s"]),
        "alpha": 0.6 * look["alpha"],
        "color": style.MAIN,
    }


def shepard(fit: Fit, ax: Axes | None, subject: Any = None, max_pairs: int = MOST_PAIRS) -> Axes:
    pairs = _sample(fit, subject, max_pairs)
    delta, dhat = fit.delta.flat[pairs.shown], fit.inside.disparities.flat[pairs.shown]
    ax = style.axes(ax)
    ax.scatter(delta, fit.inside.distances().flat[pairs.shown], **_dots(len(delta)))
    whose = fit.inside.data.locate(pairs.shown)[2]
    tables = [(number, whose == number) for number in np.unique(whose)]
    look: dict[str, Any] = {"lw": 1.6} if len(tables) == 1 else {"lw": 0.8, "alpha": 0.6}
    for number, own in tables:
        if curve := fit.inside.curve(number, delta[own], dhat[own]):
            (key,) = ax.plot(*curve, color=style.ACCENT, **look)
        else:
            dashes: dict[str, Any] = {"color": style.ACCENT, "marker": "_", "linewidths": 1}
            ax.scatter(delta[own], dhat[own], **_dots(len(delta)) | dashes)
            key = style.key("_", style.ACCENT)
    fitted = "fitted values" if fit.inside.arrows else "distances"
    ax.legend(
        [style.key("o", style.MAIN, alpha=0.6), key],
        [fitted, f"disparities ({fit.inside.transformation_name})"],
        loc="upper left",
        frameon=False,
        fontsize="small",
    )
    pairs.note(ax, subject)
    return style.finish(ax, "Dissimilarity", fit.inside.fitted_name)


def residuals(
    fit: Fit, ax: Axes | None, worst: int = 3, subject: Any = None, max_pairs: int = MOST_PAIRS
) -> Axes:
    pairs, distances = _sample(fit, subject, max_pairs), fit.inside.distances()
    squares = fit.inside.squared_residuals(distances)
    named = worst_first(squares, pairs.used, whole_number(worst, "worst", 0))
    named = named[squares.flat[named] > 0]
    cloud, far = (
        np.c_[fit.inside.disparities.flat[k], distances.flat[k]] for k in (pairs.shown, named)
    )
    ax = style.axes(ax)
    ax.scatter(cloud[:, 0], cloud[:, 1], **_dots(len(cloud)))
    ax.scatter(far[:, 0], far[:, 1], s=24, color=style.ACCENT, linewidths=0, zorder=3)
    ends = (cloud.min(), cloud.max())
    ax.plot(ends, ends, color="black", linewidth=0.7, zorder=2)
    keep_clear(ax, cloud)
    keep_clear(ax, far)
    label_points(ax, far, [_pair_name(fit, position) for position in named], fontsize=8)
    pairs.note(ax, subject)
    return style.finish(ax, "Disparity", fit.inside.fitted_name)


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
        weights=fit.weightmat.flat[used] if weighted else None,
    )
    ax = style.axes(ax)
    ax.bar(edges[:-1], counts, np.diff(edges), align="edge", color=style.MAIN, edgecolor="white")
    _Pairs(used, used).note(ax, subject)
    return style.finish(ax, "Dissimilarity", "Weight of pairs" if weighted else "Pairs")
