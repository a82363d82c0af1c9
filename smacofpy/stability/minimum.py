"""Making sure that regions are drawn around a local minimum: polish the fit, or refuse it."""

from typing import NamedTuple

import numpy as np

from ..errors import ConvergenceWarning, SmacofError, warn
from ..fitting.fit import Fit
from ..fitting.loss import LossForm
from ..messages import Arg, Either, Message, Use
from .derivatives import Derivatives, KinkError
from .polish import LARGE_MOVE, TIGHT_EPS, longest_move, polished
from .verdict import FLAT, SMALL_GAIN, STATIONARY, Verdict, judge, probe_curvature

# With up to this many parameters, polishing and the whole Hessian cost next to nothing.
_SMALL_UP_TO = 1000
_FIRST_EPS_IF_LARGE = 1e-12
_PERFECT_STRESS = 1e-6
_MOST_SLOPE_SHARE = 0.01
_PROBE_NOISE = 1e-4
_FIT, _SEARCH = Arg("fit"), Use(best=True)


class UnconvergedError(SmacofError):
    """The fit stopped at ``itmax``, short of a minimum."""


class Minimum(NamedTuple):
    fit: Fit
    derivatives: Derivatives
    rise: float
    moved: float
    """The longest move of a point in polishing."""


def local_minimum(given: Fit, form: LossForm, eps: float, relative: bool, mixed: bool) -> Minimum:
    """``form`` is the given fit's. ``mixed`` asks for the mixed partials."""
    small = form.estimated.sum() <= _SMALL_UP_TO
    try:
        fit, derivatives = given, Derivatives(form, mixed, whole=small)
    except KinkError:
        if not given.converged:
            raise
        # Among many points, two may have stopped just as they passed each other.
        fit = polished(given, TIGHT_EPS)
        derivatives = Derivatives(fit.inside.loss, mixed, whole=small)
    if not given.converged and derivatives.next_gain > STATIONARY:
        raise UnconvergedError(
            f"fit has not converged: it stopped after {fit.niter:,} iterations with stress "
            f"{fit.stress:.6g}, so its points are no minimum to draw around. First fit again "
            "with init=fit, accelerate=True and a larger itmax"
        )
    # The last round, which a tiny rise may need, runs until no step gains anything.
    rounds = [TIGHT_EPS if small else _FIRST_EPS_IF_LARGE, 0.0]
    # A small fit is polished whenever that can help; a large one only if it fails the check.
    ready = not small or derivatives.next_gain < TIGHT_EPS
    while True:
        rise = eps * fit.raw_stress if relative else eps
        if relative and fit.stress < _PERFECT_STRESS:
            raise SmacofError(
                _FIT,
                f" is perfect (stress {fit.stress:.2g} at its minimum), so a relative rise is "
                "no rise: ",
                Either(
                    "pass relative=False, with eps in the units of fit.raw_stress",
                    Message("drop ", Arg("ellipses")),
                ),
            )
        verdict = _verdict(fit, derivatives, rise, small) if ready else "not yet converged"
        if verdict == "local minimum":
            return Minimum(fit, derivatives, rise, _checked_move(given, fit))
        if not rounds or (verdict == "saddle" and derivatives.next_gain < STATIONARY):
            raise _refusal(verdict, fit, derivatives, rise)
        fit, ready = polished(fit, rounds.pop(0)), True
        derivatives = Derivatives(fit.inside.loss, mixed, whole=small)


def _verdict(fit: Fit, derivatives: Derivatives, rise: float, small: bool) -> Verdict:
    if derivatives.next_gain > SMALL_GAIN or _slope_share(derivatives, rise) > _MOST_SLOPE_SHARE:
        return "not yet converged"
    if small:
        return judge(fit, derivatives, derivatives.matrix()).verdict
    free = derivatives.form.free
    others = derivatives.other_blocks * free[:, :, None] * free[:, None, :]
    for blocks, scales in (
        (derivatives.blocks, derivatives.scales),
        (others, derivatives.other_scales),
    ):
        root = np.sqrt(scales)
        values = np.linalg.eigvalsh(blocks / root[:, :, None] / root[:, None, :])
        if values.min(initial=0.0) < -_PROBE_NOISE:
            return "saddle"
    return "saddle" if probe_curvature(derivatives) < -_PROBE_NOISE else "local minimum"


def _slope_share(derivatives: Derivatives, rise: float) -> float:
    """The most that the remaining slope adds on any point's outline, as a share of the rise."""
    root = np.sqrt(derivatives.scales)
    values, vectors = np.linalg.eigh(derivatives.blocks / root[:, :, None] / root[:, None, :])
    slopes = np.einsum("is,ist->it", derivatives.slopes / root, vectors)
    squares = np.sum(slopes**2 / np.maximum(np.abs(values), FLAT), axis=1)
    return float(np.sqrt(2 * squares.max() / rise))


def _checked_move(given: Fit, fit: Fit) -> float:
    label, length, share = longest_move(given, fit)
    if share > LARGE_MOVE:
        warn(
            Message(
                f"the fit had stopped short of its minimum: polishing took its stress from "
                f"{given.stress:.6g} to {fit.stress:.6g}, and moved "
                f"{label} by {share:.0%} of the map's radius. "
                "The regions belong to the polished fit, ",
                Either(
                    "which is the result's .fit", "so their centres differ from the map's points"
                ),
            ),
            ConvergenceWarning,
        )
    return length


def _refusal(verdict: Verdict, fit: Fit, derivatives: Derivatives, rise: float) -> SmacofError:
    if verdict == "saddle":
        return SmacofError(
            _FIT,
            f" is at a saddle of stress ({fit.stress:.6g}), not a local minimum, so no region "
            "surrounds it: fit again with ",
            _SEARCH,
            ", or from another init",
        )
    if derivatives.next_gain < STATIONARY and _slope_share(derivatives, rise) > _MOST_SLOPE_SHARE:
        return SmacofError(
            f"eps asks for a rise of {rise:.3g}, which is lost in the fit's rounding: raise eps"
        )
    return SmacofError(
        _FIT,
        f" has not converged, even after polishing (stress {fit.stress:.6g}). It may be "
        "degenerate, with parameters that drift without end: try fewer dimensions, a stiffer "
        "model or ",
        _SEARCH,
    )
