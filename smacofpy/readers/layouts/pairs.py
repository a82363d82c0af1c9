"""Lists of pairs: two labels and a value a row, perhaps with a weight and a subject."""

from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...data.inputs.column_kinds import role_of
from ...data.inputs.pair_lists import Listed
from ...data.labels import listing
from ...data.readings import Reading
from ...data.table import Table
from ...errors import SmacofError, warn
from ...messages import Either, Message, Part, Use
from ..floats import rough_floats
from ..grid import Grid
from ..labels import overlap
from ..limits import check_cells
from ..options import ROWS_BY_COLUMNS, Options, option
from .columns import SAMPLE, Columns, split_header
from .finding_labels import is_plainly_square
from .roles import TRIPLETS, Roles, are_triplets, find_roles

_DIRECTED = Either(
    Message("if direction matters, give ", option("layout", "directed-pairs")),
    "to average the two, give --symmetrize; to model the difference, --model slide-vector",
)


@dataclass(frozen=True, eq=False)
class PairList:
    """Each listed pair once for each subject, as positions among ``labels`` and ``subjects``.

    A value is NaN where the file calls it missing. An object may be paired with itself.
    """

    labels: list[str]
    first: Integers
    second: Integers
    values: Floats
    weights: Floats | None
    subjects: list[str]
    layers: Integers
    directed: bool
    reading: Reading

    def table(self, blank: float | None = None) -> Table:
        """One square table a subject. Absent pairs are ``blank``, or missing."""
        check_cells(len(self.subjects), len(self.labels), len(self.labels))
        weights = None
        if self.weights is not None:
            counted = np.where(np.isnan(self.values), 0.0, self.weights)
            weights = self._frames(counted, float(blank is not None), 0.0)
        frames = self._frames(self.values, np.nan if blank is None else blank, np.nan)
        return Table(frames, weights, readings=(self.reading,))

    def listed(self) -> Listed:
        if len(self.subjects) > 1:
            raise SmacofError(
                f"{self.reading.file} lists {len(self.subjects)} subjects "
                f"({listing(self.subjects)}): pick one with ",
                option("select", self.subjects[0]),
            )
        return Listed(pd.Index(self.labels), self.first, self.second, self.values, self.weights)

    def of_subject(self, subject: str) -> "PairList":
        own = self.layers == self.subjects.index(subject)
        arrays = {k: getattr(self, k) for k in ("first", "second", "values", "weights")}
        kept: dict[str, Any] = {k: v[own] for k, v in arrays.items() if v is not None}
        return replace(self, subjects=[subject], layers=np.zeros(own.sum(), np.int8), **kept)

    def _frames(self, values: Floats, absent: float, diagonal: float) -> dict[str, pd.DataFrame]:
        size, labels = len(self.labels), self.labels
        array = np.full((len(self.subjects), size, size), float(absent))
        array[:, range(size), range(size)] = diagonal
        array[self.layers, self.first, self.second] = values
        if not self.directed:
            array[self.layers, self.second, self.first] = values
        frames = (pd.DataFrame(layer, labels, labels, copy=False) for layer in array)
        return dict(zip(self.subjects, frames, strict=True))


def is_pair_list(grid: Grid, options: Options) -> bool:
    """Whether a grid lists pairs. Raises if it could as well be a table."""
    if options.names_a_list:
        return True
    if options.label_column or grid.shape[1] < 3 or options.labels in ("both", "rows"):
        return False
    header, body = split_header(grid.part(slice(SAMPLE), slice(20)), options)
    height, width = body.shape
    if not height or width < 3:
        return False
    columns = body.cells.T.tolist()
    wordy = [
        column
        for column in columns
        if body.wordy(column[-max(height - 1, 1) :]) and 2 * column.count("") < height
    ]
    roles = [role_of(name) for name in header]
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
    by_subject = bool(header) and role_of(header[0]) == "subject"
    if not 3 + by_subject <= width <= 5:
        return False
    first, second, third = body.cells.T.tolist()[by_subject:][:3]
    # In a long list, all the first lines may pair the same object.
    partial = height >= SAMPLE - 1 or body.bulk is not None
    one_object = partial and min(len(set(first)), len(set(second))) == 1
    if not any(third) or not body.written.all() or not (one_object or set(first) & set(second)):
        return False
    if not all(cell.isdecimal() or body.is_word(cell) for cell in first + second):
        return False
    if any(map(is_plainly_square, (values, values[:, 1:], values[1:]))):
        return False
    pairs = list(zip(first, second, strict=True))
    count, size = len({frozenset(p) for p in pairs if p[0] != p[1]}), len({*first, *second})
    sparse = 4 * count <= size * (size - 1) and not partial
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


def read_pairs(grid: Grid, options: Options, name: str) -> PairList:
    """The objects come in their order of first appearance. Nothing square is made."""
    columns = Columns(grid, options, name)
    roles = find_roles(columns)
    used = [i for i in (*roles.pair, *roles[1:]) if i is not None]
    columns.require(used)
    (first, second), labels = columns.codes(roles.pair)
    if options.layout is None:
        _refuse_long_table(first, second, [columns.shown(i) for i in roles.pair])
    _doubt_triplets(columns, roles)
    layers: Integers = np.zeros(len(first), np.int8)
    subjects = [name]
    if roles.subject is not None:
        (layers,), subjects = columns.codes([roles.subject])
    values, *weighted = columns.numbers([i for i in (roles.value, roles.weight) if i is not None])
    weights = weighted[0] if weighted else None
    if roles.weight is not None:
        for row in np.flatnonzero(np.isnan(weighted[0]) & ~np.isnan(values))[:1]:
            raise SmacofError(
                f"{columns.place(row, roles.weight)}: this pair has a value but no weight: give "
                "it one, or 0 to leave it out"
            )
    names = columns.names
    directed = options.layout == "directed-pairs" or options.directed_pairs
    reading = Reading(
        "directed-pairs" if directed else "pairs",
        tuple(names[i] for i in roles.pair),
        (names[roles.value],),
        None if roles.weight is None else names[roles.weight],
        None if roles.subject is None else names[roles.subject],
        columns.left_out(used),
    )
    pairs = PairList(labels, first, second, values, weights, subjects, layers, directed, reading)
    if options.estimates:
        pairs = _pooled(_each_once(replace(pairs, directed=True), columns, roles), directed)
    return _each_once(pairs, columns, roles)


def _pooled(pairs: PairList, directed: bool) -> PairList:
    """The mean of each pair's two estimates. One of an object with itself is only noise."""
    first, second, reading = pairs.first, pairs.second, pairs.reading
    values = np.where(first == second, np.nan, pairs.values)
    if not directed:
        keys = [pairs.layers, np.minimum(first, second), np.maximum(first, second)]
        means = pd.Series(values).groupby(keys, sort=False).transform("mean").to_numpy()
        if not np.array_equal(means, values, equal_nan=True):
            values, reading = means, replace(reading, remarks=("the two directions averaged",))
    return replace(pairs, values=values, directed=directed, reading=reading)


def _refuse_long_table(first: Integers, second: Integers, names: list[str]) -> None:
    down, across = pd.unique(first), pd.unique(second)
    if len(first) > 2 and min(len(down), len(across)) > 1 and not np.isin(down, across).any():
        raise SmacofError(
            f"the columns {names[0]} and {names[1]} share no label, so this looks like a long "
            "table of rows by columns, not like distances between pairs of objects: ",
            ROWS_BY_COLUMNS,
            "; if the values are distances after all, give ",
            option("layout", "pairs"),
        )


def _doubt_triplets(columns: Columns, roles: Roles) -> None:
    said = columns.header and role_of(columns.header[roles.value])
    if said or columns.options.value_column or columns.options.companion:
        return
    first, second, third = (columns.sample[i] for i in (*roles.pair, roles.value))
    if are_triplets(first, second, third) and set(third) <= {*first, *second}:
        said = f"{columns.name}: every value is also a label. It may be that {TRIPLETS}. If they "
        warn(Message(said, "are values, give ", Use(value_column=columns.key(roles.value))))


def _each_once(pairs: PairList, columns: Columns, roles: Roles) -> PairList:
    """A pair may come twice, as in a melted matrix, if it agrees to single precision."""
    directed, size = pairs.directed, len(pairs.labels)
    cells = pairs.layers.astype(np.int64) * size
    cells += pairs.first if directed else np.minimum(pairs.first, pairs.second)
    cells *= size
    cells += pairs.second if directed else np.maximum(pairs.first, pairs.second)
    ordered = np.sort(cells)
    starts = np.r_[True, ordered[1:] != ordered[:-1]]
    del ordered
    if starts.all():
        return pairs
    cells *= 2
    cells += np.isnan(pairs.values)  # so that a value comes before a line that lacks one
    order = np.argsort(cells, kind="stable")
    del cells
    kept, again = order[starts], order[~starts]
    earlier = kept[np.cumsum(starts)[~starts] - 1]
    del order
    given = ~np.isnan(pairs.values[again])
    for numbers, column in (pairs.values, roles.value), (pairs.weights, roles.weight):
        if numbers is not None and column is not None:
            rows = np.flatnonzero(given & (numbers[again] != numbers[earlier]))
            rows = rows[~np.isclose(numbers[again[rows]], numbers[earlier[rows]], 1e-6, 0)]
            if len(rows):
                k = rows[again[rows].argmin()]
                raise _conflict(pairs, columns, roles, column, int(again[k]), int(earlier[k]))
    kept.sort()
    arrays = {k: getattr(pairs, k) for k in ("first", "second", "values", "weights", "layers")}
    return replace(pairs, **{k: array[kept] for k, array in arrays.items() if array is not None})


def _conflict(
    pairs: PairList, columns: Columns, roles: Roles, column: int, new: int, old: int
) -> SmacofError:
    numbers = pairs.values if column == roles.value or pairs.weights is None else pairs.weights
    one, other = (
        f"{pairs.labels[pairs.first[k]]}, {pairs.labels[pairs.second[k]]}" for k in (new, old)
    )
    remedy: Part = _DIRECTED
    if one == other:
        remedy = "if they come from different subjects, add a column headed 'subject'"
        cells = columns.body.cells
        unused = set(range(columns.width)) - {*roles.pair, *roles[1:]}
        if columns.body.bulk is None or new < len(cells):
            unused = {i for i in unused if cells[new, i] != cells[old, i]}
        if unused and roles.subject is None:
            named = option("subject_column", *map(columns.key, sorted(unused)[:3]))
            remedy = Message("if they come from different subjects, give ", named)
    return SmacofError(
        f"{columns.place(new, column)}: the {'value' if column == roles.value else 'weight'} of "
        f"{one} is {numbers[new]:.10g}, but {columns.place(old, column)} has {numbers[old]:.10g} "
        f"for {other}: keep one or, ",
        remedy,
    )
