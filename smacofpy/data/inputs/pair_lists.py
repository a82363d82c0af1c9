"""A DataFrame with a row for each pair, as the tables that it lists."""

from itertools import combinations
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...errors import SmacofError, warn
from ...messages import Message, Name, Use, named
from ..coerce import labelled
from ..labels import is_numbering, listing
from ..pairs import pair_count, require_memory
from ..table import Table
from .column_kinds import NEVER_VALUES, kind_of, role_of

# "either" mirrors the pairs unless two directions differ, and "any" also takes rows by columns.
Form = Literal["symmetric", "directed", "rectangular", "either", "any"]
_WIDEST_NUMBERED = 5


class _Roles(NamedTuple):
    """Positions of columns."""

    pair: tuple[int, int]
    value: int
    weight: int | None
    subject: int | None


class Listed(NamedTuple):
    """One subject's pairs as they were given, by their positions among ``labels``."""

    labels: pd.Index
    first: Integers
    second: Integers
    values: Floats
    weights: Floats | None


class _DirectionsDiffer(SmacofError):
    pass


def from_pairs(source: Any, name: Name, form: Form = "symmetric") -> Any:
    """A list of pairs as a Table, with NaN for those that it lacks. Anything else as it is."""
    # To the other forms a table of any shape is sound input, so numbers alone cannot show a list.
    by_numbers = form in ("symmetric", "directed")
    frame = _flat(source, by_numbers)
    pair = None if frame is None else _label_columns(frame, by_numbers)
    if frame is None or pair is None:
        return source
    roles = _roles(frame, pair, name)
    if form in ("either", "any") and not _shared(frame, pair):
        form = "rectangular"
    try:
        return _tables(
            frame, roles, name, {"either": "symmetric", "any": "directed"}.get(form, form)
        )
    except _DirectionsDiffer:
        if form != "either":
            raise
        return _tables(frame, roles, name, "directed")


def listed(source: Any, name: Name) -> Listed | None:
    """A list of pairs as a list, however few of all pairs it has. None for anything else."""
    frame = _flat(source, True)
    if frame is None:
        return None
    pair = _label_columns(frame, True, thin=True)
    if pair is None:
        return None
    roles = _roles(frame, pair, name)
    if roles.subject is not None and frame.iloc[:, roles.subject].nunique() > 1:
        raise SmacofError(
            named(name),
            f" has several subjects in column {frame.columns[roles.subject]}: keep the rows of "
            "one, or fit them together with ",
            Use("indscal"),
        )
    (first, second), labels = _codes(frame, list(pair), name)
    weights = None if roles.weight is None else _numbers(frame, roles.weight, name)
    return Listed(labels, first, second, _numbers(frame, roles.value, name), weights)


def companion(source: Any, name: Name, form: Form = "symmetric") -> Any:
    """`from_pairs` for what goes with the data. As weights, a list's weights beat its values."""
    table = from_pairs(source, name, form)
    if table is not source and table.weights and str(name).startswith("weightmat"):
        return Table(table.weights)
    return table


def _flat(source: Any, by_numbers: bool) -> pd.DataFrame | None:
    """With the levels of an index of pairs as columns."""
    if isinstance(source, pd.Series) and source.index.nlevels > 1:
        source = source.to_frame("value")
    elif not isinstance(source, pd.DataFrame):
        return None
    elif not (source.index.nlevels > 1 and source.shape[1] <= 2 < len(source) and by_numbers):
        return source if source.shape[1] > 2 else None
    levels = source.index.to_frame(index=False, allow_duplicates=True)
    levels.columns = pd.Index([n or f"level {k}" for k, n in enumerate(source.index.names)])
    return pd.concat([levels.astype("category"), source.reset_index(drop=True)], axis=1)


def _is_text(column: pd.Series) -> bool:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return True
    if column.dtype.kind != "O":
        return False
    return bool(pd.to_numeric(column.dropna()[:1000], errors="coerce").isna().mean() > 0.5)


def _shared(frame: pd.DataFrame, pair: tuple[int, int]) -> int:
    first, second = (set(map(str, frame.iloc[:, k].dropna().unique())) for k in pair)
    return len(first & second)


def _label_columns(
    frame: pd.DataFrame, by_numbers: bool, thin: bool = False
) -> tuple[int, int] | None:
    """The two that name the objects, or None if this is no list of pairs."""
    height, width = frame.shape
    texts = [k for k, kind in enumerate(frame.dtypes) if kind.kind == "O"]
    texts = [k for k in texts if _is_text(frame.iloc[:, k])]
    if not texts and (height == width or not by_numbers) and _may_be_table(frame):
        return None
    roles = [role_of(str(heading)) for heading in frame.columns]
    free = [k for k in range(width) if roles[k] != "subject" or width == 3]
    headed, texts = [k for k in free if roles[k] == "label"], [k for k in texts if k in free]
    if len(headed) == 2 and (texts or thin or _are_whole(frame.iloc[:, headed])):
        return headed[0], headed[1]
    if len(texts) > 1:
        pair = max(combinations(texts, 2), key=lambda pair: _shared(frame, pair))
        return pair if _shared(frame, pair) or len(free) == 3 else None
    if by_numbers and not texts and height != width <= _WIDEST_NUMBERED and len(free) > 2:
        numbered = _are_whole(frame.iloc[:, free[:2]]) if thin else _number_pairs(frame, free)
        return (free[0], free[1]) if numbered else None
    return None


def _may_be_table(frame: pd.DataFrame) -> bool:
    """Objects may be called D, I and J. Then there are more, or the numbers look like a table's."""
    if frame.shape[1] > _WIDEST_NUMBERED:
        return True
    if len(frame) != frame.shape[1]:
        return False
    values = frame.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)
    hollow = not np.nan_to_num(values.diagonal()).any()
    labelled_alike = not is_numbering(frame.index) and set(frame.index) == set(frame.columns)
    return hollow or labelled_alike or np.array_equal(values, values.T, equal_nan=True)


def _are_whole(columns: pd.DataFrame) -> bool:
    if any(kind.kind not in "iuf" for kind in columns.dtypes):
        return False
    values = columns.to_numpy(float, na_value=np.nan)
    return bool(np.isfinite(values).all() and not (values % 1).any())


def _number_pairs(frame: pd.DataFrame, free: list[int]) -> bool:
    """Whether the first two columns run once through most pairs of some numbered objects."""
    keys = [k for k in range(frame.shape[1]) if k not in free[2:]]
    if not _are_whole(frame.iloc[:, free[:2]]) or frame.iloc[:, keys].duplicated().any():
        return False
    ends = frame.iloc[:, free[:2]].to_numpy(float)
    pairs = len(pd.DataFrame(np.sort(ends[ends[:, 0] != ends[:, 1]])).drop_duplicates())
    return pairs > 2 and 2 * pairs > pair_count(len(np.unique(ends)))


def _roles(frame: pd.DataFrame, pair: tuple[int, int], name: Name) -> _Roles:
    """By heading, and then by the columns' values."""
    rest = {k: frame.iloc[:, k] for k in range(frame.shape[1]) if k not in pair}

    def only(places: list[int], role: str) -> int | None:
        if len(places) > 1:
            raise SmacofError(
                named(name),
                f" lists pairs, and any of the columns {listing(frame.columns[places])} could "
                f"hold the {role}s: keep one of them",
            )
        return places[0] if places else None

    value, weight, subject = (
        only([k for k in rest if role_of(str(frame.columns[k])) == role], role)
        for role in ("value", "weight", "subject")
    )
    others = [k for k in rest if k not in (value, weight, subject)]
    texts = [k for k in others if _is_text(rest[k]) and rest[k].nunique() > 1]
    numeric = [k for k in others if rest[k].dtype.kind not in "mM" and not _is_text(rest[k])]
    kinds = {k: kind_of(_numbers(frame, k, name)) for k in numeric}
    possible = [k for k in numeric if kinds[k] not in NEVER_VALUES]
    if subject is None and frame.iloc[:, list(pair)].duplicated().any():
        subject = only(texts, "subject")
    if value is None:
        # Years or identifiers beside "weight" are no likelier to be the values than it is.
        doubtful = [weight] if weight is not None and any(kinds[k] for k in possible) else []
        value = only(possible + doubtful, "value")
    if value is None:
        value, weight = weight, None  # An edge list calls its values weights.
    if value is None:
        found = "".join(f" Column {frame.columns[k]} is {kinds[k]}." for k in numeric)
        raise SmacofError(
            named(name),
            f" lists pairs, but no column of dissimilarities.{found} Add one, or name it 'value'",
        )
    if unused := [k for k in possible + texts if k not in (value, subject)]:
        warn(
            Message(
                named(name),
                f" has its values in column {frame.columns[value]}, and "
                f"{listing(frame.columns[unused])} is not used: drop it, or name it 'weight' or "
                "'subject' if that is what it holds",
            )
        )
    return _Roles(pair, value, weight, subject)


def _numbers(frame: pd.DataFrame, place: int, name: Name) -> Floats:
    return np.asarray(labelled(frame.iloc[:, [place]], name).values[:, 0], float)


def _codes(frame: pd.DataFrame, places: list[int], name: Name) -> tuple[Any, pd.Index]:
    """One row of codes a column, and the labels in their order of first appearance."""
    columns = frame.iloc[:, places]
    # Millions of numbers would take four times the room as objects.
    cells = columns.to_numpy(None if all(kind.kind == "i" for kind in columns.dtypes) else object)
    codes, labels = pd.factorize(cells.ravel())
    codes = codes.reshape(cells.shape)
    for row, column in np.argwhere(codes < 0)[:1]:
        cell = f"{frame.index[row]}, {frame.columns[places[column]]}"
        raise SmacofError(named(name, cell), " is missing: every pair needs its labels")
    # As everywhere, 7 and "7" are one label.
    merged, _ = pd.factorize(np.array([str(label) for label in labels], object))
    firsts = np.unique(merged, return_index=True)[1]
    return merged[codes].T, pd.Index(labels[firsts].tolist(), tupleize_cols=False)


def _tables(frame: pd.DataFrame, roles: _Roles, name: Name, form: str) -> Table:
    if form == "rectangular":
        ((first,), rows), ((second,), columns) = (_codes(frame, [k], name) for k in roles.pair)
    elif not _shared(frame, roles.pair):
        raise SmacofError(
            named(name),
            f"'s columns {' and '.join(map(str, frame.columns[list(roles.pair)]))} share no label, "
            "so it lists no pairs among one set of objects. For rows against other columns use ",
            Use("unfolding"),
            "; for feature rows, of which a long table must be pivoted first, pass ",
            Use(metric=...),
        )
    else:
        (first, second), rows = _codes(frame, list(roles.pair), name)
        columns = rows
    layers, subjects = np.zeros_like(first), pd.Index(["pairs"])
    if roles.subject is not None:
        (layers,), subjects = _codes(frame, [roles.subject], name)
    numbers = [_numbers(frame, k, name) for k in (roles.value, roles.weight) if k is not None]
    require_memory(int(np.sqrt(len(rows) * len(columns))), 2 * len(subjects) * len(numbers))
    given = np.flatnonzero(~np.isnan(numbers[0]))
    ends = np.array([first[given], second[given]])
    cells = (layers[given], *(np.sort(ends, axis=0) if form == "symmetric" else ends))

    def frames(values: Floats, what: str) -> dict[Any, pd.DataFrame]:
        array = np.full((len(subjects), len(rows), len(columns)), np.nan)
        array[cells] = values
        # A pair may come twice, as in a melted matrix, if it agrees to single precision.
        for k in np.flatnonzero(~np.isclose(array[cells], values, 1e-6, 0, equal_nan=True))[:1]:
            same = np.all([side == side[k] for side in cells], axis=0)
            j = np.argmax(same & (values != values[k]))
            said = " and ".join(
                f"{values[i]:g} for ({rows[ends[0, i]]}, {columns[ends[1, i]]})" for i in (k, j)
            )
            raise _conflict(name, f" lists the {what} {said}", ends[0, j] != ends[0, k])
        if form == "symmetric":
            array[cells[0], cells[2], cells[1]] = array[cells]
        tables = (pd.DataFrame(table, rows, columns, copy=False) for table in array)
        return dict(zip(subjects, tables, strict=True))

    weights = frames(numbers[1][given], "weights") if roles.weight is not None else None
    return Table(frames(numbers[0][given], "values"), weights)


def _conflict(name: Name, said: str, reversed_pair: bool) -> SmacofError:
    if reversed_pair:
        remedy = Message(": average the two, or model the difference with ", Use("slide_vector"))
        return _DirectionsDiffer(named(name), said, remedy)
    remedy = Message(": keep one or, if they are different subjects', add a column 'subject'")
    return SmacofError(named(name), said, remedy)
