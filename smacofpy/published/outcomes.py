"""Running a paper's examples and giving each printed quantity and figure its verdict."""

import tomllib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from importlib import import_module, resources
from typing import Any

from ..cran.reporting import MendedDefectWarning, OddityWarning
from ..datasets import DataUnavailable
from ..errors import ListingWarning
from .computed import Computed, Drawing
from .digits import Number, pair_up, with_printed_signs
from .figures import Feature, compare, facing_as_printed
from .picture import Picture, draw

_ROUNDING_NOTE = (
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
class FigureCheck:
    """One figure, which has no drawing if the data are absent.

    The smacof paper's figures have no original on record, and so no number and no verdict.
    """

    caption: str
    drawing: Drawing | None
    number: int | None = None
    features: tuple[Feature, ...] = ()
    verdict: Verdict | None = None
    note: str = ""


@dataclass(frozen=True)
class Example:
    """One analysis in a paper, with the verdicts on its numbers and figures."""

    title: str
    call: str
    checks: tuple[Check, ...]
    figures: tuple[FigureCheck, ...]


@dataclass(frozen=True)
class Paper:
    name: str
    title: str
    remark: str
    examples: tuple[Example, ...]
    recomputed: bool = False
    """Whether the numbers on record are R's, and not the printed ones."""

    @property
    def column_heading(self) -> str:
        """What to call the column of the numbers on record."""
        return "R's" if self.recomputed else "published"

    @property
    def checks(self) -> list[Check]:
        return [check for example in self.examples for check in example.checks]

    @property
    def figures(self) -> list[FigureCheck]:
        return [figure for example in self.examples for figure in example.figures]

    @property
    def differs_unexpectedly(self) -> bool:
        verdicts = [check.verdict for check in self.checks] + [f.verdict for f in self.figures]
        return Verdict.UNEXPECTED in verdicts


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
        run: Computed | DataUnavailable
        try:
            # The papers' numbers come from their listings, so we want those defects here.
            with warnings.catch_warnings():
                for known in ListingWarning, OddityWarning, MendedDefectWarning:
                    warnings.simplefilter("ignore", known)
                run = getattr(functions, key)()
        except DataUnavailable as absence:
            run = absence
        checks = [_judge_quantity(each, record, run, paper) for each in record["printed"]]
        figures = _judge_figures(record, run, paper)
        examples.append(Example(record["title"], record["call"], tuple(checks), tuple(figures)))
    title = f"{paper['title']} ({paper.get('authors', 'De Leeuw')} {paper['year']})"
    return Paper(name, title, paper.get("remark", ""), tuple(examples), "tolerance" in paper)


def _judge_figures(
    record: dict[str, Any], run: Computed | DataUnavailable, paper: dict[str, Any]
) -> Iterator[FigureCheck]:
    """Draw each figure of an example, and compare it with the record of the original."""
    originals = record.get("figures", [])
    drawings = run.drawings if isinstance(run, Computed) else [None] * len(originals)
    for original, drawing in zip(originals, drawings, strict=True):
        if "ranges" not in original:
            yield FigureCheck(original["caption"], drawing)
            continue
        if isinstance(drawing, Picture):
            drawing = facing_as_printed(drawing, original)
        features = compare(original, draw(drawing).axes[0] if drawing else None)
        if drawing is None:
            verdict, note = Verdict.NEEDS_DATA, str(run)
        elif not all(feature.agrees for feature in features):
            verdict, note = Verdict.UNEXPECTED, ""
        elif inference := original.get("inference", record.get("inference")):
            verdict, note = Verdict.INFERRED, paper["notes"][inference]
        else:
            verdict, note = Verdict.MATCHES, ""
        yield FigureCheck(original["caption"], drawing, original["number"], features, verdict, note)


def _judge_quantity(
    quantity: str, record: dict[str, Any], run: Computed | DataUnavailable, paper: dict[str, Any]
) -> Check:
    """Give a verdict. A known difference excuses only the value or range on record."""
    printed, notes = record["printed"][quantity], paper.get("notes", {})
    if not isinstance(run, Computed):
        return Check(quantity, pair_up(printed, None), Verdict.NEEDS_DATA, str(run))
    computed = run.values[quantity]
    if quantity in record.get("free_signs", ["configuration"]):
        computed = with_printed_signs(printed, computed)
    numbers = pair_up(printed, computed, paper.get("tolerance", 0.0))
    if all(number.agrees for number in numbers):
        inference = record.get("inferred", {}).get(quantity, record.get("inference"))
        if inference:
            return Check(quantity, numbers, Verdict.INFERRED, notes[inference])
        return Check(quantity, numbers, Verdict.MATCHES, "")
    if all(number.agrees_but_for_rounding for number in numbers):
        return Check(quantity, numbers, Verdict.KNOWN, _ROUNDING_NOTE)
    known = record.get("known", {}).get(quantity)
    if known and all(_is_the_known_difference(number, known) for number in numbers):
        return Check(quantity, numbers, Verdict.KNOWN, notes[known["reason"]])
    return Check(quantity, numbers, Verdict.UNEXPECTED, "")


def _is_the_known_difference(number: Number, known: dict[str, Any]) -> bool:
    if "recomputed" in known:
        return Number("", known["recomputed"], number.computed).agrees
    if "between" in known:
        low, high = known["between"]
        return number.computed is not None and low <= number.computed <= high
    return number.gap <= known["within"]
