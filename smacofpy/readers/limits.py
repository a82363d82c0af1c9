"""Size limits, which are checked before anything is allocated."""

import codecs
import math
from typing import IO

import numpy as np

from ..errors import SmacofError
from ..runtime.memory import require_bytes

MAX_BYTES = 2**30
MAX_CELLS = 2**27
_INSTEAD = "load the data yourself and pass the array, or fit from landmarks"


def check_bytes(count: int) -> None:
    if count > MAX_BYTES:
        raise SmacofError(
            f"holds more than the limit of {MAX_BYTES / 2**20:,.0f} MiB, unpacked: {_INSTEAD}"
        )


def check_cells(*shape: int) -> None:
    """Against the limit, and against the memory that is left for them as floats."""
    count, sizes = math.prod(map(int, shape)), " x ".join(f"{size:,}" for size in shape)
    if count > MAX_CELLS:
        raise SmacofError(f"{sizes} values are more than the limit of {MAX_CELLS:,}: {_INSTEAD}")
    require_bytes(8 * count, f"{sizes} values need")


def check_plain(stream: IO[bytes], size: int) -> None:
    """An uncompressed file is measured only if it has room for too many cells."""
    check_bytes(size)
    if size > 2 * MAX_CELLS:
        measure(stream)


def measure(stream: IO[bytes]) -> int:
    """The size of a stream, of which nothing is kept. The cells of a text are counted too."""
    size, cells, is_text = 0, np.zeros(5, np.int64), True
    while piece := stream.read(2**20):
        if not size:
            wide = piece.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
            is_text = wide or b"\0" not in piece[:128]
        check_bytes(size := size + len(piece))
        if is_text:
            cells += _cells_by_separator(np.frombuffer(piece, np.uint8))
            if cells.max() > MAX_CELLS:
                raise SmacofError(f"holds more than the limit of {MAX_CELLS:,} cells: {_INSTEAD}")
    return size


def _cells_by_separator(codes: np.ndarray) -> np.ndarray:
    """Spaces count only after a digit, since they also pad columns and stand in labels."""
    marks = [np.count_nonzero(codes == mark) for mark in b"\t;,|"]
    gaps = np.count_nonzero((codes[1:] == ord(" ")) & (codes[:-1] - np.uint8(ord("0")) < 10))
    return np.array([*marks, gaps]) + max(np.count_nonzero(codes == end) for end in b"\n\r")
