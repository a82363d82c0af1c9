import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import squareform

from smacofpy import SmacofError, Table, sim2diss

S = pd.DataFrame([[1, 0.75, 0.2], [0.75, 1, 0.5], [0.2, 0.5, 1]], list("abc"), list("abc"))


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("corr", [0.5, 0.8**0.5, 0.5**0.5]),
        ("reverse", [0.45, 1, 0.7]),
        ("reciprocal", [4 / 3, 5, 2]),
        ("ranks", [4.5, 8.5, 6.5]),
        ("exp", np.log([4 / 3, 5, 2])),
        ("Gaussian", np.log([4 / 3, 5, 2]) ** 0.5),
        ("confusion", [0.25, 0.8, 0.5]),
        ("gravity", np.sqrt(np.array([1.95 * 2.25 / 0.75, 1.95 * 1.7 / 0.2, 2.25 * 3.4]) / 5.9)),
        ("membership", [0.25, 0.8, 0.5]),
        ("cooccurrence", 1 / (1 + 5.9 * np.array([0.75 / 4.3875, 0.2 / 3.315, 0.5 / 3.825]))),
        ("transition", np.sqrt([4 / 3, 5, 2])),
        ("probability", np.arcsin([0.75, 0.2, 0.5]) ** -0.5),
        ("switching", [0.5**0.5, 1.6**0.5, 1]),
        (7, [6.25, 6.8, 6.5]),
    ],
)
def test_methods(method, expected):
    delta = sim2diss(S.iloc[:, ::-1], method)
    assert list(delta.columns) == list("abc")
    assert_allclose(delta, squareform(expected))


def test_kind_credit_and_missing_values_are_kept():
    holed = S.replace(0.2, np.nan)
    table = sim2diss(Table({"x": holed, "y": S}, credit="Someone"), "confusion")
    assert (table.credit, table.subjects) == ("Someone", ["x", "y"])
    assert np.isnan(table.frames["x"].loc["a", "c"])
    assert_allclose(sim2diss([0.75, 0.2, 0.5], "ranks"), [1, 3, 2])
    assert_allclose(sim2diss(np.stack([S, S]), 1)[1], 1 - S)
    for method in ("reciprocal", "gravity", "transition", "probability"):
        assert np.isnan(sim2diss([0.2, 0, 0.4], method)).tolist() == [False, True, False]
    assert_allclose(sim2diss([3, 0, 0], "cooccurrence"), [1 / 3, 1, 1])


def test_rows_against_other_columns_keep_their_diagonal():
    assert_allclose(sim2diss(S.set_axis(list("xyz"), axis=1), 2), 2 - S)


@pytest.mark.parametrize(
    ("s", "method", "message"),
    [
        (3 * S, "corr", r"s\[a, b\] is 2.25.*at most 1"),
        (S, 0.6, r"s\[a, b\] is 0.75.*at most 0.6"),
        (S - 0.2, "exp", r"s\[a, c\] is 0.*positive"),
        ([1, 2, 3], "switching", "square table of counts"),
        (S, "inverse", "one of corr, reverse"),
    ],
)
def test_unsuitable_similarities(s, method, message):
    with pytest.raises(SmacofError, match=message):
        sim2diss(s, method)


def test_gravity_takes_its_margins_from_the_whole_table():
    triangle = S.where(np.tri(3, dtype=bool))
    assert_allclose(sim2diss(triangle, "gravity"), sim2diss(S, "gravity"))
