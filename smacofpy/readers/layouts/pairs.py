"""Lists of pairs: two labels and a value a row, perhaps with a weight and a subject."""

import re
import unicodedata
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...data.table import Table
from ...errors import SmacofError, warn
from ...messages import Either, Message, Part
from ..floats import rough_floats, to_floats
from ..grid import Grid
from ..labels import overlap
from ..limits import check_cells
from ..options import ROWS_BY_COLUMNS, Options, listed, option
from .finding_labels import drop_unnamed_column, is_plainly_square
from .headings import doubt_similarities, dropping

_SAMPLE = 2000
_NAMES = {
    "value": r"values?|d|dist|distances?|delta|diss|(dis)?similarit(y|ies)|proximity|rating|score",
    "weight": r"w|wt|weights?",
    "subject": r"(subjects?|subj|participant|respondent|rater|judge|individual|person)( ?id)?",
    "label": r"from|to|source|target|i|j|row|col|column|(var|item|object|stimulus|id) ?[12ab]",
}
_NAME_THEM = "name the columns in a header: from, to, value and, if present, weight and subject"
_DIRECTED = Either(
    Message("if direction matters, give ", option("layout", "directed-pairs")),
    "to average the two, give --symmetrize; to model the difference, --model slide-vector",
)


class _Roles(NamedTuple):
    pair: tuple[int, int]
    value: int
    weight: int | None
    subject: int | None


def _role(name: str) -> str | None:
    name = re.sub(r"[\s_.]+", " ", re.sub(r"\(.*\)", "", name)).strip().casefold()
    return next((role for role, names in _NAMES.items() if re.fullmatch(names, name)), None)


def split_header(grid: Grid, options: Options) -> tuple[list[str], Grid]:
    entries = grid.entries(0)
    named = len(entries) > 2 and all(map(grid.is_word, entries))
    if named and not options.labels:
        # A first pair with a mistyped value has no number either, but its labels come again.
        again = set(grid.cells[1:_SAMPLE].ravel().tolist()).intersection(entries)
        paired = len(grid.cells) > 1 and sum(map(grid.is_word, grid.entries(1))) > 1
        named = not (again and paired) or sum(map(bool, map(_role, entries))) > 1
    if options.labels in ("both", "columns") or (named and not options.labels):
        grid = drop_unnamed_column(grid)
        return grid.cells[0].tolist(), grid.part(slice(1, None))
    return [], grid


def is_pair_list(grid: Grid, options: Options) -> bool:
    """Whether a grid lists pairs. Raises if it could as well be a table."""
    if grid.shape[1] < 3 or options.labels in ("both", "rows"):
        return False
    header, body = split_header(grid.part(slice(_SAMPLE), slice(20)), options)
    height, width = body.shape
    if not height or width < 3:
        return False
    columns = body.cells.T.tolist()
    wordy = [
        column
        for column in columns
        if body.wordy(column[-max(height - 1, 1) :]) and 2 * column.count("") < height
    ]
    roles = [_role(name) for name in header]
    named = roles.count("label") == 2 and ("value" in roles or "weight" in roles)
    if len(wordy) > 1:
        shared = any(set(a) & set(b) - {""} for a, b in combinations(wordy, 2))
        return shared or named or width == 3 or (width < 6 and len(set(wordy[0])) < height)
    values = rough_floats(body)
    # Objects may be called D, I and J, or "source" and "target"; then little else has a role.
    if named and 2 * roles.count(None) < len(roles) and overlap(header, columns[0]) < 2:
        return not is_plainly_square(values) and not is_plainly_square(values[:, 1:])
    return _lists_numbered_pairs(body, header, values)


def _lists_numbered_pairs(body: Grid, header: list[str], values: Floats) -> bool:
    """Whether two columns of whole numbers run through most pairs of one set of objects."""
    height, width = body.shape
    by_subject = bool(header) and _role(header[0]) == "subject"
    if not 3 + by_subject <= width <= 5:
        return False
    first, second, third = body.cells.T.tolist()[by_subject:][:3]
    if not any(third) or not body.written.all() or not set(first) & set(second):
        return False
    if not all(cell.isdecimal() or body.is_word(cell) for cell in first + second):
        return False
    if any(map(is_plainly_square, (values, values[:, 1:], values[1:]))):
        return False
    pairs = list(zip(first, second, strict=True))
    count, size = len({frozenset(p) for p in pairs if p[0] != p[1]}), len({*first, *second})
    sparse = 4 * count <= size * (size - 1) and height < _SAMPLE - 1
    if count < 3 or sparse or (len(set(pairs)) < height and not by_subject):
        return False
    stems = {name[:-1] for name in header[by_subject:][:2]}  # as in colour1, colour2
    if len(stems) > 1 or stems == {""} or height == width:
        other = "square" if height == width else "rectangular"
        raise SmacofError(
            f"{body.place(0)}: this could be a {height} x {width} table or a list of pairs: give ",
            option("layout", other, "pairs"),
        )
    return True


def _find_roles(header: list[str], body: Grid, name: str) -> _Roles:
    width = body.shape[1]
    if width < 3 or not len(body.cells):
        raise SmacofError(
            f"a list of pairs needs rows of two labels and a value, and this has {len(body.cells)} "
            f"rows of {width} cells: check ",
            option("layout"),
            " and ",
            option("sep"),
        )
    roles = [_role(cell) for cell in header] or [None] * width
    columns = body.cells[:_SAMPLE].T.tolist()
    wordy = [body.wordy(column) for column in columns]

    def named(role: str) -> int | None:
        found = [
            i for i in range(width) if roles[i] == role and (role == "subject" or not wordy[i])
        ]
        if len(found) > 1:
            raise SmacofError(
                f"the columns {header[found[0]]!r} and {header[found[1]]!r} could both be the "
                f"{role}: remove or rename one"
            )
        return found[0] if found else None

    subject = named("subject") if width > 3 else None
    value, weight = named("value"), named("weight")
    free = [i for i in range(width) if i not in (subject, value, weight)]
    labelled = [i for i in free if roles[i] == "label"]
    candidates = labelled if len(labelled) == 2 else [i for i in free if wordy[i]]
    if len(candidates) < 2:
        candidates = free[:2]
    if len(candidates) < 2:
        raise SmacofError(f"the header {header} leaves no two columns for labels: {_NAME_THEM}")
    pair = max(
        combinations(candidates, 2), key=lambda p: len(set(columns[p[0]]) & set(columns[p[1]]))
    )
    numeric = [i for i in free if i not in pair and not wordy[i]]
    texts = [i for i in free if i not in pair and wordy[i]]
    repeats = len(set(map(tuple, body.cells[:, pair].tolist()))) < len(body.cells)
    if value is None and not numeric:
        if weight is not None:  # an edge list calls its values weights
            value, weight = weight, None
        elif texts:
            value = texts.pop()  # converting it will name the cell
        else:
            raise SmacofError(f"no column holds the values: {_NAME_THEM}")
    if subject is None and len(texts) == 1 and (repeats or not header):
        subject = texts.pop()
    if value is None:
        value = numeric.pop(0)
        if numeric and not header and value > max(pair) and (subject is not None or not repeats):
            weight = numeric.pop(0)
        if numeric and header:
            names = [header[i] for i in (value, *numeric)]
            raise SmacofError(
                f"{body.place(0, numeric[0])}: it is unclear which of the columns "
                f"{listed(names, 8)} holds the values. For {names[0]!r}, give ",
                dropping(names[1:]),
                f"; or {_NAME_THEM}",
            )
        if numeric:
            said = f"{body.place(0, numeric[0])}: it is unclear which columns hold the value, the "
            raise SmacofError(said, f"weight and the subject: {_NAME_THEM}; ", ROWS_BY_COLUMNS)
    for unused in sorted(numeric + texts):
        warn(
            f"{name}: column {repr(header[unused]) if header else unused + 1} is not used. "
            "If it holds weights or subjects, head it 'weight' or 'subject'"
        )
    return _Roles(pair, value, weight, subject)


def read_pairs(grid: Grid, options: Options, name: str) -> Table:
    """One square table a subject, over all the objects, in their order of first appearance."""
    header, body = split_header(grid, options)
    roles = _find_roles(header, body, name)
    needed = [i for i in (*roles.pair, roles.value, roles.weight, roles.subject) if i is not None]
    for row, column in np.argwhere(~body.written[:, needed])[:1]:
        raise SmacofError(
            f"{body.place(row, needed[column])}: the line ends before this column. The file may "
            "be cut short; write NA where a value is missing"
        )
    ends, labels = label_codes(body.part(columns=list(roles.pair)), name)
    if options.layout is None:
        _refuse_long_table(ends, [header[i] if header else str(i + 1) for i in roles.pair])
    if header:
        doubt_similarities([header[roles.value]], options, name)
    layer, subjects = np.zeros((len(ends), 1), int), [name]
    if roles.subject is not None:
        layer, subjects = label_codes(body.part(columns=[roles.subject]), name)
    shape = len(subjects), len(labels), len(labels)
    check_cells(*shape)
    numbers = _numbers(body, roles, options)
    directed = options.layout == "directed-pairs" or options.directed_pairs
    cells = np.ravel_multi_index((layer[:, 0], *(ends if directed else np.sort(ends)).T), shape)
    given = np.flatnonzero(~np.isnan(numbers[:, 0]))
    _, first, inverse = np.unique(cells[given], return_index=True, return_inverse=True)
    _check_repeats(body, roles, numbers, given, given[first][inverse])
    kept = given[first]

    def frames(column: int, blank: float) -> dict[str, pd.DataFrame]:
        array = np.full(shape, blank)
        array[layer[kept, 0], ends[kept, 0], ends[kept, 1]] = numbers[kept, column]
        if not directed:
            array[layer[kept, 0], ends[kept, 1], ends[kept, 0]] = numbers[kept, column]
        return {s: pd.DataFrame(a, labels, labels) for s, a in zip(subjects, array, strict=True)}

    return Table(frames(0, np.nan), None if roles.weight is None else frames(1, 0.0))


def _refuse_long_table(ends: Integers, names: list[str]) -> None:
    first, second = np.unique(ends[:, 0]), np.unique(ends[:, 1])
    if len(ends) > 2 and min(len(first), len(second)) > 1 and not np.isin(first, second).any():
        raise SmacofError(
            f"the columns {names[0]!r} and {names[1]!r} share no label, so this looks like a long "
            "table of rows by columns, not like distances between pairs of objects: ",
            ROWS_BY_COLUMNS,
            "; if the values are distances after all, give ",
            option("layout", "pairs"),
        )


def label_codes(part: Grid, name: str) -> tuple[Integers, list[str]]:
    for row, column in np.argwhere(~part.filled)[:1]:
        raise SmacofError(f"{part.place(row, column)}: the label is blank: fill it in on every row")
    codes, labels = pd.factorize(part.cells.ravel().astype(object))
    spellings: dict[str, str] = {}
    for label in labels:
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        other = spellings.setdefault(plain, label)
        if other != label and len(label) > 1:
            warn(
                f"{name}: {other!r} and {label!r} were read as two labels: spell them alike if one"
            )
    return codes.reshape(part.shape), list(labels)


def _numbers(body: Grid, roles: _Roles, options: Options) -> Floats:
    """The values, and beside them the weights if there are any."""
    part = body.part(columns=[i for i in (roles.value, roles.weight) if i is not None])
    numbers = to_floats(part, options.decimal)
    for row in np.flatnonzero(np.isnan(numbers[:, -1]) & ~np.isnan(numbers[:, 0]))[:1]:
        raise SmacofError(
            f"{part.place(row, 1)}: this pair has a value but no weight: give it one, "
            "or 0 to leave it out"
        )
    return numbers


def _check_repeats(
    body: Grid, roles: _Roles, numbers: Floats, rows: Integers, earlier: Integers
) -> None:
    """A pair may come twice, as in a melted matrix, if it agrees to single precision."""
    differs = ~np.isclose(numbers[rows], numbers[earlier], rtol=1e-6, atol=0)
    for index, which in np.argwhere(differs)[:1]:
        column = roles.weight if which and roles.weight is not None else roles.value
        new, old = (body.cells[row, [*roles.pair, column]] for row in (rows[index], earlier[index]))
        remedy: Part = "if they come from different subjects, add a column headed 'subject'"
        if new[0] != old[0]:
            remedy = _DIRECTED
        raise SmacofError(
            f"{body.place(rows[index], column)}: the {'weight' if which else 'value'} of "
            f"{new[0]}, {new[1]} is {new[2]}, but {body.place(earlier[index], column)} has "
            f"{old[2]} for {old[0]}, {old[1]}: keep one or, ",
            remedy,
        )
