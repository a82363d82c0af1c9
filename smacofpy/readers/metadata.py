"""Columns of text or numbers that describe labelled objects, such as their groups."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..data.readings import Reading
from ..errors import SmacofError
from .floats import to_floats
from .grid import Grid
from .label_matching import Located, unmatched_remarks
from .layouts.headings import kept_columns
from .options import Options
from .spelling import is_missing_text, is_value, to_number

# QIIME 2's words for a missing value, in a column that "#q2:missing" marks as INSDC:missing.
_INSDC = ("not applicable", "missing", "not collected", "not provided", "restricted access")


@dataclass(frozen=True, eq=False)
class Column:
    """One cell for each row that has a label of the map. A label may come twice."""

    name: str  # "" if there is no header
    text: pd.Series  # NaN where a cell is missing
    numbers: pd.Series | None  # None if it holds words
    categorical: bool  # whether the file says that its numbers name categories


def metadata_columns(
    found: Located, labels: Sequence[str], options: Options, file: str
) -> tuple[list[Column], Reading]:
    header, everything = found.header or [""] * found.body.shape[1], found.body
    directives = {row[found.column].lower(): row for row in everything.cells[:5].tolist()}
    types, schemes = (directives.get(f"#q2:{k}", [""] * len(header)) for k in ("types", "missing"))
    body = everything.part(np.array([label is not None for label in found.labels]))
    kept = kept_columns(found.header, body, options)
    kept &= body.filled.any(axis=0) | (np.array(header) != "")  # A trailing separator is no column.
    kept[[found.column, *found.spare]] = False
    if not kept.any():
        raise SmacofError("each row needs a label and then its group")
    absent = {k: (*options.na, *_INSDC * (schemes[k] == "INSDC:missing")) for k in range(len(kept))}
    numeric = [
        k
        for k in np.flatnonzero(kept).tolist()
        if all(not cell or is_value(cell, absent[k]) for cell in body.cells[:, k].tolist())
    ]
    index, columns = [label for label in found.labels if label is not None], []
    mark = _common_mark(body.part(columns=numeric)) or options.decimal
    for k in np.flatnonzero(kept).tolist():
        text = pd.Series(body.cells[:, k].tolist(), index, object)
        text = text.mask(text.isin(_absent(set(text), absent[k])))
        numbers = None
        if k in numeric:
            own = replace(body.part(columns=[k]), na=absent[k])
            numbers = pd.Series(to_floats(own, _common_mark(own) or mark)[:, 0], index)
        columns.append(Column(header[k], text, numbers, types[k].lower() == "categorical"))
    return columns, _reading(found, labels, kept.tolist(), file)


def _absent(cells: set[str], na: tuple[str, ...]) -> set[str]:
    """Those that mean missing. The code -99 also covers -99.0."""
    codes = {to_number(code, mark) for code in na for mark in ".,"} - {None}
    coded = {
        cell for cell in cells for mark in ".," * bool(codes) if to_number(cell, mark) in codes
    }
    return coded | {cell for cell in cells if is_missing_text(cell, na)}


def _common_mark(grid: Grid) -> str | None:
    """The decimal mark, if the cells that can be read in one way only all show the same one."""
    cells = {cell for cell in grid.cells[~grid.typed].tolist() if "." in cell or "," in cell}
    marks = [mark for mark in ".," if all(to_number(c, mark) is not None for c in cells - {"."})]
    return marks[0] if len(marks) == 1 else None


def _reading(found: Located, labels: Sequence[str], kept: list[bool], file: str) -> Reading:
    cells, names = found.body.cells[:, found.column].tolist(), found.names
    rows = [
        label or cell
        for label, cell in zip(found.labels, cells, strict=True)
        if label or cell[:1] not in ("", "#")
    ]
    respelled = [(cell, k) for cell, k in zip(cells, found.labels, strict=True) if k and k != cell]
    remarks = ["transposed"] * found.transposed
    remarks += [f"spellings matched, such as {cell} to {label}" for cell, label in respelled[:1]]
    return Reading(
        "metadata",
        (names[found.column],),
        tuple(name for name, used in zip(names, kept, strict=True) if used),
        left_out=tuple(names[k] for k in range(len(kept)) if not kept[k] and k != found.column),
        remarks=(*remarks, *unmatched_remarks(rows, labels)),
        file=file,
        part=found.part,
        format=found.format,
    )
