"""Carrying a fit on until its derivatives can be trusted, without turning its map."""

from typing import Any

import numpy as np

from ..engine.procrustes import best_change
from ..errors import captured_warnings
from ..fitting.fit import Fit

TIGHT_EPS = 1e-15
"""A fall of stress^2 that is next to none."""
LARGE_MOVE = 0.2
"""A move, as a share of the map's radius, that makes it another map."""
_MOST_ITERATIONS = 5000


def polished(fit: Fit, eps: float) -> Fit:
    """The fit carried on until an iteration lowers stress^2 by less than ``eps``."""
    refitting = fit.inside.refitting
    eps *= refitting.eps_unit
    # The fit gave its own warnings, and the caller checks the outcome.
    with captured_warnings():
        found = refitting.refit(
            init=fit, eps=eps, itmax=_MOST_ITERATIONS, accelerate=True, n_init=0, progress=None
        )
    # The new fit may be mirrored or slightly turned, so it is matched to the given one.
    change = best_change(fit.inside.points, found.inside.points, refitting.freedom)
    return refitting.continued(found, change)


def longest_move(given: Fit, fit: Fit) -> tuple[Any, float, float]:
    """The point that moved most, how far, and that as a share of the root mean square radius."""
    moves = np.linalg.norm(fit.inside.points - given.inside.points, axis=1)
    radius = np.sqrt(np.mean(np.sum(given.inside.points**2, axis=1)))
    return given.inside.data.point_labels[moves.argmax()], float(moves.max()), moves.max() / radius
