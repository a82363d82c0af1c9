"""``cmdscale``."""

from typing import Any

import numpy as np
import pandas as pd

from ...data.arguments import whole_number
from ...data.dissimilarities import Dissimilarities
from ...data.pairs import pair_at
from ...engine.starts.eigenvalues import least_constant
from ...errors import SmacofError, warn
from ..docstrings import filled
from ..inputs import diagonal_of, lower_triangle
from ..results.base import Result, configuration
from .eigenvectors import classical, inner_products


@filled
def cmdscale(
    d: Any,
    k: int = 2,
    eig: bool = False,
    add: bool = False,
    x_ret: bool = False,
    list_: bool | None = None,
) -> pd.DataFrame | Result:
    """Map a table by classical scaling, or principal coordinates analysis (PCoA).

    This is base R's ``cmdscale``.

    Parameters
    ----------
    d : vector of pairs, or (n, n) table
        No pair may be missing. As in R, a table's diagonal counts, unless ``add`` is true.
    k : int
        The number of dimensions. Those without a positive eigenvalue are left out, with a warning.
    eig : bool
        Also return all n eigenvalues.
    add : bool
        First add to every pair the least constant that makes the table Euclidean.
    x_ret : bool
        Also return the doubly centred table of squares.
    list_ : bool, optional
        Return the fields below. By default that is done if ``eig``, ``add`` or ``x_ret`` is true.

    Returns
    -------
    DataFrame of shape (n, k), or Result
        The map alone, or a result whose ``points`` is that map. Its ``eig`` and ``x`` are None
        unless asked for. ``ac`` is the added constant. ``GOF`` is the map's share of the
        eigenvalues' sizes, and its share of the positive eigenvalues.

    See Also
    --------
    torgerson : The map alone, of a table that may have missing pairs.
    smacofpy.classical_mds : The same model, with plots, saving and new points.

    References
    ----------
    $torgerson1952 $cailliez1983

    Examples
    --------
    >>> from smacofpy import cran
    >>> cran.cmdscale([3, 5, 4, 4, 5, 3], eig=True).eig[:2].round(6).tolist()
    [16.0, 9.0]
    """
    pairs, k = lower_triangle(d, "d"), whole_number(k, "k", 1)
    if (n := len(pairs.labels)) <= k:
        raise SmacofError(f"k is {k}, and can be at most {n - 1} for {n} objects")
    if np.isnan(pairs).any():
        first, second = (pairs.labels[i] for i in pair_at(int(np.isnan(pairs).argmax()), n))
        raise SmacofError(f"d lacks the pair ({first}, {second}): mds takes missing pairs")
    values = Dissimilarities(pairs.labels, np.asarray(pairs)).values
    constant = least_constant(values, "cailliez") if add else 0.0
    values, diagonal = values + constant, None if add else diagonal_of(d, "d")
    points = classical(values, k, diagonal)
    if (positive := int(points.any(axis=0).sum())) < k:
        warn(f"only {positive} of the first {k} eigenvalues are positive, and the map has no more")
    conf = configuration(points[:, :positive], pairs.labels)
    if not (eig or add or x_ret if list_ is None else list_):
        return conf
    products = inner_products(values, diagonal)
    every = np.linalg.eigvalsh(products)[::-1]
    return Result(
        points=conf,
        eig=every if eig else None,
        x=pd.DataFrame(-2 * products, pairs.labels, pairs.labels) if x_ret else None,
        ac=constant,
        GOF=every[:positive].sum() / np.array([abs(every).sum(), every.clip(0).sum()]),
    )
