"""Piecewise MDS: each group of pairs weights the dimensions in its own way."""

from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.arguments import one_of
from ..data.coerce import labelled
from ..data.inputs.groups import pair_groups
from ..data.inputs.new_rows import like_rows
from ..data.inputs.symmetric import symmetric
from ..data.labels import listing, match
from ..data.pairs import require_memory
from ..docstrings import filled
from ..engine import starts
from ..engine.placement.anchors import Anchors
from ..engine.solver.step import Step
from ..engine.stress import dense
from ..errors import SmacofError
from ..fitting.loss import LossForm, Term
from ..fitting.placing import new_objects
from ..fitting.refitting import Refitting
from ..fitting.registry import Flag, model
from ..fitting.search import Search
from ..fitting.showing import Showing, point_frame
from ..fitting.stretching import (
    Stretch,
    StretchedFit,
    Stretching,
    dimension_weights,
    stretched_parameters,
)
from ..messages import Arg, Use


class PiecewiseFit(StretchedFit):
    """The result of `piecewise_mds`: a map, and dimension weights for each group of pairs.

    See Also
    --------
    Fit : The members that every fit has.
    piecewise_mds : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> parties = smacofpy.datasets.load("gruijter").frame
    >>> smacofpy.piecewise_mds(parties, parties > 6.35, accelerate=True).group_weights.shape
    (2, 2)
    """

    _needs = ("transforms", "groups")
    _fields = ("groups", "cweights", "group_weights")
    _plots = ("subject_weights",)

    @property
    def groups(self) -> pd.Index:
        """The groups' names, in the order of `cweights`."""
        return self._axes["groups"].copy()

    @property
    def group_weights(self) -> pd.DataFrame:
        """Each group's stretch of each dimension: the paper's lambda, where T_k is diagonal."""
        return point_frame(dimension_weights(self.cweights), self.groups)

    @filled
    def place(
        self, new_dissimilarities: Any, weightmat: Any = None, *, groups: Any = None
    ) -> pd.DataFrame:
        """Place new objects in the map, which stays as it is.

        Parameters
        ----------
        $new_dissimilarities $new_weightmat
        groups : a group's name, or like ``new_dissimilarities``
            The group of all the new pairs, or of each. It must be one of the fit's `groups`.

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
        >>> fit = smacofpy.piecewise_mds([3, 5, 4, 4, 5, 3], [1, 2, 1, 1, 2, 1])
        >>> fit.place([2.5, 2.5, 2.5, 2.5], groups=fit.groups[0]).shape
        (1, 2)
        """
        rows = new_objects(self._data, new_dissimilarities)
        numbers = {str(name): number for number, name in enumerate(self.groups)}

        def number(name: Any) -> float:
            return numbers.get(str(name), np.nan)

        if isinstance(groups, pd.DataFrame | pd.Series):
            coded = groups.astype(object).map(number)
        else:
            coded = np.vectorize(number, otypes=[float])(np.array(groups, dtype=object))[()]
        codes = like_rows(coded, rows, "groups")
        if (np.isnan(codes) & ~np.isnan(rows.values)).any():
            raise SmacofError(
                f"groups must give each new dissimilarity one of the groups {listing(self.groups)}"
            )
        transforms = self.cweights[np.nan_to_num(codes).astype(int)]
        return self._place(rows, weightmat, Anchors(self._points, transforms))

    def _distances(self) -> Floats:
        codes = self._parameters["groups"]
        distances = np.full(len(codes), np.nan)
        for number, transform in enumerate(self.cweights):
            own = dense.distances((self._points @ transform)[None])[0]
            np.copyto(distances, own, where=codes == number)
        return distances

    def _details(self) -> list[str]:
        return [f"{len(self.groups)} groups of pairs, {self._options['constraint']} weights"]

    def _showing(self) -> Showing:
        return replace(super()._showing(), weights=("group", self.group_weights))

    def _refusal(self, task: str) -> str | None:
        if task == "stress_by_dimension" and "first_transforms" in self._parameters:
            return "this fit's cweights fix its number of dimensions: fit without them"
        return None

    def _refitting(self) -> Refitting:
        return replace(super()._refitting(), pair_groups=self._parameters["groups"])

    def _loss(self) -> LossForm:
        form, codes = super()._loss(), self._parameters["groups"]
        dhat, first = form.terms[0].dhat, self._parameters.get("first_transforms")
        terms = [Term(dhat, self.weightmat * (codes == k), t) for k, t in enumerate(self.cweights)]
        if first is not None and self._stretch == "diagonal":
            form = replace(form, zero_cells=np.diagonal(first, axis1=1, axis2=2) == 0)
        return self._stretched(form, terms, self.groups)

    def _arguments(self) -> dict[str, Any]:
        codes = self._parameters["groups"]
        masks = {name: self._data.frame(1.0 * (codes == k)) for k, name in enumerate(self.groups)}
        arguments = super()._arguments() | {"groups": masks}
        if "first_transforms" in self._parameters:
            arguments["cweights"] = self._parameters["first_transforms"]
        return arguments


class _Piecewise(Stretching):
    def start(self, points: Floats) -> Step:
        return self.evaluate(self.pack(starts.standardised(points), self.first_transforms))

    def evaluate(self, parameters: Floats) -> Step:
        return self.step(parameters, self.delta, self.scales, points_first=True)


@model(
    PiecewiseFit,
    Flag("groups", "FILE", "a table of each pair's group number.", "groups"),
    Flag("constraint", "NAME", "diagonal (default), full or fixed."),
    Flag("cweights", "FILE", "first or fixed weights, as in group_weights.csv.", "rows"),
)
def piecewise_mds(
    delta: Any,
    groups: Any,
    ndim: int = 2,
    *,
    constraint: str = "diagonal",
    cweights: Any = None,
    weightmat: Any = None,
    init: Any = "torgerson",
    itmax: int = 10_000,
    eps: float = 1e-10,
    accelerate: bool = False,
    best: bool = False,
    n_init: int = 0,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> PiecewiseFit:
    """Fit one map in which each group of pairs weights the dimensions in its own way.

    It minimises sum w (delta_ij - |(x_i - x_j) T_k|)^2, where k is the group of the pair (i, j) and
    the small matrix T_k holds that group's weights. It is the model of the listing ``psmacof``,
    with full matrices added.

    Parameters
    ----------
    $delta
    groups : like ``delta``; or a list or dict of masks
        Either a table that gives each pair's group, by any name or number, or one true-or-false
        table for each group. Groups that come from one table are put in sorted order.
    $ndim
    constraint : {"diagonal", "full", "fixed"}
        Estimate diagonal or full T_k, or keep them at ``cweights``.
    cweights : array of shape (groups, ndim) or (groups, ndim, ndim), optional
        The T_k to start from, or to keep; by default the identity. A zero on the diagonal of a
        diagonal T_k stays zero, which hides that dimension from that group. Fixed T_k that are not
        diagonal tie the columns' signs together, so the sign rule then holds for the first.
    $weightmat $init $itmax $eps $accelerate $best $n_init $random_state $n_jobs $progress

    Returns
    -------
    PiecewiseFit
        The map, with the weights as its ``group_weights``.

    See Also
    --------
    indscal : Each subject stretches the same axes.
    mds : Metric and non-metric MDS of one table.

    References
    ----------
    $anarchic_paper

    Examples
    --------
    >>> import smacofpy
    >>> parties = smacofpy.datasets.load("gruijter").frame
    >>> weights = [[1, 0], [1, 1]]  # Near pairs see only the first dimension.
    >>> fit = smacofpy.piecewise_mds(parties, parties >= 6.35, constraint="fixed", cweights=weights)
    >>> round(fit.raw_stress, 2)
    127.58
    """
    search = Search.of(locals())
    freedom = cast(Stretch, one_of(constraint, "constraint", ("diagonal", "full", "fixed")))
    data = symmetric(delta, weightmat)
    codes, names = pair_groups(groups, data)
    require_memory(data.n, 2 * len(names))
    first = _first_transforms(cweights, names, search.ndim, freedom)
    problem = _Piecewise(data, freedom, first, 1.0 * (codes == np.arange(len(names))[:, None]))
    solution = search.solve(problem, "piecewise_mds")
    parameters = stretched_parameters(solution, freedom) | {"groups": codes}
    if cweights is not None:
        parameters["first_transforms"] = first
    return solution.result(PiecewiseFit, parameters, {"constraint": constraint}, {"groups": names})


def _first_transforms(cweights: Any, names: pd.Index, ndim: int, freedom: Stretch) -> Floats:
    count = len(names)
    if cweights is None:
        if freedom == "fixed":
            raise SmacofError(
                Use(constraint="fixed"), " needs the weights to keep: pass ", Use(cweights=...)
            )
        return np.tile(np.eye(ndim), (count, 1, 1))
    found = labelled(cweights, "cweights")
    if found.values.shape not in ((count, ndim), (count, ndim, ndim)):
        raise SmacofError(
            Arg("cweights"),
            f" has shape {found.values.shape}, but {count} groups in {ndim} dimensions "
            f"need ({count}, {ndim}) or ({count}, {ndim}, {ndim})",
        )
    values = np.array(found.values[match(found.rows, count, names, "cweights")], dtype=float)
    if not np.isfinite(values).all():
        raise SmacofError(Arg("cweights"), " holds a value that is not finite")
    transforms = values if values.ndim == 3 else values[:, :, None] * np.eye(ndim)
    if freedom == "diagonal" and (transforms * (1 - np.eye(ndim))).any():
        raise SmacofError(
            Arg("cweights"),
            " is not diagonal: pass ",
            Use(constraint="full"),
            " or ",
            Use(constraint="fixed"),
        )
    if not transforms.any(axis=(1, 2)).all():
        name = names[transforms.any(axis=(1, 2)).argmin()]
        raise SmacofError(
            Arg("cweights"), f" is all zero for group {name}: give it at least one dimension"
        )
    if not transforms.any(axis=(0, 2)).all():
        unused = transforms.any(axis=(0, 2)).argmin() + 1
        raise SmacofError(
            Arg("cweights"), f" hides dimension {unused} from every group: lower ", Use(ndim=...)
        )
    return transforms
