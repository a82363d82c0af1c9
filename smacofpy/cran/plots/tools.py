"""The plots of the tools' results."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba

from ...arrays import Floats
from ...data.arguments import non_negative
from ...errors import warn
from ...plots.drawing import style
from ...plots.drawing.labels import keep_clear, label_points
from ...plots.drawing.points import plane
from ...plots.maps.configurations import draw_arrows
from ..inputs import match_arg
from .canvas import Canvas, colours, dims_of

_ANGLES = np.linspace(0, 2 * np.pi, 101)


def _colour(col: Any, default: str) -> Any:
    return default if col is None else tuple(colours(col)[0])


def draw_permutations(test: Any, canvas: Canvas, alpha: float) -> None:
    ax, critical = canvas.ax, np.quantile(test.stressvec, alpha)
    handles = [
        ax.ecdf(test.stressvec, color=_colour(canvas.options.get("col"), style.MAIN)),
        ax.axvline(test.stress_obs, color=style.ACCENT),
        ax.axvline(critical, color=style.QUIET, linestyle="--"),
    ]
    names = ["permuted", f"observed: {test.stress_obs:.3f}", f"{alpha:g} quantile: {critical:.3f}"]
    style.legend(ax, handles, names)
    style.note(ax, f"p-value {test.pval:.3g}, from {test.nrep} permutations")
    style.finish(ax, "Stress", "Probability")
    canvas.title = "ECDF Permutations"


def _hung(canvas: Canvas, places: Floats) -> Floats:
    """Places on stems below those of a line, at depths that keep neighbours apart."""
    depths = -0.2 - 0.1 * (places[:, 0].argsort().argsort() % 6)
    canvas.ax.vlines(places[:, 0], depths, places[:, 1], color=style.QUIET, linewidth=0.5)
    return np.c_[places[:, 0], depths]


def _ellipses(
    canvas: Canvas, centres: pd.DataFrame, plot_dim: Any, shapes: Floats, ell: Any
) -> None:
    """z' shape^-1 z = 1 around each point; in one dimension, an interval below it."""
    values, vectors = np.linalg.eigh(shapes)
    axes, look = vectors * np.sqrt(np.maximum(values, 0))[:, None], ell or {}
    colour, places = _colour(look.get("col"), style.MAIN), canvas.points(centres, plot_dim)
    if shapes.shape[1] == 1:
        along, below = _hung(canvas, places).T
        canvas.ax.errorbar(along, below, xerr=abs(axes.ravel()), fmt="|", color=colour)
        return
    outlines = places[:, None] + np.c_[np.cos(_ANGLES), np.sin(_ANGLES)] @ axes.mT
    faint = [to_rgba(colour, 0.08)]
    canvas.ax.add_collection(
        PolyCollection(
            list(outlines), facecolors=faint, edgecolors=[colour], lw=look.get("lwd", 0.8)
        )
    )
    canvas.ax.autoscale_view()


def draw_bootstrap(boot: Any, canvas: Canvas, plot_dim: Any, ell: Any) -> None:
    from scipy.stats import chi2

    dims = dims_of(plot_dim, boot.conf.shape[1])
    shapes = np.array(boot.cov)[:, dims][:, :, dims] * chi2.ppf(1 - boot.alpha, len(dims))
    _ellipses(canvas, boot.conf, plot_dim, shapes, ell)
    style.note(canvas.ax, f"{100 * (1 - boot.alpha):g}% regions, from {boot.nrep} replications")
    canvas.title = "MDS Bootstrap Plot"


def draw_curvature(found: Any, canvas: Canvas, eps: float, plot_dim: Any, ell: Any) -> None:
    n, ndim = found.X.shape
    dims, level = dims_of(plot_dim, ndim), 2 * non_negative(eps, "eps") * found.s
    blocks = np.einsum("siti->ist", found.h.reshape(ndim, n, ndim, n))[:, dims][:, :, dims]
    if (unbounded := np.linalg.eigvalsh(blocks)[:, 0] <= 0).any():
        warn(f"{found.X.index[unbounded.argmax()]} is at no minimum of stress, and gets no ellipse")
    shapes = np.where(unbounded[:, None, None], 0.0, level * np.linalg.pinv(blocks))
    _ellipses(canvas, found.X, plot_dim, shapes, ell)
    style.note(canvas.ax, f"on each outline, raw stress has risen by twice eps: {200 * eps:g}%")
    canvas.title = "Configuration with Pseudo-Confidence Ellipses"


def draw_jackknife(
    jack: Any, canvas: Canvas, plot_dim: Any, col_p: Any, col_l: Any, plot_lines: bool
) -> None:
    centre = jack.comparison_conf
    hubs = canvas.points(centre, plot_dim, color=_colour(col_p, style.MAIN))
    dims = dims_of(plot_dim, centre.shape[1])
    tips = np.array([plane(pd.DataFrame(y), dims) for y in np.moveaxis(jack.jackknife_conf, -1, 0)])
    if len(dims) == 1:
        hubs = _hung(canvas, hubs)
        tips[..., 1] = hubs[:, 1]
    colour = _colour(col_l, style.ACCENT)
    canvas.ax.scatter(tips[..., 0], tips[..., 1], s=4, color=colour, linewidths=0)
    if plot_lines:
        rays = np.stack([np.broadcast_to(hubs, tips.shape), tips], axis=2).reshape(-1, 2, 2)
        canvas.ax.add_collection(LineCollection(list(rays), colors=[colour], linewidths=0.6))
    canvas.title = "Jackknife Plot"


def _best_of_each_clump(conf: pd.DataFrame, stresses: Floats) -> list[Any]:
    """Many starts end in one solution, and one label for it is enough."""
    places, free, names = conf.to_numpy(), np.ones(len(conf), bool), []
    for k in stresses.argsort(kind="stable"):
        if free[k]:
            names.append(conf.index[k])
            free &= np.hypot(*(places - places[k]).T) > 0.03 * np.ptp(places)
    return names


def draw_exploration(found: Any, canvas: Canvas) -> None:
    stresses = found.stressvec
    # Solutions that differ only by where they stopped look alike.
    excess = (stresses - stresses.min()) / max(np.ptp(stresses), 0.01 * stresses.max(), 1e-6)
    names = _best_of_each_clump(found.conf, stresses)
    places = canvas.points(found.conf, labels=names, s=20 + 200 * excess, alpha=0.4)
    best = int(stresses.argmin())
    canvas.ax.scatter(
        places[best, 0], places[best, 1], marker="*", s=90, color=style.ACCENT, zorder=4
    )
    style.note(
        canvas.ax, f"larger: more stress. Star: the best, {best + 1}, at {stresses[best]:.4f}"
    )
    canvas.title = "IC Plot"


def draw_match(
    match: Any,
    canvas: Canvas,
    plot_type: str,
    plot_dim: Any,
    cols: tuple[Any, Any],
    arrows: bool,
    legend: Mapping[str, Any],
) -> None:
    joint = match_arg(plot_type, "plot_type", ("jointplot", "transplot")) == "jointplot"
    first, second = _colour(cols[0], style.MAIN), _colour(cols[1], style.ACCENT)
    tails = canvas.points(match.X if joint else match.Y, plot_dim, color=first)
    tips = canvas.points(match.Yhat, plot_dim, labels=False, color=second)
    if joint:
        links = list(np.stack([tails, tips], axis=1))
        canvas.ax.add_collection(LineCollection(links, colors=[second], linewidths=0.6))
    elif arrows:
        draw_arrows(canvas.ax, tails, tips, style.QUIET)
    if legend.get("plot", True):
        names = legend.get("labels", ["Target", "Testee"] if joint else ["Testee", "Transformed"])
        style.legend(canvas.ax, [style.key("o", first), style.key("o", second)], names)
    canvas.title = "Procrustes " + ("Configuration Plot" if joint else "Transformation Plot")


def draw_biplot(
    biplot: Any, canvas: Canvas, vecscale: float | None, plot_dim: Any, vec_conf: Mapping[str, Any]
) -> None:
    places = canvas.points(biplot.conf, plot_dim)
    tips = plane(biplot.coefficients.T, dims_of(plot_dim, biplot.conf.shape[1]))
    if vecscale is None:
        vecscale = 0.9 * abs(places).max() / (abs(tips).max() or 1.0)
    tips, colour = (
        tips * non_negative(vecscale, "vecscale"),
        _colour(vec_conf.get("col"), style.ACCENT),
    )
    draw_arrows(canvas.ax, np.zeros_like(tips), tips, colour)
    keep_clear(canvas.ax, tips)
    label_points(canvas.ax, tips, biplot.coefficients.columns, color=colour)
    style.note(canvas.ax, f"arrows: {vecscale:.3g} times the coefficients")
    canvas.title = "MDS Biplot"


def draw_drift(found: Any, canvas: Canvas, adjust: float, col_conf: Any, col_drift: Any) -> None:
    tails = canvas.points(found.fitsym.conf, color=_colour(col_conf, style.MAIN))
    tips = tails + non_negative(adjust, "adjust") * (found.driftcoor.to_numpy() - tails)
    draw_arrows(canvas.ax, tails, tips, _colour(col_drift, style.ACCENT))
    canvas.title = "Drift Vectors"
