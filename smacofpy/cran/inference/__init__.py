"""CRAN's resampling, random starts and confidence ellipses."""
