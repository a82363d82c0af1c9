"""Naming columns, labels from a file, halves and blanks."""

import numpy as np
import pytest

from smacofpy import SmacofError, read
from tests.readers.samples import SQUARE, F, assert_table, without_diagonal

NAN = np.nan
ABC = without_diagonal(F[:3, :3])
LIST = "fa,a,fb,b,z,2020,p\nf,A,f,B,9,3,0.1\nf,A,g,C,7,5,0.4\nf,B,g,C,8,4,0.2\n"
BARE = "0,3,5\n3,0,4\n5,4,0\n"


@pytest.mark.parametrize("sep", ", ")
@pytest.mark.parametrize("names", [(["a", "b"], "2020"), ([2, 4], 6), (("2", "b"), 2020)])
def test_by_heading_or_number(read_text, sep, names):
    labels = "columns" if names[1] == 6 else None  # nothing else tells that 2020 is a heading
    options = {"label_column": names[0], "value_column": names[1], "labels": labels}
    table = read_text(LIST.replace(",", sep), **options)
    assert_table(table.frame, ABC, "ABC")
    assert table.readings[0].left_out == ("fa", "fb", "z", "p")


def test_numbers_count_the_columns_of_the_file(read_text):
    text = "".join(f",{line}\n" for line in LIST.splitlines()[1:])
    table = read_text(text, drop=[2, 4], label_column=[3, 5], value_column=7, weight_column=8)
    assert_table(table.frame, ABC, "ABC")
    assert table.weights["data"].loc["C", "A"] == 0.4


def test_dropping_does_not_renumber_an_array(tmp_path):
    np.save(tmp_path / "x.npy", [[7, 1, 2, 3, 9], [8, 1, 3, 5, 2], [6, 2, 3, 4, 1]])
    table = read(tmp_path / "x.npy", drop=1, label_column=[2, 3], value_column=4)
    assert_table(table.frame, ABC, "123")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"value_column": "q", "labels": "columns"},
            "no column 'q': value_column takes 'fa', .* or a number up to 7",
        ),
        ({"value_column": 0}, "no column '0'"),
        ({"weight_column": ["z", "p"]}, "must be one column"),
        ({"value_column": "z", "weight_column": 5}, "'z' is named for two roles"),
        ({"value_column": "z", "label_column": "a"}, "name both"),
        ({"value_column": "z", "half": "lower"}, "half has no effect"),
        ({"weight_column": "z", "layout": "square"}, "weight_column has no effect"),
        ({"label_column": [1, 2, 3]}, "one column, or the two"),
        ({"blank": "0"}, "blank is '0': it must be a number"),
        ({"negative": NAN}, "must be a number"),
        ({"half": "left"}, "'lower', 'upper'"),
    ],
)
def test_mistakes(read_text, options, message):
    with pytest.raises(SmacofError, match=message):
        read_text(LIST, **options)


def test_a_long_table_with_more_columns(read_text):
    text = "year,taxon,plot,n,cover\n2020,x,7,1,9\n2020,y,7,2,8\n2020,y,4,5,\n"
    options = {"layout": "rectangular", "label_column": ["plot", "taxon"], "blank": 0}
    with pytest.raises(SmacofError, match="value_column='n' or value_column='cover'"):
        read_text(text, **options)
    assert_table(
        read_text(text, value_column="cover", **options).frame, [[9, 8], [0, 0]], "74", "xy"
    )


def test_stacked_tables(read_text):
    text = "level,site,x,y\n0.03,a,1,2\n0.03,b,3,4\n0.05,a,5,6\n0.05,b,7,9\n"
    table = read_text(text, layout="rectangular", subject_column="level", select="0.05")
    assert_table(table.frame, [[5, 6], [7, 9]], "ab", "xy")
    assert table.readings[0].subjects == "level"


def test_either_half(read_text):
    text = ",A,B,C\nA,0,1,2\nB,3,0,7\nC,5,4,0\n"
    assert_table(read_text(text, half="lower").frame, F[:3, :3], "ABC")
    assert_table(read_text(text, half="upper").frame, [[0, 1, 2], [1, 0, 7], [2, 7, 0]], "ABC")
    with pytest.raises(SmacofError, match="upper half has no values: give half='lower'"):
        read_text(",A,B,C\nA,0\nB,3,0\nC,5,4,0\n", half="upper")


def test_a_blank_is_filled_and_na_is_not(read_text):
    frame = read_text("s,x,y\na,,NA\nb,1,2\n", layout="rectangular", blank=0).frame
    assert_table(frame, [[0, NAN], [1, 2]], "ab", "xy")
    expected = [[NAN, 3, 9], [3, NAN, NAN], [9, NAN, NAN]]
    assert_table(read_text("A,B,3\nB,C,NA\n", layout="pairs", blank=9).frame, expected, "ABC")
    assert_table(read_text(",A,B,C\nA,,,\nB,3,,\nC,,NA,\n", blank=9).frame, expected, "ABC")


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("x.txt", "New York\r\nB\r\nC, D\r\n"),
        ("x.csv", 'New York,B,"C, D"'),
        ("x.csv", '"","x"\n"1","New York"\n"2","B"\n"3","C, D"\n'),
        ("x.txt", "name\nNew York\nB\nC, D\n"),
        ("x.csv", "id;town\n1;New York\n2;B\n3;C, D\n"),
        ("x.id", "f1\tNew York\nf2\tB\nf3\tC, D\n"),
    ],
)
def test_files_of_labels(read_text, tmp_path, name, labels):
    (path := tmp_path / name).write_text(labels, newline="")
    names = ["New York", "B", "C, D"]
    assert_table(read_text(BARE, label_file=path).frame, F[:3, :3], names)
    listed = read_text("i,j,d\n2,0,5\n0,1,3\n1,2,4\n", label_file=path).frame
    assert_table(listed.loc[names, names], ABC, names)


@pytest.mark.parametrize(
    ("text", "labels", "message"),
    [
        (BARE, "towns\na\nb\nc", "4 labels, and the table 3 objects: if it has a header, remove"),
        (BARE, "", "0 labels"),
        (BARE, "a\nb\na", "repeated"),
        (SQUARE, "a\nb\nc\nd\ne", "is for a table without labels"),
    ],
)
def test_labels_that_do_not_fit(read_text, tmp_path, text, labels, message):
    (tmp_path / "names").write_text(labels)
    with pytest.raises(SmacofError, match=message):
        read_text(text, label_file=tmp_path / "names")
