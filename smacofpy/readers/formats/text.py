"""Plain text: finding the separator and splitting the lines."""

import codecs
import csv
import io
import re
from dataclasses import replace
from itertools import islice

import numpy as np

from ...errors import SmacofError
from ..bulk import Bulk
from ..grid import TEXT, Grid
from ..limits import check_cells
from ..options import Options, option
from ..spelling import is_number, is_value, tidy
from .source import Contents, Source
from .spaced import spaced_grid

LARGE_BYTES = 2**20
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*', re.I)
_COMMENT = re.compile(r"#+(?: |$)")
_RULE = re.compile(r"[ |+:]*(?:-{4,}|={4,}|(?<=[|+ :])---(?=[ :]*[|+]))[-= |+:]*")
_ANY_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_DECIMAL_COMMA = re.compile(r"\S\s+\S+\s+\d+,\d+\s*$")
_KNITR = re.compile(r"(?:##|#>)(?: |$)")


def recognises(source: Source) -> bool:
    return True


def read(source: Source) -> Contents:
    grid = _first_lines(source) or _grid(source.text, source.options)
    return Contents("text", {source.name: replace(grid, titles=skipped_lines(source))})


def _grid(text: str, options: Options) -> Grid:
    lines, sep = table_lines(text, options)
    return spaced_grid(lines, options) if sep == " " else _delimited_grid(lines, sep)


def _first_lines(source: Source) -> Grid | None:
    """The start of a large text, with its bulk. None unless each line is plainly one row."""
    options = source.options
    with source.open() as stream:
        if options.any_cells or (size := stream.seek(0, io.SEEK_END)) < LARGE_BYTES:
            return None
        stream.seek(0)
        start = stream.readlines(LARGE_BYTES // 8) + list(islice(stream, options.skip + 12))
        if not stream.read(1):
            return None
    content = b"".join(start)
    marked = content.startswith(codecs.BOM_UTF8)
    encoding = "utf-8" if marked else options.encoding or "utf-8"
    try:
        text = tidy(content.decode(encoding)).replace("\r\n", "\n")
        if b"\0" in content or "\r" in text or text.count("\n") != len(start):
            return None
        lines, sep = table_lines(text, options)
        grid = _grid(text, options)
    except (UnicodeError, SmacofError):
        return None
    numbers = [k for k, line in enumerate(lines, 1) if sep != " " or line.strip()]
    if len(numbers) != len(grid.cells) or lines[-2] != text.split("\n")[-2]:
        return None
    bulk = Bulk(source.open, lambda: _grid(source.text, options), size, sep, encoding, numbers)
    return replace(grid, bulk=bulk)


def skipped_lines(source: Source) -> tuple[str, ...]:
    """The skipped lines and comments at the top."""
    top = enumerate(source.start[:5000].split("\n"))
    return tuple(line for i, line in top if i < source.options.skip or line.startswith("# "))


def table_lines(text: str, options: Options) -> tuple[list[str], str]:
    """The lines without comments and rules, and their separator."""
    lines = text.split("\n")
    # Lines are blanked, never removed, so that messages count them as an editor does.
    lines[: options.skip] = [""] * min(options.skip, len(lines))
    sep = options.sep
    if declared := _DECLARED.fullmatch(lines[0]):
        sep, lines[0] = sep or declared[1], ""
    if all(_KNITR.match(line) for line in lines if line):
        lines = [line[3:] for line in lines]
    if text.startswith("```") or "\n```" in text:  # Markdown's fence
        lines = ["" if line.startswith("```") else line for line in lines]
    lines = ["" if "--" in line[:9] and _RULE.fullmatch(line) else line for line in lines]
    top = [line for line in lines[:50] if line.strip()]
    if options.preferences and not sep and 2 * sum(map(_has_digit, top)) < len(top):
        # Orderings hold no numbers to find the separator by.
        counts = {mark: sum(mark in line for line in top) for mark in "\t;,"}
        sep = max(counts, key=counts.__getitem__) if 3 * max(counts.values()) > len(top) else " "
    if options.any_cells and not sep:
        sep = next((m for m in "\t;," if 2 * sum(m in line for line in top) > len(top)), " ")
    sep = sep or _find_separator([line for line in lines if not _COMMENT.match(line)], options.na)
    if options.network and sep == " " and not options.sep:
        # Names may hold spaces and numbers, and no value need stand alone to show the separator.
        top = [line for line in lines[:50] if line.strip() and not _DECIMAL_COMMA.search(line)]
        sep = next((m for m in "\t;,|" if 4 * sum(m in line for line in top) > 3 * len(top)), " ")
    if options.network and sep == " " and "# " in text:
        lines = [line if '"' in line else line.partition(" # ")[0] for line in lines]
    _blank_comments(lines, sep)
    return lines, sep


def _has_digit(line: str) -> bool:
    return bool(re.search("[0-9]", line))


def _blank_comments(lines: list[str], sep: str) -> None:
    """Blank "# ..." lines, but keep the header that numpy.savetxt writes as one."""
    comments = [
        index for index, line in enumerate(lines) if line[:1] == "#" and _COMMENT.match(line)
    ]
    if not comments:
        return
    skipped = set(comments)
    first = next((i for i, line in enumerate(lines) if line and i not in skipped), 0)
    for index in comments:
        header = (
            index == first - 1
            and lines[index].count(sep) == lines[first].count(sep)
            and sep != " "
            and is_number(lines[first].rpartition(sep)[2].strip())
        )
        lines[index] = lines[index].lstrip("# ") if header else ""


def _find_separator(lines: list[str], na: tuple[str, ...]) -> str:
    """The first separator that leaves values standing alone; failing all, spaces."""
    lines = [line for line in lines if line.strip()]
    sample = [line[:2000] for line in lines[:: len(lines) // 60 + 1]]
    sample = list(filter(_has_digit, sample)) or sample
    # A survey may list the order of display in one cell, as 3|1|2, under a header without bars.
    in_cells = bool(lines) and "|" not in lines[0] and min(lines[k].count(",") for k in (0, -1)) > 2
    for sep in "\t;," if in_cells else "\t;|,":
        rows = [
            [cell.strip(' "\t\xa0') for cell in _ANY_QUOTED.sub(_placeholder, line).split(sep)]
            for line in sample
            if sep in line.rstrip()
        ]
        parted = sum(any(is_value(cell, na) for cell in row) for row in rows)
        glued = sum(any(_holds_several(cell, sep) for cell in row) for row in rows)
        if 3 * parted >= len(sample) and 2 * glued < parted:
            return sep
    if not any(
        is_value(word, na) for word in _ANY_QUOTED.sub(_placeholder, "\n".join(sample)).split()
    ):
        # Nothing reads as a number, so choose what makes the message name one cell.
        marks = [sep for sep in "\t;," if sample and sep in sample[-1]]
        return next((sep for sep in marks if sep in lines[0]), next(iter(marks), " "))
    return " "


def _placeholder(quoted: re.Match[str]) -> str:
    return "0" if is_number(quoted[0].strip(' "')) else "x"


def _holds_several(cell: str, sep: str) -> bool:
    """Whether splitting at ``sep`` left numbers together that something else separates."""
    if sep != "," and is_number(cell):
        return False
    parts = cell.split()
    return len(parts) > 1 and all(map(is_number, parts[-2:]))


def _delimited_grid(lines: list[str], sep: str) -> Grid:
    text, mark = "\n".join(lines), re.escape(sep)
    # The rows are measured with the quotes masked, so that the limit comes before the cells.
    if '"' in text:
        quoted = re.compile(rf'(?<![^\n{mark}]) *"(?:[^"]++|"")*+"')
        lines = quoted.sub(lambda m: "x" + "\r" * m[0].count("\n"), text).split("\n")
    numbers = np.cumsum([1] + [1 + line.count("\r") for line in lines])
    widths = [line.count(sep) + 1 for line in lines]
    for number, line in zip(numbers, lines, strict=False):
        if '"' in line and re.search(rf'(?:^|{mark}) *"', line):
            raise SmacofError(
                f"line {number}: a quotation mark opens and never closes: close or remove it"
            )
    check_cells(len(widths), width := max(widths))
    cells, start = np.zeros((len(widths), width), TEXT), 0
    rows = csv.reader(io.StringIO(text), delimiter=sep, skipinitialspace=True)
    try:
        while chunk := [row + [""] * (width - len(row)) for row in islice(rows, 256)]:
            cells[start : start + len(chunk)] = np.strings.strip(np.array(chunk, TEXT))
            start += len(chunk)
    except (csv.Error, ValueError) as error:
        said = f"cannot be split at {sep!r} ({error}): check the quotation marks, or give "
        raise SmacofError(said, option("sep")) from error
    return Grid.of(
        cells, lambda row, column: f"line {numbers[row]}, column {column + 1}", widths, sep=sep
    )
