"""Orderings: each row names a respondent's first, second, ... choice."""

import re

import pandas as pd

from ....data.labels import warn_of_spellings
from ....data.preferences.orderings import Ordering, choice_columns, place_in, ranks_of
from ....data.preferences.signs import names_count
from ....data.readings import Reading
from ....data.table import Table
from ....errors import SmacofError, warn
from ....messages import Message
from ...floats import to_floats
from ...grid import Grid
from ...labels import check_distinct, distinct, numbered
from ...limits import check_cells
from ...options import Options, option
from ...spelling import is_missing_text
from ..headings import column_names, find_column
from .counts import counted_rows

_JOIN = re.compile(r"\s*[>;]\s*")
_RANK = re.compile(r"(rank|ranked|pref|preference)[\W_]?\d+", re.I)


def read_orderings(grid: Grid, options: Options, name: str) -> Table | None:
    """Their ranks, or None if the cells do not name choices."""
    grid = grid.transposed() if options.transpose else grid
    if len(grid.cells) < 2:
        return None
    header = grid.cells[0].tolist() if _has_header(grid, options) else []
    if header and len(grid.entries(0)) == grid.shape[1] - 1 and not grid.written[0, -1]:
        header = (grid := grid.aligned()).cells[0].tolist()
    body = grid.part(slice(len(header[:1]), None))
    columns = {k: [_item(c, grid) for c in cells] for k, cells in enumerate(body.cells.T.tolist())}
    side, count = _label_and_count(grid, header, options)
    free = {k: cells for k, cells in columns.items() if k not in (side, count)}
    if not options.transpose:
        _ask_if_turned(body, free, header)
    if not (chosen := _choices(body, free, header, options)):
        return None
    others = [k for k in free if k not in chosen]
    if count is None:
        count = next((k for k in others if header and names_count(header[k])), None)
    if side is None:
        side = next((k for k in others if k != count and distinct(columns[k])), None)
    rows = numbered(len(body.cells)) if side is None else columns[side]
    check_distinct(rows, lambda k: body.place(k, side or 0), "row")
    orderings = [_ordering(row) for row in zip(*(columns[k] for k in chosen), strict=True)]
    items = list(dict.fromkeys(item for own in orderings for tied in own for item in tied))
    check_cells(len(rows), len(items))
    warn_of_spellings(items, name)
    if header and len(chosen) > 1 and all(map(place_in, items)):
        frame = _spelled_ranks([header[k] for k in chosen], [columns[k] for k in chosen])
    else:
        frame = ranks_of(orderings, body.place)
    frame, weights = frame.set_axis(rows), None
    answered, names = frame.notna().any(axis=1).to_numpy(), column_names(header, grid)
    frame = frame[answered]
    if count is not None:
        counts = to_floats(body.part(answered, [count]), options.decimal)[:, 0]
        frame, weights = counted_rows(frame, pd.Series(counts, name=names[count]))
    reading = Reading(
        "orderings",
        () if side is None else (names[side],),
        tuple(names[k] for k in chosen),
        None if count is None else names[count],
        left_out=tuple(names[k] for k in others if k not in (side, count)),
        remarks=(f"rows left out for having no answers: {(~answered).sum()}",)
        * (not answered.all()),
    )
    return Table({name: frame}, None if weights is None else {name: weights}, readings=(reading,))


def _spelled_ranks(headings: list[str], columns: list[list[str]]) -> pd.DataFrame:
    """Google Forms has a column for each item, as "Rank these [fig]", and ranks such as 2nd."""
    items = [re.sub(r".*\[(.+)\]$", r"\1", heading) for heading in headings]
    ranks = [list(map(place_in, cells)) for cells in columns]
    return pd.DataFrame(ranks, items if distinct(items) else headings, dtype=float).T


def _ask_if_turned(body: Grid, columns: dict[int, list[str]], header: list[str]) -> None:
    """If each column names every item once, the columns are the people and the rows the places."""
    texts = [cells for cells in columns.values() if body.wordy(cells[:200])]
    several = len(set(map(tuple, texts))) > 1 and len(texts) != len(body.cells)
    alike = several and all(distinct(cells) and set(cells) == set(texts[0]) for cells in texts)
    if alike and not any(map(place_in, header)):
        raise SmacofError(
            f"{body.place(0)}: each column names the same {len(texts[0])} items once. If each is "
            "one person's order, give ",
            option("transpose", True),
            "; if each row is, head the columns choice1, choice2, ...",
        )


def names_choices(grid: Grid) -> bool:
    """Whether the cells under the first row could be orderings."""
    columns = {k: c for k, c in enumerate(grid.cells[1:].T.tolist()) if grid.wordy(c)}
    return len(choice_columns(columns, grid.cells[0].tolist())) > 2


def _item(cell: str, grid: Grid) -> str:
    blank = is_missing_text(cell, grid.na) or cell in ("-", ".", "?", "NULL")
    return "" if blank else re.sub(r"^(\d+)[.,]0$", r"\1", cell)


def _ordering(cells: tuple[str, ...]) -> Ordering:
    """One cell may hold it all, as "pear > fig = lime" or as "pear;fig;lime;"."""
    if len(cells) > 1:
        return [[cell] * bool(cell) for cell in cells]
    return [re.split(r"\s*[=~]\s*", tied) for tied in _JOIN.split(cells[0]) if tied]


def _has_header(grid: Grid, options: Options) -> bool:
    """The first row is a header unless most of its cells come again as choices."""
    if options.labels:
        return options.labels in ("both", "columns")
    first = [part for cell in grid.entries(0) for part in _JOIN.split(cell) if part]
    below = {part for cell in grid.cells[1:500].ravel().tolist() for part in _JOIN.split(cell)}
    return not grid.filled[0, 0] or 2 * sum(cell in below for cell in first) < len(first)


def _label_and_count(grid: Grid, header: list[str], options: Options) -> tuple[int | None, ...]:
    """The columns that the caller gave these roles."""
    named = {"label_column": "".join(options.label_column), "weight_column": options.weight_column}
    side, count = (find_column(n, header, grid, k) if n else None for k, n in named.items())
    return 0 if side is None and options.labels in ("both", "rows") else side, count


def _choices(
    body: Grid, columns: dict[int, list[str]], header: list[str], options: Options
) -> list[int]:
    sample = {k: cells[:2000] for k, cells in columns.items()}
    texts = {k: cells for k, cells in sample.items() if body.wordy(cells) or not any(cells)}
    joined = [
        k for k, own in texts.items() if 2 * sum(map(bool, map(_JOIN.search, own))) > len(own)
    ]
    chosen = choice_columns(texts, header) or joined * (len(joined) == 1)
    # Beside many numbers, a few columns of text more likely describe the people.
    outnumbered = len(chosen) <= 3 and len(columns) - len(texts) > max(len(chosen), 2)
    if any(any(columns[k]) for k in chosen) and (options.preferences != "any" or not outnumbered):
        return chosen
    placed = [k for k in columns if header and k not in texts and place_in(header[k]) is not None]
    if options.preferences == "orderings":
        if len(placed) > 1:
            return sorted(placed, key=lambda k: place_in(header[k]) or 0)
        # Numbered items: beside them, only a column that tells all rows apart can be labels.
        numbers = [k for k in columns if k not in texts and not (header and names_count(header[k]))]
        labelled = len(body.cells) > len(numbers) > 0 and distinct(columns[numbers[0]])
        if len(numbers := numbers[labelled and not (options.labels or options.label_column) :]) > 1:
            return numbers
        said = "holds no orderings: each row must name its choices, the best first. Check "
        raise SmacofError(said, option("sep"), " and ", option("layout"))
    if len(placed) > 1:
        raise SmacofError(
            f"{body.place(0)}: under headings such as {header[placed[0]]!r}, a number could name "
            "an item or be its rank: give ",
            option("layout", "orderings"),
            " if it says which item took that place, or ",
            option("layout", "rectangular"),
            " if each column is an item",
        )
    if len(ranked := [heading for heading in header if _RANK.fullmatch(heading)]) > 2:
        said = f"each column such as {ranked[0]!r} was read as an item, and its numbers as ranks. "
        said += "If they say which item took that place, give "
        other = Message("; otherwise confirm with ", option("layout", "rectangular"))
        warn(Message(said, option("layout", "orderings"), other))
    return []
