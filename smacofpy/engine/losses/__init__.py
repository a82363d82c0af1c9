"""Losses beyond stress: sum w rho(D - dhat), for any `Metric` D and any `Penalty` rho."""

from .metrics import Metric
from .penalties import Penalty
from .stages import Stage

__all__ = ["Metric", "Penalty", "Stage"]
