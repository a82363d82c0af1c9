"""Individual differences: CRAN's ``smacofIndDiff``, ``indscal`` and ``idioscal``."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.arguments import one_of
from ..data.coerce import Labelled
from ..data.dissimilarities import Dissimilarities
from ..data.inputs.new_rows import like_rows, new_rows
from ..data.inputs.symmetric import three_way
from ..data.labels import match
from ..data.table import Table
from ..docstrings import filled
from ..engine import starts
from ..engine.disparities.transformations import Transformation
from ..engine.placement.anchors import Anchors
from ..engine.procrustes import Freedom
from ..engine.solver.driver import Run, Stopping
from ..engine.solver.step import Step
from ..engine.stress import dense
from ..errors import SmacofError
from ..fitting.loss import LossForm, Term
from ..fitting.problem import least_squares_scale
from ..fitting.refitting import Refitting
from ..fitting.registry import Flag, model
from ..fitting.residuals import percentages
from ..fitting.search import Search
from ..fitting.showing import Named, Showing, point_frame
from ..fitting.stretching import (
    Stretch,
    StretchedFit,
    Stretching,
    dimension_weights,
    stretched_parameters,
)
from ..fitting.transformed import TransformedFit, regressions
from ..messages import Use

_STRETCH: dict[str, Stretch] = {"indscal": "diagonal", "idioscal": "full", "identity": "fixed"}


class IndividualFit(StretchedFit, TransformedFit):
    """The result of `indscal`, `idioscal` and `smacofIndDiff`: a shared map, and weights.

    `coordinates` is the shared map, or group space. Its unit is the root mean square of all the
    subjects' data.

    See Also
    --------
    Fit : The members that every fit has.
    smacofIndDiff : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> judges = {"Ann": [3, 5, 4, 4, 5, 3], "Bob": [8, 10, 6, 6, 10, 8]}  # two rectangles
    >>> fit = smacofpy.indscal(judges)
    >>> fit.coordinates.shape, fit.subject_weights.shape
    ((4, 2), (2, 2))
    """

    _needs = ("transforms",)
    _fields = ("gspace", "subjects", "sps", "cweights", "subject_weights")
    _plots = ("subject_weights", "stress_per_subject")

    @property
    def subjects(self) -> pd.Index:
        """The subjects' names, in the order of their tables."""
        assert self._data.subjects is not None
        return self._data.subjects.copy()

    @property
    def gspace(self) -> pd.DataFrame:
        """The group space X on CRAN's scale."""
        return self.coordinates * self._conf_scale

    @property
    def subject_weights(self) -> pd.DataFrame:
        """Each subject's stretch of each dimension: in INDSCAL, the diagonal of T_k."""
        return point_frame(dimension_weights(self.cweights), self.subjects)

    @property
    def conf(self) -> list[pd.DataFrame]:
        """Each subject's space X T_k on CRAN's scale, in the order of `subjects`."""
        spaces = self._spaces * self._conf_scale
        return [point_frame(space, self.labels) for space in spaces]

    @property
    def sps(self) -> pd.Series:
        """Stress per subject, as a percentage."""
        losses = self._squared_residuals(self._distances()).sum(axis=1)
        return pd.Series(percentages(losses), self.subjects, name="sps")

    @property
    def spp(self) -> pd.Series:
        """The mean over subjects of the stress per point, from normalised distances as on CRAN."""
        shares = percentages(self._mean_by_object(self._normalised_residuals()))
        return pd.Series(shares.mean(axis=0), self.labels, name="spp")

    @property
    def rss(self) -> float:
        """The residual sum of squares, sum w (dhat - d)^2, with d normalised as on CRAN."""
        return float(self._normalised_residuals().sum()) * self._conf_scale**2

    @filled
    def place(self, new_dissimilarities: Any, weightmat: Any = None) -> pd.DataFrame:
        """Place new objects in the group space, which stays as it is.

        Parameters
        ----------
        new_dissimilarities : list or dict of tables of shape (new, n)
            For each subject, the dissimilarities from the new objects to the n fitted ones. NaN is
            missing.
        $new_weightmat

        Returns
        -------
        DataFrame of shape (new, ndim)
            The new objects' positions, in the units of `coordinates`.

        See Also
        --------
        Fit.place : How other models place new objects.

        Examples
        --------
        >>> import smacofpy
        >>> judges = {"Ann": [3, 5, 4, 4, 5, 3], "Bob": [8, 10, 6, 6, 10, 8]}  # two rectangles
        >>> smacofpy.indscal(judges).place({"Ann": [2.5] * 4, "Bob": [5] * 4}).shape
        (1, 2)
        """
        name = "new_dissimilarities"
        tables = self._in_order(new_dissimilarities, name)
        first = new_rows(tables[0], self.labels, name)

        def side_by_side(sources: list[Any], name: str) -> Floats:
            return np.hstack([like_rows(source, first, name) for source in sources])

        rows = Labelled(side_by_side(tables, name), first.rows)
        if weightmat is not None:
            weightmat = side_by_side(self._in_order(weightmat, "weightmat"), "weightmat")
        points = np.tile(self._points, (len(tables), 1))
        return self._place(
            rows, weightmat, Anchors(points, self.cweights.repeat(self.nobj, axis=0))
        )

    def _in_order(self, source: Any, name: str) -> list[Any]:
        source = source.frames if isinstance(source, Table) else source
        count = len(self.subjects)
        if not isinstance(source, dict | list | tuple | np.ndarray) or len(source) != count:
            raise SmacofError(f"{name} must be a list or dict with rows for all {count} subjects")
        if not isinstance(source, dict):
            return list(source)
        order = np.arange(count)[match(pd.Index(list(source)), count, self.subjects, name)]
        return [list(source.values())[k] for k in order]

    @property
    def _spaces(self) -> Floats:
        return self._points @ self.cweights

    def _distances(self) -> Floats:
        return dense.distances(self._spaces)

    def _ratio_disparities(self) -> Floats:
        scales = _subject_scales(self._data, self._options["normalize"]) * self._data.unit
        return read_only(self._data.values * scales[:, None])

    def _transform(self, delta: Floats) -> Floats:
        by_subject = zip(self._curves, np.hsplit(delta, len(self._curves)), strict=True)
        return np.hstack([curve(rows) for curve, rows in by_subject])

    def _normalised_residuals(self) -> Floats:
        distances = self._distances()
        if self._options["normalize"] == "subject":
            sizes = np.sum(self.weightmat * distances**2, axis=1, keepdims=True)
            distances *= np.sqrt(distances.shape[1] / np.where(sizes > 0, sizes, 1.0))
            distances /= self._conf_scale
        return self._squared_residuals(distances)

    def _details(self) -> list[str]:
        return [
            f"{len(self.subjects)} subjects" + ", all in one space" * (self._stretch == "fixed")
        ]

    def _showing(self) -> Showing:
        name = self.model if self._stretch == "fixed" else self._options["constraint"]
        return replace(super()._showing(), name=name, weights=("subject", self.subject_weights))

    def _tables(self) -> dict[str, Named]:
        return {"stress_per_subject": ("subject", self.sps)}

    def _refusal(self, task: str) -> str | None:
        if task == "subject_weights" and self._stretch == "fixed":
            return (
                "under the identity constraint every subject's weights are 1: "
                "fit indscal or idioscal"
            )
        return None

    @property
    def _stretch(self) -> Stretch:
        return _STRETCH[self._options["constraint"]]

    def _refitting(self) -> Refitting:
        freedom: Freedom = "rotation" if self._stretch == "fixed" else self._stretch
        return Refitting(
            self, freedom, eps_unit=self.delta.size, rows_of={"transforms": "subjects"}
        )

    def _loss(self) -> LossForm:
        form = super()._loss()
        dhat, weights = form.terms[0][:2]
        own = [None] * len(dhat) if weights is None else weights
        terms = [Term(*parts) for parts in zip(dhat, own, self.cweights, strict=True)]
        return self._stretched(form, terms, self.subjects)


def _subject_scales(data: Dissimilarities, normalize: str) -> Floats:
    """What takes each subject's dissimilarities to working units."""
    if normalize == "joint":
        return np.full(len(data.values), 1 / data.unit)
    return np.sqrt(data.values.shape[1] * data.mean_weight / data.row_squares)


class _Individual(Stretching):
    def __init__(
        self,
        data: Dissimilarities,
        ndim: int,
        constraint: str,
        kind: Transformation,
        normalize: str,
    ) -> None:
        super().__init__(
            data, _STRETCH[constraint], np.tile(np.eye(ndim), (len(data.values), 1, 1))
        )
        self.scales = _subject_scales(data, normalize)
        self.regressions, self.rotates = regressions(data, kind), constraint == "identity"
        # CRAN compares eps with the plain sum here, not with the normalised loss.
        self.eps_unit = self.total

    @property
    def step_cost(self) -> float:
        return super().step_cost + 1500 * len(self.regressions)

    @property
    def relaxes(self) -> bool:
        return False

    def classical(self, ndim: int) -> Floats:
        return starts.classical(starts.fill_missing(self.data.values).sum(axis=0), ndim)

    def start(self, points: Floats) -> Step:
        def untransformed(points: Floats) -> Step:
            parameters = self.pack(points, self.first_transforms)
            return self.step(parameters, self.delta, self.scales, points_first=False)

        points = starts.standardised(points)
        return untransformed(points * least_squares_scale(untransformed(points), points))

    def evaluate(self, parameters: Floats) -> Step:
        if not self.regressions:
            return self.step(parameters, self.delta, self.scales, points_first=False)
        points, transforms = self.unpack(parameters)
        spaces = zip(self.regressions, points @ transforms, strict=True)
        dhat = np.stack([regression(space) for regression, space in spaces])
        return self.step(parameters, dhat, np.ones(len(dhat)), points_first=False)

    def run(self, first: Step, stopping: Stopping) -> Run:
        return super().run(first, replace(stopping, eps=stopping.eps / self.eps_unit))


@model(
    IndividualFit,
    Flag("normalize", "HOW", "subject (default) or joint."),
    takes="subjects",
    names={name: {"constraint": name} for name in _STRETCH},
)
def smacofIndDiff(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    constraint: str = "indscal",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    *,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    normalize: str = "subject",
    accelerate: bool = False,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> IndividualFit:
    """Fit one map to several subjects' tables, letting each subject stretch it.

    The shared map X is called the group space. Subject k sees it as X T_k, where the small matrix
    T_k holds that subject's weights. The fit minimises the sum over subjects of sum w (dhat_k - d(X
    T_k))^2.

    With its defaults it takes the same steps as CRAN's ``smacofIndDiff``. It is also the model
    of the listings ``smacofINDSCAL``, ``smacofIDIOSCAL``, ``smacofNODIFF`` and ``ismacof``.

    Parameters
    ----------
    delta : list, dict or Table of m tables or condensed vectors, or array of shape (m, n, n)
        One table of dissimilarities for each of m subjects, all about the same n objects. Tables
        with labels are matched by label, and NaN is missing. A dict's keys name the subjects.
    $ndim $type
        Each subject has a transformation of their own.
    constraint : {"indscal", "idioscal", "identity"}
        What each T_k may be: diagonal ("indscal"), any matrix ("idioscal"), or the identity, so
        that all subjects see the same map.
    weightmat : one table for all subjects, or one for each, optional
        The weight w of each pair, which is 1 by default. A weight of 0 leaves the pair out.
    $init $ties $itmax
    eps : float
        Stop when an iteration lowers m N stress^2 by less than this, for m subjects and N pairs.
        That is CRAN's rule.
    $spline_degree $spline_intKnots
    normalize : {"subject", "joint"}
        "subject" scales each subject's disparities to the same sum of squares, as CRAN does.
        "joint" keeps the subjects' differences in size, as the papers do, and needs
        ``type="ratio"``.
    $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    IndividualFit
        The group space is its ``coordinates``, and ``subject_weights`` says how much each subject
        stretches each dimension.

    See Also
    --------
    indscal : Each subject stretches the same axes.
    idioscal : Each subject stretches axes of their own.
    bootstrap : Confidence regions, from resampled data.

    References
    ----------
    $carroll1970 $deleeuw2009 $individual_paper

    Examples
    --------
    >>> import smacofpy
    >>> import numpy as np
    >>> from scipy.spatial.distance import pdist
    >>> x = np.array([[0, 0], [3, 0], [3, 4], [0, 4], [6, 1]])
    >>> fit = smacofpy.smacofIndDiff([pdist(x * t) for t in ([1, 1], [2, 1], [1, 2])])
    >>> fit.stress < 0.01, fit.cweights.shape
    (True, (3, 2, 2))
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search.of(locals())
    one_of(constraint, "constraint", _STRETCH)
    if one_of(normalize, "normalize", ("subject", "joint")) == "joint" and type != "ratio":
        raise SmacofError(Use(normalize="joint"), " needs ", Use(type="ratio"), f", not {type!r}")
    problem = _Individual(three_way(delta, weightmat), search.ndim, constraint, kind, normalize)
    solution = search.solve(problem, "smacofIndDiff")
    options = {**asdict(kind), "constraint": constraint, "normalize": normalize}
    fit = solution.result(IndividualFit, stretched_parameters(solution, problem.freedom), options)
    fit._keep_disparities(problem.regressions)
    return fit


@filled
def indscal(delta: Any, ndim: int = 2, type: str = "ratio", **options: Any) -> IndividualFit:
    """Fit INDSCAL: one map for several subjects, who each stretch its axes by their own weights.

    Unlike those of `mds`, the axes cannot be turned without a loss of fit, so they can often be
    interpreted as they stand.

    Parameters
    ----------
    delta : list, dict or Table of m tables or condensed vectors, or array of shape (m, n, n)
        One table of dissimilarities for each of m subjects, all about the same n objects.
    $ndim $type
    **options : dict
        Any other argument of `smacofIndDiff` but ``constraint``, such as ``best=True``.

    Returns
    -------
    IndividualFit
        The shared map is its ``coordinates``, and the weights are its ``subject_weights``.

    See Also
    --------
    smacofIndDiff : Every model for several subjects' tables, with all the options.
    idioscal : Each subject stretches axes of their own.

    References
    ----------
    $carroll1970 $individual_paper

    Examples
    --------
    >>> import smacofpy
    >>> judges = {"Ann": [3, 5, 4, 4, 5, 3], "Bob": [8, 10, 6, 6, 10, 8]}  # two rectangles
    >>> fit = smacofpy.indscal(judges)
    >>> fit.stress < 0.01, fit.subject_weights.index.tolist()
    (True, ['Ann', 'Bob'])
    """
    return _constrained("indscal", delta, ndim, type, options)


@filled
def idioscal(delta: Any, ndim: int = 2, type: str = "ratio", **options: Any) -> IndividualFit:
    """Fit IDIOSCAL: one map for several subjects, who each stretch it in their own directions.

    Parameters
    ----------
    delta : list, dict or Table of m tables or condensed vectors, or array of shape (m, n, n)
        One table of dissimilarities for each of m subjects, all about the same n objects.
    $ndim $type
    **options : dict
        Any other argument of `smacofIndDiff` but ``constraint``, such as ``best=True``.

    Returns
    -------
    IndividualFit
        The shared map is its ``coordinates``, and ``cweights`` holds each subject's matrix.

    See Also
    --------
    smacofIndDiff : Every model for several subjects' tables, with all the options.
    indscal : Each subject stretches the same axes.

    References
    ----------
    $deleeuw2009 $individual_paper

    Examples
    --------
    >>> import smacofpy
    >>> judges = {"Ann": [3, 5, 4, 4, 5, 3], "Bob": [8, 10, 6, 6, 10, 8]}  # two rectangles
    >>> smacofpy.idioscal(judges).cweights.shape
    (2, 2, 2)
    """
    return _constrained("idioscal", delta, ndim, type, options)


def _constrained(
    name: str, delta: Any, ndim: int, type: str, options: dict[str, Any]
) -> IndividualFit:
    if options.pop("constraint", name) != name:
        raise SmacofError(f"{name} has its own constraint: for another, call smacofIndDiff")
    return smacofIndDiff(delta, ndim, type, name, **options)
