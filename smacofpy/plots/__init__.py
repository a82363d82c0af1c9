"""Figures and reports. Importing this package does not load matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..fitting.fit import Fit


def draw(fit: Fit, kind: str = "configuration", ax: Axes | None = None, **options: Any) -> Axes:
    """What `Fit.plot` does."""
    from .kinds import draw_kind

    return draw_kind(fit, kind, ax, **options)
