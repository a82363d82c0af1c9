"""Finding the sheet and column of a side file that hold the labels of the map."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from ..data.labels import listing
from ..data.table import Table
from ..errors import SmacofError, warn
from ..messages import Message
from .formats import contents_of
from .formats.source import Source
from .grid import Grid
from .labels import SPELLINGS, is_sequence
from .layouts.headings import column_names, find_column, names_identifiers
from .layouts.trimming import tight
from .options import Options, listed, option

# What R, pandas and readr call a column of row numbers, if they call it anything.
_ROW_NUMBERS = re.compile(r"|X(\.\d)?|\.\.\.1|Unnamed: \d+(\.\d)?|index|level_0|row\.?names?", re.I)
_FRACTION = re.compile(r"-?\d*[.,]\d*[1-9]\d*")
Matcher = Callable[[list[str]], list[str | None]]


class NoLabels(SmacofError):
    """No column of the file holds the map's labels."""


@dataclass(frozen=True, eq=False)
class Located:
    """The rows of one table of a file, and the label of the map that each belongs to."""

    body: Grid
    header: list[str]  # empty if there is none
    column: int
    labels: list[str | None]
    spare: list[int]  # other columns that only number or label the rows
    transposed: bool = False
    format: str = ""
    part: str | None = None  # the sheet or R object
    other_parts: bool = False

    @property
    def count(self) -> int:
        return len(set(self.labels) - {None})

    @property
    def names(self) -> list[str]:
        return column_names(self.header, self.body)


def locate_labels(
    path: Path,
    labels: Sequence[str],
    options: Options,
    heading: str = "",
    used: Collection[str] = (),
) -> Located:
    """``heading`` is that of the data's labels, and ``used`` names the sheets of the data."""
    contents = contents_of(source := Source(path.expanduser(), options))
    if options.select and not contents.parts:
        raise SmacofError("has no sheets to choose from: drop ", option("select"))
    found, faults, match = {}, {}, _matcher(labels)
    for name, cells in contents.tables.items():
        cells = cells.frame if isinstance(cells, Table) else cells
        grid = cells if isinstance(cells, Grid) else Grid.of_frame(cells, name, labelled=True)
        try:
            if grid.filled.any():
                found[name] = _in_either_direction(tight(grid), match, options, heading)
                found[name] = _in_order_if_shifted(found[name], labels, path.name)
        except SmacofError as fault:
            faults[name] = fault
    # The data's own sheet has the labels too, so it comes last.
    for names in set(contents.tables) - set(used), set(used):
        serious = [f for k, f in faults.items() if k in names and not isinstance(f, NoLabels)]
        usable = {name: one for name, one in found.items() if name in names}
        if serious:
            raise serious[0]
        if usable:
            name = _best_part(usable, next(iter(contents.tables)), source.path.name)
            part, several = name if contents.parts else None, len(contents.tables) > 1
            return replace(usable[name], format=contents.format, part=part, other_parts=several)
    where = f" in any {contents.parts or 'table'}" * (len(contents.tables) > 1)
    raise NoLabels(
        f"it has none of the labels {listing(labels)} in a column of their own{where}: add them, "
        "or check ",
        option("sep"),
    )


def _in_order_if_shifted(found: Located, labels: Sequence[str], file: str) -> Located:
    """pandas counts rows from 0 and R from 1, so a join of the two would be off by one row."""
    cells = found.body.cells[:, found.column].tolist()
    counted = len(cells) == len(labels) and is_sequence(cells) and is_sequence(labels)
    shifted = counted and cells[0] != labels[0]
    if not (shifted and _numbers_rows(found.body, found.header, found.column)):
        return found
    warn(
        f"{file} numbers its rows from {cells[0]} and the map from {labels[0]}, so they were "
        "matched in order: if that is wrong, add a column of the map's labels"
    )
    return replace(found, labels=list(labels))


def _best_part(found: dict[str, Located], first: str, file: str) -> str:
    most = max(one.count for one in found.values())
    best = [name for name, one in found.items() if one.count == most]
    if len(best) > 1:
        said = f"the labels are in each of {listed(best, 6)}"
        if best[0] != first:
            raise SmacofError(said, ": give ", option("select", *best[:6]))
        warn(Message(f"{file}: {said}, and the first was used: give ", option("select", *best[:6])))
    return best[0]


def _matcher(labels: Sequence[str]) -> Matcher:
    """Cells may differ from the labels in case, leading zeros, or as R and pandas respell them."""
    tables = [(key, {key(label): label for label in labels}) for key in (*SPELLINGS, _unpadded)]
    tables = [(key, table) for key, table in tables if len(table) == len(set(labels))]

    def match(cells: list[str]) -> list[str | None]:
        best: dict[str, str] = {}
        different = set(cells) - {""}
        # Respelling every cell of a wide table is slow, and measurements are plainly no labels.
        measured = sum(bool(_FRACTION.fullmatch(cell)) for cell in cells[-20:]) > 10
        for key, table in tables[: 1 if measured else None]:
            found = {cell: table[k] for cell in different if (k := key(cell)) in table}
            # A looser spelling must not make two rows one.
            if len(set(found.values())) == len(found) > len(best):
                best = found
            if len(best) == min(len(table), len(different)):
                break
        return [best.get(cell) for cell in cells]

    return match


def _unpadded(label: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", label)


def _in_either_direction(grid: Grid, match: Matcher, options: Options, heading: str) -> Located:
    if not options.transpose:
        try:
            return _in_columns(grid, match, options, heading)
        except NoLabels:
            if sum(map(bool, match(grid.entries(0)))) < max(2, grid.shape[1] / 2):
                raise
    turned = _in_columns(grid.aligned().transposed(), match, options, heading)
    return replace(turned, transposed=True)


def _in_columns(grid: Grid, match: Matcher, options: Options, heading: str) -> Located:
    matches = [match(cells) for cells in grid.cells.T.tolist()]
    counts = [len(set(own) - {None}) for own in matches]
    if not max(counts):
        raise NoLabels("holds none of the labels")
    first = next(row for row, label in enumerate(matches[int(np.argmax(counts))]) if label)
    header, start = _header(grid, first, options)
    body, matches = grid.part(slice(start, None)), [own[start:] for own in matches]
    if options.label_column:
        column = find_column(options.label_column[0], header, body, "label_column")
        if not any(matches[column]):
            raise NoLabels("holds none of the labels")
    else:
        column = _label_column(body, header, matches, heading)
    spare = [
        k
        for k in range(body.shape[1])
        if k != column and (matches[k] == matches[column] or _numbers_rows(body, header, k))
    ]
    return Located(body, header, column, matches[column], spare)


def _header(grid: Grid, first: int, options: Options) -> tuple[list[str], int]:
    """The headings and the row after them. ``first`` is the first row that has a label."""
    if options.labels in ("rows", "none") or not (first or options.labels):
        return [], 0
    filled = grid.filled[: max(first, 1)].sum(axis=1)
    # Titles have fewer cells than the header, which may leave its corner blank.
    lone = (filled == 1) & grid.filled[: len(filled), 0]
    top = (
        int(np.argmax((filled >= filled.max() - 1) & ~lone)) if not lone.all() else len(filled) - 1
    )
    rest = grid.part(slice(top, None))
    short = rest.written[0].sum() == rest.extents[0] == rest.extents[1:].max(initial=0) - 1
    return (rest.with_corner() if short else rest).cells[0].tolist(), top + 1


def _numbers_rows(body: Grid, header: list[str], column: int) -> bool:
    cells = [cell.removesuffix(".0") for cell in body.cells[:, column].tolist()]
    cells = cells[not cells[0].isdecimal() :] if len(cells) > 2 else cells  # after a row of units
    if not header:
        return column == 0 and is_sequence(cells) and body.shape[1] > 2
    if not _ROW_NUMBERS.fullmatch(header[column]) or not all(map(str.isdecimal, cells)):
        return False
    # X may be a coordinate, and an index a measurement, unless they count from the top.
    return len(set(cells)) == len(cells) and (
        len(header[column]) not in (1, 5) or is_sequence(cells)
    )


def _label_column(
    body: Grid, header: list[str], matches: list[list[str | None]], heading: str
) -> int:
    """Where the map's labels are numbers, row numbers and other whole numbers match them too."""
    names, counts = column_names(header, body), [len(set(own) - {None}) for own in matches]
    headed = [
        bool(h) and (h == heading or names_identifiers(h)) for h in header or [""] * len(names)
    ]
    possible, whole_rows = [], list(map(tuple, body.cells.tolist()))
    for k in np.flatnonzero(counts).tolist():
        own = matches[k]
        hits = len(own) - own.count(None)
        numeric = not any(body.is_word(cell) for cell in body.cells[-50:, k].tolist())
        # A label comes once, unless whole rows repeat. A block number comes again and again.
        rows = {row for row, label in zip(whole_rows, own, strict=True) if label}
        once = counts[k] >= 0.8 * len(rows)
        plenty = counts[k] >= 0.8 * max(counts) and (k == 0 or 2 * hits > len(own) or counts[k] > 4)
        if (once and (plenty or headed[k])) or (plenty and not numeric):
            possible.append(k)
    possible = possible or [0] * bool(counts[0])
    if not possible:
        raise NoLabels("holds none of the labels")
    counters = [k for k in possible if _numbers_rows(body, header, k)]
    if any(headed[k] and k not in counters for k in possible):
        possible = [k for k in possible if k not in counters]
    best = max(possible, key=counts.__getitem__)
    if any(body.is_word(label) for label in matches[best] if label):
        possible = [k for k in possible if counts[k] >= 0.8 * counts[best]]
    rivals = [k for k in possible if k == best or _disagree(matches[k], matches[best])]
    if len(rivals) > 1:
        keys = [
            names[k] if header and header.count(names[k]) == 1 else int(body.columns[k]) + 1
            for k in rivals
        ]
        raise SmacofError(
            f"the columns {' and '.join(map(repr, keys))} could each hold the labels, and they "
            "disagree: give ",
            option("label_column", *keys),
        )
    return best


def _disagree(one: list[str | None], other: list[str | None]) -> bool:
    return any(a != b for a, b in zip(one, other, strict=True) if a)


def unmatched_remarks(theirs: Sequence[str], ours: Sequence[str]) -> list[str]:
    """Who is only in the side file, and who is only in the map."""
    rows, objects = pd.Index(theirs), pd.Index(ours)
    alone = {
        "rows that match no object": rows.difference(objects, sort=False),
        "objects without rows": objects.difference(rows, sort=False),
    }
    return [f"{said}: {listing(labels)}" for said, labels in alone.items() if len(labels)]
