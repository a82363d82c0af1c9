"""From text to a grid: finding the separator and splitting the lines."""

import io
import re
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import SmacofError
from .grid import TEXT, Grid
from .options import Options, option
from .phylip import phylip_grids
from .source import check_cells
from .spaced import spaced_grid
from .spelling import is_number, is_value

# From this many columns on, lines with no quotes are split much faster than pandas builds text.
_WIDE = 100
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*', re.I)
_COMMENT = re.compile(r"#+(?: |$)")
_RULE = re.compile(r"[ |+:]*(?:-{4,}|={4,}|(?<=[|+ :])---(?=[ :]*[|+]))[-= |+:]*")
_ANY_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_KNITR = re.compile(r"(?:##|#>)(?: |$)")


def text_grids(text: str, options: Options) -> list[Grid]:
    """The grid in a text. Only PHYLIP files hold more than one."""
    lines = text.split("\n")
    # Lines are blanked, never removed, so that messages count them as an editor does.
    lines[: options.skip] = [""] * min(options.skip, len(lines))
    sep = options.sep
    if declared := _DECLARED.fullmatch(lines[0]):
        sep, lines[0] = sep or declared[1], ""
    if all(_KNITR.match(line) for line in lines if line):
        lines = [line[3:] for line in lines]
    lines = ["" if "--" in line[:9] and _RULE.fullmatch(line) else line for line in lines]
    sep = sep or _find_separator([line for line in lines if not _COMMENT.match(line)], options.na)
    _blank_comments(lines, sep)
    if sep in " \t" and (grids := phylip_grids(lines, options)):
        return grids
    return [spaced_grid(lines, options.na) if sep == " " else _delimited_grid(lines, sep)]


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
    sample = [line for line in sample if re.search("[0-9]", line)] or sample
    for sep in "\t;|,":
        rows = [
            [cell.strip(' "\t\xa0') for cell in _ANY_QUOTED.sub(_stand_in, line).split(sep)]
            for line in sample
            if sep in line.rstrip()
        ]
        parted = sum(any(is_value(cell, na) for cell in row) for row in rows)
        glued = sum(any(_holds_several(cell, sep) for cell in row) for row in rows)
        if 3 * parted >= len(sample) and 2 * glued < parted:
            return sep
    if not any(
        is_value(word, na) for word in _ANY_QUOTED.sub(_stand_in, "\n".join(sample)).split()
    ):
        # Nothing reads as a number, so choose what makes the message name one cell.
        return next((sep for sep in "\t;," if sample and sep in sample[-1]), " ")
    return " "


def _stand_in(quoted: re.Match[str]) -> str:
    return "0" if is_number(quoted[0].strip(' "')) else "x"


def _holds_several(cell: str, sep: str) -> bool:
    """Whether splitting at ``sep`` left numbers together that something else separates."""
    if sep != "," and is_number(cell):
        return False
    parts = cell.split()
    return len(parts) > 1 and all(map(is_number, parts[-2:]))


def _quoted(sep: str) -> re.Pattern[str]:
    return re.compile(rf'(?<![^\n{re.escape(sep)}]) *"(?:[^"]++|"")*+"')


def _delimited_grid(lines: list[str], sep: str) -> Grid:
    text = "\n".join(lines)
    # pandas pads short lines and counts no lines, so both are measured with the quotes masked.
    if '"' in text:
        lines = _quoted(sep).sub(lambda m: "x" + "\r" * m[0].count("\n"), text).split("\n")
    numbers = np.cumsum([1] + [1 + line.count("\r") for line in lines])
    widths = [line.count(sep) + 1 for line in lines]
    opening = re.compile(rf'(?:^|{re.escape(sep)}) *"')
    for number, line in zip(numbers, lines, strict=False):
        if '"' in line and opening.search(line):
            raise SmacofError(
                f"line {number}: a quotation mark opens and never closes: close or remove it"
            )
    check_cells(len(widths), max(widths))
    cells = np.zeros((len(widths), max(widths)), TEXT)
    if '"' in text or max(widths) < _WIDE:
        _parse_into(cells, text, sep)
    else:
        for target, line in zip(cells, lines, strict=True):
            row = line.split(sep)
            target[: len(row)] = row if line.split() == [line] else [cell.strip() for cell in row]
    return Grid.of(
        cells, lambda row, column: f"line {numbers[row]}, column {column + 1}", widths, sep=sep
    )


def _parse_into(cells: NDArray[Any], text: str, sep: str) -> None:
    width = cells.shape[1]
    # The first, full line fixes the width, and keeps pandas from dropping leading blank lines.
    stream = io.BytesIO((sep.join("x" * width) + "\n" + text + "\n").encode())
    try:
        chunks = pd.read_csv(
            stream,
            sep=sep,
            dtype=object,
            na_filter=False,
            header=0,
            names=range(width),
            index_col=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
            chunksize=2**21 // width + 1,
        )
        for chunk in chunks:
            start = chunk.index[0]
            cells[start : start + len(chunk)] = np.strings.strip(chunk.to_numpy().astype(TEXT))
    except ValueError as error:
        raise SmacofError(
            f"cannot be split at {sep!r} ({str(error).strip()}): check the quotation marks, "
            f"or give {option('sep')}"
        ) from error
