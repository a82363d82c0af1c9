"""How a map changes with its data: jackknife, bootstrap and permutation test."""
