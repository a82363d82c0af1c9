"""Plots of how firmly the data fix a map."""
