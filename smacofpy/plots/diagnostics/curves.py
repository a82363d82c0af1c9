"""The stress against the iteration, the number of dimensions, or the power; and eigenvalues."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ...analysis import dimensions
from ...fitting.fit import Fit
from ..drawing import style
from ..drawing.look import look

_MOST_MARKED = 60
_TO_INFINITY = np.array([1, 1.25, 1.5, 2, 3, 5, np.inf])


def convergence(fit: Fit, ax: Axes | None) -> Axes:
    ax, few = style.axes(ax), fit.niter <= _MOST_MARKED
    iterations = np.arange(1, fit.niter + 1)
    ax.plot(iterations, fit.history, color=look().main, marker="o" if few else "", markersize=4)
    if few:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    else:
        ax.set_xscale("log")  # Nearly all of the fall comes in the first steps.
    ax.ticklabel_format(axis="y", useOffset=False)
    name, last = fit.inside.showing.loss_name, fit.history[-1]
    if np.ptp(fit.history) < 1e-5 * last:  # The ticks would spell out rounding errors.
        ax.set_ylim(0.999 * last, 1.001 * last)
    ending = "converged" if fit.converged else "NOT converged"
    style.note(ax, f"{ending}, {name.lower()} {last:.6f}")
    return style.name_axes(ax, "Iteration", name)


def stress_by_dimension(fit: Fit, ax: Axes | None, max_ndim: int | None = None) -> Axes:
    most = max(5, fit.ndim + 1) if max_ndim is None else max_ndim
    if fit.minima is None:
        stresses = dimensions.stress_by_dimension(fit, most)
    else:
        # A search in every dimension would take many times as long as the fit itself.
        stresses = dimensions.stress_by_dimension(fit, most, best=False)
        stresses[stresses.index >= fit.ndim] = stresses.clip(upper=fit.stress)
    ax = style.axes(ax)
    ax.plot(stresses.index, stresses.to_numpy(), color=look().main, marker="o", markersize=5)
    _mark_own_fit(ax, fit.ndim, fit.stress, "this fit")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set_ylim(bottom=0)
    return style.name_axes(ax, "Dimensions", "Stress")


def marginal(fit: Any, ax: Axes | None, powers: Any = None) -> Axes:
    least = fit.marginal(powers)["raw_stress"].sort_index()
    ax = style.axes(ax)
    # The table's index is named after the fit's own exponent.
    own, name = getattr(fit, least.index.name), least.index.name.replace("_", " ")
    places = np.r_[least.index, own]
    if np.isinf(places).any():
        places = 1 - 1 / places
        ax.set_xticks(1 - 1 / _TO_INFINITY, [f"{x:g}".replace("inf", "∞") for x in _TO_INFINITY])
    ax.plot(places[:-1], least.to_numpy(), color=look().main, marker="o", markersize=3)
    _mark_own_fit(ax, places[-1], fit.raw_stress, f"this fit, {name} {own:.3g}")
    if least.min() > 0 and least.max() > 1000 * least.min():
        ax.set_yscale("log")
    return style.name_axes(ax, name.capitalize() if len(name) > 1 else name, "Least raw stress")


def eigenvalues(fit: Any, ax: Axes | None) -> Axes:
    values, ax = fit.eigenvalues.to_numpy(), style.axes(ax)
    edges = np.arange(len(values) + 1) + 0.5
    ax.stairs(values, edges, fill=True, color=style.GREY)
    shown = ax.bar(edges[: fit.ndim] + 0.5, values[: fit.ndim], 1.0, color=look().main)
    ax.axhline(0, color="black", linewidth=0.6)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    if len(values) > 200:
        ax.set_xscale("log")
    style.legend(ax, [shown], [f"the map: {fit.explained.sum():.1%}"], loc="best")
    return style.name_axes(ax, "Dimension", "Eigenvalue")


def variables(fit: Any, ax: Axes | None) -> Axes:
    given, ax, lines = fit.given_external, style.axes(ax), []
    for name, (colour, marker) in zip(given, look().of_groups(list(given), False), strict=True):
        own = (given[name] - given[name].mean()) / given[name].std(ddof=0)
        x, y = own.dropna().to_numpy(), fit.external[name][own.notna()].to_numpy()
        order = np.lexsort((y, x))
        lines += ax.plot(x[order], y[order], color=colour, marker=marker, markersize=4)
    style.legend(ax, lines, given.columns)
    return style.name_axes(ax, "Given value, standardised", "Transformed value")


def _mark_own_fit(ax: Axes, x: float, y: float, name: str) -> None:
    ring = ax.plot(x, y, "o", color=look().accent, fillstyle="none", markersize=11, label=name)
    style.legend(ax, ring, [name], loc="best")
