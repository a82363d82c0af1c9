"""Repeating the call of a fit that R saved, and comparing the two results."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..cran.models.constrained import Constrained
from ..cran.models.three_way import ThreeWay
from ..cran.models.unfolding import Rectangular
from ..cran.rbase.random_numbers import seeded
from ..cran.saved.fits import SavedFit, fits_in
from ..errors import SmacofError, captured_warnings
from .checking import DIFFERS, NOT_RUN, Finding, attempt
from .comparison import TOLERANCES, Comparison, Rules, compare_fields
from .views import Signs

_MAPS: Signs = {
    "gspace": [-1],
    "conf": [-1],
    "cweights": [-2, -1],
    "conf_row": [-1],
    "conf_col": [-1],
}
_SHARES = ("spp", "sps", "spp_row", "spp_col")
_COMPARED = ("stress", "pstress", "niter", *_MAPS, "dhat", "confdist", "rss", *_SHARES)
# Below this stress, each object's share of it is mostly rounding error.
_PERFECT = 1e-4
_MENDED = "R has a defect with {}, which is mended here: see the manual's page on CRAN's smacof"


def check_saved(path: Path, only: Sequence[str], given: Mapping[str, Any]) -> list[Finding]:
    """Refit each fit of the file, or those named. ``given`` has arguments, and perhaps "seed"."""
    found, arguments = fits_in(path), dict(given)
    if unknown := [name for name in only if name not in found]:
        raise SmacofError(f"--only {unknown[0]}: {path} holds the fits {', '.join(found)}")
    seed = arguments.pop("seed", None)
    return [_check(name, found[name](arguments), seed) for name in only or found]


def _check(name: str, saved: SavedFit, seed: int | None) -> Finding:
    fit, lost = saved.fit, dict(saved.lost)
    call, changes = fit.call, {}
    init = call.with_defaults()["init"]
    named = isinstance(init, str)
    drawn = "random".startswith(init) if named else init is None and isinstance(fit, Constrained)
    notes = []
    if seed is not None and not drawn:
        notes.append("The seed has no effect, since the start is not random.")
    if seed is None and drawn:
        if fit.get("init") is None:
            lost["init"] = "R drew it at random: --set seed=N draws it again"
        else:
            changes["init"] = fit.init
            notes.append("The start was drawn at random, so the refit takes the saved one.")
    # A classical start is made of eigenvectors, whose signs are arbitrary.
    classical = not drawn and (named or init is None)
    signs = _MAPS if classical or call.arguments.get("principal") else {}

    def compare() -> Comparison:
        with seeded(seed or 0), captured_warnings():
            ours = call.again(**changes)
            if classical and _has_other_axes(ours, fit):
                notes.append("The classical start has tied eigenvalues, so the refit takes R's.")
                ours = call.again(init=fit.init)
        return _compared(f"{name}: {call!r}", ours, fit, signs)

    finding = attempt(name, compare, is_valid=False)
    defaults = call.with_defaults()
    notes += [
        f"Not recovered: {key} ({why}). Taken as {defaults[key]!r}; give --set {key}=VALUE."
        for key, why in lost.items()
    ]
    if finding.status == DIFFERS:
        notes += [_MENDED.format(what) for what in _defects(fit)]
        if lost:  # An argument was guessed, so the difference may come from the guess.
            reason = f"it differs, but may be another call: set {', '.join(lost)}"
            finding = replace(finding, status=NOT_RUN, reasons=[reason, *finding.reasons])
    return replace(finding, notes=notes, unrecovered=list(lost))


def _has_other_axes(ours: Any, theirs: Any) -> bool:
    """Whether two classical starts have the same eigenvalues, but not the same eigenvectors."""
    if theirs.get("init") is None or ours.init.shape != theirs.init.shape:
        return False
    a, b = np.asarray(ours.init), np.asarray(theirs.init)
    slack = 1e-10 * np.sum(b**2)
    same_lengths = np.allclose(a.T @ a, b.T @ b, rtol=0, atol=slack)
    return same_lengths and not np.allclose(np.abs(a.T @ b), np.abs(b.T @ b), rtol=0, atol=slack)


def _compared(name: str, ours: Any, theirs: Any, signs: Signs) -> Comparison:
    fields = [key for key in _COMPARED if theirs.get(key) is not None]
    if np.isnan(theirs.get("rss", 0)):  # R's is NA where pairs are missing.
        fields.remove("rss")
    if theirs.stress < _PERFECT:
        fields = [key for key in fields if key not in _SHARES]

    def outcome(fit: Any) -> dict[str, Any]:
        values = {key: np.asarray(fit[key], dtype=float) for key in fields}
        # A disparity of weight 0 does not enter the loss, so its value is arbitrary.
        values["dhat"] = np.where(np.asarray(fit.weightmat) > 0, values["dhat"], np.nan)
        return values

    signs = {key: axes for key, axes in signs.items() if key in fields}
    return compare_fields(name, outcome(ours), outcome(theirs), Rules(TOLERANCES["cran"], signs))


def _defects(fit: Any) -> Iterator[str]:
    """What in this call meets one of R's defects, and so may explain a difference."""
    arguments = fit.call.with_defaults()
    weighted, unfolded = arguments["weightmat"] is not None, isinstance(fit, Rectangular)
    missing = np.isnan(np.asarray(arguments["delta"], dtype=float)).any()
    if missing and (weighted or unfolded or isinstance(fit, ThreeWay)):
        yield "missing values in such a fit"
    if unfolded:
        if weighted and not np.asarray(fit.weightmat).all():
            yield "cells of weight 0"
        if arguments["fixed"] != "none" == arguments["circle"]:
            yield "a fixed side"
        if (fit.trans, fit.conditionality) == ("none", "row"):
            yield "ratio fits by row"
    if isinstance(fit, Constrained):
        if "spline" in str(arguments["constraint_type"]):
            yield "spline variables"
        if fit.type == "mspline" and fit.niter == 1:
            yield "stopping after one iteration"
