"""Recognising labels, and matching a table's columns to its rows."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import Floats
from ..errors import SmacofError
from .options import option

_AUTOMATIC = re.compile(r"(?:V|X|Var|VAR|Column|\.\.\.)?0*([0-9]{1,9})")


def numbered(count: int) -> list[str]:
    """The labels of a side that has none."""
    return [str(number) for number in range(1, count + 1)]


def is_sequence(cells: Sequence[str]) -> bool:
    """Whether cells count up from 0 or 1, as the row numbers of R and pandas do."""
    return any(list(cells) == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def is_automatic(labels: Sequence[str]) -> bool:
    """Whether labels only count, as 1, 2, ... and V1, V2, ... do."""
    matches = [_AUTOMATIC.fullmatch(label) for label in labels]
    return is_sequence([match[1] if match else "" for match in matches])


def distinct(cells: Sequence[str]) -> bool:
    """Whether cells could label objects: none blank, none repeated."""
    return all(cells) and len(set(cells)) == len(cells)


def numbers_like_labels(cells: Sequence[str], others: Floats) -> bool:
    """Whether whole numbers stand out from the other values as identifiers would."""
    if len(cells) < 3 or not distinct(cells) or not all(map(str.isdecimal, cells)):
        return False
    if any(len(cell) > 1 and cell[0] == "0" for cell in cells):
        return True
    numbers = np.array([float(cell) for cell in cells])
    steps = np.diff(numbers)
    others = others[np.isfinite(others) & (others != 0)]
    return bool(
        (steps == 1).all()
        or (len(cells) > 3 and (steps > 0).all())
        or 2 * np.count_nonzero(others % 1) > len(others)
        or numbers.min() > 3 * np.abs(others).max(initial=0) > 0
    )


def overlap(columns: Sequence[str], rows: Sequence[str]) -> int:
    """How many column labels also label a row."""
    if (alike := len(set(columns) & set(rows) - {""})) == min(len(columns), len(rows)):
        return alike
    return max(
        len({key(c) for c in columns if c} & {key(r) for r in rows if r}) for key in SPELLINGS
    )


def check_distinct(labels: Sequence[str], place: Callable[[int], str], side: str) -> None:
    """Refuse a blank or repeated label."""
    seen: dict[str, int] = {}
    for index, label in enumerate(labels):
        if not label:
            said = f"{place(index)}: this {side} has no label: give it one or remove it, or say "
            raise SmacofError(said, "where the labels are with ", option("labels"))
        if seen.setdefault(label, index) != index:
            raise SmacofError(
                f"{place(index)}: the {side} label {label!r} was already used at "
                f"{place(seen[label])}: give each {side} its own label, and each subject its own "
                "sheet or file"
            )


def reconcile(rows: list[str], columns: list[str]) -> tuple[list[str], list[str]]:
    """Both sides in one spelling, where they plainly name the same objects."""
    best, most = columns, len(set(rows) & set(columns))
    if most == len(rows) == len(columns):
        return rows, columns
    for key in SPELLINGS[1:]:
        spelled = {key(label): label for label in rows}
        renamed = [spelled.get(key(label), label) for label in columns]
        shared = len(set(rows) & set(renamed))
        if len(spelled) == len(rows) and distinct(renamed) and shared > most:
            best, most = renamed, shared
    if len(rows) == len(columns) > most:
        if all(row.startswith(column) for row, column in zip(rows, columns, strict=True)):
            return rows, rows
        if not most and is_automatic(columns):
            return rows, rows
        if not most and is_sequence(rows):
            return columns, columns
    return rows, best


def _as_r_name(label: str) -> str:
    """What R's make.names does to a column name, which leaves its own output unchanged."""
    prefix = "" if re.match(r"[^\W\d_]|\.(?!\d)", label) else "X"
    name = prefix + re.sub(r"[^\w.]", ".", label)
    return name + "." * (name in ("NA", "TRUE", "FALSE", "NULL", "Inf", "NaN", "in", "if", "for"))


def _loosely(label: str) -> str:
    return re.sub(r"[\s_]+", " ", label).casefold()


def _without_zero_decimals(label: str) -> str:
    """pandas writes a numeric label as 434 in the header and as 434.0 in a column of floats."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", label)


SPELLINGS: tuple[Callable[[str], str], ...] = (str, _as_r_name, _loosely, _without_zero_decimals)
