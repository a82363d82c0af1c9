"""The result that every model gives: what users see of it, and what a model may override."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.arguments import whole_number
from ..data.coerce import Labelled, finite_rows, refuse_cran_result
from ..data.dissimilarities import Dissimilarities
from ..data.labels import dimension_names
from ..display import notebook_html
from ..docstrings import filled
from ..engine.placement.anchors import Anchors, place_points
from ..engine.stress import dense
from ..errors import SmacofError
from ..messages import Use
from . import minima
from .inside import Inside
from .loss import LossForm, plain_loss
from .placing import new_objects, new_weights
from .refitting import Refitting
from .residuals import (
    goodness,
    mean_by_object,
    pair_table,
    percentages,
    rows_to_list,
    squared_residuals,
)
from .showing import Named, Showing, point_frame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..plots.pages.explorer import Explorer

NAMED_STARTS = ("torgerson", "random")


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted map, with its data and its options. Every model returns a kind of `Fit`.

    Most people need `coordinates` (the map), `stress` (how badly it fits), `plot` and `save`. A fit
    cannot be changed. In each column of the map, the coordinate that is largest in size is
    positive, so that the same data always face the same way.

    The members that have a value for each pair (`delta`, `weightmat`, `dhat` and `confdist`) are
    read-only condensed vectors, in the order of SciPy's ``pdist``. A fit to several subjects has a
    row for each subject, and a fit to asymmetric data has whole tables.

    Attributes
    ----------
    model : str
        The name of the fitting function.
    history : ndarray of shape (niter,)
        The stress after each iteration. Where sum w dhat^2 varies (a power, or bounds), its last
        value divides them all, so that this follows the loss.
    raw_stress : float
        The sum w (dhat - d)^2 in the data's units, over i < j, or i != j in asymmetric models.
    converged : bool
        False if the fit stopped at ``itmax``, or because a step raised the loss.

    See Also
    --------
    mds : Metric and non-metric MDS of one table.
    load : Open a saved fit.

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
    >>> round(fit.stress, 3), fit.coordinates.shape, fit.converged
    (0.131, (14, 2), True)
    """

    model: str
    history: Floats
    raw_stress: float
    converged: bool
    _options: Mapping[str, Any]
    _data: Dissimilarities
    # In the data's units. Everything else derives from these, and they are what is saved.
    _parameters: Mapping[str, Floats]
    _start_stress: Floats
    _axes: Mapping[str, pd.Index] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for array in (self.history, self._start_stress, *self._parameters.values()):
            read_only(array)

    @property
    def options(self) -> Mapping[str, Any]:
        """The options of the call. ``init`` is "given" where a configuration was passed."""
        return MappingProxyType(self._options)

    @property
    def stress(self) -> float:
        """How badly the map fits, where 0 is perfect: sqrt(sum w (dhat - d)^2 / sum w dhat^2)."""
        return float(self.history[-1])

    @property
    def niter(self) -> int:
        """The number of iterations that the fit took."""
        return len(self.history)

    @property
    def ndim(self) -> int:
        """The number of dimensions of the map."""
        return self._points.shape[1]

    @property
    def nobj(self) -> int:
        """The number of points in the map."""
        return len(self.labels)

    @property
    def labels(self) -> pd.Index:
        """The objects' labels, which name the rows of `coordinates`."""
        return self._data.point_labels.copy()

    @property
    def coordinates(self) -> pd.DataFrame:
        """The map, in the data's units: a row for each object, and a column for each dimension."""
        return point_frame(self._points, self.labels)

    @property
    def conf(self) -> Any:
        """The configuration on CRAN's scale, where CRAN has the model; else `coordinates`."""
        return self.coordinates * self._conf_scale

    @property
    def starts(self) -> pd.Series:
        """The stress reached from each start, or by each search of ``best``; the lowest won."""
        names = [self._options["init"], *(f"random {k}" for k in range(1, len(self._start_stress)))]
        return pd.Series(
            self._start_stress, pd.Index(names, name="start"), name="stress", copy=True
        )

    @property
    def minima(self) -> pd.DataFrame | None:
        """The lowest local minima that ``best=True`` found, or None without it. Row 0 is this fit.

        ``stress`` is each one's loss, ``reached`` counts the independent searches that met it, and
        ``distance`` is its Procrustes misfit to this map: 0 for the same map, and up to 1.
        Only minima within 5% of the lowest are listed, and at most six.
        """
        rows = self._parameters.get("minima")
        return None if rows is None else minima.minima_table(rows)

    def minimum(self, number: int) -> pd.DataFrame:
        """Get the map of another local minimum that ``best=True`` found, turned to match this one.

        Parameters
        ----------
        number : int
            Its row in `minima`.

        Returns
        -------
        DataFrame of shape (objects, ndim)
            Pass it as ``init`` to get a whole fit at that minimum.

        See Also
        --------
        minima : The stress of each minimum, and how far its map is from this one.

        Examples
        --------
        >>> import smacofpy
        >>> nations = smacofpy.datasets.load("wish")
        >>> fit = smacofpy.mds(nations, best=True)
        >>> smacofpy.mds(nations, init=fit.minimum(1)).stress > fit.stress
        True
        """
        if (maps := self._parameters.get("minima_points")) is None:
            raise SmacofError("this fit knows no other minima: fit with ", Use(best=True))
        if whole_number(number, "minimum", 0) >= len(maps):
            raise SmacofError(f"minimum is {number}, and fit.minima ends at {len(maps) - 1}")
        return point_frame(minima.in_frame_of(self._points, maps, number), self._data.point_labels)

    @property
    def delta(self) -> Floats:
        """The dissimilarities, with NaN where missing."""
        return read_only(self._data.values)

    @property
    def weightmat(self) -> Floats:
        """The weights, with 0 where a pair is missing."""
        return read_only(self._weighted.full_weights)

    @cached_property
    def dhat(self) -> Floats:
        """The disparities, or transformed data, on the scale of `conf`. NaN is missing."""
        return read_only(self._disparities * self._conf_scale)

    @cached_property
    def confdist(self) -> Floats:
        """The model's distances on the scale of `conf`."""
        distances = self._distances()
        distances *= self._conf_scale
        return read_only(distances)

    @property
    def rss(self) -> float:
        """The residual sum of squares, sum w (dhat - d)^2, on the scale of `conf`."""
        return self.raw_stress * self._conf_scale**2

    @property
    def spp(self) -> pd.Series:
        """Stress per point: each object's mean of w (dhat - d)^2, as a percentage."""
        shares = percentages(self._mean_by_object(self._squared_residuals(self._distances())))
        return pd.Series(shares[0], self._data.point_labels, name="spp")

    @property
    def goodness(self) -> pd.Series:
        """Three measures of fit, weighted and over all pairs; 1 is perfect.

        ``r2`` is the squared correlation of the distances with the dissimilarities. vegan's
        ``stressplot`` shows the others: ``nonmetric_r2`` is 1 - S^2, for Kruskal's stress S at the
        best scale, and ``linear_r2`` the squared correlation of distances and disparities.
        """
        return goodness(self._weighted, self._disparities, self._distances())

    def residuals(self, worst: int | None = None) -> pd.DataFrame:
        """List the observed pairs, with those that the map fits worst first.

        Parameters
        ----------
        worst : int, optional
            Keep only this many pairs, which is far quicker for a large fit.

        Returns
        -------
        DataFrame
            A row for each pair, in the data's units. The columns are ``first``, ``second``,
            ``delta``, ``weight``, ``disparity``, ``distance``, ``residual`` (disparity minus
            distance) and ``percent``, the pair's share of `raw_stress`. A fit to several subjects
            has ``subject`` before them.

        See Also
        --------
        spp : Each object's share of the stress.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> fit.residuals(worst=2)[["first", "second", "residual"]].round(2)
          first second  residual
        0   555    584       0.2
        1   434    674       0.2
        """
        rows, distances = rows_to_list(self._data, worst), self._distances()
        squares = self._squared_residuals(distances)
        return pair_table(self._weighted, self._disparities, distances, squares, rows)

    @filled
    def place(self, new_dissimilarities: Any, weightmat: Any = None) -> pd.DataFrame:
        """Place new objects in the map, which stays as it is.

        Each object is placed on its own. Its dissimilarities first pass through the fitted
        transformation. Beyond the range of the fitted data, that curve runs straight down to the
        origin, or on with its overall slope.

        Parameters
        ----------
        $new_dissimilarities $new_weightmat

        Returns
        -------
        DataFrame of shape (new, ndim)
            The new objects' positions, in the units of `coordinates`.

        See Also
        --------
        procrustes : Compare this map with one that was fitted to all the objects.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds([3, 5, 4, 4, 5, 3])  # a 3 by 4 rectangle
        >>> centre = fit.place([2.5, 2.5, 2.5, 2.5])
        >>> bool(abs(centre.to_numpy()).max() < 1e-6)
        True
        """
        rows = new_objects(self._data, new_dissimilarities)
        return self._place(rows, weightmat, self._anchors())

    def plot(self, kind: str = "configuration", ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the map, or a chart of how well it fits, with matplotlib.

        Parameters
        ----------
        kind : str, default "configuration"
            What to draw. Every fit has ``"configuration"`` (the map), ``"bubble"``,
            ``"shepard"``, ``"residuals"``, ``"stress_per_point"``, ``"histogram"``,
            ``"convergence"``, ``"stress_by_dimension"`` and ``"procrustes"``. Some models add
            ``"subject_weights"``, ``"stress_per_subject"``, ``"slide_vector"``,
            ``"drift_vectors"``, ``"eigenvalues"``, ``"transformations"``, ``"variables"`` or
            ``"marginal"``, and a fit with ``best=True`` adds ``"minima"``. The values of CRAN's
            ``plot.type`` work too.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default a new figure is made.
        **options
            Every kind takes these:

            - ``title`` : the text above the plot.
            - ``figsize`` : a width such as ``"85mm"``, a width and height such as ``"17x12cm"``,
              or a pair in inches. A figure narrower than 114 mm gets smaller marks, text of
              7 points, and its legend below.
            - ``font_size`` : the size of all text in points. The title is a fifth larger.
            - ``palette`` : a list of colours, a dict from group to colour, the name of a
              matplotlib colour map, or ``"grey"``.
            - ``markers`` : a list of matplotlib's markers, or a dict from group to marker.
              ``"open o"`` is a hollow circle, and so on.
            - ``legend`` : ``"right"`` of the plot, ``"below"`` it, a place inside it such as
              ``"upper left"``, or False for none.
            - ``notes`` : False leaves out the small print, and ``"stress"`` keeps only the stress.

            Maps take these too:

            - ``dims`` : the one or two dimensions to show, counted from 0.
            - ``labels`` : True for all, False for none, or the labels to show. By default up to
              100 points are named, wherever there is room.
            - ``groups`` : a Series or dict by label, or a list in the objects' order. Each group
              gets its own colour and marker, and measurements get a colour bar.
            - ``group_shape`` : ``"hull"``, ``"spider"`` or ``"ellipse"``, drawn for each group.
            - ``group_level`` : the share of a group that its ellipse holds, 0.95 by default.
            - ``covariates`` : a table by label, or the result of `covariates`, drawn as arrows
              and centroids.
            - ``scores`` : more points, such as the species from `weighted_averages`.

            The manual's page on plots lists the options of single kinds, such as ``subject``.

        Returns
        -------
        matplotlib.axes.Axes
            Save it with ``ax.figure.savefig``. In SVG and PDF files its text stays text.

        See Also
        --------
        explore : A map to hover over, zoom and search.
        residuals : The numbers behind the Shepard diagram.

        References
        ----------
        Borg, I. and Groenen, P. J. F. (2005). Modern Multidimensional Scaling, 2nd edition.
        Springer.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("wish"), type="ordinal")
        >>> ax = fit.plot(title="Twelve nations", figsize="85mm", palette="grey")
        >>> ax.get_title()
        'Twelve nations'
        >>> fit.plot("shepard", legend=False).get_xlabel()
        'Dissimilarity'
        """
        from ..plots import draw

        return draw(self, kind, ax, **options)

    def explore(
        self,
        dims: Any = None,
        *,
        groups: Any = None,
        metadata: Any = None,
        covariates: Any = None,
        scores: Any = None,
        group_shape: str | None = None,
        group_level: float | None = None,
        labels: Any = None,
        title: str | None = None,
        palette: Any = None,
        markers: Any = None,
    ) -> Explorer:
        """Make a map to hover over, zoom, search and turn, for a notebook or a web page.

        Labels keep clear of each other. One that has no room appears when you zoom in.

        Parameters
        ----------
        dims : int or sequence of int, optional
            Up to three dimensions to show, counted from 0. By default the first three, or all if
            there are fewer.
        groups : Series, dict or list, optional
            Each object's group, by label or in the objects' order. Each group gets its own colour
            and marker, and measurements get a colour bar.
        metadata : DataFrame, optional
            A table with a row for each label. Its first 20 columns show when you hover over a
            point, beside the point's share of the stress.
        covariates : DataFrame or Covariates, optional
            Variables to draw as arrows, and categories to draw as centroids.
        scores : DataFrame, optional
            More points to draw, such as the species from `weighted_averages`.
        group_shape : {"hull", "spider", "ellipse"}, optional
            What to draw around each group.
        group_level : float, default 0.95
            The share of a normally distributed group that its ellipse holds.
        labels : bool or list, optional
            False for no labels, or the only labels to show. Hovering and searching still name
            any point.
        title : str, optional
            The page's heading.
        palette : list, dict or str, optional
            The groups' colours, as in `plot`.
        markers : list or dict, optional
            The groups' markers, as in `plot`. Three dimensions have fewer shapes, so some are
            replaced there.

        Returns
        -------
        Explorer
            A notebook shows it, and its ``save`` writes a page that needs no network.

        See Also
        --------
        plot : Still figures, for print.

        Examples
        --------
        >>> import smacofpy
        >>> smacofpy.mds(smacofpy.datasets.load("wish"), 3).explore()
        a map of 12 points, to show in a notebook or to save
        """
        from ..plots.pages.explorer import explore

        look = {"title": title, "palette": palette, "markers": markers}
        outlines = group_shape, group_level
        return explore(self, dims, groups, metadata, covariates, scores, *outlines, labels, **look)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the fit, with its data and options, to one file.

        Parameters
        ----------
        path : str or path
            The file to write. Its usual ending is ``.smacof``.

        See Also
        --------
        smacofpy.load : Open the file again.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> fit.save("colours.smacof")
        >>> smacofpy.load("colours.smacof").stress == fit.stress
        True
        """
        from ..storage import save

        save(self, path)

    def summary(self) -> str:
        """Describe the fit, as ``print(fit)`` does.

        Returns
        -------
        str
            The text, in several lines.

        See Also
        --------
        goodness : Other measures of how well the map fits.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> print(fit.summary())
        mds (ratio): 14 objects in 2 dimensions
        stress 0.131201, converged after 11 iterations
        """
        kind = f" ({self._options['type']})" if "type" in self._options else ""
        name = self._showing().name + kind
        lines = [
            f"{name}: {self.nobj:,} objects in {_count(self.ndim, 'dimension')}",
            f"stress {self.stress:.6f}, {self._outcome()}",
            *self._details(),
        ]
        data = self._data
        if data.weights is not None:
            diagonal = data.n * (data.directed and not data.unfolding)
            if missing := np.isnan(data.values).sum() - diagonal:
                lines.append(f"missing: {missing:,} of {data.values.size - diagonal:,} pairs")
        if "minima" in self._parameters:
            lines += minima.summary_lines(self._parameters["minima"], len(self._start_stress))
        elif len(self._start_stress) > 1:
            worst = self._start_stress.max()
            lines.append(
                f"best of {len(self._start_stress)} starts; the worst ended at {worst:.6f}"
            )
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        tables = [t for _, t in self._showing().tables().values() if isinstance(t, pd.DataFrame)]
        return notebook_html(self.summary(), [self.coordinates, *tables])

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves out the cached arrays, and whatever else can be computed again."""
        state = {own.name: getattr(self, own.name) for own in fields(self)}
        return state | {"_data": self._data.for_pickle()}

    @property
    def inside(self) -> Inside:
        """Internal: what the rest of the package may know of this fit."""
        return Inside(self)

    # What a model may override, in the data's units. First come the parts of `inside`.

    _needs: ClassVar[tuple[str, ...]] = ()
    """The parameters, beside the points, without which a saved fit is damaged."""
    _fields: ClassVar[tuple[str, ...]] = ()
    _plots: ClassVar[tuple[str, ...]] = ()

    def _showing(self) -> Showing:
        return Showing(
            self.model,
            dimension_names(self.ndim),
            self._options.get("type", "ratio"),
            self._fields,
            self._plots + ("minima",) * ("minima" in self._parameters),
            lambda: self._spaces,
            lambda: self._disparities,
            self._distances,
            self._squared_residuals,
            self._tables,
        )

    def _loss(self) -> LossForm:
        held = self._options.get("type", "ratio") != "ratio"
        return plain_loss(self._weighted, self._points, self._disparities, held)

    def _refitting(self) -> Refitting:
        return Refitting(self)

    def _distances(self) -> Floats:
        return dense.distances(self._points[None])[0]

    @property
    def _disparities(self) -> Floats:
        return self._data.values

    @property
    def _weighted(self) -> Dissimilarities:
        """The data with the weights of the loss, which a model may derive from those given."""
        return self._data

    @property
    def _conf_scale(self) -> float:
        return 1.0

    def _outcome(self) -> str:
        return f"{'NOT ' * (not self.converged)}converged after {_count(self.niter, 'iteration')}"

    def _details(self) -> list[str]:
        return []

    def _tables(self) -> dict[str, Named]:
        return {}

    @property
    def _spaces(self) -> Floats:
        return self._points[None]

    def _refusal(self, task: str) -> str | None:
        return None

    def _turned(self, change: Floats) -> dict[str, Floats]:
        """The parameters with the points multiplied by ``change``, and the same distances."""
        return {**self._parameters, "points": self._points @ change}

    def _anchors(self) -> Anchors:
        return Anchors(self._points)

    def _transform(self, delta: Floats) -> Floats:
        """The disparities of new dissimilarities."""
        return delta

    def _arguments(self) -> dict[str, Any]:
        """The keywords that repeat the call. Pair values are labelled, so subsets match them."""
        named = self._options["init"] in NAMED_STARTS
        # Feature rows were measured already, so their metric is not applied again.
        options = {name: value for name, value in self._options.items() if name != "metric"}
        return options | {"init": self._options["init"] if named else self}

    def _squared_residuals(self, distances: Floats) -> Floats:
        return squared_residuals(self._weighted, self._disparities, distances)

    def _mean_by_object(self, values: Floats) -> Floats:
        return mean_by_object(self._data, values)

    def _place(self, rows: Labelled, weightmat: Any, anchors: Anchors) -> pd.DataFrame:
        weights = new_weights(rows, weightmat, self.ndim)
        dhat = self._transform(np.nan_to_num(rows.values))
        return point_frame(place_points(anchors, dhat, weights), rows.row_labels)

    @property
    def _points(self) -> Floats:
        return self._parameters["points"]


def require_fit(fit: Any, function: str) -> None:
    refuse_cran_result(fit, "fit", function)
    if not isinstance(fit, Fit):
        raise SmacofError(
            f"fit is a {type(fit).__name__}, and {function} needs a fitted model: "
            f"{function}(smacofpy.mds(delta))"
        )
    if reason := fit._refusal(function):
        raise SmacofError(reason)


def configuration(source: Any, name: str) -> Labelled:
    """The points of a fit, a DataFrame or an array, as a new array with their labels."""
    return finite_rows(source.coordinates if isinstance(source, Fit) else source, name)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
