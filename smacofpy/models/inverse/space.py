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

    Each member of the set is a table of dissimilarities, held as one value for each of `pairs`,
    with NaN where the weight is zero. Members may have negative values. Those that do not are the
    mixtures of `vertices`, or the sums of `rays`.

    Attributes
    ----------
    up_to_scale : bool
        Whether some positive multiple of each configuration is stationary, not the given one.

    See Also
    --------
    inverse_mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
    >>> square.dimension, square.contains(square.origin)
    (1, True)
    """

    up_to_scale: bool
    _labels: pd.Index
    _weights: Floats
    _geometries: tuple[Geometry, ...]

    @property
    def labels(self) -> pd.Index:
        """The objects' labels."""
        return self._labels.copy()

    @property
    def pairs(self) -> pd.MultiIndex:
        """The labels of each pair, in the order of a condensed vector."""
        labels, geometry = self._labels.to_flat_index(), self._geometries[0]
        levels = [labels[geometry.first], labels[geometry.second]]
        return pd.MultiIndex.from_arrays(levels, names=["first", "second"])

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
        """The directions in which the set extends, with a row for each pair.

        Each column raises the pair that names it by 1, leaves the pairs that name the other columns
        alone, and changes the remaining pairs as it must.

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
        """List the corners of the members that have no negative value. R's ``inversePlus``.

        Returns
        -------
        DataFrame of shape (pairs, vertices)
            A column for each corner. It has none if every member has a negative value.

        Raises
        ------
        SmacofError
            If more than 2,000,000 candidates would have to be tried, as with more than 8 points on
            a line or 7 in a plane. Also if the set is ``up_to_scale``.

        See Also
        --------
        rays : The same for a set that is ``up_to_scale``.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> square.vertices().shape
        (6, 2)
        """
        if self.up_to_scale:
            raise SmacofError("up to scale, the non-negative members form a cone: use rays()")
        self._refuse_if_too_large("vertices")
        return self._vertex_table(self._equations, "vertex", "vertices")

    def rays(self) -> pd.DataFrame:
        """List the edges of the cone of members without negative values, if ``up_to_scale``.

        Returns
        -------
        DataFrame of shape (pairs, rays)
            A column for each edge, scaled so that the first map is stationary at its given size.

        See Also
        --------
        vertices : The same for a map of fixed size, with the limit that holds for both.

        Examples
        --------
        >>> import smacofpy
        >>> corners = [[1, 1], [1, -1], [-1, 1], [-1, -1]]
        >>> smacofpy.inverse_mds(corners, up_to_scale=True).rays().shape
        (6, 2)
        """
        if not self.up_to_scale:
            raise SmacofError("this set is bounded: use vertices(), or pass up_to_scale=True")
        self._refuse_if_too_large("rays")
        rows, values, _ = self._equations
        distances = self._geometries[0].distances
        length = np.linalg.norm(distances)
        size = self._relative @ distances**2 / length
        cut = np.vstack([rows, distances[self._free] / length])
        return self._vertex_table(Equations.reduced(cut, np.r_[values, size]), "ray", "rays")

    def intersect(self, *others: Any) -> InverseMDS:
        """Keep the members for which other maps are stationary too. R's ``twoPoints``.

        Parameters
        ----------
        *others : fit, DataFrame, array or InverseMDS
            Maps of the same objects, in any number of dimensions.

        Returns
        -------
        InverseMDS
            The smaller set, with the same weights and ``up_to_scale``. Its `dimension` is -1 if it
            is empty.

        See Also
        --------
        contains : Test one table.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> square.intersect([[1, 1], [-1, -1], [-1, 1], [1, -1]]).dimension
        0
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
        """Lay out a member as a labelled square table, which `mds` accepts.

        Parameters
        ----------
        delta : Series, table or condensed vector
            A dissimilarity for each of `pairs`, such as `origin` or a column of `vertices`.

        Returns
        -------
        DataFrame of shape (n, n)
            The symmetric table.

        See Also
        --------
        pairs : The order of the values.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> square.table(square.origin).loc[0].round(2).tolist()
        [0.0, 2.0, 2.0, 2.83]
        """
        return pd.DataFrame(to_square(self._values(delta)), self.labels, self.labels)

    def contains(self, delta: Any, tol: float = _TOL) -> bool:
        """Tell whether every map is stationary for these data. R's ``checkStationary``.

        Parameters
        ----------
        delta : Series, table or condensed vector
            A dissimilarity for each of `pairs`.
        tol : float
            The forces w (d - delta) on each object must cancel to within this share of their size.

        Returns
        -------
        bool
            True if ``delta`` is a member of the set.

        See Also
        --------
        is_local_minimum : Also rules out saddles.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> square.contains(square.origin), square.contains([1, 2, 3, 4, 5, 6])
        (True, False)
        """
        tol = non_negative(tol, "tol")
        return all(
            scaled is not None and conditions.is_stationary(geometry, scaled, self._relative, tol)
            for geometry, scaled in self._scaled_for_each(delta)
        )

    def curvature(self, delta: Any) -> pd.Series:
        """Find the least curvature of stress at each map. R's ``checkMinima``.

        It is the least eigenvalue, aside from shifts and rotations, of the Hessian of sum w (delta
        - d)^2 / (2 n mean w). With equal weights, no eigenvalue of that is above 1.

        Parameters
        ----------
        delta : Series, table or condensed vector
            A dissimilarity for each of `pairs`.

        Returns
        -------
        Series
            A value for each map. For a member of the set, a positive value means a strict local
            minimum, and a negative one a saddle.

        See Also
        --------
        is_local_minimum : The verdict alone.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> square.curvature(square.origin).round(3).tolist()
        [0.5]
        """
        found = [
            np.nan if scaled is None else conditions.least_curvature(own, scaled, self._relative)
            for own, scaled in self._scaled_for_each(delta)
        ]
        numbers = pd.RangeIndex(1, len(found) + 1, name="configuration")
        return pd.Series(found, numbers, name="curvature")

    def is_local_minimum(self, delta: Any, tol: float = _TOL) -> bool:
        """Tell whether every map is a local minimum of stress for these data.

        A curvature of zero passes, as in the paper, though second derivatives cannot decide it.

        Parameters
        ----------
        delta : Series, table or condensed vector
            A dissimilarity for each of `pairs`.
        tol : float
            The allowance for rounding.

        Returns
        -------
        bool
            True if ``delta`` is a member, and no map has a `curvature` below ``-tol``.

        See Also
        --------
        contains : Tests only that the maps are stationary.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> square.is_local_minimum(square.origin)
        True
        """
        return self.contains(delta, tol) and bool((self.curvature(delta) >= -tol).all())

    def is_metric(self, delta: Any, tol: float = _TOL) -> bool:
        """Tell whether data have no negative value and obey every triangle inequality.

        Parameters
        ----------
        delta : Series, table or condensed vector
            A dissimilarity for each of `pairs`.
        tol : float
            The allowance for rounding.

        Returns
        -------
        bool
            True if they do. With missing pairs, True if those can be filled in so that they do.

        See Also
        --------
        is_euclidean : A stricter test.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> square.is_metric([1, 1, 1, 1, 1, 1]), square.is_metric([9, 1, 1, 1, 1, 1])
        (True, False)
        """
        return conditions.is_metric(self._observed(delta), non_negative(tol, "tol"))

    def is_euclidean(self, delta: Any, tol: float = _TOL) -> bool:
        """Tell whether data are the distances among points in some number of dimensions.

        Parameters
        ----------
        delta : Series, table or condensed vector
            A dissimilarity for each of `pairs`. None may be missing.
        tol : float
            The allowance for rounding.

        Returns
        -------
        bool
            True if such points exist.

        See Also
        --------
        is_metric : A weaker test, which allows missing pairs.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> square.is_euclidean(square.origin)
        True
        """
        values = self._observed(delta)
        if np.isnan(values).any():
            raise SmacofError(
                f"delta is missing for {self._name(np.isnan(values))}, and the test for Euclidean "
                "distances needs every pair: fill it in. is_metric allows missing pairs"
            )
        return conditions.is_euclidean(values, non_negative(tol, "tol"))

    def summary(self) -> str:
        """Describe the set, as ``print`` does.

        Returns
        -------
        str
            The text, in several lines.

        See Also
        --------
        dimension : The size of the set, as a number.

        Examples
        --------
        >>> import smacofpy
        >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
        >>> print(square.summary())
        inverse_mds: 1 configuration of 4 objects
        a set of dimension 1 among 6 weighted pairs
        """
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

    def _refuse_if_too_large(self, what: str) -> None:
        """Spares a large problem the decomposition that would give its exact rank."""
        if len(self._free) > _QUICK_PAIRS:
            # The pairs of any one object are independent.
            least = int(np.bincount(self._geometries[0].first[self._free]).max()) - 1
            most = sum(geometry.points.size for geometry in self._geometries)
            require_few_candidates(len(self._free), (least, most), what)

    def _vertex_table(self, equations: Equations, name: str, plural: str) -> pd.DataFrame:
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

    def _scaled_for_each(self, delta: Any) -> Iterator[tuple[Geometry, Floats | None]]:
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
    """Find all the tables of dissimilarities for which a given map is stationary.

    A map is stationary if the slope of sum w (delta - d)^2 is zero there, so that an MDS fit would
    not move it. Such dissimilarities solve the linear equations sum_j w_ij (1 - delta_ij / d_ij)
    (x_i - x_j) = 0. For n points that span p dimensions, with positive weights, they form a set of
    dimension (n - p)(n - p - 1) / 2. This is the listing ``inverseMDS``, with weights added.

    Parameters
    ----------
    x : fit, DataFrame or array of shape (n, p)
        The map. Points that coincide get dissimilarity 0, because with any other the stress has no
        derivative there.
    weightmat : array or DataFrame of shape (n, n), or a condensed vector, optional
        The weight of each pair. The default is 1, or the weights of ``x`` if that is a fit to one
        symmetric table. A pair of weight 0 may have any dissimilarity, and is reported as missing.
    up_to_scale : bool
        Ask only that some positive multiple of x be stationary.

    Returns
    -------
    InverseMDS
        The set of tables, which can list its corners and test any table.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    hessian : Check whether a fit is a local minimum.

    References
    ----------
    $deleeuw1997 $inverse_paper

    Examples
    --------
    >>> import smacofpy
    >>> square = smacofpy.inverse_mds([[1, 1], [1, -1], [-1, 1], [-1, -1]])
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
