"""First and second derivatives of raw stress, in one pass over tiles of pairs.

With h the gradient of d^2 / 2 and Q its Hessian, a pair's w (dhat - d)^2 has the gradient
``pull * h`` and the Hessian ``pull * Q + curving * h h'``, where

    pull = 2 w (1 - dhat / d),    curving = 2 w dhat / d^3.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import SmacofError
from ..fitting.loss import LossForm
from ..messages import Message, Use
from ..runtime.threads import serial_blas
from .tiles import Tile, tiles

# A value counts as zero under this share of a typical distance, or of the pair's disparity.
_ZERO, _KINK = 1e-9, 1e-6


class KinkError(SmacofError):
    """Two points coincide where stress has no derivatives."""


class _Pairs(NamedTuple):
    """A tile's values. Lists run over dimensions."""

    u: list[Floats]
    """x_i - x_j + z."""
    v: list[Floats]
    """u T."""
    c: list[Floats]
    """u T T', which is h for the points."""
    d: Floats
    w: Floats
    """Twice the weights."""
    pull: Floats
    curving: Floats


class _Other(NamedTuple):
    """Each pair's derivatives in one of the other parameters."""

    slope: Floats
    scale: Floats
    with_points: list[Floats]
    with_others: list[Floats]


class Derivatives:
    """For n points in p dimensions, and g groups of q other parameters.

    Attributes
    ----------
    slopes, scales : (n, p)
        The gradient, and the diagonal of the majorizer's Hessian: dividing by it
        makes curvatures free of units.
    blocks : (n, p, p)
    other_slopes, other_scales : (g, q)
    other_blocks : (g, q, q)
    mixed : (n, p, g, q)
        Only with ``mixed`` or ``whole``.
    total : float
        sum w dhat^2.
    coincident_pair : tuple of two labels, or None
        A pair that coincides at a disparity of zero, where the loss is still smooth.
    """

    def __init__(self, form: LossForm, mixed: bool = False, whole: bool = False) -> None:
        self.form = form
        (n, p), (g, q) = form.points.shape, form.free.shape
        self.slopes, self.scales = np.zeros((2, n, p))
        self.blocks = np.zeros((n, p, p))
        self.other_slopes, self.other_scales = np.zeros((2, g, q))
        self.other_blocks = np.zeros((g, q, q))
        self.mixed = np.zeros((n if mixed or whole else 0, p, g, q))
        self._between = np.zeros((n, p, n, p)) if whole else None
        self.total = 0.0
        self.coincident_pair: tuple[Any, Any] | None = None
        with serial_blas():
            for tile in tiles(form):
                pairs = self._pairs(tile)
                self._add_points(tile, pairs)
                self._add_others(tile, pairs)
        self.other_slopes *= form.free
        self.scales, self.other_scales = _nonzero(self.scales), _nonzero(self.other_scales)

    @property
    def gradient(self) -> Floats:
        """In all parameters: the points row by row, then the groups."""
        return np.r_[self.slopes.ravel(), self.other_slopes.ravel()]

    @property
    def all_scales(self) -> Floats:
        return np.r_[self.scales.ravel(), self.other_scales.ravel()]

    @property
    def next_gain(self) -> float:
        """About what one more iteration would gain, as a share of `total`."""
        return float(np.sum((self.gradient / np.sqrt(self.all_scales)) ** 2)) / (2 * self.total)

    def matrix(self) -> Floats:
        """The whole Hessian, in the order of `gradient`."""
        from scipy.linalg import block_diag

        assert self._between is not None
        count = self.slopes.size
        between, mixed = self._between.reshape(count, count), self.mixed.reshape(count, -1)
        points = between + between.T + block_diag(*self.blocks)
        if not mixed.size:
            return points
        return np.block([[points, mixed], [mixed.T, block_diag(*self.other_blocks)]])

    def _pairs(self, tile: Tile) -> _Pairs:
        form, term = self.form, tile.term
        assert term.weights is not None
        rows, columns = form.points[tile.rows] + form.shift, form.points[tile.columns]
        u = [row[:, None] - column for row, column in zip(rows.T, columns.T.copy(), strict=True)]
        v = _times(u, term.transform)
        d = v[0] * v[0]
        for part in v[1:]:
            d += part * part
        if np.any(term.offsets):
            d += term.offsets
        np.sqrt(d, out=d)
        dhat = term.dhat
        if not form.directed:
            # These cells pair a point with itself. They have no weight, but must not be zero.
            np.fill_diagonal(d[1:], form.size)
        if d.min() <= _KINK * max(dhat.max(), -dhat.min(), form.size):
            together = self._coincident(tile, d)
            d[together], dhat = form.size, np.where(together, 0.0, dhat)
        w = 2 * term.weights
        ratio = w * dhat
        self.total += float(np.vdot(ratio, dhat)) / 2
        inverse = 1 / d
        ratio *= inverse
        pull = w - ratio
        ratio *= inverse
        ratio *= inverse
        c = _times(v, term.transform.swapaxes(-1, -2))
        return _Pairs(u, v, c, d, w, pull, ratio)

    def _coincident(self, tile: Tile, d: Floats) -> Any:
        """The cells at no distance. The loss is smooth there only if the disparity is zero too."""
        form, term = self.form, tile.term
        near = np.nonzero(d <= _KINK * np.maximum(np.abs(term.dhat), form.size))
        assert term.weights is not None
        used, dhat, distances = term.weights[near] > 0, np.abs(term.dhat[near]), d[near]
        zero = _ZERO * form.size

        def labels(found: Any) -> tuple[Any, Any]:
            row, column = (side[found.argmax()] for side in near)
            return form.labels[tile.rows][row], form.labels[tile.columns][column]

        kinks = used & (dhat > zero) & (distances <= _KINK * dhat)
        if kinks.any():
            raise _kink_error(*labels(kinks), term.dhat[near][kinks.argmax()])
        coincident_pair = used & (dhat <= zero)
        if coincident_pair.any() and self.coincident_pair is None:
            self.coincident_pair = labels(coincident_pair)
        together = np.zeros(d.shape, dtype=bool)
        together[near] = coincident_pair | ~used
        return together

    def _add_points(self, tile: Tile, pairs: _Pairs) -> None:
        metric = tile.term.transform @ tile.term.transform.swapaxes(-1, -2)
        curved = [pairs.curving * part for part in pairs.c]
        for s, part in enumerate(pairs.c):
            _add_to_points(self.slopes[:, s], tile, pairs.pull * part, -1)
            _add_to_points(self.scales[:, s], tile, _scaled(pairs.w, metric[..., s, s]), 1)
        for s, t in combinations_with_replacement(range(len(curved)), 2):
            curvature = curved[s] * pairs.c[t]
            if metric[..., s, t].any():
                curvature += _scaled(pairs.pull, metric[..., s, t])
            _add_to_points(self.blocks[:, s, t], tile, curvature, 1)
            self.blocks[:, t, s] = self.blocks[:, s, t]
            if self._between is not None:
                for first, second in {(s, t), (t, s)}:
                    self._between[tile.rows, first, tile.columns, second] -= curvature

    def _add_others(self, tile: Tile, pairs: _Pairs) -> None:
        by_column = tile.term.transform.ndim == 3
        group, axis = (slice(None), 0) if by_column else (tile.number, None)
        for a, other in enumerate(_others(self.form, tile, pairs)):
            self.other_slopes[group, a] += other.slope.sum(axis=axis)
            self.other_scales[group, a] += other.scale.sum(axis=axis)
            for b, values in enumerate(other.with_others):
                self.other_blocks[group, a, b] += values.sum(axis=axis)
            for s, values in enumerate(other.with_points if len(self.mixed) else ()):
                mixed = self.mixed[:, s, :, a]
                if by_column:
                    mixed[tile.rows] += values
                    own = np.arange(values.shape[1])
                    mixed[tile.columns][own, own] -= values.sum(axis=0)
                else:
                    _add_to_points(mixed[:, tile.number], tile, values, -1)


def _others(form: LossForm, tile: Tile, pairs: _Pairs) -> Iterator[_Other]:
    u, v, c, d, w, pull, curving = pairs
    term, dimensions = tile.term, range(len(u))
    if form.others == "shift":
        for s in dimensions:
            row = [curving * c[s] * c[r] + pull * (r == s) for r in dimensions]
            yield _Other(pull * c[s], w, row, row)
    elif form.others == "constant":
        f = np.sqrt(term.offsets)
        yield _Other(pull * f, w, [curving * f * part for part in c], [pull + curving * f * f])
    elif form.others == "power":
        # The power is the only parameter that changes dhat, and not d.
        rate = term.dhat * term.logs
        mixed = [-w * rate * part / d for part in c]
        curvature = w * rate * term.logs * (2 * term.dhat - d)
        yield _Other(w * rate * (term.dhat - d), w * rate * rate, mixed, [curvature])
    elif form.others == "weight":
        h = [u[s] * v[t] for s, t in form.entries]
        for (s, t), own in zip(form.entries, h, strict=True):
            curved = curving * own
            with_points = [
                curved * c[r] + pull * (u[s] * term.transform[..., r, t] + v[t] * (r == s))
                for r in dimensions
            ]
            with_others = [
                curved * second + (pull * u[s] * u[row] if column == t else 0.0)
                for (row, column), second in zip(form.entries, h, strict=True)
            ]
            yield _Other(pull * own, w * u[s] * u[s], with_points, with_others)


def _times(vectors: list[Floats], matrix: Floats) -> list[Floats]:
    """Each pair's row vector times the matrix. Zeros and ones cost nothing."""
    products = []
    for column in np.moveaxis(matrix, (-1, -2), (0, 1)):
        parts = [
            _scaled(v, factor) for v, factor in zip(vectors, column, strict=True) if factor.any()
        ]
        products.append(sum(parts[1:], start=parts[0]) if parts else np.zeros_like(vectors[0]))
    return products


def _scaled(values: Floats, factor: Floats) -> Floats:
    return values if (factor == 1).all() else values * factor


def _add_to_points(totals: Floats, tile: Tile, values: Floats, column_sign: int) -> None:
    totals[tile.rows] += values @ np.ones(values.shape[1])
    totals[tile.columns] += np.full(len(values), float(column_sign)) @ values


def _nonzero(scales: Floats) -> Floats:
    """A parameter that changes no distance has a scale of zero, so it takes the largest one."""
    largest = scales.max(initial=0.0) or 1.0
    return np.where(scales > 1e-14 * largest, scales, largest)


def _kink_error(first: Any, second: Any, dhat: float) -> KinkError:
    remedy = (
        Message("Parting them lowers it, so this is no minimum: fit again with ", Use(best=True))
        if dhat > 0
        else Message(
            "A negative disparity holds them together: use ",
            Use(type="ratio"),
            ", 'mspline' or 'ordinal'",
        )
    )
    return KinkError(
        f"points {first} and {second} coincide, but their disparity is {dhat:.4g}, and stress has "
        "no derivatives there. ",
        remedy,
    )
