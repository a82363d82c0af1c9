"""PLINK's .mdist, .mibs and .dist matrices, with the labels of the .id file beside them."""

from pathlib import Path

import numpy as np

from ...errors import SmacofError, errors_begin_with
from ..labels import distinct, numbered
from ..limits import check_cells
from ..options import Options
from ..spelling import is_value
from .phylip import FORMS
from .source import Contents, Source
from .tools import all_lines, check_length, filled, first_lines, floats


def recognises(source: Source) -> bool:
    kind = source.unpacked_path.suffix.lower()
    # Many programs call a file .dist.
    if kind not in (".mdist", ".mibs") and not (kind == ".dist" and _ids(source).is_file()):
        return False
    lines = first_lines(source)
    plain = bool(lines) and all(is_value(line.split()[0]) for line in lines[:2])
    return plain and source.options.labels in (None, "none")


def read(source: Source) -> Contents:
    options, lines, ids = source.options, all_lines(source), _ids(source)
    similar = source.unpacked_path.suffix.lower() == ".mibs"
    check_cells(len(lines), len(lines))
    rows = [floats(line.split(), number, options) for number, line in lines]
    labels = _labels(ids, options.encoding) if ids.is_file() and not options.label_file else []
    if len(rows[0]) > 1:
        form, size = "square", len(rows[0])
    elif all(row[-1] == similar for row in rows) and (similar or len(labels) <= len(rows)):
        form, size = "lower with diagonal", len(rows)
    else:
        form, size = "lower", len(rows) + 1
    labelled, labels = bool(labels), labels or numbered(size)
    if len(rows) + (form == "lower") != len(labels):
        expected = f"{ids.name} names" if labelled else "its first line is that of"
        raise SmacofError(
            f"has the rows of {len(rows) + (form == 'lower')} samples, and {expected} "
            f"{len(labels)}: a file is cut short, or comes from another run"
        )
    for index, (row, (number, _)) in enumerate(zip(rows, lines, strict=True), form == "lower"):
        check_length(row, len(FORMS[form](index, len(labels))), number)
    if form == "square" and not any(row[i + 1 :].any() for i, row in enumerate(rows)):  # square0
        form, rows = "lower with diagonal", [row[: i + 1] for i, row in enumerate(rows)]
    frame = filled([np.empty(0)] * (form == "lower") + rows, labels, form)
    return Contents(
        "PLINK IBS" if similar else "PLINK distances",
        {source.name: frame.rename_axis(ids.name if labelled else None)},
        remarks=() if ids.is_file() else (f"no {ids.name} beside it",),
        similarities_hint=1 if similar else None,
    )


def _ids(source: Source) -> Path:
    return Path(f"{source.unpacked_path}.id")


def _labels(path: Path, encoding: str | None) -> list[str]:
    """The individuals or, where families number their own, both."""
    with errors_begin_with(f"{path.name}: "):
        lines = all_lines(Source(path, Options(encoding=encoding)))
    rows = [line.split()[:2] for _, line in lines if not line.startswith(("#FID", "#IID"))]
    individuals = [row[-1] for row in rows]
    return individuals if distinct(individuals) else ["_".join(row) for row in rows]
