"""Rows of features, and the metrics that turn them into dissimilarities."""
