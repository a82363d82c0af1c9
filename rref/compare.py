"""How far two outcomes may lie apart, and how far they do."""

import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from .case import Case, Outcome


@dataclass(frozen=True)
class Tolerance:
    """Limits on `difference`, and on the gap between iteration counts."""

    limit: float
    reason: str
    iterations: int = 0


# The only table of tolerances. docs/harness.md shows it, and a test keeps the two alike.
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
}

_DECIMAL = re.compile(r"-?\d+\.(\d+)")


@dataclass(frozen=True)
class Verdict:
    """The largest difference between two outcomes, and all that exceed their limits."""

    worst: float
    failures: list[str]


def compare(case: Case, ours: Outcome, theirs: Outcome) -> Verdict:
    """Compare the port's outcome with R's."""
    if ours.keys() != theirs.keys():
        return Verdict(math.inf, [f"the port gives {sorted(ours)}, R gives {sorted(theirs)}"])
    tolerance = TOLERANCES[case.tolerance]
    if tolerance.iterations and ours["itel"] == theirs["itel"]:
        tolerance = TOLERANCES["default"]
    ours, theirs = case.view(ours), case.view(theirs)
    worst, failures = 0.0, []
    for name, expected in theirs.items():
        if isinstance(expected, str):
            failures += [f"{name}: {line}" for line in _text_failures(ours[name], expected)]
        elif name == "itel":
            if not abs(ours[name] - expected) <= tolerance.iterations:
                failures.append(f"itel is {ours[name]:g}, and {expected:g} in R")
        else:
            gap = difference(ours[name], expected)
            worst = max(worst, gap)
            if gap > tolerance.limit:
                failures.append(f"{name} differs by {gap:.2g}, more than {tolerance.limit:g}")
    return Verdict(worst, failures)


def difference(ours: Any, theirs: Any) -> float:
    """max |ours - theirs| / max(1, max |theirs|). Other shapes, and NaN, differ infinitely."""
    # R has no scalars apart from vectors of length 1.
    ours, theirs = np.atleast_1d(ours, theirs)
    if ours.shape != theirs.shape or not (np.isfinite(ours).all() and np.isfinite(theirs).all()):
        return math.inf
    return float(np.abs(ours - theirs).max(initial=0) / np.abs(theirs).max(initial=1))


def _text_failures(ours: str, theirs: str) -> list[str]:
    our_lines, their_lines = ours.split("\n"), theirs.split("\n")
    for number, (a, b) in enumerate(zip(our_lines, their_lines, strict=False), 1):
        if a != b and not _rounded_apart(a, b):
            return [f"line {number} is {a!r}, and {b!r} in R"]
    if len(our_lines) != len(their_lines):
        return [f"{len(our_lines) - 1} lines, and {len(their_lines) - 1} in R"]
    return []


def _rounded_apart(a: str, b: str) -> bool:
    """Whether two lines differ only by 1 in the last place of numbers with 6 or more decimals."""
    if re.sub(r"\d", "0", a) != re.sub(r"\d", "0", b) or _DECIMAL.sub("", a) != _DECIMAL.sub("", b):
        return False
    return all(
        abs(int(x[0].replace(".", "")) - int(y[0].replace(".", ""))) <= (len(x[1]) >= 6)
        for x, y in zip(_DECIMAL.finditer(a), _DECIMAL.finditer(b), strict=True)
    )
