"""``bootmds`` and ``jackmds``."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.arguments import probability, whole_number
from ...data.dissimilarities import Dissimilarities
from ...engine.disparities.transformations import Transformation
from ...engine.procrustes import best_motion, best_rotation
from ...errors import SmacofError, captured_warnings, errors_begin_with
from ..docstrings import filled
from ..models.symmetric import repeat_until_stable, start_points, stopping_rule
from ..rbase.containers import NamedList
from ..rbase.random_numbers import STREAM
from ..reporting import mended, oddity, warn_unless_converged
from ..results.base import Call, Result, configuration
from .raw_data import RawData, all_pairs
from .refitting import Case, RefitSettings, reported

# A call warns when R's measure of stability lies this far from the one by sums of squares.
_WARN_ABOVE = 0.05


class Bootstrap(Result):
    """The result of `bootmds`."""

    def _lines(self) -> list[str]:
        low, high = (f"{100 * share:g}%" for share in (self.alpha / 2, 1 - self.alpha / 2))
        return [
            "SMACOF Bootstrap",
            f"Number of objects: {self.nobj}",
            f"Number of replications: {self.nrep}",
            "",
            f"Mean bootstrap stress: {self.stressvec.mean():.4f}",
            f"Stress percentile CI: {self.bootci[0]:.4f} ({low}) to {self.bootci[1]:.4f} ({high})",
            "",
            f"Stability coefficient: {self.stab:.4f}",
        ]


class Jackknife(Result):
    """The result of `jackmds`."""

    def _lines(self) -> list[str]:
        return [
            "SMACOF Jackknife",
            f"Number of objects: {self.nobj}",
            f"Value loss function: {self.loss:.4f}",
            f"Number of iterations: {self.niter}",
            "",
            f"Stability measure: {self.stab:.4f}",
            f"Cross validity: {self.cross:.4f}",
            f"Dispersion: {self.disp:.4f}",
        ]


@filled
def bootmds(
    object: Any,
    data: Any,
    method_dat: str = "pearson",
    nrep: int = 100,
    alpha: float = 0.05,
    verbose: bool = False,
    *,
    method: Any = "corr",
    n_jobs: int | None = None,
) -> Bootstrap:
    """Find confidence ellipses for an `mds` fit, by refitting it to resampled rows of raw data.

    This is R's ``bootmds``. Each refitted map Y_r is matched to the fit's own.

    Parameters
    ----------
    object : result of `mds`
        The fit.
    data : table with a column for each object
        The raw data that the dissimilarities came from. Its rows are drawn with replacement.
    $method_dat
    nrep : int
        How many samples to draw and fit.
    alpha : float
        One minus the confidence level.
    verbose : bool
        Print a line for each sample.
    $conversion $n_jobs

    Returns
    -------
    Result
        ``bootconf`` lists the nrep maps, and ``cov`` each object's (ndim, ndim) covariance.
        ``stressvec`` holds their stress, and ``bootci`` its quantiles alpha / 2 and 1 - alpha / 2.
        The stability ``stab`` is 1 - sum |Y_r - mean Y|^2 / sum |Y_r|^2 in R's matrix norm, and
        ``stab_frobenius`` is the same for sums of squares. It also has ``conf``, ``nrep``, ``nobj``
        and ``alpha``.

    See Also
    --------
    jackmds : How the map changes when one object is left out.
    set_seed : Repeat R's random numbers.
    smacofpy.bootstrap : Confidence regions, from resampled data.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.set_seed(1)
    >>> rows = cran.rnorm(150).reshape(30, 5) * [1, 2, 3, 4, 5]
    >>> boot = cran.bootmds(cran.mds(cran.dist(rows.T)), rows, "euclidean", nrep=10)
    >>> len(boot.bootconf), boot.cov[0].shape
    (10, (2, 2))
    """
    call = Call.of(bootmds, locals())
    settings, conf = RefitSettings.of(object, "bootmds"), object.conf
    nrep, alpha = whole_number(nrep, "nrep", 2), probability(alpha, "alpha", 0.05)
    raw = RawData.of(data, method_dat, method, conf.index)

    def cases() -> Iterator[Case]:
        for replicate in range(1, nrep + 1):
            rows = raw.values[STREAM.indices(len(raw.values), len(raw.values))]
            raw.refuse_constant(rows, replicate)
            table = raw.dissimilarities(all_pairs(rows, raw.method_dat))
            yield settings.case(object, table, replicate)

    refits = list(reported("Replication" * bool(verbose), settings.refits(cases(), nrep, n_jobs)))
    maps = np.array([best_motion(conf.to_numpy(), r.conf, True)(r.conf) for r in refits])
    stressvec, gaps = np.array([refit.stress for refit in refits]), maps - maps.mean(axis=0)
    return Bootstrap(
        cov=NamedList(np.einsum("ris,rit->ist", gaps, gaps) / (nrep - 1), conf.index),
        conf=conf.copy(),
        bootconf=[configuration(points, conf.index) for points in maps],
        stressvec=stressvec,
        nrep=nrep,
        nobj=len(conf),
        alpha=alpha,
        bootci=np.quantile(stressvec, [alpha / 2, 1 - alpha / 2]),
        **_in_both_norms(lambda size: {"stab": 1 - size(gaps) / size(maps)}, "bootstrap"),
        call=call,
    )


@filled
def jackmds(
    object: Any,
    eps: float = 1e-6,
    itmax: int = 100,
    verbose: bool = False,
    *,
    n_jobs: int | None = None,
) -> Jackknife:
    """See how stable an `mds` fit is, by refitting it without each object in turn.

    This is R's ``jackmds``. The maps Y_i are then rotated to agree. R's way of rotating them often
    sticks at mirrored maps, and that is mended here. So the numbers are near R's where R is not
    stuck, and better where it is.

    Parameters
    ----------
    object : result of `mds`
        The fit.
    eps : float
        The rotating stops when its loss falls by less than this.
    itmax : int
        The most rounds of rotating.
    verbose : bool
        Print that loss after each round.
    $n_jobs

    Returns
    -------
    Result
        ``jackknife_conf`` (n, ndim, n) holds the maps, and its last index is the object left out.
        ``comparison_conf`` is their centre Y_0, and ``smacof_conf`` is the fit's map X_0, turned to
        match it. With S = sum |Y_i|^2 in R's matrix norm, the stability ``stab`` is 1 - sum |Y_i -
        Y_0|^2 / S, the cross validity ``cross`` is 1 - n |X_0 - Y_0|^2 / S, and the dispersion
        ``disp`` is 2 - stab - cross. ``stab_frobenius`` and so on are the same for sums of squares.
        It also has ``loss``, ``niter`` and ``nobj``.

    See Also
    --------
    bootmds : Confidence ellipses, from resampled data.
    smacofpy.jackknife : How the map changes when one object is left out.

    References
    ----------
    $deleeuw1986 $mair2022

    Examples
    --------
    >>> import warnings
    >>> import smacofpy
    >>> from smacofpy import cran
    >>> fit = cran.mds(smacofpy.datasets.load("gruijter").frame)
    >>> with warnings.catch_warnings(action="ignore", category=cran.MendedDefectWarning):
    ...     jack = cran.jackmds(fit)
    >>> jack.jackknife_conf.shape
    (9, 2, 9)
    """
    call, stopping = Call.of(jackmds, locals()), stopping_rule(itmax, eps)
    settings, conf = replace(RefitSettings.of(object, "jackmds"), relax=False), object.conf
    n, ndim = conf.shape
    if n < max(4, ndim + 2):
        raise SmacofError(
            f"jackmds needs {max(4, ndim + 2)} objects for {ndim} dimensions, and the fit has {n}"
        )
    whole = Dissimilarities(conf.index, np.array(object.delta), settings.weights)
    refits = settings.refits((_without(whole, i) for i in range(n)), n, n_jobs)
    maps = np.array([np.insert(refit.conf, i, 0.0, axis=0) for i, refit in enumerate(refits)])
    # As in R, all are turned to the last map, which faces as its classical start does.
    with captured_warnings():
        start = start_points(None, _without(whole, n - 1)[0], ndim)
    maps[-1] *= np.where(np.sum(maps[-1, :-1] * start, axis=0) < 0, -1, 1)
    turns = best_rotation(maps[-1], maps)
    run = repeat_until_stable(partial(_turn_together, maps), np.r_[turns, turns], stopping)
    for number, loss in enumerate(run.losses if verbose else (), 1):
        print(f"Iteration: {number:3d}  Loss: {loss:12.8f}")
    if run.status == "itmax":
        warn_unless_converged(run, "jackknife")
    defaults = RefitSettings(Transformation(settings.kind.type), ndim, stopping_rule(1000, 1e-6))
    dropped = settings.weights is not None or replace(settings, init=None) != defaults
    defects = {
        "R's way of rotating the maps together often leaves some mirrored": True,
        "R drops the fit's weights, ties, spline settings, itmax and eps": dropped,
    }
    mended("jackmds", defects)
    before, turns = np.split(run.parameters, 2)
    centre, maps = (y @ turns[-1].T for y in _fill_left_out(maps @ before, maps @ turns))
    own = conf.to_numpy() @ best_rotation(centre, conf.to_numpy())

    def measures(size: Callable[[Floats], float]) -> dict[str, float]:
        stab = 1 - size(maps - centre) / size(maps)
        cross = 1 - n * size((own - centre)[None]) / size(maps)
        return {"stab": stab, "cross": cross, "disp": 2 - stab - cross}

    return Jackknife(
        smacof_conf=configuration(own, conf.index),
        jackknife_conf=np.moveaxis(maps, 0, -1),
        comparison_conf=configuration(centre, conf.index),
        **_in_both_norms(measures, "jackknife"),
        niter=len(run.losses),
        loss=float(run.losses[-1]),
        nobj=n,
        call=call,
    )


def _without(data: Dissimilarities, left_out: int) -> Case:
    with errors_begin_with(f"without {data.labels[left_out]}, "):
        return data.take(np.delete(np.arange(data.n), left_out)), None


def _turn_together(maps: Floats, state: Floats) -> tuple[Floats, float]:
    """Turn each map to the sum of the others. The state is the rotations before and after."""
    before = np.split(state, 2)[1]
    turns, turned = before.copy(), maps @ before
    total = turned.sum(axis=0)
    for i, points in enumerate(maps):
        total -= turned[i]
        turns[i] = best_rotation(total, points)
        total += points @ turns[i]
    centre, completed = _fill_left_out(turned, maps @ turns)
    return np.concatenate([before, turns]), float(np.sum((completed - centre) ** 2))


def _fill_left_out(earlier: Floats, turned: Floats) -> tuple[Floats, Floats]:
    """Y_0, from the earlier rotations, and each Y_i with its missing object put at Y_0's."""
    n = len(turned)
    centre = (n - 1) / (n * (n - 2)) * earlier.sum(axis=0)
    completed = turned - centre[:, None] / (n - 1)
    completed[np.arange(n), np.arange(n)] = centre
    return centre, completed


def _in_both_norms(measures: Callable[..., dict[str, float]], better: str) -> dict[str, float]:
    """``measures(size)``, where size sums the squared norms of a stack: in R's, and Frobenius's."""

    def size(order: Any, stack: Floats) -> float:
        return float(np.sum(np.linalg.norm(stack, order, (1, 2)) ** 2))

    in_r, meant = measures(partial(size, 1)), measures(partial(size, "fro"))
    if abs(in_r["stab"] - meant["stab"]) > _WARN_ABOVE:
        oddity(
            f"stab is {in_r['stab']:.3f} in R's matrix 1-norm, which changes when the map is "
            f"rotated, and {meant['stab']:.3f} as a ratio of sums of squares",
            f"Use the field stab_frobenius, or smacofpy.{better}",
        )
    return in_r | {f"{name}_frobenius": value for name, value in meant.items()}
