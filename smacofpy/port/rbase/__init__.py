"""What the listings take from R and its packages, written to give the same numbers. Internal."""

from .arithmetic import colSums, inf_if_zero, mean, rowMeans, rowSums, total
from .calculus import hessian, optimize
from .cones import d2q, makeH, q2d, scdd
from .graphics import lines, par, plot
from .linalg import crossprod, dist, eigen, ginv, qr, slanczos
from .ordered import matmul
from .printing import cat, formatC, print_strings

__all__ = [
    "cat",
    "colSums",
    "crossprod",
    "d2q",
    "dist",
    "eigen",
    "formatC",
    "ginv",
    "hessian",
    "inf_if_zero",
    "lines",
    "makeH",
    "matmul",
    "mean",
    "optimize",
    "par",
    "plot",
    "print_strings",
    "q2d",
    "qr",
    "rowMeans",
    "rowSums",
    "scdd",
    "slanczos",
    "total",
]
