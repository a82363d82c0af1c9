"""``randomstress`` and ``icExplore``."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ...data.arguments import whole_number
from ...data.dissimilarities import Dissimilarities
from ...data.pairs import pair_count
from ...errors import captured_warnings, warn
from ...fitting.search import check_ndim
from ..docstrings import filled
from ..inputs import checked_table, transformation, weighted_gaps
from ..models.symmetric import mds, stopping_rule
from ..rbase.containers import numbering
from ..rbase.random_numbers import STREAM, random_start
from ..reporting import MendedDefectWarning, mended
from ..results.base import Call, Result, configuration
from .refitting import RefitSettings, reported


class Exploration(Result):
    """The result of `icExplore`."""

    def _lines(self) -> list[str]:
        return [
            f"Number of replications: {self.nrep}",
            f"Best stress value: {self.stressvec.min():.4f}",
            f"Average stress value: {self.stressvec.mean():.4f}",
            "Stress quantiles (0, 25, 50, 75 and 100%): "
            + " ".join(f"{q:.4f}" for q in np.quantile(self.stressvec, np.linspace(0, 1, 5))),
        ]


@filled
def randomstress(
    n: int, ndim: int, nrep: int = 100, type: str = "ratio", *, n_jobs: int | None = None
) -> Floats:
    """Find the stress that `mds` gives for random dissimilarities, to compare with your own.

    This is R's ``randomstress``. The dissimilarities are uniform between 0 and 1.

    Parameters
    ----------
    n : int
        The number of objects.
    $ndim
    nrep : int
        How many random tables to fit.
    $type $n_jobs

    Returns
    -------
    ndarray of shape (nrep,)
        The stress of each table.

    See Also
    --------
    permtest : Test the stress against that of shuffled data.
    set_seed : Repeat R's random numbers.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.set_seed(123)
    >>> cran.randomstress(8, 2, nrep=2).round(4).tolist()
    [0.2402, 0.2524]
    """
    n, nrep = whole_number(n, "n", 3), whole_number(nrep, "nrep", 1)
    check_ndim(ndim := whole_number(ndim, "ndim", 1), n)
    settings = RefitSettings(transformation(type, "primary", 2, 2), ndim, stopping_rule(1000, 1e-6))
    tables = (Dissimilarities(numbering(n), STREAM.uniforms(pair_count(n))) for _ in range(nrep))
    return np.array([r.stress for r in settings.refits(((t, None) for t in tables), nrep, n_jobs)])


@filled
def icExplore(
    delta: Any,
    nrep: int = 100,
    returnfit: bool = False,
    ndim: int = 2,
    type: str = "ratio",
    weightmat: Any = None,
    ties: str = "primary",
    verbose: bool = False,
    relax: bool = False,
    modulus: int = 1,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
    *,
    n_jobs: int | None = None,
) -> Exploration:
    """Fit `mds` from many random starts, and map how the solutions differ.

    This is R's ``icExplore``. In its map two solutions lie sqrt(1 - r) apart, where r is their
    correlation after `Procrustes`.

    Parameters
    ----------
    $delta
    nrep : int
        How many random starts to fit. It must be at least 3.
    returnfit : bool
        Also return every fit.
    $ndim $type $weightmat $ties
    verbose : bool
        Print a line for each start.
    $relax $modulus $itmax $eps $spline_degree $spline_intKnots $n_jobs

    Returns
    -------
    Result
        ``stressvec`` (nrep,) holds each solution's stress, and ``conf`` (nrep, 2) its place in the
        map of solutions. With ``returnfit``, ``mdsfit`` lists the fits. It also has ``nrep``.

    See Also
    --------
    set_seed : Repeat R's random numbers.
    smacofpy.mds : With ``best=True``, it searches for the lowest stress.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> import smacofpy
    >>> from smacofpy import cran
    >>> cran.set_seed(123)
    >>> cran.icExplore(smacofpy.datasets.load("wish"), nrep=10).conf.shape
    (10, 2)
    """
    call = Call.of(icExplore, locals())
    kind = transformation(type, ties, spline_degree, spline_intKnots)
    data, nrep = checked_table(delta, weightmat), whole_number(nrep, "nrep", 3)
    check_ndim(ndim := whole_number(ndim, "ndim", 1), data.n)
    settings = RefitSettings(kind, ndim, stopping_rule(itmax, eps, modulus))
    mended("icExplore", weighted_gaps(data, weightmat))
    word = "IC" * bool(verbose)
    starts = [random_start(data.n, ndim, low=0) for _ in range(nrep)]
    # With relax=True a map keeps its start's centre, which changes r, so mds itself is called.
    if returnfit or relax:
        repeated = Call.of(mds, {**call.arguments, "verbose": False})
        with captured_warnings() as notes:
            fits = list(reported(word, (repeated.again(init=start) for start in starts)))
        notes.pop(MendedDefectWarning, None)
        for category, message in notes.items():
            warn(message, category)
    else:
        fits = list(reported(word, settings.refits(((data, s) for s in starts), nrep, n_jobs)))
    stresses, maps = np.array([fit.stress for fit in fits]), np.array([fit.conf for fit in fits])
    apart, places = _solution_distances(maps), np.zeros((nrep, 2))
    if apart.any():
        with captured_warnings():  # Starts that end in one solution are meant to collapse here.
            places = mds(apart, type="interval", itmax=itmax).conf.to_numpy()
    return Exploration(
        mdsfit=fits if returnfit else None,
        conf=configuration(places, numbering(nrep)),
        stressvec=stresses,
        nrep=nrep,
        call=call,
    )


def _solution_distances(maps: Floats) -> Floats:
    """sqrt(1 - r) for every two maps, the later matched to the earlier, without forming Yhat."""
    centres = maps.mean(axis=1, keepdims=True)
    centred = maps - centres
    sizes, offsets = np.sum(centred**2, axis=(1, 2)), maps[0].size * centres.var(axis=(1, 2))
    rows = []
    for i, target in enumerate(centred[:-1]):
        matched = np.linalg.norm(centred[i + 1 :].mT @ target, "nuc", (1, 2)) ** 2 / sizes[i + 1 :]
        rows.append(np.sqrt((matched + offsets[i]) / (sizes[i] + offsets[i])))
    return np.sqrt(np.maximum(1 - np.concatenate(rows), 0.0))
