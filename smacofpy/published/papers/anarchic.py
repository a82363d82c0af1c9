"""Multidimensional Scaling with Anarchic Distances."""

from typing import Any

import numpy as np
from scipy.spatial.distance import pdist, squareform
from scipy.special import ndtri

from ... import datasets
from ...arrays import Floats
from ...data.inputs.similarities import sim2diss
from ...port import anarchic as port
from ..computed import Computed
from ..picture import BLUE, GREY, RED, Picture

# The paper reports more iterations than the listings' default of 1000 allows.
_ITMAX = 10_000
_NUMBER_OF_GREEN_TEAS = 9
# These are the weights of the dimensions: a row for the small dissimilarities, one for the large.
_ONE_PLUS_ONE = np.array([[1.0, 0], [1, 1]])
_TWO_PLUS_ONE = np.array([[1.0, 1, 0], [1, 1, 1]])


def vegetables() -> Computed:
    table = datasets.load("vegetables")
    delta = np.abs(ndtri(table.to_numpy()))
    fits = {f: port.asmacof(delta, f, p=1) for f in (0, 0.001, 0.01, 0.1, 0.25, 0.5)}
    plain, *regularised = (np.c_[1 : len(delta) + 1, fit.x] for fit in fits.values())
    scales = Picture(
        plain,
        table.labels,
        BLUE,
        lines=[*regularised, plain],
        line_colours=[GREY] * len(regularised) + [RED],
        axis_names=("vegetable", "scale value"),
    )
    values = {
        "iterations": [fit.itel for fit in fits.values()],
        "stress": [fit.stress for fit in fits.values()],
    }
    return Computed(values, [scales])


def nested() -> Computed:
    delta = _parties()
    first = port.asmacof(delta, 0, p=1)
    second = port.asmacof(delta, squareform(pdist(first.x)) / np.sqrt(2), p=1)
    x = np.hstack([first.x, second.x])
    return Computed({"stress": np.sum((delta - squareform(pdist(x))) ** 2)}, [_party_map(x)])


def simultaneous() -> Computed:
    delta = _parties()
    fit = port.asmacof(delta, 0)
    return Computed({"stress": fit.stress, "data": delta[1:]}, [_party_map(fit.x)])


def additive_constant() -> Computed:
    delta = _parties()
    return Computed(_values(port.bsmacof(delta, xold=_start_from_roots(delta))))


def additive_constant_later() -> Computed:
    fit = port.bsmacof(_parties())
    return Computed(_values(fit), [_party_map(fit.x)])


def piecewise_1_1() -> Computed:
    fit = _piecewise(_ONE_PLUS_ONE, do_lambda=False, xold=_start_from_roots(_parties()))
    return Computed(_values(fit) | {"median": np.median(squareform(_parties()))})


def piecewise_1_1_later() -> Computed:
    fit = _piecewise(_ONE_PLUS_ONE, do_lambda=False)
    return Computed(_values(fit), [_party_map(fit.x)])


def piecewise_2_1() -> Computed:
    fit = _piecewise(_TWO_PLUS_ONE, do_lambda=True, xold=_start_from_roots(_parties(), 3))
    return Computed(_values(fit))


def piecewise_2_1_later() -> Computed:
    fit = _piecewise(_TWO_PLUS_ONE, do_lambda=True)
    return Computed(_values(fit), [_party_map(fit.x)])


def helm() -> Computed:
    delta = np.moveaxis(datasets.load("helm").to_numpy(), 0, 2)
    fit = port.ismacof(delta, xold=_start_from_roots(delta.mean(axis=2)))
    return Computed(_values(fit) | {"subject stresses": fit.svec})


def helm_later() -> Computed:
    table = datasets.load("helm")
    fit = port.ismacof(np.moveaxis(table.to_numpy(), 0, 2))
    # The names of the colour-deficient subjects begin with CD.
    colours = [BLUE if subject.startswith("CD") else RED for subject in table.subjects]
    drawings = (
        Picture(fit.x, table.labels, limits=((-7, 7), (-7, 7))),
        Picture(fit.lambda_, table.subjects, colours),
    )
    return Computed(_values(fit), drawings)


def slide_vector() -> Computed:
    counts = datasets.load("tea").to_numpy()
    fit = port.ssmacof(sim2diss(counts, "switching"), itmax=_ITMAX)
    return Computed(_values(fit) | {"data": counts}, [_tea_map(fit.x)])


def scaled_dimensions() -> Computed:
    fit = port.zsmacof(sim2diss(datasets.load("tea").to_numpy(), "switching"), itmax=_ITMAX)
    drawings = _tea_map(fit.lambda_), _tea_map(fit.x)
    return Computed(_values(fit) | {"weights": fit.lambda_}, drawings)


def _start_from_roots(delta: Floats, ndim: int = 2) -> Floats:
    """The start of the paper's earlier version. The later one has the listings' default."""
    return port.torgerson(np.sqrt(delta), ndim)


def _piecewise(weights: Floats, do_lambda: bool, xold: Floats | None = None) -> Any:
    delta, ndim = _parties(), weights.shape[1]
    median = np.median(squareform(delta))
    groups = np.dstack([delta < median, delta >= median]).astype(float)
    return port.psmacof(delta, groups, ndim, weights, xold, itmax=_ITMAX, do_lambda=do_lambda)


def _values(fit: Any) -> dict[str, Any]:
    return {"iterations": fit.itel, "stress": fit.stress, "configuration": fit.x}


def _parties() -> Floats:
    return datasets.load("gruijter").to_numpy()


def _party_map(x: Floats) -> Picture:
    return Picture(x[:, :2], datasets.load("gruijter").labels)


def _tea_map(x: Floats) -> Picture:
    colours = [BLUE if row < _NUMBER_OF_GREEN_TEAS else RED for row in range(len(x))]
    return Picture(x, datasets.load("tea").labels, colours)
