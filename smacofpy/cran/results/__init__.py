"""Results with R's fields, and the generic functions that print and plot them."""

# Pickles of earlier releases look for these two here.
from .base import Call, Result

__all__ = ["Call", "Result"]
