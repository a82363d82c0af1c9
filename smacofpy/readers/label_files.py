"""Labels for a table that has none, from a file of their own."""

import csv
import os
from pathlib import Path

from ..errors import SmacofError, errors_begin_with
from ..messages import Arg
from .formats.source import Source
from .labels import distinct, is_automatic, is_sequence
from .options import Options, listed


def relabelled(numbers: list[str], options: Options) -> list[str]:
    """The label for each of a table's numbers, which count from 0 or from 1."""
    path = Path(os.path.expanduser(options.label_file or ""))
    order = sorted(numbers, key=lambda number: (len(number), number))
    if not is_automatic(order):
        said = f" is for a table without labels, and this one has {listed(numbers)}: drop it"
        raise SmacofError(Arg("label_file"), said)
    with errors_begin_with(Arg("label_file"), f" {path}: "):
        labels = _labels(path, options.encoding, len(numbers))
    return list(map(dict(zip(order, labels, strict=True)).__getitem__, numbers))


def _labels(path: Path, encoding: str | None, count: int) -> list[str]:
    """One a line, or all on one line. Of several columns, the first that tells the rows apart."""
    lines = list(filter(str.strip, Source(path, Options(encoding=encoding)).text.split("\n")))
    plink = path.suffix in (".id", ".fam")  # a family, and then the individual
    marks = [m for m in "\t;," + " " * (plink or len(lines) == 1) if all(m in s for s in lines)]
    try:
        cells = csv.reader(lines, delimiter=next(iter(marks), "\t"), skipinitialspace=True)
        rows = [[cell.strip() for cell in row] for row in cells]
    except csv.Error as error:
        raise SmacofError(f"cannot be split ({error}): write one label a line") from error
    if len(rows) == 1:
        rows = [[cell] for cell in rows[0]]
    if len(rows) == count + 1 and rows[0][0][:1] in ("", "#"):
        del rows[0]
    if len(rows) != count:
        hint = ": remove its header, if it has one" * (len(rows) == count + 1)
        raise SmacofError(f"holds {len(rows)} labels, and the table {count} objects{hint}")
    columns = [list(column) for column in zip(*rows, strict=False)]
    own = list(filter(distinct, columns[1:2] + columns if plink else columns))
    if not own:
        raise SmacofError("has a blank or repeated label: give each object its own")
    return next((column for column in own if not is_sequence(column)), own[0])
