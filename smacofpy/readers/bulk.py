"""The bulk of a large text, for pandas' compiled parser.

The layout is decided on a grid of the first lines. Whatever the rest holds that those lines did
not promise raises `Irregular`, and the whole text is then read cell by cell.
"""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import IO, Any

import numpy as np
import pandas as pd

from ..arrays import Integers
from .limits import check_cells
from .spelling import MISSING, tidy

_CHUNK_CELLS = 2**21
_QUOTED = re.compile(rb'"[^"]*"')


class Irregular(Exception):
    """The quick way cannot vouch for this file."""


@dataclass(frozen=True)
class Bulk:
    open: Callable[[], IO[bytes]]
    whole: Callable[[], Any]  # the Grid of all the lines
    sep: str
    encoding: str
    lines: list[int]  # the line number of each row of the first grid

    def totals(self, row: int) -> tuple[int, int]:
        """How many lines and separators there are, from a row of the first grid on."""
        lines = separators = 0
        last = b"\n"
        with self._from(row) as stream:
            while block := stream.read(2**20):
                if b"\0" in block:
                    raise Irregular
                codes, last = np.frombuffer(block, np.uint8), block[-1:]
                lines += int(np.count_nonzero(codes == ord("\n")))
                separators += int(np.count_nonzero(codes == ord(self.sep)))
        return lines + (last != b"\n"), separators

    def widths(self, row: int, most: int | None = None) -> tuple[Integers, Integers]:
        """The number and the count of cells of each line that is not blank, from a row on."""
        found, sep = [], self.sep.encode()
        with self._from(row) as stream:
            for number, line in enumerate(islice(stream, most), self.lines[row]):
                if b"\0" in line:
                    raise Irregular
                line = _QUOTED.sub(b"x", line) if b'"' in line else line
                if line.strip(b" \r\n"):
                    found.append(
                        (number, len(line.split()) if sep == b" " else line.count(sep) + 1)
                    )
        numbers, widths = np.array(found).T
        return numbers, widths

    def chunks(
        self, row: int, kinds: Mapping[int, str], decimal: str, na: tuple[str, ...], blanks: bool
    ) -> Iterator[pd.DataFrame]:
        """The lines from a row on. ``kinds`` has a dtype for every column; "S1" skips one."""
        missing = [*MISSING, *na, *[""] * blanks]
        try:
            with self._from(row) as stream, warnings.catch_warnings():
                warnings.simplefilter("error", pd.errors.ParserWarning)
                rows = 0
                for chunk in pd.read_csv(
                    stream,
                    sep=r"\s+" if self.sep == " " else self.sep,
                    header=None,
                    names=list(kinds),
                    index_col=False,
                    dtype={k: np.dtype(float) if v == "float" else v for k, v in kinds.items()},
                    na_values={k: missing for k, kind in kinds.items() if kind == "float"},
                    keep_default_na=False,
                    decimal=decimal,
                    encoding=self.encoding,
                    skipinitialspace=True,
                    low_memory=False,
                    chunksize=_CHUNK_CELLS // len(kinds) + 1,
                    **_exactly(),
                ):
                    check_cells(rows := rows + len(chunk), len(kinds))
                    yield chunk
        except (ValueError, csv.Error, pd.errors.ParserWarning) as error:
            if hasattr(error, "message"):  # our own limit
                raise
            raise Irregular from error

    def _from(self, row: int) -> IO[bytes]:
        stream = self.open()
        for _ in range(self.lines[row] - 1):
            stream.readline()
        return stream


def cleaned(cells: list[str]) -> list[str]:
    """Labels as a grid has them. A comment, a stray quote or a blank is for the careful way."""
    labels = [tidy(cell).strip() if isinstance(cell, str) else "" for cell in cells]
    if any(not label or label[:2] in ("# ", "#", "##") or "\n" in label for label in labels):
        raise Irregular
    return labels


@cache
def _exactly() -> dict[str, Any]:
    """Older versions of pandas round long numbers wrongly unless they are told not to."""
    numbers = np.sqrt(np.arange(2, 200)) / 17
    text = "\n".join(map(repr, numbers.tolist()))
    exact = np.array_equal(pd.read_csv(io.StringIO(text), header=None)[0], numbers)
    return {} if exact else {"float_precision": "round_trip"}
