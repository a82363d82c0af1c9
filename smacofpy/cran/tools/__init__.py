"""CRAN's conversions and comparisons, and its data sets."""
