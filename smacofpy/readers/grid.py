"""Cells as text, each of which knows where it came from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Integers
from .source import check_cells
from .spelling import is_number, is_value

TEXT = np.dtypes.StringDType()
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Grid:
    """A rectangle of stripped cells. Every format is brought to this before its layout is read.

    Attributes
    ----------
    cells : array of str
        "" where a cell is blank.
    filled : array of bool
        False where a cell is blank.
    written : array of bool
        False past the end of a short line, which is not the same as a blank cell.
    typed : array of bool
        True where the format stored a number, so that no decimal mark is in doubt.
    rows, columns : array of int
        Positions in the source, which ``locate`` puts in words.
    sep : str
        The separator of a text file.
    na : tuple of str
        The caller's own spellings of a missing value.
    sides : str or None
        Where the labels are, if the format says so. Such a grid has no titles or notes.
    """

    cells: NDArray[Any]
    filled: Mask
    written: Mask
    typed: Mask
    rows: Integers
    columns: Integers
    locate: Callable[[int, int], str]
    sep: str = ""
    na: tuple[str, ...] = ()
    sides: str | None = None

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
        return cls.of(padded(rows), locate, [len(row) for row in rows], sep=" ")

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

    def place(self, row: int, column: int = 0) -> str:
        """Where a cell is, for a message."""
        return self.locate(int(self.rows[row]), int(self.columns[column]))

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
        """Whether most cells are words. A tie goes to words only beside whole numbers."""
        entries = [cell for cell in cells if cell]
        others = [cell for cell in entries if not self.is_word(cell)]
        if 2 * len(others) == len(entries) > 0:
            return all(cell.isdecimal() or not is_number(cell) for cell in others)
        return 2 * len(others) < len(entries)


def padded(rows: Sequence[Sequence[str]]) -> NDArray[Any]:
    """Rows of any lengths as one array."""
    shape = len(rows), max(map(len, rows), default=0)
    check_cells(*shape)
    cells = np.zeros(shape, TEXT)
    for target, row in zip(cells, rows, strict=True):
        target[: len(row)] = row
    return cells


def extents(filled: Mask) -> Integers:
    """The length of each row, up to its last filled cell."""
    if not filled.size:
        return np.zeros(len(filled), int)
    return np.where(filled.any(axis=1), filled.shape[1] - filled[:, ::-1].argmax(axis=1), 0)
