"""``smacofIndDiff``, ``indscal`` and ``idioscal``."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...data.inputs.symmetric import _by_subject, _is_one_table
from ...data.labels import dimension_names
from ...data.table import Table
from ...engine.stress import dense
from ...errors import SmacofError
from ...fitting.residuals import percentages
from ...models.individual import IndividualFit, _Individual
from ..docstrings import filled
from ..inputs import lower_triangle, match_arg, pairs_like, transformation, warn_if_reordered
from ..rbase.containers import Dist, NamedList, as_matrix, numbering
from ..reporting import mended, print_iterations, warn_unless_converged
from ..results.base import Call, configuration
from ..results.fits import Smacof, residual_table, stress_per_point
from .symmetric import disparities, start_points, stopping_rule

# What R's field ``constraint`` says for each value of that argument.
_CONSTRAINTS = {"indscal": "diagonal", "idioscal": "idioscal", "identity": "identity"}
_GAPS_AS_ZEROS = "R counts missing pairs as zeros in the start, a spline's knots and the residuals"


class ThreeWay(Smacof):
    """The result of `smacofIndDiff`. Its ``confdist`` are normalised, matrix by matrix."""

    @property
    def map(self) -> pd.DataFrame:
        return self.gspace

    def residuals(self) -> NamedList:
        """Get each pair's disparity minus its distance, for each subject.

        Returns
        -------
        list of DataFrame
            An (n, n) table for each subject, which answers to positions and to names.

        See Also
        --------
        smacofpy.cran.residuals : The same as a function.

        Examples
        --------
        >>> from smacofpy import cran
        >>> fit = cran.indscal({"Ann": [3, 5, 4, 4, 5, 3], "Bob": [6, 7.2, 4, 4, 7.2, 6]})
        >>> fit.residuals()["Bob"].shape
        (4, 4)
        """
        tables = (as_matrix(dhat - d) for dhat, d in zip(self.dhat, self.confdist, strict=True))
        return NamedList(tables, self.sps.index)


@filled
def smacofIndDiff(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    constraint: str = "indscal",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    verbose: bool = False,
    modulus: int = 1,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
) -> ThreeWay:
    """Fit one map to several subjects' tables, letting each subject stretch it.

    This is R's ``smacofIndDiff``. Subject k sees the shared map X as X T_k. The fit minimises the
    sum over subjects of sum w (dhat_k - d(X T_k))^2.

    Parameters
    ----------
    $subjects_delta $ndim $type
    constraint : {"indscal", "idioscal", "identity"}
        What each T_k may be: diagonal, any matrix, or the identity.
    $subjects_weightmat $init $ties $verbose $modulus $itmax $eps $spline_degree $spline_intKnots

    Returns
    -------
    Result
        It has R's fields. ``gspace`` (n, ndim) is X. The lists ``conf`` (X T_k), ``cweights``
        (T_k), ``delta``, ``dhat``, ``confdist`` and ``weightmat`` have an entry for each subject.
        The stress is shared out by object in ``spp`` (n,), by subject in ``sps`` (m,), and by both
        in ``spps`` (m, n). As in R, ``resmat`` is the last subject's. It also has ``stress``,
        ``rss``, ``niter``, ``type``, ``constraint`` and ``call``.

    See Also
    --------
    indscal : Each subject stretches the same axes.
    idioscal : Each subject stretches axes of their own.
    smacofpy.smacofIndDiff : The same model, with tables matched by label.

    References
    ----------
    $carroll1970 $deleeuw2009

    Examples
    --------
    >>> from smacofpy import cran
    >>> fit = cran.smacofIndDiff({"ann": [3, 5, 4, 4, 5, 3], "bob": [6, 7.2, 4, 4, 7.2, 6]})
    >>> fit.gspace.shape, fit.cweights["bob"].shape
    ((4, 2), (2, 2))
    """
    call = Call.of(smacofIndDiff, locals())
    kind = transformation(type, ties, spline_degree, spline_intKnots)
    constraint = match_arg(constraint, "constraint", _CONSTRAINTS)
    stopping, data = stopping_rule(itmax, eps, modulus), _tables(delta, weightmat)
    start = start_points(init, data, ndim)
    problem = _Individual(data, start.shape[1], constraint, kind, "subject")
    run = problem.run(first := problem.start(start), stopping)
    if verbose:
        print_iterations(first.loss, run.losses)
    warn_unless_converged(run, "smacofIndDiff")
    mended("smacofIndDiff", {_GAPS_AS_ZEROS: np.isnan(data.values).any()})
    points, transforms = problem.unpack(run.parameters)
    options = {**vars(kind), "normalize": "subject"}
    dhat = disparities(IndividualFit, problem, run, options, transforms=transforms)
    return ThreeWay(
        **_fields(data, points / np.sqrt(data.mean_weight), transforms, dhat),
        stress=run.stress,
        model="Three-way SMACOF",
        niter=len(run.losses),
        type=kind.type,
        constraint=_CONSTRAINTS[constraint],
        call=call,
    )


@filled
def indscal(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    verbose: bool = False,
    modulus: int = 1,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
) -> ThreeWay:
    """Fit INDSCAL: one map for several subjects, who each stretch its axes by their own weights.

    This is R's ``indscal``, which is `smacofIndDiff` with ``constraint="indscal"``.

    Parameters
    ----------
    $subjects_delta $ndim $type $subjects_weightmat $init $ties $verbose $modulus $itmax $eps
    $spline_degree $spline_intKnots

    Returns
    -------
    Result
        ``gspace`` is the shared map, and ``cweights`` lists each subject's diagonal matrix of
        weights. `smacofIndDiff` describes the other fields.

    See Also
    --------
    smacofIndDiff : Every model for several subjects' tables.
    idioscal : Each subject stretches axes of their own.

    References
    ----------
    $carroll1970 $deleeuw2009

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.indscal([[3, 5, 4, 4, 5, 3], [6, 7.2, 4, 4, 7.2, 6]]).constraint
    'diagonal'
    """
    return smacofIndDiff(**locals(), constraint="indscal")


@filled
def idioscal(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    verbose: bool = False,
    modulus: int = 1,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
) -> ThreeWay:
    """Fit IDIOSCAL: one map for several subjects, who each stretch it in their own directions.

    This is R's ``idioscal``, which is `smacofIndDiff` with ``constraint="idioscal"``.

    Parameters
    ----------
    $subjects_delta $ndim $type $subjects_weightmat $init $ties $verbose $modulus $itmax $eps
    $spline_degree $spline_intKnots

    Returns
    -------
    Result
        ``gspace`` is the shared map, and ``cweights`` lists each subject's matrix. `smacofIndDiff`
        describes the other fields.

    See Also
    --------
    smacofIndDiff : Every model for several subjects' tables.
    indscal : Each subject stretches the same axes.

    References
    ----------
    $deleeuw2009

    Examples
    --------
    >>> from smacofpy import cran
    >>> len(cran.idioscal([[3, 5, 4, 4, 5, 3], [6, 7.2, 4, 4, 7.2, 6]]).cweights)
    2
    """
    return smacofIndDiff(**locals(), constraint="idioscal")


def _members(source: Any, name: str) -> tuple[pd.Index, list[Any]]:
    names, tables = _by_subject(dict(source) if isinstance(source, NamedList) else source, name)
    has_names = isinstance(source, NamedList | Mapping | Table)
    return names if has_names else numbering(len(names)), tables


def _tables(delta: Any, weightmat: Any) -> Dissimilarities:
    if weightmat is None and isinstance(delta, Table):
        weightmat = delta.weights
    subjects, sources = _members(delta, "delta")
    names = [f"delta[{subject}]" for subject in subjects]
    tables = list(map(lower_triangle, sources, names))
    labels = tables[0].labels
    for table, name in zip(tables, names, strict=True):
        if len(table.labels) != len(labels):
            raise SmacofError(
                f"{name} has {len(table.labels)} objects, and the first has {len(labels)}: "
                "give all the same objects, with NaN for what is missing"
            )
        warn_if_reordered(table.labels, labels, name)
    weights = None
    if weightmat is not None:
        shared = _is_one_table(weightmat)
        given = [weightmat] * len(tables) if shared else _members(weightmat, "weightmat")[1]
        if len(given) != len(tables):
            raise SmacofError(f"weightmat has {len(given)} tables for {len(tables)} subjects")
        weights = np.array([pairs_like(table, labels) for table in given])
    return Dissimilarities(labels, np.array(tables), weights, subjects)


def _fields(data: Dissimilarities, points: Floats, transforms: Floats, dhat: Floats) -> dict:
    labels, subjects, weights = data.labels, data.subjects, data.full_weights
    assert subjects is not None
    spaces, dimensions = points @ transforms, pd.Index(dimension_names(points.shape[1]))
    distances = dense.distances(spaces)
    losses = np.nansum(weights * (dhat - distances) ** 2, axis=1)
    sizes = np.sum(weights * distances**2, axis=1, keepdims=True)
    distances *= np.sqrt(distances.shape[1] / np.where(sizes > 0, sizes, 1.0))
    squares = weights * (dhat - distances) ** 2
    spps = pd.DataFrame([stress_per_point(residual_table(s, labels)) for s in squares], subjects)
    pairs = {"delta": data.values, "dhat": dhat, "confdist": distances, "weightmat": weights}
    return {
        **{k: NamedList((Dist(row, labels) for row in v), subjects) for k, v in pairs.items()},
        "conf": NamedList((configuration(space, labels) for space in spaces), subjects),
        "gspace": configuration(points, labels),
        "cweights": NamedList((configuration(t, dimensions) for t in transforms), subjects),
        "spp": spps.mean().rename("spp"),
        "resmat": residual_table(squares[-1], labels),
        "rss": float(np.nansum(squares)),
        "spps": spps,
        "sps": pd.Series(percentages(losses), subjects, name="sps"),
        "ndim": points.shape[1],
        "nobj": len(labels),
    }
