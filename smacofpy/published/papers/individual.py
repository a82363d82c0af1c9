"""Individual Differences Multidimensional Scaling."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import smacofpy

from ... import datasets
from ...arrays import Floats
from ...data.table import Table
from ...port import individual as port
from ..computed import Computed, call_with_trace
from ..picture import GREY, Picture, spare_axes

# The paper does not state this choice: see the note in printed/individual.toml.
_NOT_IN_HELMS_DIVISOR = ("N1", "CD1")
_TRANSFORMATION_OF_START = {"perception": "ordinal", "helm": "interval"}
# The sign of a column is arbitrary, but smacofINDSCAL's path and the signs in T_k depend on it.
# In the paper's starts, the first object lies in these quadrants.
_FIRST_OBJECT_SIGNS = {
    ("perception", "idioscal"): (-1, -1),
    ("perception", "indscal"): (-1, -1),
    ("helm", "idioscal"): (1, -1),
    ("helm", "indscal"): (1, 1),
}


class Start(NamedTuple):
    """The subjects' matrices and the group space, under the listings' names."""

    b: list[Floats]
    x: Floats


def start(name: str, model: str) -> Start:
    """What CRAN's ``idioscal`` or ``indscal`` gives for a data set, with the paper's signs."""
    fit = getattr(smacofpy, model)(datasets.load(name), type=_TRANSFORMATION_OF_START[name])
    x = np.asarray(fit.gspace)
    flips = np.sign(x[0]) * _FIRST_OBJECT_SIGNS[name, model]
    return Start([b * np.outer(flips, flips) for b in np.asarray(fit.cweights)], x * flips)


def rectangles_indscal() -> Computed:
    table, w, delta = _data("perception")
    fit, values = _fit(port.smacofINDSCAL, w, delta, *start("perception", "indscal"))
    # The rectangles form a design of four widths by four heights, and lines join each level.
    design = fit.x.reshape(4, 4, 2)
    grid = [*design, *design.swapaxes(0, 1)]
    return Computed(values, [Picture(fit.x, table.labels, lines=grid, line_colours=GREY)])


def rectangles_summed() -> Computed:
    w, delta = _scaled(datasets.load("perception").to_numpy().sum(axis=0, keepdims=True))
    return Computed(_fit(port.smacofNODIFF, w, delta, start("perception", "indscal").x)[1])


def helm_indscal() -> Computed:
    table, w, delta = _data("helm")
    fit, values = _fit(port.smacofINDSCAL, w, delta, *start("helm", "indscal"))
    weights = np.array([np.diag(b) for b in fit.b])
    derivatives = port.smacofDerivativesX(w, delta, fit.b, fit.x)
    around_colours = port.smacofEllipsesX(
        fit.x, derivatives.h, derivatives.s, 0.05, ax=spare_axes()
    )
    subjects = zip(w, delta, fit.b, strict=True)
    hessians = np.dstack([port.smacofDerivativesTKDiag(*each, fit.x).h for each in subjects])
    around_weights = port.smacofEllipsesTDiag(weights, hessians, fit.s, 0.002, ax=spare_axes())
    drawings = (
        Picture(fit.x, table.labels, limits=((-0.045, 0.045), (-0.04, 0.04))),
        Picture(weights, table.subjects, limits=((0.6, 1.4), (0.6, 1.4))),
        Picture(fit.x, lines=list(around_colours)),
        Picture(weights, lines=list(around_weights)),
    )
    return Computed(values, drawings)


def _scaled(delta: Floats, squares: float | None = None) -> tuple[list[Floats], list[Floats]]:
    """Unit weights, and the tables times sqrt(4 / squares). By default, their squares sum to 4."""
    factor = np.sqrt(4 / (squares or np.sum(delta**2)))
    return [1 - np.eye(len(table)) for table in delta], list(delta * factor)


def _data(name: str) -> tuple[Table, list[Floats], list[Floats]]:
    table = datasets.load(name)
    delta = table.to_numpy()
    counted = ~np.isin(table.subjects, _NOT_IN_HELMS_DIVISOR)
    return table, *_scaled(delta, np.sum(delta[counted] ** 2))


def _idioscal(name: str) -> Computed:
    _, w, delta = _data(name)
    return Computed(_fit(port.smacofIDIOSCAL, w, delta, *start(name, "idioscal"))[1])


def _nodiff(name: str) -> Computed:
    _, w, delta = _data(name)
    return Computed(_fit(port.smacofNODIFF, w, delta, start(name, "indscal").x)[1])


rectangles_idioscal, helm_idioscal = partial(_idioscal, "perception"), partial(_idioscal, "helm")
rectangles_nodiff, helm_nodiff = partial(_nodiff, "perception"), partial(_nodiff, "helm")


def _fit(function: Callable[..., Any], *args: Any) -> tuple[Any, dict[str, Any]]:
    fit, trace = call_with_trace(function, *args)
    values = {"iterations": len(trace), "stress": fit.s, "trace": trace}
    if function is not port.smacofNODIFF:
        values["T_k"] = np.vstack(fit.b)
    return fit, values
