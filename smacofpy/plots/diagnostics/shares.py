"""Bar charts of each object's or subject's share of the stress."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ...data.arguments import whole_number
from ...fitting.fit import Fit
from ..drawing import style
from ..drawing.look import look

MOST_BARS = 30


def stress_per_point(fit: Fit, ax: Axes | None, worst: int = MOST_BARS) -> Axes:
    return draw_shares(ax, fit.spp, worst, "Stress per point (%)")


def stress_per_subject(fit: Any, ax: Axes | None, worst: int = MOST_BARS) -> Axes:
    return draw_shares(ax, fit.sps, worst, "Stress per subject (%)")


def draw_shares(ax: Axes | None, shares: pd.Series, worst: int, xlabel: str) -> Axes:
    top = shares.sort_values(ascending=False, kind="stable").head(whole_number(worst, "worst", 1))
    rows, names = np.arange(len(top)), [style.one_line(label) for label in top.index]
    ax = style.axes(ax)
    ax.barh(rows, top.to_numpy(), height=0.7, color=look().main)
    ax.axvline(shares.mean(), color=look().accent, linewidth=1, linestyle="--")
    ax.set_yticks(rows, names, fontsize=9 if len(top) <= 20 else 7.5, **style.verbatim(names))
    ax.set_ylim(len(top) - 0.4, -0.6)
    ax.set_xlim(left=0)
    ax.tick_params(axis="y", length=0)
    cut = f"the worst {len(top)} of {len(shares):,}; " * (len(top) < len(shares))
    style.note(ax, f"{cut}dashed: an equal share")
    return style.name_axes(ax, xlabel, "")
