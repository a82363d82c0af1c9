"""Carrying a fit on until its derivatives can be trusted, without turning its map."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import overheard
from ..fitting.fit import Fit
from ..models.individual import IndividualFit
from ..models.landmarks import LandmarkFit
from ..models.nested import NestedFit

ROUNDING = 1e-15
"""A fall of stress^2 that is next to none."""
FAR = 0.2
"""A move, as a share of the map's radius, that makes it another map."""
_MOST_ITERATIONS = 5000


def polished(fit: Fit, eps: float) -> Fit:
    """The fit carried on until an iteration lowers stress^2 by less than ``eps``."""
    if isinstance(fit, IndividualFit):
        eps *= fit.delta.size
    # The fit gave its own warnings, and the caller checks the outcome.
    with overheard():
        found = fit._refit(
            init=fit, eps=eps, itmax=_MOST_ITERATIONS, accelerate=True, n_init=0, progress=None
        )
    parameters = {**fit._parameters, **_aligned(found, fit)}
    if isinstance(fit, LandmarkFit):
        parameters["rows"] = parameters["rows"].copy()
        parameters["rows"][fit.labels.get_indexer(fit.landmarks)] = parameters["points"]
    return replace(
        fit,
        history=np.r_[fit.history, found.history],
        raw_stress=found.raw_stress,
        converged=found.converged,
        _parameters=parameters,
    )


def longest_move(given: Fit, fit: Fit) -> tuple[Any, float, float]:
    """The point that moved most, how far, and that as a share of the root mean square radius."""
    moves = np.linalg.norm(fit._points - given._points, axis=1)
    radius = np.sqrt(np.mean(np.sum(given._points**2, axis=1)))
    return given._data.point_labels[moves.argmax()], float(moves.max()), moves.max() / radius


def _aligned(found: Fit, original: Fit) -> dict[str, Floats]:
    """Undo the sign rule, and any drift along the model's flat directions."""
    parameters = {k: v for k, v in found._parameters.items() if k != "first_transforms"}
    points, target = found._points, original._points
    cross, constraint = points.T @ target, found.options.get("constraint")
    change = np.diag(np.where(np.diag(cross) < 0, -1.0, 1.0))
    spanned = np.linalg.cond(cross) < 1e10
    if constraint in ("idioscal", "full") and spanned:
        change = np.linalg.solve(points.T @ points, cross)
    elif constraint in ("indscal", "diagonal") and spanned:
        change = np.diag(np.diag(cross) / np.sum(points**2, axis=0))
    elif constraint in (None, "identity") and not (
        "scales" in parameters or isinstance(found, NestedFit)
    ):
        left, _, right = np.linalg.svd(cross)
        change = left @ right
    parameters["points"] = points @ change
    if "slide" in parameters:
        parameters["slide"] = parameters["slide"] @ change
    if constraint not in (None, "identity"):
        undone = np.linalg.solve(change, parameters["transforms"])
        parameters["transforms"] = undone * np.where(np.diag(change) < 0, -1.0, 1.0)
    return parameters
