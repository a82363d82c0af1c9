"""PHYLIP distance files: a count, then a name and its distances for each object."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

from ...errors import SmacofError
from ..grid import Grid
from ..limits import check_cells
from ..options import option
from ..spelling import is_number, is_value, to_number
from .source import Contents, Line, Source
from .text import skipped_lines, table_lines

Splitter = Callable[[str], tuple[str, list[str]]]

_COUNT = re.compile(r"\s*[1-9][0-9]{0,8}\s*")
# Row i of n holds these columns. Forms with a diagonal are tried first, as its zeros confirm them.
FORMS: dict[str, Callable[[int, int], range]] = {
    "square": lambda i, n: range(n),
    "lower with diagonal": lambda i, n: range(i + 1),
    "upper with diagonal": lambda i, n: range(i, n),
    "lower": lambda i, n: range(i),
    "upper": lambda i, n: range(i + 1, n),
}


@dataclass
class _Attempt:
    """The rows that one form and one kind of name account for, and what stopped them."""

    rows: list[list[str]]
    pieces: list[list[tuple[int, int]]]  # for each row: (first column, line number) of its lines
    used: int = 0
    fault: str = ""


def recognises(source: Source) -> bool:
    lines, _ = table_lines(source.start, source.options)
    if not _COUNT.fullmatch(next(filter(str.strip, lines), "")):
        return False
    lines, sep = table_lines(source.text, source.options)
    named = sep in " \t" and source.options.labels not in ("none", "columns")
    return named and not _is_bare_triangle(list(filter(str.strip, lines)))


def read(source: Source) -> Contents:
    """One grid, labelled on both sides, for each data set."""
    lines, _ = table_lines(source.text, source.options)
    rest = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    grids = []
    while rest:
        (number, count), *rest = rest
        if not _COUNT.fullmatch(count):
            raise SmacofError(
                f"line {number}: the PHYLIP table is complete, yet the file goes on: "
                "correct the count on its first line, or remove the rest"
            )
        size = int(count)
        check_cells(min(size, len(rest)), size)
        attempt = _best_attempt(rest, size, source.options.na)
        if attempt.fault:
            raise SmacofError(
                f"{attempt.fault}. Line {number} announces a PHYLIP table of {size} objects: "
                f"complete it or, if that line is a title, give ",
                option("skip", number),
            )
        grids.append(replace(_to_grid(attempt), titles=skipped_lines(source)))
        rest = rest[attempt.used :]
    return Contents("PHYLIP", source.named(grids))


def _is_bare_triangle(lines: list[str]) -> bool:
    """An unlabelled lower triangle also starts with a lone number."""
    rows = [line.split() for line in lines[:50]]
    if not all(len(row) == i and is_value(row[0]) for i, row in enumerate(rows[:3], 1)):
        return False
    return int(rows[0][0]) != len(lines) - 1 or any(to_number(r[-1], ".") != 0 for r in rows[1:])


def _first_word(line: str) -> tuple[str, list[str]]:
    name, *values = line.split()
    return name, values


def _before_tab(line: str) -> tuple[str, list[str]]:
    name, _, values = line.strip().partition("\t")
    return name.strip(), values.split()


def _ten_characters(line: str) -> tuple[str, list[str]]:
    return line[:10].strip(), line[10:].split()


def _all_words(line: str) -> tuple[str, list[str]]:
    cells = line.split()
    count = next((i for i, cell in enumerate(cells) if i and is_value(cell)), len(cells))
    return " ".join(cells[:count]), cells[count:]


def _best_attempt(lines: list[Line], size: int, na: tuple[str, ...]) -> _Attempt:
    best = None
    for form, split in product(FORMS, (_first_word, _before_tab, _ten_characters, _all_words)):
        attempt = _attempt(lines, size, form, split, na)
        if not attempt.fault:
            return attempt
        if best is None or len(attempt.rows) > len(best.rows):
            best = attempt
    assert best is not None
    return best


def _attempt(
    lines: list[Line], size: int, form: str, split: Splitter, na: tuple[str, ...]
) -> _Attempt:
    attempt = _Attempt([], [])
    names: set[str] = set()
    for index in range(size):
        if attempt.used == len(lines):
            attempt.fault = f"the file ends after {index} objects"
            break
        columns = FORMS[form](index, size)
        number, line = lines[attempt.used]
        name, values = split(line)
        pieces = [(0, number)]
        attempt.used += 1
        while len(values) < len(columns) and attempt.used < len(lines):
            more = lines[attempt.used][1].split()
            if not is_value(more[0], na):
                break
            pieces.append((columns.start + len(values) + 1, lines[attempt.used][0]))
            values += more
            attempt.used += 1
        row = [name, *[""] * columns.start, *values]
        if len(values) != len(columns):
            attempt.fault = f"line {number}: {name!r} has {len(values)} values, not {len(columns)}"
        elif name in names:
            attempt.fault = f"line {number}: the name {name!r} is used twice"
        elif not name or any("." in word and is_number(word) for word in name.split()[1:]):
            attempt.fault = f"line {number}: the name cannot be told from the values"
        elif "diagonal" in form and to_number(row[index + 1].replace(",", "."), ".") not in (0, 1):
            attempt.fault = f"line {number}: {name!r} has one value too many"
        if attempt.fault:
            break
        names.add(name)
        attempt.rows.append(row)
        attempt.pieces.append(pieces)
    return attempt


def _to_grid(attempt: _Attempt) -> Grid:
    header = ["", *(row[0] for row in attempt.rows)]

    def locate(row: int, column: int) -> str:
        pieces = attempt.pieces[(row or column) - 1]
        number = max(number for start, number in pieces if start <= (column if row else 0))
        return f"line {number}" + (f", under {header[column]!r}" if row and column else "")

    return replace(Grid.of_rows([header, *attempt.rows], locate), label_sides="both")
