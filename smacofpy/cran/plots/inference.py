"""The plots of resampling, of confidence ellipses and of random starts."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from ...arrays import Floats
from ...data.arguments import non_negative
from ...errors import warn
from ...plots.drawing import style
from ...plots.drawing.shapes import draw_segments, ellipse_outlines, hang_below
from ...plots.uncertainty.resampling import replicate_places
from ..inference.confidence_ellipses import Curvature
from ..inference.permutation import Permutations
from ..inference.random_starts import Exploration
from ..inference.resampling import Bootstrap, Jackknife
from ..inputs import checked_alpha
from .canvas import Canvas, one_colour, plot_of, plotted_dims


@plot_of.register
def draw_permutations(test: Permutations, canvas: Canvas, alpha: float = 0.05) -> None:
    critical, ax = np.quantile(test.stressvec, checked_alpha(alpha)), canvas.ax
    handles = [
        ax.ecdf(test.stressvec, color=one_colour(canvas.options.get("col"), style.MAIN)),
        ax.axvline(test.stress_obs, color=style.ACCENT),
        ax.axvline(critical, color=style.GREY, linestyle="--"),
    ]
    names = ["permuted", f"observed: {test.stress_obs:.3f}", f"{alpha:g} quantile: {critical:.3f}"]
    style.legend(ax, handles, names)
    style.note(ax, f"p-value {test.pval:.3g}, from {test.nrep} permutations")
    style.name_axes(ax, "Stress", "Probability")
    canvas.title = "ECDF Permutations"


def _ellipses(
    canvas: Canvas, centres: pd.DataFrame, plot_dim: Any, shapes: Floats, ell: Any
) -> None:
    """z' shape^-1 z = 1 around each point; in one dimension, an interval below it."""
    look, places = ell or {}, canvas.points(centres, plot_dim)
    colour = one_colour(look.get("col"), style.MAIN)
    if shapes.shape[1] == 1:
        along, below = hang_below(canvas.ax, places, -0.2, 0.1).T
        canvas.ax.errorbar(along, below, xerr=np.sqrt(shapes.ravel()), fmt="|", color=colour)
        return
    outlines, faint = list(ellipse_outlines(places, shapes)), [to_rgba(colour, 0.08)]
    canvas.ax.add_collection(
        PolyCollection(outlines, facecolors=faint, edgecolors=[colour], lw=look.get("lwd", 0.8))
    )
    canvas.ax.autoscale_view()


@plot_of.register
def draw_bootstrap(
    boot: Bootstrap, canvas: Canvas, plot_dim: Any = (1, 2), ell: Any = None
) -> None:
    from scipy.stats import chi2

    dims = plotted_dims(plot_dim, boot.conf.shape[1])
    shapes = np.array(boot.cov)[:, dims][:, :, dims] * chi2.ppf(1 - boot.alpha, len(dims))
    _ellipses(canvas, boot.conf, plot_dim, shapes, ell)
    style.note(canvas.ax, f"{100 * (1 - boot.alpha):g}% regions, from {boot.nrep} replications")
    canvas.title = "MDS Bootstrap Plot"


@plot_of.register
def draw_confidence_ellipses(
    found: Curvature, canvas: Canvas, eps: float = 0.05, plot_dim: Any = (1, 2), ell: Any = None
) -> None:
    n, ndim = found.X.shape
    dims, level = plotted_dims(plot_dim, ndim), 2 * non_negative(eps, "eps") * found.s
    blocks = np.einsum("siti->ist", found.h.reshape(ndim, n, ndim, n))[:, dims][:, :, dims]
    if (unbounded := np.linalg.eigvalsh(blocks)[:, 0] <= 0).any():
        warn(f"{found.X.index[unbounded.argmax()]} is at no minimum of stress, and gets no ellipse")
    shapes = np.where(unbounded[:, None, None], 0.0, level * np.linalg.pinv(blocks))
    _ellipses(canvas, found.X, plot_dim, shapes, ell)
    style.note(canvas.ax, f"on each outline, raw stress has risen by twice eps: {200 * eps:g}%")
    canvas.title = "Configuration with Pseudo-Confidence Ellipses"


@plot_of.register
def draw_jackknife(
    jack: Jackknife,
    canvas: Canvas,
    plot_dim: Any = (1, 2),
    hclpar: Any = None,
    col_p: Any = None,
    col_l: Any = None,
    plot_lines: bool = True,
) -> None:
    centre, maps = jack.comparison_conf, np.moveaxis(jack.jackknife_conf, -1, 0)
    hubs = canvas.points(centre, plot_dim, color=one_colour(col_p, style.MAIN))
    dims = plotted_dims(plot_dim, centre.shape[1])
    hubs, tips = replicate_places(canvas.ax, hubs, maps, dims, depth=0.2)
    colour = one_colour(col_l, style.ACCENT)
    canvas.ax.scatter(tips[..., 0], tips[..., 1], s=4, color=colour, linewidths=0)
    if plot_lines:
        draw_segments(canvas.ax, hubs, tips, colour)
    canvas.title = "Jackknife Plot"


def _best_of_each_clump(conf: pd.DataFrame, stresses: Floats) -> list[Any]:
    """Many starts end in one solution, and one label for it is enough."""
    places, free, names = conf.to_numpy(), np.ones(len(conf), bool), []
    for k in stresses.argsort(kind="stable"):
        if free[k]:
            names.append(conf.index[k])
            free &= np.hypot(*(places - places[k]).T) > 0.03 * np.ptp(places)
    return names


@plot_of.register
def draw_random_starts(found: Exploration, canvas: Canvas) -> None:
    stresses = found.stressvec
    # The floors keep tiny differences, which only show where a fit stopped, from setting the sizes.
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
