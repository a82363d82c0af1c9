"""Labels for a table that has none, from a file of their own."""

import csv
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import SmacofError, errors_begin_with
from ..messages import Arg, Either
from .formats import contents_of, excel, r
from .formats.source import Source
from .grid import Grid
from .labels import distinct, is_automatic, is_sequence
from .layouts.headings import column_names, find_column, names_identifiers
from .layouts.trimming import tight
from .options import Options, listed

OWN_OPTIONS = ("sep", "encoding", "skip", "labels", "select", "label_column")


@dataclass(frozen=True)
class LabelFile:
    """A path that carries its own options, which are fields of `Options`."""

    path: str | os.PathLike[str]
    options: Mapping[str, Any]

    def __fspath__(self) -> str:
        return os.fspath(self.path)


def relabelled(numbers: list[str], options: Options) -> tuple[list[str], str]:
    """The label for each of a table's numbers, which count from 0 or 1, and where they stood."""
    path = Path(os.path.expanduser(options.label_file or ""))
    order = sorted(numbers, key=lambda number: (len(number), number))
    if not is_automatic(order):
        said = f" is for a table without labels, and this one has {listed(numbers)}: drop it"
        raise SmacofError(Arg("label_file"), said)
    own = options.label_file.options if isinstance(options.label_file, LabelFile) else {}
    with errors_begin_with(Arg("label_file"), f" {path}: "):
        source = Source(path, Options(**{"encoding": options.encoding, **own}, any_cells=True))
        sheet, grid = _only_fitting(_grids(source, options.sep), len(numbers))
        labels, column = _labels(grid, source, len(numbers))
    where = ", ".join(filter(None, (sheet, column)))
    by_number = dict(zip(order, labels, strict=True))
    return [by_number[number] for number in numbers], path.name + f" ({where})" * bool(where)


def _own_option(setting: str, in_python: str) -> Either:
    return Either(in_python, f"give --side-option label-file.{setting}")


def _grids(source: Source, shared_sep: str | None) -> dict[str, Grid]:
    """The cells of each sheet or R table. Text is split here, as its labels may hold spaces."""
    if excel.recognises(source) or r.recognises(source):
        return {
            name: cells if isinstance(cells, Grid) else Grid.of_frame(cells, name, labelled=True)  # type: ignore[arg-type]
            for name, cells in contents_of(source).tables.items()
        }
    options = source.options
    text = source.text.replace("::", "\t") if options.sep == "::" else source.text
    lines = list(filter(str.strip, text.split("\n")[options.skip :]))
    spaced = source.path.suffix in (".id", ".fam") or len(lines) == 1
    marks = [*(shared_sep or "").strip(" :"), *"\t;,", *" " * spaced]
    sep = options.sep or next((m for m in marks if all(m in line for line in lines)), "\t")
    try:
        cells = csv.reader(lines, delimiter=sep.replace("::", "\t"), skipinitialspace=True)
        rows = [[cell.strip() for cell in row] for row in cells]
    except csv.Error as error:
        raise SmacofError(f"cannot be split ({error}): write one label a line") from error
    return {"": Grid.of_rows(rows, lambda row, column: f"row {row + 1}, column {column + 1}")}


def _only_fitting(grids: dict[str, Grid], count: int) -> tuple[str, Grid]:
    """The sheet with a row for each object, and its name if there was a choice."""
    filled = {name: tight(grid) for name, grid in grids.items() if grid.filled.any()}
    # All the labels may stand in one row.
    filled = {k: grid.transposed() if len(grid.cells) == 1 else grid for k, grid in filled.items()}
    if not filled:
        raise SmacofError(f"holds 0 labels, and the table {count} objects")
    names = [k for k, grid in filled.items() if len(grid.cells) in (count, count + 1)] or [*filled]
    if len(names) > 1:
        remedy = _own_option("select=SHEET", "keep only the right one")
        raise SmacofError(f"the labels could be in any of {listed(names, 6)}: ", remedy)
    return names[0] if len(filled) > 1 else "", filled[names[0]]


def _labels(grid: Grid, source: Source, count: int) -> tuple[list[str], str]:
    """The column that tells the rows apart, and its name if there was a choice."""
    options, top = source.options, grid.cells[0].tolist()
    named = any(names_identifiers(cell) or cell in options.label_column for cell in top)
    likely = len(grid.cells) == count + 1 and (named or top[0][:1] in ("", "#"))
    headed = options.labels in ("both", "columns") if options.labels else likely
    header, body = top * headed, grid.part(slice(int(headed), None))
    if (found := len(body.cells)) != count:
        hint = ": if it has a header, ", _own_option("labels=columns", "remove that")
        said = f"holds {found} labels, and the table {count} objects"
        raise SmacofError(said, *hint * (found == count + 1))
    columns = body.cells.T.tolist()
    places = list(range(len(columns)))
    if options.label_column:
        places = [find_column(options.label_column[0], header, body, "label_column")]
    elif source.path.suffix in (".id", ".fam"):  # PLINK puts the family before the individual.
        places = places[1:2] + places
    if not (usable := [k for k in places if distinct(columns[k])]):
        raise SmacofError("has a blank or repeated label: give each object its own")
    chosen = next((k for k in usable if not is_sequence(columns[k])), usable[0])
    return columns[chosen], column_names(header, body)[chosen] if len(columns) > 1 else ""
