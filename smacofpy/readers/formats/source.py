"""What a format is given, and what it hands back."""

import io
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any

import pandas as pd

from ...data.pair_lists.pair_list import PairList
from ...data.table import Table
from ..grid import Grid
from ..labels import numbered
from ..limits import check_plain
from ..options import Options
from .compression import is_compressed, load_bytes
from .decoding import decode, decode_start

Line = tuple[int, str]  # its number in the file, and its text


@dataclass
class Source:
    """A file, and what the caller said of it. To recognise it, use `head` or `start`."""

    path: Path
    options: Options
    _text: str = ""

    @property
    def unpacked_path(self) -> Path:
        """The path without an ending such as .gz."""
        path = self.path
        return path.with_suffix("") if path.suffix.lower() in (".gz", ".bz2", ".xz") else path

    @property
    def name(self) -> str:
        return self.unpacked_path.stem

    @cached_property
    def content(self) -> bytes:
        return load_bytes(self.path)

    @property
    def text(self) -> str:  # As a cached_property, its warnings would point into functools.
        self._text = self._text or decode(self.content, self.options.encoding, self.path.name)
        return self._text

    def open(self) -> IO[bytes]:
        """A new stream of the content. A plain file is not held in memory."""
        return self.path.open("rb", 2**20) if self._is_plain else io.BytesIO(self.content)

    @cached_property
    def _is_plain(self) -> bool:
        with suppress(OSError):  # Loading the file will say what is wrong with it.
            if self.path.is_file():
                with self.path.open("rb") as stream:
                    if not is_compressed(stream.peek(16)):
                        check_plain(stream, self.path.stat().st_size)
                        return True
        return False

    @cached_property
    def head(self) -> bytes:
        with self.open() as stream:
            return stream.read(2**16)

    @cached_property
    def start(self) -> str:
        """`head` as text, whatever it holds. Its last line may be cut short."""
        return decode_start(self.head, self.options.encoding)

    def with_content(self, content: bytes) -> "Source":
        """A member of this archive, under the archive's name."""
        member = Source(self.path, self.options)
        vars(member).update(content=content, _is_plain=False)
        return member

    def named(self, tables: list[Any]) -> dict[str, Any]:
        """One table takes the file's name, and several are numbered."""
        names = [self.name] if len(tables) == 1 else numbered(len(tables))
        return dict(zip(names, tables, strict=True))


@dataclass(frozen=True)
class Contents:
    """A file's tables: a Grid of text cells each, or a DataFrame where the labels are known.

    A format that leaves no layout to be found gives a finished Table.
    """

    format: str  # as users call it
    tables: Mapping[str, Grid | pd.DataFrame | Table | PairList]
    settled: Mapping[str, Any] = field(default_factory=dict)  # options; the caller's come first
    remarks: tuple[str, ...] = ()  # more on what was read, such as "labels from plink.mdist.id"
    similarities_hint: float | None = None  # if the format holds similarities: their maximum
    parts: str = ""  # "sheet", say, if the format has applied ``select`` itself
    overrides: Mapping[str, Any] = field(default_factory=dict)  # the caller's options, adapted
