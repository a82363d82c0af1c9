"""A file's bytes, with gzip, bzip2 or xz compression undone."""

import bz2
import gzip
import io
import lzma
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...errors import SmacofError
from ..limits import check_bytes

_DAMAGED = "the compressed data are cut short or damaged ({}): copy the file again"
_OPENERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}


def is_compressed(start: bytes) -> bool:
    return start.startswith(tuple(_OPENERS))


def load_bytes(source: Path | bytes) -> bytes:
    """The unpacked content of a file, within the size limit."""
    if isinstance(source, Path):
        try:
            check_bytes(source.stat().st_size)
            with source.open("rb") as stream:
                source = _drain(stream)
        except OSError as error:
            raise SmacofError(f"cannot be opened: {error.strerror or error}") from error
    for magic, opener in _OPENERS.items():
        if source.startswith(magic):
            with blaming_damage(_DAMAGED), opener(io.BytesIO(source)) as stream:
                return _drain(stream)
    return source


@contextmanager
def blaming_damage(message: str) -> Iterator[None]:
    """Parsers signal damage by errors of every kind, and remark on much that does no harm."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (SmacofError, MemoryError):
        raise
    except Exception as error:
        raise SmacofError(message.format(str(error) or type(error).__name__)) from error


def _drain(stream: io.BufferedIOBase) -> bytes:
    """Read in pieces, because neither a pipe nor a compressed stream tells its size."""
    content = io.BytesIO()
    while piece := stream.read(2**22):
        content.write(piece)
        check_bytes(content.tell())
    return content.getvalue()
