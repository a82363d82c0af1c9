"""From each form in which a caller may pass dissimilarities to the checked table."""
