"""The HTML report: every number, and every figure redrawn."""

from collections.abc import Sequence
from pathlib import Path

from .. import __version__
from ..plots.pages.html import Cell, Page, Tone
from .outcomes import Check, Example, FigureCheck, Paper, Verdict
from .picture import draw
from .summary import (
    advice_on_missing_data,
    count_figures,
    count_numbers,
    footnotes,
    notes_of,
    published_and_computed,
    published_and_drawn,
)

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
        page.paragraph(f"Computed by smacofpy {__version__}.")
    else:
        page = Page("De Leeuw's SMACOF papers, recomputed")
        page.paragraph(
            f"Computed by smacofpy {__version__}. A number matches if the computed one rounds to "
            "every digit that the paper prints. It matches under an inference if that takes a "
            "choice that the paper does not state. A figure matches if its axis ranges, the signs "
            "of its points, and its counts of dots, labels and lines are those of the original."
        )
    _add_counts(page, "numbers", {paper.name: count_numbers([paper]) for paper in papers})
    _add_counts(page, "figures", {paper.name: count_figures([paper]) for paper in papers})
    if advice := advice_on_missing_data(papers):
        page.paragraph(advice, "note")
    for paper in papers:
        page.heading(paper.title)
        if paper.remark:
            page.paragraph(paper.remark)
        notes = footnotes(paper)
        for example in paper.examples:
            _add_example(page, example, notes, paper.column_heading)
    page.save(path)


def _add_counts(page: Page, things: str, counts: dict[str, dict[Verdict, int]]) -> None:
    rows = [
        [paper, *(Cell(str(n), _TONES[verdict] if n else "") for verdict, n in row.items())]
        for paper, row in counts.items()
        if any(row.values())
    ]
    if rows:
        page.table([f"{things} in", *Verdict], rows, numbers=range(1, len(Verdict) + 1))


def _add_example(page: Page, example: Example, notes: dict[str, int], heading: str) -> None:
    def row(name: str, check: Check | FigureCheck, verdict: Verdict) -> list[object]:
        mark = f" [{notes[check.note]}]" if check.note else ""
        return [name, *published_and_computed(check), Cell(verdict + mark, _TONES[verdict])]

    page.heading(example.title, 3)
    page.preformatted(example.call)
    rows = [row(check.quantity, check, check.verdict) for check in example.checks]
    rows += [row(f"figure {f.number}", f, f.verdict) for f in example.figures if f.verdict]
    page.table(["quantity", heading, "computed", "verdict"], rows, numbers=[1, 2])
    for note in notes_of(example):
        page.paragraph(f"[{notes[note]}] {note}", "quiet")
    for check in example.checks:
        if len(check.numbers) > 1:
            _add_numbers(page, check, heading)
    for figure in example.figures:
        if figure.features:
            _add_features(page, figure)
    with page.gallery():
        for figure in example.figures:
            caption = f"Figure {figure.number}. " * bool(figure.number) + figure.caption
            if figure.drawing is None:
                page.paragraph(f"{caption}: needs data", "quiet")
            else:
                verdict = figure.verdict or "not compared with an original"
                page.figure(draw(figure.drawing), f"{caption} ({verdict})")


def _add_features(page: Page, figure: FigureCheck) -> None:
    summary = f"figure {figure.number}: all {len(figure.features)} features"
    with page.details(summary, open=figure.verdict is Verdict.UNEXPECTED):
        rows = []
        for feature in figure.features:
            published, drawn = published_and_drawn(feature)
            rows.append([feature.name, published, Cell(drawn, "" if feature.agrees else "bad")])
        page.table(["feature", "published", "drawn"], rows, numbers=[1, 2])


def _add_numbers(page: Page, check: Check, heading: str) -> None:
    summary = f"{check.quantity}: all {len(check.numbers)} numbers"
    with page.details(summary, open=check.verdict is Verdict.UNEXPECTED):
        rows = [
            [n.place, n.printed, Cell(n.shown, "" if n.agrees else _TONES[check.verdict])]
            for n in check.numbers
        ]
        page.table(["place", heading, "computed"], rows, numbers=[1, 2])
