"""The whole Hessian of a fit's raw stress, with its verdict."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ..arrays import Floats, read_only
from ..data.labels import dimension_names
from ..docstrings import filled
from ..errors import SmacofError
from ..fitting.fit import Fit, require_fit
from ..fitting.loss import LossForm
from ..messages import Arg
from .derivatives import Derivatives
from .polish import LARGE_MOVE, TIGHT_EPS, longest_move, polished
from .verdict import Verdict, judge

MOST_PARAMETERS = 4000


@dataclass(frozen=True, eq=False, repr=False)
class Hessian:
    """The result of `hessian`: the second derivatives of raw stress, and what they show.

    Attributes
    ----------
    verdict : {"local minimum", "saddle", "not yet converged"}
        What kind of place the fit stopped at. Near a saddle there is a map with lower stress.
    least_curvature : float
        The least eigenvalue outside the flat directions, after scaling each parameter by the
        curvature of SMACOF's majorizer. It has no units, and is negative at a saddle.
    gain : float
        About how much the raw stress can still fall nearby.
    flat_directions : int
        How many directions change no distance in this model, such as translations and rotations.
    undetermined : int
        How many more have no curvature. If any do, a minimum may not be isolated.

    See Also
    --------
    hessian : The function that makes it.

    Examples
    --------
    >>> import smacofpy
    >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
    >>> smacofpy.hessian(fit).verdict
    'local minimum'
    """

    verdict: Verdict
    least_curvature: float
    gain: float
    flat_directions: int
    undetermined: int
    _matrix: Floats
    _gradient: Floats
    _index: pd.MultiIndex
    _notes: tuple[str, ...]

    @property
    def matrix(self) -> pd.DataFrame:
        """The second derivatives, indexed by (parameter, label, dimension): the points first."""
        return pd.DataFrame(self._matrix, self._index.copy(), self._index.copy(), copy=True)

    @property
    def gradient(self) -> pd.Series:
        """The first derivatives, indexed like `matrix`."""
        return pd.Series(self._gradient, self._index.copy(), name="gradient", copy=True)

    @cached_property
    def eigenvalues(self) -> Floats:
        """The eigenvalues of `matrix`, smallest first. Those of flat directions are near zero."""
        return read_only(np.linalg.eigvalsh(self._matrix).astype(float))

    def summary(self) -> str:
        """Give the verdict and what to do about it, as ``print`` does.

        Returns
        -------
        str
            The text, in several lines.

        See Also
        --------
        matrix : The derivatives themselves.

        Examples
        --------
        >>> import smacofpy
        >>> fit = smacofpy.mds(smacofpy.datasets.load("ekman"))
        >>> smacofpy.hessian(fit).summary().splitlines()[0]
        'Hessian of raw stress in 28 parameters: local minimum'
        """
        lines = [
            f"Hessian of raw stress in {len(self._matrix):,} parameters: {self.verdict}",
            f"least curvature {self.least_curvature:.3g} outside the model's flat directions "
            f"({self.flat_directions})",
        ]
        if self.verdict == "not yet converged":
            lines.append(
                f"raw stress can still fall by about {self.gain:.2g}: "
                "fit again with init=fit, accelerate=True and a smaller eps"
            )
        elif self.verdict == "saddle":
            lines.append("a lower stress lies nearby: fit again with best=True")
        if self.undetermined:
            lines.append(f"further directions without curvature: {self.undetermined}")
        return "\n".join([*lines, *self._notes])

    def __repr__(self) -> str:
        return self.summary()


@filled
def hessian(fit: Fit) -> Hessian:
    """Check whether a fit is a local minimum, from the second derivatives of its raw stress.

    They are taken where the fit stands, in the units of ``fit.coordinates``, for the points and
    all else that the model estimates, such as weights, a constant or a power. Disparities
    are held at their optimal values. For plain MDS the matrix is 2 (V - H(X)), twice what the
    listings ``smacofHessianRC`` and ``smacofDerivativesX`` give, with its rows ordered by point.

    Parameters
    ----------
    fit : Fit
        The fit to check. It may have at most 4,000 parameters, which is 2,000 points in two
        dimensions.

    Returns
    -------
    Hessian
        Its ``verdict`` is the answer, and ``matrix`` holds the derivatives.

    See Also
    --------
    ellipses : How far each point can move at little cost in stress.

    References
    ----------
    $regions_paper $individual_paper

    Examples
    --------
    >>> import smacofpy
    >>> found = smacofpy.hessian(smacofpy.mds(smacofpy.datasets.load("ekman")))
    >>> found.verdict, found.matrix.shape, found.flat_directions
    ('local minimum', (28, 28), 3)
    """
    require_fit(fit, "hessian")
    form = fit.inside.loss
    require_size(form, "hessian", "ellipses(fit) checks for a minimum at any size")
    derivatives = Derivatives(form, whole=True)
    matrix, used = derivatives.matrix(), form.estimated
    judgement = judge(fit, derivatives, matrix)
    # Holding the disparities can make a plateau look like a minimum, so iterate on to check.
    if judgement.verdict == "local minimum" and form.held:
        further = polished(fit, TIGHT_EPS)
        if longest_move(fit, further)[2] > LARGE_MOVE:
            gain = fit.raw_stress - further.raw_stress
            judgement = judgement._replace(verdict="not yet converged", gain=gain)
    return Hessian(
        *judgement,
        read_only(matrix[np.ix_(used, used)]),
        read_only(derivatives.gradient[used]),
        _index(form, dimension_names(fit.ndim)),
        notes(form, derivatives),
    )


def require_size(form: LossForm, what: str, remedy: str) -> None:
    if (count := form.estimated.sum()) > MOST_PARAMETERS:
        raise SmacofError(
            Arg("fit"),
            f" has {count:,} parameters, and {what} takes at most {MOST_PARAMETERS:,}: {remedy}",
        )


def notes(form: LossForm, derivatives: Derivatives, free_bounds: bool = False) -> tuple[str, ...]:
    """What a reader of a summary must know about the loss that was differentiated."""
    lines = list(form.notes)
    if form.held:
        free = free_bounds and form.at_bounds is not None
        state = "free between their bounds" if free else "held at their optimal values"
        lines.insert(0, f"disparities are {state}")
    if derivatives.coincident_pair:
        first, second = derivatives.coincident_pair
        lines.append(
            f"{first} and {second} coincide, at a disparity of zero: stress is smooth there"
        )
    return tuple(lines)


def _index(form: LossForm, dimensions: list[str]) -> pd.MultiIndex:
    if form.others != "weight":
        cells = dimensions if form.others == "shift" else [""]
    elif len(form.entries) == len(dimensions):
        cells = dimensions
    else:
        cells = [f"{dimensions[s]}:{dimensions[t]}" for s, t in form.entries]
    rows = [("point", label, name) for label in form.labels for name in dimensions]
    rows += [
        (form.others_name or str(form.others), form.groups[g], cells[a])
        for g, a in np.argwhere(form.free)
    ]
    # Levels in order of appearance keep the index sorted, which partial look-ups need.
    parts = [pd.factorize(pd.Series(level, dtype=object)) for level in zip(*rows, strict=True)]
    codes, levels = zip(*parts, strict=True)
    return pd.MultiIndex(levels, codes, names=["parameter", "label", "dimension"])
