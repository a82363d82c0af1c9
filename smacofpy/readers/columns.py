"""Columns that hold no data: dropping those that are named, and pointing out the others."""

import re
import shlex
from dataclasses import replace

import numpy as np
import pandas as pd

from ..errors import SmacofError, warn
from .grid import Grid
from .options import Options, listed, option
from .spelling import is_number

_UNITS = (
    "label|name|case|subject|participant|respondent|sample|site|object|item|plot|quadrat|"
    "station|transect|specimen|record|replicate|releve|row|obs"
)
_IDENTIFIER = re.compile(rf"(.* )?id|id .*|no|nr|index|({_UNITS}) ?(id|no|nr|num|number|code)?")
_TOTAL = re.compile(r"(grand |row )?(total|sum)s?")
_FEWEST_COUNTED = 5  # fewer measurements may count up by chance


def _words(name: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name)).strip().casefold()


def names_identifiers(name: str) -> bool:
    """Whether a heading is one such as ID, PlotID, quadrat or Transect no."""
    return bool(_IDENTIFIER.fullmatch(_words(name)))


def names_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(_words(name)))


def dropping(names: list[str]) -> str:
    """The option that leaves out these columns, for Python and for the command line."""
    if len(names) > 6 or any(mark in name for name in names for mark in '")'):
        return option("drop")
    flags = " ".join(f"--drop {shlex.quote(name)}" for name in names)
    quoted = ", ".join(f'"{name}"' for name in names)
    return f"drop={quoted if len(names) == 1 else f'[{quoted}]'} ({flags})"


def kept_columns(header: list[str], options: Options) -> list[bool]:
    """Which columns stay. Every name to drop must be in the header."""
    for name in options.drop:
        if not name or name not in header:
            names = [cell for cell in header if cell]
            shown = names if len(names) <= 20 else [*names[:10], "...", *names[-5:]]
            raise SmacofError(f"has no column {name!r}: {option('drop')} takes {listed(shown, 20)}")
    kept = [cell not in options.drop for cell in header]
    if not any(kept):
        raise SmacofError(f"{option('drop')} leaves no column: name fewer")
    return kept


def without_dropped(grid: Grid, options: Options) -> Grid:
    """The grid without the columns whose headings the caller named."""
    if not options.drop:
        return grid
    headed = not grid.filled[0, 0] or grid.wordy(grid.entries(0, 1)) or grid.sides
    if options.labels in ("rows", "none") or (
        not (options.labels or headed) and any(map(is_number, options.drop))
    ):
        raise SmacofError(
            f"{option('drop')} goes by the header, and {grid.place(0)} is not known to start one: "
            f"add a header or, if it is one, give {option('labels', 'both', 'columns')}"
        )
    if not grid.written[0, -1] and grid.written[1:, -1].all():  # R names no column of row labels
        cells, written = grid.cells.copy(), grid.written.copy()
        cells[0], written[0] = ["", *grid.cells[0, :-1].tolist()], True
        grid = replace(grid, cells=cells, filled=cells != "", written=written)
    return grid.part(columns=np.array(kept_columns(grid.cells[0].tolist(), options)))


def refuse_text_columns(body: Grid, names: list[str], options: Options) -> None:
    """Blame whole columns of words, where blaming their first cell would mislead."""
    columns = body.cells[:200, : len(names)].T.tolist()
    words = [[cell for cell in column if body.is_word(cell)] for column in columns]
    found = [
        index
        for index, column in enumerate(columns)
        if len(words[index]) > 1 and not any(map(is_number, column))
    ]
    if not found or len(found) == len(columns):
        return
    text, several = [names[index] for index in found], len(found) > 1
    remedy = f"leave {'them' if several else 'it'} out with {dropping(text)}"
    if found[0] == 0 and options.labels == "columns":
        remedy += f" or, if the first names the rows, give {option('labels', 'both')}"
    if options.layout != "rectangular":
        remedy += f"; for rows by columns give {option('layout', 'rectangular')}"
    raise SmacofError(
        f"{body.place(0, found[0])}: the column{'s' * several} {listed(text, 6)} "
        f"hold{'s' * (not several)} text, such as {words[found[0]][0][:40]!r}, not numbers: "
        f"{remedy}"
    ) from None


def doubt_columns(frame: pd.DataFrame, name: str) -> None:
    """Warn of identifiers and totals among the columns of a rectangular table."""
    values, names = frame.to_numpy(), list(frame.columns)
    with np.errstate(all="ignore"):
        counting = (np.diff(values, axis=0) == 1).all(axis=0) & (len(values) >= _FEWEST_COUNTED)
        identifiers = counting | [names_identifiers(column) for column in names]
        sums = np.nansum(values[:, ~identifiers], axis=1, keepdims=True)
        totals = np.isclose(2 * values, sums, rtol=1e-6, atol=0).all(axis=0) & sums.any()
    totals &= len(values) > 2 and np.count_nonzero(~identifiers) > 2
    totals |= [names_total(column) for column in names]
    for mask, kind in (identifiers, "identifiers"), (totals & ~identifiers, "totals"):
        if found := list(frame.columns[mask & ~np.isnan(values).all(axis=0)]):
            warn(
                f"{name}: column {listed(found, 6)} seems to hold {kind}, but was read as data: "
                f"if so, give {dropping(found)}"
            )
