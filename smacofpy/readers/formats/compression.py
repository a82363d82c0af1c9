"""A file's bytes, with gzip, bzip2, xz or zip compression undone, within the limits."""

import bz2
import gzip
import io
import lzma
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from ...errors import SmacofError
from ...runtime.memory import require_bytes
from ..limits import check_bytes, measure

_DAMAGED = "the compressed data are cut short or damaged ({}): copy the file again"
_OPENERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_UNMEASURED_BYTES = 2**24


def is_compressed(start: bytes) -> bool:
    return start.startswith(tuple(_OPENERS))


def load_bytes(source: Path | bytes) -> bytes:
    """The unpacked content of a file."""
    if isinstance(source, Path):
        try:
            check_bytes(size := source.stat().st_size)
            require_bytes(size, "this file needs")
            with source.open("rb") as stream:
                source = _drain(stream)
        except OSError as error:
            raise SmacofError(f"cannot be opened: {error.strerror or error}") from error
    opener = next((opener for magic, opener in _OPENERS.items() if source.startswith(magic)), None)
    if not opener:
        return source
    with blaming_damage(_DAMAGED):
        return _unpacked(lambda: opener(io.BytesIO(source)))


@contextmanager
def open_zip(stream: IO[bytes]) -> Iterator[zipfile.ZipFile]:
    with stream, zipfile.ZipFile(stream) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        # Python unpacks the other methods whole, whatever size is declared or asked for.
        methods = {member.compress_type for member in archive.infolist()}
        if methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise SmacofError("is a zip archive with an unusual compression: unpack it")
        yield archive


def load_member(archive: zipfile.ZipFile, name: str) -> bytes:
    return _unpacked(lambda: archive.open(name))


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


def _unpacked(opened: Callable[[], IO[bytes]]) -> bytes:
    """A large stream is unpacked twice: first to measure it, without keeping any."""
    with opened() as stream:
        start = stream.read(_UNMEASURED_BYTES)
    if len(start) < _UNMEASURED_BYTES:
        check_bytes(len(start))
        return start
    del start
    with opened() as stream:
        require_bytes(measure(stream), "unpacked, this file needs")
    with opened() as stream:
        return _drain(stream)


def _drain(stream: IO[bytes]) -> bytes:
    """Read in pieces, because a pipe does not tell its size."""
    content = io.BytesIO()
    while piece := stream.read(2**22):
        content.write(piece)
        check_bytes(content.tell())
    return content.getvalue()
