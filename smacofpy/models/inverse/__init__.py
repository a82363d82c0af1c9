"""Inverse MDS: the dissimilarities for which a map is stationary."""

from .space import InverseMDS, configurations, inverse_mds

__all__ = ["InverseMDS", "configurations", "inverse_mds"]
