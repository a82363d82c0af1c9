"""Figures and reports. Importing this package does not load matplotlib."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..fitting.fit import Fit


def draw(fit: Fit, kind: str = "configuration", ax: Axes | None = None, **options: Any) -> Axes:
    """What `Fit.plot` does."""
    from .kinds import drawing_function
    from .maps.covariates import draw_with_overlays

    return draw_with_overlays(partial(drawing_function(fit, kind, options), fit, ax), fit, options)
