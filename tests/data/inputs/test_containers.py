"""DataFrames of pairs, and the labelled matrices of other libraries."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import squareform

import smacofpy as s
from smacofpy.data.inputs.directed import directed
from smacofpy.data.inputs.symmetric import symmetric, three_way

pytestmark = pytest.mark.filterwarnings("error::smacofpy.SmacofWarning")

NAMES = ["elm", "ash", "dun", "bay", "cob"]
VALUES = np.array([3, 5, 4, 6.08, 4, 5, 3.16, 3, 4.24, 6.71])
SQUARE = pd.DataFrame(squareform(VALUES), NAMES, NAMES)
UPHILL = SQUARE + np.tri(5, k=-1)
FIRST, SECOND = np.triu_indices(5, 1)
PAIRS = pd.DataFrame({"a": SQUARE.index[FIRST], "b": SQUARE.index[SECOND], "km": VALUES})
EDGES = PAIRS.set_axis(["Source", "Target", "Weight"], axis=1)
PANEL = pd.concat([PAIRS.assign(who="Ann"), PAIRS.assign(who="Bo", km=VALUES**2)])


@pytest.mark.parametrize(
    "frame",
    [
        PAIRS,
        PAIRS[["km", "a", "b"]],
        PAIRS.convert_dtypes(),
        PAIRS.astype({"a": "category", "b": "category"}),
        PAIRS.assign(n=range(10), year=2020),
        PAIRS.set_index(["a", "b"]),
        EDGES.assign(Id=range(1, 11), Type="Undirected"),
        EDGES.assign(year=2020),
        SQUARE.stack(),
        SQUARE.reset_index().melt("index")[["variable", "index", "value"]],
    ],
)
def test_a_frame_of_pairs_is_its_table(frame):
    data = symmetric(frame)
    assert (list(data.labels), data.weights) == (NAMES, None)
    assert_array_equal(data.values, VALUES)


@pytest.mark.parametrize("columns", [["i", "j", "d"], [0, 1, 2]])
def test_numbered_objects(columns):
    data = symmetric(pd.DataFrame(dict(zip(columns, (FIRST + 1, SECOND + 1, VALUES), strict=True))))
    assert (list(data.labels), list(data.values)) == ([1, 2, 3, 4, 5], list(VALUES))


def test_three_pairs_and_three_objects_are_told_apart():
    listed = pd.DataFrame({"i": [1, 1, 2], "j": [2, 3, 3], "d": [3, 4, 5]})
    table = pd.DataFrame(squareform([3, 4, 5]), columns=["i", "j", "d"])
    for frame in listed, table, table.set_axis(table.columns):
        assert list(symmetric(frame).values) == [3, 4, 5]


def test_a_table_of_letters_is_no_list():
    table = pd.DataFrame(np.arange(144).reshape(12, 12) % 7 + 1, columns=list("abcdefghijkl"))
    assert_array_equal(s.sim2diss(table[:9], 9), 9 - table[:9])
    assert_array_equal(directed(table, unfolding=True).values, table)


def test_a_frame_is_read_as_its_file_is(tmp_path):
    frame = PANEL.rename(columns={"km": "rating"}).assign(weight=np.arange(20) % 3 + 0.5)[1:]
    frame.to_csv(tmp_path / "pairs.csv", index=False)
    ours, theirs = three_way(frame), three_way(s.read(tmp_path / "pairs.csv"))
    assert (list(ours.subjects), list(ours.labels)) == (["Ann", "Bo"], list(theirs.labels))
    assert_array_equal(ours.values, theirs.values)
    assert_array_equal(ours.weights, theirs.weights)


def test_subjects_lists_keep_their_weights():
    with pytest.warns(s.SmacofWarning, match="'km' was read as the values, and column 'weight'"):
        data = three_way({"Ann": PAIRS.assign(weight=VALUES), "Bo": PAIRS})
    assert_array_equal(data.weights, [VALUES, np.ones(10)])


def test_weights_and_similarities_can_be_listed_too():
    for weights in EDGES[::-1], PAIRS[["a", "b"]].assign(value=VALUES + 1, weight=VALUES):
        assert_array_equal(symmetric(SQUARE, weights).weights, VALUES)
    assert_allclose(symmetric(s.sim2diss(PAIRS.assign(km=9 - VALUES), 9)).values, VALUES)
    assert_allclose(s.sim2diss((9 - UPHILL).stack(), 9), UPHILL)


def test_directed_and_rectangular_lists():
    assert_array_equal(directed(UPHILL.stack().reset_index()).values, directed(UPHILL).values)
    wide = UPHILL.iloc[:2, 2:]
    for unfolding in True, None:
        data = directed(wide.stack().reset_index(), unfolding=unfolding)
        assert data.frame(data.values).equals(wide)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (PAIRS.assign(miles=VALUES / 1.6), "which of the columns 'km', 'miles' holds the values"),
        (PAIRS.assign(km=range(10)), "'km' is a counter.*'km': 'value'"),
        (PAIRS.assign(km=PAIRS.a[::-1].array), "give them no values"),
        (UPHILL.stack(), r"3 for \(elm, ash\) and 4 for \(ash, elm\).*slide_vector"),
        (PANEL.drop(columns="who"), r"3 for \(elm, ash\) and 9 for.*'subject'"),
        (PANEL, "2 tables.*indscal"),
        (PAIRS.assign(b=[None, *PAIRS.b[1:]]), r"delta\[0, b\] is missing"),
        (PAIRS.assign(km=["far", *VALUES[1:]]), r"delta\[0, km\] is 'far'"),
        (PAIRS.assign(b=PAIRS.b.str.upper()), "share no label"),
        (pd.DataFrame(np.random.default_rng(0).integers(0, 5, (30, 3))), "must be square"),
    ],
)
def test_a_doubtful_list_is_refused(frame, message):
    with pytest.raises(s.SmacofError, match=message):
        s.mds(frame)


def test_an_unused_column_is_named():
    with pytest.warns(s.SmacofWarning, match="column 'km' is not used"):
        assert_array_equal(symmetric(PAIRS.assign(distance=2 * VALUES)).values, 2 * VALUES)


class DistanceMatrix:
    """The members of scikit-bio's class that are used."""

    ids = tuple(NAMES)

    def redundant_form(self):
        return SQUARE.to_numpy()


@pytest.mark.parametrize(
    "matrix", [DistanceMatrix(), xr.DataArray(SQUARE.iloc[:, ::-1], dims=["from", "to"])]
)
def test_a_matrix_keeps_its_labels(matrix):
    assert s.mds(matrix).coordinates.equals(s.mds(SQUARE).coordinates)
    turned = symmetric(SQUARE.iloc[::-1, ::-1], matrix)
    assert_array_equal(turned.weights, turned.values)
    assert s.sim2diss(matrix, 9).equals(s.sim2diss(SQUARE, 9))
    assert list(three_way([matrix, matrix]).labels) == NAMES


@pytest.mark.parametrize("order", [("who", "a", "b"), ("a", "b", "who")])
def test_an_xarray_of_subjects(order):
    stack = xr.DataArray([SQUARE, SQUARE**2], {"who": ["Ann", "Bo"], "a": NAMES, "b": NAMES})
    data = three_way(stack.transpose(*order), weightmat=stack[::-1])
    assert (list(data.subjects), list(data.labels)) == (["Ann", "Bo"], NAMES)
    assert_array_equal(data.values, [VALUES, VALUES**2])
    assert_array_equal(data.weights, data.values)


def test_an_xarray_of_features_and_one_without_labels():
    rows = xr.DataArray(SQUARE.iloc[:, :3])
    fit = s.mds(rows, metric="euclidean")
    assert (list(fit.labels), list(fit.place(rows[:2, ::-1]).index)) == (NAMES, NAMES[:2])
    assert list(s.mds(xr.DataArray(SQUARE.to_numpy())).labels) == list(range(5))
