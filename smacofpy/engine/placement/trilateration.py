"""A point's place from its distances to known points, in closed form."""

from typing import Any

import numpy as np

from ...arrays import Floats


def trilaterate(anchors: Floats, weights: Any, weighted_squares: Any, near: Any = 0.0) -> Floats:
    """Each row's place, which is exact for exact distances.

    |x - y|^2 = d^2 is linear in x, once its weighted mean over the anchors y is taken away.
    ``weights`` and ``weighted_squares``, w d^2, are dense or sparse tables of (points, anchors);
    one row of weights may serve all. Where the anchors leave a place open, it stays ``near``.
    """
    count, ndim = anchors.shape
    design, lengths = np.c_[np.ones(count), anchors], np.sum(anchors**2, axis=1, keepdims=True)
    moments = weights @ (design[:, :, None] * design[:, None]).reshape(count, -1)
    moments = moments.reshape(-1, ndim + 1, ndim + 1)
    sums = (weights @ (lengths * design) - weighted_squares @ design) / 2
    centres = moments[:, 0, 1:] / moments[:, 0, :1]
    spread = moments[:, 1:, 1:] - centres[:, :, None] * moments[:, :1, 1:]
    pull = sums[:, 1:] - centres * sums[:, :1] - np.sum(spread * np.atleast_2d(near)[:, None], 2)
    return near + (np.linalg.pinv(spread, 1e-10, hermitian=True) @ pull[:, :, None])[:, :, 0]
