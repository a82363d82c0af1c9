"""Running a paper's examples and giving each printed quantity its verdict."""

import tomllib
import warnings
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from importlib import import_module, resources
from typing import Any

from ..cran.reporting import OddityWarning
from ..datasets import DataUnavailable
from ..errors import ListingWarning
from .digits import Number, pair_up, with_printed_signs
from .run import Drawing, Run

_BORDERLINE = (
    "The computed number is within 2 parts in 10^14 of one that rounds to the printed digits. "
    "So small a difference depends on the processor."
)


class Verdict(StrEnum):
    MATCHES = "matches"
    INFERRED = "matches under an inference"
    KNOWN = "differs for a known reason"
    NEEDS_DATA = "needs data"
    UNEXPECTED = "differs unexpectedly"


@dataclass(frozen=True)
class Check:
    """One printed quantity: a single number or a table. ``note`` is the inference or reason."""

    quantity: str
    numbers: tuple[Number, ...]
    verdict: Verdict
    note: str


@dataclass(frozen=True)
class Example:
    """One run of a paper. A figure has no drawing if the data are absent."""

    title: str
    call: str
    checks: tuple[Check, ...]
    figures: tuple[tuple[str, Drawing | None], ...]


@dataclass(frozen=True)
class Paper:
    name: str
    title: str
    remark: str
    examples: tuple[Example, ...]
    recomputed: bool = False
    """Whether the numbers on record are R's, and not the printed ones."""

    @property
    def source(self) -> str:
        """The heading of the numbers on record."""
        return "R's" if self.recomputed else "published"

    @property
    def checks(self) -> list[Check]:
        return [check for example in self.examples for check in example.checks]

    @property
    def unexpected(self) -> bool:
        return any(check.verdict is Verdict.UNEXPECTED for check in self.checks)


def read_printed(name: str) -> dict[str, Any]:
    """What a paper prints, with the inferences and known differences."""
    file = resources.files(__package__) / "printed" / f"{name}.toml"
    return tomllib.loads(file.read_text(encoding="utf-8"))


def recompute(name: str) -> Paper:
    """Run every example of one paper."""
    paper = read_printed(name)
    functions = import_module(f".papers.{name.replace('-', '_')}", __package__)
    examples = []
    for key, record in paper["examples"].items():
        run: Run | DataUnavailable
        try:
            with warnings.catch_warnings():
                # The printed numbers are the listings' own, defects and all.
                warnings.simplefilter("ignore", ListingWarning)
                warnings.simplefilter("ignore", OddityWarning)
                run = getattr(functions, key)()
        except DataUnavailable as absence:
            run = absence
        checks = [_judge(each, record, run, paper) for each in record["printed"]]
        captions = record.get("figures", [])
        drawings = _drawings(run, record) if isinstance(run, Run) else [None] * len(captions)
        figures = tuple(zip(captions, drawings, strict=True))
        examples.append(Example(record["title"], record["call"], tuple(checks), figures))
    title = f"{paper['title']} ({paper.get('authors', 'De Leeuw')} {paper['year']})"
    return Paper(name, title, paper.get("remark", ""), tuple(examples), "within" in paper)


def _drawings(run: Run, record: dict[str, Any]) -> list[Drawing]:
    """Those of a run, ending with its map, turned as the paper prints the configuration."""
    if run.map is None:
        return list(run.drawings)
    x = with_printed_signs(record["printed"]["configuration"], run.values["configuration"])
    return [*run.drawings, partial(run.map, x=x)]


def _judge(
    quantity: str, record: dict[str, Any], run: Run | DataUnavailable, paper: dict[str, Any]
) -> Check:
    """Give a verdict. A known difference excuses only the value or range on record."""
    printed, notes = record["printed"][quantity], paper.get("notes", {})
    if not isinstance(run, Run):
        return Check(quantity, pair_up(printed, None), Verdict.NEEDS_DATA, str(run))
    computed = run.values[quantity]
    if quantity in record.get("signless", ["configuration"]):
        computed = with_printed_signs(printed, computed)
    numbers = pair_up(printed, computed, paper.get("within", 0.0))
    if all(number.agrees for number in numbers):
        inference = record.get("inferred", {}).get(quantity, record.get("inference"))
        if inference:
            return Check(quantity, numbers, Verdict.INFERRED, notes[inference])
        return Check(quantity, numbers, Verdict.MATCHES, "")
    if all(number.borderline for number in numbers):
        return Check(quantity, numbers, Verdict.KNOWN, _BORDERLINE)
    known = record.get("known", {}).get(quantity)
    if known and all(_is_on_record(number, known) for number in numbers):
        return Check(quantity, numbers, Verdict.KNOWN, notes[known["reason"]])
    return Check(quantity, numbers, Verdict.UNEXPECTED, "")


def _is_on_record(number: Number, known: dict[str, Any]) -> bool:
    if "recomputed" in known:
        return Number("", known["recomputed"], number.computed).agrees
    if "between" in known:
        low, high = known["between"]
        return number.computed is not None and low <= number.computed <= high
    return number.gap <= known["within"]
