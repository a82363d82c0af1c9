"""Confidence regions from the maps of resampled data."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.arguments import chosen_dims, probability, seed_from, whole_number
from ..docstrings import filled
from ..engine.procrustes import Freedom, matched
from ..errors import SmacofError
from ..fitting.fit import Fit, configuration, require_fit
from ..fitting.showing import point_frame
from ..stability.regions import unit_outline
from .maps import ResampledMaps, converged_fit, warm_start
from .replicates import Refit, Replicate, generator, run_replicates
from .sources import OwnUnits, Source, raw_source

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEAST_UNITS = 3
_LEAST_REPLICATES = 10


@dataclass(frozen=True, eq=False, repr=False)
class Bootstrap(ResampledMaps):
    """The result of `bootstrap`: the refitted maps, and a confidence region for each point.

    In the k ``dims`` shown, an object's region is (y - x)' S^-1 (y - x) <= m k F / (m - k). Here S
    is its replicates' covariance, m the number of units resampled, and F the ``level`` quantile
    of F(k, m - k). That is Hotelling's region, which allows for a small m.

    Attributes
    ----------
    level : float
        The confidence of each object's region, taken alone.
    random_state : int
        The seed that repeats the run.

    See Also
    --------
    bootstrap : The function that makes it.

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> ratings = np.random.default_rng(0).normal(size=(80, 6)).cumsum(axis=1)
    >>> fit = smacofpy.mds(smacofpy.sim2diss(np.corrcoef(ratings.T)))
    >>> found = smacofpy.bootstrap(fit, ratings, n_resamples=20)
    >>> found.standard_errors.shape
    (6, 2)
    """

    level: float
    random_state: int
    _units: str
    _count: int
    _freedom: Freedom

    @property
    def covariances(self) -> Floats:
        """The covariance of each object's replicates, as an array of shape (n, ndim, ndim)."""
        centred = self._maps - self._maps.mean(axis=0)
        return np.einsum("bis,bit->ist", centred, centred) / (len(centred) - 1)

    @property
    def standard_errors(self) -> pd.DataFrame:
        """The standard deviation of each coordinate's replicates."""
        like = self._coordinates
        return pd.DataFrame(self._maps.std(axis=0, ddof=1), like.index, like.columns)

    def outlines(self, dims: Any = (0, 1), level: float | None = None) -> Floats:
        """Compute the outline of each object's confidence region.

        Parameters
        ----------
        dims : tuple of int
            Two dimensions, counting from 0, or one for intervals.
        level : float, optional
            The confidence of each region, if not the one given to `bootstrap`.

        Returns
        -------
        ndarray of shape (n, 101, 2)
            The points of each ellipse. For one dimension the shape is (n, 2, 1), with the two ends
            of each interval.

        See Also
        --------
        plot : Draw them.

        Examples
        --------
        >>> import numpy as np
        >>> import smacofpy
        >>> ratings = np.random.default_rng(0).normal(size=(80, 6)).cumsum(axis=1)
        >>> fit = smacofpy.mds(smacofpy.sim2diss(np.corrcoef(ratings.T)))
        >>> found = smacofpy.bootstrap(fit, ratings, n_resamples=20)
        >>> found.outlines(level=0.9).shape
        (6, 101, 2)
        """
        chosen, sizes, axes = self._regions(dims, level)
        circle, axes = unit_outline(len(chosen)), axes if len(chosen) == 2 else np.abs(axes)
        centres = self._coordinates.to_numpy()[:, None, chosen]
        return centres + (circle * sizes[:, None]) @ axes.swapaxes(1, 2)

    def covers(self, other: Any, dims: Any = (0, 1), level: float | None = None) -> pd.Series:
        """Tell whether each region holds its object's place in another map.

        Parameters
        ----------
        other : fit, DataFrame or array of shape (n, ndim)
            A map of the same objects. It is first matched to the fit, as the replicates were.
        dims : tuple of int
            One or two dimensions, counting from 0.
        level : float, optional
            The confidence of each region, if not the one given to `bootstrap`.

        Returns
        -------
        Series of bool
            True for each object that lies within its region.

        See Also
        --------
        outlines : The regions themselves.

        Examples
        --------
        >>> import numpy as np
        >>> import smacofpy
        >>> ratings = np.random.default_rng(0).normal(size=(80, 6)).cumsum(axis=1)
        >>> fit = smacofpy.mds(smacofpy.sim2diss(np.corrcoef(ratings.T)))
        >>> found = smacofpy.bootstrap(fit, ratings, n_resamples=20)
        >>> bool(found.covers(fit).all())
        True
        """
        chosen, sizes, axes = self._regions(dims, level)
        found, labels = configuration(other, "other"), self._coordinates.index
        points = self._coordinates.to_numpy()
        if found.values.shape[1] != points.shape[1]:
            raise SmacofError(
                f"other has {found.values.shape[1]} dimensions, but the fit has {points.shape[1]}"
            )
        given = found.in_order_of(labels, "other")
        gaps = (matched(points, given, self._freedom) - points)[:, chosen]
        lengths = np.einsum("is,ist->it", gaps, axes) / np.maximum(sizes, 1e-12 * np.ptp(points))
        return pd.Series(np.sum(lengths**2, axis=1) <= 1, labels, name="covered")

    @filled
    def plot(
        self,
        ax: Axes | None = None,
        dims: Any = (0, 1),
        labels: Any = None,
        level: float | None = None,
        replicates: bool = False,
        **look: Any,
    ) -> Axes:
        """Draw the map with its confidence regions.

        Parameters
        ----------
        $ax $dims
        labels : bool, optional
            Whether to label the points, as in ``fit.plot``.
        level : float, optional
            The confidence of each region, if not the one given to `bootstrap`.
        replicates : bool
            Also draw the points of every refitted map.
        $look

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on. ``ax.figure.savefig(path)`` saves the figure.

        See Also
        --------
        outlines : The regions, as numbers.

        Examples
        --------
        >>> import numpy as np
        >>> import smacofpy
        >>> ratings = np.random.default_rng(0).normal(size=(80, 6)).cumsum(axis=1)
        >>> fit = smacofpy.mds(smacofpy.sim2diss(np.corrcoef(ratings.T)))
        >>> found = smacofpy.bootstrap(fit, ratings, n_resamples=20)
        >>> ax = found.plot(replicates=True)
        """
        from ..plots.uncertainty.resampling import draw_confidence

        outlines, level = self.outlines(dims, level), self.level if level is None else level
        note = f"{100 * level:g}% regions, {len(self._maps):,} resamples of {self._what_is_drawn}"
        cloud = self._maps if replicates else None
        return draw_confidence(self.coordinates, outlines, cloud, note, ax, dims, labels, **look)

    @property
    def _what_is_drawn(self) -> str:
        return f"{self._count:,} {self._units}"

    def _regions(self, dims: Any, level: float | None) -> tuple[list[int], Floats, Floats]:
        """The chosen dimensions, and the lengths and directions of each region's half axes."""
        from scipy.special import fdtri

        chosen, m = chosen_dims(dims, self._maps.shape[2]), self._count
        k, level = len(chosen), self.level if level is None else probability(level, "level", 0.95)
        variances, axes = np.linalg.eigh(self.covariances[:, chosen][:, :, chosen])
        bound = m * k * fdtri(k, m - k, level) / (m - k)
        return chosen, np.sqrt(bound * np.maximum(variances, 0.0)), axes

    def _lines(self) -> list[str]:
        errors = np.sqrt((self.standard_errors**2).sum(axis=1))
        return [
            f"bootstrap: {len(self._maps):,} resamples of {self._what_is_drawn}",
            f"standard error of a point: median {errors.median():.3g}, "
            f"largest {errors.max():.3g} ({errors.idxmax()})",
        ]


@filled
def bootstrap(
    fit: Fit,
    data: Any = None,
    *,
    metric: Any = None,
    n_resamples: int = 200,
    level: float = 0.95,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Bootstrap:
    """Find a confidence ellipse for each point, by refitting to data drawn with replacement.

    Each refitted map, or replicate, is matched to the fit's own. The ellipses show how much the
    points would vary in another sample of cases or subjects. This is the method of CRAN's
    ``bootmds``.

    Parameters
    ----------
    fit : Fit
        A fit of any model, without landmarks or bounds.
    data : DataFrame or array of shape (cases, n); or a list, dict or Table of (n, n) tables
        What the fit's dissimilarities came from: raw data, whose rows are drawn, or the subjects'
        tables, whose mean was fitted. Omit it to draw a three-way fit's subjects, or the
        respondents of a table of preferences: its rows, or in `scaled_dimensions` its columns.
    metric : str or function, optional
        How raw data give dissimilarities between their columns. "pearson" (the default), "spearman"
        and "kendall" mean sqrt(1 - r); other names are those of SciPy's ``pdist``. A function takes
        a DataFrame of any rows and returns the dissimilarities.
    n_resamples : int
        How many samples to draw and fit. It must be at least 10.
    level : float
        The confidence of each object's region.
    $random_state $n_jobs $progress

    Returns
    -------
    Bootstrap
        Its ``plot`` draws the ellipses, and ``standard_errors`` says how much each coordinate
        varies.

    See Also
    --------
    jackknife : How the map changes when one object is left out.
    ellipses : How far each point can move at little cost in stress.
    permutation_test : Test the stress against that of shuffled data.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> import numpy as np
    >>> import smacofpy
    >>> ratings = np.random.default_rng(0).normal(size=(80, 6)).cumsum(axis=1)
    >>> fit = smacofpy.mds(smacofpy.sim2diss(np.corrcoef(ratings.T)))
    >>> smacofpy.bootstrap(fit, ratings, n_resamples=20).outlines().shape
    (6, 101, 2)
    """
    require_fit(fit, "bootstrap")
    count = whole_number(n_resamples, "n_resamples", _LEAST_REPLICATES)
    level, seed = probability(level, "level", 0.95), seed_from(random_state)
    source = _source(fit, data, metric)
    if source.count < _LEAST_UNITS:
        raise SmacofError(
            f"there are {source.count} {source.units} to draw from, and a confidence ellipse "
            f"needs at least {_LEAST_UNITS}: use jackknife or ellipses"
        )
    further, points = converged_fit(fit, count)
    labels, points = fit.labels[source.mapped], points[source.mapped]
    fitted, stress, problems = run_replicates(
        further,
        partial(_refit_resampled, points, source, seed),
        pd.RangeIndex(count, name="replicate"),
        least=_LEAST_REPLICATES,
        n_jobs=n_jobs,
        progress=progress,
        title="Bootstrap",
    )
    maps = read_only(np.array([replicate.points for replicate in fitted.values()]))
    drawn = source.units, source.count, fit.inside.refitting.freedom
    return Bootstrap(stress, problems, point_frame(points, labels), maps, level, seed, *drawn)


def _source(fit: Fit, data: Any, metric: Any) -> Source:
    if data is not None or metric is not None:
        return raw_source(fit, data, metric)
    if fit.inside.data.subjects is not None or fit.inside.data.unfolding:
        return OwnUnits(fit)
    features = "" if fit.inside.data.features is None else " To draw the features, pass features.T."
    raise SmacofError(
        "one table of dissimilarities holds no cases to draw: pass as data the raw rows or the "
        f"subjects' tables that it came from.{features} Without them, use jackknife or ellipses"
    )


def _refit_resampled(target: Floats, source: Source, seed: int, fit: Fit, number: int) -> Refit:
    draw = generator(seed, number).integers(source.count, size=source.count)
    data = source.drawn(draw)

    def keep(found: Fit) -> Replicate:
        points = matched(target, found.inside.points[source.mapped], fit.inside.refitting.freedom)
        return Replicate(found.stress, points)

    return Refit(data, warm_start(fit, data, source.positions(draw)), keep)
