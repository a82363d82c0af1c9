"""Running many comparisons, and the one verdict on them all."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..datasets import DataUnavailable
from ..errors import SmacofError
from .case import Case
from .comparison import Comparison
from .live import RError, RUnavailable

AGREES, DIFFERS, SKIPPED, NOT_RUN = "agrees", "differs", "skipped", "not run"


@dataclass(frozen=True)
class Finding:
    """What became of one comparison. ``reasons`` explain any status but agreement."""

    name: str
    status: str
    reasons: list[str] = field(default_factory=list)
    comparison: Comparison | None = None
    notes: list[str] = field(default_factory=list)
    unrecovered: list[str] = field(default_factory=list)
    """The arguments of a saved fit for which a default was taken."""


def check_cases(cases: Iterable[Case], live: bool) -> Iterator[Finding]:
    """Compare this package with R's answers, recorded or live."""
    for case in cases:
        try:
            # Load the data first, so that a damaged copy is not reported as a difference.
            _ = case.data and case.arguments
        except SmacofError as error:
            status = SKIPPED if isinstance(error, DataUnavailable) else NOT_RUN
            yield Finding(case.name, status, [str(error)])
            continue
        yield attempt(case.name, partial(case._check, live), is_valid=True)


def attempt(name: str, run: Callable[[], Comparison], *, is_valid: bool) -> Finding:
    """Make one comparison. If the input is known to be valid, our error counts as a difference."""
    try:
        comparison = run()
    except (RUnavailable, RError) as error:
        return Finding(name, NOT_RUN, [str(error)])
    except Exception as error:
        kind = "" if isinstance(error, SmacofError) else f"{type(error).__name__}: "
        return Finding(name, DIFFERS if is_valid else NOT_RUN, [f"{kind}{error}"])
    return Finding(name, AGREES if comparison else DIFFERS, comparison.failures, comparison)


def exit_status(findings: Iterable[Finding], strict: bool) -> int:
    """1 if anything differs; else 2 if something could not run, or nothing did; else 0."""
    statuses = {finding.status for finding in findings}
    if DIFFERS in statuses:
        return 1
    incomplete = NOT_RUN in statuses or (strict and SKIPPED in statuses)
    return 2 if incomplete or AGREES not in statuses else 0


def as_json(finding: Finding) -> dict[str, Any]:
    """One finding. JSON has no infinity, so such a size is null."""
    gaps = {} if finding.comparison is None else finding.comparison.fields
    return {
        "name": finding.name,
        "status": finding.status,
        "reasons": finding.reasons,
        "notes": finding.notes,
        "unrecovered": finding.unrecovered,
        "fields": {
            name: {"size": gap.size if gap.size < float("inf") else None, "limit": gap.limit}
            for name, gap in gaps.items()
        },
    }
