"""Workbooks, NumPy arrays and R files that rdata writes."""

import datetime
import re
import zipfile

import numpy as np
import pandas as pd
import pytest
import rdata
from openpyxl import Workbook
from scipy.spatial.distance import squareform

from smacofpy import SmacofError, read
from smacofpy.readers import limits
from tests.readers.samples import LABELS, F, assert_table, without_diagonal

NUMBERS = list("12345")


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, values in sheets.items():
        sheet = book.create_sheet(name)
        sheet.append([None, *LABELS])
        for label, row in zip(LABELS, values.tolist(), strict=True):
            sheet.append([label, *row])
    return book


def saved(book, folder):
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def test_a_sheet_a_subject(tmp_path):
    book = workbook(x=F, y=2 * F, old=3 * F)
    book["old"].sheet_state = "hidden"
    book.create_sheet("notes")["A1"] = "Collected in May"
    book["y"].insert_rows(1, 2)
    book["y"].insert_cols(1)
    book["y"]["A1"] = "Second visit"
    path = saved(book, tmp_path)
    table = read(path)
    assert table.subjects == ["x", "y"]
    assert_table(table.frames["y"], 2 * F)
    assert_table(read(path, select="old").frame, 3 * F)
    with pytest.raises(SmacofError, match=r"no sheet 'z'.*select.*'x', 'y'"):
        read(path, select="z")


def test_stored_numbers_have_no_decimal_mark(tmp_path):
    book = workbook(x=F)
    book["x"]["C2"], book["x"]["B3"] = 1.234, "1,5"
    frame = read(saved(book, tmp_path)).frame
    assert (frame.loc["A", "B"], frame.loc["B", "A"]) == (1.234, 1.5)


def test_labels_read_as_the_sheet_shows_them(tmp_path):
    book = workbook(x=F)
    for cell in ("B1", "A2"):
        book["x"][cell], book["x"][cell].number_format = 7, "000"
    book["x"]["C1"] = book["x"]["A3"] = datetime.date(2020, 5, 3)
    assert read(saved(book, tmp_path)).labels == ["007", "2020-05-03", "C", "D", "E"]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("=1+2", "the formula has no saved result"),
        (datetime.date(2020, 5, 3), "'2020-05-03' is a date"),
        ("#DIV/0!", "'#DIV/0!' is not a number"),
        (True, "'TRUE' is not a number"),
    ],
)
def test_a_faulty_cell_is_named(tmp_path, value, message):
    book = workbook(x=F)
    book["x"]["C4"] = value
    with pytest.raises(SmacofError, match=f"sheet 'x', cell C4: {message}"):
        read(saved(book, tmp_path))


def test_a_formula_gives_its_saved_result(tmp_path):
    book = workbook(x=F)
    book["x"]["C2"] = "=1+2"
    with (
        zipfile.ZipFile(saved(book, tmp_path)) as old,
        zipfile.ZipFile(tmp_path / "computed.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>3</v>", old.read(name)))
    assert_table(read(tmp_path / "computed.xlsx").frame)


@pytest.mark.parametrize("result", [None, 3])
def test_a_formula_from_xlsxwriter(tmp_path, result):
    xlsxwriter = pytest.importorskip("xlsxwriter")
    with xlsxwriter.Workbook(path := tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(F):
            sheet.write_row(index, 0, row)
        sheet.write_formula("B1", "=1+2", None, result or 0)
    if result:
        return assert_table(read(path).frame, labels="12345")
    with pytest.raises(SmacofError, match="cell B1: the formula has no saved result"):
        read(path)
    # A spreadsheet program saves the results, which may be 0, and drops the request for them.
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / "saved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b""))
    assert read(tmp_path / "saved.xlsx").frame.iloc[0, 1] == 0


def test_a_workbook_that_is_cut_short_or_too_large(tmp_path, monkeypatch):
    path = saved(workbook(x=F), tmp_path)
    monkeypatch.setattr(limits, "MAX_BYTES", path.stat().st_size)
    with pytest.raises(SmacofError, match="limit"):
        read(path)
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(SmacofError, match="cut short"):
        read(path)


def read_array(folder, array, **options):
    np.save(folder / "array.npy", array)
    return read(folder / "array.npy", **options)


def test_npy_matrices(tmp_path):
    assert_table(read_array(tmp_path, F).frame, F, NUMBERS)
    assert_table(read_array(tmp_path, squareform(F)).frame, without_diagonal(F), NUMBERS)
    assert_table(read_array(tmp_path, np.tril(F), layout="triangle").frame, F, NUMBERS)
    assert_table(read_array(tmp_path, F[:2], layout="rectangular").frame, F[:2], "12", NUMBERS)
    pairs = read_array(tmp_path, [[1, 2, 3], [1, 3, 5], [2, 3, 4]], layout="pairs")
    assert_table(pairs.frame, without_diagonal(F[:3, :3]), "123")


@pytest.mark.parametrize("axis", [0, 2])
@pytest.mark.parametrize("count", [2, 5])
def test_npy_subjects_first_or_last(tmp_path, axis, count):
    table = read_array(tmp_path, np.stack([F * (k + 1) for k in range(count)], axis))
    assert table.shape == (count, 5, 5)
    assert_table(table.frames["2"], 2 * F, NUMBERS)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (F.astype(object), "never unpickled"),
        (F.astype(complex), "not real numbers"),
        (np.ones(4), "4 values"),
        (np.ones((0, 3)), "shape"),
        (F[:4], "4 x 5, not square.*layout='rectangular'"),
    ],
)
def test_npy_refusals(tmp_path, array, message):
    with pytest.raises(SmacofError, match=message):
        read_array(tmp_path, array)


def test_r_files(tmp_path):
    rdata.write_rds(tmp_path / "list.rds", {"x": F, "y": 2 * F})
    assert_table(read(tmp_path / "list.rds").frames["y"], 2 * F, NUMBERS)
    assert read(tmp_path / "list.rds", select="y").subjects == ["y"]
    frame = pd.DataFrame(F, pd.Index(LABELS, dtype=object), LABELS)
    rdata.write_rda(tmp_path / "two.rda", {"near": frame, "far": 2 * F, "note": "in km"})
    with pytest.raises(SmacofError, match=r"several objects \('near', 'far'\).*select"):
        read(tmp_path / "two.rda")
    assert_table(read(tmp_path / "two.rda", select="near").frame)


@pytest.mark.parametrize("name", ["array.npy", "array.rds"])
def test_an_array_that_is_cut_short(tmp_path, name):
    np.save(tmp_path / "array.npy", F)
    rdata.write_rds(tmp_path / "array.rds", F, compression=None)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:-60])
    with pytest.raises(SmacofError, match="damaged"):
        read(tmp_path / name)
