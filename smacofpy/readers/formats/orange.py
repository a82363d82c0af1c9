"""Orange's .dst files: a count and flags, perhaps column labels, and rows that tabs separate."""

import re

import numpy as np
import pandas as pd

from ...errors import SmacofError
from ..labels import numbered
from ..limits import check_cells
from .source import Contents, Source
from .tools import all_lines, check_length, filled, first_lines, floats

_FLAGS = re.compile(r"\s*\d{1,18}(\s+(a?symmetric|labell?ed|row_labels|col_labels|axis=\d))*")


def recognises(source: Source) -> bool:
    lines = first_lines(source)
    if not lines or not (found := _FLAGS.fullmatch(lines[0])):
        return False
    # Clustal's .dst files are PHYLIP, which also starts with a count.
    bare = source.path.suffix == ".dst" and re.fullmatch(r"0(\.0*)?", "".join(lines[1:2]))
    return bool(found[1] or bare)


def read(source: Source) -> Contents:
    (_, first), *lines = all_lines(source)
    count, *flags = first.split()
    check_cells(size := int(count), size)
    columns = None
    if "col_labels" in flags and lines:
        columns = [cell.strip() for cell in lines.pop(0)[1].strip().split("\t")]
    left = int(any(flag in flags for flag in ("labelled", "labeled", "row_labels")))
    cells = [(number, line.strip().split("\t")) for number, line in lines]
    if not left and len(cells) == size - 1 > 0 and len(cells[0][1]) == 1:
        cells.insert(0, (0, []))  # without a label or a diagonal, the first row is blank
    if len(cells) != size or not size or (columns and len(columns) != size):
        raise SmacofError(
            f"announces {size} objects, and has {len(cells)} rows"
            f"{f' and {len(columns)} column labels' if columns else ''}: the file is cut short, "
            "or its count is wrong"
        )
    labels = [row[0].strip() for _, row in cells] if left else columns or numbered(size)
    start = len(cells[0][1]) - left
    form = {0: "lower", 1: "lower with diagonal"}.get(start, "square")
    form = "square" if "asymmetric" in flags else form
    rows = (
        check_length(
            floats(row[left:], number, source.options),
            size if form == "square" else index + start,
            number,
        )
        for index, (number, row) in enumerate(cells)
    )
    frame = filled(rows, labels, form)
    if "asymmetric" in flags:
        frame = pd.DataFrame(frame.to_numpy(), labels, columns or labels)
    elif form == "square":  # Orange reads only the lower half
        frame = frame.where(np.tri(size, dtype=bool))
    return Contents("Orange distances", {source.name: frame})
