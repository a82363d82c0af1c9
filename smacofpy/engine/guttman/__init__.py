"""Solving with the matrix V of the Guttman transform."""
