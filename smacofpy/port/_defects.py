"""Warnings about the listings' defects that several papers share."""

import numpy as np

from ..arrays import Floats
from ..errors import ListingWarning, warn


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
