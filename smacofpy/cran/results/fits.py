"""What the fits of one symmetric table share: R's class ``smacofB``."""

from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...data.pairs import to_square
from ...engine.disparities.transformations import Transformation
from ...engine.solver.driver import Run
from ...engine.stress import dense
from ...fitting.residuals import percentages
from ..rbase.containers import Dist, as_matrix
from .base import Call, Result, configuration, print_table


class Smacof(Result):
    """A fit with the fields of `pair_fields`, and ``stress``, ``niter``, ``model`` and ``call``."""

    def _lines(self) -> list[str]:
        return [
            f"Model: {self.model}",
            f"Number of objects: {self.nobj}",
            f"Stress-1 value: {round(self.stress, 3):g}",
            f"Number of iterations: {self.niter}",
        ]

    @property
    def map(self) -> pd.DataFrame:
        """The one configuration that plots and tools work from."""
        return self.conf

    def as_points(self) -> pd.DataFrame:
        """What the top level's functions take from this fit where they need a map."""
        return self.map

    def summary(self) -> None:
        """Print the map and each object's share of the stress.

        See Also
        --------
        smacofpy.cran.summary : The same as a function.

        Examples
        --------
        >>> from smacofpy import cran
        >>> cran.mds([2, 3, 4, 4, 2, 6], ndim=1).summary()
        <BLANKLINE>
        Configurations:
        ...
        """
        print_table("Configurations", self.map, 4)
        print_table("Stress per point (in %)", self.spp, 2)

    def residuals(self) -> Any:
        """Get each pair's disparity minus its distance in the map.

        Returns
        -------
        DataFrame of shape (n, n)
            The residuals, without weights. A missing pair has NaN.

        See Also
        --------
        smacofpy.cran.residuals : The same as a function.

        Examples
        --------
        >>> from smacofpy import cran
        >>> cran.mds([3, 5, 4, 4, 5, 3]).residuals().shape
        (4, 4)
        """
        return as_matrix(self.dhat - self.confdist)


def pair_fields(
    data: Dissimilarities, points: Floats, dhat: Floats, kind: Transformation
) -> dict[str, Any]:
    """R's fields that follow from a map and its disparities, both on R's scale."""
    labels, missing = data.labels, np.isnan(data.values)
    distances, dhat = dense.distances(points[None])[0], np.where(missing, np.nan, dhat)
    squares = data.full_weights * (dhat - distances) ** 2
    resmat = residual_table(squares, labels)
    primary = (kind.type, kind.ties) == ("ordinal", "primary")
    return {
        "delta": Dist(data.values, labels),
        "dhat": Dist(dhat, labels),
        "confdist": Dist(distances, labels),
        "iord": np.lexsort((distances, data.values) if primary else (data.values,)) + 1,
        "conf": configuration(points, labels),
        "spp": stress_per_point(resmat),
        "ndim": points.shape[1],
        "weightmat": Dist(data.full_weights, labels),
        "resmat": resmat,
        "rss": float(np.nansum(squares)),
        "nobj": len(labels),
        "type": kind.type,
    }


def run_fields(run: Run, start: Floats, labels: pd.Index, model: str, call: Call) -> dict[str, Any]:
    """R's fields that say how a map was found."""
    init, niter = configuration(start, labels), len(run.losses)
    return {"stress": run.stress, "init": init, "model": model, "niter": niter, "call": call}


def residual_table(squares: Floats, labels: pd.Index) -> pd.DataFrame:
    """R's ``resmat``: w (dhat - d)^2, with NaN on the diagonal."""
    table = to_square(squares)
    np.fill_diagonal(table, np.nan)
    return pd.DataFrame(table, labels, labels)


def stress_per_point(resmat: pd.DataFrame) -> pd.Series:
    """Each object's mean over its present pairs, as a percentage."""
    return pd.Series(percentages(resmat.mean().fillna(0.0).to_numpy()), resmat.index, name="spp")
