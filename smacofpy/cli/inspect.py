"""``smacofpy inspect``: how files would be read, without fitting them."""

import json
from typing import Any

import numpy as np
import pandas as pd

from ..data.labels import listing
from ..data.pair_lists.pair_list import PairList
from ..data.readings import described
from ..data.table import Table
from .fit import results
from .fit.command import command_of, parameters, request_of
from .fit.inputs import Inputs
from .fit.request import NETWORK, READING
from .fit.wording import in_terms_of_flags, printable

# The flags of ``fit`` that bear on reading.
_FLAGS = {"files", "as_json", "network", *NETWORK, *READING}
_FLAGS |= {"features", "metric", "similarities", "symmetrize", "model", "unfolding", "standardize"}
_CORNER = 6


def build() -> Any:
    return command_of(inspect, [flag for flag in parameters() if flag.name in _FLAGS])


def inspect(**typed: Any) -> None:
    """Show how a file is read, and a corner of its table, without fitting it."""
    request = request_of(typed)
    with in_terms_of_flags(request.given):
        inputs = Inputs(request)
        table = inputs.maps() if request.takes == "maps" else inputs.as_read()
    if "as_json" in request.given:
        document = {
            "read": [reading.as_dict() for reading in table.readings],
            **{name: getattr(table, name) for name in ("shape", "labels", "subjects")},
            "missing": _missing(table),
        }
        results.echo(json.dumps(results.plain(document), allow_nan=False))
    else:
        lines = _lines(table) if isinstance(table, Table) else _list_lines(table)
        results.echo("\n".join(map(printable, [*described(table.readings), *lines])))


def _observed(pairs: PairList) -> int:
    return int(np.count_nonzero(~np.isnan(pairs.values) & (pairs.first != pairs.second)))


def _missing(table: Table | PairList) -> int:
    """A square table's diagonal does not count."""
    if isinstance(table, PairList):
        cells = len(table.subjects) * len(table.labels) * (len(table.labels) - 1)
        return cells - _observed(table) * (1 if table.directed else 2)
    count = 0
    for frame in table.frames.values():
        absent = frame.isna().to_numpy()
        count += absent.sum() - (np.trace(absent) if frame.index.equals(frame.columns) else 0)
    return int(count)


def _list_lines(pairs: PairList) -> list[str]:
    top = pairs.take(slice(_CORNER))
    head = {"first": top.labels[top.first], "second": top.labels[top.second], "value": top.values}
    size = f"{_observed(pairs):,} pairs among {len(pairs.labels):,} objects, kept as a list"
    return [size, "", *_corner(pd.DataFrame(head)).to_string(index=False).split("\n")]


def _lines(table: Table) -> list[str]:
    name, frame = next(iter(table.frames.items()))
    size = f"{len(frame):,} rows by {frame.shape[1]:,} columns; missing cells: {_missing(table):,}"
    lines = [size, ""]
    if len(table.frames) > 1:
        lines = [size, f"{len(table.frames):,} subjects: {listing(table.subjects)}", "", name]
    return lines + _corner(frame).to_string().splitlines()


def _corner(frame: pd.DataFrame) -> pd.DataFrame:
    def shown(cell: Any) -> str:
        text = "NA" if pd.isna(cell) else f"{cell:.6g}" if isinstance(cell, float) else str(cell)
        return printable(text if len(text) <= 24 else f"{text[:21]}...")

    corner = frame.iloc[:_CORNER, :_CORNER].map(shown).rename(index=shown, columns=shown)
    if frame.shape[1] > _CORNER:
        corner["..."] = "..."
    if len(frame) > _CORNER:
        corner.loc["..."] = "..."
    return corner
