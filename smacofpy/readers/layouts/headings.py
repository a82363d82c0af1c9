"""What headings and titles say of the numbers, and leaving columns out by heading."""

import re
from collections.abc import Iterable

import numpy as np

from ...errors import SmacofError, warn
from ...messages import Either, Message, Use
from ..grid import Grid
from ..options import ROWS_BY_COLUMNS, Options, listed, option
from ..spelling import is_number

_UNITS = (
    "label|name|case|subject|participant|respondent|sample|site|object|item|plot|quadrat|"
    "station|transect|specimen|record|replicate|releve|row|obs"
)
_IDENTIFIER = re.compile(rf"(.* )?id|id .*|no|nr|index|({_UNITS}) ?(id|no|nr|num|number|code)?")
_TOTAL = re.compile(r"(grand |row )?(total|sum)s?")
_SIMILAR = re.compile(r"(?<![a-z])(?<!dis[- ])(similarit|correlation)|^sim$", re.I)
_CONVERTED = re.compile(r"dis[- ]?similarit|distance|minus|\d ?[-\u2212\u2013] ?(sim|corr)", re.I)


def _words(name: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=I[Dd]$)", " ", name)).strip().casefold()


def names_identifiers(name: str) -> bool:
    """Whether a heading is one such as ID, PlotID, quadrat or Transect no."""
    return bool(_IDENTIFIER.fullmatch(_words(name)))


def names_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(_words(name)))


def doubt_similarities(texts: Iterable[str], options: Options, name: str) -> None:
    """Warn if numbers that will be fitted as dissimilarities are called similarities."""
    if not options.as_dissimilarities:
        return
    texts = list(texts)
    said = next(filter(_SIMILAR.search, texts), None)
    if said and not any(map(_CONVERTED.search, texts)):
        fitted = f"{name}: the file says {said[:80]!r}, but its numbers are fitted as "
        fitted += "dissimilarities, so large ones are drawn far apart. If large means alike, add "
        warn(Message(fitted, "--similarities METHOD, such as ", Use(similarities="reverse")))


def dropping(names: list[str]) -> Message:
    """The option that leaves out these columns."""
    return option("drop", *[names[0] if len(names) == 1 else names] * (len(names) <= 6))


def kept_columns(header: list[str], options: Options) -> list[bool]:
    """Which columns stay. Every name to drop must be in the header."""
    for name in options.drop:
        if not name or name not in header:
            names = [cell for cell in header if cell]
            shown = names if len(names) <= 20 else [*names[:10], "...", *names[-5:]]
            raise SmacofError(
                f"has no column {name!r}: ", option("drop"), f" takes {listed(shown, 20)}"
            )
    kept = [cell not in options.drop for cell in header]
    if not any(kept):
        raise SmacofError(option("drop"), " leaves no column: name fewer")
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
            option("drop"),
            f" goes by the header, and {grid.place(0)} is not known to start one: "
            f"add a header or, if it is one, give ",
            option("labels", "both", "columns"),
        )
    if not grid.written[0, -1] and grid.written[1:, -1].all():  # R names no column of row labels
        grid = grid.with_corner()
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
    remedy = Message(f"leave {'them' if several else 'it'} out with ", dropping(text))
    if found[0] == 0 and options.labels == "columns":
        remedy = Message(remedy, " or, if it names the rows, give ", option("labels", "both"))
    if options.layout != "rectangular":
        remedy = Message(remedy, "; ", ROWS_BY_COLUMNS)
    else:
        remedy = Message(remedy, Either(shell="; for categories give --features --metric gower"))
    raise SmacofError(
        f"{body.place(0, found[0])}: the column{'s' * several} {listed(text, 6)} "
        f"hold{'s' * (not several)} text, such as {words[found[0]][0][:40]!r}, not numbers: ",
        remedy,
    ) from None
