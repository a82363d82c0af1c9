"""What the text formats of other programs share."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError
from ..limits import check_cells
from ..options import BY_ROWS, PAIRS, Options, option
from ..spelling import MISSING, to_number
from . import text
from .phylip import FORMS
from .source import Contents, Line, Source

Words = tuple[int, list[str]]  # with the number of their line

_BRACKET = re.compile(r"[\[\]]")
_BRACKET_OR_QUOTED = re.compile(r"[\[\]]|(?<![^\s=\]])'(?:[^'\n]|'')*+'")


def _plain_lines(whole: str, options: Options) -> Iterator[Line]:
    for number, line in enumerate(whole.split("\n"), 1):
        if number > options.skip and not line.startswith("# "):
            yield number, line.rstrip()


def first_lines(source: Source) -> list[str]:
    """Some lines to recognise a format by. Only a lone one may be cut short."""
    lines = [line for _, line in _plain_lines(source.start, source.options) if line]
    return (lines[:-1] or lines if len(source.head) == 2**16 else lines)[:200]


def first_rows(source: Source) -> list[list[str]]:
    """The cells of a list's first lines, without its titles. A spreadsheet may have saved it."""
    lines = [line for line in first_lines(source) if len(line) < 2000]
    sep = source.options.sep or next((m for m in "\t;," if m in "".join(lines[-3:])), " ")
    rows = [
        [cell.strip(' "') for cell in line.split(None if sep == " " else sep)] for line in lines
    ]
    return [row for row in rows if sum(map(bool, row)) > 2]


def lies_within(cell: str, low: float, high: float) -> bool:
    return (number := to_number(cell.replace(",", "."), ".")) is not None and low <= number <= high


def mostly(fits: Callable[[list[str]], bool], rows: list[list[str]]) -> bool:
    """A few faulty lines must not hide the format, whose reader can then say which they are."""
    return sum(map(fits, rows)) > 0.75 * len(rows)


def all_lines(source: Source) -> list[Line]:
    """The lines, with their numbers, apart from blank ones and comments."""
    return [(number, line) for number, line in _plain_lines(source.text, source.options) if line]


def as_list(source: Source, name: str, pair: tuple[str, str], **settled: Any) -> Contents:
    """A list of pairs, with their value in the third column."""
    if source.options.layout in (None, *PAIRS, *BY_ROWS):
        settled |= {"label_column": pair, "value_column": "3"}
    return replace(text.read(source), format=name, settled=settled)


def uncommented(whole: str, quotes: bool) -> str:
    """Without comments in square brackets, which may nest. Lines keep their numbers."""
    kept, depth, start, position = [], 0, 0, 0
    outside = _BRACKET_OR_QUOTED if quotes else _BRACKET
    while found := (_BRACKET if depth else outside).search(whole, position):
        position = found.end()
        if found[0] == "[":
            if not depth:
                kept.append(whole[start : found.start()])
                start = found.start()
            depth += 1
        elif found[0] == "]" and depth:
            depth -= 1
            if not depth:
                kept.append(" " + "\n" * whole.count("\n", start, position))
                start = position
    if depth:
        line = whole.count("\n", 0, start) + 1
        raise SmacofError(f"line {line}: a comment opens with [ and never closes: close it")
    return "".join([*kept, whole[start:]])


def floats(cells: list[str], line: int, options: Options, missing: Iterable[str] = ()) -> Floats:
    """The numbers on one line. ``missing`` has the format's own words for no value."""
    absent, decimal = {*missing, *options.na}, options.decimal or "."
    if decimal == "." and absent.isdisjoint(cells) and "_" not in "".join(cells):
        try:
            return np.array(cells, float)
        except ValueError:
            pass
    values = np.full(len(cells), np.nan)
    for index, cell in enumerate(map(str.strip, cells)):
        if cell and cell not in MISSING and cell not in absent:
            if (number := to_number(cell, decimal)) is None:
                said = f"line {line}: {cell[:40]!r} is not a number: correct it or, if it "
                if to_number(cell, other := ",."[decimal == ","]) is not None:
                    raise SmacofError(said, "has a decimal mark, give ", option("decimal", other))
                raise SmacofError(said, "means missing, give ", option("na", cell[:40]))
            values[index] = number
    return values


def filled(rows: Iterable[Floats], labels: list[str], form: str) -> pd.DataFrame:
    """A table from the rows of one of PHYLIP's forms, with NaN in the half that it omits."""
    check_cells(size := len(labels), size)
    table = np.full((size, size), np.nan)
    for index, row in enumerate(rows):
        columns = FORMS[form](index, size)
        table[index, columns.start : columns.stop] = row
    return pd.DataFrame(table, labels, labels, copy=False)


def from_lines(
    lines: Iterable[Words], labels: list[str], form: str, options: Options
) -> pd.DataFrame:
    """`filled`, for formats that have each row's cells on one line."""
    rows = (
        check_length(floats(cells, line, options), len(FORMS[form](row, len(labels))), line)
        for row, (line, cells) in enumerate(lines)
    )
    return filled(rows, labels, form)


def cut_into_rows(values: Floats, form: str, size: int) -> list[Floats]:
    """For formats in which a row may end anywhere on a line."""
    lengths = [len(FORMS[form](row, size)) for row in range(size)]
    if len(values) != (wanted := sum(lengths)):
        raise SmacofError(
            f"the matrix has {len(values):,} values, and its form ({form}) needs {wanted:,} for "
            f"{size:,} objects: the file is cut short, or declares the wrong form"
        )
    return np.split(values, np.cumsum(lengths[:-1]))


def check_length(values: Floats, wanted: int, line: int) -> Floats:
    if len(values) != wanted:
        raise SmacofError(
            f"line {line} has {len(values)} values, not {wanted}: the file is cut short or damaged"
        )
    return values
