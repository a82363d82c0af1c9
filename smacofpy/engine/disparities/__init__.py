"""The transformations of the dissimilarities, fitted to the distances."""
