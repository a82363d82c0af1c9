"""``driftVectors``."""

from typing import Any

import numpy as np

from ...models.drift import mean_drift
from ..docstrings import filled
from ..inputs import warn_if_reordered
from ..rbase.containers import pairs_of
from ..reporting import mended
from ..results.base import Call, Result, configuration
from ..tools.conversions import square_table, symdecomp
from .symmetric import mds


class Drift(Result):
    """The result of `driftVectors`."""

    def _lines(self) -> list[str]:
        return [
            f"Number of objects: {self.nobj}",
            f"Stress-1 value (symmetric part): {round(self.stress, 3):g}",
            f"Number of iterations: {self.niter}",
        ]


@filled
def driftVectors(
    data: Any,
    type: str = "ratio",
    weightmat: Any = None,
    init: Any = "torgerson",
    ties: str = "primary",
    verbose: bool = False,
    relax: bool = False,
    modulus: int = 1,
    itmax: int = 1000,
    eps: float = 1e-6,
    spline_degree: int = 2,
    spline_intKnots: int = 2,
) -> Drift:
    """Map an asymmetric table's symmetric part, with an arrow for each object's asymmetry.

    This is R's ``driftVectors``. With M the symmetric part and K the skew part, the arrow g_i is
    sqrt(n) / mean(M) times the mean over j of K_ji (x_j - x_i) / d_ij. R turns each arrow by a
    right angle and then downwards. These point the right way.

    Parameters
    ----------
    data : (n, n) table
        The dissimilarity from the row's object to the column's.
    $type
    weightmat : (n, n) table, ``dist`` object or vector of pairs, optional
        The weight of each pair in the map, matched by position. It is 1 by default.
    $init $ties $verbose $relax $modulus $itmax $eps $spline_degree $spline_intKnots

    Returns
    -------
    Result
        ``fitsym`` is the `mds` fit of M, and ``driftcoor`` (n, 2) holds the arrows' tips. ``sym``
        is M and ``skewsym`` is K. It also has ``stress``, ``niter`` and ``nobj``.

    See Also
    --------
    symdecomp : Split a table into its symmetric and skew parts.
    smacofpy.drift_vectors : A direction of asymmetry for each object.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> import warnings
    >>> from smacofpy import cran
    >>> table = [[0, 2, 5, 4], [4, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]
    >>> with warnings.catch_warnings(action="ignore", category=cran.MendedDefectWarning):
    ...     drift = cran.driftVectors(table)
    >>> drift.driftcoor.shape
    (4, 2)
    """
    call = Call.of(driftVectors, locals())
    table = square_table(data, "data")
    warn_if_reordered(table.columns, table.index, "the columns of data")
    parts = symdecomp(table)
    fit = Call.of(mds, call.arguments).again(delta=pairs_of(parts.M, "data"))
    skew = parts.N.mask(np.eye(len(table), dtype=bool))
    points = fit.conf.to_numpy()
    drift = mean_drift(points, skew.to_numpy(), skew.notna().to_numpy(float))
    drift *= np.sqrt(len(points)) / np.nanmean(parts.M)
    mended("driftVectors", {"R turns each arrow by a right angle, and then downwards": drift.any()})
    return Drift(
        fitsym=fit,
        sym=parts.M,
        skewsym=skew,
        driftcoor=configuration(points + drift, fit.conf.index),
        stress=fit.stress,
        niter=fit.niter,
        nobj=fit.nobj,
        call=call,
    )
