"""Formats that are named, and not read."""

from ...errors import SmacofError
from .decoding import SAVE_AS
from .source import Contents, Source

_KINDS = {
    (b"\xd0\xcf\x11\xe0",): "an old .xls or a password-protected workbook",
    (b"$FL2", b"$FL3"): "an SPSS .sav file",
    (b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"): "a pickle, which is never loaded",
    (b"%PDF",): "a PDF",
    (b"{\\rtf",): "rich text",
    (b"MATLAB 5", b"MATLAB 7"): "a MATLAB file",
}


def recognises(source: Source) -> bool:
    return any(map(source.head.startswith, _KINDS))


def read(source: Source) -> Contents:
    kind = next(kind for marks, kind in _KINDS.items() if source.head.startswith(marks))
    raise SmacofError(f"is {kind}: {SAVE_AS}")
