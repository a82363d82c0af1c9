"""Scaling under a constraint on the configuration: CRAN's ``smacofConstraint``."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import one_of, whole_number
from ...data.coerce import finite_rows
from ...data.inputs.symmetric import symmetric
from ...data.labels import listing, require_unique
from ...engine.disparities.transformations import TIES, Transformation
from ...engine.orientation import column_signs
from ...errors import DegenerateWarning, SmacofError, warn
from ...fitting.projected import Projected
from ...fitting.registry import Flag, model
from ...fitting.search import Search
from ...messages import Arg, Use
from .constraints import External, UserProjection
from .result import ConstrainedFit
from .unique import Unique
from .variables import TYPES, Variable


@model(
    ConstrainedFit,
    Flag("external", "FILE", "a label and its variables in each row, under a header.", "rows"),
    Flag("constraint", "NAME", "linear (default), diagonal or unique."),
    Flag(
        "constraint_type",
        "NAME",
        "the variables are interval (default), ordinal, spline, mspline or nominal.",
    ),
    Flag("constraint_ties", "NAME", "their ties: primary (default), secondary or tertiary."),
)
def constrained_mds(
    delta: Any,
    external: Any = None,
    ndim: int = 2,
    *,
    constraint: Any = "linear",
    constraint_type: Any = "interval",
    constraint_ties: str = "primary",
    constraint_spline_degree: int = 2,
    constraint_spline_intKnots: int = 2,
    type: str = "ratio",
    ties: str = "primary",
    spline_degree: int = 2,
    spline_intKnots: int = 2,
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
) -> ConstrainedFit:
    """Fit a map that known variables must explain, or that obeys another constraint.

    It minimises sum w (dhat - d)^2 over the maps X that the constraint permits. This is the model
    of CRAN's ``smacofConstraint``, but the variables' transformations are optimised too.

    Parameters
    ----------
    $delta
    external : DataFrame, Table or array of shape (n, q), optional
        The q known variables Z, with a row for each object, matched by label. A missing entry (NaN)
        is estimated.
    $ndim
    constraint : {"linear", "diagonal", "unique"} or function
        "linear" makes the map a combination X = Z C of the variables, of which there must be at
        least ``ndim``. "diagonal" makes each dimension one variable, stretched. "unique" gives each
        object a dimension of its own, so that d^2 gains u_i^2 + u_j^2. A function takes points Y in
        the data's units and the (n, n) matrix V of the weights, and returns the permitted X of
        least tr (X - Y)' V (X - Y). The last two take no ``external``.
    constraint_type : str, or a list or dict with one for each variable
        "interval" (or "ratio") keeps a variable as it is. "ordinal" and "mspline" transform it
        monotonically, "spline" smoothly, and "nominal" gives each distinct value any place.
    constraint_ties : {"primary", "secondary", "tertiary"}
        As ``ties``, but for equal values of an ordinal variable.
    constraint_spline_degree : int
        As ``spline_degree``, but for the variables.
    constraint_spline_intKnots : int
        As ``spline_intKnots``, but for the variables.
    $type $ties $spline_degree $spline_intKnots $weightmat $init $itmax $eps $accelerate $best
    $n_init $random_state $n_jobs $progress

    Returns
    -------
    ConstrainedFit
        The map, with the transformed variables as ``external`` and C as ``coefficients``.

    See Also
    --------
    covariates : Relate other variables to a finished map.
    spherical_mds : A map on a circle or a sphere.

    References
    ----------
    $deleeuw1980 $deleeuw2009

    Examples
    --------
    >>> import pandas as pd
    >>> import smacofpy
    >>> sides = pd.DataFrame({"wide": [0, 1, 1, 0], "high": [0, 0, 1, 1]})
    >>> fit = smacofpy.constrained_mds([3, 5, 4, 4, 5, 3], sides, constraint="diagonal")
    >>> fit.coefficients.abs().round(3).to_numpy().tolist()
    [[1.5, 0.0], [0.0, 2.0]]
    """
    kind = Transformation(type, ties, spline_degree, spline_intKnots)
    search = Search.of(locals())
    known = ("linear", "diagonal", "unique")
    name = "function" if callable(constraint) else one_of(constraint, "constraint", known)
    if (external is None) == (name in ("linear", "diagonal")):
        need = "needs " if external is None else "has no use for "
        raise SmacofError(f"a {name} constraint {need}", Use(external=...))
    data = symmetric(delta, weightmat)
    problem = (Unique if name == "unique" else Projected)(data, kind)
    problem.rotates = name in ("linear", "unique")
    options = {**vars(kind), "constraint": name}
    metric, unit, axes = problem.metric, problem.unit, {}
    if name == "function":
        problem.constraint = UserProjection(metric, constraint, unit)
    elif external is not None:
        given, axes["variables"] = checked_variables(external, data.labels, search.ndim, name)
        types = _types(constraint_type, axes["variables"])
        one_of(constraint_ties, "constraint_ties", TIES)
        degree = whole_number(constraint_spline_degree, "constraint_spline_degree", 1)
        knots = whole_number(constraint_spline_intKnots, "constraint_spline_intKnots", 0)
        columns = zip(given.T, types, strict=True)
        variables = [Variable(*own, constraint_ties, degree, knots) for own in columns]
        problem.constraint = External(metric, variables, name == "diagonal")
        options |= {"constraint_ties": constraint_ties, "constraint_spline_degree": degree}
        options |= {"constraint_spline_intKnots": knots, "constraint_type": types}
    solution = search.solve(problem, "constrained_mds")
    found = solution.run.parameters
    if name == "function":
        parameters = {"points": found * unit}
    elif name == "unique":
        common, own = np.hsplit(found * unit, [search.ndim])
        parameters = {"points": common * column_signs(common), "uniqueness": abs(own[:, 0])}
    else:
        z, c = problem.constraint.unpack(found)
        parameters = _standardised(z, c, given, unit)
    fit = solution.result(ConstrainedFit, parameters, options, axes)
    fit = replace(fit, _projection=constraint if name == "function" else None)
    fit._keep_disparities(problem.regressions)
    if external is not None and (rank := np.linalg.matrix_rank(fit._points, rtol=1e-6)) < fit.ndim:
        warn(
            f"the variables fill only {rank} of the map's {fit.ndim} dimensions", DegenerateWarning
        )
    return fit


def checked_variables(
    external: Any, labels: pd.Index, ndim: int, constraint: str
) -> tuple[Floats, pd.Index]:
    """Their values in the order of the labels, and their names."""
    found = finite_rows(external, "external", True)
    require_unique(names := found.column_labels, "external")
    values = found.in_order_of(labels, "external")
    if len(names) < ndim or (constraint == "diagonal" and len(names) > ndim):
        raise SmacofError(
            Arg("external"),
            f" has {len(names)} variables, and a {constraint} constraint needs "
            f"{'exactly' if constraint == 'diagonal' else 'at least'} one for each of {ndim} "
            "dimensions: pass ",
            Use(ndim=len(names)),
        )
    if (flat := ~(np.fmax.reduce(values) > np.fmin.reduce(values))).any():
        raise SmacofError(
            Arg("external"), f" does not vary in column {listing(names[flat])}: drop it"
        )
    return values, names


def _types(given: Any, names: pd.Index) -> tuple[str, ...]:
    if isinstance(given, Mapping):
        if unknown := [name for name in given if name not in names]:
            raise SmacofError(
                f"constraint_type names {listing(unknown)}, but the variables are {listing(names)}"
            )
        given = [given.get(name, "interval") for name in names]
    types = given if isinstance(given, list | tuple) else [given] * len(names)
    if len(types) != len(names):
        raise SmacofError(f"constraint_type has {len(types)} entries for {len(names)} variables")
    return tuple(one_of(own, "constraint_type", TYPES) for own in types)


def _standardised(z: Floats, c: Floats, given: Floats, unit: float) -> dict[str, Floats]:
    """Each variable gets variance 1, and rises with what was given."""
    z = z - z.mean(axis=0)
    trends = np.nansum(z * (given - np.nanmean(given, axis=0)), axis=0)
    sizes = np.where(z.any(axis=0), z.std(axis=0), 1.0) * np.where(trends < 0, -1, 1)
    z, c = z / sizes, c * sizes[:, None] * unit
    c = c * column_signs(z @ c) + 0.0
    return {"points": z @ c, "variables": z, "coefficients": c, "external": given}
