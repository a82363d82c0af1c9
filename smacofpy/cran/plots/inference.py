"""The plots of resampling, of confidence ellipses and of random starts."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from ...arrays import Floats
from ...data.arguments import non_negative, probability
from ...errors import warn
from ...plots.drawing import style
from ...plots.drawing.shapes import draw_segments, ellipse_outlines, hang_below
from ...plots.uncertainty.resampling import replicate_places
from ..inference.confidence_ellipses import Curvature
from ..inference.permutation import Permutations
from ..inference.random_starts import Exploration
from ..inference.resampling import Bootstrap, Jackknife
from .canvas import Canvas, plot_of, plotted_dims
from .colours import colours, one_colour, rainbow
from .marks import LABEL_POINTS, line_style


@plot_of.register
def draw_permutations(test: Permutations, canvas: Canvas, alpha: float = 0.05) -> None:
    critical, ax = np.quantile(test.stressvec, probability(alpha, "alpha", 0.05)), canvas.ax
    handles = [
        ax.ecdf(test.stressvec, color=tuple(canvas.ink(1)[0])),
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
    line = {"lw": look.get("lwd", 0.8), "ls": line_style(look.get("lty", 1))}
    canvas.ax.add_collection(
        PolyCollection(outlines, facecolors=faint, edgecolors=[colour], **line)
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
    legend: bool = False,
    inset: Any = None,
    cex_legend: float | None = None,
) -> None:
    centre, maps = jack.comparison_conf, np.moveaxis(jack.jackknife_conf, -1, 0)
    n, hcl, defaults = len(centre), hclpar or {}, (style.MAIN, style.ACCENT)
    if legend or hcl:  # Then each object needs a colour of its own.
        defaults = (rainbow(n, hcl.get("c", 50), hcl.get("l", 70)),) * 2  # type: ignore[assignment]
    ink = canvas.ink(n, defaults[0] if col_p is None else col_p)
    line_ink = np.tile(colours(defaults[1] if col_l is None else col_l, n), (n, 1))
    hubs = canvas.points(centre, plot_dim, colour=ink)
    dims = plotted_dims(plot_dim, centre.shape[1])
    hubs, tips = replicate_places(canvas.ax, hubs, maps, dims, depth=0.2)
    canvas.ax.scatter(tips[..., 0], tips[..., 1], s=4, color=line_ink, linewidths=0)
    if plot_lines:
        draw_segments(canvas.ax, hubs, tips, line_ink)
    if legend:
        look: dict[str, Any] = {} if cex_legend is None else {"fontsize": LABEL_POINTS * cex_legend}
        if inset is not None:
            look |= {"loc": "upper right", "bbox_to_anchor": tuple(1 - np.resize(inset, 2))}
        style.legend(canvas.ax, [style.swatch("o", own) for own in ink], centre.index, **look)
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
def draw_random_starts(found: Exploration, canvas: Canvas, cex_scale: float = 10) -> None:
    stresses = found.stressvec
    # The floors keep tiny differences, which only show where a fit stopped, from setting the sizes.
    excess = (stresses - stresses.min()) / max(np.ptp(stresses), 0.01 * stresses.max(), 1e-6)
    names = _best_of_each_clump(found.conf, stresses)
    areas = 20 + 20 * non_negative(cex_scale, "cex_scale") * excess
    places = canvas.points(found.conf, labels=names, bubbles=areas)
    best = int(stresses.argmin())
    canvas.ax.scatter(
        places[best, 0], places[best, 1], marker="*", s=90, color=style.ACCENT, zorder=4
    )
    style.note(
        canvas.ax, f"larger: more stress. Star: the best, {best + 1}, at {stresses[best]:.4f}"
    )
    canvas.title = "IC Plot"
