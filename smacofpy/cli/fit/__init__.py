"""``smacofpy fit``."""
