"""What ``smacofpy check`` prints."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby

from . import checking
from .checking import Finding

_say = partial(print, flush=True)


def report(findings: Iterable[Finding], as_json: bool, strict: bool, by_field: bool) -> int:
    """Print the findings as they come, a row a function or a table each, and return the status."""
    if as_json:
        found = list(findings)
        status = checking.exit_status(found, strict)
        results = [checking.as_json(finding) for finding in found]
        _say(json.dumps({"status": status, "results": results}, indent=1, allow_nan=False))
        return status
    found = list(_field_tables(findings) if by_field else _function_rows(findings))
    names_by_reason: dict[tuple[str, str], list[str]] = {}
    for finding in found:
        in_table = getattr(finding.comparison, "failures", []) if by_field else []
        for reason in finding.reasons:
            if reason not in in_table:
                names_by_reason.setdefault((finding.status, reason), []).append(finding.name)
    for (verdict, reason), names in names_by_reason.items():
        more = f" and {len(names) - 1} more" * (len(names) > 1)
        _say(f"{verdict.upper()} {names[0]}{more}: {reason}")
    counts = Counter(finding.status for finding in found)
    totals = [f"{counts[checking.AGREES]} agree", f"{counts[checking.DIFFERS]} differ"]
    totals += [
        f"{counts[key]} {key}" for key in (checking.SKIPPED, checking.NOT_RUN) if counts[key]
    ]
    _say(", ".join(totals))
    return checking.exit_status(found, strict)


def _field_tables(findings: Iterable[Finding]) -> Iterator[Finding]:
    for finding in findings:
        if finding.comparison is not None:
            _say(f"{finding.comparison}\n")
        if finding.notes:
            _say(*finding.notes, "", sep="\n")
        yield finding


def _function_rows(findings: Iterable[Finding]) -> Iterator[Finding]:
    _say(f"{'function':<38}{'cases':>5}{'worst':>10}")
    for function, each in groupby(findings, lambda finding: finding.name.partition(":")[0]):
        group = list(each)
        sizes = [f.comparison.worst for f in group if f.comparison is not None]
        worst = f"{max(sizes):.1e}" if sizes else "-"
        mark = "  DIFFERS" * any(finding.status == checking.DIFFERS for finding in group)
        _say(f"{function:<38}{len(sizes):>5}{worst:>10}{mark}")
        yield from group
