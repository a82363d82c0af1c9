"""Warnings about the listings' defects that several papers share."""

import numpy as np

from ..arrays import Floats
from ..errors import ListingWarning, warn
from .rbase import dist

# Rounding decides the order of two values that are this close, relative to their size.
NOISE = 1e-8
# It moves every eigenvalue by up to this share of the largest.
EIGEN_NOISE = 1e-13


def warn_listing(defect: str, model: str) -> None:
    """Say what the listing gets wrong in this call, and which model gets it right."""
    warn(f"{defect}. The port follows the R listing; use smacofpy.{model} instead.", ListingWarning)


def expect_zero_diagonal(name: str, array: Floats, model: str) -> None:
    """The listings add a diagonal into their row sums, which spoils V or B."""
    if np.diagonal(array).any():
        warn_listing(f"{name} is not 0 on the diagonal, which distorts the result", model)


def expect_symmetric(name: str, array: Floats, model: str) -> None:
    """Some listings take symmetry for granted and never test it."""
    if np.abs(array - np.swapaxes(array, 0, 1)).max() > 1e-10 * np.abs(array).max():
        warn_listing(f"{name} is not symmetric, but the formulas assume that it is", model)


def expect_determined_start(values: Floats, x: Floats, delta: Floats, model: str) -> None:
    """Very symmetric data leave a start from eigenvectors to rounding, in R as here.

    ``values`` are all the eigenvalues, in the order in which the start x takes them.
    """
    p, sizes = x.shape[1], np.abs(values)
    noise = EIGEN_NOISE * sizes.max()
    near = np.isclose(sizes[:p, None], sizes, rtol=NOISE, atol=noise)
    # An eigenvalue that is not positive gives a column of zeros, whatever its vector is.
    positive = values > noise
    ties = np.argwhere(np.triu(near & (positive[:p, None] | positive), 1))
    d = dist(x)
    together = np.argwhere(np.triu((d <= NOISE * d.max()) & (delta > NOISE * delta.max()), 1))
    if len(ties):
        cause = f"its eigenvalues {ties[0, 0] + 1} and {ties[0, 1] + 1} are tied"
    elif len(together):
        cause = f"its points {together[0, 0] + 1} and {together[0, 1] + 1} coincide"
    else:
        return
    warn_listing(
        f"the start is decided by rounding, because {cause} (counting from 1): in R, or on "
        "another machine, a fit from it can be rotated or end at another stress",
        f"{model} with n_init",
    )
