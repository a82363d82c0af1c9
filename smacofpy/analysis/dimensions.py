"""Stress by number of dimensions."""

from typing import Any

import numpy as np
import pandas as pd

from ..data.arguments import whole_number
from ..docstrings import filled
from ..engine.starts import random_points
from ..errors import DegenerateWarning, SmacofError, captured_warnings, warn
from ..fitting.fit import Fit, require_fit
from ..models.mds import mds


@filled
def stress_by_dimension(source: Any, max_ndim: int = 5, **options: Any) -> pd.Series:
    """Find the stress in 1, 2, 3 and more dimensions, to help choose how many a map needs.

    These are the figures of a scree plot. Look for the point after which another dimension gains
    little. If a larger map lands in a worse local minimum than a smaller one, the smaller one is
    extended instead.

    Parameters
    ----------
    source : a fit, or dissimilarities for `mds`
        A fit is repeated with its own model and options. Dissimilarities are fitted by `mds`.
    max_ndim : int
        The most dimensions to try. For n objects, at most n - 1 are tried.
    **options : dict
        Arguments for the fitting function, such as ``type="ordinal"``.

    Returns
    -------
    Series
        The stress, indexed by the number of dimensions.

    See Also
    --------
    permutation_test : Test the stress against that of shuffled data.
    nested_mds : A map that is fitted one dimension at a time.

    References
    ----------
    $kruskal1964a

    Examples
    --------
    >>> import smacofpy
    >>> smacofpy.stress_by_dimension(smacofpy.datasets.load("ekman"), 3).round(2).tolist()
    [0.41, 0.13, 0.07]
    """
    max_ndim = whole_number(max_ndim, "max_ndim", 1)
    if "ndim" in options or not isinstance(options.get("init", ""), str):
        raise SmacofError("ndim and a given init fix the number of dimensions: pass max_ndim alone")
    if isinstance(source, Fit):
        require_fit(source, "stress_by_dimension")
        fit = source.inside.refitting.refit(**{"init": "torgerson", **options, "ndim": 1})
    else:
        fit = mds(source, 1, **options)
    stresses = [fit.stress]
    for ndim in range(2, min(max_ndim, len(fit.inside.points) - 1) + 1):
        smaller, fit = fit, _refit(fit, ndim=ndim)
        if fit.stress > smaller.stress:
            points = smaller.inside.points
            nudge = 1e-3 * np.abs(points).max() * random_points(len(points), 1, 0, 0)
            extended = _refit(smaller, ndim=ndim, init=np.c_[points, nudge], n_init=0)
            stresses.append(min(fit.stress, extended.stress))
        else:
            stresses.append(fit.stress)
    return pd.Series(stresses, pd.RangeIndex(1, len(stresses) + 1, name="ndim"), name="stress")


def _refit(fit: Fit, **changes: Any) -> Fit:
    """Dimensions to spare make a map degenerate, which is what the falling stress shows."""
    with captured_warnings() as notes:
        found = fit.inside.refitting.refit(**changes)
    for kind, message in notes.items():
        if kind is not DegenerateWarning:
            warn(message, kind)
    return found
