"""Repeating the call of a fit that R saved, and comparing the two results."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..cran.models.constrained import Constrained
from ..cran.rbase.random_numbers import seeded
from ..cran.reporting import MendedDefectWarning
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
_BY_ROUNDING = "Rounding can decide an eigenvector's sign, in R too, and no distance depends on it."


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
    # A classical start is made of eigenvectors, whose signs rounding can decide.
    classical = not drawn and (named or init is None)
    signs = _MAPS if classical or call.arguments.get("principal") else {}

    def compare() -> Comparison:
        with seeded(seed or 0), captured_warnings() as said:
            ours = call.again(**changes)
            if classical and _has_other_axes(ours, fit):
                notes.append("The classical start has tied eigenvalues, so the refit takes R's.")
                ours = call.again(init=fit.init)
        title = f"{name}: {call!r}"
        found = _compared(title, ours, fit, signs)
        if not _compared(title, ours, fit, _MAPS):
            if MendedDefectWarning in said:
                notes.append(f"Note that {said[MendedDefectWarning]}.")
        elif mirrored := _mirrored_dimensions(ours, fit):
            why = _BY_ROUNDING if signs else "From the same start it should not be."
            notes.append(f"The map is only mirrored, in dimension {mirrored}. {why}")
        return found

    finding = attempt(name, compare, is_valid=False)
    defaults = call.with_defaults()
    notes += [
        f"Not recovered: {key} ({why}). Taken as {defaults[key]!r}; give --set {key}=VALUE."
        for key, why in lost.items()
    ]
    if finding.status == DIFFERS and lost:  # The difference may come from a guessed argument.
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


def _mirrored_dimensions(ours: Any, theirs: Any) -> str:
    """Those in which two maps face opposite ways, from 1."""
    keys = [key for key in ("gspace", "conf_row", "conf") if key in theirs]
    products = np.asarray(ours[keys[0]]) * np.asarray(theirs[keys[0]])
    # The sign of a dimension that holds only rounding error means nothing.
    sums = products.sum(axis=0)
    return " and ".join(map(str, 1 + np.flatnonzero(sums < -1e-12 * abs(sums).max())))
