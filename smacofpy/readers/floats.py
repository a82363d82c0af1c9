"""From cells to floats, under one decimal mark for the whole table."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..errors import SmacofError
from ..messages import Message
from .grid import Grid, Mask
from .options import option
from .spelling import MISSING, is_number, to_number

_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?:\d\d|\d\d?[-./ ]+[^\W\d]{3}|[^\W\d]{3}[-. ]\d\d$")


def to_floats(grid: Grid, decimal: str | None) -> Floats:
    """The numbers in a grid, with NaN where a cell is blank or missing."""
    given = grid.filled.copy()
    for spelling in grid.na:
        given &= grid.cells != spelling
    suspects = given & ((grid.cells < "0") | (grid.cells >= ":"))  # no leading digit
    given[suspects] = [cell not in MISSING for cell in grid.cells[suspects].tolist()]
    values = np.full(grid.shape, np.nan)
    typed = given & grid.typed
    values[typed] = grid.cells[typed].astype(float)
    spelled = given & ~typed
    cells = grid.cells[spelled]
    numbers = None if decimal == "," else _plain_floats(cells)
    mark = decimal or _decimal_mark(cells, grid, spelled, plain=numbers is not None)
    if mark == ",":
        pointless = not _containing(cells, ".").any()
        numbers = _plain_floats(np.strings.replace(cells, ",", ".")) if pointless else None
    values[spelled] = _any_floats(cells, mark, grid, spelled) if numbers is None else numbers
    return without_codes(values, grid.na, mark)


def decimal_mark(grid: Grid, decimal: str | None) -> tuple[str, bool]:
    """The mark of a grid's numbers, and whether that settles it for the rest of their file."""
    spelled = grid.filled & (grid.cells >= "0") & (grid.cells < ":")
    cells = grid.cells[spelled]
    mark = decimal or _decimal_mark(cells, grid, spelled, plain=_plain_floats(cells) is not None)
    return mark, bool(decimal or grid.sep == "," or _containing(cells, mark).any())


def without_codes(values: Floats, na: tuple[str, ...], decimal: str = ".") -> Floats:
    """Blank the caller's numeric codes in place, so that -99 also covers -99.0."""
    for code in na:
        if (number := to_number(code, decimal)) is not None:
            values[values == number] = np.nan
    return values


def rough_floats(grid: Grid) -> Floats:
    """Numbers good enough to judge a small grid's layout by, with NaN for all else."""
    numbers = [
        next((n for mark in ".," if (n := to_number(cell, mark)) is not None), np.nan)
        for cell in grid.cells.ravel().tolist()
    ]
    return np.array(numbers, float).reshape(grid.shape)


def _place(grid: Grid, mask: Mask, position: int) -> str:
    return grid.place(*np.argwhere(mask)[position])


def _containing(cells: NDArray[Any], character: str) -> Mask:
    return np.strings.find(cells, character) >= 0


def _decimal_mark(cells: NDArray[Any], grid: Grid, mask: Mask, plain: bool) -> str:
    """The mark in the first cell that can be read only one way, unlike 1.234 and 1,234."""
    if plain and (grid.sep == "," or _has_decimal_point(cells[:1000])):
        return "."
    commas, points = _containing(cells, ","), _containing(cells, ".")
    if grid.sep == "," and not commas.any():
        return "."
    marked = commas | points
    ambiguous = None
    for position in np.flatnonzero(marked):
        readings = [mark for mark in ".," if to_number(cells[position], mark) is not None]
        # A lone "3,5" among points is a slip; the message should blame it, not the rest.
        if readings == [","] and points.sum() > commas.sum() and _has_decimal_point(cells[points]):
            return "."
        if len(readings) == 1:
            return readings[0]
        if readings and ambiguous is None:
            ambiguous = int(position)
    if ambiguous is None:
        return "."
    if not commas.any() and grid.sep != ";":
        # Three decimals are commonplace, except beside whole numbers like 850.
        whole = np.strings.str_len(cells[~marked])
        if whole.max(initial=0) not in (2, 3):
            return "."
    cell = cells[ambiguous]
    raise SmacofError(
        f"{_place(grid, mask, ambiguous)}: {cell!r} is {to_number(cell, '.'):g} with a decimal "
        f"point and {to_number(cell, ','):g} with a decimal comma, and no other cell tells "
        f"which: give ",
        option("decimal", ".", ","),
    )


def _has_decimal_point(cells: NDArray[Any]) -> bool:
    return any(is_number(cell) and to_number(cell, ",") is None for cell in cells)


def _plain_floats(cells: NDArray[Any]) -> Floats | None:
    """The quick way, for decimal points with no thousands separators and no mistakes."""
    try:
        with np.errstate(over="ignore"):
            numbers = cells.astype(float)
    except ValueError:
        return None
    return None if _containing(cells, "_").any() else numbers  # Python reads 1_0 as 10


def _any_floats(cells: NDArray[Any], mark: str, grid: Grid, mask: Mask) -> Floats:
    numbers = np.empty(len(cells))
    for position, cell in enumerate(cells):
        number = to_number(cell, mark)
        if number is None:
            raise SmacofError(f"{_place(grid, mask, position)}: ", _complaint(cell, mark))
        numbers[position] = number
    return numbers


def _complaint(cell: str, mark: str) -> str:
    shown = repr(cell if len(cell) <= 40 else cell[:37] + "...")
    if is_number(cell):
        said = f"{shown} does not fit the table's decimal mark, {mark!r}: correct it, or give "
        return Message(said, option("decimal"))
    if _DATE.match(cell):
        return (
            f"{shown} is a date or time, not a number. Spreadsheets turn entries such as 3.5 "
            "into dates: format the cell as a number and type it again"
        )
    said = f"{shown} is not a number: correct it or, if it means missing, list it in "
    return Message(said, option("na"))
