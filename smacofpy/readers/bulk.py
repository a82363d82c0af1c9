"""The bulk of a large text, for pandas' compiled parser.

The layout is decided on a grid of the first lines. If the later lines do not fit that
layout, they raise `NeedsFullRead`, and the whole text is then read cell by cell.
"""

import csv
import io
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import IO, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import SmacofError
from .limits import check_cells
from .spelling import tidy

Splitter = Callable[[bytes], tuple[str, bytes, int]]  # a label, cells a line each, their count

_CHUNK_CELLS, _CHUNK_BYTES = 2**21, 2**22
_QUOTED = re.compile(rb'"[^"]*"')


class NeedsFullRead(Exception):
    """The fast parser might misread this file, so it must be read cell by cell."""


class Rows(NamedTuple):
    lines: list[int]
    labels: list[str]
    values: Floats
    written: NDArray[np.bool_]


@dataclass(frozen=True)
class Bulk:
    open: Callable[[], IO[bytes]]
    whole: Callable[[], Any]  # the Grid of all the lines
    size: int  # in bytes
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
                    raise NeedsFullRead
                lines += _count(block, "\n")
                separators += _count(block, self.sep)
                last = block[-1:]
        return lines + (last != b"\n"), separators

    def width(self, row: int) -> int:
        """How many cells a row of the first grid has in the file."""
        with self._from(row) as stream:
            line = _QUOTED.sub(b"x", stream.readline())
        return len(line.split(None if self.sep == " " else self.sep.encode()))

    def columns(
        self, row: int, kinds: Mapping[int, str], decimal: str, missing: list[str]
    ) -> Iterator[pd.DataFrame]:
        """A list, in chunks. ``kinds`` has a dtype for every column; "S1" skips one."""
        with self._from(row) as stream, _parsing():
            yield from pd.read_csv(
                stream,
                sep=r"\s+" if self.sep == " " else self.sep,
                header=None,
                names=list(kinds),
                dtype=dict(kinds),
                na_values={k: missing for k, kind in kinds.items() if kind == "float"},
                decimal=decimal,
                encoding=self.encoding,
                chunksize=_CHUNK_CELLS // len(kinds) + 1,
                **_settings(),
            )

    def rows(
        self, row: int, side: int | None, wanted: int | list[int], decimal: str, missing: list[str]
    ) -> Rows:
        """A table, with labels in column ``side``. One number in ``wanted`` means all from it on.

        pandas spends more time on each of thousands of columns than on their cells, so it gets
        the cells as one column.
        """
        split = (
            self._from_column(side, wanted)
            if isinstance(wanted, int)
            else self._picking(side, wanted)
        )
        counts: list[int] = []
        numbers, labels, parts, width = [], [], [], 1
        with self._from(row) as stream, _parsing():
            number = self.lines[row] - 1
            while lines := stream.readlines(_CHUNK_BYTES):
                cells, done = [b"value"], len(counts)
                for line in lines:
                    number += 1
                    if not line.isspace():
                        label, rest, count = split(line.rstrip(b"\r\n"))
                        numbers.append(number)
                        labels.append(label)
                        counts.append(count)
                        cells += [rest] * bool(count)
                check_cells(len(counts), width := max([width, *counts[done:]]))
                if b"\0" in (text := b"\n".join([*cells, b""])):
                    raise NeedsFullRead
                column = pd.read_csv(
                    io.BytesIO(text),
                    sep=self.sep,
                    dtype=float,
                    na_values=missing,
                    decimal=decimal,
                    encoding=self.encoding,
                    skip_blank_lines=False,
                    **_settings(),
                )
                if len(column) != sum(counts[done:]):
                    raise NeedsFullRead
                parts.append(column["value"].to_numpy())
        written = np.arange(width) < np.array(counts)[:, None]
        values, start = np.full(written.shape, np.nan), 0
        places = np.flatnonzero(written) if not written.all() else None
        while parts:
            span = slice(start, start := start + len(part := parts.pop(0)))
            values.ravel()[span if places is None else places[span]] = part
        return Rows(numbers, [] if side is None else cleaned(labels), values, written)

    def _from_column(self, side: int | None, start: int) -> Splitter:
        """Split off the label, and leave the values as bytes, which is far quicker."""
        sep = self.sep.encode()
        mark = re.escape(sep)
        cell = rb' *(?:"((?:[^"]|"")*)" *|([^"%b]*))' % mark
        if sep == b" ":
            cell, mark = rb'\s*(?:"([^"\\]*)"|([^"\s]+))', rb"\s"
        leading = re.compile(
            mark.join([cell] * start) + (rb"(%b|$)" % mark if start else b"(?=(.))")
        )

        def split(line: bytes) -> tuple[str, bytes, int]:
            if not (found := leading.match(line)):
                raise NeedsFullRead
            label = b"" if side is None else found[2 * side + 1] or found[2 * side + 2] or b""
            name, rest = label.decode(self.encoding).replace('""', '"'), line[found.end() :]
            if sep == b" ":
                return name, b"\n".join(cells := rest.split()), len(cells)
            count = _count(rest, self.sep) + bool(found[2 * start + 1])
            return name, rest.replace(sep, b"\n"), count

        return split

    def _picking(self, side: int | None, wanted: list[int]) -> Splitter:
        widths = set()

        def split(line: bytes) -> tuple[str, bytes, int]:
            text = line.decode(self.encoding)
            cells = next(csv.reader([text], delimiter=self.sep, skipinitialspace=True, strict=True))
            widths.add(len(cells))
            if len(widths) > 1 or len(cells) <= max(side or 0, *wanted):
                raise NeedsFullRead
            values = "\n".join([cells[k] for k in wanted])
            return cells[side or 0], values.encode(self.encoding), len(wanted)

        return split

    def _from(self, row: int) -> IO[bytes]:
        stream = self.open()
        for _ in range(self.lines[row] - 1):
            stream.readline()
        return stream


def _count(text: bytes, mark: str) -> int:
    """NumPy counts several times faster, but its overhead pays off only in a long text."""
    if len(text) < 2000:
        return text.count(ord(mark))
    return int(np.count_nonzero(np.frombuffer(text, np.uint8) == ord(mark)))


@contextmanager
def _parsing() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            yield
    except SmacofError:
        raise
    except (ValueError, csv.Error, pd.errors.ParserWarning) as error:
        raise NeedsFullRead from error


def cleaned(cells: list[str]) -> list[str]:
    """Labels as a grid has them. A comment, a stray quote or a blank needs a full read."""
    labels = [tidy(cell).strip() if isinstance(cell, str) else "" for cell in cells]
    if any(not label or label[:2] in ("# ", "#", "##") or "\n" in label for label in labels):
        raise NeedsFullRead
    return labels


@cache
def _settings() -> dict[str, Any]:
    """Older versions of pandas round long numbers wrongly unless they are told not to."""
    numbers = np.sqrt(np.arange(2, 200)) / 17
    text = "\n".join(map(repr, numbers.tolist()))
    exact = np.array_equal(pd.read_csv(io.StringIO(text), header=None)[0], numbers)
    return {
        "index_col": False,
        "keep_default_na": False,
        "skipinitialspace": True,
        "low_memory": False,
        **({} if exact else {"float_precision": "round_trip"}),
    }
