"""The port, against what the papers' listings gave."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from .. import paper_calls
from ..case import Case, recordings, silenced, with_norms
from ..comparison import TOLERANCES, Comparison, Rules, compare_fields


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PortCase(Case):
    """A call to a paper's function. The port must also match R's signs, trace and drawing."""

    family = "port"

    _own_rules: Rules

    def _check(self, live: bool = False) -> Comparison:
        call = self.group, self.function, self.arguments
        theirs = paper_calls.in_r(*call) if live else self.expected | self.shown
        with silenced():
            ours = paper_calls.in_python(*call)
        return compare_fields(self.name, with_norms(ours, theirs), theirs, self._own_rules)


def read() -> Iterator[Case]:
    """Every recorded case."""
    for paper, file in recordings("port"):
        for entry in file["cases"]:
            call = paper, entry["function"], entry["arguments"].get("p", 1)
            tolerance, view = TOLERANCES[entry["tolerance"]], entry["view"]
            lenient = tolerance
            if paper == "anarchic" and {"delta", "xold"} & set(entry["arguments"]) == {"delta"}:
                lenient = replace(TOLERANCES["exact start"], iterations=tolerance.iterations)
            yield PortCase(
                group=paper,
                function=entry["function"],
                label=entry["label"],
                origin={"R": file["R"], "sha256": file["sha256"]},
                patch=entry["patch"],
                _arguments=entry["arguments"],
                _expected=entry["expected"],
                _shown=entry["shown"],
                _rules=paper_calls.rules(*call, lenient, view, strict=False),
                _own_rules=paper_calls.rules(*call, tolerance, view, strict=True),
            )
