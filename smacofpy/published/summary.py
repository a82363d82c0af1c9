"""The verdicts as terminal text and as JSON, and the rows that the report shares with them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from .. import __version__
from .figures import Feature
from .outcomes import Check, Example, FigureCheck, Paper, Verdict

_WORD_AND_STYLE = {
    Verdict.MATCHES: ("matches", "green"),
    Verdict.INFERRED: ("matches, inferred", "green"),
    Verdict.KNOWN: ("differs, known", "yellow"),
    Verdict.NEEDS_DATA: ("needs data", "dim"),
    Verdict.UNEXPECTED: ("DIFFERS", "bold red"),
}
_DIFFERENCES_SHOWN = 5


def count_numbers(papers: Iterable[Paper]) -> dict[Verdict, int]:
    """How many printed numbers have each verdict. Those of a table share its verdict."""
    checks = [check for paper in papers for check in paper.checks]
    return {v: sum(len(c.numbers) for c in checks if c.verdict is v) for v in Verdict}


def count_figures(papers: Iterable[Paper]) -> dict[Verdict, int]:
    """How many figures have each verdict."""
    verdicts = [figure.verdict for paper in papers for figure in paper.figures]
    return {verdict: verdicts.count(verdict) for verdict in Verdict}


def advice_on_missing_data(papers: Sequence[Paper]) -> str:
    """What to do about the numbers that need data, if there are any."""
    if not (absent := count_numbers(papers)[Verdict.NEEDS_DATA]):
        return ""
    named = "".join(f" {paper.name}" for paper in papers if paper.recomputed)
    command = f"smacofpy reproduce{named} --fetch"
    return f"To get CRAN's data and check the other {absent} numbers, run: {command}"


def notes_of(example: Example) -> list[str]:
    """The inferences and reasons that an example's verdicts refer to, each once."""
    notes = [check.note for check in example.checks] + [figure.note for figure in example.figures]
    return list(dict.fromkeys(filter(None, notes)))


def footnotes(paper: Paper) -> dict[str, int]:
    """The paper's inferences and reasons, numbered in order of use."""
    notes = dict.fromkeys(note for example in paper.examples for note in notes_of(example))
    return {note: number for number, note in enumerate(notes, 1)}


def published_and_computed(check: Check | FigureCheck) -> tuple[str, str]:
    """The two cells of a row. For a table or a figure, they say how much of it agrees."""
    if isinstance(check, FigureCheck):
        agreeing = sum(bool(feature.agrees) for feature in check.features)
        return f"{len(check.features)} features", f"{agreeing} agree" if check.drawing else ""
    first, *others = check.numbers
    if not others:
        return first.printed, first.shown
    agreeing = sum(number.agrees for number in check.numbers)
    computed = "" if check.verdict is Verdict.NEEDS_DATA else f"{agreeing} agree"
    return f"{len(check.numbers)} numbers", computed


def published_and_drawn(feature: Feature) -> tuple[str, str]:
    """The two cells of a row for one feature of a figure."""

    def text(value: object) -> str:
        if isinstance(value, list):
            return " to ".join(f"{end:.5g}" for end in value) or "none"
        return "" if value is None else str(value)

    return text(feature.published), text(feature.drawn)


def print_summary(papers: Sequence[Paper]) -> None:
    """Print a line for each quantity and figure, the notes of each paper, and the totals."""
    console = Console(markup=False, highlight=False, emoji=False)

    def row(quantity: str, published: str, computed: str, verdict: str, style: str) -> None:
        text = Text.assemble(f"{quantity:<26}{published:>15} {computed:>15}  ", (verdict, style))
        console.print(text, soft_wrap=True)

    for paper in papers:
        notes = footnotes(paper)
        console.print(f"{paper.name}: {paper.title}", style="bold", soft_wrap=True)
        if paper.recomputed:
            console.print(paper.remark)
        row("", paper.column_heading, "computed", "verdict", "")
        for example in paper.examples:
            console.print(example.title)
            for check in example.checks:
                word, style = _WORD_AND_STYLE[check.verdict]
                mark = f" [{notes[check.note]}]" if check.note else ""
                row(f"  {check.quantity}", *published_and_computed(check), word + mark, style)
                if check.verdict is Verdict.UNEXPECTED and len(check.numbers) > 1:
                    wrong = [number for number in check.numbers if not number.agrees]
                    for number in wrong[:_DIFFERENCES_SHOWN]:
                        row(f"    {number.place}", number.printed, number.shown, word, style)
            for figure in example.figures:
                if figure.verdict is None:
                    continue
                word, style = _WORD_AND_STYLE[figure.verdict]
                mark = f" [{notes[figure.note]}]" if figure.note else ""
                cells = published_and_computed(figure)
                row(f"  figure {figure.number}", *cells, word + mark, style)
                for feature in figure.features:
                    if feature.agrees is False:
                        row(f"    {feature.name}", *published_and_drawn(feature), word, style)
        for note, index in notes.items():
            console.print(Padding(f"[{index}] {note}", (0, 0, 0, 2), expand=False))
        console.print()
    numbers = "numbers recomputed by R" if papers[0].recomputed else "printed numbers"
    for things, counts in (numbers, count_numbers(papers)), ("figures", count_figures(papers)):
        if any(counts.values()):
            console.print(f"Of {sum(counts.values())} {things}:", style="bold")
            for verdict, total in counts.items():
                style = _WORD_AND_STYLE[verdict][1] if total else ""
                console.print(f"{total:6}  {verdict}", style=style)
    console.print("--json lists every number; --out DIR writes them with the figures.")
    if advice := advice_on_missing_data(papers):
        console.print(advice, style="bold", soft_wrap=True)


def as_json(papers: Sequence[Paper]) -> dict[str, Any]:
    """Every number and figure. Printed numbers stay text, since their digits give the precision."""
    return {
        "version": __version__,
        "ok": not any(paper.differs_unexpectedly for paper in papers),
        "counts": count_numbers(papers),
        "figure_counts": count_figures(papers),
        "checks": [
            {
                "paper": paper.name,
                "compared_with": "recomputed by R" if paper.recomputed else "printed",
                "example": example.title,
                "call": example.call,
                "quantity": check.quantity,
                "verdict": check.verdict,
                "note": check.note,
                "numbers": [
                    {
                        "place": number.place,
                        "published": number.printed,
                        "computed": (
                            number.computed
                            if number.computed is None or math.isfinite(number.computed)
                            else number.shown
                        ),
                        "agrees": None if check.verdict is Verdict.NEEDS_DATA else number.agrees,
                    }
                    for number in check.numbers
                ],
            }
            for paper in papers
            for example in paper.examples
            for check in example.checks
        ],
        "figures": [
            {
                "paper": paper.name,
                "example": example.title,
                "figure": figure.number,
                "caption": figure.caption,
                "verdict": figure.verdict,
                "note": figure.note,
                "features": [asdict(feature) for feature in figure.features],
            }
            for paper in papers
            for example in paper.examples
            for figure in example.figures
        ],
    }
