"""Recognising a DataFrame with a row for each pair, and making it a `PairList` or its tables."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...errors import SmacofError
from ...messages import Message, Name, Use, named
from ..coerce import labelled
from ..labels import is_numbering, label_keys, warn_of_spellings
from ..pair_lists.columns import SAMPLE, Columns
from ..pair_lists.pair_list import ConflictingPair, PairList
from ..pair_lists.roles import find_roles, label_columns, listed_pairs
from ..pair_lists.subject_columns import headed_as_subjects, pairs_by_column
from ..pairs import is_plainly_square, pair_count
from ..preferences.signs import beside_person, person_and_item
from ..similarity_signs import with_signs
from ..table import Table
from .column_kinds import role_of

# "either" mirrors the pairs unless two directions differ, and "any" also takes rows by columns.
# "subjects" is symmetric, and expects several tables.
Form = Literal["symmetric", "subjects", "directed", "rectangular", "either", "any"]
_WIDEST_NUMBERED = 5


def from_pairs(source: Any, name: Name, form: Form = "symmetric") -> Any:
    """A list of pairs as a Table, with NaN for those that it lacks. Anything else as it is."""
    if (pairs := as_pair_list(source, name, form)) is None:
        return source
    try:
        return pairs.each_once(name).table()
    except ConflictingPair as conflict:
        if form != "either" or not conflict.opposite:
            raise
        return replace(pairs, directed=True).each_once(name).table()


def as_pair_list(source: Any, name: Name, form: Form | Literal["sparse"]) -> PairList | None:
    """The rows of a list as they stand, or None for anything else."""
    # The other forms take a table of any shape, so there a frame of bare numbers is no list.
    by_numbers = form in ("symmetric", "subjects", "directed", "sparse")
    if (frame := _index_as_columns(source, by_numbers)) is None:
        return None
    columns = FrameColumns(frame, name)
    ratings = person_and_item(columns.header) if form in ("rectangular", "any") else None
    if form == "rectangular":
        ratings = ratings or beside_person(columns.header, columns.sample)
    if (pair := ratings or _pair_if_list(columns, by_numbers, form == "sparse")) is None:
        return None
    if by_numbers and (
        panel := pairs_by_column(columns, pair, form == "directed", likely=form == "subjects")
    ):
        return with_signs(panel, str(name), [], square=True)
    roles = find_roles(columns, pair)
    two_sets = form != "sparse" and not columns.labels(pair[0]) & columns.labels(pair[1])
    if two_sets and by_numbers and min(len(columns.labels(k)) for k in pair) > 1:
        raise SmacofError(
            named(name),
            f"'s columns {' and '.join(columns.names[k] for k in pair)} share no label, "
            "so it lists no pairs among one set of objects. For rows against other columns use ",
            Use("unfolding"),
            "; for feature rows, of which a long table must be pivoted first, pass ",
            Use(metric=...),
        )
    rectangular = form == "rectangular" or bool(ratings) or (two_sets and not by_numbers)
    pairs = listed_pairs(columns, roles, form in ("directed", "any"), rectangular)
    pairs = replace(pairs, subjects=["pairs"]) if roles.subject is None else pairs
    return with_signs(pairs, str(name), [pairs.readings[0].values], square=not rectangular)


def side_table(source: Any, name: Name, form: Form = "symmetric") -> Any:
    """`from_pairs` for what goes with the data. A weightmat uses its column of weights."""
    table = from_pairs(source, name, form)
    if table is not source and table.weights and str(name).startswith("weightmat"):
        return Table({k: table.weights[k].where(own.notna()) for k, own in table.frames.items()})
    return table


def _index_as_columns(source: Any, by_numbers: bool) -> pd.DataFrame | None:
    """The frame with an index of pairs as two columns, or None if it cannot list pairs."""
    if isinstance(source, pd.Series) and source.index.nlevels > 1:
        source = source.to_frame("value")
    elif not isinstance(source, pd.DataFrame):
        return None
    elif not (source.index.nlevels > 1 and source.shape[1] <= 2 < len(source) and by_numbers):
        return source if source.shape[1] > 2 else None
    levels = source.index.to_frame(index=False, allow_duplicates=True)
    levels.columns = pd.Index([n or f"level {k}" for k, n in enumerate(source.index.names)])
    return pd.concat([levels.astype("category"), source.reset_index(drop=True)], axis=1)


class FrameColumns(Columns):
    if_subjects = Message("; if each is a subject's, use ", Use("indscal"))

    def __init__(self, frame: pd.DataFrame, name: Name) -> None:
        self.frame, self.argument, self.name, self.height = frame, name, str(name), len(frame)
        self.header = self.names = label_keys(frame.columns)
        self.wordy = [kind.kind == "O" and self._is_text(k) for k, kind in enumerate(frame.dtypes)]
        self.side_file = self.name.partition("[")[0] not in ("delta", "s")

    def _is_text(self, column: int) -> bool:
        cells = self.frame.iloc[:, column]
        measured = role_of(self.header[column]) in ("value", "weight")
        if isinstance(cells.dtype, pd.CategoricalDtype) and not measured:
            return True
        first_cells = cells.dropna()[:1000].astype(object)
        return bool(pd.to_numeric(first_cells, errors="coerce").isna().mean() > 0.5)

    @cached_property
    def sample(self) -> list[list[str]]:  # type: ignore[override]
        return [list(map(str, cells.tolist())) for _, cells in self.frame[:SAMPLE].items()]

    def key(self, column: int) -> object:
        return self.frame.columns.tolist()[column]

    def naming(self, rivals: Collection[int] = (), **roles: int) -> str:
        if others := [self.key(k) for k in rivals if k not in roles.values()]:
            return f"{self.name}.drop(columns={others})"
        headings = {self.key(k): role for role, k in roles.items()}
        headings = {old: new for old, new in headings.items() if old != new}
        return f"{self.name}.rename(columns={headings})"

    def place(self, row: int, column: int = 0) -> str:
        return str(named(self.argument, f"{self.frame.index[row]}, {self.names[column]}"))

    def numbers(self, columns: Sequence[int]) -> list[Floats]:
        found = (labelled(self.frame.iloc[:, [k]], self.argument) for k in columns)
        return [np.asarray(one.values[:, 0], float) for one in found]

    def codes(self, columns: Sequence[int]) -> tuple[list[Integers], pd.Index]:
        own = self.frame.iloc[:, list(columns)]
        # Millions of numbers would take four times the room as objects.
        cells = own.to_numpy(None if all(kind.kind == "i" for kind in own.dtypes) else object)
        codes, labels = pd.factorize(cells.ravel())
        codes = codes.reshape(cells.shape)
        for row, k in np.argwhere(codes < 0)[:1]:
            raise SmacofError(
                f"{self.place(row, columns[k])} is missing: every pair needs its labels"
            )
        # As everywhere, 7 and "7" are one label.
        merged, texts = pd.factorize(np.array([str(label) for label in labels], object))
        warn_of_spellings(texts if cells.dtype == object else [], self.name)
        firsts = np.unique(merged, return_index=True)[1]
        return list(merged[codes].T), pd.Index(labels[firsts].tolist(), tupleize_cols=False)

    def repeat(self, columns: Sequence[int]) -> bool:
        return bool(self.frame.iloc[:, list(columns)].duplicated().any())

    def labels(self, column: int) -> set[str]:
        return set(map(str, self.frame.iloc[:, column].dropna().unique()))

    def kind(self, column: int) -> str | None:
        """Dates and times are passed over, as an empty column is."""
        return "empty" if self.frame.dtypes.iloc[column].kind in "mM" else super().kind(column)


def _pair_if_list(columns: FrameColumns, by_numbers: bool, sparse: bool) -> tuple[int, int] | None:
    """The two columns that name the objects, or None if this is no list of pairs."""
    frame, height, width = columns.frame, columns.height, columns.width
    others = sorted(set(range(width)) - set(headed_as_subjects(columns.header)))
    if by_numbers and len(others) == 2 and columns.labels(others[0]) & columns.labels(others[1]):
        return others[0], others[1]
    if not height or (
        not any(columns.wordy) and (height == width or not by_numbers) and _may_be_table(frame)
    ):
        return None
    roles = [role_of(heading) for heading in columns.header]
    free = [k for k in range(width) if roles[k] != "subject" or width == 3]
    texts, headed = sum(columns.wordy[k] for k in free), roles.count("label") == 2
    numbered = by_numbers and not texts and height != width <= _WIDEST_NUMBERED and len(free) > 2
    if not (headed or texts > 1 or numbered):
        return None
    first, second = pair = label_columns(columns, free)
    if texts:
        listed = headed or len(free) == 3 or columns.labels(first) & columns.labels(second)
        return pair if listed else None
    if (headed and sparse) or not _are_whole(ends := frame.iloc[:, list(pair)]):
        return pair if headed and sparse else None
    if headed or sparse:
        return pair
    # Bare numbers must run once through most pairs of some objects.
    low, high = np.sort(ends.to_numpy(float)).T
    count = len(pd.DataFrame({0: low, 1: high})[low != high].drop_duplicates())
    once = not columns.repeat([k for k in range(width) if k in pair or k not in free])
    return (
        pair if once and count > 2 and 2 * count > pair_count(len(np.union1d(low, high))) else None
    )


def _may_be_table(frame: pd.DataFrame) -> bool:
    """Whether headings such as D, I and J may name the objects of a table, and not roles."""
    if frame.shape[1] > _WIDEST_NUMBERED or len(frame) != frame.shape[1]:
        return frame.shape[1] > _WIDEST_NUMBERED
    values = frame.apply(pd.to_numeric, errors="coerce").to_numpy(float, na_value=np.nan)
    labelled_alike = not is_numbering(frame.index) and set(frame.index) == set(frame.columns)
    return labelled_alike or is_plainly_square(np.nan_to_num(values))


def _are_whole(columns: pd.DataFrame) -> bool:
    if any(kind.kind not in "iuf" for kind in columns.dtypes):
        return False
    values = columns.to_numpy(float, na_value=np.nan)
    return bool(np.isfinite(values).all() and not (values % 1).any())
