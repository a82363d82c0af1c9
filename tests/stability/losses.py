"""Small fits of every model, each with its loss written afresh from its public attributes."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist, squareform

import smacofpy

N, SUBJECTS = 9, 4
_FIRST, _SECOND = np.triu_indices(N, 1)
TIGHT = {"eps": 1e-15, "accelerate": True, "itmax": 5000}


class Case(NamedTuple):
    fit: smacofpy.Fit
    loss: Callable
    """Of (points, other parameters as a vector)."""
    others: np.ndarray

    @property
    def points(self):
        return _points(self.fit).copy()

    @property
    def parameters(self):
        return np.r_[self.points.ravel(), self.others]

    def at(self, parameters):
        count = _points(self.fit).size
        return self.loss(parameters[:count].reshape(-1, self.fit.ndim), parameters[count:])


@cache
def _points(fit):
    return fit.coordinates.to_numpy()


def _data():
    rng = np.random.default_rng(3)
    x = rng.normal(size=(N, 4)) * [3, 2.5, 1.5, 0.5]

    def noisy(values):
        return values * np.exp(0.06 * rng.normal(size=values.shape))

    delta = noisy(pdist(x))
    weights = rng.uniform(0.5, 3, delta.size)
    holes = np.where(np.arange(delta.size) % 11 == 4, np.nan, delta)
    stretches = np.eye(4) + 0.25 * rng.normal(size=(SUBJECTS, 4, 4))
    tables = [noisy(pdist(x @ t)) for t in stretches]
    tables[1][5] = np.nan
    uphill = noisy(cdist(x + np.array([0.6, 0.3, 0, 0]), x))
    np.fill_diagonal(uphill, 0)
    rows, columns = rng.normal(size=(9, 2)) * 2, rng.normal(size=(6, 2))
    scales = rng.uniform(0.6, 1.4, (6, 2))
    ratings = np.linalg.norm((rows[:, None] - columns) * scales, axis=2)
    ratings += 0.01 * rng.normal(size=ratings.shape)
    return delta, weights, holes, tables, uphill, np.abs(ratings), np.vstack([rows, columns])


DELTA, WEIGHTS, HOLES, TABLES, UPHILL, RATINGS, RATINGS_START = _data()
GROUPS = np.arange(DELTA.size) % 2
OFFSETS = np.linspace(0.5, 1.5, DELTA.size)
LOWER, UPPER = 0.99 * DELTA, 1.01 * DELTA
SHEARS = np.array([[[1, 0.4], [0, 1]], [[1, 0], [0.2, 0.9]]])
_OWN_WEIGHTS = [np.roll(WEIGHTS, k) for k in range(SUBJECTS)]
_DIRECTED_WEIGHTS = squareform(WEIGHTS) + np.tri(N, k=-1)

_FITS = {
    "ratio": (smacofpy.mds, [DELTA], {}),
    "weights and holes": (smacofpy.mds, [HOLES], {"weightmat": WEIGHTS}),
    "three dimensions": (smacofpy.mds, [DELTA, 3], {"principal": True}),
    "interval": (smacofpy.mds, [DELTA], {"type": "interval"}),
    "ordinal": (smacofpy.mds, [HOLES], {"type": "ordinal", "weightmat": WEIGHTS}),
    "mspline": (smacofpy.mds, [DELTA], {"type": "mspline"}),
    "bounds": (smacofpy.mds, [DELTA], {"bounds": (LOWER, UPPER)}),
    "indscal": (smacofpy.indscal, [TABLES], {"weightmat": _OWN_WEIGHTS}),
    "indscal in three": (smacofpy.indscal, [TABLES, 3], {"normalize": "joint"}),
    "ordinal indscal": (smacofpy.indscal, [TABLES], {"type": "ordinal"}),
    "idioscal": (smacofpy.idioscal, [TABLES], {"weightmat": _OWN_WEIGHTS}),
    "idioscal in three": (smacofpy.idioscal, [TABLES, 3], {}),
    "identity": (smacofpy.smacofIndDiff, [TABLES], {"constraint": "identity"}),
    "estimated constant": (smacofpy.additive_mds, [HOLES], {"weightmat": WEIGHTS}),
    "given constant": (smacofpy.additive_mds, [DELTA, 1.0], {}),
    "table of constants": (smacofpy.additive_mds, [DELTA, OFFSETS], {}),
    "nested": (smacofpy.nested_mds, [HOLES, 3], {"weightmat": WEIGHTS}),
    "diagonal pieces": (
        smacofpy.piecewise_mds,
        [HOLES, GROUPS],
        {"weightmat": WEIGHTS, "accelerate": True},
    ),
    "full pieces": (smacofpy.piecewise_mds, [DELTA, GROUPS], {"constraint": "full"}),
    "hidden pieces": (smacofpy.piecewise_mds, [DELTA, GROUPS], {"cweights": [[1, 0], [1, 1]]}),
    "fixed pieces": (
        smacofpy.piecewise_mds,
        [DELTA, GROUPS],
        {"constraint": "fixed", "cweights": SHEARS, "accelerate": True},
    ),
    "slide": (smacofpy.slide_vector, [UPHILL], {"weightmat": _DIRECTED_WEIGHTS}),
    "scaled": (smacofpy.scaled_dimensions, [UPHILL], {"weightmat": _DIRECTED_WEIGHTS}),
    "unfolding": (smacofpy.scaled_dimensions, [RATINGS], {"init": RATINGS_START}),
    "power": (smacofpy.power_mds, [HOLES], {"scale": "max", "weightmat": WEIGHTS}),
    "given power": (smacofpy.power_mds, [DELTA], {"interval": (1.2, 1.2)}),
}
NAMES = list(_FITS)


@cache
def fitted(name, tight=True):
    function, arguments, options = _FITS[name]
    return function(*arguments, **options | (TIGHT if tight else {}))


@cache
def cut_short(name):
    function, arguments, options = _FITS[name]
    with pytest.warns(smacofpy.ConvergenceWarning):
        return function(*arguments, **options, itmax=2)


def case_of(fit):
    dhat = fit.dhat * np.sqrt(fit.raw_stress / fit.rss) if fit.model == "mds" else fit.dhat

    used = fit.weightmat > 0
    weights = fit.weightmat[used]

    def stress(d, dhat=dhat):
        return weights @ (dhat - d)[used] ** 2

    if isinstance(fit, smacofpy.IndividualFit | smacofpy.PiecewiseFit):
        return _stretched_case(fit, stress)
    if isinstance(fit, smacofpy.NestedFit):
        return Case(fit, lambda x, _: _sum_of_stages(fit, x, stress), np.zeros(0))
    if isinstance(fit, smacofpy.AdditiveFit):
        if fit.options["constant"] == "estimate":
            return Case(fit, lambda x, f: stress(np.hypot(pdist(x), f)), np.array([fit.constant]))
        return Case(fit, lambda x, _: stress(np.hypot(pdist(x), fit.constant)), np.zeros(0))
    if isinstance(fit, smacofpy.SlideVectorFit):
        return Case(fit, lambda x, z: stress(cdist(x + z, x)), fit.slide.to_numpy())
    if isinstance(fit, smacofpy.ScaledDimensionsFit):
        rows, columns = fit.delta.shape

        def scaled(x, scales):
            gaps = x[:rows, None] - x[-columns:]
            return stress(np.linalg.norm(gaps * scales.reshape(columns, -1), axis=2))

        return Case(fit, scaled, fit.column_weights.to_numpy().ravel())
    if isinstance(fit, smacofpy.PowerFit) and fit.options["scale"] == "max":
        base = fit.delta / np.nanmax(fit.delta)
        return Case(fit, lambda x, r: stress(pdist(x), base**r), np.array([fit.power]))
    return Case(fit, lambda x, _: stress(pdist(x)), np.zeros(0))


def _sum_of_stages(fit, x, stress):
    held = _points(fit)
    return sum(stress(pdist(np.c_[held[:, :s], x[:, s]])) for s in range(fit.ndim))


def _stretched_case(fit, stress):
    constraint = fit.options["constraint"]
    free = np.full(fit.cweights.shape, constraint in ("idioscal", "full"))
    if constraint in ("indscal", "diagonal"):
        free = fit.cweights != 0
    individual = isinstance(fit, smacofpy.IndividualFit)
    if individual:
        dhat = fit.dhat * np.abs(fit.coordinates).max(axis=None) / np.abs(fit.gspace).max(axis=None)

    def loss(x, cells):
        transforms = fit.cweights.copy()
        transforms[free] = cells
        d = np.linalg.norm((x[_FIRST] - x[_SECOND]) @ transforms, axis=2)
        return stress(d, dhat) if individual else stress(np.where(GROUPS, d[1], d[0]))

    return Case(fit, loss, fit.cweights[free])


def gradient(function, at, step=1e-5):
    return np.array([function(at + h) - function(at - h) for h in step * np.eye(len(at))]) / (
        2 * step
    )


def saddle(n=N, turned=False, **options):
    """A fit on a line, which no step leaves, of data that need a plane."""
    x = np.random.default_rng(0).normal(size=(n, 2))
    init = np.outer(x[:, 0], [0.6, 0.8] if turned else [1, 0])
    return smacofpy.mds(pdist(x), init=init, **options)
