"""Networks: their edges from any source, and the shortest paths along them."""
