"""A file's bytes: unpacked, and within the size limit."""

import bz2
import gzip
import io
import lzma
import zlib
from pathlib import Path
from typing import Any

from ..errors import SmacofError

MAX_BYTES = 2**30
MAX_CELLS = 2**27

_OPENERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    **{b"BZh%d1AY&SY" % level: bz2.open for level in range(1, 10)},
}
_INSTEAD = "load the data yourself and pass the array, or fit from landmarks"


def load_bytes(source: Path | bytes) -> bytes:
    """The content of a file, with gzip, bzip2 or xz compression undone."""
    if isinstance(source, Path):
        try:
            check_bytes(source.stat().st_size)
            with source.open("rb") as stream:
                source = _drain(stream)
        except OSError as error:
            raise SmacofError(f"cannot be opened: {error.strerror or error}") from error
    for magic, opener in _OPENERS.items():
        if source.startswith(magic):
            try:
                with opener(io.BytesIO(source)) as stream:
                    return _drain(stream)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise SmacofError(
                    f"the compressed data are cut short or damaged ({error}): copy the file again"
                ) from error
    return source


def check_bytes(count: int) -> None:
    """Refuse content past the size limit."""
    if count > MAX_BYTES:
        raise SmacofError(
            f"holds more than the limit of {MAX_BYTES / 2**20:,.0f} MiB, unpacked: {_INSTEAD}"
        )


def check_cells(*shape: int) -> None:
    """Refuse a result past the size limit, before it is allocated."""
    count = 1
    for size in shape:
        count *= size
    if count > MAX_CELLS:
        raise SmacofError(
            f"{' x '.join(f'{size:,}' for size in shape)} values are more than the limit of "
            f"{MAX_CELLS:,}: {_INSTEAD}"
        )


def _drain(stream: io.BufferedIOBase) -> bytes:
    """Read in pieces, because neither a pipe nor a compressed stream tells its size."""
    content = io.BytesIO()
    while piece := stream.read(2**22):
        content.write(piece)
        check_bytes(content.tell())
    return content.getvalue()
