"""The HTML report: every number, and every figure redrawn."""

import warnings
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure

from .. import __version__
from ..errors import ListingWarning
from ..plots.pages.html import Cell, Page, Tone
from .outcomes import Check, Example, Paper, Verdict
from .run import Drawing
from .summary import brief, count, footnotes, how_to_complete

_TONES: dict[Verdict, Tone] = {
    Verdict.MATCHES: "good",
    Verdict.INFERRED: "good",
    Verdict.KNOWN: "note",
    Verdict.NEEDS_DATA: "quiet",
    Verdict.UNEXPECTED: "bad",
}


def write_report(papers: Sequence[Paper], path: Path) -> None:
    """Write one self-contained page."""
    if papers[0].recomputed:
        page = Page("The smacof paper's examples, beside R's recomputed values")
        page.paragraph(f"Computed by smacofpy {__version__}. The table counts numbers.")
    else:
        page = Page("De Leeuw's SMACOF papers, recomputed")
        page.paragraph(
            f"Computed by smacofpy {__version__}. A number matches if the computed one rounds to "
            "every digit that the paper prints. It matches under an inference if that takes a "
            "choice that the paper does not state. The table counts printed numbers."
        )
    page.table(
        ["paper", *Verdict],
        [
            [paper.name, *(Cell(str(n), _TONES[v] if n else "") for v, n in count([paper]).items())]
            for paper in papers
        ],
        numbers=range(1, len(Verdict) + 1),
    )
    if advice := how_to_complete(papers):
        page.paragraph(advice, "note")
    for paper in papers:
        page.heading(paper.title)
        if paper.remark:
            page.paragraph(paper.remark)
        notes = footnotes(paper)
        for example in paper.examples:
            _add_example(page, example, notes, paper.source)
    page.save(path)


def draw(drawing: Drawing) -> Figure:
    """A new figure that pyplot does not know of, so that no window system is needed."""
    figure = Figure(figsize=(5, 4.6), layout="constrained")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ListingWarning)
        drawing(figure.subplots())
    return figure


def _add_example(page: Page, example: Example, notes: dict[str, int], source: str) -> None:
    def verdict(check: Check) -> Cell:
        mark = f" [{notes[check.note]}]" if check.note else ""
        return Cell(check.verdict + mark, _TONES[check.verdict])

    page.heading(example.title, 3)
    page.preformatted(example.call)
    page.table(
        ["quantity", source, "computed", "verdict"],
        [[check.quantity, *brief(check), verdict(check)] for check in example.checks],
        numbers=[1, 2],
    )
    for note in dict.fromkeys(check.note for check in example.checks if check.note):
        page.paragraph(f"[{notes[note]}] {note}", "quiet")
    for check in example.checks:
        if len(check.numbers) > 1:
            _add_numbers(page, check, source)
    with page.gallery():
        for caption, drawing in example.figures:
            if drawing is None:
                page.paragraph(f"{caption}: needs data", "quiet")
            else:
                page.figure(draw(drawing), caption)


def _add_numbers(page: Page, check: Check, source: str) -> None:
    summary = f"{check.quantity}: all {len(check.numbers)} numbers"
    with page.details(summary, open=check.verdict is Verdict.UNEXPECTED):
        rows = [
            [n.place, n.printed, Cell(n.shown, "" if n.agrees else _TONES[check.verdict])]
            for n in check.numbers
        ]
        page.table(["place", source, "computed"], rows, numbers=[1, 2])
