"""What else changes across a map: arrows for numbers, and centroids for categories."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Floats, Integers
from ..data.arguments import seed_from, some_dims, whole_number
from ..data.feature_rows.mixed import categories_of, coded
from ..data.labels import listing
from ..display import notebook_html
from ..docstrings import filled
from ..errors import SmacofError, warn
from ..fitting.fit import Fit
from ..messages import Arg, Either, Message
from .matching import map_of, rows_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Values of r2 this close differ by rounding, and count as equal.
_TIE = 1e-9
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False, repr=False)
class Covariates:
    """The result of `covariates`: how each variable changes across the map.

    Attributes
    ----------
    dims : tuple of int
        The dimensions of the map that were used, counting from 0.
    n_resamples, random_state : int
        The number of shuffles and their seed, which repeat the p-values.

    See Also
    --------
    covariates : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> points = [[0, 0], [1, 3], [2, 1], [3, 2], [4, 0], [5, 3]]
    >>> sites = {"depth": [9, 7, 5, 3, 1, -1], "soil": list("aaabbb")}
    >>> found = smacofpy.covariates(points, sites)
    >>> found.arrows.index.tolist(), found.centroids.index.tolist()
    (['depth'], [('soil', 'a'), ('soil', 'b')])
    """

    dims: tuple[int, ...]
    n_resamples: int
    random_state: int
    _map: Any
    _tests: pd.DataFrame
    _arrows: pd.DataFrame
    _centroids: pd.DataFrame
    _strata: str = ""

    @property
    def r2(self) -> pd.Series:
        """How closely each variable goes with the map, from 0 to 1.

        For a number, it is the share of its variance that the map explains. For categories, it is
        the share of the map's variance that they explain.
        """
        return self._tests["r2"].copy()

    @property
    def pvalue(self) -> pd.Series:
        """The p-values: (1 + the shuffles whose `r2` is as high) / (1 + all shuffles)."""
        return self._tests["pvalue"].copy()

    @property
    def arrows(self) -> pd.DataFrame:
        """For each numeric column, the unit vector along which it rises fastest."""
        return self._arrows.copy()

    @property
    def centroids(self) -> pd.DataFrame:
        """The mean point of each (column, category)."""
        return self._centroids.copy()

    @property
    def table(self) -> pd.DataFrame:
        """A row for each variable: its ``kind``, how many ``objects`` have it, and its results."""
        return self._tests.join(self._arrows)

    def select(self, columns: Any) -> Covariates:
        """Keep some of the variables, such as those worth drawing.

        Parameters
        ----------
        columns : str, list of str, or Series of bool
            Their names, or a condition such as ``found.pvalue <= 0.05``.

        Returns
        -------
        Covariates
            The same result, for those variables alone.

        See Also
        --------
        plot : Draw them.

        Examples
        --------
        >>> import smacofpy
        >>> points = [[0, 0], [1, 3], [2, 1], [3, 2], [4, 0], [5, 3]]
        >>> sites = {"depth": [9, 7, 5, 3, 1, -1], "soil": list("aaabbb")}
        >>> found = smacofpy.covariates(points, sites)
        >>> found.select(found.r2 > 0.9).r2.index.tolist()
        ['depth']
        """
        try:
            tests = self._tests.loc[[columns] if isinstance(columns, str) else columns]
        except (KeyError, IndexError):
            known = listing(self._tests.index, 20)
            raise SmacofError(f"columns is {columns!r}, and must be among {known}") from None
        arrows = self._arrows[self._arrows.index.isin(tests.index)]
        centroids = self._centroids[self._centroids.index.isin(tests.index, level=0)]
        return replace(self, _tests=tests, _arrows=arrows, _centroids=centroids)

    @filled
    def plot(self, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the map with the variables' arrows and centroids.

        Parameters
        ----------
        $ax
        **options : dict
            The options of ``fit.plot``, such as ``groups``, ``labels`` and ``figsize``.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on. ``ax.figure.savefig(path)`` saves the figure.

        See Also
        --------
        select : Choose which variables to draw.

        Examples
        --------
        >>> import smacofpy
        >>> points = [[0, 0], [1, 3], [2, 1], [3, 2], [4, 0], [5, 3]]
        >>> sites = {"depth": [9, 7, 5, 3, 1, -1], "soil": list("aaabbb")}
        >>> found = smacofpy.covariates(points, sites)
        >>> ax = found.plot()
        """
        from ..plots.maps.covariates import draw_covariates

        return draw_covariates(self, self._map, ax, options)

    def summary(self) -> str:
        """List each variable's results, as ``print`` does.

        Returns
        -------
        str
            The text, in several lines.

        See Also
        --------
        table : The same as a DataFrame.

        Examples
        --------
        >>> import smacofpy
        >>> points = [[0, 0], [1, 3], [2, 1], [3, 2], [4, 0], [5, 3]]
        >>> sites = {"depth": [9, 7, 5, 3, 1, -1], "soil": list("aaabbb")}
        >>> found = smacofpy.covariates(points, sites)
        >>> print(found.summary().splitlines()[0])
        covariates in D1, D2; p from 999 permutations
        """
        table = self.table.to_string(float_format="{:z.4f}".format, na_rep="")
        return Message(self._heading(), "\n", table)

    def __repr__(self) -> str:
        return str(self.summary())

    def _repr_html_(self) -> str:
        return notebook_html(self._heading(), [self.table, self._centroids])

    def _heading(self) -> str:
        tested = f"p from {self.n_resamples:,} permutations" if self.n_resamples else "untested"
        tested += f" within {self._strata}" * bool(self._strata and self.n_resamples)
        used, ndim = ", ".join(self._arrows.columns), map_of(self._map).shape[1]
        if ndim == 1 or ndim == len(self.dims) == 2:
            return f"covariates in {used}; {tested}"
        others = next(s for s in ((0, 1), (0, 2), (0,)) if s != self.dims and max(s) < ndim)
        choice = Either(
            f"pass dims={others}, counting from 0, or dims=None for all",
            f"give --covariate-axes {','.join(str(s + 1) for s in others)}, or all",
        )
        axes = f"{used} of the map's {ndim} axes (for others, "
        return Message("covariates in ", axes, choice, f"); {tested}")


class _Column(NamedTuple):
    objects: int
    r2: float
    pvalue: float
    places: Floats
    """The arrow, or each category's centroid."""


class _Shuffles(NamedTuple):
    total: int
    seed: int
    blocks: Integers


@filled
def covariates(
    fit: Any,
    table: Any,
    *,
    dims: Any = (0, 1),
    n_resamples: int = 999,
    random_state: Any = 0,
    strata: Any = None,
) -> Covariates:
    """Relate other variables to a map, as arrows and centroids with p-values. vegan's ``envfit``.

    A numeric variable is regressed on the coordinates. Its arrow points the way in which it rises
    fastest, and its r2 is that regression's. A categorical variable gets the mean point, or
    centroid, of each category. Its r2 is 1 - (the points' sum of squares within the categories) /
    (their total sum of squares).

    Parameters
    ----------
    fit : fit, DataFrame or array of shape (n, ndim)
        The map.
    table : DataFrame, Series, dict of columns or Table
        The variables, with a row for each object, matched by label. Text, truth values and pandas'
        categoricals count as categories. An object with a missing value is left out of that column
        alone.
    $dims
    n_resamples : int
        How often each column is shuffled among the objects; 0 gives no p-values.
    $random_state
    strata : column name, Series or sequence, optional
        Each object's block, such as its transect or its patient. Values are then shuffled only
        within a block, which changes the p-values and nothing else. A column of ``table`` that is
        named here is no covariate itself.

    Returns
    -------
    Covariates
        Each variable's ``r2`` and ``pvalue``, with the ``arrows`` and ``centroids``. Its ``plot``
        draws them on the map.

    See Also
    --------
    weighted_averages : Place species, or other counted things, in a map of sites.
    constrained_mds : A map that known variables must explain.

    References
    ----------
    $jongman1987

    Examples
    --------
    >>> import smacofpy
    >>> points = [[0, 0], [1, 3], [2, 1], [3, 2], [4, 0], [5, 3]]
    >>> sites = {"depth": [9, 7, 5, 3, 1, -1], "soil": list("aaabbb")}
    >>> found = smacofpy.covariates(points, sites)
    >>> found.r2.round(2).to_dict()
    {'depth': 1.0, 'soil': 0.51}
    """
    count, seed = whole_number(n_resamples, "n_resamples", 0), seed_from(random_state)
    whole = map_of(fit)
    chosen = some_dims(dims, whole.shape[1])
    places, frame = rows_of(fit, table, "table")
    points, blocks, within = whole.to_numpy()[places], np.zeros(len(places), dtype=int), ""
    if strata is not None:
        blocks, name = _blocks(fit, strata, places, frame)
        within = f"{blocks.max() + 1:,} strata" + f" of {name}" * bool(name)
        frame = frame.drop(columns=[strata]) if name else frame
    kinds = [categories_of(column) for _, column in frame.astype(_boolean_columns(frame)).items()]
    tests, arrows, centroids, skipped = {}, {}, dict[Any, Floats](), []
    for (name, column), kind in zip(coded(frame, kinds).items(), kinds, strict=True):
        values = column.to_numpy(dtype=float, na_value=np.nan)
        if np.isinf(values).any():
            cell = f"{frame.index[np.isinf(values).argmax()]}, {name}"
            raise SmacofError(
                Arg("table", cell=cell), " is infinite: give a number, or leave it out"
            )
        known = ~np.isnan(values)
        own, values = points[known][:, chosen], values[known]
        shuffles = _Shuffles(count, seed, blocks[known])
        levels, codes = np.unique(values, return_inverse=True)
        if reason := _why_unusable(own, len(levels), kind is not None):
            skipped.append(f"{name} ({reason})")
            continue
        if kind is None:
            found = _fit_numeric(own, values, shuffles)
            arrows[name] = found.places
        else:
            found = _fit_categories(own, codes, shuffles)
            keys = [(name, kind.names[int(level)]) for level in levels]
            centroids |= dict(zip(keys, found.places, strict=True))
        tests[name] = ("number" if kind is None else "categories", *found[:3])
    if not tests:
        raise SmacofError("no column can be related to the map: ", listing(skipped))
    if skipped:
        warn(f"left out of the covariates: {listing(skipped)}")

    def labelled(rows: dict[Any, Any], index: pd.Index, columns: Any) -> pd.DataFrame:
        return pd.DataFrame(list(rows.values()), index, columns)

    axes = whole.columns[chosen]
    return Covariates(
        tuple(chosen),
        count,
        seed,
        fit if isinstance(fit, Fit) else whole,
        labelled(tests, pd.Index(list(tests)), ["kind", "objects", "r2", "pvalue"]),
        labelled(arrows, pd.Index(list(arrows)), axes).astype(float),
        labelled(
            centroids, pd.MultiIndex.from_tuples(centroids, names=["column", "category"]), axes
        ).astype(float),
        within,
    )


def _blocks(fit: Any, strata: Any, places: Integers, table: pd.DataFrame) -> tuple[Integers, str]:
    """A number for the stratum of each of the table's rows, and the name of their column."""
    if pd.api.types.is_scalar(strata):
        if strata not in table:
            known = listing(table.columns, 20)
            raise SmacofError(Arg("strata"), f" is {strata!r}: give one of {known}")
        if table.shape[1] == 1:
            raise SmacofError(
                Arg("strata"), f" is {strata!r}, and there is no other column to test"
            )
        column, name = table[strata], str(strata)
    else:
        theirs, frame = rows_of(fit, strata, "strata")
        if frame.shape[1] > 1:
            raise SmacofError(Arg("strata"), f" has {frame.shape[1]} columns, and must have one")
        column, name = frame.iloc[:, 0].set_axis(theirs).reindex(places), ""
    blocks = pd.factorize(column)[0]
    if (blocks < 0).any():
        lacking = listing(map_of(fit).index[places[blocks < 0]])
        raise SmacofError(Arg("strata"), f" is missing for {lacking}: give each object its block")
    if blocks.max() + 1 == len(blocks):
        said = " puts each object in a block of its own, so nothing can be shuffled"
        raise SmacofError(Arg("strata"), f"{said}: give the groups that the objects share")
    return blocks, name


def _boolean_columns(frame: pd.DataFrame) -> dict[Any, str]:
    return {name: "category" for name, dtype in frame.dtypes.items() if dtype.kind == "b"}


def _why_unusable(points: Floats, distinct: int, categorical: bool) -> str | None:
    if len(points) < (3 if categorical else points.shape[1] + 2):
        return f"only {len(points)} values"
    if distinct < 2:
        return "one value throughout"
    if categorical and distinct == len(points):
        return "a category for each object"
    return None if np.ptp(points, axis=0).any() else "its objects lie at one point"


def _fit_numeric(points: Floats, values: Floats, shuffles: _Shuffles) -> _Column:
    centred, values = points - points.mean(axis=0), values - values.mean()
    values /= np.abs(values).max()
    values /= np.linalg.norm(values)
    basis, sizes, axes = np.linalg.svd(centred, full_matrices=False)
    spanned = sizes > 1e-7 * sizes[0]
    basis = basis[:, spanned]
    slopes = (values @ basis / sizes[spanned]) @ axes[spanned]
    direction = slopes / (np.linalg.norm(slopes) or 1.0)
    return _Column(len(values), *_r2_test(values[None], basis, shuffles), direction)


def _fit_categories(points: Floats, codes: Integers, shuffles: _Shuffles) -> _Column:
    from scipy.sparse import csr_array, diags_array

    sizes, centred = np.bincount(codes), points - points.mean(axis=0)
    members = csr_array((np.ones(len(codes)), (codes, np.arange(len(codes)))))
    test = _r2_test(diags_array(sizes**-0.5) @ members, centred / np.linalg.norm(centred), shuffles)
    return _Column(len(codes), *test, members @ points / sizes[:, None])


def _r2_test(column: Any, points: Floats, shuffles: _Shuffles) -> tuple[float, float]:
    """r2 = |column @ points|^2, and its p-value under shuffles of the points."""
    count, seed, blocks = shuffles
    r2, n = float(np.sum((column @ points) ** 2)), len(points)
    random, batch, as_high = np.random.default_rng(seed), 1 + _CELLS_AT_ONCE // points.size, 0
    for done in range(0, count, batch):
        orders = np.array([random.permutation(n) for _ in range(min(batch, count - done))])
        if blocks.any():
            # Each block's members, in the order in which they were drawn, take that block's places.
            drawn = np.take_along_axis(orders, np.argsort(blocks[orders], kind="stable"), axis=1)
            orders[:, np.argsort(blocks, kind="stable")] = drawn
        products = (column @ points[orders.T].reshape(n, -1)).reshape(
            -1, len(orders), points.shape[1]
        )
        as_high += int(np.sum(np.sum(products**2, axis=(0, 2)) >= r2 - _TIE))
    return min(r2, 1.0), (1 + as_high) / (1 + count) if count else np.nan
