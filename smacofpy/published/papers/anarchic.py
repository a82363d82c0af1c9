"""Multidimensional Scaling with Anarchic Distances."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.spatial.distance import pdist, squareform
from scipy.special import ndtri

from ... import datasets
from ...arrays import Floats
from ...port import anarchic as port
from ..drawing import BLUE, RED, colour_deficient, points
from ..run import Drawing, Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ITMAX = 10_000  # the listings' default of 1000 is below what the paper reports
_GREEN_TEAS = 9


def vegetables() -> Run:
    table = datasets.load("vegetables")
    delta = np.abs(ndtri(table.to_numpy()))
    fits = {f: port.asmacof(delta, f, p=1) for f in (0, 0.001, 0.01, 0.1, 0.25, 0.5)}

    def scales(ax: "Axes") -> None:
        plain = fits[0].x[:, 0]
        order = np.argsort(plain)
        colours = (RED, "orange", "olive", "teal", BLUE, "black")
        for (f, fit), colour in zip(fits.items(), colours, strict=True):
            style, width = (".-", 0.8) if f else ("-", 2.5)
            ax.plot(fit.x[order, 0], style, color=colour, linewidth=width, label=f"f = {f}")
        ax.set_xticks(range(len(order)), [table.labels[i] for i in order], rotation=45)
        ax.set_ylabel("scale value")
        ax.legend()

    values = {
        "iterations": [fit.itel for fit in fits.values()],
        "stress": [fit.stress for fit in fits.values()],
    }
    return Run(values, [scales])


def nested() -> Run:
    delta = _parties()
    first = port.asmacof(delta, 0, p=1)
    second = port.asmacof(delta, squareform(pdist(first.x)), p=1)
    return Run({"stress": second.stress}, [_party_map(x=np.hstack([first.x, second.x]))])


def simultaneous() -> Run:
    delta = _parties()
    fit = port.asmacof(delta, 0)
    return Run({"stress": fit.stress, "data": delta[1:]}, [_party_map(x=fit.x)])


def additive_constant() -> Run:
    delta = _parties()
    fit = port.bsmacof(delta, xold=port.torgerson(np.sqrt(delta)))
    return Run(_values(fit), map=_party_map())


def piecewise_1_1() -> Run:
    return _piecewise(np.array([[1.0, 0], [1, 1]]), do_lambda=False)


def piecewise_2_1() -> Run:
    return _piecewise(np.array([[1.0, 1, 0], [1, 1, 1]]), do_lambda=True)


def helm() -> Run:
    table = datasets.load("helm")
    delta = np.moveaxis(table.to_numpy(), 0, 2)
    fit = port.ismacof(delta, xold=port.torgerson(np.sqrt(delta.mean(axis=2))))
    deficient = colour_deficient(table.subjects)
    drawings = (
        partial(points, x=fit.x, labels=table.labels),
        partial(points, x=fit.lambda_, labels=table.subjects, blue=deficient),
    )
    return Run(_values(fit) | {"subject stresses": fit.svec}, drawings)


def slide_vector() -> Run:
    counts = datasets.load("tea").to_numpy()
    fit = port.ssmacof(from_switching(counts), itmax=_ITMAX)
    return Run(_values(fit) | {"data": counts}, map=_tea_map())


def scaled_dimensions() -> Run:
    fit = port.zsmacof(from_switching(datasets.load("tea").to_numpy()), itmax=_ITMAX)
    return Run(_values(fit) | {"weights": fit.lambda_}, [_tea_map(x=fit.lambda_)], _tea_map())


def _piecewise(weights: Floats, do_lambda: bool) -> Run:
    delta, p = _parties(), weights.shape[1]
    median = np.median(squareform(delta))
    groups = np.dstack([delta < median, delta >= median]).astype(float)
    xold = port.torgerson(np.sqrt(delta), p)
    fit = port.psmacof(delta, groups, p, weights, xold, itmax=_ITMAX, do_lambda=do_lambda)
    return Run(_values(fit) | {"median": median}, map=_party_map())


def _values(fit: Any) -> dict[str, Any]:
    return {"iterations": fit.itel, "stress": fit.stress, "configuration": fit.x}


def _parties() -> Floats:
    return datasets.load("gruijter").to_numpy()


def from_switching(counts: Floats) -> Floats:
    loyal = np.diag(counts)
    return np.sqrt(loyal[:, None] + loyal - 2 * counts)


def _party_map(**given: Any) -> Drawing:
    return partial(points, labels=datasets.load("gruijter").labels, **given)


def _tea_map(**given: Any) -> Drawing:
    labels = datasets.load("tea").labels
    green = [row < _GREEN_TEAS for row in range(len(labels))]
    return partial(points, labels=labels, blue=green, **given)
