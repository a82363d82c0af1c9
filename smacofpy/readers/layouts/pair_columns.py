"""Survey exports: a row for each subject, and a column for each pair, headed such as ash_bay."""

import re
from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from ...data.inputs.column_kinds import role_of
from ...data.pair_lists.pair_list import PairList
from ...data.pairs import is_plainly_square
from ...data.readings import Reading
from ...data.table import Table
from ...errors import SmacofError
from ..floats import rough_floats, to_floats
from ..grid import Grid
from ..labels import check_distinct, distinct, overlap
from ..limits import check_cells
from ..options import Options, option
from .headings import column_names, find_column, names_identifiers

Headings = dict[int, tuple[str, str]]
_JOINS = (r"[\s_.]+(?:vs\.?|versus|and|x)[\s_.]+", r"\s*[-\u2013/|&+,;:]\s*", "_+", r"\.", " ")
_PREFIX_END = re.compile(r"[\W_]+")
_HEADER_ROWS = 3  # Qualtrics writes the question's code, its text and an identifier


def has_pair_columns(grid: Grid) -> bool:
    """Whether headings run through most pairs of some objects, and do not label the rows too."""
    if grid.shape[1] < 3 or grid.shape[0] < 2:
        return False
    if overlap(grid.entries(0), [cell for cell in grid.cells[1:50, 0].tolist() if cell]) > 1:
        return False
    pairs = {frozenset(pair) for pair in _headings(grid)[1].values()}
    size = len(frozenset().union(*pairs))
    if size < 3 or 4 * len(pairs) <= size * (size - 1):
        return False
    return len(grid.cells) != grid.shape[1] + 1 or not is_plainly_square(
        rough_floats(grid.part(slice(1, 41), slice(40)))
    )


def read_pair_columns(grid: Grid, options: Options) -> Table:
    grid = grid.aligned()
    top, headings = _headings(grid)
    if not headings:
        raise SmacofError(
            f"{grid.place(0)}: the headings do not name pairs of objects: head each column of "
            "ratings with two labels, such as ash_bay or ash vs bay"
        )
    places, header = list(headings), grid.cells[0].tolist()
    check_distinct(
        [" and ".join(p) for p in headings.values()], lambda k: grid.place(top, places[k]), "column"
    )
    start = top + 1
    while start < min(_HEADER_ROWS, len(grid.cells) - 1) and _is_text(grid, start, places):
        start += 1
    body = grid.part(slice(start, None))
    body.require_cells(places)
    values = to_floats(body.part(columns=places), options.decimal)
    answered = ~np.isnan(values).all(axis=1)
    if not answered.any():
        raise SmacofError(f"holds no ratings under {grid.place(top)}: check ", option("sep"))
    body, values = body.part(answered), values[answered]
    subject = _subject_column(body, header, places, options)
    numbers = [str(row + 1) for row in np.flatnonzero(answered)]
    subjects = numbers if subject is None else body.cells[:, subject].tolist()
    check_distinct(subjects, lambda k: body.place(k, subject or 0), "row")
    labels = list(dict.fromkeys(label for pair in headings.values() for label in pair))
    first, second = np.array([[labels.index(k) for k in pair] for pair in headings.values()]).T
    directed = options.directed_pairs or len(set(map(frozenset, headings.values()))) < len(places)
    names = column_names(header, grid)
    empty = np.count_nonzero(~answered)
    reading = Reading(
        "pair-columns",
        ("header",),
        tuple(names[i] for i in places),
        subjects="rows" if subject is None else names[subject],
        left_out=tuple(name for i, name in enumerate(names) if i != subject and i not in headings),
        remarks=(f"rows left out for having no answers: {empty}",) * bool(empty),
    )
    check_cells(len(subjects), len(labels), len(labels))
    one = PairList(pd.Index(labels), first, second, values[0], directed=directed)
    return replace(one.for_subjects(subjects, values).table(), readings=(reading,))


def _is_text(grid: Grid, row: int, places: list[int]) -> bool:
    cells = grid.cells[row, places].tolist()
    return all(map(grid.is_word, cells)) and distinct(cells)


def _subject_column(
    body: Grid, header: list[str], pairs: list[int], options: Options
) -> int | None:
    if options.subject_column:
        return find_column(options.subject_column, header, body, "subject_column")
    others = sorted(set(range(len(header))) - set(pairs))
    own = [i for i in others if distinct(body.cells[:, i].tolist())]
    named = [i for i in own if role_of(header[i]) == "subject" or names_identifiers(header[i])]
    return next(iter(named or [i for i in own if i == 0]), None)


def _headings(grid: Grid) -> tuple[int, Headings]:
    """The row whose headings name pairs, and the pair of each such column."""
    for row in range(min(_HEADER_ROWS - 1, len(grid.cells) - 1)):
        cells = [
            cell.rstrip(" ])?") if grid.is_word(cell) else "" for cell in grid.cells[row].tolist()
        ]
        prefixes = Counter(cell[: m.end()] for cell in cells for m in _PREFIX_END.finditer(cell))
        shared = [prefix for prefix, count in prefixes.items() if count > max(2, len(cells) // 8)]
        longest = sorted(shared, key=lambda prefix: (-prefixes[prefix], -len(prefix)))[:3]
        splits = (_split(cells, *way) for way in product(["", *longest], _JOINS))
        if found := max(filter(_has_triangle, splits), key=len, default={}):
            return row, found
    return 0, {}


def _split(cells: list[str], prefix: str, join: str) -> Headings:
    """Labels may hold the joining mark too, so each heading is cut where both halves recur."""
    ways = {
        index: [(rest[: m.start()], rest[m.end() :]) for m in re.finditer(join, rest, re.I)]
        for index, cell in enumerate(cells)
        if cell.startswith(prefix) and (rest := cell[len(prefix) :])
    }
    counts = Counter(label for cuts in ways.values() for cut in cuts for label in cut if label)

    def support(cut: tuple[str, str]) -> int:
        return min(counts[cut[0]], counts[cut[1]])

    best = {index: max(cuts, key=support) for index, cuts in ways.items() if cuts}
    return {index: cut for index, cut in best.items() if support(cut) > 1}


def _has_triangle(headings: Headings) -> bool:
    """Whether three objects are all compared, as the parts of features' names never are."""
    others: dict[str, set[str]] = {}
    for one, other in headings.values():
        if one != other:
            others.setdefault(one, set()).add(other)
            others.setdefault(other, set()).add(one)
    return any(others[one] & others[other] for one in others for other in others[one])
