"""The set of dissimilarities for which given configurations are stationary."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers, read_only
from ...data.arguments import non_negative
from ...data.labels import dimension_names, require_unique
from ...data.pairs import pair_count, to_square
from ...errors import SmacofError
from ...fitting.fit import Fit, configuration
from ...fitting.registry import Flag, model
from ...messages import Use
from . import conditions, inputs
from .equations import Equations, Geometry, stationary_equations
from .vertices import enumerate_vertices, require_few_candidates

_TOL = 1e-8
_QUICK_PAIRS = 500


@dataclass(frozen=True, eq=False, repr=False)
class InverseMDS:
    """The result of `inverse_mds`: the set of all ``origin + basis @ coefficients``.

    Pair values are indexed by `pairs`, and are NaN where the weight is zero. Members may have
    negative values; the others are the mixtures of `vertices`, or the sums of `rays`. A method
    that takes ``delta`` accepts such pair values, a table, or a condensed vector.

    Attributes
    ----------
    up_to_scale : bool
        Whether some positive multiple of each configuration is stationary, not the given one.
    """

    up_to_scale: bool
    _labels: pd.Index
    _weights: Floats
    _geometries: tuple[Geometry, ...]

    @property
    def labels(self) -> pd.Index:
        return self._labels.copy()

    @property
    def pairs(self) -> pd.MultiIndex:
        """The labels of each pair, in the order of a condensed vector."""
        labels, geometry = self._labels.to_flat_index(), self._geometries[0]
        sides = [labels[geometry.first], labels[geometry.second]]
        return pd.MultiIndex.from_arrays(sides, names=["first", "second"])

    @property
    def weightmat(self) -> Floats:
        """The weights, as a condensed vector."""
        return self._weights

    @property
    def dimension(self) -> int:
        """The number of columns of `basis`; -1 if the set is empty."""
        equations = self._equations
        return len(self._free) - len(equations.rows) if equations.solvable else -1

    @property
    def origin(self) -> pd.Series:
        """The member nearest to the first configuration's distances; up to scale, zero.

        Nearest is in sum w (delta - d)^2. For one configuration it is the distances themselves.
        """
        self._require_members()
        rows, values, _ = self._equations
        delta = np.zeros(len(self._free))
        if not self.up_to_scale:
            weights, delta = self._relative[self._free], self._geometries[0].distances[self._free]
            if len(self._geometries) > 1:
                roots, gaps = np.sqrt(weights), values - rows @ (weights * delta)
                delta = delta + np.linalg.lstsq(rows * roots, gaps)[0] / roots
        return self._by_pair(delta[:, None], ["origin"])["origin"]

    @property
    def basis(self) -> pd.DataFrame:
        """(pairs, dimension). A column raises the pair that names it by 1, leaves the pairs that
        name the others alone, and changes the remaining ones as it must.

        It does not depend on chance, or on the configurations' position or rotation.
        """
        self._require_members()
        inputs.require_cells(4 * len(self._weights) * self.dimension, len(self._labels), "basis")
        rows, weights = self._equations.rows, self._relative[self._free]
        dependent = self._equations.dependent_columns()
        chosen = np.setdiff1d(np.arange(len(weights)), dependent)
        basis = np.zeros((len(weights), len(chosen)))
        basis[chosen, np.arange(len(chosen))] = 1.0
        changes = np.linalg.solve(rows[:, dependent], rows[:, chosen])
        basis[dependent] = -changes * weights[chosen] / weights[dependent, None]
        return self._by_pair(basis, self.pairs[self._free[chosen]])

    def vertices(self) -> pd.DataFrame:
        """(pairs, vertices): the corners of the non-negative members. R's ``inversePlus``.

        It has no columns if no member is non-negative. Refused if more than 2,000,000
        candidates would have to be tried: that is beyond 8 points on a line or 7 in a plane.
        """
        if self.up_to_scale:
            raise SmacofError("up to scale, the non-negative members form a cone: use rays()")
        self._refuse_early("vertices")
        return self._corners(self._equations, "vertex", "vertices")

    def rays(self) -> pd.DataFrame:
        """(pairs, rays): the edges of the cone of non-negative members, with `vertices`' limit.

        Each is scaled so that the first configuration is stationary at its given size.
        """
        if not self.up_to_scale:
            raise SmacofError("this set is bounded: use vertices(), or pass up_to_scale=True")
        self._refuse_early("rays")
        rows, values, _ = self._equations
        distances = self._geometries[0].distances
        length = np.linalg.norm(distances)
        size = self._relative @ distances**2 / length
        cut = np.vstack([rows, distances[self._free] / length])
        return self._corners(Equations.reduced(cut, np.r_[values, size]), "ray", "rays")

    def intersect(self, *others: Any) -> InverseMDS:
        """The members for which these configurations are stationary too. R's ``twoPoints``.

        Each is a fit, DataFrame or array of the same objects, in any number of dimensions, or
        another result of `inverse_mds`. The weights and ``up_to_scale`` stay as they are.
        """
        geometries = list(self._geometries)
        for number, other in enumerate(others, 2):
            name, sources = f"configuration {number}", [other]
            if isinstance(other, InverseMDS):
                self._require_alike(other, name)
                sources = configurations(other)
            for source in sources:
                geometries.append(inputs.geometry(configuration(source, name), self._labels, name))
        return replace(self, _geometries=tuple(geometries))

    def table(self, delta: Any) -> pd.DataFrame:
        """Pair values as a labelled square table, which `mds` accepts."""
        return pd.DataFrame(to_square(self._values(delta)), self.labels, self.labels)

    def contains(self, delta: Any, tol: float = _TOL) -> bool:
        """Whether every configuration is stationary for ``delta``. R's ``checkStationary``.

        The forces w (d - delta) on each object must cancel, to within ``tol`` of their size.
        """
        tol = non_negative(tol, "tol")
        return all(
            scaled is not None and conditions.is_stationary(geometry, scaled, self._relative, tol)
            for geometry, scaled in self._at_own_size(delta)
        )

    def curvature(self, delta: Any) -> pd.Series:
        """For each configuration, the Hessian's least eigenvalue aside from shifts and rotations.

        The Hessian is that of sum w (delta - d)^2 / (2 n mean w), which with equal weights has
        no eigenvalue above 1. For a member, positive means a strict local minimum and negative a
        saddle. R's ``checkMinima``.
        """
        found = [
            np.nan if scaled is None else conditions.least_curvature(own, scaled, self._relative)
            for own, scaled in self._at_own_size(delta)
        ]
        numbers = pd.RangeIndex(1, len(found) + 1, name="configuration")
        return pd.Series(found, numbers, name="curvature")

    def is_local_minimum(self, delta: Any, tol: float = _TOL) -> bool:
        """Whether ``delta`` is a member, and no configuration has a `curvature` below ``-tol``.

        A curvature of zero passes, as in the paper, though second derivatives cannot decide it.
        """
        return self.contains(delta, tol) and bool((self.curvature(delta) >= -tol).all())

    def is_metric(self, delta: Any, tol: float = _TOL) -> bool:
        """Whether ``delta`` is not negative and obeys every triangle inequality.

        With missing pairs: whether they can be filled in so that it does.
        """
        return conditions.is_metric(self._observed(delta), non_negative(tol, "tol"))

    def is_euclidean(self, delta: Any, tol: float = _TOL) -> bool:
        """Whether ``delta`` holds the distances of points in some number of dimensions."""
        values = self._observed(delta)
        if np.isnan(values).any():
            raise SmacofError(
                f"delta is missing for {self._name(np.isnan(values))}, and the test for Euclidean "
                "distances needs every pair: fill it in. is_metric allows missing pairs"
            )
        return conditions.is_euclidean(values, non_negative(tol, "tol"))

    def summary(self) -> str:
        """The few lines that ``print`` shows."""
        count, weighted = len(self._geometries), np.count_nonzero(self._weights)
        lines = [
            f"inverse_mds: {count} configuration{'s' * (count > 1)} of {len(self._labels):,} "
            f"objects{', up to scale' * self.up_to_scale}",
            "no dissimilarities make them all stationary"
            if self.dimension < 0
            else f"a set of dimension {self.dimension:,} among {weighted:,} weighted pairs",
        ]
        if held := weighted - len(self._free):
            lines.append(f"pairs of coincident points, held at zero: {held:,}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.summary()

    @cached_property
    def _relative(self) -> Floats:
        return self._weights / self._weights.max()

    @cached_property
    def _free(self) -> Integers:
        """The pairs that have weight, and whose points are apart in every configuration."""
        apart = np.all([geometry.distances > 0 for geometry in self._geometries], axis=0)
        return np.flatnonzero(apart & (self._weights > 0))

    @cached_property
    def _equations(self) -> Equations:
        coordinates = sum(geometry.points.size for geometry in self._geometries)
        inputs.require_cells(5 * coordinates * len(self._weights), len(self._labels), "equations")
        return stationary_equations(self._geometries, self._relative, self._free, self.up_to_scale)

    def _require_members(self) -> None:
        if self.dimension < 0:
            raise SmacofError(
                "no dissimilarities make all these configurations stationary at their given "
                "sizes: try ",
                Use(up_to_scale=True),
                ", or fewer configurations",
            )

    def _require_alike(self, other: InverseMDS, name: str) -> None:
        theirs = self._values(other.table(other._relative))
        if other.up_to_scale != self.up_to_scale or not np.allclose(theirs, self._relative, atol=0):
            raise SmacofError(
                f"{name} was made with another weightmat or up_to_scale: make them agree, or "
                "pass its coordinates"
            )

    def _refuse_early(self, what: str) -> None:
        """Spares a large problem the decomposition that would give its exact rank."""
        if len(self._free) > _QUICK_PAIRS:
            # The pairs of any one object are independent.
            least = int(np.bincount(self._geometries[0].first[self._free]).max()) - 1
            most = sum(geometry.points.size for geometry in self._geometries)
            require_few_candidates(len(self._free), (least, most), what)

    def _corners(self, equations: Equations, name: str, plural: str) -> pd.DataFrame:
        rank, count = equations.rows.shape
        if equations.solvable:
            require_few_candidates(count, (rank,), plural)
        corners = enumerate_vertices(equations) / self._relative[self._free]
        return self._by_pair(corners.T, pd.RangeIndex(len(corners), name=name))

    def _by_pair(self, free_values: Floats, columns: Any) -> pd.DataFrame:
        values = np.zeros((len(self._weights), free_values.shape[1]))
        values[self._free], values[self._weights == 0] = free_values + 0.0, np.nan
        return pd.DataFrame(values, self.pairs, columns)

    def _name(self, mask: Any) -> str:
        return "({}, {})".format(*self.pairs[mask.argmax()])

    def _values(self, delta: Any) -> Floats:
        return inputs.dissimilarities(delta, self._labels, self.pairs)

    def _observed(self, delta: Any) -> Floats:
        values = self._values(delta)
        unusable = np.isinf(values) | (np.isnan(values) & (self._weights > 0))
        if unusable.any():
            raise SmacofError(
                f"delta is {values[unusable.argmax()]} for {self._name(unusable)}: give it a "
                "finite value, or make it NaN and give it weight 0 in inverse_mds"
            )
        return values

    def _at_own_size(self, delta: Any) -> Iterator[tuple[Geometry, Floats | None]]:
        """Each configuration, with delta scaled to suit it; None if no positive factor does."""
        values = np.nan_to_num(self._observed(delta))
        for geometry in self._geometries:
            factor = geometry.best_scale(values, self._relative) if self.up_to_scale else 1.0
            yield geometry, values / factor if factor > 0 else None


def configurations(space: InverseMDS) -> list[pd.DataFrame]:
    """Those that are stationary for every member."""
    maps = (geometry.points for geometry in space._geometries)
    return [pd.DataFrame(points, space.labels, dimension_names(points.shape[1])) for points in maps]


@model(InverseMDS, Flag("up_to_scale", None, "any multiple of the map will do."), takes="maps")
def inverse_mds(x: Any, weightmat: Any = None, *, up_to_scale: bool = False) -> InverseMDS:
    """All dissimilarities for which x is a stationary point of sum w (delta - d(X))^2.

    They solve the linear equations sum_j w_ij (1 - delta_ij / d_ij) (x_i - x_j) = 0. For n points
    that span p dimensions, with positive weights, the set has dimension (n - p)(n - p - 1) / 2.
    The listing ``inverseMDS``, with weights added.

    Parameters
    ----------
    x : fit, DataFrame or array of shape (n, p)
        Coincident points get dissimilarity 0: with any other, stress has no derivative there.
    weightmat : array or DataFrame of shape (n, n), or a condensed vector, optional
        By default 1, or the weights of a fit to one symmetric table. A pair of weight 0 may have
        any dissimilarity, and is reported as missing.
    up_to_scale : bool
        Ask only that some positive multiple of x be stationary.

    Examples
    --------
    >>> square = inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    >>> square.vertices().T.to_numpy().round(3)
    array([[0.   , 0.   , 5.657, 5.657, 0.   , 0.   ],
           [4.   , 4.   , 0.   , 0.   , 4.   , 4.   ]])
    """
    found = configuration(x, "x")
    labels = found.row_labels
    require_unique(labels, "x")
    if len(labels) < 3:
        raise SmacofError(f"x has {len(labels)} rows, and scaling needs at least 3 objects")
    if not isinstance(up_to_scale, bool | np.bool_):
        raise SmacofError(f"up_to_scale is {up_to_scale!r}, and must be True or False")
    inputs.require_cells((6 + 2 * found.values.shape[1]) * len(labels) ** 2, len(labels), "pairs")
    if weightmat is None and isinstance(x, Fit) and x.delta.shape == (pair_count(len(labels)),):
        weightmat = x.weightmat
    weights = read_only(inputs.weights(weightmat, labels))
    return InverseMDS(bool(up_to_scale), labels, weights, (inputs.geometry(found, labels, "x"),))
