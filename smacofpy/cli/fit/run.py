"""One run of ``smacofpy fit``: read, fit, write, and only then print."""

import json
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

import smacofpy

from ...data.labels import listing
from ...data.readings import described
from ...data.table import Table
from ...errors import SmacofError, warn
from ...fitting.fit import Fit
from ...fitting.minima import keeping_best_on_interrupt
from ...fitting.preferences import DIRECTION
from ..repeating.command import command_line
from ..repeating.script import Script
from . import results
from .figures import figure_look
from .fitting import better_map, fit_model, model_options
from .folder import staging
from .inputs import Inputs
from .inverse import InverseOutcome
from .lists import route_line
from .metadata import Explanation, Metadata
from .request import ELLIPSES_MEANING, RESAMPLING, Request, flag, for_lists
from .resampling import Resamplings, check_resampling
from .wording import in_terms_of_flags, printable, worded

if TYPE_CHECKING:
    from ...plots.pages.html import Page
    from ...stability.regions import Ellipses


@dataclass(frozen=True)
class FitOutcome:
    fit: Fit
    model: str
    known: Explanation
    regions: "Ellipses | None"
    resampled: Resamplings
    remarks: list[str]
    interruptions: list[KeyboardInterrupt]  # Ctrl-C ended the search, and the best map was kept
    converted: bool = False  # --similarities reversed the file's numbers before the fit saw them

    @classmethod
    def of(cls, request: Request, inputs: Inputs, script: Script | None) -> "FitOutcome":
        given = request.given
        if given.get("ellipses", 0) >= 0.5:
            warn(f"--ellipses is {given['ellipses']:g}, which is very large. {ELLIPSES_MEANING}")
        table = inputs.data()
        if isinstance(table, Table):
            model = request.model(len(table.frames))
            remarks = [results.feature_line(table)] if "features" in given else []
        elif "model" in given:
            model, remarks = request.model(1), []
        else:
            model, remarks = for_lists(), [] if "network" in given else [route_line(table)]
        check_resampling(request, len(table.subjects))
        metadata = Metadata.of(given, pd.Index(table.labels), inputs.side_files)
        options = model_options(model, table, given, inputs)
        with keeping_best_on_interrupt() as interruptions:
            fit = fit_model(model, table, given, options)
        if interruptions and (left_out := [flag(name) for name in RESAMPLING if name in given]):
            warn(f"the search was stopped, so {listing(left_out)} did not run")
            given = {name: value for name, value in given.items() if name not in RESAMPLING}
        remarks += better_map(fit, model)
        remarks += map(worded, fit.inside.showing.advice())
        regions = _ellipses(fit, given) if "ellipses" in given else None
        known, resampled = metadata.explain(fit, table), Resamplings.of(fit, given)
        if script is not None:
            script.of_fit(model, table, options)
            script.of_the_rest(fit, known)
        converted = "similarities" in given
        return cls(fit, model.name, known, regions, resampled, remarks, interruptions, converted)

    def summary(self, read: list[str]) -> str:
        heading = results.heading(self.fit, self.model)
        if self.converted:
            heading = heading.replace(DIRECTION.format("small"), DIRECTION.format("large"))
        return "\n".join([heading, *read, *self.remarks])

    def text(self, read: list[str]) -> str:
        text = results.text(self.fit, self.summary(read), self.known)
        return "\n\n".join(filter(None, [text, "\n".join(map(printable, self.resampled.lines()))]))

    def document(self) -> dict[str, Any]:
        found = results.document(self.fit, self.model, self.known, self.regions)
        found |= self.resampled.document()
        return found | {"preferred": "large"} if self.converted and "preferred" in found else found

    def write(self, page: "Page", folder: Path) -> list[str]:
        from .report import write_fit

        return write_fit(self.fit, page, folder, self.known, self.regions, self.resampled)


def _ellipses(fit: Fit, given: dict[str, Any]) -> "Ellipses":
    from ...stability.minimum import UnconvergedError

    with suppress(UnconvergedError):
        return smacofpy.ellipses(fit, given["ellipses"])
    remedy = "add --accelerate" + ", or raise --itmax" * ("itmax" in given)
    raise SmacofError(
        f"--ellipses needs a converged fit, and this one stopped after {fit.niter:,} iterations, "
        f"so nothing was written: {'raise --itmax' if 'accelerate' in given else remedy}"
    )


def run(request: Request) -> None:
    given, inputs = request.given, Inputs(request)
    out, as_json, closing = given.get("out"), "as_json" in given, []
    with in_terms_of_flags(given) as warned, ExitStack() as stack:
        # A folder that cannot be written should fail before the work.
        stage = None
        if out is not None:
            from .report import OUTPUT_NAME

            stack.enter_context(figure_look(given))
            out = out.expanduser()
            stage = stack.enter_context(staging(out, inputs.paths, OUTPUT_NAME))
        script = None if out is None else Script(request, inputs)
        outcome: FitOutcome | InverseOutcome
        if request.takes == "maps":
            outcome = InverseOutcome.of(given, inputs, script)
        else:
            outcome = FitOutcome.of(request, inputs, script)
        beside = inputs.side_files.readings
        read = [printable(line) for line in [*described(inputs.readings), *described(beside)]]
        if as_json:
            document = outcome.document() | {"read": [one.as_dict() for one in inputs.readings]}
            document |= {"side_files": [one.as_dict() for one in beside]} if beside else {}
            printed = json.dumps(results.plain(document), allow_nan=False)
        else:
            printed = outcome.text(read)
        if out is not None and stage is not None and script is not None:
            closing = _write(outcome, read, request, script, warned, stage, out)
    results.echo(printed)
    if closing:
        results.echo("\n" * (not as_json) + "\n".join(closing), err=as_json)
    if isinstance(outcome, FitOutcome) and outcome.interruptions:
        raise outcome.interruptions[0]


def _write(
    outcome: FitOutcome | InverseOutcome,
    read: list[str],
    request: Request,
    script: Script,
    warned: list[str],
    stage: Path,
    out: Path,
) -> list[str]:
    """Fill the stage, and return the lines that say what was written."""
    from .report import add_repeat, new_page

    title = listing((path.name for path in request.files), 3)
    page = new_page(title, outcome.summary(read), warned)
    notes = outcome.write(page, stage)
    add_repeat(page, command_line(request), script.text())
    script.write(stage)
    page.save(stage / "report.html")
    written = {path.name for path in stage.iterdir()}
    wrote = f"Wrote {out / 'report.html'} and {len(written) - 1} files beside it"
    return [wrote, *(f"note: {note}" for note in notes)]
