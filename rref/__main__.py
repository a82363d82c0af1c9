"""``python -m rref check`` and ``python -m rref record``."""

import argparse
import sys
from collections.abc import Sequence
from itertools import groupby

from smacofpy.datasets import DataUnavailable

from . import fixtures, listings, session
from .case import Case
from .cases import CASES
from .compare import Verdict, compare


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 0 if all agree, 1 if the port differs from R, and 2 if something could not run."""
    parser = argparse.ArgumentParser(
        prog="python -m rref", description="Run the papers' R listings beside smacofpy.port."
    )
    parser.add_argument(
        "command",
        choices=["check", "record"],
        help="check: print each function's worst difference; record: rewrite the fixtures",
    )
    parser.add_argument("paper", nargs="?", choices=list(listings.FILES), help="default: all five")
    options = parser.parse_args(argv)
    cases = [case for case in CASES if options.paper in (None, case.paper)]
    try:
        for paper in dict.fromkeys(case.paper for case in cases):
            for patch in session.load(paper).unapplied_patches:
                print(f"note: this copy of the listings takes no patch {patch}")
        if options.command == "check":
            return check(cases)
        for path in fixtures.record(cases):
            print(f"wrote {path}")
    except (listings.RUnavailable, session.RError, DataUnavailable) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


def check(cases: Sequence[Case]) -> int:
    """Print each function's worst difference from live R, then what failed or was skipped."""
    print(f"{session.r_version()}\n{'function':<38}{'cases':>5}{'worst':>10}")
    failed: list[str] = []
    skipped: dict[str, list[str]] = {}
    for function, group in groupby(sorted(cases, key=_function), _function):
        verdicts = []
        for case in group:
            try:
                verdicts.append(_verdict(case))
            except (listings.RUnavailable, DataUnavailable) as error:
                skipped.setdefault(str(error), []).append(case.name)
                continue
            if verdicts[-1].failures:
                failed.append(f"{case.name}: {'; '.join(verdicts[-1].failures)}")
        worst = f"{max(verdict.worst for verdict in verdicts):.1e}" if verdicts else "-"
        mark = "  DIFFERS" if any(verdict.failures for verdict in verdicts) else ""
        print(f"{function:<38}{len(verdicts):>5}{worst:>10}{mark}", flush=True)
    for failure in failed:
        print(f"FAILED {failure}")
    for reason, names in skipped.items():
        print(f"SKIPPED {', '.join(names)}: {reason}")
    absent = sum(map(len, skipped.values()))
    print(f"{len(cases) - len(failed) - absent} agree, {len(failed)} differ, {absent} skipped")
    return 1 if failed else 2 if skipped else 0


def _verdict(case: Case) -> Verdict:
    try:
        return compare(case, case.in_python(), case.in_r())
    except session.RError as error:
        return Verdict(float("inf"), [str(error)])


def _function(case: Case) -> str:
    return f"{case.paper}.{case.function}"


if __name__ == "__main__":
    sys.exit(main())
