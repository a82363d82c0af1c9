"""How numbers, missing values and labels are spelled."""

import re
import unicodedata

MISSING = frozenset(
    spelling
    for word in (
        *("NA", "N/A", "N.A.", "NaN", "-NaN", "<NA>", "#N/A", "#NA", "#NV", "#NULL!", "\\N"),
        *("NULL", "None", "missing", ".", "?", "-", "--", "---", "\N{EN DASH}", "\N{EM DASH}"),
    )
    for spelling in (word, word.lower(), word.upper(), word.title())
)

_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")
_SPACERS = " '\N{RIGHT SINGLE QUOTATION MARK}\N{NO-BREAK SPACE}\u202f\u2009"


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{thousands}{_SPACERS}][0-9]{{3}})+"
    fraction = rf"[{decimal}][0-9]+"
    whole = rf"(?:{grouped}|[0-9]+)(?:{fraction}|\.(?![0-9]))?"
    return re.compile(
        rf"[-+\u2212]?(?:(?:{whole}|{fraction})(?:e[-+]?[0-9]+)?|inf(?:inity)?)", re.I
    )


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {
    decimal: str.maketrans({decimal: ".", "\u2212": "-", **dict.fromkeys(thousands + _SPACERS)})
    for decimal, thousands in (".,", ",.")
}


def to_number(cell: str, decimal: str) -> float | None:
    """The value of a cell under one decimal mark, or None. Thousands must come in threes."""
    return float(cell.translate(_TO_PYTHON[decimal])) if _NUMBER[decimal].fullmatch(cell) else None


def is_number(cell: str) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def is_value(cell: str, na: tuple[str, ...] = ()) -> bool:
    """Whether a cell is a number or says that one is missing."""
    return cell in MISSING or cell in na or is_number(cell)


def tidy(text: str) -> str:
    """Make text that looks the same compare equal."""
    return text if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def is_missing_text(cell: str, na: tuple[str, ...]) -> bool:
    """Fewer spellings count as missing among names, since "None" or "?" may be a name."""
    return cell.upper() in ("", "NA", "N/A", "NAN", "#N/A", "<NA>") or cell in na
