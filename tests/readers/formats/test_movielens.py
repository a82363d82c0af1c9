import numpy as np
import pytest
from numpy.testing import assert_array_equal

import smacofpy
from smacofpy import SmacofError, SmacofWarning

LINES = [
    "1::10::5",
    "1::2::3.5",
    "1::7::1",
    "2::10::2",
    "2::7::4",
    "3::2::5",
    "3::7::2",
    "3::10::1",
]
RATINGS = [[5, 3.5, 1], [2, np.nan, 4], [1, 5, 2]]


@pytest.mark.parametrize("options", [{}, {"layout": "preferences"}, {"sep": "::"}])
@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{line}::97830076{k}\n" for k, line in enumerate(LINES)),
        "\r\n".join(LINES),
        "\n".join(["user::movie::stars", *LINES]),
    ],
)
def test_ratings_become_users_by_items(read_text, text, options):
    frame = read_text(text, **options).frame
    assert (list(frame.index), list(frame.columns)) == (["1", "2", "3"], ["10", "2", "7"])
    assert_array_equal(frame, RATINGS)


def test_a_model_asks_which_ratings_are_good(read_text):
    table = read_text("\n".join(LINES))
    with pytest.warns(SmacofWarning, match="preferred='large'"):
        smacofpy.vector_model(table, 1)
    assert_array_equal(smacofpy.vector_model(table, 1, preferred="large").delta[0], [1, 2.5, 5])


def test_a_faulty_line_is_named(read_text):
    with pytest.raises(SmacofError, match="line 9, column 3: 'five' is not a number"):
        read_text("\n".join([*LINES, "2::2::five"]))


def test_other_tables_with_double_colons(read_text):
    pairs = read_text("a::b::3\na::c::5\nb::c::4\n", layout="pairs").frame
    assert pairs.loc["c", "a"] == 5
    square = read_text("::A, a::B\nA, a::0::3\nB::3::0\n", sep="::").frame
    assert square.loc["B", "A, a"] == 3
    fusions = read_text("x::a,x::b,3\nx::a,x::c,5\nx::b,x::c,4\n").frame
    assert list(fusions.index) == ["x::a", "x::b", "x::c"]
