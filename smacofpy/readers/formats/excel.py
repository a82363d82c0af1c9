"""Excel workbooks, through openpyxl."""

import datetime
import io
import zipfile
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import SmacofError
from ..grid import Grid, padded
from ..limits import check_bytes, check_cells
from ..options import Options, option
from ..spelling import is_number, tidy
from .compression import blaming_damage
from .source import Contents, Source

_DAMAGED = "cannot be read as a workbook ({}): it is cut short or damaged, so save it again"


def recognises(source: Source) -> bool:
    return source.head.startswith(b"PK\x03\x04")


def read(source: Source) -> Contents:
    """The selected sheets or, by default, every visible sheet with a number in it."""
    with blaming_damage(_DAMAGED), zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise SmacofError(
                "is a zip archive but no .xlsx workbook: unpack it, or save the table as "
                ".xlsx, CSV or .npy"
            )
        return Contents("Excel", _read_workbook(source.content, source.options), parts="sheet")


def _read_workbook(content: bytes, options: Options) -> dict[str, Grid]:
    from openpyxl import load_workbook

    with (
        closing(load_workbook(io.BytesIO(content), read_only=True, data_only=True)) as book,
        closing(load_workbook(io.BytesIO(content), read_only=True)) as formulas,
    ):
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        visible = [name for name, sheet in sheets.items() if sheet.sheet_state == "visible"]
        grids = {}
        for name in options.chosen(list(sheets), "sheet") or visible:
            grid = _read_sheet(sheets[name], formulas[name], options.skip)
            wanted = options.select or options.any_cells or grid.typed.any()
            if wanted or any(map(is_number, grid.cells.flat)):
                grids[name] = replace(grid, titles=(name,))
    if not grids:
        said = "no visible sheet holds numbers: put each value in a cell of its own, or name a "
        sort = "; if people sorted cards into named piles, give ", option("layout", "card-sort")
        raise SmacofError(said, "hidden sheet with ", option("select"), *sort)
    return grids


def _read_sheet(sheet: Any, formulas: Any, skip: int) -> Grid:
    from openpyxl.cell.read_only import EMPTY_CELL
    from openpyxl.utils import get_column_letter

    def locate(row: int, column: int) -> str:
        return f"sheet {sheet.title!r}, cell {get_column_letter(column + 1)}{row + 1}"

    sheet.reset_dimensions()  # some writers record a wrong size
    rows, numbers, typed_rows, width = [], [], [], 0
    valueless: set[tuple[int, int]] = set()
    for index, cells in enumerate(sheet.iter_rows()):
        if index < skip:
            continue
        valueless.update(
            (index, column)
            for column, cell in enumerate(cells)
            if cell.value is None and cell is not EMPTY_CELL and cell.data_type == "n"
        )
        row = [_text(cell) for cell in cells]
        while row and not row[-1]:
            row.pop()
        if row:
            rows.append(row)
            numbers.append(index)
            typed_rows.append([type(cell.value) in (int, float) for cell in cells[: len(row)]])
            width = max(width, len(row))
            check_cells(len(rows), width)
    if valueless:
        formulas.reset_dimensions()
        for index, values in enumerate(formulas.iter_rows(values_only=True)):
            for column, value in enumerate(values):
                if value is not None and (index, column) in valueless:
                    raise SmacofError(
                        f"{locate(index, column)}: the formula has no saved result: open the "
                        "workbook in a spreadsheet program and save it again"
                    )
    typed = padded(typed_rows, bool)
    return replace(Grid.of(padded(rows), locate, typed=typed), rows=np.array(numbers, int))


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
