"""A list of pairs means the same in a file, in a DataFrame and in a sparse fit."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from smacofpy import SmacofError, SmacofWarning, read
from smacofpy.data.inputs.sparse import sparse_pairs
from smacofpy.data.inputs.symmetric import symmetric

VALUES = [3.0, 5.0, 4.0, 4.5, 5.5, 3.5]


def pairs(*more, heading="distance"):
    rows = [(*pair, value) for pair, value in zip(combinations("ABCD", 2), VALUES, strict=True)]
    return pd.DataFrame([*rows, *more], columns=["from", "to", heading])


@pytest.fixture(params=["file", "frame", "sparse"])
def understood(request, tmp_path):
    """The dissimilarities that a model gets, by each of the three ways in."""

    def from_file(frame):
        frame.to_csv(tmp_path / "pairs.csv", index=False)
        return symmetric(read(tmp_path / "pairs.csv"))

    return {"file": from_file, "frame": symmetric, "sparse": sparse_pairs}[request.param]


@pytest.mark.parametrize("heading", ["similarity", "correlation", "pident"])
def test_a_heading_of_similarities_warns(understood, heading):
    with pytest.warns(SmacofWarning, match=f"it says '{heading}'.*sim2diss"):
        understood(pairs(heading=heading))


@pytest.mark.parametrize("pair", ["AB", "BA"])
def test_a_repeat_that_differs_by_rounding_is_averaged(understood, pair):
    found = understood(pairs((*pair, 3.00001)))
    np.testing.assert_allclose(found.values, [3.000005, *VALUES[1:]], rtol=1e-12)


@pytest.mark.parametrize("pair", ["AB", "BA"])
def test_a_repeat_that_differs_by_more_is_refused(understood, pair):
    with pytest.raises(SmacofError, match=r"3\.001"):
        understood(pairs((*pair, 3.001)))


def test_a_blank_repeat_gives_way(understood):
    np.testing.assert_array_equal(understood(pairs(("B", "A", np.nan))).values, VALUES)


def test_a_counter_is_left_out_and_a_weight_is_used(understood):
    found = understood(pairs().assign(id=range(6), weight=[1, 2, 1, 3, 1, 1]))
    np.testing.assert_array_equal(found.values, VALUES)
    np.testing.assert_array_equal(found.weights, [1, 2, 1, 3, 1, 1])


def test_two_columns_that_could_be_the_values_are_asked_about(understood):
    with pytest.raises(SmacofError, match="unclear which of the columns 'x', 'y'"):
        understood(pairs(heading="x").assign(y=VALUES[::-1]))


def test_two_spellings_of_a_label_warn(understood):
    frame = pairs().replace("A", "Ash")
    frame.loc[0, "from"] = "ash"
    with pytest.warns(SmacofWarning, match="'ash' and 'Ash' were read as two labels"):
        understood(frame)
