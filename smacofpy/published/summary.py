"""The verdicts as terminal text and as JSON, and the rows that the report shares with them."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from .. import __version__
from .outcomes import Check, Paper, Verdict

_LOOK = {
    Verdict.MATCHES: ("matches", "green"),
    Verdict.INFERRED: ("matches, inferred", "green"),
    Verdict.KNOWN: ("differs, known", "yellow"),
    Verdict.NEEDS_DATA: ("needs data", "dim"),
    Verdict.UNEXPECTED: ("DIFFERS", "bold red"),
}
_DIFFERENCES_SHOWN = 5


def count(papers: Iterable[Paper]) -> dict[Verdict, int]:
    """How many printed numbers have each verdict. Those of a table share its verdict."""
    checks = [check for paper in papers for check in paper.checks]
    return {v: sum(len(c.numbers) for c in checks if c.verdict is v) for v in Verdict}


def how_to_complete(papers: Sequence[Paper]) -> str:
    """What to do about the numbers that need data, if there are any."""
    if not (absent := count(papers)[Verdict.NEEDS_DATA]):
        return ""
    named = "".join(f" {paper.name}" for paper in papers if paper.recomputed)
    command = f"smacofpy reproduce{named} --fetch"
    return f"To get CRAN's data and check the other {absent}, run: {command}"


def footnotes(paper: Paper) -> dict[str, int]:
    """The paper's inferences and reasons, numbered in order of use."""
    notes = dict.fromkeys(check.note for check in paper.checks if check.note)
    return {note: number for number, note in enumerate(notes, 1)}


def brief(check: Check) -> tuple[str, str]:
    """Published and computed, in a few characters each."""
    first, *others = check.numbers
    if not others:
        return first.printed, first.shown
    agreeing = sum(number.agrees for number in check.numbers)
    computed = "" if check.verdict is Verdict.NEEDS_DATA else f"{agreeing} agree"
    return f"{len(check.numbers)} numbers", computed


def print_summary(papers: Sequence[Paper]) -> None:
    """Print a line for each quantity, the notes of each paper, and the totals."""
    console = Console(markup=False, highlight=False, emoji=False)

    def row(quantity: str, published: str, computed: str, verdict: str, style: str) -> None:
        text = Text.assemble(f"{quantity:<26}{published:>15} {computed:>15}  ", (verdict, style))
        console.print(text, soft_wrap=True)

    for paper in papers:
        notes = footnotes(paper)
        console.print(f"{paper.name}: {paper.title}", style="bold", soft_wrap=True)
        if paper.recomputed:
            console.print(paper.remark)
        row("", paper.source, "computed", "verdict", "")
        for example in paper.examples:
            console.print(example.title)
            for check in example.checks:
                word, style = _LOOK[check.verdict]
                mark = f" [{notes[check.note]}]" if check.note else ""
                row(f"  {check.quantity}", *brief(check), word + mark, style)
                if check.verdict is Verdict.UNEXPECTED and len(check.numbers) > 1:
                    wrong = [number for number in check.numbers if not number.agrees]
                    for number in wrong[:_DIFFERENCES_SHOWN]:
                        row(f"    {number.place}", number.printed, number.shown, word, style)
        for note, index in notes.items():
            console.print(Padding(f"[{index}] {note}", (0, 0, 0, 2), expand=False))
        console.print()
    counts = count(papers)
    whose = "numbers recomputed by R" if papers[0].recomputed else "printed numbers"
    console.print(f"Of {sum(counts.values())} {whose}:", style="bold")
    for verdict, total in counts.items():
        console.print(f"{total:6}  {verdict}", style=_LOOK[verdict][1] if total else "")
    console.print("--json lists every number; --out DIR writes them with the figures.")
    if advice := how_to_complete(papers):
        console.print(advice, style="bold", soft_wrap=True)


def as_json(papers: Sequence[Paper]) -> dict[str, Any]:
    """Every number. Printed ones stay text, since their digits give the precision."""
    return {
        "version": __version__,
        "ok": not any(paper.unexpected for paper in papers),
        "counts": count(papers),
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
    }
