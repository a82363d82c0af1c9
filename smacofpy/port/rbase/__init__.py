"""What the listings take from R and its packages, written to give the same numbers. Internal."""

from .calculus import hessian, optimize
from .linalg import dist, eigen, ginv, qr_Q, slanczos, total
from .printing import cat, formatC, print_strings

__all__ = [
    "cat",
    "dist",
    "eigen",
    "formatC",
    "ginv",
    "hessian",
    "optimize",
    "print_strings",
    "qr_Q",
    "slanczos",
    "total",
]
