"""Which columns of a list of pairs hold the labels, the value, the weight and the subject."""

from itertools import combinations
from typing import NamedTuple

from ...data.inputs.column_kinds import NEVER_VALUES, role_of
from ...errors import SmacofError, warn
from ...messages import Message, Use
from ..options import ROWS_BY_COLUMNS, alternatives, option
from .columns import SAMPLE, Columns

NO_VALUES = (
    "the lines name pairs, but give them no values, so they are not dissimilarities: add a "
    "column of them. For a network, use the lengths of its shortest paths"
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


def find_roles(columns: Columns) -> Roles:
    """By the caller's word, then by heading, then by the columns' values. Loads the columns."""
    options, width, wordy = columns.options, columns.width, columns.wordy
    if width < 3 or not columns.height:
        said = "a list of pairs needs rows of two labels and a value, and this has "
        said += f"{columns.height} rows of {width} cells: check "
        raise SmacofError(said, option("layout"), " and ", option("sep"))
    pair, value, weight, subject = _named(columns)
    headed = [role_of(cell) for cell in columns.header] or [None] * width

    def by_heading(role: str) -> int | None:
        free = set(range(width)) - {*pair, value, weight, subject}
        found = [
            i for i in sorted(free) if headed[i] == role and (role == "subject" or not wordy[i])
        ]
        if len(found) > 1:
            raise _which(columns, found, role)
        return found[0] if found else None

    subject = by_heading("subject") if subject is None and width > 3 else subject
    value = by_heading("value") if value is None else value
    weight = by_heading("weight") if weight is None else weight
    free = [i for i in range(width) if i not in (*pair, subject, value, weight)]
    first, second = pair or _label_columns(columns, free, headed)
    numeric = [i for i in free if i not in (first, second) and not wordy[i]]
    texts = [i for i in free if i not in (first, second) and wordy[i]]
    if not pair:
        _refuse_triplets(columns, first, second, texts)
    if options.value_column:
        numeric = []
        texts = [i for i in texts if _few_kinds(columns.sample[i])]
    columns.load(
        [i for i in (first, second, subject, *texts) if i is not None],
        [i for i in (value, weight, *numeric) if i is not None],
    )
    kinds = {i: columns.kind(i) for i in numeric + texts}
    if value is None and not numeric and weight is None:
        spelled = [i for i in texts if any(map(str.isdigit, columns.sample[i][0]))]
        if not spelled:
            raise SmacofError(f"{columns.place(0)}: {NO_VALUES}")
        texts.remove(value := spelled[-1])  # converting it will name the cell
    if subject is None:
        subject = _subject(columns, (first, second), texts, kinds)
    if value is None:
        value, weight = _value(columns, (first, second), subject, weight, numeric, kinds)
    roles = Roles((first, second), value, weight, subject)
    for i in sorted(set(kinds) - set(roles)):
        if not options.value_column and not (columns.header and kinds[i] in NEVER_VALUES):
            use = Use(**{"subject_column" if wordy[i] else "weight_column": columns.key(i)})
            said = f"{columns.name}: column {columns.shown(i)} is not used. If it holds "
            warn(Message(said, "subjects" if wordy[i] else "weights", ", give ", use))
    return roles


def _named(columns: Columns) -> tuple[list[int], int | None, int | None, int | None]:
    options = columns.options
    if len(options.label_column) == 1:
        raise SmacofError(
            "a list has two columns of labels: name both with ", option("label_column")
        )
    pair = [i for n in options.label_column if (i := columns.find(n, "label_column")) is not None]
    keywords = "value_column", "weight_column", "subject_column"
    value, weight, subject = (columns.find(getattr(options, k), k) for k in keywords)
    named = [i for i in (*pair, value, weight, subject) if i is not None]
    for twice in (i for i in named if named.count(i) > 1):
        raise SmacofError(f"column {columns.shown(twice)} is named for two roles: choose one")
    return pair, value, weight, subject


def _label_columns(columns: Columns, free: list[int], headed: list[str | None]) -> tuple[int, int]:
    """The two candidates that have most labels in common."""
    labelled = [i for i in free if headed[i] == "label"]
    candidates = labelled if len(labelled) == 2 else [i for i in free if columns.wordy[i]]
    if len(candidates) < 2:
        candidates = free[:2]
    if len(candidates) < 2:
        said = f"the header {columns.header} leaves no two columns for labels: name them with "
        raise SmacofError(said, option("label_column"))
    labels = {i: set(columns.sample[i]) for i in candidates}
    pairs = list(combinations(candidates, 2))
    if not any(labels[a] & labels[b] for a, b in pairs) and columns.height > SAMPLE // 10:
        # The first lines of a long list may all pair one object with others.
        pairs = [p for p in pairs if len(labels[p[0]]) == 1 < len(labels[p[1]])] or pairs
        return min(pairs, key=lambda p: p[1] - p[0])
    return max(pairs, key=lambda p: len(labels[p[0]] & labels[p[1]]))


def _refuse_triplets(columns: Columns, first: int, second: int, texts: list[int]) -> None:
    for third in texts:
        if are_triplets(*(columns.sample[i] for i in (first, second, third))):
            raise SmacofError(f"{columns.place(0)}: {TRIPLETS}")


def are_triplets(first: list[str], second: list[str], third: list[str]) -> bool:
    """Whether a third column names one more of the same objects on every line."""
    labels = {*first, *second}
    rows = list(zip(first, second, third, strict=True))
    known = sum(cell in labels for cell in third)
    return len(rows) > 3 and known > 0.8 * len(rows) and all(len(set(row)) == 3 for row in rows)


def _few_kinds(cells: list[str]) -> bool:
    return 2 * len(set(cells)) <= len(cells) + 1


def _subject(
    columns: Columns, pair: tuple[int, int], texts: list[int], kinds: dict[int, str | None]
) -> int | None:
    """The one column of text that tells repeated pairs apart."""
    varied = texts if len(texts) == 1 else [i for i in texts if kinds[i] is None]
    if len(varied) != 1:
        return None
    unnamed = not columns.header and not columns.options.value_column
    by_position = unnamed and _few_kinds(columns.sample[varied[0]])
    return varied[0] if by_position or columns.repeat(pair) else None


def _value(
    columns: Columns,
    pair: tuple[int, int],
    subject: int | None,
    weight: int | None,
    numeric: list[int],
    kinds: dict[int, str | None],
) -> tuple[int, int | None]:
    """The value and the weight, where no heading names the value."""
    possible = [i for i in numeric if kinds[i] not in NEVER_VALUES]
    named_weight = bool(columns.options.weight_column)
    if not possible and weight is not None and not named_weight:
        return weight, None  # an edge list calls its values weights
    if not possible:
        return _last_resort(columns, numeric, kinds), weight
    value, *rivals = possible
    if weight is not None and not named_weight:
        if rivals or kinds[value]:
            raise _which(columns, sorted([*possible, weight]), "value")
        _say_weighted(columns, value, weight)
    elif rivals and (columns.header or weight is not None):
        raise _which(columns, possible, "value")
    elif not columns.header and weight is None:
        # Without a header, the value comes before the weight.
        later = [i for i in numeric if i > value and kinds[i] not in ("empty", "a counter")]
        ordered = value > max(pair) and (
            subject is not None or not later or not columns.repeat(pair)
        )
        if rivals and (len(later) > 1 or not ordered or kinds[value] or kinds[later[0]]):
            raise _which(columns, possible, "value")
        if len(later) == 1 and ordered and columns.numbers(later)[0].any():
            weight = later[0]
            if rivals:
                _say_weighted(columns, value, weight)
    return value, weight


def _last_resort(columns: Columns, numeric: list[int], kinds: dict[int, str | None]) -> int:
    """Ranks in their order are a counter, and equal dissimilarities a constant."""
    filled = [i for i in numeric if kinds[i] != "empty"]
    if not filled:
        raise SmacofError(f"{columns.place(0)}: {NO_VALUES}")
    first, options = filled[0], columns.options
    said = f"column {columns.shown(first)} is {kinds[first]}"
    remedy = Message("If it does hold the values, give ", Use(value_column=columns.key(first)))
    if options.companion:
        return first
    if columns.header and columns.header[first].casefold() not in ("rank", "ranks", "order"):
        raise SmacofError(f"{columns.place(0, first)}: {said}, so {NO_VALUES}. ", remedy)
    warn(Message(f"{columns.name}: {said}, and was read as the values. ", remedy))
    return first


def _say_weighted(columns: Columns, value: int, weight: int) -> None:
    shown, keys = map(columns.shown, (value, weight)), [columns.key(value), columns.key(weight)]
    said = "{}: column {} was read as the values, and column {} as their weights. "
    other = Message(f"if {keys[1]!r} holds the values, ", Use(value_column=keys[1]))
    if not columns.header:
        other = Message("to leave those out, as p-values should be, ", Use(value_column=keys[0]))
    confirm = Use(value_column=keys[0], weight_column=keys[1])
    warn(Message(said.format(columns.name, *shown), "To confirm that, give ", confirm, "; ", other))


def _which(columns: Columns, rivals: list[int], role: str) -> SmacofError:
    uses = [Use(**{f"{role}_column": columns.key(i)}) for i in rivals[:12]]
    return SmacofError(
        f"{columns.place(0, rivals[1])}: it is unclear which of the columns "
        f"{', '.join(map(columns.shown, rivals[:12]))} holds the {role}s: give ",
        alternatives(uses),
        "" if columns.header else Message("; ", ROWS_BY_COLUMNS),
    )
