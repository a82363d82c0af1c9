"""One run of ``smacofpy fit``: read, fit, write, and only then print."""

import json
import math
import shlex
import sys
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import typer

import smacofpy

from ...data.labels import listing
from ...errors import SmacofError
from ...models.fit import Fit
from . import results
from .fitting import fit_model
from .folder import staging
from .inputs import Inputs
from .inverse import InverseOutcome
from .request import Request, flag
from .wording import in_terms_of_flags

if TYPE_CHECKING:
    from ...plots.html import Page
    from ...stability.regions import Ellipses


@dataclass(frozen=True)
class FitOutcome:
    fit: Fit
    model: str
    groups: pd.Series | None
    regions: "Ellipses | None"

    @classmethod
    def of(cls, request: Request, inputs: Inputs) -> "FitOutcome":
        given, groups = request.given, None
        if not 0 < given.get("ellipses", 1) < math.inf:
            raise SmacofError(
                f"--ellipses is {given['ellipses']:g}, and must be a positive share, such as 0.05"
            )
        table = inputs.data()
        model = request.model(len(table.frames))
        if "color_by" in given:
            from .colours import object_groups

            reading = given.get("color_column"), given.get("encoding")
            groups = object_groups(given["color_by"], *reading, pd.Index(table.labels))
        fit = fit_model(model, table, given, inputs)
        regions = smacofpy.ellipses(fit, given["ellipses"]) if "ellipses" in given else None
        return cls(fit, model, groups, regions)

    def summary(self) -> str:
        return results.heading(self.fit, self.model)

    def text(self) -> str:
        return results.text(self.fit, self.model)

    def document(self) -> dict[str, Any]:
        return results.document(self.fit, self.model, self.regions)

    def write(self, page: "Page", folder: Path) -> list[str]:
        from .report import write_fit

        return write_fit(self.fit, page, folder, self.groups, self.regions)


def run(request: Request) -> None:
    given, inputs = request.given, Inputs(request)
    out, as_json, closing = given.get("out"), "as_json" in given, []
    with in_terms_of_flags() as warned, ExitStack() as stack:
        # A folder that cannot be written should fail before the work.
        stage = None if out is None else stack.enter_context(staging(out, inputs.paths))
        outcome: FitOutcome | InverseOutcome
        if "model" in given and request.model(1) == "inverse":
            outcome = InverseOutcome.of(given, inputs)
        else:
            outcome = FitOutcome.of(request, inputs)
        if as_json:
            printed = json.dumps(results.plain(outcome.document()), allow_nan=False)
        else:
            printed = outcome.text()
        if out is not None and stage is not None:
            closing = _write(outcome, request, warned, stage, out)
    encoding = sys.stdout.encoding or "utf-8"
    typer.echo(printed.encode(encoding, "backslashreplace").decode(encoding))
    if closing:
        typer.echo("\n" * (not as_json) + "\n".join(closing), err=as_json)


def _write(
    outcome: FitOutcome | InverseOutcome,
    request: Request,
    warned: list[str],
    stage: Path,
    out: Path,
) -> list[str]:
    """Fill the stage, and return the lines that say what was written."""
    from .report import OUTPUT_NAME, new_page

    title = listing((path.name for path in request.files), 3)
    page = new_page(title, outcome.summary(), _command(request), warned)
    notes = outcome.write(page, stage)
    page.save(stage / "report.html")
    written = {path.name for path in stage.iterdir()}
    present = (path.name for path in sorted(out.iterdir()) if OUTPUT_NAME.fullmatch(path.name))
    if stale := [name for name in present if name not in written]:
        notes.append(f"not from this run, and left as they were: {listing(stale)}")
    wrote = f"Wrote {out / 'report.html'} and {len(written) - 1} files beside it"
    return [wrote, *(f"note: {note}" for note in notes)]


def _command(request: Request) -> str:
    """The command, with the flags that decide the result."""
    words = ["smacofpy", "fit", *map(str, request.files)]
    for name, value in request.given.items():
        for item in value if isinstance(value, list) else [value]:
            values = item if isinstance(item, tuple) else [] if item is True else [item]
            words += [] if name in ("out", "as_json") else [flag(name), *map(str, values)]
    return shlex.join(words)
