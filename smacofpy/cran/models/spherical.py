"""``smacofSphere``."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.arguments import non_negative, whole_number
from ...data.dissimilarities import Dissimilarities
from ...engine.disparities.transformations import Disparities, Transformation
from ...engine.guttman.laplacian import InverseLaplacian
from ...engine.orientation import unit_rows
from ...engine.solver.driver import Run, Stopping, iterate
from ...engine.solver.step import Step
from ...engine.stress import dense
from ...errors import SmacofError
from ...fitting.projected import Projected
from ...models.mds.table import MDSFit
from ...models.spherical import check_sphere
from ..docstrings import filled
from ..inputs import checked_table, match_arg, transformation, weighted_gaps
from ..reporting import mended, oddity, print_iterations, warn_unless_converged
from ..results.base import Call
from ..results.fits import Smacof, pair_fields, run_fields
from .constrained import projected_run, warn_of_spline
from .symmetric import (
    disparities,
    fill_unweighted,
    rescaled_stress,
    start_points,
    stopping_rule,
    stops_at_once,
)

_SWEEPS = 10
_WARN_ABOVE = 0.05


class Spherical(Smacof):
    """The result of `smacofSphere`."""


@filled
def smacofSphere(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    algorithm: str = "dual",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    verbose: bool = False,
    penalty: float = 100,
    relax: bool = False,
    modulus: int = 1,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
) -> Spherical:
    """Fit a map whose points lie on or near a circle or sphere about the origin.

    This is R's ``smacofSphere``.

    Parameters
    ----------
    $delta $ndim $type
    algorithm : {"dual", "primal"}
        "dual" pulls the points towards the sphere, by adding ``penalty`` times sum (r - e_i)^2 to
        the loss, where r is the radius and e_i a point's distance from the centre. "primal" puts
        them on the sphere at every step.
    $weightmat $init $ties $verbose
    penalty : float
        How hard the dual algorithm pulls.
    $relax
        Only the dual algorithm uses it.
    $modulus $itmax $eps $spline_degree $spline_intKnots

    Returns
    -------
    Result
        It has the fields of `mds`, and ``algorithm``. ``dummyvec`` (n,) holds the e_i, or NaN for
        the primal algorithm.

    See Also
    --------
    fitCircle : Fit a circle to a finished map.
    smacofpy.spherical_mds : A map on a circle or a sphere.

    References
    ----------
    $deleeuw2009

    Examples
    --------
    >>> from smacofpy import cran
    >>> fit = cran.smacofSphere([3, 5, 4, 4, 5, 3], algorithm="primal")
    >>> round(fit.stress, 6)
    0.0
    """
    call = Call.of(smacofSphere, locals())
    kind = transformation(type, ties, spline_degree, spline_intKnots)
    stopping, data = stopping_rule(itmax, eps, modulus), checked_table(delta, weightmat)
    algorithm = match_arg(algorithm, "algorithm", ("dual", "primal"))
    check_sphere(whole_number(ndim, "ndim", 1))
    start = start_points(init, data, ndim)
    if algorithm == "primal":
        problem = Projected(data, kind, intercept=False)
        undivided = replace(stopping, eps=stopping.eps / problem.total)
        project = partial(_onto_sphere, problem.metric.square)
        run, defects = projected_run(problem, kind, unit_rows(start), project, undivided, verbose)
        points, radii = run.parameters / np.sqrt(data.mean_weight), np.full(data.n, np.nan)
        dhat = disparities(MDSFit, problem, run, vars(kind))
    else:
        run, dhat, defects = _dual(data, kind, start, penalty, bool(relax), stopping, verbose)
        points = run.parameters[1:] - run.parameters[0]
        radii = np.linalg.norm(points, axis=1)
        _warn_of_dual(data, points, dhat, run.stress, radii)
        defects["R counts missing pairs in spp"] = np.isnan(data.values).any()
    mended("smacofSphere", defects | weighted_gaps(data, weightmat))
    warn_unless_converged(run, "spherical_mds")
    warn_of_spline(data, kind, points, run.stress, "spherical_mds")
    return Spherical(
        **pair_fields(data, points, dhat, kind),
        **run_fields(run, start, data.labels, "Spherical SMACOF", call),
        dummyvec=radii,
        algorithm=algorithm,
    )


def _dual(
    data: Dissimilarities,
    kind: Transformation,
    start: Floats,
    penalty: float,
    relax: bool,
    stopping: Stopping,
    verbose: bool,
) -> tuple[Run, Floats, dict[str, Any]]:
    """The centre is one more point, and comes first, as do its n pairs."""
    if not non_negative(penalty, "penalty"):
        raise SmacofError(
            "penalty is 0, so nothing holds the points to a sphere: raise it, or use mds"
        )
    n, own, count = data.n, data.full_weights, data.values.size
    weights = np.r_[np.full(n, float(penalty)), own]
    inverse = InverseLaplacian(n + 1, weights)
    # The centre's pairs have a delta of 0. They place a spline's first knot, and fit nothing.
    counted = np.r_[np.full(n, float(kind.type == "mspline")), own]
    regress = Disparities(kind, np.r_[np.zeros(n), data.values], counted, intercept=False)

    def step(points: Floats, dhat: Floats, radius: float) -> Step:
        targets = np.r_[np.full(n, radius), dhat][None]
        (loss,), (gradient,), _ = dense.stress(points[None], targets, np.ones(1), weights[None])
        return Step(points, loss, count, gradient, points - (1 + relax) * (inverse @ gradient))

    def evaluate(points: Floats) -> Step:
        return step(
            points, regress(points)[n:], np.linalg.norm(points[1:] - points[0], axis=1).mean()
        )

    delta = data.filled / np.sqrt(data.row_squares / count)
    distances = dense.distances(start[None])[0]
    points = np.vstack([0 * start[:1], start]) * (own @ (distances * delta)) / (own @ distances**2)
    first = step(points, delta, np.linalg.norm(start, axis=1).mean())
    # The disparities change scale in the first iteration, so the loss may rise there.
    run = iterate(
        evaluate, first._replace(loss=np.inf), replace(stopping, eps=stopping.eps / count)
    )
    if verbose:
        print_iterations(first.loss / count, run.losses / count)
    dhat = fill_unweighted(data, kind, regress(run.parameters)[n:])
    return run, dhat, stops_at_once(first, run, stopping.eps / count)


def _warn_of_dual(
    data: Dissimilarities, points: Floats, dhat: Floats, stress: float, radii: Floats
) -> None:
    true = rescaled_stress(data, points, dhat * np.sqrt((data.n - 1) / (data.n + 1)))
    if stress - true > _WARN_ABOVE * max(true, 1e-3) or np.ptp(radii) > _WARN_ABOVE * radii.mean():
        oddity(
            f"the dual's stress, {stress:.4f}, is on too large a scale and includes the penalty: "
            f"the map's is {true:.4f}. Radii run from {radii.min():.3g} to {radii.max():.3g}",
            "smacofpy.spherical_mds puts every point on the sphere",
        )


def _onto_sphere(v: Floats, y: Floats) -> Floats:
    """R's sweeps. They start from y and keep its radius, so the loss can rise."""
    u, z = v @ y, unit_rows(y)
    a = np.vdot(z, v @ z)
    rho = np.vdot(z, u) ** 2 / a
    for i in [*range(len(y))] * _SWEEPS:
        b = np.vdot(z, u)
        z[i] = _best_ray(u[i], (b - u[i] @ z[i]) * u[i] - rho * (v[i] @ z - v[i, i] * z[i]))
    return b / a * z


def _best_ray(u: Floats, h: Floats) -> Floats:
    """The unit z that maximises (u'z)^2 + 2 h'z."""
    from scipy.optimize import brentq

    tau, ray = u @ u, unit_rows(u[None])[0]
    along, across = ray @ h, h - (ray @ h) * ray
    low, high, side = abs(along), np.linalg.norm(h), across @ across
    if not high:
        return ray

    def excess(shift: float) -> float:
        return (along / shift) ** 2 + side / (shift + tau) ** 2 - 1

    low = max(low, 1e-14 * high)
    shift = low if excess(low) <= 0 else brentq(excess, low, 1.001 * high, xtol=1e-300, rtol=1e-15)
    rest = across / (shift + tau)
    if abs(along) < low:  # h has no part along u, which then takes what length is left.
        return np.sqrt(max(1 - rest @ rest, 0.0)) * ray + rest
    return along / shift * ray + rest
