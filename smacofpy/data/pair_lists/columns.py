"""What finding the roles of columns needs to know of them, in a file or in a DataFrame."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from contextlib import suppress

import pandas as pd

from ...arrays import Floats, Integers
from ...errors import SmacofError
from ...messages import Part
from ..inputs.column_kinds import counts_trials, kind_of

SAMPLE = 2000


class Columns(ABC):
    """Columns go by position. Call `load` before using more of them than the ``sample``."""

    name: str  # of the file or argument
    header: list[str]  # empty if there is none
    names: list[str]  # each column's heading, or else its place
    height: int
    sample: list[list[str]]  # each column's first cells, as text
    wordy: list[bool]  # whether each column holds text
    side_file: bool = False  # Weights and groups may well be constant, or count up.
    if_subjects: Part  # the remedy if several columns of values are several subjects'

    @property
    def width(self) -> int:
        return len(self.names)

    @abstractmethod
    def key(self, column: int) -> object:
        """How the caller can name a column."""

    @abstractmethod
    def naming(self, rivals: Collection[int] = (), **roles: int) -> Part:
        """What the caller can give so that these columns, and not their rivals, have the roles."""

    @abstractmethod
    def place(self, row: int, column: int = 0) -> str:
        """Where a cell is, for a message."""

    @abstractmethod
    def numbers(self, columns: Sequence[int]) -> list[Floats]:
        """The columns' values, with NaN for those that are missing."""

    @abstractmethod
    def codes(self, columns: Sequence[int]) -> tuple[list[Integers], pd.Index]:
        """One numbering of these columns' labels, in their order of first appearance."""

    @abstractmethod
    def repeat(self, columns: Sequence[int]) -> bool:
        """Whether two rows agree in all these columns."""

    @abstractmethod
    def labels(self, column: int) -> set[str]:
        """The different cells of a column, as far as they are known."""

    def load(self, texts: Collection[int], numbers: Collection[int]) -> None:  # noqa: B027
        """Fetch these columns, if they are not in memory yet."""

    def shown(self, column: int) -> str:
        return repr(self.key(column))

    def left_out(self, used: Collection[int | None]) -> tuple[str, ...]:
        return tuple(name for i, name in enumerate(self.names) if i not in used)

    def kind(self, column: int) -> str | None:
        """What sort of bookkeeping a column is, if any."""
        if self.header and counts_trials(self.header[column]) and not self.wordy[column]:
            return "a counter"
        if self.wordy[column]:
            return "a constant" if len(self.labels(column)) == 1 < self.height else None
        with suppress(SmacofError):  # Reading it as the values will name the faulty cell.
            return kind_of(self.numbers([column])[0])
        return None
