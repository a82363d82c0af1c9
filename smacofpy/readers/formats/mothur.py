"""mothur's .shared and .relabund files: a row of OTUs for each sample, at each level."""

import re

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import SmacofError
from ..labels import numbered
from ..limits import check_cells
from ..options import Options, listed, option
from .source import Contents, Line, Source
from .tools import all_lines, check_length, first_lines, floats

_HEADER = re.compile(r'"?label"?([\t,; ])\s*"?group"?\1\s*"?num[a-z]+"?\1', re.I)
_LEADING = 3  # the level, the sample, and the count of OTUs


def recognises(source: Source) -> bool:
    return any(map(_HEADER.match, first_lines(source)[:1]))


def read(source: Source) -> Contents:
    options, lines = source.options, all_lines(source)
    sep = _HEADER.findall(lines[0][1])[0]
    headers: dict[str, list[str]] = {}
    levels: dict[str, list[Line]] = {}
    for number, line in lines:
        if _HEADER.match(line):  # each level may have its own
            header = _cells(line, sep)
        elif level := _cells(line, sep, 1)[0]:
            headers.setdefault(level, header)
            levels.setdefault(level, []).append((number, line))
    if not levels:
        raise SmacofError("holds mothur's header and no samples: the file is cut short")
    chosen = options.chosen(list(levels), "label") or tuple(levels)
    if len(chosen) > 1 and not options.select:
        said = f"holds the samples at several levels of 'label' ({listed(list(levels), 20)}): "
        raise SmacofError(said, "give ", option("select", *chosen[:6]))
    tables = {k: _counts(levels[k], headers[k], sep, options) for k in chosen}
    # The caller's columns are those of the file, of which the tables keep only the OTUs.
    names = headers[chosen[0]]
    by_number = dict(zip(numbered(len(names)), names, strict=True))
    drop = [name if name in names else by_number.get(name, name) for name in options.drop]
    return Contents(
        "mothur shared",
        tables,
        settled={"layout": "rectangular", "side_file": True},
        overrides={"drop": tuple(k for k in drop if k not in names[:_LEADING]), "label_column": ()},
        parts="label",
    )


def _cells(line: str, sep: str, most: int = -1) -> list[str]:
    cells = line.replace('"', "").split(None if sep == " " else sep, most)
    return list(map(str.strip, cells)) if " " in line else cells


def _counts(lines: list[Line], header: list[str], sep: str, options: Options) -> pd.DataFrame:
    """A coarser level has fewer OTUs than the header, which its third column tells."""
    names = list(filter(None, header[_LEADING:]))
    check_cells(len(lines), len(names))
    samples = []
    rows: list[Floats] = []
    for number, line in lines:
        cells = _cells(line.rstrip(sep), sep)
        values = floats(cells[_LEADING:], number, options)
        if not rows and cells[2:_LEADING] == [str(len(values))]:
            names = names[: len(values)]
        rows.append(check_length(values, len(names), number))
        samples.append("".join(cells[1:2]))
    return pd.DataFrame(np.array(rows), pd.Index(samples, name=header[1]), names, copy=False)
