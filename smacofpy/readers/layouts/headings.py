"""Finding columns by heading or number, and leaving them out."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np

from ...errors import SmacofError, warn
from ...messages import ROWS_BY_COLUMNS, Either, Message, Use
from ..grid import Grid, Mask
from ..labels import distinct
from ..options import Options, listed, option
from ..spelling import is_number

_UNITS = (
    "label|name|case|subject|participant|respondent|sample|site|object|item|plot|quadrat|"
    "station|transect|specimen|record|replicate|releve|row|obs"
)
_IDENTIFIER = re.compile(rf"(.* )?id|id .*|no|nr|index|({_UNITS}) ?(id|no|nr|num|number|code)?")
_TOTAL = re.compile(r"(grand |row )?(total|sum)s?")
_MIXED = Either(Message(Use(layout="mixed")), "--features --metric gower")


def _words(name: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name)).strip().casefold()


def names_identifiers(name: str) -> bool:
    """Whether a heading is one such as ID, PlotID, quadrat or Transect no."""
    return bool(_IDENTIFIER.fullmatch(_words(name)))


def names_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(_words(name)))


def warn_of_total(last: str, role: str, name: str) -> None:
    if names_total(last):
        warn(f"{name}: the last row, {last!r}, was read as {role}: remove any sums")


def dropping(names: Sequence[str | int]) -> Message:
    """The option that leaves out these columns."""
    return option("drop", *[names[0] if len(names) == 1 else list(names)] * (len(names) <= 12))


def column_names(header: list[str], grid: Grid) -> list[str]:
    """Each column's heading, or else its place in the file."""
    headings = header or [""] * grid.shape[1]
    return [name or f"column {k + 1}" for name, k in zip(headings, grid.columns, strict=True)]


def names_heading(grid: Grid, names: Sequence[str]) -> bool:
    """Whether the caller named a cell of the first row, and cannot have meant a number."""
    numbers = {str(position + 1) for position in grid.columns}
    return bool(set(names).intersection(grid.entries(0)) - numbers)


def find_column(name: str, header: list[str], grid: Grid, keyword: str) -> int:
    """The column under this heading or, if there is none, with this number in the file."""
    numbers = [str(position + 1) for position in grid.columns]
    if name and header.count(name) > 1:
        found = " and ".join(n for n, cell in zip(numbers, header, strict=True) if cell == name)
        said = f"the columns {found} are all headed {name!r}: name one by number, with "
        raise SmacofError(said, option(keyword))
    if name and name in header:
        return header.index(name)
    if name in numbers:
        return numbers.index(name)
    names = [cell for cell in header if cell]
    shown = names if len(names) <= 20 else [*names[:10], "...", *names[-5:]]
    takes = f"{listed(shown, 20)}, or " * bool(names) + f"a number up to {numbers[-1]}"
    raise SmacofError(f"has no column {name!r}: ", option(keyword), f" takes {takes}")


def header_of(grid: Grid, options: Options, names: Sequence[str]) -> tuple[list[str], Grid]:
    """The headings, if there are any, by which a table's columns can be named."""
    if options.labels in ("rows", "none"):
        return [], grid
    headed = not grid.filled[0, 0] or grid.wordy(grid.entries(0, 1)) or grid.label_sides
    words = any(map(grid.is_word, set(names).intersection(grid.entries(0))))
    if not (options.labels or headed or words):
        if unclear := [name for name in names if name in grid.entries(0)]:
            raise SmacofError(
                f"{grid.place(0)} is not known to start a header, so {unclear[0]!r} could be a "
                "heading or a column's number: give ",
                option("labels", "both", "columns"),
                " if it is a header, and else ",
                option("labels", "rows", "none"),
            )
        return [], grid
    grid = grid.aligned()
    return grid.cells[0].tolist(), grid


def kept_columns(header: list[str], grid: Grid, options: Options) -> Mask:
    kept = np.array(
        [cell not in options.drop or not cell for cell in header or [""] * grid.shape[1]]
    )
    for name in options.drop:
        if not name or name not in header:
            kept[find_column(name, header, grid, "drop")] = False
    if not kept.any():
        raise SmacofError(option("drop"), " leaves no column: name fewer")
    return kept


def without_dropped(grid: Grid, options: Options) -> tuple[Grid, tuple[str, ...]]:
    """The grid without the columns that the caller named, and their names."""
    if not options.drop:
        return grid, ()
    header, grid = header_of(grid, options, options.drop)
    kept = kept_columns(header, grid, options)
    return grid.part(columns=kept), tuple(compress(column_names(header, grid), ~kept))


def refuse_text_columns(body: Grid, names: list[str], options: Options, labelled: bool) -> None:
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
    remedy = Message(f"leave {'them' if several else 'it'} out with ", dropping(text))
    if not labelled and (own := [names[index] for index in found if distinct(columns[index])]):
        others = [name for name in text if name != own[0]]
        naming = Use(label_column=own[0], **{"drop": others} if others else {})
        remedy = Message(f"if {own[0]!r} names the rows, give ", naming)
    if options.layout != "rectangular":
        remedy = Message(remedy, "; ", ROWS_BY_COLUMNS)
    elif not options.side_file:
        remedy = Message(remedy, "; for categories give ", _MIXED)
    raise SmacofError(
        f"{body.place(0, found[0])}: the column{'s' * several} {listed(text, 6)} "
        f"hold{'s' * (not several)} text, such as {words[found[0]][0][:40]!r}, not numbers: ",
        remedy,
    ) from None
