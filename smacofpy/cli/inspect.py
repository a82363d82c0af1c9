"""``smacofpy inspect``: how files would be read, without fitting them."""

import json
from typing import Any

import numpy as np
import pandas as pd

from ..data.labels import listing
from ..data.readings import described
from ..data.table import Table
from ..readers.layouts.pairs import PairList
from .fit import results
from .fit.command import command_of, parameters, request_of
from .fit.inputs import Inputs
from .fit.request import READING
from .fit.wording import in_terms_of_flags, printable

# The flags of ``fit`` that bear on reading.
_FLAGS = {"files", "as_json", *READING}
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
        document = _document(table) if isinstance(table, Table) else _list_document(table)
        results.echo(json.dumps(results.plain(document), allow_nan=False))
    else:
        lines = _lines(table) if isinstance(table, Table) else _list_lines(table)
        results.echo("\n".join(map(printable, lines)))


def _observed(pairs: PairList) -> int:
    return int(np.count_nonzero(~np.isnan(pairs.values) & (pairs.first != pairs.second)))


def _list_document(pairs: PairList) -> dict[str, Any]:
    n, tables = len(pairs.labels), len(pairs.subjects)
    return {
        "read": [pairs.reading.as_dict()],
        "shape": [n, n] if tables == 1 else [tables, n, n],
        "labels": pairs.labels,
        "subjects": pairs.subjects,
        "missing": tables * n * (n - 1) - _observed(pairs) * (1 if pairs.directed else 2),
    }


def _list_lines(pairs: PairList) -> list[str]:
    sides = {"first": pairs.first[:_CORNER], "second": pairs.second[:_CORNER]}
    head = pd.DataFrame({name: [pairs.labels[k] for k in own] for name, own in sides.items()})
    head["value"] = pairs.values[:_CORNER]
    size = f"{_observed(pairs):,} pairs among {len(pairs.labels):,} objects, kept as a list"
    return [
        *described([pairs.reading]),
        size,
        "",
        *_corner(head).to_string(index=False).split("\n"),
    ]


def _missing(table: Table) -> int:
    """A square table's diagonal does not count."""
    count = 0
    for frame in table.frames.values():
        absent = frame.isna().to_numpy()
        count += absent.sum() - (np.trace(absent) if frame.index.equals(frame.columns) else 0)
    return int(count)


def _document(table: Table) -> dict[str, Any]:
    return {
        "read": [reading.as_dict() for reading in table.readings],
        "shape": list(table.shape),
        "labels": table.labels,
        "subjects": table.subjects,
        "missing": _missing(table),
    }


def _lines(table: Table) -> list[str]:
    name, frame = next(iter(table.frames.items()))
    size = f"{len(frame):,} rows by {frame.shape[1]:,} columns; missing cells: {_missing(table):,}"
    lines = [*described(table.readings), size]
    if len(table.frames) > 1:
        lines += [f"{len(table.frames):,} subjects: {listing(table.subjects)}", "", name]
    else:
        lines.append("")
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
