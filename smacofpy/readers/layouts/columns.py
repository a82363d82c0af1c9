"""The columns of a file with a line for each value, whether it is small or large."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from ...arrays import Floats, Integers
from ...data.inputs.column_kinds import role_of
from ...data.labels import warn_of_spellings
from ...data.pair_lists.columns import SAMPLE, Columns
from ...errors import SmacofError
from ...messages import Message, Use
from ..bulk import NeedsFullRead, cleaned
from ..floats import decimal_mark, to_floats, without_codes
from ..grid import Grid
from ..limits import check_cells
from ..options import PAIRS, Options
from ..spelling import MISSING
from .finding_labels import drop_unnamed_column
from .headings import column_names, find_column, names_heading


def split_header(grid: Grid, options: Options) -> tuple[list[str], Grid]:
    entries = grid.entries(0)
    named = len(entries) > 2 and all(map(grid.is_word, entries))
    if named and not options.labels:
        # A first pair with a mistyped value has no number either, but its labels come again.
        again = set(grid.cells[1:SAMPLE].ravel().tolist()).intersection(entries)
        paired = len(grid.cells) > 1 and sum(map(grid.is_word, grid.entries(1))) > 1
        named = not (again and paired) or sum(map(bool, map(role_of, entries))) > 1
    # pandas heads a stacked matrix with two blanks and a name.
    if not options.labels and grid.filled[0].tolist() == [False, False, True]:
        return grid.cells[0].tolist(), grid.part(slice(1, None))
    # After headings such as "from" and "to", numbers head the raters' columns.
    if not named and [role_of(cell) for cell in entries[:2] if len(cell) > 1] == ["label"] * 2:
        named = len(entries) > 3 and not set(entries[:2]) & set(
            grid.cells[1:SAMPLE].ravel().tolist()
        )
    named = named or names_heading(grid, options.named_columns)
    if options.labels in ("both", "columns") or (named and not options.labels):
        grid = grid.aligned() if options.named_columns else drop_unnamed_column(grid)
        return grid.cells[0].tolist(), grid.part(slice(1, None))
    return [], grid


class FileColumns(Columns):
    """A header, which may be empty, and the cells under it."""

    if_subjects = Message("; if each is a subject's, give ", Use(layout="subject-columns"))

    def __init__(self, grid: Grid, options: Options, name: str) -> None:
        self.options, self.name, self.side_file = options, name, options.side_file
        self.header, self.body = split_header(grid, options)
        self.height = len(self.body.cells)
        self.names = column_names(self.header, self.body)
        self.sample = self.body.cells[:SAMPLE].T.tolist()
        self.wordy = [self.body.wordy(column) for column in self.sample]
        self._row_numbers = column_names([], grid)[: grid.shape[1] - self.width]
        self._texts: dict[int, tuple[Integers, list[str]]] = {}
        self._floats: dict[int, Floats] = {}
        self._first_line: int | None = None

    def named_roles(self) -> tuple[list[int], int | None, int | None, int | None]:
        """The columns that the caller named as the labels, value, weight and subject."""
        options, keywords = self.options, ("value_column", "weight_column", "subject_column")
        if len(options.label_column) == 1 and options.layout in (None, *PAIRS):
            said = "a list has two columns of labels: name both with "
            raise SmacofError(said, Use(label_column=...))
        pair = [
            find_column(n, self.header, self.body, "label_column") for n in options.label_column
        ]
        value, weight, subject = (
            find_column(getattr(options, k), self.header, self.body, k) if options.says(k) else None
            for k in keywords
        )
        named = [i for i in (*pair, value, weight, subject) if i is not None]
        for twice in (i for i in named if named.count(i) > 1):
            raise SmacofError(f"column {self.shown(twice)} is named for two roles: choose one")
        return pair, value, weight, subject

    def key(self, column: int) -> str | int:
        heading = self.header[column] if self.header else ""
        unique = heading and self.header.count(heading) == 1
        return heading if unique else int(self.body.columns[column]) + 1

    def naming(self, rivals: Collection[int] = (), **roles: int) -> Use:
        return Use(**{f"{role}_column": self.key(column) for role, column in roles.items()})

    def left_out(self, used: Collection[int | None]) -> tuple[str, ...]:
        return (*self._row_numbers, *super().left_out(used))

    def place(self, row: int, column: int = 0) -> str:
        if row < len(self.body.cells):
            return self.body.place(row, column)
        if self._first_line is None:
            raise NeedsFullRead
        return f"line {self._first_line + row}, column {self.body.columns[column] + 1}"

    def load(self, texts: Collection[int], numbers: Collection[int]) -> None:
        if (bulk := self.body.bulk) is None:
            return
        body, row = self.body, int(self.body.rows[0])
        mark, settled = decimal_mark(body.part(columns=list(numbers)), self.options.decimal)
        position = body.columns.tolist()
        if (width := bulk.width(row)) <= max(position):
            raise NeedsFullRead
        as_text = {True: "category", False: "object"}  # pandas makes the category 001 a number
        kinds = dict.fromkeys(range(width), "S1")
        kinds |= {position[i]: "float" for i in numbers} | {
            position[i]: as_text[self.wordy[i]] for i in texts
        }
        lines, separators = bulk.totals(row)
        check_cells(lines, len(texts) + len(numbers))
        # pandas pads a short line with blanks, which only the count of separators tells apart.
        full = bulk.sep != " " and separators == lines * (len(kinds) - 1)
        codes = {i: np.empty(lines, np.int32) for i in texts}
        floats = {i: np.empty(lines) for i in numbers}
        known: dict[int, dict[str, int]] = {i: {} for i in texts}
        stop = 0
        missing = [*MISSING, *body.na, *[""] * (full and self.options.blank is None)]
        for chunk in bulk.columns(row, kinds, mark, missing):
            start, stop = stop, stop + len(chunk)
            if stop > lines:
                raise NeedsFullRead
            for i in numbers:
                floats[i][start:stop] = chunk[position[i]]
            for i, seen in known.items():
                found, uniques = pd.factorize(chunk[position[i]], use_na_sentinel=False)
                labels = cleaned(uniques.tolist())
                renumbered = np.array([seen.setdefault(label, len(seen)) for label in labels])
                codes[i][start:stop] = renumbered[found]
        self._texts = {i: (codes[i][:stop], list(known[i])) for i in texts}
        self._floats = {i: without_codes(floats[i][:stop], body.na, mark) for i in numbers}
        self.height, self._first_line = stop, bulk.lines[row] if stop == lines else None
        if not settled and any(np.nan_to_num(v % 1).any() for v in self._floats.values()):
            raise NeedsFullRead
        for i, (found, labels) in self._texts.items():
            if [labels[k] for k in found[: len(self.sample[i])]] != self.sample[i]:
                raise NeedsFullRead

    def numbers(self, columns: Sequence[int]) -> list[Floats]:
        """Under one decimal mark. A blank is what the caller said it is."""
        if self.body.bulk:
            if not set(columns) <= set(self._floats):
                raise NeedsFullRead
            return [self._floats[i] for i in columns]
        part = self.body.part(columns=list(columns))
        values = to_floats(part, self.options.decimal)
        if self.options.blank is not None:
            values[~part.filled[:, 0], 0] = self.options.blank
        return list(values.T)

    def labels(self, column: int) -> set[str]:
        return set(self._texts[column][1] if column in self._texts else self.sample[column])

    def repeat(self, columns: Sequence[int]) -> bool:
        keys = np.zeros(self.height, np.int64)
        for codes, labels in map(self._coded, columns):
            keys *= len(labels)
            keys += codes
        keys.sort()
        return bool((keys[1:] == keys[:-1]).any())

    def codes(self, columns: Sequence[int]) -> tuple[list[Integers], pd.Index]:
        for row, column in np.argwhere(~self.body.filled[:, columns])[:1]:
            place = self.place(row, columns[column])
            raise SmacofError(f"{place}: the label is blank: fill it in on every row")
        known: dict[str, int] = {}
        codes = np.empty((self.height, len(columns)), np.int32)
        for target, (own, names) in zip(codes.T, map(self._coded, columns), strict=True):
            target[:] = np.array([known.setdefault(n, len(known)) for n in names], np.int32)[own]
        order = pd.unique(codes.ravel())
        labels = np.array(list(known), object)[order].tolist()
        warn_of_spellings(labels, self.name)
        rank = np.argsort(order).astype(np.int32)
        return [rank[column] for column in codes.T], pd.Index(labels)

    def _coded(self, column: int) -> tuple[Integers, list[str]]:
        if column not in self._texts:
            cells = self._floats.get(column) if self.body.bulk else self.body.cells[:, column]
            if cells is None:
                raise NeedsFullRead
            codes, labels = pd.factorize(cells.astype(object), use_na_sentinel=False)
            self._texts[column] = codes, list(labels)
        return self._texts[column]
