"""``python -m rref check`` and ``python -m rref record``."""

import argparse
import sys
from collections.abc import Sequence

from smacofpy import SmacofError, cli
from smacofpy.testing.embedded_r import listings

from . import recording
from .cases import CASES


def main(argv: Sequence[str] | None = None) -> int:
    """Exit with 0 if all agree, 1 if the port differs from R, and 2 if something could not run."""
    parser = argparse.ArgumentParser(
        prog="python -m rref", description="Run the papers' R listings beside smacofpy.port."
    )
    parser.add_argument(
        "command",
        choices=["check", "record"],
        help="check: smacofpy check --live --strict; record: rewrite the recorded cases",
    )
    parser.add_argument("paper", nargs="?", choices=list(listings.FILES), help="default: all five")
    options = parser.parse_args(argv)
    if options.command == "check":
        cli.main(["check", "--live", "--strict", "--only", options.paper or "port"])
    try:
        for path in recording.record(c for c in CASES if options.paper in (None, c.paper)):
            print(f"wrote {path}")
    except SmacofError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
