"""CRAN's plots, with R's graphical arguments."""
