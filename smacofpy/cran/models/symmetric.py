"""``mds``, and its start and stopping rule, which other fits share."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.arguments import non_negative, whole_number
from ...data.dissimilarities import Dissimilarities
from ...engine import starts
from ...engine.disparities.transformations import DisparityCurve, Transformation
from ...engine.solver.driver import Run, Stopping, iterate
from ...engine.solver.step import Step
from ...engine.stress import dense
from ...fitting.fit import NAMED_STARTS
from ...fitting.search import Solution, check_ndim
from ...fitting.transformed import TransformedFit
from ...models.mds.table import _MDS, MDSFit
from ..docstrings import filled
from ..inputs import (
    checked_table,
    diagonal_of,
    given_start,
    lower_triangle,
    match_arg,
    transformation,
    weighted_gaps,
)
from ..rbase.eigenvectors import classical
from ..rbase.random_numbers import random_start
from ..reporting import ONE_ITERATION, mended, oddity, print_iterations, warn_unless_converged
from ..results.base import Call, configuration
from ..results.fits import Smacof, pair_fields, run_fields

# Relaxed steps count as harmful where rescaling the map would lower stress by this share.
_WARN_ABOVE = 1e-3


class Symmetric(Smacof):
    """The result of `mds`."""


@filled
def mds(
    delta: Any,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    principal: bool = False,
    verbose: bool = False,
    relax: bool = False,
    modulus: int = 1,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
) -> Symmetric:
    """Map one symmetric table by metric or non-metric MDS (NMDS), with R's numbers.

    This is R's ``mds``, and ``smacofSym`` is another name for it. For N pairs it minimises sum w
    (dhat - d)^2 / N, where d is a pair's distance in the map, and the disparities dhat are scaled
    to sum w dhat^2 = N.

    Parameters
    ----------
    $delta $ndim $type $weightmat $init $ties $principal $verbose $relax $modulus $itmax $eps
    $spline_degree $spline_intKnots

    Returns
    -------
    Result
        It has R's fields. ``conf`` (n, ndim) is the map, ``init`` its start, and ``stress`` the
        square root of the loss. ``spp`` (n,) is each object's percentage of the stress. ``delta``,
        ``dhat``, ``confdist`` (the map's distances) and ``weightmat`` have a value for each pair,
        and ``iord`` is the pairs' order. The others are ``resmat`` (n, n), ``rss``, ``niter``,
        ``ndim``, ``nobj``, ``type``, ``model`` and ``call``.

    See Also
    --------
    plot : Draw a result.
    summary : Print a fit's map and its stress per point.
    smacofpy.mds : The same model, with a search for the best map, saving and new points.

    References
    ----------
    $deleeuw2009 $mair2022

    Examples
    --------
    >>> import smacofpy
    >>> from smacofpy import cran
    >>> fit = cran.mds(smacofpy.datasets.load("ekman"), type="ordinal")
    >>> round(fit.stress, 3), fit.conf.shape
    (0.023, (14, 2))
    """
    call = Call.of(mds, locals())
    kind = transformation(type, ties, spline_degree, spline_intKnots)
    stopping, data = stopping_rule(itmax, eps, modulus), checked_table(delta, weightmat)
    start = start_points(init, data, ndim)
    problem = _MDS(data, kind, None)
    first = problem.start(start)
    run = relaxed_run(problem, first, stopping) if relax else problem.run(first, stopping)
    if verbose:
        print_iterations(first.loss / first.total, run.losses / run.total)
    warn_unless_converged(run, "mds")
    mended("mds", weighted_gaps(data, weightmat))
    points = run.parameters / np.sqrt(data.mean_weight)
    dhat = disparities(MDSFit, problem, run, vars(kind))
    if relax:
        _warn_if_unsettled(data, points, dhat, run.stress)
        points = points + (-1) ** len(run.losses) * _scaled_centre(start, first, data)
    if principal:
        points = points @ np.linalg.svd(points, full_matrices=False).Vh.T  # With R's signs.
    return Symmetric(
        **pair_fields(data, points, dhat, kind),
        **run_fields(run, start, data.labels, "Symmetric SMACOF", call),
    )


smacofSym = mds


@filled
def torgerson(delta: Any, p: int = 2) -> pd.DataFrame:
    """Map a table by classical scaling (PCoA), as R's ``torgerson`` does.

    The axes are the leading eigenvectors of -J delta^2 J / 2, where J centres the rows and columns.

    Parameters
    ----------
    delta : (n, n) table, or vector of pairs
        As in R, a table's diagonal counts. A missing pair is taken as the mean of the others.
    p : int
        The number of dimensions. One whose eigenvalue is negative holds zeros.

    Returns
    -------
    DataFrame of shape (n, p)
        The map, in the data's units.

    See Also
    --------
    cmdscale : The same map, with the eigenvalues.

    References
    ----------
    $torgerson1952

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.torgerson([1, 4, 3], 1).D1.round(3).tolist()
    [-1.667, -0.667, 2.333]
    """
    pairs, diagonal = lower_triangle(delta, "delta"), diagonal_of(delta, "delta")
    data = Dissimilarities(pairs.labels, np.asarray(pairs))
    check_ndim(p := whole_number(p, "p", 1), data.n)
    if diagonal is not None and abs(diagonal).max() > _WARN_ABOVE * np.nanmax(data.values):
        oddity(
            f"delta has {diagonal[abs(diagonal).argmax()]:g} on its diagonal, and R's torgerson "
            "counts that as an object's dissimilarity to itself",
            "Pass as_dist(delta) to leave it out, and convert similarities with sim2diss",
        )
    return configuration(_classical_start(data, p, diagonal), data.labels)


def stopping_rule(itmax: int, eps: float, modulus: int = 1) -> Stopping:
    """``modulus`` is checked and then, as in R, ignored."""
    whole_number(modulus, "modulus", 1)
    return Stopping(whole_number(itmax, "itmax", 1), non_negative(eps, "eps"))


def repeat_until_stable(
    advance: Callable[[Floats], tuple[Floats, float]], state: Floats, until: Stopping
) -> Run:
    """R's loops that are no fits. ``advance`` gives the next state, and a loss to watch.

    It stops when that fell by less than ``eps``, and so never after the first time.
    """

    def step(state: Floats, loss: float) -> Step:
        return Step(state, loss, 1.0, state, state)

    return iterate(lambda state: step(*advance(state)), step(state, np.inf), until)


def start_points(init: Any, data: Dissimilarities, ndim: int) -> Floats:
    """R's ``init`` field: the start before it is scaled. A random one draws from R's stream."""
    check_ndim(ndim := whole_number(ndim, "ndim", 1), data.n)
    if init is not None and not isinstance(init, str):
        return given_start(init, data.labels, ndim)
    if match_arg(init or "torgerson", "init", NAMED_STARTS) == "random":
        return random_start(data.n, ndim)
    return _classical_start(data, ndim)


def _classical_start(data: Dissimilarities, ndim: int, diagonal: Floats | None = None) -> Floats:
    # A 0 of weight 0 is the other common way to write a missing pair.
    missing = np.mean(np.isnan(data.values) | ((data.values == 0) & (data.full_weights == 0)))
    if missing > 0.5:
        oddity(
            f"{missing:.0%} of the pairs are missing, and R's classical start makes them all "
            "equal, so the map may be folded",
            "smacofpy.mds also tries a start that needs only the pairs that are present",
        )
    return classical(np.atleast_2d(starts.fill_missing(data.values)).sum(axis=0), ndim, diagonal)


def stops_at_once(first: Step, run: Run, eps: float) -> dict[str, Any]:
    """For `mended`: whether R would have ended this run after one iteration."""
    return {ONE_ITERATION: len(run.losses) > 1 and first.loss - run.losses[0] < eps * run.total}


def relaxed_run(problem: _MDS, first: Step, stopping: Stopping) -> Run:
    """Each step goes to 2 G - X in place of the Guttman transform G."""

    def doubled(step: Step) -> Step:
        return step._replace(update=2 * step.update - step.parameters)

    return iterate(lambda points: doubled(problem.evaluate(points)), doubled(first), stopping)


def _scaled_centre(start: Floats, first: Step, data: Dissimilarities) -> Floats:
    """R does not centre the start, and each relaxed step mirrors its centre in the origin."""
    centre = start.mean(axis=0)
    scale = np.linalg.norm(first.parameters) / np.linalg.norm(start - centre)
    return centre * scale / np.sqrt(data.mean_weight)


def disparities(
    result: type[TransformedFit], problem: Any, run: Run, options: dict[str, Any], **others: Floats
) -> Floats:
    """On R's scale. The model's result also finds those of no weight, and warns of a collapse."""
    solution = Solution("", problem, run, np.array([run.stress]), options)
    fit = solution.result(result, {"points": run.parameters[: problem.n] * problem.unit, **others})
    fit._keep_disparities(problem.regressions)  # noqa: SLF001
    return fit.dhat


def fill_unweighted(data: Dissimilarities, kind: Transformation, dhat: Floats) -> Floats:
    """A pair of weight 0 takes no part in the fit, so its disparity is read off the curve."""
    curve = DisparityCurve(kind, data.values, dhat, data.full_weights)
    return np.where(data.full_weights > 0, dhat, curve(data.values))


def rescaled_stress(data: Dissimilarities, points: Floats, dhat: Floats) -> float:
    """The stress of the map at its best size, for normalised disparities."""
    weights, distances = data.full_weights, dense.distances(points[None])[0]
    explained = np.nansum(weights * dhat * distances) ** 2 / (weights @ distances**2)
    return float(np.sqrt(max(0.0, 1 - explained / len(dhat))))


def _warn_if_unsettled(data: Dissimilarities, points: Floats, dhat: Floats, stress: float) -> None:
    rescaled = rescaled_stress(data, points, dhat)
    if stress - rescaled > _WARN_ABOVE * max(stress, _WARN_ABOVE):
        oddity(
            f"relax=True never settles the size of the map: stress is {stress:.4f}, and rescaling "
            f"alone would give {rescaled:.4f}",
            "Drop relax, or call smacofpy.mds with accelerate=True",
        )
