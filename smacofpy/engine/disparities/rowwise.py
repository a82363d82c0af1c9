"""Weighted least squares fits for all the rows of a table at once, each row on its own.

Cells of no weight take no part, and get 0. A whole table is fitted as one long row.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from ...arrays import Floats, Integers
from ...runtime.compiling import Kernels, worth_compiling
from .curves import spline_basis
from .transformations import DisparityCurve, Regression, Transformation

_POOLS = Kernels("ordinal fits by row", 0.5, 25e-9, 0.0)
# Unfolding takes many more iterations than other models.
_PASSES_A_FIT = 200
# In longer rows, sorting the ties by insertion would be slow.
_LONGEST_COMPILED = 200


def regression(kind: Transformation, delta: Floats, weights: Floats) -> Regression:
    """The nearest transformation of each row of delta. Only an ordinal one can be negative."""
    if kind.type == "ordinal":
        return (_Primary if kind.ties == "primary" else _Secondary)(delta, weights)
    if kind.type == "ratio":
        return _NonNegative(np.where(weights > 0, delta, 0.0)[:, :, None], weights)
    if kind.type == "interval":
        return _NonNegative(np.stack([weights > 0, above_least(delta, weights)], axis=2), weights)
    return _NonNegative(_splines(kind, delta, weights), weights)


def row_means(table: Floats, weights: Floats) -> Floats:
    """(rows, 1)."""
    return (np.einsum("gk,gk->g", weights, table) / weights.sum(axis=1))[:, None]


def above_least(table: Floats, weights: Floats) -> Floats:
    """Each row minus its least value."""
    least = table.min(axis=1, where=weights > 0, initial=np.inf, keepdims=True)
    return np.where(weights > 0, table - least, 0.0)


def for_all_cells(kind: Transformation, delta: Floats, dhat: Floats, weights: Floats) -> Floats:
    """The disparities with NaN where missing, and each row's curve where a cell has no weight."""
    dhat = np.where(np.isnan(delta), np.nan, dhat)
    ignored = (weights == 0) & ~np.isnan(delta)
    for g in np.flatnonzero(ignored.any(axis=1)):
        if delta[g, weights[g] > 0].any():
            curve = DisparityCurve(kind, delta[g], dhat[g], weights[g])
            dhat[g, ignored[g]] = curve(delta[g, ignored[g]])
    return dhat


def _ranked(delta: Floats, weights: Floats) -> tuple[Integers, Integers, Integers]:
    """The flat positions of the cells by row and then by delta; their rows; their tie blocks."""
    width = delta.shape[1]
    order = (np.argsort(delta, axis=1) + width * np.arange(len(delta))[:, None]).ravel()
    order = order[weights.flat[order] > 0]
    rows = order // width
    return order, rows, np.r_[0, np.cumsum((np.diff(delta.flat[order]) > 0) | (np.diff(rows) > 0))]


class _Pools:
    """Isotonic regression of each row's cells in this order. Cells of one block are unordered."""

    def __init__(self, order: Integers, rows: Integers, blocks: Integers, weights: Floats) -> None:
        self._order, self._rows, self._blocks, self._weights = order, rows, blocks, weights
        self._edges = np.searchsorted(rows, np.arange(rows[-1] + 2))
        self._tied = blocks[-1] + 1 < len(blocks)
        self._short = np.diff(self._edges).max() <= _LONGEST_COMPILED

    def __call__(self, values: Floats) -> Floats:
        fitted = np.zeros(len(values))
        if self._short and worth_compiling(_POOLS, len(self._order), passes=_PASSES_A_FIT):
            from .rowwise_compiled import pool_groups

            # Ties sort quickly from their last order. It is copied, since threads may share it.
            cells = self._order.astype(np.uintp)
            scratch = np.empty(_LONGEST_COMPILED, np.uintp), *np.empty((2, _LONGEST_COMPILED))
            pool_groups(fitted, values, self._weights, cells, self._blocks, self._edges, *scratch)
            self._order = cells.view(np.intp)
            return fitted
        from scipy.optimize import isotonic_regression

        order, ranked = self._order, values[self._order]
        gap = 2 * float(np.ptp(ranked)) or 1.0
        if self._tied:
            within = np.argsort(ranked + gap * self._blocks)
            order, ranked = order[within], ranked[within]
        weights = self._weights[order]
        # Each row is lifted clear of the one before, so one call finds the pools of all.
        edges = isotonic_regression(ranked + gap * self._rows, weights=weights).blocks
        sums, masses = (np.add.reduceat(each, edges[:-1]) for each in (weights * ranked, weights))
        fitted[order] = np.repeat(sums / masses, edges[1:] - edges[:-1])
        return fitted


class _Primary:
    def __init__(self, delta: Floats, weights: Floats) -> None:
        self._pools = _Pools(*_ranked(delta, weights), weights.flatten())

    def __call__(self, target: Floats) -> Floats:
        return self._pools(target.ravel()).reshape(target.shape)


class _Secondary:
    def __init__(self, delta: Floats, weights: Floats) -> None:
        order, rows, blocks = _ranked(delta, weights)
        each = np.arange(blocks[-1] + 1)
        # Cells of no weight make one more block.
        self._of_cell = np.full(delta.size, len(each))
        self._of_cell[order] = blocks
        masses = np.bincount(blocks, weights.flat[order]).astype(float)
        self._shares = weights.ravel() / np.r_[masses, 1.0][self._of_cell]
        self._pools = _Pools(each, rows[np.searchsorted(blocks, each)], each, masses)

    def __call__(self, target: Floats) -> Floats:
        means = np.bincount(self._of_cell, self._shares * target.ravel()).astype(float)
        return self._pools(means)[self._of_cell].reshape(target.shape)


class Lines:
    """a + b delta in each row, whatever the signs. No row of delta may be constant."""

    def __init__(self, delta: Floats, weights: Floats) -> None:
        self._weights, self._centred = weights, delta - row_means(delta, weights)
        self._slopes = self._centred / row_means(self._centred**2, weights)

    def __call__(self, target: Floats) -> Floats:
        slopes = row_means(self._slopes * target, self._weights)
        return row_means(target, self._weights) + slopes * self._centred


def _splines(kind: Transformation, delta: Floats, weights: Floats) -> Floats:
    """(rows, cells, functions): the constant and the I-splines on each row's own values."""

    def on(levels: tuple[float, ...]) -> Floats:
        if len(levels) == 1:
            return np.ones((1, 1))
        knots = min(kind.spline_intKnots, len(levels) - 1)
        return spline_basis(np.array(levels), kind.spline_degree, knots)

    known: Callable[[tuple[float, ...]], Floats] = cache(on)
    basis = np.zeros((*delta.shape, 1 + kind.spline_degree + kind.spline_intKnots))
    for own, values, used in zip(basis, delta, weights > 0, strict=True):
        levels, of_cell = np.unique(values[used], return_inverse=True)
        found = known(tuple(levels.tolist()))
        own[used, : found.shape[1]] = found[of_cell]
    return basis


class _NonNegative:
    """Combinations of each row's basis, with no negative coefficient.

    Which coefficients are 0 seldom changes. So all rows try their last choice at once, and only
    those for which it is no longer optimal are solved anew.
    """

    def __init__(self, basis: Floats, weights: Floats) -> None:
        root = np.sqrt(weights / weights.sum(axis=1, keepdims=True))[:, :, None]
        lengths = np.linalg.norm(root * basis, axis=1, keepdims=True)
        self._basis = basis / np.where(lengths > 0, lengths, 1.0)
        orthonormal, self._triangles = np.linalg.qr(root * self._basis)
        self._projectors = root * orthonormal
        self._solvers = np.zeros_like(self._triangles.swapaxes(1, 2))

    def __call__(self, target: Floats) -> Floats:
        from scipy.optimize import nnls

        triangles, solvers = self._triangles, self._solvers
        reduced = (target[:, None] @ self._projectors)[:, 0]
        found = np.einsum("gst,gt->gs", solvers, reduced)
        gains = np.einsum(
            "gts,gt->gs", triangles, reduced - np.einsum("gts,gs->gt", triangles, found)
        )
        rounding = 1e-13 * np.linalg.norm(reduced, axis=1, keepdims=True)
        stale = np.flatnonzero(((found < 0) | ((found == 0) & (gains > rounding))).any(axis=1))
        if len(stale):
            most = 100 * triangles.shape[2]
            free = np.array([nnls(triangles[g], reduced[g], maxiter=most)[0] > 0 for g in stale])
            # They are copied, since starts on other threads may share them.
            solvers = solvers.copy()
            solvers[stale] = np.linalg.pinv(triangles[stale] * free[:, None]) * free[:, :, None]
            found[stale] = np.einsum("gst,gt->gs", solvers[stale], reduced[stale])
            self._solvers = solvers
        return (self._basis @ found[:, :, None])[:, :, 0]
