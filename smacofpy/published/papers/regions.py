"""Pseudo Confidence Regions for MDS."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy.spatial.distance import squareform

from ... import datasets
from ...port import regions as port
from ..drawing import label_points
from ..run import Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def ekman() -> Run:
    return _regions("ekman", 0.1, 0.01)


def gruijter() -> Run:
    return _regions("gruijter", 1)


def _regions(name: str, *sizes: float) -> Run:
    table = datasets.load(name)
    delta = squareform(table.to_numpy())
    w = np.ones_like(delta)
    fit = port.smacofRCU(w, delta, 2)  # the fit inside smacofEllipseRC, which would also draw

    def ellipses(ax: "Axes", eps: float) -> None:
        label_points(ax, port.smacofEllipseRC(1, 2, w, delta, 2, eps, ax=ax).x, table.labels)

    values = {
        "iterations": fit.itel,
        "stress": fit.s,
        "stress + eps": fit.s + sizes[0],
        "data": table.to_numpy()[1:],
    }
    return Run(values, [partial(ellipses, eps=eps) for eps in sizes])
