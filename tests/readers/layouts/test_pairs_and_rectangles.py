"""Lists of pairs, and tables of rows by columns."""

import string

import numpy as np
import pandas as pd
import pytest

from smacofpy import SmacofError, SmacofWarning
from tests.readers.samples import F, assert_table, without_diagonal

ABC = without_diagonal(F[:3, :3])
PAIRS = "A,B,3\nA,C,5\nB,C,4\n"


@pytest.mark.parametrize(
    "text",
    [
        PAIRS,
        PAIRS.replace(",", " "),
        "first,second,km\n" + PAIRS,
        "source,target,weight\n" + PAIRS,
        "Survey of 2020\n\nfrom,to,d\n" + PAIRS + "B,A,3.0\nC,A,NA\n",
        ",Var1,Var2,Freq\n2,A,B,3\n3,A,C,5\n6,B,C,4\n",
        "Var1 Var2 Freq\n2 A B 3\n3 A C 5\n6 B C 4\n",
    ],
)
def test_pairs(read_text, text):
    table = read_text(text)
    assert_table(table.frame, ABC, "ABC")
    assert table.weights is None


def test_numbered_objects(read_text):
    assert_table(read_text("i,j,d\n1,2,3\n1,3,5\n2,3,4\n").frame, ABC, "123")
    frame = read_text("1 2 3\n1 3 5\n1 4 4\n2 3 4\n2 4 5\n3 4 3\n").frame
    assert_table(frame, without_diagonal(F[:4, :4]), "1234")


def test_a_symmetric_three_by_three_table_is_no_pair_list(read_text):
    assert_table(read_text("0,1,2\n1,0,3\n2,3,0\n").frame, [[0, 1, 2], [1, 0, 3], [2, 3, 0]], "123")


def test_weights_and_subjects_without_a_header(read_text):
    table = read_text("x,A,B,3,2\nx,A,C,5,1\nx,B,C,4,1\ny,C,A,7,0.5\n")
    assert_table(table.frames["x"], ABC, "ABC")
    assert table.frames["y"].loc["A", "C"] == 7
    assert_table(table.weights["y"], [[0, 0, 0.5], [0, 0, 0], [0.5, 0, 0]], "ABC")


def test_select_picks_subjects(read_text):
    text = "rater,from,to,value,w\n01,A,B,3,1\n02,A,B,4,2\n"
    table = read_text(text, select="02")
    assert (table.frame.loc["B", "A"], list(table.weights)) == (4, ["02"])
    with pytest.raises(SmacofError, match=r"no subject '2'.*'01', '02'"):
        read_text(text, select="2")


def test_directed_pairs_are_not_mirrored(read_text):
    frame = read_text("A,B,3\nB,A,7\nA,A,9\nA,C,1\n", layout="directed-pairs").frame
    assert_table(frame, [[9, 3, 1], [7, np.nan, np.nan], [np.nan] * 3], "ABC")


def test_doubts_are_voiced(read_text):
    with pytest.warns(SmacofWarning, match="column 'n' is not used"):
        read_text("from,to,distance,n\nA,B,3,10\nA,C,5,12\n")
    with pytest.warns(SmacofWarning, match="'Oslo' and 'oslo'"):
        read_text("Oslo,Rome,3\noslo,Bern,5\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAIRS.replace("3", "3o"), "line 1, column 3: '3o'"),
        (PAIRS.replace("5", "5o"), "line 2, column 3: '5o'"),
        (PAIRS.replace("4", "4o"), "line 3, column 3: '4o'"),
        (PAIRS.replace("4", "4o").replace(",", " "), "line 3, column 3: '4o'"),
        (PAIRS + "C,D", "line 4, column 3: the line ends"),
        (PAIRS + ",D,1", "line 4, column 1: the label is blank"),
        (PAIRS + "A,B,4", "line 4.*line 1.*column headed 'subject'"),
        ("from,to,value,weight\nA,B,3,1\nA,C,5,\n", "line 3, column 4: .* no weight"),
        ("A,B,3,1\nA,C,5,1\nA,B,4,2\n", "unclear which of the columns 3, 4"),
    ],
)
def test_a_faulty_list_is_refused_with_its_place(read_text, text, message):
    with pytest.raises(SmacofError, match=message):
        read_text(text)


@pytest.mark.parametrize(
    ("text", "rows", "columns"),
    [
        ("name,x,y\na,1,\nb,7,5\n", "ab", "xy"),
        ("x,y\na,1,\nb,7,5\n", "ab", "xy"),
        ("x,y\n1,\n7,5\n", "12", "xy"),
        ("a,1,\nb,7,5\n", "ab", "12"),
        ("1,\n7,5\n", "12", "12"),
        (",x,y\n10,1,\n20,7,5\n", ["10", "20"], "xy"),
    ],
)
def test_a_rectangle_is_never_mirrored(read_text, text, rows, columns):
    frame = read_text(text, layout="rectangular").frame
    assert_table(frame, [[1, np.nan], [7, 5]], rows, columns)


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("id,x,y\n17,1,2\n4,3,4\n9,5,9\n", (3, 2)),
        ("site,2001,2002,2003\na,1,9,4\nb,3,4,2\n", (2, 3)),
    ],
)
def test_numeric_labels_of_a_rectangle_are_asked_about(read_text, text, shape):
    with pytest.raises(SmacofError, match="labels='both'"):
        read_text(text, layout="rectangular")
    assert read_text(text, layout="rectangular", labels="both").shape == shape


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y\na,1,2\nb,3,4\nc,5,7\n",
        "1.5,2\n3,4\n5,7\n",
        "id,age,score\n1,3,5\n2,4,4\n3,2,7\n4,1,1\n",
        "5,1,2\n1,3,4\n7,5,7\n2,9,1\n",
    ],
)
def test_a_rectangle_is_never_guessed(read_text, text):
    with pytest.raises(SmacofError, match="layout='rectangular'"):
        read_text(text)


def test_a_row_of_totals_is_pointed_out(read_text):
    with pytest.warns(SmacofWarning, match="'Total', was read as an object"):
        read_text("site,x,y\na,1,2\nb,7,5\nTotal,8,7\n", layout="rectangular")


@pytest.mark.parametrize("size", [10, 26])
@pytest.mark.parametrize("row_labels", [False, True])
def test_objects_called_d_i_and_j_make_no_pair_list(read_text, size, row_labels):
    labels = list(string.ascii_uppercase[:size])
    counts = np.random.default_rng(0).integers(1, 9, (size, size))
    text = pd.DataFrame(counts, labels, labels).to_csv(index=row_labels)
    assert_table(read_text(text).frame, counts, labels)
