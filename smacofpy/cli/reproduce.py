"""``smacofpy reproduce``."""

import json
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ..errors import SmacofError
from ..files import made_folder
from .data import Mirror, download


class PaperName(StrEnum):
    individual = "individual"
    regions = "regions"
    inverse = "inverse"
    anarchic = "anarchic"
    power = "power"
    smacof_paper = "smacof-paper"


FIVE_PAPERS = [name.value for name in PaperName if name is not PaperName.smacof_paper]


def reproduce(
    paper: Annotated[
        PaperName | None,
        typer.Argument(
            help="One paper; de Leeuw's five if left out. smacof-paper is the worked examples of "
            "CRAN's smacof, compared with R's recomputed values."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print every verdict as JSON.")] = False,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write DIR/report.html, with every number and figure."),
    ] = None,
    fetch: Annotated[
        bool,
        typer.Option(
            "--fetch", help="First download CRAN's smacof (GPL-3), if its data are not here."
        ),
    ] = False,
    mirror: Mirror = None,
) -> None:
    """Recompute de Leeuw's numbers and figures. Exit with 1 on an unexpected difference."""
    from rich.console import Console

    from ..published import summary
    from ..published.outcomes import recompute

    if mirror is not None and not fetch:
        raise typer.BadParameter("it is used only with --fetch", param_hint="--mirror")
    if out is not None:
        out = made_folder(out, "--out")  # a bad folder should fail before the work
    progress = Console(stderr=True)  # shows nothing unless it is a terminal
    if fetch and not _has_crans_data(paper):
        with progress.status("Downloading CRAN's smacof"):
            saved = download(mirror)
        typer.echo(saved, err=as_json)
    with progress.status("Recomputing"):
        results = [recompute(name) for name in ([paper.value] if paper else FIVE_PAPERS)]
    if as_json:
        typer.echo(json.dumps(summary.as_json(results), indent=1, allow_nan=False))
    else:
        summary.print_summary(results)
    if out is not None:
        from ..published.report import write_report

        with progress.status("Drawing the figures"):
            write_report(results, out / "report.html")
        typer.echo(f"Wrote {out / 'report.html'}", err=as_json)
    if any(result.differs_unexpectedly for result in results):
        raise typer.Exit(1)


def _has_crans_data(paper: PaperName | None) -> bool:
    from ..datasets import load
    from ..datasets.catalogue import FROM_CRAN
    from ..datasets.loading import cran_objects
    from ..published.outcomes import read_printed

    try:
        for name in FROM_CRAN:
            load(name)
        for name in read_printed(paper).get("data", []) if paper else []:
            cran_objects(name)
    except SmacofError:  # absent, or a damaged download that a new one will replace
        return False
    return True
