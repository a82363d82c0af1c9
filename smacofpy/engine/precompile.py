"""Filling the compiler's cache, by running each kernel once on a tiny problem."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product

import numpy as np

from ..arrays import Floats
from .disparities import rowwise
from .disparities.transformations import Disparities, Transformation
from .losses import Metric, pairs
from .placement.anchors import Anchors, place_points
from .solver import batch
from .solver.driver import Stopping
from .stress import dense, dense_numpy, sparse

_OBJECTS = 16
_ORDINAL = Transformation("ordinal")
_RANDOM = np.random.default_rng(0)
_DELTA = dense_numpy.squared_distances(_RANDOM.normal(size=(1, _OBJECTS, 3)))[0]
# Large blocks of ties have code of their own.
_RATINGS = 1.0 + (np.median(_DELTA) < _DELTA)
_WEIGHTS = (None, np.ones_like(_DELTA))


def steps() -> Iterator[tuple[str, Callable[[], object]]]:
    """What each step compiles, and its call, which needs SMACOFPY_COMPILE=always."""
    yield "small and repeated fits of mds", _driver
    yield "large tables", _large_tables
    yield "ordinal fits of large tables", _ordinal
    yield "interval and spline fits of large tables", _curves
    yield "other losses than stress", _losses
    yield "listed pairs, unfolding and placing", _others


def _points(ndim: int) -> Floats:
    return _RANDOM.normal(size=(_OBJECTS, ndim))


def _driver() -> None:
    table = batch.sorted_table(_ORDINAL, _DELTA, 1.0, None)
    batch.run_all([batch.Job(table, batch.Start(_points(2)), Stopping(1, 0.0))])


def _large_tables() -> None:
    stress = partial(dense.stress, dhat=_DELTA[None], scales=np.ones(1))
    # One kernel serves four dimensions and more.
    for ndim, weights in product((1, 2, 3, 4), (None, _DELTA[None])):
        stress(_points(ndim)[None], weights=weights)
        if ndim < 4:
            stress(_points(ndim)[None], weights=weights, offsets=_DELTA)
    dense.Symmetric(_DELTA[None]).row_sums()
    dense.distances(_points(2)[None])


def _ordinal() -> None:
    Disparities(_ORDINAL, _RATINGS, None).stress(_points(2))


def _curves() -> None:
    for kind, ndim, weights in product(("interval", "mspline"), (2, 3), _WEIGHTS):
        Disparities(Transformation(kind), _DELTA, weights).stress(_points(ndim))


def _losses() -> None:
    pairs.distances(_points(2), Metric(p=1.0))


def _others() -> None:
    ends = np.array(np.triu_indices(_OBJECTS, 1), np.int32)
    ends.flags.writeable = False
    for ndim, weights in product((2, 3), _WEIGHTS):
        sparse.stress(_points(ndim), ends, _DELTA, weights)
        sparse.distances(_points(ndim), ends)
    rows = _DELTA[:_OBJECTS][None]
    rowwise.regression(_ORDINAL, rows, np.ones_like(rows))(rows.copy())
    place_points(Anchors(_points(2)), rows)
