"""CRAN's plots, with R's graphical arguments. Importing them registers each with its result."""

from . import fits, inference, preferences, tools  # noqa: F401
