"""``smacofConstraint``, and the run that it shares with the primal ``smacofSphere``."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import whole_number
from ...data.coerce import finite_rows
from ...data.dissimilarities import Dissimilarities
from ...engine.disparities.transformations import TIES, Transformation
from ...engine.solver.driver import Run, Stopping, iterate
from ...engine.solver.step import Step
from ...engine.stress import dense
from ...errors import SmacofError
from ...fitting.projected import MetricV, Projected
from ...fitting.search import check_ndim
from ...models.constrained import checked_variables
from ...models.constrained.constraints import UserProjection, coefficients
from ...models.constrained.variables import Variable
from ...models.mds.table import MDSFit
from ..docstrings import filled
from ..inputs import (
    checked_table,
    given_start,
    match_arg,
    transformation,
    warn_if_reordered,
    weighted_gaps,
)
from ..rbase.containers import NamedList, numbering
from ..rbase.random_numbers import rnorm
from ..reporting import mended, oddity, print_iterations, warn_unless_converged
from ..results.base import Call, Result, configuration
from ..results.fits import Smacof, pair_fields, run_fields
from .external import fitted_to_start, is_pattern, pattern
from .symmetric import disparities, rescaled_stress, start_points, stopping_rule, stops_at_once

_CONSTRAINTS = ("unrestricted", "linear", "diagonal", "unique")
_TYPES = ("ratio", "interval", "ordinal", "spline", "mspline")


class Constrained(Smacof):
    """The result of `smacofConstraint`."""


@filled
def smacofConstraint(
    delta: Any,
    constraint: Any = "unrestricted",
    external: Any = None,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = None,
    ties: str = "primary",
    verbose: bool = False,
    modulus: int = 1,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_intKnots: int = 4,
    spline_degree: int = 2,
    constraint_type: str = "ratio",
    constraint_ties: str = "primary",
    constraint_spline_intKnots: int = 2,
    constraint_spline_degree: int = 2,
) -> Constrained:
    """Fit a map that known variables must explain, or that obeys another constraint.

    This is R's ``smacofConstraint``: `mds` over the maps X that the constraint permits.

    Parameters
    ----------
    $delta
    constraint : {"unrestricted", "linear", "diagonal", "unique"} or function
        The first two both mean X = Z C, for the variables Z and any matrix C. "diagonal" needs C to
        be diagonal. "unique" adds a dimension of its own for each object, so that X = [X1, D] with
        a diagonal (n, n) matrix D. A function f(Y, V, Z) returns the permitted X nearest to Y, and
        needs ``init``.
    external : (n, q) table, ["circumplex", k, k1, k2] or ["simplex", k], optional
        The variables Z, with a row for each object, matched by position. A list names a pattern
        instead.
    $ndim $type $weightmat
    init : "torgerson", "random" or table, optional
        The map to start from. As in R, the default draws normal values, which `set_seed` repeats.
    $ties $verbose $modulus $itmax $eps $spline_intKnots $spline_degree
    constraint_type : {"ratio", "interval", "ordinal", "spline", "mspline"}
        How the variables may be transformed. As in R, that is fitted once, to the start.
        `smacofpy.constrained_mds` optimises it.
    constraint_ties : {"primary", "secondary", "tertiary"}
        As ``ties``, but for the variables.
    constraint_spline_intKnots : int
        As ``spline_intKnots``, but for the variables.
    constraint_spline_degree : int
        As ``spline_degree``, but for the variables.

    Returns
    -------
    Result
        It has the fields of `mds`, computed from normalised distances. ``external`` is the prepared
        Z, and ``C`` (q, ndim) is the matrix for which ``conf`` is Z C. ``extvars`` has each
        variable's ``x``, ``final`` and ``c``.

    See Also
    --------
    biplotmds : Regress other variables on a map.
    smacofpy.constrained_mds : A map that known variables must explain.

    References
    ----------
    $deleeuw1980 $deleeuw2009

    Examples
    --------
    >>> from smacofpy import cran
    >>> sides = [[0, 0], [1, 0], [1, 1], [0, 1]]
    >>> fit = cran.smacofConstraint([3, 5, 4, 4, 5, 3], "diagonal", sides, init=sides)
    >>> round(float(fit.C.iloc[0, 0] / fit.C.iloc[1, 1]), 2)
    0.75
    """
    call = Call.of(smacofConstraint, locals())
    kind = transformation(type, ties, spline_degree, spline_intKnots)
    stopping, data = stopping_rule(itmax, eps, modulus), checked_table(delta, weightmat)
    name = "function" if callable(constraint) else match_arg(constraint, "constraint", _CONSTRAINTS)
    diagonal, linear = name == "diagonal", name not in ("unique", "function")
    if (linear and external is None) or (name == "function" and init is None):
        raise SmacofError(f"a {name} constraint needs {'external' if linear else 'init'}")
    problem, ndim = Projected(data, kind, intercept=False), whole_number(ndim, "ndim", 1)
    z: Any = None
    scale = None
    if linear and is_pattern(external):
        z = pattern(external, data.n)
        ndim = z.shape[1] if diagonal else ndim
    start = _start(init, data, ndim, name == "unique")
    fields: dict[str, Any] = {"C": None, "external": external, "extvars": None}
    if name == "function":
        size = 1 / np.sqrt(data.mean_weight)
        if isinstance(external, list | tuple):
            external = pattern(external, data.n) if is_pattern(external) else np.array(external)
        project = UserProjection(
            problem.metric, lambda y, v: constraint(y, v * data.mean_weight, external), size
        ).project
        first = project(start / size)
    elif name == "unique":
        project = partial(_unique, problem.metric)
        first = project(start)
    else:
        found = finite_rows(external if z is None else z, "external", True)
        warn_if_reordered(found.rows, data.labels, "external")
        given = checked_variables(found.values, data.labels, ndim, name)[0]
        names = numbering(given.shape[1]) if found.columns is None else found.columns
        variables = []
        if z is None:
            scale = match_arg(constraint_type, "constraint_type", _TYPES)
            settings = (
                match_arg(constraint_ties, "constraint_ties", TIES),
                whole_number(constraint_spline_degree, "constraint_spline_degree", 1),
                whole_number(constraint_spline_intKnots, "constraint_spline_intKnots", 0),
            )
            variables = [Variable(own, scale, *settings, constant=False) for own in given.T]
            z = fitted_to_start(variables, scale, start, diagonal, stopping.eps)
            if scale not in ("ratio", "interval") or np.isnan(given).any():
                oddity(
                    "R fits the external variables' transformations and missing entries to the "
                    "start, and never again, so the stress is higher than it need be",
                    "smacofpy.constrained_mds optimises them",
                )

        def project(parameters: Floats) -> Floats:
            return z @ coefficients(problem.metric, z, parameters, diagonal)

        first = project(start)
    run, defects = projected_run(problem, kind, first, project, stopping, verbose)
    warn_unless_converged(run, "constrained_mds")
    defects |= {
        "R's C belongs to the last iterate but one, while its conf and stress are as here": scale
        and not diagonal,
        "R flips the signs of external and C in each pass": scale in ("interval", "spline"),
        "R starts a spline variable in sorted order": scale in ("spline", "mspline"),
        "R leaves the variables unfitted at eps=0": scale not in (None, "ratio") and eps == 0,
    }
    mended("smacofConstraint", defects | weighted_gaps(data, weightmat))
    points = run.parameters / np.sqrt(data.mean_weight)
    dhat = disparities(MDSFit, problem, run, vars(kind))
    warn_of_spline(data, kind, points, run.stress, "constrained_mds")
    if linear:
        c = configuration(coefficients(problem.metric, z, points, diagonal), names)
        records = [
            Result(x=own.centred, final=z[:, s], c=c.iloc[s]) for s, own in enumerate(variables)
        ]
        fields = {
            "C": c,
            "external": pd.DataFrame(z, data.labels, names),
            "extvars": NamedList(records, names) if records else None,
        }
    squares = data.full_weights @ dense.distances(points[None])[0] ** 2
    normalised = pair_fields(data, points * np.sqrt(len(dhat) / squares), dhat, kind)
    return Constrained(
        **normalised | fields | {"conf": configuration(points, data.labels), "ndim": ndim},
        **run_fields(run, start, data.labels, "SMACOF constraint", call),
    )


def _start(init: Any, data: Dissimilarities, ndim: int, unique: bool) -> Floats:
    check_ndim(ndim, data.n)
    if init is None:
        start = np.reshape(rnorm(data.n * ndim), (data.n, ndim), order="F")
    elif unique and np.shape(init)[1:] == (ndim + data.n,):
        return given_start(init, data.labels, ndim + data.n)
    else:
        start = start_points(init, data, ndim)
    return np.c_[start, np.eye(data.n)] if unique else start


def _unique(metric: MetricV, target: Floats) -> Floats:
    """Project onto [common, diagonal]. The last n columns are whole, as R's start may fill them."""
    common, own = np.hsplit(target, [-metric.n])
    lengths = np.einsum("ij,ji->i", metric.square, own) / metric.diagonal
    return np.c_[common - common.mean(axis=0), np.diag(lengths)]


def projected_run(
    problem: Projected,
    kind: Transformation,
    points: Floats,
    project: Callable[[Floats], Floats],
    stopping: Stopping,
    verbose: bool,
) -> tuple[Run, dict[str, Any]]:
    """From permitted points, with R's steps: each projects the centred Guttman transform.

    Returns the run, and for `mended` the defects of R's that it met.
    """

    def projected(step: Step) -> Step:
        return step._replace(update=project(step.update - step.update.mean(axis=0)))

    if not np.ptp(points, axis=0).any():
        raise SmacofError("the constraint takes init to a single point: pass another start")
    size = np.sqrt(np.mean(dense.distances(points[None]) ** 2))
    first = projected(problem.guttman(problem.sized(points / size), problem.delta, problem.scales))
    # A spline without a constant cannot be delta itself, so the first step may raise the loss.
    unjudged = first._replace(loss=np.inf) if kind.type == "mspline" else first
    run = iterate(lambda own: projected(problem.free_step(own)), unjudged, stopping)
    if verbose:
        print_iterations(first.loss / first.total, run.losses / run.total)
    return run, stops_at_once(first, run, stopping.eps)


def warn_of_spline(
    data: Dissimilarities, kind: Transformation, points: Floats, stress: float, better: str
) -> None:
    ratio = rescaled_stress(data, points, data.values / (data.unit * np.sqrt(data.mean_weight)))
    if kind.type == "mspline" and stress > 1.01 * ratio:
        oddity(
            f"R's spline has no constant, and fits worse ({stress:.4f}) than none ({ratio:.4f})",
            f"That of smacofpy.{better} has one",
        )
