"""Where a count table's columns, such as species, lie in the map of its rows."""

from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..data.coerce import finite_rows
from ..data.labels import dimension_names, listing
from ..docstrings import filled
from ..errors import SmacofError, warn
from ..messages import Arg
from .matching import points_and_rows


@filled
def weighted_averages(fit: Any, counts: Any, *, expand: bool = False) -> pd.DataFrame:
    """Place species, or other counted things, at the weighted mean of the sites that hold them.

    These are the species scores of an ordination, vegan's ``wascores``. The score of column j is
    sum_i c_ij x_i / sum_i c_ij, where c_ij is its count in row i and x_i is that row's point. Draw
    them with ``fit.plot(scores=...)``.

    Parameters
    ----------
    fit : fit, DataFrame or array of shape (n, ndim)
        The map of the n rows, such as sites.
    counts : DataFrame, Table or array of shape (n, k)
        How much each row has of each column. Rows are matched by label, and no value may be
        negative. A column of zeros has no score, and is left out.
    expand : bool
        Averages crowd towards the centre. True stretches each axis until they have the points'
        weighted variance, as the species of vegan's ``metaMDS`` do.

    Returns
    -------
    DataFrame of shape (k, ndim)
        A point for each column, in the units of ``fit.coordinates``.

    See Also
    --------
    covariates : Relate other variables to a finished map.

    References
    ----------
    $jongman1987

    Examples
    --------
    >>> import pandas as pd
    >>> import smacofpy
    >>> counts = pd.DataFrame({"reed": [3, 1, 0], "oak": [0, 0, 5]})
    >>> smacofpy.weighted_averages([[0], [4], [10]], counts)
            D1
    reed   1.0
    oak   10.0
    """
    points, table = points_and_rows(fit, counts, "counts")
    found = finite_rows(table, "counts")
    values = found.values
    found.refuse_cells(values < 0, "counts", ", and a weighted average needs counts or shares")
    totals = values.sum(axis=0)
    if not (seen := totals > 0).any():
        raise SmacofError(Arg("counts"), " is all zero, so no column has a place")
    if not seen.all():
        warn(f"no score for {listing(table.columns[~seen])}: every count is 0")
    scores = values.T[seen] @ points / totals[seen, None]
    if expand:
        centre = np.average(scores, axis=0, weights=totals[seen])
        wanted = _spread(points - centre, values.sum(axis=1))
        spread = _spread(scores - centre, totals[seen])
        apart = spread > 1e-10 * wanted
        stretch = np.divide(wanted, spread, where=apart, out=1.0 * apart)
        scores = centre + (scores - centre) * stretch
    return pd.DataFrame(scores, table.columns[seen], dimension_names(points.shape[1]))


def _spread(centred: Floats, weights: Floats) -> Floats:
    return np.sqrt(np.average(centred**2, axis=0, weights=weights))
