"""Lists of pairs: two labels and a value a row, perhaps with a weight and a subject."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...data.inputs.column_kinds import counts_trials, role_of
from ...data.pair_lists.columns import SAMPLE
from ...data.pair_lists.pair_list import ConflictingPair, PairList
from ...data.pair_lists.roles import Roles, find_roles, label_columns, listed_pairs
from ...data.pair_lists.subject_columns import headed_as_subjects, pairs_by_column
from ...data.pairs import is_plainly_square
from ...data.readings import amended
from ...errors import SmacofError
from ...messages import ROWS_BY_COLUMNS, Either, Message, Part, Use, alternatives
from ..bulk import NeedsFullRead
from ..floats import rough_floats
from ..grid import Grid
from ..labels import overlap
from ..options import Options, option
from .columns import FileColumns, split_header
from .headings import find_column

_DIRECTED = Either(
    Message("if direction matters, give ", option("layout", "directed-pairs")),
    "to average the two, give --symmetrize; to model the difference, --model slide-vector",
)
_IF_TRIALS = Message("to average repeated trials, give ", Use(average_repeats=True))


def is_pair_list(grid: Grid, options: Options) -> bool:
    """Whether a grid lists pairs. Raises if it could as well be a table."""
    if options.names_a_list or options.average_repeats:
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
    others = [k for k, role in enumerate(roles) if role in (None, "label")]
    others = [k for k in others if not counts_trials(header[k])]
    logged = "subject" in roles and "value" in roles and len(others) == 2
    if logged and set(columns[others[0]]) & set(columns[others[1]]):
        return True  # a log of trials with numbered objects
    panel = headed_as_subjects(header) == list(range(2, width))
    if panel and set(columns[0]) & set(columns[1]) and overlap(header, columns[0]) < 2:
        return True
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
    columns = FileColumns(grid, options, name)
    if columns.width < 3 or not columns.height:
        said = "a list of pairs needs rows of two labels and a value, and this has "
        said += f"{columns.height} rows of {columns.width} cells: check "
        raise SmacofError(said, option("layout"), " and ", option("sep"))
    if options.average_repeats and len(idle := _lines_without_objects(columns)):
        trials = read_pairs(grid.part(~np.isin(grid.rows, idle)), options, name)
        remark = f"lines that name no object left out: {len(idle):,}"
        return amended(trials, remarks=(*trials.readings[0].remarks, remark))
    directed = options.layout == "directed-pairs" or options.directed_pairs
    if panel := _read_subject_columns(columns, options, directed):
        return panel
    roles = find_roles(columns, *columns.named_roles())
    columns.body.require_cells([i for i in (*roles.pair, *roles[1:]) if i is not None])
    pairs = listed_pairs(columns, roles, directed)
    if options.layout is None:
        _refuse_long_table(pairs, [columns.shown(i) for i in roles.pair])
    if pairs.weights is not None and roles.weight is not None:
        for row in np.flatnonzero(np.isnan(pairs.weights) & ~np.isnan(pairs.values))[:1]:
            raise SmacofError(
                f"{columns.place(row, roles.weight)}: this pair has a value but no weight: give "
                "it one, or 0 to leave it out"
            )
    if options.average_repeats:
        return pairs.mean_of_trials()
    try:
        once = replace(pairs, directed=directed or options.estimates).each_once(name)
    except ConflictingPair as conflict:
        raise _with_lines(conflict, pairs, columns, roles) from None
    if not options.estimates:
        return once
    # An estimate for an object with itself is only noise.
    once = replace(once, values=np.where(once.first == once.second, np.nan, once.values))
    pairs = once if directed else once.averaged()
    if not np.isin(once.values[~np.isnan(once.values)], pairs.values).all():
        return amended(pairs, remarks=("the two directions averaged",))
    return pairs


def _lines_without_objects(columns: FileColumns) -> Integers:
    """Experiment software also logs its instructions and pauses, with both objects left blank."""
    if (body := columns.body).filled.all():
        return body.rows[:0]
    pair = columns.named_roles()[0] or label_columns(columns, list(range(columns.width)))
    idle = body.rows[~body.filled[:, list(pair)].any(axis=1)]
    if len(idle) and body.bulk:
        raise NeedsFullRead
    return idle


def _read_subject_columns(
    columns: FileColumns, options: Options, directed: bool
) -> PairList | None:
    pair, *other_roles = columns.named_roles()
    certain = options.subject_columns is not None
    if any(role is not None for role in other_roles):
        if certain:
            said = "with a column for each subject, no column has another role: drop "
            roles = ("subject_column", "weight_column", "value_column")
            raise SmacofError(said, option(next(filter(options.says, roles))))
        return None
    named = [
        find_column(name, columns.header, columns.body, "value_column")
        for name in options.subject_columns or ()
    ]
    pairs = pairs_by_column(columns, pair, directed, named, certain, options.several_subjects)
    if pairs is None:
        return None
    columns.body.require_cells(named or range(columns.width))
    try:
        return pairs.mean_of_trials() if options.average_repeats else pairs.each_once(columns.name)
    except ConflictingPair as conflict:
        raise SmacofError(conflict.message, "; ", _IF_TRIALS) from None


def _refuse_long_table(pairs: PairList, names: list[str]) -> None:
    down, across = pd.unique(pairs.first), pd.unique(pairs.second)
    if len(pairs.first) > 2 and min(len(down), len(across)) > 1 and not np.isin(down, across).any():
        raise SmacofError(
            f"the columns {names[0]} and {names[1]} share no label, so this looks like a long "
            "table of rows by columns, not like distances between pairs of objects: ",
            ROWS_BY_COLUMNS,
            "; if the values are distances after all, give ",
            option("layout", "pairs"),
        )


def _with_lines(
    conflict: ConflictingPair, pairs: PairList, columns: FileColumns, roles: Roles
) -> SmacofError:
    """The conflict with its places in the file, and the remedies that a file has."""
    (old, new), role = conflict.rows, conflict.role
    numbers, column = getattr(pairs, f"{role}s"), getattr(roles, role)
    ways: list[Part] = [_IF_TRIALS]
    # Where objects meet themselves, or a pair comes thrice, direction is not the whole cause.
    catch_trials = np.nan_to_num(pairs.values[pairs.first == pairs.second]).any()
    thrice = np.count_nonzero((keys := pairs.keys()) == keys[new]) > 2
    trials = thrice or (catch_trials and any(map(counts_trials, columns.header)))
    if conflict.opposite and not trials:
        ways.insert(0, _DIRECTED)
    elif roles.subject is None:
        cells = columns.body.cells
        unused = set(range(columns.width)) - {*roles.pair, *roles[1:]}
        if columns.body.bulk is None or new < len(cells):
            unused = {i for i in unused if cells[new, i] != cells[old, i]}
        named = Message("give ", option("subject_column", *map(columns.key, sorted(unused)[:3])))
        how = named if unused else "add a column headed 'subject'"
        ways.insert(0, Message("if they come from different subjects, ", how))
    return SmacofError(
        f"{columns.place(new, column)}: the {role} of {pairs.name(new)} is {numbers[new]:.10g}, "
        f"but {columns.place(old, column)} has {numbers[old]:.10g} for {pairs.name(old)}: "
        "keep one or, ",
        alternatives(ways, "; "),
    )
