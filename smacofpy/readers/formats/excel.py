"""Excel workbooks, through openpyxl."""

import datetime
import io
import re
from array import array
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import SmacofError
from ..grid import TEXT, Grid
from ..limits import check_cells
from ..options import Options, option
from ..spelling import is_number, tidy
from .compression import blaming_damage, load_member, open_zip
from .decoding import SAVE_AS
from .source import Contents, Source

_DAMAGED = "cannot be read as a workbook ({}): it is cut short or damaged, so save it again"
_OTHERS = {".npy": "a NumPy .npz archive", "mimetype": "an OpenDocument file, such as .ods"}
_TO_BE_CALCULATED = re.compile(rb"""fullCalcOnLoad\s*=\s*["'](1|true)""")
_WIDEST_GAP = 64


def recognises(source: Source) -> bool:
    return source.head.startswith(b"PK\x03\x04")


def read(source: Source) -> Contents:
    """The selected sheets or, by default, every visible sheet with a number in it."""
    with blaming_damage(_DAMAGED), open_zip(source.open()) as archive:
        names = archive.namelist()
        if not (main := next((name for name in names if name.endswith("workbook.xml")), None)):
            for ending, kind in _OTHERS.items():
                if names and names[0].endswith(ending):
                    raise SmacofError(f"is {kind}: {SAVE_AS}")
            remedy = "unpack it, or save the table as .xlsx, CSV or .npy"
            raise SmacofError(f"is a zip archive but no .xlsx workbook: {remedy}")
        # openpyxl unpacks some members whole, so their declared sizes must be true.
        if damaged := archive.testzip():
            raise ValueError(f"{damaged} fails its checksum")
        stale = bool(_TO_BE_CALCULATED.search(load_member(archive, main)))
        grids = _read_workbook(source.content, source.options, stale)
    return Contents("Excel", grids, parts="sheet")


def _read_workbook(content: bytes, options: Options, stale: bool) -> dict[str, Grid]:
    from openpyxl import load_workbook

    with closing(load_workbook(io.BytesIO(content), read_only=True, keep_links=False)) as book:
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        visible = [name for name, sheet in sheets.items() if sheet.sheet_state == "visible"]
        grids, held = {}, 0
        for name in options.chosen(list(sheets), "sheet") or visible:
            grid = _read_sheet(sheets[name], options.skip, stale)
            wanted = options.select or (options.any_cells or options.network) or grid.typed.any()
            if wanted or any(map(is_number, grid.cells.flat)):
                grids[name] = replace(grid, titles=(name,))
                check_cells(held := held + grid.cells.size)
        if not grids and options.preferences:  # Orderings need hold no number.
            return _read_workbook(
                content, replace(options, any_cells=True, preferences=None), stale
            )
    if not grids:
        said = "no visible sheet holds numbers: put each value in a cell of its own, or name a "
        sort = "; if people sorted cards into named piles, give ", option("layout", "card-sort")
        raise SmacofError(said, "hidden sheet with ", option("select"), *sort)
    return grids


def _stored_cells(sheet: Any) -> Iterator[tuple[Any, bool]]:
    """Each stored cell, and whether it is a formula.

    openpyxl's own rows are padded up to their last cell, which may be a coloured one in XFD.
    """
    from openpyxl.cell.read_only import ReadOnlyCell
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> tuple[Any, bool]:
            cell = ReadOnlyCell(sheet, **super().parse_cell(element))
            return cell, element.find(FORMULA_TAG) is not None

    book = sheet.parent
    formats = book._date_formats, book._timedelta_formats  # noqa: SLF001
    with sheet._get_source() as stream:  # noqa: SLF001
        strings = sheet._shared_strings  # noqa: SLF001
        for _, cells in Parser(stream, strings, True, book.epoch, *formats).parse():
            yield from cells


def _read_sheet(sheet: Any, skip: int, stale: bool) -> Grid:
    from openpyxl.utils import get_column_letter

    def locate(row: int, column: int) -> str:
        return f"sheet {sheet.title!r}, cell {get_column_letter(column + 1)}{row + 1}"

    down, across, texts, numeric = array("q"), array("q"), [], array("b")
    for cell, formula in _stored_cells(sheet):
        if cell.row <= skip:
            continue
        # XlsxWriter stores 0 for a result, and asks whoever opens the file to calculate.
        if formula and cell.data_type == "n" and (cell.value is None or (stale and not cell.value)):
            raise SmacofError(
                f"{locate(cell.row - 1, cell.column - 1)}: the formula has no saved result: open "
                "the workbook in a spreadsheet program, recalculate it and save it again"
            )
        if text := _text(cell):
            down.append(cell.row - 1)
            across.append(cell.column - 1)
            texts.append(text)
            numeric.append(type(cell.value) in (int, float))
            if not len(texts) % 2**20:
                check_cells(len(texts))
    rows, used = np.unique(down), np.unique(across)
    # A blank column may be part of a table, but thousands of them are only a gap.
    columns = np.unique(np.maximum(used[:, None] - np.arange(_WIDEST_GAP + 1), 0))
    check_cells(*(shape := (len(rows), len(columns))))
    cells, typed = np.zeros(shape, TEXT), np.zeros(shape, bool)
    places = np.searchsorted(rows, down), np.searchsorted(columns, across)
    cells[places], typed[places] = np.array(texts, TEXT), numeric
    return replace(Grid.of(cells, locate, typed=typed), rows=rows, columns=columns)


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        if not float(value).is_integer() or abs(value) >= 1e15:
            return repr(value)
        shown = cell.number_format or ""  # the format 000 shows the label 1 as 001
        return str(int(value)).zfill(len(shown) if set(shown) == {"0"} else 0)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    return tidy(str(value)).strip()
