"""Orange's .dst files: a count and flags, perhaps column labels, and rows that tabs separate."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from ...errors import SmacofError
from ..labels import numbered
from ..limits import check_cells
from .source import Contents, Line, Source
from .tools import all_lines, first_lines, from_lines

_FLAGS = re.compile(r"\s*\d{1,18}(\s+(a?symmetric|labell?ed|row_labels|col_labels|axis=\d))*")


def recognises(source: Source) -> bool:
    lines = first_lines(source)
    if not lines or not (found := _FLAGS.fullmatch(lines[0])):
        return False
    # Clustal's .dst files are PHYLIP, which also starts with a count.
    bare = source.path.suffix.lower() == ".dst" and re.fullmatch(r"0(\.0*)?", "".join(lines[1:2]))
    return bool(found[1] or bare)


def read(source: Source) -> Contents:
    top, first = all_lines(source)[0]
    count, *flags = first.split()
    check_cells(size := int(count), size)
    lines = list(enumerate(source.text.split("\n"), 1))[top:]
    columns = None
    if "col_labels" in flags and (head := next(filter(_is_row, lines), None)):
        columns, lines = _column_labels(head[1], size), lines[head[0] - top :]
    left = int(any(flag in flags for flag in ("labelled", "labeled", "row_labels")))
    cells = [
        (number, (line.rstrip() if left else line.strip()).split("\t"))
        for number, line in filter(_is_row, lines)
    ]
    if len(cells) == size - 1 > 0 and len(cells[0][1]) == 1 + left:
        # Without a diagonal, the first row has nothing but its label, if that.
        before = [line for number, line in lines if number == cells[0][0] - 1]
        if before or not left:
            cells.insert(0, (0, before * left))
    if len(cells) != size or not size or (columns and len(columns) != size):
        raise SmacofError(
            f"announces {size} objects, and has {len(cells)} rows"
            f"{f' and {len(columns)} column labels' if columns else ''}: the file is cut short, "
            "or its count is wrong"
        )
    names = [row[0].strip() for _, row in cells] if left else columns or numbered(size)
    labels, columns = _distinct(names), columns and _distinct(columns)
    start = len(cells[0][1]) - left
    form = {0: "lower", 1: "lower with diagonal"}.get(start, "square")
    form = "square" if "asymmetric" in flags else form
    frame = from_lines(((line, row[left:]) for line, row in cells), labels, form, source.options)
    if "asymmetric" in flags:
        frame = pd.DataFrame(frame.to_numpy(), labels, columns or labels)
    elif form == "square":  # Orange reads only the lower half
        frame = frame.where(np.tri(size, dtype=bool))
    remarks = ("empty and repeated labels were given their row's number",) * (labels != names)
    return Contents("Orange distances", {source.name: frame}, remarks=remarks)


def _is_row(line: Line) -> bool:
    """A label may begin with "# ", so only a line without tabs can be a comment."""
    text = line[1].rstrip()
    return bool(text) and ("\t" in text or not text.startswith("# "))


def _column_labels(line: str, size: int) -> list[str]:
    """A line with too many cells has an empty corner, or was padded by a spreadsheet."""
    cells = line.split("\t")
    return [cell.strip() for cell in (cells if len(cells) == size else line.strip().split("\t"))]


def _distinct(names: list[str]) -> list[str]:
    """Orange labels a row by any of its variables, such as its class."""
    counts = Counter(names)
    return [
        str(number) if not name else name if counts[name] == 1 else f"{name} ({number})"
        for number, name in enumerate(names, 1)
    ]
