"""Blanks that are no triangle, columns that are no data, and long tables."""

import numpy as np
import pandas as pd
import pytest

import smacofpy
from smacofpy import SmacofError, SmacofWarning
from tests.readers.samples import assert_table

NAN = np.nan
ROWS = pd.DataFrame(
    [[2, 4, 1], [0, 3, 9], [7, 1, 1], [3, 3, 0], [1, 8, 2]], list("abcde"), list("xyz")
)
LONG = "site,species,count\na,x,1\na,y,0\nb,y,5\nb,x,7\n"


def test_scattered_blanks_are_not_mirrored(read_text):
    frame = read_text(",A,B,C\nA,50,9,\nB,,40,7\nC,3,,60\n").frame
    assert_table(frame, [[50, 9, NAN], [NAN, 40, 7], [3, NAN, 60]], "ABC")


@pytest.mark.parametrize("order", ["ABCD", "CADB"])
def test_a_triangle_with_a_hole_is_mirrored_however_it_is_sorted(read_text, order):
    lines = {"A": "A,0,,,", "B": "B,3,0,,", "C": "C,,4,0,", "D": "D,6,5,2,0"}
    frame = read_text("\n".join([",A,B,C,D", *map(lines.get, order)])).frame
    expected = [[0, 3, NAN, 6], [3, 0, 4, 5], [NAN, 4, 0, 2], [6, 5, 2, 0]]
    assert_table(frame.loc[list("ABCD"), list("ABCD")], expected, "ABCD")


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("PlotID", [11, 5, 8, 30, 2], "identifiers"),
        ("Transect no", [1, 1, 2, 2, 3], "identifiers"),
        ("k", [101, 102, 103, 104, 105], "identifiers"),
        ("Total", [9, 9, 4, 1, 3], "totals"),
        ("all", ROWS.sum(axis=1), "totals"),
    ],
)
def test_identifiers_and_totals_are_pointed_out(read_text, name, values, kind):
    text = ROWS.assign(**{name: values}).to_csv()
    with pytest.warns(SmacofWarning, match=f"'{name}' seems to hold {kind}.*drop"):
        read_text(text, layout="rectangular")
    assert_table(read_text(text, layout="rectangular", drop=name).frame, ROWS, "abcde", "xyz")


def test_measurements_are_not_doubted(read_text, recwarn):
    read_text(
        ROWS.set_axis(["acid", "plot area", "total N"], axis=1).to_csv(), layout="rectangular"
    )
    assert not recwarn


def test_decimal_identifiers_are_asked_about(read_text):
    with pytest.raises(SmacofError, match=r"'1.2'.*both' if it names the rows.*if it holds values"):
        read_text("quadrat,x,y\n1.1,1,2\n1.2,3,4\n2.1,5,9\n", layout="rectangular")


@pytest.mark.parametrize(
    "style", [{}, {"index_label": False}, {"index_label": False, "sep": " ", "quoting": 2}]
)
@pytest.mark.parametrize("place", [0, 3])
def test_a_text_column_is_named_and_dropped(read_text, style, place):
    table = ROWS.copy()
    table.insert(place, "kind", list("ppqqq"))
    with pytest.raises(SmacofError, match=r"column 'kind' holds text.*drop='kind'"):
        read_text(table.to_csv(**style), layout="rectangular")
    frame = read_text(table.to_csv(**style), layout="rectangular", drop="kind").frame
    assert_table(frame, ROWS, "abcde", "xyz")


def test_a_value_is_not_taken_for_a_heading_to_drop(read_text):
    with pytest.raises(SmacofError, match="a heading or a column's number"):
        read_text("2,1,7\n5,3,1\n4,4,0\n", layout="rectangular", drop="1")


def test_an_array_is_dropped_from_and_transposed(tmp_path):
    np.save(tmp_path / "x.npy", ROWS)
    frame = smacofpy.read(tmp_path / "x.npy", layout="rectangular", drop="2", transpose=True).frame
    assert_table(frame, ROWS[["x", "z"]].T, "13", "12345")


def test_an_otu_table(read_text):
    text = "# Constructed from biom file\n" + ROWS.to_csv(sep="\t", index_label="#OTU ID")
    with pytest.warns(SmacofWarning, match="transpose"):
        read_text(text, layout="rectangular")
    assert_table(
        read_text(text, layout="rectangular", transpose=True).frame, ROWS.T, "xyz", "abcde"
    )


@pytest.mark.parametrize("sites", ["ab", "41"])
def test_a_whole_long_table_is_pivoted(read_text, sites):
    text = LONG.replace("\na", f"\n{sites[0]}").replace("\nb", f"\n{sites[1]}")
    with pytest.raises(SmacofError, match="layout='rectangular'"):
        read_text(text)
    assert_table(read_text(text, layout="rectangular").frame, [[1, 0], [7, 5]], sites, "xy")


def test_a_long_table_is_not_guessed_at(read_text):
    with pytest.raises(SmacofError, match="such as a, y, could be 0 or missing"):
        read_text(LONG.replace("a,y,0\n", ""), layout="rectangular")
    with pytest.raises(SmacofError, match=r"line 6.*already listed at line 2"):
        read_text(LONG + "a,x,2\n", layout="rectangular")
    assert read_text(LONG, layout="pairs").frame.loc["x", "b"] == 7


def test_rival_value_columns_are_named(read_text):
    text = "from,to,response,rt\nA,B,3,900\nA,C,5,700\nB,C,4,800\n"
    with pytest.raises(SmacofError, match=r"'response', 'rt'.*value_column='response'"):
        read_text(text)
    assert read_text(text, drop="rt").frame.loc["C", "A"] == 5
