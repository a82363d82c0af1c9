"""Pseudo Confidence Regions for MDS."""

import numpy as np
from scipy.spatial.distance import squareform

from ... import datasets
from ...port import regions as port
from ..computed import Computed
from ..picture import Picture, spare_axes


def ekman() -> Computed:
    return _regions("ekman", 0.1, 0.01)


def gruijter() -> Computed:
    return _regions("gruijter", 1)


def _regions(name: str, *sizes: float) -> Computed:
    """Fit a data set, with a figure for each of the ``sizes``, which the paper calls eps."""
    table = datasets.load(name)
    delta = squareform(table.to_numpy())
    w = np.ones_like(delta)
    fit = port.smacofRCU(w, delta, 2)
    regions = [port.smacofEllipseRC(1, 2, w, delta, 2, eps, ax=spare_axes()) for eps in sizes]
    values = {
        "iterations": fit.itel,
        "stress": fit.s,
        "stress + eps": fit.s + sizes[0],
        "data": table.to_numpy()[1:],
    }
    return Computed(values, [Picture(region.x, lines=list(region.outlines)) for region in regions])
