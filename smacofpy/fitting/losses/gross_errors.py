"""Telling a few wrong dissimilarities from ordinary misfit."""

import math

import numpy as np

from ...arrays import Floats
from ...data.dissimilarities import Dissimilarities
from ...data.pairs import to_square
from ...messages import Message, Use
from ..fit import Fit

_NORMAL_MEDIAN = 0.6745
# Normal errors have one in 16,000 beyond this many standard deviations.
_OUTLYING_SCALES = 4.0
_LEAST_SHARE_OF_STRESS = 0.25
_NEARLY_PERFECT = 1e-3
_OUT_OF_REACH = 100


def robust_scale(residuals: Floats, n: int, ndim: int) -> float:
    """A standard deviation from the median size of a map's residuals, which it overwrites.

    A map can make as many residuals vanish as it has free coordinates, so those are left out.
    """
    free = n * ndim - ndim * (ndim + 1) // 2
    middle = min((len(residuals) + free) // 2, len(residuals) - 1)
    sizes = np.abs(residuals, out=residuals)
    sizes.partition(middle)
    return float(sizes[middle]) / _NORMAL_MEDIAN


def out_of_reach(data: Dissimilarities) -> float:
    """A length that no sound distance comes near, or infinity if no value does either.

    By the triangle inequality, no distance in a full table exceeds the sum of its two objects'
    median distances.
    """
    delta = data.filled
    if delta.max() <= _OUT_OF_REACH * np.median(delta[delta > 0], overwrite_input=True):
        return math.inf
    medians = [np.median(row[row > 0]) for row in to_square(delta) if row.any()]
    return _OUT_OF_REACH * float(max(medians))


def gross_error_advice(fit: Fit) -> list[Message]:
    """A pointer to the robust model, if a few residuals far beyond the rest make up the stress."""
    if fit.stress < _NEARLY_PERFECT:
        return []
    sizes = fit._squared_residuals(fit._distances())
    sizes = np.sqrt(sizes, out=sizes) if fit._data.complete else np.sqrt(sizes[fit.weightmat > 0])
    limit = _OUTLYING_SCALES * robust_scale(sizes, fit.nobj, fit.ndim)
    far = sizes[sizes > limit]
    if (share := far @ far / (sizes @ sizes)) < _LEAST_SHARE_OF_STRESS:
        return []
    pairs = "1 pair lies" if len(far) == 1 else f"{len(far):,} pairs lie"
    return [
        Message(
            f"{pairs} far beyond the rest, with {share:.0%} of the stress: if some values may be "
            "wrong, try ",
            Use("robust_mds"),
        )
    ]
