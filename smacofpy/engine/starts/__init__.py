"""Starting configurations."""

from .random import random_points, standardised
from .torgerson import classical, fill_missing

__all__ = ["classical", "fill_missing", "random_points", "standardised"]
