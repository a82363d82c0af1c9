"""Which columns of a list of pairs hold the labels, the value, the weight and the subject."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from ...errors import SmacofError, warn
from ...messages import AS_NETWORK, ROWS_BY_COLUMNS, Message, Use, alternatives
from ..inputs.column_kinds import NEVER_VALUES, counts_trials, role_of
from ..readings import Reading
from .columns import SAMPLE, Columns
from .pair_list import PairList

NO_VALUES = Message(
    "the lines name pairs, but give them no values, so they are not dissimilarities: add a "
    "column of them or, ",
    AS_NETWORK,
)
TRIPLETS = (
    "each line names three objects, and such triplets are not dissimilarities: make one value "
    "for each pair first, such as the share of triplets in which it was not the closer pair"
)


class Roles(NamedTuple):
    pair: tuple[int, int]
    value: int
    weight: int | None
    subject: int | None


def find_roles(
    columns: Columns,
    pair: Sequence[int] = (),
    value: int | None = None,
    weight: int | None = None,
    subject: int | None = None,
) -> Roles:
    """The roles that are not given, by heading and then by the columns' values. Loads them."""
    width, wordy, named_value, named_weight = columns.width, columns.wordy, value, weight
    headed = [role_of(cell) for cell in columns.header] or [None] * width

    def free() -> list[int]:
        return [i for i in range(width) if i not in (*pair, value, weight, subject)]

    def by_heading(role: str) -> int | None:
        found = [i for i in free() if headed[i] == role and (role == "subject" or not wordy[i])]
        if len(found) > 1:
            raise _unclear(columns, found, role)
        return found[0] if found else None

    subject = by_heading("subject") if subject is None and width > 3 else subject
    guessed, pair = not pair, pair or label_columns(columns, free())
    value = by_heading("value") if value is None else value
    weight = by_heading("weight") if weight is None else weight
    numeric, texts = ([i for i in free() if wordy[i] == kind] for kind in (False, True))
    if guessed and any(are_triplets(*(columns.sample[i] for i in (*pair, k))) for k in texts):
        raise SmacofError(f"{columns.place(0)}: {TRIPLETS}")
    if named_value is not None:
        numeric, texts = [], [i for i in texts if _has_few_kinds(columns.sample[i])]
    columns.load(
        [i for i in (*pair, subject, *texts) if i is not None],
        [i for i in (value, weight, *numeric) if i is not None],
    )
    kinds = {i: columns.kind(i) for i in numeric + texts}
    if value is None and not numeric and weight is None:
        spelled = [i for i in texts if any(map(str.isdigit, columns.sample[i][0]))]
        if not spelled:
            raise SmacofError(f"{columns.place(0)}: ", NO_VALUES)
        texts.remove(value := spelled[-1])  # Converting it will name the faulty cell.
    # The subjects are in the one column of text that tells repeated pairs apart.
    varied = texts if len(texts) == 1 else [i for i in texts if kinds[i] is None]
    if subject is None and len(varied) == 1:
        unnamed = not columns.header and named_value is None
        if (unnamed and _has_few_kinds(columns.sample[varied[0]])) or columns.repeat(pair):
            subject = varied[0]
    if value is None:
        numbers = {i: kinds[i] for i in numeric}
        value, weight = _value(columns, pair, subject, weight, named_weight is not None, numbers)
    roles = Roles((pair[0], pair[1]), value, weight, subject)
    for i in sorted(set(kinds) - set(roles)) if named_value is None else ():
        if not (columns.header and kinds[i] in NEVER_VALUES):
            pooled = subject is None and columns.repeat(pair)
            role = "subject" if wordy[i] or pooled else "weight"
            said = f"{columns.name}: column {columns.shown(i)} is not used. If it holds {role}s, "
            warn(Message(said, "give ", columns.naming((), **{role: i})))
    if named_value is None and not headed[value] and not columns.side_file:
        first, second, third = (columns.sample[i] for i in (*pair, value))
        if are_triplets(first, second, third) and set(third) <= {*first, *second}:
            said = f"{columns.name}: every value is also a label. It may be that {TRIPLETS}. "
            warn(Message(said, "If they are values, give ", columns.naming(value=value)))
    return roles


def listed_pairs(
    columns: Columns, roles: Roles, directed: bool, two_sets: bool = False
) -> PairList:
    """The rows as they stand. With ``two_sets``, each column of labels has objects of its own."""
    layers, subjects, across = None, [columns.name], None
    if two_sets:
        ((first,), labels), ((second,), across) = (columns.codes([i]) for i in roles.pair)
    else:
        (first, second), labels = columns.codes(roles.pair)
    if roles.subject is not None:
        (layers,), found = columns.codes([roles.subject])
        subjects = list(found)
    values, *weighted = columns.numbers([i for i in (roles.value, roles.weight) if i is not None])
    names = columns.names
    reading = Reading(
        "long" if two_sets else "directed-pairs" if directed else "pairs",
        tuple(names[i] for i in roles.pair),
        (names[roles.value],),
        None if roles.weight is None else names[roles.weight],
        None if roles.subject is None else names[roles.subject],
        columns.left_out([*roles.pair, *roles[1:]]),
    )
    weights, directed = weighted[0] if weighted else None, directed or two_sets
    return PairList(
        labels, first, second, values, weights, subjects, layers, directed, (reading,), across
    )


def label_columns(columns: Columns, free: list[int]) -> tuple[int, int]:
    """Among the free columns, the two that are headed as labels or have most labels in common."""
    headed = [role_of(cell) for cell in columns.header] or [None] * columns.width
    candidates = [i for i in free if headed[i] == "label"]
    if len(candidates) != 2:
        candidates = [i for i in free if columns.wordy[i]]
    if len(candidates) < 2:
        free = [i for i in free if not (columns.header and counts_trials(columns.header[i]))]
        candidates = [i for i in free if columns.wordy[i] or headed[i] not in ("value", "weight")]
        # The first two columns may be headed v and w, or C and D, and hold labels all the same.
        if _could_pair(columns, free[:2]) and not _could_pair(columns, candidates[:2]):
            candidates = free
        del candidates[2:]
    if len(candidates) < 2:
        said = f"the header {columns.header} leaves no two columns for labels: name them with "
        raise SmacofError(said, Use(label_column=...))
    pairs = list(combinations(candidates, 2))
    labels = {i: columns.labels(i) if len(pairs) > 1 else set() for i in candidates}
    if not any(labels[a] & labels[b] for a, b in pairs) and columns.height > SAMPLE // 10:
        # The first lines of a long list may all pair one object with others.
        pairs = [p for p in pairs if len(labels[p[0]]) == 1 < len(labels[p[1]])] or pairs
        return min(pairs, key=lambda p: p[1] - p[0])
    return max(pairs, key=lambda p: len(labels[p[0]] & labels[p[1]]))


def _could_pair(columns: Columns, two: list[int]) -> bool:
    """Whether two columns hold words or whole numbers, and another pair in each row."""
    rows = list(zip(*(columns.sample[i] for i in two), strict=True))
    numbers = (cell for i in two if not columns.wordy[i] for cell in columns.sample[i])
    whole = all(cell.removesuffix(".0").isdecimal() for cell in numbers)
    repeats = len(set(rows)) < len(rows) and columns.width == 3
    return len(two) == 2 and whole and not repeats


def are_triplets(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether a third column names one more of the same objects on every line."""
    labels = {*first, *second}
    rows = list(zip(first, second, third, strict=True))
    known = sum(cell in labels for cell in third)
    return len(rows) > 3 and known > 0.8 * len(rows) and all(len(set(row)) == 3 for row in rows)


def _has_few_kinds(cells: list[str]) -> bool:
    return 2 * len(set(cells)) <= len(cells) + 1


def _value(
    columns: Columns,
    pair: Sequence[int],
    subject: int | None,
    weight: int | None,
    named_weight: bool,
    kinds: dict[int, str | None],
) -> tuple[int, int | None]:
    """The value and the weight, among columns of numbers of which no heading names the value."""
    possible = [i for i in kinds if kinds[i] not in NEVER_VALUES]
    if not possible and weight is not None and not named_weight:
        return weight, None  # An edge list calls its values weights.
    if not possible:
        return _bookkeeping_as_values(columns, kinds), weight
    value, *rivals = possible
    if weight is not None and not named_weight:
        if rivals or kinds[value]:
            raise _unclear(columns, sorted([*possible, weight]), "value")
        _warn_of_weights(columns, value, weight)
    elif rivals and (columns.header or weight is not None):
        raise _unclear(columns, possible, "value")
    elif not columns.header and weight is None:
        # Without a header, the value comes before the weight.
        later = [i for i in kinds if i > value and kinds[i] not in ("empty", "a counter")]
        ordered = value > max(pair) and (
            subject is not None or not later or not columns.repeat(pair)
        )
        if rivals and (len(later) > 1 or not ordered or kinds[value] or kinds[later[0]]):
            raise _unclear(columns, possible, "value")
        if len(later) == 1 and ordered and columns.numbers(later)[0].any():
            weight = later[0]
            if rivals:
                _warn_of_weights(columns, value, weight)
    return value, weight


def _bookkeeping_as_values(columns: Columns, kinds: dict[int, str | None]) -> int:
    """A counter or a constant may be the values after all: sorted ranks, or equal distances."""
    filled = [i for i in kinds if kinds[i] != "empty"]
    if not filled:
        raise SmacofError(f"{columns.place(0)}: ", NO_VALUES)
    first = filled[0]
    said = f"column {columns.shown(first)} is {kinds[first]}"
    remedy = Message("If it does hold the values, give ", columns.naming(value=first))
    if columns.side_file:
        return first
    if columns.header and columns.header[first].casefold() not in ("rank", "ranks", "order"):
        raise SmacofError(f"{columns.place(0, first)}: {said}, so ", NO_VALUES, ". ", remedy)
    warn(Message(f"{columns.name}: {said}, and was read as the values. ", remedy))
    return first


def _warn_of_weights(columns: Columns, value: int, weight: int) -> None:
    said = f"{columns.name}: column {columns.shown(value)} was read as the values, and column "
    said += f"{columns.shown(weight)} as their weights. To confirm that, give "
    other = f"; if {columns.shown(weight)} holds the values, ", columns.naming(value=weight)
    if not columns.header:
        other = "; to leave those out, as p-values should be, ", columns.naming(value=value)
    warn(Message(said, columns.naming(value=value, weight=weight), *other))


def _unclear(columns: Columns, rivals: list[int], role: str) -> SmacofError:
    uses = [columns.naming(rivals, **{role: i}) for i in rivals[:12]]
    unowned = columns.header and "subject" not in map(role_of, columns.header)
    return SmacofError(
        f"{columns.place(0, rivals[1])}: it is unclear which of the columns "
        f"{', '.join(map(columns.shown, rivals[:12]))} holds the {role}s: give ",
        alternatives(uses),
        columns.if_subjects if role == "value" and unowned else "",
        "" if columns.header else Message("; ", ROWS_BY_COLUMNS),
    )
