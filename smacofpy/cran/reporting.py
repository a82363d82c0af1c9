"""What a call says while it runs: ``verbose`` and warnings."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..arrays import Floats
from ..engine.solver.driver import Run
from ..errors import ConvergenceWarning, SmacofWarning, warn

ONE_ITERATION = "R stops after one iteration, in which the disparities change scale"


class OddityWarning(SmacofWarning):
    """An oddity of CRAN's smacof, kept for the sake of R's numbers, harms this call.

    You still get R's numbers. The message says what to do instead.

    See Also
    --------
    MendedDefectWarning : For R's mistakes that are mended.

    Examples
    --------
    >>> import warnings
    >>> from smacofpy import cran
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     points = cran.torgerson([[1, 3, 5], [3, 1, 4], [5, 4, 1]])  # R counts the diagonal.
    >>> caught[0].category is cran.OddityWarning
    True
    """


class MendedDefectWarning(SmacofWarning):
    """This call meets a defect of CRAN's smacof that is mended here, so its numbers are not R's.

    The message says what R does instead.

    See Also
    --------
    OddityWarning : For R's ways that are kept.

    Examples
    --------
    >>> import warnings
    >>> from smacofpy import cran
    >>> with warnings.catch_warnings(action="ignore", category=cran.MendedDefectWarning):
    ...     weights = cran.dissWeights([1, 2, 4], "unif")
    """


def mended(function: str, defects: Mapping[str, Any]) -> None:
    """Warn once. ``defects`` maps what R does wrong to whether this call meets it."""
    if met := [defect for defect, applies in defects.items() if applies]:
        warn(
            f"the result of {function} can differ from R's, whose defects are mended here: "
            + "; ".join(met),
            MendedDefectWarning,
        )


def oddity(harm: str, better: str) -> None:
    """Warn. ``better`` is a sentence that names what does it right."""
    warn(f"{harm}. {better}", OddityWarning)


def print_iterations(first: float, losses: Floats, title: str = "Stress (raw)") -> None:
    """What ``verbose=True`` shows: the loss after each iteration, and its fall."""
    falls = -np.diff(losses, prepend=first)
    for number, (loss, fall) in enumerate(zip(losses, falls, strict=True), 1):
        print(f"Iteration: {number:3d}  {title}: {loss:12.8f}  Difference: {fall:12.8f}")


def warn_unless_converged(run: Run, model: str) -> None:
    """``model`` is the top-level function that would carry on after a rise of the loss."""
    if run.status == "itmax":
        warn(
            f"the fit stopped at itmax={len(run.losses)}, before it converged: raise itmax",
            ConvergenceWarning,
        )
    elif run.status == "rose":
        oddity(
            f"the loss rose in iteration {len(run.losses)}, which R takes for convergence",
            f"smacofpy.{model} with accelerate=True carries on safely",
        )
