"""From bytes to clean text."""

import codecs
import re

from ...errors import SmacofError, warn
from ...messages import Message
from ..options import option
from ..spelling import tidy

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_ACCENTED = re.compile(r"[^\x00-\x7f]")
SAVE_AS = "save the table as CSV, .xlsx, .rds or .npy"


def decode(content: bytes, encoding: str | None, name: str) -> str:
    """Text with Unix line ends. A byte-order mark outranks ``encoding``."""
    known = _known_encoding(content, encoding)
    if not known and b"\0" in content[:4096]:
        raise SmacofError(f"holds zero bytes, so it is damaged or no text: {SAVE_AS}")
    try:
        text = content.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        if known:
            said = f"line {line} is not valid {known}: the file is cut short, or needs another "
            raise SmacofError(said, option("encoding")) from error
        readable = content.decode(errors="ignore")
        if 2 * len(_ACCENTED.findall(readable)) > 3 * (len(content) - len(readable.encode())):
            said = f"line {line} has a byte that is not UTF-8, unlike the rest of the file: "
            raise SmacofError(said, "type the line again, or give ", option("encoding")) from error
        text = _windows_text(content, line, name)
    if "\0" in text:
        raise SmacofError(f"holds zero bytes, so it is damaged or no text: {SAVE_AS}")
    return tidy(text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a"))


def decode_start(head: bytes, encoding: str | None) -> str:
    """Text to recognise a format by, which never fails."""
    text = head.decode(_known_encoding(head, encoding) or "utf-8", errors="replace")
    return tidy(text.replace("\r\n", "\n").replace("\r", "\n"))


def _known_encoding(content: bytes, encoding: str | None) -> str | None:
    marked = next((code for mark, code in _MARKS.items() if content.startswith(mark)), None)
    if marked or encoding:
        return marked or encoding
    # Digits and separators have a zero byte in UTF-16, always on the same side.
    even, odd = content[:4096:2], content[1:4096:2]
    for zeros, others, code in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 3 and others.count(0) < len(others) / 10:
            return code
    return None


def _windows_text(content: bytes, line: int, name: str) -> str:
    """A code page can spoil labels but not numbers, so a guess with a warning will do."""
    remedy = Message("give ", option("encoding"), ", such as cp1250, cp1251 or shift_jis")
    try:
        text = content.decode("cp1252")
    except UnicodeDecodeError as error:
        raise SmacofError(f"line {line} is neither UTF-8 nor Windows-1252: ", remedy) from error
    word = re.search(r"\w{0,20}[^\x00-\x7f]+\w{0,20}", text)
    said = f"{name}: line {line} is not UTF-8, so the file was read as Windows-1252. "
    warn(Message(said, f"If {word[0][:40] if word else ''!r} is misspelt, ", remedy))
    return text
