"""The package's errors and warnings."""

import sys
import warnings
from pathlib import Path

_PACKAGE = str(Path(__file__).parent)


class SmacofError(ValueError):
    """Input that cannot be used. The message names the argument, the cause and the remedy."""


class SmacofWarning(UserWarning):
    """Base of the package's warnings."""


class ConvergenceWarning(SmacofWarning):
    """A fit stopped at ``itmax``."""


class DegenerateWarning(SmacofWarning):
    """A fit has low stress for a reason that makes its map uninformative."""


class ListingWarning(SmacofWarning):
    """A known defect of a paper's R listing, kept by the port, harms this call."""


def warn(message: str, category: type[SmacofWarning] = SmacofWarning) -> None:
    """Warn at the first caller outside the package, however deep the call is."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
