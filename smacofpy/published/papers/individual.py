"""Individual Differences Multidimensional Scaling."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

import smacofpy

from ... import datasets
from ...arrays import Floats
from ...data.table import Table
from ...port import individual as port
from ..drawing import colour_deficient, label_points, points
from ..run import Run, traced

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NOT_IN_HELMS_DIVISOR = ("N1", "CD1")  # inferred: see the note in printed/individual.toml
_TYPES = {"perception": "ordinal", "helm": "interval"}
# The sign of a column is arbitrary, but smacofINDSCAL's path and the signs in T_k depend on it.
# In the paper's starts, the first object lies in these quadrants.
_FIRST_OBJECT_SIGNS = {
    ("perception", "idioscal"): (-1, -1),
    ("perception", "indscal"): (-1, -1),
    ("helm", "idioscal"): (1, -1),
    ("helm", "indscal"): (1, 1),
}


class Start(NamedTuple):
    b: list[Floats]
    x: Floats


def start(name: str, model: str) -> Start:
    """What CRAN's ``idioscal`` or ``indscal`` gives for a data set, with the paper's signs."""
    fit = getattr(smacofpy, model)(datasets.load(name), type=_TYPES[name])
    x = np.asarray(fit.gspace)
    flips = np.sign(x[0]) * _FIRST_OBJECT_SIGNS[name, model]
    return Start([b * np.outer(flips, flips) for b in np.asarray(fit.cweights)], x * flips)


def rectangles_idioscal() -> Run:
    w, delta = _scaled(datasets.load("perception").to_numpy())
    return Run(_fit(port.smacofIDIOSCAL, w, delta, *start("perception", "idioscal"))[1])


def rectangles_indscal() -> Run:
    table = datasets.load("perception")
    w, delta = _scaled(table.to_numpy())
    fit, values = _fit(port.smacofINDSCAL, w, delta, *start("perception", "indscal"))
    return Run(values, [partial(points, x=fit.x, labels=table.labels)])


def rectangles_nodiff() -> Run:
    w, delta = _scaled(datasets.load("perception").to_numpy())
    return Run(_fit(port.smacofNODIFF, w, delta, start("perception", "indscal").x)[1])


def rectangles_summed() -> Run:
    w, delta = _scaled(datasets.load("perception").to_numpy().sum(axis=0, keepdims=True))
    return Run(_fit(port.smacofNODIFF, w, delta, start("perception", "indscal").x)[1])


def helm_nodiff() -> Run:
    _, w, delta = _helm()
    return Run(_fit(port.smacofNODIFF, w, delta, start("helm", "indscal").x)[1])


def helm_idioscal() -> Run:
    _, w, delta = _helm()
    return Run(_fit(port.smacofIDIOSCAL, w, delta, *start("helm", "idioscal"))[1])


def helm_indscal() -> Run:
    table, w, delta = _helm()
    fit, values = _fit(port.smacofINDSCAL, w, delta, *start("helm", "indscal"))
    weights = np.array([np.diag(b) for b in fit.b])

    def colour_ellipses(ax: "Axes") -> None:
        derivatives = port.smacofDerivativesX(w, delta, fit.b, fit.x)
        port.smacofEllipsesX(fit.x, derivatives.h, derivatives.s, 0.05, 1, 2, ax=ax)
        label_points(ax, fit.x, table.labels)

    def weight_ellipses(ax: "Axes") -> None:
        subjects = zip(w, delta, fit.b, strict=True)
        hessians = np.dstack([port.smacofDerivativesTKDiag(*each, fit.x).h for each in subjects])
        port.smacofEllipsesTDiag(weights, hessians, fit.s, 0.002, 1, 2, ax=ax)
        label_points(ax, weights, table.subjects)

    deficient = colour_deficient(table.subjects)
    drawings = (
        partial(points, x=fit.x, labels=table.labels),
        partial(points, x=weights, labels=table.subjects, blue=deficient),
        colour_ellipses,
        weight_ellipses,
    )
    return Run(values, drawings)


def _scaled(delta: Floats, squares: float | None = None) -> tuple[list[Floats], list[Floats]]:
    """Unit weights, and the tables times sqrt(4 / squares)."""
    factor = np.sqrt(4 / (squares or np.sum(delta**2)))
    return [1 - np.eye(len(table)) for table in delta], list(delta * factor)


def _helm() -> tuple[Table, list[Floats], list[Floats]]:
    table = datasets.load("helm")
    delta = table.to_numpy()
    counted = ~np.isin(table.subjects, _NOT_IN_HELMS_DIVISOR)
    return table, *_scaled(delta, np.sum(delta[counted] ** 2))


def _fit(function: Callable[..., Any], *args: Any) -> tuple[Any, dict[str, Any]]:
    fit, trace = traced(function, *args)
    values = {"iterations": len(trace), "stress": fit.s, "trace": trace}
    if function is not port.smacofNODIFF:
        values["T_k"] = np.vstack(fit.b)
    return fit, values
