"""A loss and its gradient, over all pairs or over a list of pairs."""
