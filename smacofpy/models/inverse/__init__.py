"""Inverse MDS: from a configuration to the dissimilarities that make it stationary."""
