"""Lines and monotone splines of the dissimilarities, fitted to distances.

Each can also be fitted from the moments of `dense.curve_moments`, over its `breaks` and `degree`.
"""

from functools import cached_property

import numpy as np

from ...arrays import Floats
from .isotonic import TieBlocks

# Past these limits, fitting a spline from moments would lose digits or be slow.
_MOST_DEGREE, _MOST_TERMS, _MOST_CONDITION = 4, 16, 1e3


class Line:
    degree, can_use_moments = 1, True

    def __init__(self, delta: Floats, weights: Floats | None) -> None:
        count = len(delta)
        self.breaks = np.array([delta.min(), delta.max()])
        self._mass = count if weights is None else weights.sum()
        self._shares = np.full(count, 1 / count) if weights is None else weights / self._mass
        self._mean = self._shares @ delta
        self._centred = delta - self._mean
        self._slope = self._shares * self._centred
        self._variance = self._slope @ self._centred
        self._slope /= self._variance

    def __call__(self, distances: Floats) -> Floats:
        return (self._slope @ distances) * self._centred + self._shares @ distances

    def from_moments(self, moments: Floats) -> tuple[Floats, float]:
        """The height and factors of a `Curve`, and its weighted sum of squares."""
        low, high = self.breaks
        mean, variance = (self._mean - low) / (high - low), self._variance / (high - low) ** 2
        level, cross = moments / self._mass
        slope = (cross - mean * level) / variance
        return np.array([level - slope * mean, slope]), self._mass * (
            level**2 + slope**2 * variance
        )


def spline_basis(levels: Floats, degree: int, knots: int) -> Floats:
    """The constant, and then the I-splines, at these rising values."""
    return _i_splines(levels, _breaks(levels, knots), degree)


def _breaks(levels: Floats, knots: int) -> Floats:
    return np.unique(np.quantile(levels, np.linspace(0, 1, knots + 2), method="weibull"))


def _i_splines(delta: Floats, breaks: Floats, degree: int) -> Floats:
    """Each is the sum of the B-splines from its own onwards, so the first is the constant."""
    from scipy.interpolate import BSpline

    bsplines = BSpline.design_matrix(delta, np.pad(breaks, degree, mode="edge"), degree)
    return np.cumsum(bsplines.toarray()[:, ::-1], axis=1)[:, ::-1]


class Spline:
    def __init__(self, blocks: TieBlocks, degree: int, knots: int, intercept: bool) -> None:
        self.breaks = _breaks(blocks.levels, knots)
        self.degree, self._intercept = degree, intercept
        self._basis = self._basis_at(blocks.levels)
        self._blocks, self._root = blocks, np.sqrt(blocks.weights)
        self._orthonormal, self._triangle = np.linalg.qr(self._root[:, None] * self._basis)

    def __call__(self, distances: Floats) -> Floats:
        target = (self._root * self._blocks.means(distances)) @ self._orthonormal
        return (self._basis @ self._coefficients(target))[self._blocks.of_pair]

    @property
    def can_use_moments(self) -> bool:
        terms, (rows, columns) = self.degree * (len(self.breaks) - 1), self._triangle.shape
        small = self.degree <= _MOST_DEGREE and terms <= _MOST_TERMS and rows == columns
        return small and bool(np.linalg.cond(self._triangle) < _MOST_CONDITION)

    def from_moments(self, moments: Floats) -> tuple[Floats, float]:
        """The height and factors of a `Curve`, and its weighted sum of squares."""
        coefficients = self._coefficients(np.linalg.solve(self._triangle.T, moments @ self._terms))
        return self._terms @ coefficients, float(np.sum((self._triangle @ coefficients) ** 2))

    @cached_property
    def _terms(self) -> Floats:
        """Each basis function as a `Curve`, in a column."""
        shares, powers = np.linspace(0, 1, self.degree + 1)[1:, None], np.arange(self.degree) + 1
        rows = [self._basis_at(self.breaks[:1])]
        for low, high in zip(self.breaks[:-1], self.breaks[1:], strict=True):
            values = self._basis_at(np.linspace(low, high, self.degree + 1))
            rows.append(np.linalg.solve(shares**powers, values[1:] - values[0]))
        return np.concatenate(rows)

    def _basis_at(self, delta: Floats) -> Floats:
        return _i_splines(delta, self.breaks, self.degree)[:, 0 if self._intercept else 1 :].copy()

    def _coefficients(self, target: Floats) -> Floats:
        from scipy.optimize import nnls

        return nnls(self._triangle, target, maxiter=100 * self._basis.shape[1])[0]
