"""How far two outcomes may lie apart, and how far they do."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..arrays import Floats
from .views import VIEWS, Outcome, Signs, with_signs_of


@dataclass(frozen=True)
class Tolerance:
    """Limits on the difference between arrays, and on the gap between iteration counts."""

    limit: float
    reason: str
    iterations: int = 0
    relative: bool = True


# The only table of tolerances. docs/details/agreement.md shows it, and a test keeps them alike.
TOLERANCES = {
    "default": Tolerance(1e-10, "Both sides take the same steps in double precision."),
    "late stop": Tolerance(
        1e-6,
        "The last decreases in stress lie within rounding of eps, so one side can run on a "
        "little. It applies only if the counts differ, and each such case has a twin at a fixed "
        "count.",
        iterations=2,
    ),
    "differences": Tolerance(
        1e-8,
        "Second differences divide the rounding error of stress by the square of a small step.",
    ),
    "near a cutoff": Tolerance(
        1e-6,
        "The case keeps a direction 1e7 times weaker than the rest, which magnifies rounding as "
        "much. Dropping that direction changes the first digit.",
    ),
    "cross product": Tolerance(
        1e-8,
        "`twoPoints` takes eigenvectors of a cross product, which squares the condition number. "
        "This is for your own data; the recorded cases are well conditioned.",
    ),
    "exact start": Tolerance(
        1e-6,
        "R's classical start in the anarchic paper stops its Lanczos iteration at 1.5e-8, so an "
        "exact one differs from it. This is for your code, on the cases that use that start; the "
        "port takes R's steps.",
    ),
    "models": Tolerance(
        1e-9, "Absolute. The models reach CRAN's iterates by other arithmetic.", relative=False
    ),
    "cran": Tolerance(
        1e-8, "Absolute. As for the models, over runs of up to thousands of steps.", relative=False
    ),
}

_COUNTS = ("itel", "niter")
_DECIMAL = re.compile(r"-?\d+\.(\d+)")


@dataclass(frozen=True)
class Rules:
    """What a comparison allows for: a tolerance, signs of ``ndim`` dimensions, and a view."""

    tolerance: Tolerance = TOLERANCES["default"]
    signs: Signs = field(default_factory=dict)
    view: str | None = None
    ndim: int = 1


@dataclass(frozen=True)
class Difference:
    """How far one field lies from R's.

    Attributes
    ----------
    size : float
        For numbers, max |ours - R| / max(1, max |R|), or the plain maximum for the models. For an
        iteration count, the gap. For text, 0 or infinity. A field that is missing, or has another
        shape, differs infinitely.
    limit : float
        The largest size that counts as agreement.
    detail : str
        Where the field differs most, with both values.

    See Also
    --------
    Comparison : Holds one for each field.

    Examples
    --------
    >>> from smacofpy import testing
    >>> (case,) = testing.cases("anarchic.unit:second")
    >>> difference = case.compare([0, 1, 0, 0.5]).fields["value"]
    >>> difference.size, difference.agrees
    (0.5, False)
    """

    size: float
    limit: float
    detail: str = ""

    @property
    def agrees(self) -> bool:
        """Whether the size is within the limit."""
        return self.size <= self.limit


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """One call's result beside R's. It prints as a table, and is true if every field agrees.

    Attributes
    ----------
    name : str
        The name of the function, or of the case.
    fields : mapping
        A `Difference` for each field.
    ours, theirs : dict
        What Python and R gave, by field.

    See Also
    --------
    Case.compare : Compare a result with a recorded one.
    compare : Compare the port with R itself.

    Examples
    --------
    >>> from smacofpy import testing
    >>> (case,) = testing.cases("anarchic.unit:second")
    >>> comparison = case.compare([0, 1, 0, 0.5])
    >>> comparison.agrees, comparison.worst
    (False, 0.5)
    """

    name: str
    fields: Mapping[str, Difference]
    ours: Outcome
    theirs: Outcome

    @property
    def agrees(self) -> bool:
        """Whether every field is within its limit."""
        return not self.failures

    @property
    def worst(self) -> float:
        """The largest difference, apart from that in the iteration count."""
        sizes = (gap.size for name, gap in self.fields.items() if name not in _COUNTS)
        return max(sizes, default=0.0)

    @property
    def failures(self) -> list[str]:
        """A sentence for each field that differs."""
        return [
            f"{name} differs by {gap.size:.2g}, more than {gap.limit:g}: {gap.detail}"
            if math.isfinite(gap.size)
            else f"{name} differs: {gap.detail}"
            for name, gap in self.fields.items()
            if not gap.agrees
        ]

    def __bool__(self) -> bool:
        return self.agrees

    def __repr__(self) -> str:
        width = max(map(len, ["field", *self.fields]))
        lines = [
            f"{self.name} {'agrees with' if self.agrees else 'DIFFERS from'} R",
            f"  {'field':<{width}}  difference  limit",
        ]
        for name, gap in self.fields.items():
            remark = "" if gap.agrees else f"DIFFERS: {gap.detail}"
            lines.append(f"  {name:<{width}}  {gap.size:<10.2g}  {gap.limit:<7g}{remark}".rstrip())
        return "\n".join(lines)


def compare_fields(name: str, ours: Outcome, theirs: Outcome, rules: Rules) -> Comparison:
    """Compare every field that either result has."""
    tolerance = rules.tolerance
    incomparable = {
        key: why
        for key in theirs | ours
        if (why := _why_incomparable(ours.get(key), theirs.get(key))) is not None
    }
    a, b = (
        {key: _as_array(outcome[key]) for key in theirs if key not in incomparable}
        for outcome in (ours, theirs)
    )
    counts = [abs(a[key] - b[key]).item() for key in _COUNTS if key in a]
    if tolerance is TOLERANCES["late stop"] and counts == [0]:
        tolerance = TOLERANCES["default"]
    a = with_signs_of(b, a, rules.signs, rules.ndim)
    if rules.view is not None and all(map(_is_finite, [*a.values(), *b.values()])):
        a, b = VIEWS[rules.view](a), VIEWS[rules.view](b)
    fields = {}
    for key, expected in b.items():
        if isinstance(expected, str):
            spare_lines = max(counts, default=0) if tolerance.iterations else 0
            fields[key] = _between_texts(a[key], expected, spare_lines)
        elif key in _COUNTS:
            exact = replace(tolerance, limit=tolerance.iterations, relative=False)
            fields[key] = _between_arrays(a[key], expected, exact)
        else:
            fields[key] = _between_arrays(a[key], expected, tolerance)
    fields |= {key: Difference(math.inf, tolerance.limit, why) for key, why in incomparable.items()}
    return Comparison(name, fields, ours, theirs)


def _as_array(value: Any) -> Any:
    # In R a scalar is a vector of length 1, so the two must compare as equal.
    return value if isinstance(value, str) else np.atleast_1d(np.asarray(value, dtype=float))


def _is_finite(value: Any) -> bool:
    return isinstance(value, str) or bool(np.isfinite(value).all())


def _why_incomparable(ours: Any, theirs: Any) -> str | None:
    """Why two values cannot be compared number by number, if they cannot."""
    if ours is None or theirs is None:
        return "it is missing here" if ours is None else "R gives no such field"
    if isinstance(ours, str) != isinstance(theirs, str):
        return "only one side gives text"
    if isinstance(ours, np.ndarray | np.generic) and np.iscomplexobj(ours):
        return "it is complex here, and real in R"
    try:
        shapes = np.shape(_as_array(ours)), np.shape(_as_array(theirs))
    except (TypeError, ValueError):
        return f"it is a {type(ours).__name__} here, and no array of numbers"
    return None if shapes[0] == shapes[1] else "its shape is {} here, and {} in R".format(*shapes)


def _between_arrays(ours: Floats, theirs: Floats, tolerance: Tolerance) -> Difference:
    same = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
    if same.all():
        return Difference(0.0, tolerance.limit)
    with np.errstate(invalid="ignore", over="ignore"):
        gaps = np.where(same, 0, np.nan_to_num(np.abs(ours - theirs), nan=np.inf, posinf=np.inf))
    scale = np.abs(theirs[np.isfinite(theirs)]).max(initial=1) if tolerance.relative else 1
    at = np.unravel_index(gaps.argmax(), gaps.shape)
    place = f"at [{', '.join(map(str, at))}] " if gaps.size > 1 else ""
    detail = f"{place}it is {ours[at]:.15g} here, and {theirs[at]:.15g} in R"
    return Difference(float(gaps[at] / scale), tolerance.limit, detail)


def _between_texts(ours: str, theirs: str, spare_lines: float) -> Difference:
    our_lines, their_lines = ours.splitlines(keepends=True), theirs.splitlines(keepends=True)
    for number, (a, b) in enumerate(zip(our_lines, their_lines, strict=False), 1):
        if a != b and not _rounded_apart(a, b):
            return Difference(math.inf, 0, f"line {number} is {a!r} here, and {b!r} in R")
    if abs(len(our_lines) - len(their_lines)) > spare_lines:
        detail = f"it has {len(our_lines)} lines here, and {len(their_lines)} in R"
        return Difference(math.inf, 0, detail)
    return Difference(0.0, 0)


def _rounded_apart(a: str, b: str) -> bool:
    """Whether two lines differ only by 1 in the last place of numbers with 6 or more decimals."""
    if re.sub(r"\d", "0", a) != re.sub(r"\d", "0", b) or _DECIMAL.sub("", a) != _DECIMAL.sub("", b):
        return False
    return all(
        abs(int(x[0].replace(".", "")) - int(y[0].replace(".", ""))) <= (len(x[1]) >= 6)
        for x, y in zip(_DECIMAL.finditer(a), _DECIMAL.finditer(b), strict=True)
    )
