"""``driftVectors``."""

from typing import Any

import numpy as np

from ...models.drift import mean_drift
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
    """R's ``driftVectors``: `mds` of an (n, n) table's symmetric part M, with arrows for the rest.

    With K the skew part, g_i = sqrt(n) / mean(M) times the mean over j of K_ji (x_j - x_i) / d_ij.
    R turns each arrow by a right angle and then downwards; these point the right way.

    Returns
    -------
    ``fitsym``, the fit; ``driftcoor`` (n, 2), the arrows' tips X + g; ``sym``, ``skewsym``,
    ``stress``, ``niter`` and ``nobj``.

    Examples
    --------
    >>> driftVectors([[0, 2, 5, 4], [4, 0, 4, 5], [5, 4, 0, 3], [4, 5, 3, 0]]).driftcoor.shape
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
