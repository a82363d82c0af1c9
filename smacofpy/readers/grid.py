"""Cells as text, each of which knows where it came from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Integers
from ..errors import SmacofError
from .bulk import Bulk
from .limits import check_cells
from .spelling import is_number, is_value

TEXT = np.dtypes.StringDType()
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Grid:
    """A rectangle of stripped cells. Text and sheets come to this before their layout is read."""

    cells: NDArray[Any]  # "" where a cell is blank
    filled: Mask
    written: Mask  # False past the end of a short line, which is not the same as a blank cell
    typed: Mask  # True where the format stored a number, so that no decimal mark is in doubt
    rows: Integers  # positions in the source, which `locate` puts in words
    columns: Integers
    locate: Callable[[int, int], str]
    sep: str = ""
    na: tuple[str, ...] = ()  # the caller's own spellings of a missing value
    label_sides: str | None = None  # set by a format that has no titles and known labels
    titles: tuple[str, ...] = ()  # what the file says outside the cells, as in a comment
    bulk: Bulk | None = None  # the rest of a large text, of which these are the first lines

    @classmethod
    def of(
        cls,
        cells: NDArray[Any],
        locate: Callable[[int, int], str],
        widths: Sequence[int] | None = None,
        typed: Mask | None = None,
        sep: str = "",
    ) -> "Grid":
        """Wrap an array whose rows were ``widths`` cells long before padding."""
        rows, columns = np.arange(cells.shape[0]), np.arange(cells.shape[1])
        everywhere = np.broadcast_to(True, cells.shape)
        written = everywhere if widths is None else columns < np.array(widths, int)[:, None]
        typed = np.broadcast_to(False, cells.shape) if typed is None else typed
        return cls(cells, cells != "", written, typed, rows, columns, locate, sep)

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[str]], locate: Callable[[int, int], str]) -> "Grid":
        """From the rows of a text that spaces separate."""
        widths = [len(row) for row in rows]
        check_cells(*(shape := (len(rows), max(widths, default=0))))
        cells = np.zeros(shape, TEXT)
        for target, row in zip(cells, rows, strict=True):
            target[: len(row)] = row
        return cls.of(cells, locate, widths, sep=" ")

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, name: str, labelled: bool = False) -> "Grid":
        """The header and the values, and if ``labelled`` any real row labels before them."""
        if labelled and not frame.attrs.get("numbered"):
            frame = frame.reset_index(names="", allow_duplicates=True)
        cells = np.zeros((len(frame) + 1, frame.shape[1]), TEXT)
        typed = np.zeros(cells.shape, bool)
        cells[0], typed[1:] = list(frame.columns), frame.dtypes == np.float64
        for index, (_, column) in enumerate(frame.items()):
            cells[1:, index] = [
                "" if pd.isna(c) else str(c).removesuffix(".0" * isinstance(c, float)).strip()
                for c in column.tolist()
            ]
        return cls.of(cells, lambda i, j: f"{name!r}, row {i}, column {j + 1}", typed=typed)

    def part(self, rows: Any = slice(None), columns: Any = slice(None)) -> "Grid":
        """Some rows and columns, by slice, mask or positions."""
        return replace(
            self,
            cells=self.cells[rows][:, columns],
            filled=self.filled[rows][:, columns],
            written=self.written[rows][:, columns],
            typed=self.typed[rows][:, columns],
            rows=self.rows[rows],
            columns=self.columns[columns],
        )

    def transposed(self) -> "Grid":
        """With the rows as columns. Messages still name each cell's place in the file."""
        turned = {k: getattr(self, k).T for k in ("cells", "filled", "written", "typed")}
        locate = lambda row, column: self.locate(column, row)  # noqa: E731
        return replace(self, **turned, rows=self.columns, columns=self.rows, locate=locate)

    def whole(self) -> "Grid":
        """All the lines, where these are only the first."""
        return replace(self.bulk.whole(), titles=self.titles) if self.bulk else self

    def aligned(self) -> "Grid":
        """`with_corner`, if the header alone is a cell short."""
        short = len(self.cells) > 1 and not self.written[0, -1] and self.written[1:, -1].all()
        return self.with_corner() if short else self

    def with_corner(self) -> "Grid":
        """With the header moved one cell right, since R writes no heading over row labels."""
        cells, written = self.cells.copy(), self.written.copy()
        cells[0], written[0] = ["", *self.cells[0, :-1].tolist()], True
        return replace(self, cells=cells, filled=cells != "", written=written)

    def place(self, row: int, column: int = 0) -> str:
        """Where a cell is, for a message."""
        return self.locate(int(self.rows[row]), int(self.columns[column]))

    def require_cells(self, columns: Sequence[int]) -> None:
        """Refuse a line that ends before one of these columns."""
        for row, k in np.argwhere(~self.written[:, columns])[:1]:
            raise SmacofError(
                f"{self.place(row, columns[k])}: the line ends before this column, or another is "
                "too long. The file may be cut short; write NA where a value is missing"
            )

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.shape

    @cached_property
    def extents(self) -> Integers:
        return extents(self.filled)

    def entries(self, row: int, start: int = 0) -> list[str]:
        """The cells of a row that are not blank."""
        return [cell for cell in self.cells[row, start:].tolist() if cell]

    def is_word(self, cell: str) -> bool:
        """Whether a cell can only be a label, or a mistake."""
        return bool(cell) and not is_value(cell, self.na)

    def wordy(self, cells: Iterable[str]) -> bool:
        """Whether most cells are words, or half are and the other numbers are all whole."""
        entries = [cell for cell in cells if cell]
        others = [cell for cell in entries if not self.is_word(cell)]
        if 2 * len(others) == len(entries) > 0:
            return all(cell.isdecimal() or not is_number(cell) for cell in others)
        return 2 * len(others) < len(entries)


def extents(filled: Mask) -> Integers:
    """The length of each row, up to its last filled cell."""
    if not filled.size:
        return np.zeros(len(filled), int)
    return np.where(filled.any(axis=1), filled.shape[1] - filled[:, ::-1].argmax(axis=1), 0)
