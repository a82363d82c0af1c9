"""``smacofpy data``."""

import os
from typing import Annotated

import typer

from .plain_help import PlainGroup
from .repeats import NoticesRepeats

app = typer.Typer(
    cls=PlainGroup, help="List the data sets, or download CRAN's.", no_args_is_help=True
)

Mirror = Annotated[
    str | None,
    typer.Option(metavar="URL", help="A CRAN mirror.", show_default="CRAN's cloud mirror"),
]


def download(mirror: str | None) -> str:
    """Fill the cache, and return the line that says so."""
    from .. import datasets

    return f"Verified and saved {datasets.fetch() if mirror is None else datasets.fetch(mirror)}"


@app.command(cls=NoticesRepeats)
def fetch(mirror: Mirror = None) -> None:
    """Download CRAN's smacof package (GPL-3) for its data sets, and verify its checksums."""
    typer.echo(f"{download(mirror)}\n`smacofpy data list` shows its data sets.")


@app.command("list", cls=NoticesRepeats)
def list_data() -> None:
    """Show each data set, its credit, and whether it is on this machine."""
    from rich.console import Console
    from rich.table import Column, Table

    from .. import datasets
    from ..datasets.cran import HOW_TO_GET

    listing = datasets.available()
    table = Table(Column("name", no_wrap=True), "holds", "credit", "source", box=None)
    for name, holds, credit, source in listing.itertuples():
        table.add_row(
            name, holds, credit, source if source in ("bundled", "absent") else "your copy"
        )
    console = Console(markup=False, highlight=False, emoji=False)
    console.print(table)
    for place in sorted({_place(path) for path in set(listing.source) - {"bundled", "absent"}}):
        typer.echo(f"Your copy: {place}")
    if (listing.source == "absent").any():
        typer.echo(f"{HOW_TO_GET}.")


def _place(path: str) -> str:
    """The tarball, or the folder of an .rda file."""
    return os.path.dirname(path) if path.lower().endswith((".rda", ".rdata")) else path
