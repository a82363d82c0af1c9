"""Matrix Market's .mtx files: the entries of a sparse matrix, or all those of a dense one."""

import io
import re

import numpy as np
import pandas as pd

from ...data.networks.sources import BYTES_A_NODE
from ...data.pair_lists.pair_list import PairList
from ...data.readings import Reading
from ...errors import SmacofError
from ...messages import AS_NETWORK, ROWS_BY_COLUMNS
from ...runtime.memory import require_bytes
from ..floats import without_codes
from ..labels import numbered
from ..limits import check_cells
from ..options import BY_ROWS
from .compression import blaming_damage
from .source import Contents, Source

_NAME = "Matrix Market"
_BANNER = re.compile(r"%%?MatrixMarket[ \t]+matrix[ \t]+(\w+)[ \t]+(\w+)[ \t]+([\w-]+)", re.I)
_SIZES = re.compile(r"\d{1,18}(\s+\d{1,18}){1,2}")
_DAMAGED = "cannot be read as a Matrix Market file ({}): it is cut short or damaged"
# More nodes without an edge than this mean a damaged header. Their labels would fill the memory.
_MOST_LONE_NODES = 2**20


def recognises(source: Source) -> bool:
    return not source.options.skip and bool(re.match(r"\s*%%?MatrixMarket", source.start, re.I))


def read(source: Source) -> Contents:
    from scipy.io import mmread

    whole, options = source.text.strip(), source.options
    banner, body = _BANNER.match(whole), re.sub(r"(?m)^[ \t]*(%.*)?(\n|\Z)", "", whole)
    first, _, entries = body.partition("\n")
    if not banner or not _SIZES.fullmatch(first.strip()):
        raise SmacofError(_DAMAGED.format("it lacks the line of its kind, or that of its sizes"))
    form, field, symmetry = map(str.lower, banner.groups())
    if field == "complex":
        raise SmacofError("holds complex numbers: save their absolute values")
    height, width, *count = map(int, first.split())
    dense = form == "array" or options.layout in BY_ROWS
    _check_sizes(height, width, count, dense)
    _check_entries(entries, 1 if form == "array" else 2 if field == "pattern" else 3, count)
    if field == "pattern" and not (options.network or dense):
        raise SmacofError("says only which nodes are linked, and holds no distances: ", AS_NETWORK)
    if height != width and (symmetry != "general" or not (dense or options.network)):
        raise SmacofError(f"is {height} x {width}, not square: ", ROWS_BY_COLUMNS)
    field = "real" if field == "integer" else field  # SciPy would cut off a fraction in silence.
    with blaming_damage(_DAMAGED):
        tidy = f"%%MatrixMarket matrix {form} {field} {symmetry}\n{body}\n"
        matrix = mmread(io.BytesIO(tidy.encode()))
    rows, columns = numbered(height), numbered(width)
    if options.network and height != width:
        rows, columns = [f"row {k}" for k in rows], [f"column {k}" for k in columns]
    if dense:
        values = np.asarray(matrix if form == "array" else matrix.toarray(), float)
        settled = {"layout": "rectangular"} if options.network and height != width else {}
        return Contents(_NAME, {source.name: pd.DataFrame(values, rows, columns)}, settled)
    shift = height * (height != width)
    values = without_codes(np.asarray(matrix.data, float), options.na)
    pairs = PairList(
        pd.Index(rows + columns if shift else rows),
        matrix.row,
        matrix.col.astype(np.int64) + shift,
        values,
        subjects=[source.name],
        directed=options.network or options.directed_pairs or options.layout == "directed-pairs",
        readings=(Reading("edges" if options.network else "pairs"),),
    )
    if options.network:
        return Contents(_NAME, {source.name: pairs.take((values != 0) & ~np.isnan(values))})
    return Contents(_NAME, {source.name: pairs.each_once(source.name)})


def _check_sizes(height: int, width: int, count: list[int], dense: bool) -> None:
    if dense:
        check_cells(max(height, 1), max(width, 1))
    check_cells(entries := sum(count), 3)
    if (nodes := max(height, width)) > 2 * entries + _MOST_LONE_NODES and not dense:
        raise SmacofError(
            f"claims {nodes:,} rows or columns for {entries:,} entries: correct its line of sizes"
        )
    require_bytes(BYTES_A_NODE * nodes, f"{nodes:,} nodes need")


def _check_entries(entries: str, cells: int, count: list[int]) -> None:
    """SciPy would read 1,5 as 1, and pass over whatever else ends a line."""
    number = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:e[-+]?\d++)?|inf(?:inity)?|nan)"
    line = r"[ \t]++".join({1: [number], 2: [r"\d++"] * 2, 3: [r"\d++", r"\d++", number]}[cells])
    if wrong := re.search(rf"(?ima)^(?![ \t]*+{line}[ \t]*+$).+", entries):
        raise SmacofError(_DAMAGED.format(f"{wrong[0][:40]!r} is no entry of {cells} numbers"))
    if count and count[0] != (found := entries.strip().count("\n") + bool(entries.strip())):
        raise SmacofError(_DAMAGED.format(f"it announces {count[0]:,} entries, and has {found:,}"))
