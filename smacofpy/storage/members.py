"""The members of a saved fit's zip, read only once their sizes are known to be safe."""

import io
import math
import os
import zipfile

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, read_only
from ..errors import SmacofError
from ..runtime.memory import require_bytes, size

# Saving compresses nothing. This much leaves room for a file that was zipped anew.
_MOST_GROWTH = 2**26
_PIECE = 2**20
_LISTING_ENTRY = b"PK\x01\x02"


class Refusal(SmacofError):
    """The file may be sound, but cannot be opened here."""


def check_listing(archive: zipfile.ZipFile, path: str | os.PathLike[str]) -> None:
    members = archive.infolist()
    for member in members:
        # Python expands the other kinds of compression without any limit.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{member.filename} is packed by method {member.compress_type}")
        # No checksum covers the listing, and a wrong length in it hides the members that follow.
        if _LISTING_ENTRY in member.comment:
            raise ValueError("its list of members is broken")
    packed = os.path.getsize(os.path.expanduser(path))
    if any(member.compress_size > packed for member in members):
        raise ValueError("a member is longer than the file")
    if any(
        m.compress_type == zipfile.ZIP_STORED and m.file_size != m.compress_size for m in members
    ):
        raise ValueError("a member has two lengths")
    unpacked = sum(member.file_size for member in members)
    if unpacked > packed + _MOST_GROWTH:
        raise Refusal(
            f"{path} would unpack to {size(unpacked)}, over the limit of {size(_MOST_GROWTH)} "
            "more than its own size. fit.save compresses nothing, so the file is damaged or was "
            "zipped anew: if you trust it, zip it without compression"
        )
    # Checking weights takes a copy of them, and tables of which pairs they link.
    checking = sum(2 * member.file_size for member in members if member.filename == "weights.npy")
    try:
        require_bytes(unpacked + checking, f"opening {path} needs")
    except SmacofError as error:
        raise Refusal(error.message) from None


def read_member(archive: zipfile.ZipFile, name: str) -> NDArray[np.uint8]:
    """All of it, so that its checksum is tested before anything in it is believed."""
    content = np.empty(archive.getinfo(name).file_size, np.uint8)
    with archive.open(name) as member:
        for start in range(0, len(content), _PIECE):
            piece = content[start : start + _PIECE]
            read = member.read(len(piece))
            if len(read) < len(piece):
                raise EOFError(f"{name} is cut short")
            piece[:] = np.frombuffer(read, np.uint8)
    return content


def read_array(archive: zipfile.ZipFile, name: str) -> Floats:
    """NumPy's own reader would allocate whatever shape the array's header claims."""
    content, npy = read_member(archive, f"{name}.npy"), np.lib.format
    head = io.BytesIO(content[:_PIECE].tobytes())
    read = npy.read_array_header_1_0 if npy.read_magic(head)[0] == 1 else npy.read_array_header_2_0
    shape, by_column, dtype = read(head)
    if dtype.kind != "f":
        raise ValueError(f"{name} holds {dtype}, not floating-point numbers")
    numbers = content[head.tell() :]
    if len(numbers) != math.prod(shape) * dtype.itemsize:
        raise ValueError(f"{name} has {len(numbers):,} bytes for the shape {shape}")
    array = numbers.view(dtype).reshape(shape, order="F" if by_column else "C")
    return read_only(np.require(array, float, "A"))
