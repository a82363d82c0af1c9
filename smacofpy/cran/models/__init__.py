"""CRAN's fitting functions."""
