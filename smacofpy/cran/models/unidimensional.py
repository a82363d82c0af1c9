"""``uniscale``."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ...engine.stress import dense
from ...models.unidimensional import best_line
from ..docstrings import filled
from ..inputs import checked_table
from ..rbase.containers import Dist, as_matrix
from ..reporting import mended
from ..results.base import Call, Result, print_table

# Points closer than this share of the line's length differ only by rounding.
_TOGETHER = 1e-10


class Line(Result):
    """The result of `uniscale`."""

    def _lines(self) -> list[str]:
        return [
            f"Final stress value: {round(self.stress, 4):g}",
            f"Number of accepted permutations: {self.npermscale}",
            f"Number of possible permutations: {self.npermtot}",
            f"Number of objects: {self.nobj}",
        ]

    def as_points(self) -> pd.DataFrame:
        """What the top level's functions take from this fit where they need a map."""
        return self.conf.to_frame("D1")

    def summary(self) -> None:
        """Print each object's place on the line.

        See Also
        --------
        smacofpy.cran.summary : The same as a function.

        Examples
        --------
        >>> from smacofpy import cran
        >>> cran.uniscale([4, 1, 3], verbose=False).summary()
        <BLANKLINE>
        Configuration:
        1   -0.5661
        2    0.7926
        3   -0.2265
        """
        print_table("Configuration", self.conf, 4)

    def residuals(self) -> pd.DataFrame:
        """Get each pair's normalised dissimilarity minus its distance on the line.

        Returns
        -------
        DataFrame of shape (n, n)
            The residuals.

        See Also
        --------
        smacofpy.cran.residuals : The same as a function.

        Examples
        --------
        >>> from smacofpy import cran
        >>> cran.uniscale([4, 1, 3], verbose=False).residuals().shape
        (3, 3)
        """
        return as_matrix(self._dhat - self.confdist)


@filled
def uniscale(delta: Any, weightmat: Any = None, verbose: bool = True) -> Line:
    """Put objects on a line, in the order that has the least stress, as R's ``uniscale`` does.

    Parameters
    ----------
    $delta $weightmat
    verbose : bool
        Print the number of orders.

    Returns
    -------
    Result
        ``conf`` (n,) holds the places on the line. ``npermtot`` is the number of orders, n!, and
        ``npermscale`` is how many of them are local minima, or None past 20 objects. It also has
        ``stress``, ``nobj``, and for each pair ``confdist``, ``delta`` and ``weightmat``.

    See Also
    --------
    smacofpy.unidimensional_scaling : The same search, and its limits.

    References
    ----------
    $mair2022

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.uniscale([4, 1, 3], verbose=False).npermscale
    6
    """
    call, data = Call.of(uniscale, locals()), checked_table(delta, weightmat)
    points, minima = best_line(data, count=True)
    scale = 1 / (data.unit * math.sqrt(data.mean_weight))
    # A line and its mirror image fit equally well. R keeps the one with the first object low.
    centred_ranks = 2 * np.argsort(np.argsort(points[:, 0], kind="stable")) - (data.n - 1)
    points *= -scale * np.sign(centred_ranks[0] or centred_ranks[1])
    distances, dhat = dense.distances(points[None])[0], data.values * scale
    tied = distances.min() < _TOGETHER * distances.max()
    mended("uniscale", {"R misses an optimum that has two objects in one place": tied})
    if verbose:
        print(f"Permutations: {math.factorial(data.n)}")
    return Line(
        delta=Dist(data.values, data.labels),
        conf=pd.Series(points[:, 0], data.labels),
        confdist=Dist(distances, data.labels),
        stress=math.sqrt(np.nansum(data.full_weights * (dhat - distances) ** 2) / len(dhat)),
        weightmat=Dist(data.full_weights, data.labels),
        nobj=data.n,
        npermtot=math.factorial(data.n),
        npermscale=minima,
        call=call,
        _dhat=Dist(dhat, data.labels),
    )
